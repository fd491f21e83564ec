//! The bytes of format version 1, as `docs/formats.md` specifies them.

use super::error::{ColumnError, VERSION};

pub(super) const MAGIC: [u8; 4] = *b"\x89TUC";
pub(super) const HEADER_LEN: usize = 32;

/// The rows that share a full offset. The others have only its low bits.
pub(super) const GROUP: usize = 32;

/// Four zeros and the checksum. They also let the last codewords be read by wide loads.
pub(super) const TRAILER_LEN: usize = 8;

#[derive(Debug, Clone, Copy)]
pub(super) struct Header {
    pub(super) bits: u8,
    pub(super) offset_bits: u8,
    /// The width of a row's *excess*: the symbols by which its last word goes past its end.
    pub(super) excess_bits: u8,
    pub(super) fingerprint: u64,
    pub(super) rows: u32,
    pub(super) codewords: u32,
    pub(super) decoded_len: u64,
}

impl Header {
    /// It looks at neither the magic number nor the version.
    #[inline]
    pub(super) fn read(bytes: &[u8; HEADER_LEN]) -> Self {
        let [start, fingerprint, counts, decoded_len] =
            [0, 1, 2, 3].map(|field| bytes.as_chunks::<8>().0[field]);
        let counts = u64::from_le_bytes(counts);
        Self {
            bits: start[5],
            offset_bits: start[6],
            excess_bits: start[7],
            fingerprint: u64::from_le_bytes(fingerprint),
            rows: counts as u32,
            codewords: (counts >> 32) as u32,
            decoded_len: u64::from_le_bytes(decoded_len),
        }
    }

    #[cfg(feature = "alloc")]
    pub(super) fn write(&self, out: &mut alloc::vec::Vec<u8>) {
        out.extend(MAGIC);
        out.extend([VERSION, self.bits, self.offset_bits, self.excess_bits]);
        out.extend(self.fingerprint.to_le_bytes());
        out.extend(self.rows.to_le_bytes());
        out.extend(self.codewords.to_le_bytes());
        out.extend(self.decoded_len.to_le_bytes());
    }

    #[inline]
    pub(super) fn entry_bits(&self) -> u64 {
        u64::from(self.offset_bits) + u64::from(self.excess_bits)
    }

    /// The bytes in the full offsets, the entries and the codewords.
    #[inline]
    pub(super) fn section_lens(&self) -> [u64; 3] {
        let rows = u64::from(self.rows);
        [
            4 * rows.div_ceil(GROUP as u64),
            ((rows + 1) * self.entry_bits()).div_ceil(8),
            (u64::from(self.codewords) * u64::from(self.bits)).div_ceil(8),
        ]
    }

    #[inline]
    pub(super) fn column_len(&self) -> u64 {
        self.section_lens().iter().sum::<u64>() + (HEADER_LEN + TRAILER_LEN) as u64
    }

    #[inline]
    pub(super) fn check_len(&self, bytes: &[u8]) -> Result<(), ColumnError> {
        let (expected, found) = (self.column_len(), bytes.len());
        if expected == found as u64 {
            Ok(())
        } else {
            Err(ColumnError::WrongLength { expected, found })
        }
    }
}

/// The header of a column of this version, and what follows it.
#[inline]
pub(super) fn split(bytes: &[u8]) -> Result<(Header, &[u8]), ColumnError> {
    if !bytes.starts_with(&MAGIC) {
        return Err(ColumnError::NotAColumn);
    }
    if let Some(&version) = bytes.get(MAGIC.len()).filter(|&&version| version != VERSION) {
        return Err(ColumnError::UnsupportedVersion { version });
    }
    let too_short = ColumnError::WrongLength {
        expected: (HEADER_LEN + TRAILER_LEN) as u64,
        found: bytes.len(),
    };
    bytes.split_first_chunk().map(|(header, body)| (Header::read(header), body)).ok_or(too_short)
}

pub(super) fn verify(bytes: &[u8]) -> Result<(), ColumnError> {
    match bytes.split_last_chunk() {
        Some((checked, &crc)) if crc32fast::hash(checked) == u32::from_le_bytes(crc) => Ok(()),
        _ => Err(ColumnError::WrongChecksum),
    }
}

/// The fingerprint, the rows and their bytes, of a column whose codec is not at hand.
#[doc(hidden)]
#[inline]
pub fn describe(bytes: &[u8]) -> Result<(u64, u32, u64), ColumnError> {
    let (header, _) = split(bytes)?;
    header.check_len(bytes)?;
    verify(bytes).map(|()| (header.fingerprint, header.rows, header.decoded_len))
}

/// How many bits [`bits_at`] is sure to give.
pub(super) const LOADED_BITS: u32 = 57;

/// The bits of `bytes` from `bit` on, or zero if eight bytes are not there.
#[inline(always)]
pub(super) fn bits_at(bytes: &[u8], bit: u64) -> u64 {
    let start = (bit / 8) as usize;
    let window = bytes.get(start..start.wrapping_add(8)).and_then(<[u8]>::first_chunk);
    window.map_or(0, |&window| u64::from_le_bytes(window) >> (bit % 8))
}
