//! The bytes of format version 1, as `docs/formats.md` specifies them.

use alloc::vec::Vec;

use super::FrameError;
use crate::Coder;

pub(crate) const MAGIC: [u8; 4] = *b"\x89TUN";
pub(crate) const VERSION: u8 = 1;

/// The bytes that a block decodes to, unless the writer is told otherwise.
pub const DEFAULT_BLOCK_LEN: usize = 64 << 10;

/// The most bytes that a block can decode to.
pub const MAX_BLOCK_LEN: usize = 4 << 20;

/// The most codecs that a frame can have.
pub const MAX_CODECS: usize = 253;

/// A writer then starts another frame, which bounds its index and keeps positions within 40 bits.
pub(crate) const MAX_BLOCKS: usize = (1 << 18) - 1;

pub(crate) const CRC_LEN: usize = 4;
pub(crate) const HEAD_LEN: usize = 11;
pub(crate) const ENTRY_LEN: usize = 6;

/// What follows the index in an end mark: the checksum of the blocks' checksums, the block count and the codec count.
#[cfg(feature = "std")]
pub(crate) const TRAILER_LEN: usize = 8;

/// The magic number, the version and the codec count.
pub(crate) const HEADER_START_LEN: usize = 6;

pub(crate) const STORED: u8 = 0;
/// Ends a frame that another must follow.
pub(crate) const END_OF_PART: u8 = 0xFE;
pub(crate) const END: u8 = 0xFF;

pub(crate) fn check_settings(coders: &[Coder<'_>], block_len: usize) -> Result<(), FrameError> {
    match (coders.len(), block_len) {
        (..=MAX_CODECS, 1..=MAX_BLOCK_LEN) => Ok(()),
        (..=MAX_CODECS, _) => Err(FrameError::BadBlockLen),
        _ => Err(FrameError::TooManyCodecs),
    }
}

pub(crate) fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

pub(crate) const fn header_len(codecs: usize) -> usize {
    HEADER_START_LEN + 8 * codecs + CRC_LEN
}

pub(crate) fn write_header(fingerprints: &[u64], out: &mut Vec<u8>) {
    let start = out.len();
    out.extend(MAGIC);
    out.extend([VERSION, fingerprints.len() as u8]);
    out.extend(fingerprints.iter().flat_map(|fingerprint| fingerprint.to_le_bytes()));
    out.extend(crc32fast::hash(&out[start..]).to_le_bytes());
}

/// The fingerprints of a whole `header`, if its checksum holds.
pub(crate) fn read_header(header: &[u8]) -> Option<Vec<u64>> {
    let (checked, crc) = header.split_last_chunk()?;
    let fingerprints =
        checked.get(HEADER_START_LEN..)?.as_chunks().0.iter().copied().map(u64::from_le_bytes);
    (crc32fast::hash(checked) == u32::from_le_bytes(*crc)).then(|| fingerprints.collect())
}

/// The start of a record, which is a block or an end mark.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Head {
    /// [`STORED`], a codec's place in the header counted from 1, [`END_OF_PART`] or [`END`].
    pub(crate) tag: u8,
    /// The bytes that the frame's earlier blocks decode to.
    pub(crate) start: u64,
    pub(crate) body_len: usize,
}

impl Head {
    /// `None` unless `bytes` begins with a head whose check holds, so that a damaged length is never acted on.
    pub(crate) fn read(bytes: &[u8]) -> Option<Self> {
        let (fields, check) = bytes.get(..HEAD_LEN)?.split_at(HEAD_LEN - 2);
        let head = Self {
            tag: fields[0],
            start: number(&fields[1..6]),
            body_len: number(&fields[6..]) as usize,
        };
        (head.body_len <= MAX_BLOCK_LEN && check == &crc32fast::hash(fields).to_le_bytes()[..2])
            .then_some(head)
    }

    pub(crate) fn is_end(self) -> bool {
        self.tag >= END_OF_PART
    }

    pub(crate) fn record_len(self) -> usize {
        HEAD_LEN + self.body_len + CRC_LEN
    }

    /// Writes the whole record, and returns its checksum.
    pub(crate) fn write(
        tag: u8,
        start: u64,
        body: &[u8],
        fingerprint: u64,
        out: &mut Vec<u8>,
    ) -> u32 {
        let begin = out.len();
        out.push(tag);
        out.extend(&start.to_le_bytes()[..5]);
        out.extend(&body.len().to_le_bytes()[..3]);
        out.extend(&crc32fast::hash(&out[begin..]).to_le_bytes()[..2]);
        out.extend_from_slice(body);
        let crc = checksum(fingerprint, &out[begin..]);
        out.extend(crc.to_le_bytes());
        crc
    }
}

/// It covers the codec's fingerprint, so that a block read with the wrong codec fails it whatever became of the header.
fn checksum(fingerprint: u64, head_and_body: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&fingerprint.to_le_bytes());
    hasher.update(head_and_body);
    hasher.finalize()
}

/// The checksum of a whole `record`, if it holds. The fingerprint is 0 for stored blocks and end marks.
pub(crate) fn verify(record: &[u8], fingerprint: u64) -> Option<u32> {
    let (checked, crc) = record.split_last_chunk()?;
    Some(checksum(fingerprint, checked)).filter(|&found| found == u32::from_le_bytes(*crc))
}

/// The body of a whole `record`.
pub(crate) fn body(record: &[u8]) -> &[u8] {
    &record[HEAD_LEN..record.len() - CRC_LEN]
}

/// The body of an end mark, as the blocks before it determine it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Index {
    entries: Vec<u8>,
    checksums: crc32fast::Hasher,
}

impl Index {
    pub(crate) fn push(&mut self, body_len: usize, decoded_len: usize, checksum: u32) {
        self.entries.extend(&body_len.to_le_bytes()[..3]);
        self.entries.extend(&decoded_len.to_le_bytes()[..3]);
        self.checksums.update(&checksum.to_le_bytes());
    }

    pub(crate) fn blocks(&self) -> usize {
        self.entries.len() / ENTRY_LEN
    }

    pub(crate) fn to_body(&self, codecs: usize) -> Vec<u8> {
        [
            &self.entries[..],
            &self.checksums.clone().finalize().to_le_bytes(),
            &self.blocks().to_le_bytes()[..3],
            &[codecs as u8],
        ]
        .concat()
    }
}
