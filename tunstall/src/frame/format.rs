//! The bytes of format versions 1 and 2, as `docs/formats.md` specifies them.

use alloc::vec::Vec;

use super::FrameError;

pub(crate) const MAGIC: [u8; 4] = *b"\x89TUN";

/// The latest. A frame has it only if it needs a flag.
pub(crate) const VERSION: u8 = 2;

/// The flags of a header: the frame holds the dictionaries of its codecs, and its coded blocks are columns of lines.
pub(crate) const HAS_DICTIONARIES: u8 = 1;
pub(crate) const HAS_LINES: u8 = 2;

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

/// Set in an end mark's count of records if its index is that of version 2.
pub(crate) const WIDE_INDEX: usize = 1 << 23;

/// What follows the index in an end mark: the checksum of the blocks' checksums, the block count and the codec count.
#[cfg(feature = "std")]
pub(crate) const TRAILER_LEN: usize = 8;

/// The magic number, the version and the codec count.
pub(crate) const HEADER_START_LEN: usize = 6;

pub(crate) const STORED: u8 = 0;
/// A stored dictionary, in version 2.
pub(crate) const DICTIONARY: u8 = 0xFD;
/// Ends a frame that another must follow.
pub(crate) const END_OF_PART: u8 = 0xFE;
pub(crate) const END: u8 = 0xFF;

pub(crate) fn check_settings(header: &Header, block_len: usize) -> Result<(), FrameError> {
    match block_len {
        _ if header.fingerprints.len() > MAX_CODECS - usize::from(header.is_wide()) => {
            Err(FrameError::TooManyCodecs)
        }
        1..=MAX_BLOCK_LEN => Ok(()),
        _ => Err(FrameError::BadBlockLen),
    }
}

pub(crate) fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

pub(crate) const fn header_len(codecs: usize, is_wide: bool) -> usize {
    HEADER_START_LEN + 8 * codecs + is_wide as usize + CRC_LEN
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Header {
    pub(crate) fingerprints: Vec<u64>,
    pub(crate) flags: u8,
}

impl Header {
    /// Whether it is of version 2, which adds the flags, and a count of line ends to each entry of the index.
    pub(crate) fn is_wide(&self) -> bool {
        self.flags != 0
    }

    pub(crate) fn version(&self) -> u8 {
        1 + u8::from(self.is_wide())
    }

    pub(crate) fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    pub(crate) fn len(&self) -> usize {
        header_len(self.fingerprints.len(), self.is_wide())
    }

    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        let start = out.len();
        out.extend(MAGIC);
        out.extend([self.version(), self.fingerprints.len() as u8]);
        out.extend(self.fingerprints.iter().flat_map(|fingerprint| fingerprint.to_le_bytes()));
        out.extend(self.is_wide().then_some(self.flags));
        out.extend(crc32fast::hash(&out[start..]).to_le_bytes());
    }

    /// A whole `header`, if its checksum holds and its flags are known.
    pub(crate) fn read(header: &[u8]) -> Option<Self> {
        let (checked, crc) = header.split_last_chunk()?;
        let (fingerprints, flags) = checked.get(HEADER_START_LEN..)?.as_chunks();
        let are_known =
            flags.iter().all(|flags| (1..=HAS_DICTIONARIES | HAS_LINES).contains(flags));
        (are_known && crc32fast::hash(checked) == u32::from_le_bytes(*crc)).then(|| Self {
            fingerprints: fingerprints.iter().copied().map(u64::from_le_bytes).collect(),
            flags: flags.first().copied().unwrap_or(0),
        })
    }
}

/// The start of a record, which is a block, a dictionary or an end mark.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Head {
    /// [`STORED`], a codec's place in the header counted from 1, [`DICTIONARY`], [`END_OF_PART`] or [`END`].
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

/// The bytes in an entry of an index.
pub(crate) const fn entry_len(is_wide: bool) -> usize {
    if is_wide { 9 } else { 6 }
}

/// What an index says of a record.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Entry {
    pub(crate) body_len: usize,
    pub(crate) decoded_len: usize,
    /// Counted only in a frame of lines.
    pub(crate) line_ends: usize,
}

impl Entry {
    #[cfg(feature = "std")]
    pub(crate) fn read(bytes: &[u8]) -> Self {
        let [body_len, decoded_len, line_ends] =
            [0, 3, 6].map(|at| bytes.get(at..at + 3).map_or(0, number) as usize);
        Self { body_len, decoded_len, line_ends }
    }
}

/// The body of an end mark, as the records before it determine it.
#[derive(Debug, Clone)]
pub(crate) struct Index {
    entries: Vec<u8>,
    checksums: crc32fast::Hasher,
    codecs: u8,
    is_wide: bool,
}

impl Index {
    pub(crate) fn new(header: &Header) -> Self {
        let (codecs, is_wide) = (header.fingerprints.len() as u8, header.is_wide());
        Self { entries: Vec::new(), checksums: crc32fast::Hasher::new(), codecs, is_wide }
    }

    pub(crate) fn push(&mut self, entry: Entry, checksum: u32) {
        for field in
            &[entry.body_len, entry.decoded_len, entry.line_ends][..entry_len(self.is_wide) / 3]
        {
            self.entries.extend(&field.to_le_bytes()[..3]);
        }
        self.checksums.update(&checksum.to_le_bytes());
    }

    pub(crate) fn records(&self) -> usize {
        self.entries.len() / entry_len(self.is_wide)
    }

    pub(crate) fn to_body(&self) -> Vec<u8> {
        let count = self.records() | if self.is_wide { WIDE_INDEX } else { 0 };
        [
            &self.entries[..],
            &self.checksums.clone().finalize().to_le_bytes(),
            &count.to_le_bytes()[..3],
            &[self.codecs],
        ]
        .concat()
    }
}
