//! The bytes of format versions 1 to 4, as `docs/formats.md` specifies them.

use alloc::vec::Vec;

use super::FrameError;

pub(crate) const MAGIC: [u8; 4] = *b"\x89TUN";

/// The latest. A frame has the lowest version that has its flags.
pub(crate) const VERSION: u8 = 4;

/// A flag of a header: the frame holds the dictionaries of its codecs.
pub(crate) const HAS_DICTIONARIES: u8 = 1;
/// A flag of a header: the frame's coded blocks are columns of lines.
pub(crate) const HAS_LINES: u8 = 2;
/// A flag of a header: the frame goes on from the one before it, and counts its positions from the start of their stream.
pub(crate) const CONTINUES: u8 = 4;
/// A flag of a header: the frame may have blocks with the tag [`ARRAY`].
pub(crate) const HAS_ARRAYS: u8 = 8;
/// A flag of a header's bytes: the length of a base follows the fingerprints, and is counted as one of them.
const HAS_BASE: u8 = 16;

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

/// A head holds a position modulo this.
pub(crate) const POSITIONS: u64 = 1 << 40;

/// Set in an end mark's count of records if its index is that of version 2.
const WIDE_INDEX: usize = 1 << 23;
/// Set in that count if the next frame must have the flag [`CONTINUES`].
const IS_CONTINUED: usize = 1 << 22;
/// What follows the index in an end mark: the checksum of the blocks' checksums, the block count and the codec count.
pub(crate) const TRAILER_LEN: usize = 8;
/// The magic number, the version and the codec count.
pub(crate) const HEADER_START_LEN: usize = 6;

pub(crate) const STORED: u8 = 0;
/// Numbers that the built-in dictionaries code, in version 4.
pub(crate) const ARRAY: u8 = 0xFC;
/// What stands for a fingerprint in the checksum of such a block.
pub(crate) const ARRAY_FINGERPRINT: u64 = u64::from_le_bytes(*b"arrays 1");
/// A stored dictionary, in version 2.
pub(crate) const DICTIONARY: u8 = 0xFD;
/// Ends a frame that another must follow.
pub(crate) const END_OF_PART: u8 = 0xFE;
pub(crate) const END: u8 = 0xFF;

pub(crate) fn check_settings(header: &Header, block_len: usize) -> Result<(), FrameError> {
    match block_len {
        _ if header.fingerprints.len()
            > MAX_CODECS - usize::from(header.has(HAS_DICTIONARIES | HAS_LINES)) =>
        {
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
    /// The length of the base that the frame needs. Such a frame has the flag [`HAS_ARRAYS`].
    pub(crate) base_len: Option<u64>,
}

impl Header {
    /// Whether it is of version 2 or later, which have the flags, and a count of line ends to each entry of the index.
    pub(crate) fn is_wide(&self) -> bool {
        self.flags != 0
    }

    pub(crate) fn version(&self) -> u8 {
        if self.has(HAS_ARRAYS) {
            4
        } else {
            1 + u8::from(self.is_wide()) + u8::from(self.has(CONTINUES))
        }
    }

    pub(crate) fn is_array(&self, tag: u8) -> bool {
        tag == ARRAY && self.has(HAS_ARRAYS)
    }

    /// The fingerprint of the codec that a block's `tag` names.
    pub(crate) fn fingerprint(&self, tag: u8) -> Option<u64> {
        let listed = || self.fingerprints.get(usize::from(tag).checked_sub(1)?).copied();
        self.is_array(tag).then_some(ARRAY_FINGERPRINT).or_else(listed)
    }

    /// Fails if the frame needs a base, and none of that length is `given`.
    pub(crate) fn check_base(&self, given: Option<u64>) -> Result<(), FrameError> {
        match (self.base_len, given) {
            (Some(len), None) => Err(FrameError::NeedsBase { len }),
            (Some(needed), Some(found)) if needed != found => {
                Err(FrameError::WrongBaseLen { needed, found })
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    /// The fields of 8 bytes.
    fn long_fields(&self) -> impl Iterator<Item = &u64> {
        self.fingerprints.iter().chain(&self.base_len)
    }

    pub(crate) fn len(&self) -> usize {
        header_len(self.long_fields().count(), self.is_wide())
    }

    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        let start = out.len();
        out.extend(MAGIC);
        out.extend([self.version(), self.long_fields().count() as u8]);
        out.extend(self.long_fields().flat_map(|field| field.to_le_bytes()));
        out.extend(self.is_wide().then_some(self.flags | self.base_len.map_or(0, |_| HAS_BASE)));
        out.extend(crc32fast::hash(&out[start..]).to_le_bytes());
    }

    /// A whole `header`, if its checksum holds and its flags are known.
    pub(crate) fn read(header: &[u8]) -> Option<Self> {
        let (checked, crc) = header.split_last_chunk()?;
        let (mut fingerprints, flags) = checked.get(HEADER_START_LEN..)?.as_chunks();
        let flags = flags.first().copied().unwrap_or(0);
        let has_base = flags & (HAS_BASE | HAS_ARRAYS) == HAS_BASE | HAS_ARRAYS;
        let base_len =
            if has_base { Some(u64::from_le_bytes(*fingerprints.split_off_last()?)) } else { None };
        let header = Self {
            fingerprints: fingerprints.iter().copied().map(u64::from_le_bytes).collect(),
            flags: if has_base { flags ^ HAS_BASE } else { flags },
            base_len,
        };
        let are_known = header.flags <= HAS_DICTIONARIES | HAS_LINES | CONTINUES | HAS_ARRAYS
            && !(header.has(HAS_ARRAYS)
                && (header.has(HAS_LINES) || fingerprints.len() >= ARRAY.into()))
            && header.version() == checked[MAGIC.len()];
        (are_known && crc32fast::hash(checked) == u32::from_le_bytes(*crc)).then_some(header)
    }
}

/// Where a frame that [`CONTINUES`] another must join it.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Link {
    /// The bytes that the stream's earlier frames decode to, modulo [`POSITIONS`].
    pub(crate) position: u64,
    /// The checksum of the end mark before the frame.
    pub(crate) checksum: u32,
}

/// The start of a record, which is a block, a dictionary or an end mark.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Head {
    /// [`STORED`], a codec's place in the header counted from 1, [`ARRAY`], [`DICTIONARY`], [`END_OF_PART`] or [`END`].
    pub(crate) tag: u8,
    /// The bytes that the stream's earlier blocks decode to, modulo [`POSITIONS`].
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
        // A little more saves moving a long block when the end mark follows it.
        out.reserve(2 * (HEAD_LEN + CRC_LEN) + body.len() + 64);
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
const fn entry_len(is_wide: bool) -> usize {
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
    pub(crate) fn record_len(self) -> u64 {
        (HEAD_LEN + self.body_len + CRC_LEN) as u64
    }

    #[cfg(feature = "std")]
    fn read(bytes: &[u8]) -> Self {
        let [body_len, decoded_len, line_ends] =
            [0, 3, 6].map(|at| bytes.get(at..at + 3).map_or(0, number) as usize);
        Self { body_len, decoded_len, line_ends }
    }
}

/// The last fields of an end mark's body.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(feature = "std"), expect(dead_code))]
pub(crate) struct Trailer {
    records: usize,
    codecs: usize,
    is_wide: bool,
    /// Whether the next frame must have the flag [`CONTINUES`].
    pub(crate) is_continued: bool,
}

impl Trailer {
    /// The trailer that `body` ends in.
    pub(crate) fn read(body: &[u8]) -> Option<Self> {
        let [.., low, middle, high, codecs] = *body.last_chunk::<TRAILER_LEN>()?;
        let count = number(&[low, middle, high]) as usize;
        Some(Self {
            records: (count & !(WIDE_INDEX | IS_CONTINUED)).min(MAX_BLOCKS),
            codecs: codecs.into(),
            is_wide: count & WIDE_INDEX != 0,
            is_continued: count & IS_CONTINUED != 0,
        })
    }
}

#[cfg(feature = "std")]
impl Trailer {
    /// The length of the whole end mark.
    pub(crate) fn record_len(self) -> usize {
        HEAD_LEN + self.records * entry_len(self.is_wide) + TRAILER_LEN + CRC_LEN
    }

    /// The length of the frame's header.
    pub(crate) fn header_len(self) -> u64 {
        header_len(self.codecs, self.is_wide) as u64
    }

    /// The index in the `body` that this was read from.
    pub(crate) fn entries(self, body: &[u8]) -> impl Iterator<Item = Entry> + Clone {
        body.chunks_exact(entry_len(self.is_wide)).take(self.records).map(Entry::read)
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
    /// The `link` counts only if the frame [`CONTINUES`] another.
    pub(crate) fn new(header: &Header, link: Link) -> Self {
        let (codecs, is_wide) = (header.long_fields().count() as u8, header.is_wide());
        let mut checksums = crc32fast::Hasher::new();
        if header.has(CONTINUES) {
            checksums.update(&link.checksum.to_le_bytes());
        }
        Self { entries: Vec::new(), checksums, codecs, is_wide }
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

    /// Whether `body` is this index, whatever it says of the next frame.
    pub(crate) fn matches(&self, body: &[u8]) -> bool {
        Trailer::read(body).is_some_and(|trailer| self.to_body(trailer.is_continued) == body)
    }

    pub(crate) fn to_body(&self, is_continued: bool) -> Vec<u8> {
        let mut count = self.records();
        count |= if self.is_wide { WIDE_INDEX } else { 0 };
        count |= if is_continued { IS_CONTINUED } else { 0 };
        [
            &self.entries[..],
            &self.checksums.clone().finalize().to_le_bytes(),
            &count.to_le_bytes()[..3],
            &[self.codecs],
        ]
        .concat()
    }
}
