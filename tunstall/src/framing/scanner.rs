//! Reading frames: each block is checked before it is handed on to be decoded.

use alloc::vec::Vec;

use super::codec::{BlockCoding, Held};
use super::format::{
    self, DICTIONARY, Entry, HAS_DICTIONARIES, HAS_LINES, HEAD_LEN, HEADER_START_LEN, Head, Header,
    Index, MAGIC, MAX_BLOCKS, POSITIONS, STORED, VERSION,
};
use super::sequel::Sequel;
use super::{FrameError, dictionary};
use crate::Coder;

/// Where encoded bytes come from. Nothing is used up until it has been checked, so a failed call can be repeated.
pub(crate) trait Peek {
    type Error: From<FrameError>;

    /// The next `len` bytes, or fewer at the end.
    fn peek(&mut self, len: usize) -> Result<&[u8], Self::Error>;

    /// Uses up `len` bytes that were peeked.
    fn take(&mut self, len: usize) -> &[u8];
}

impl Peek for &[u8] {
    type Error = FrameError;

    fn peek(&mut self, len: usize) -> Result<&[u8], FrameError> {
        Ok(&self[..len.min(self.len())])
    }

    fn take(&mut self, len: usize) -> &[u8] {
        self.split_off(..len).unwrap_or_default()
    }
}

/// A block whose checksum holds.
#[derive(Debug)]
pub(crate) struct CheckedBlock<'c, B> {
    pub(crate) coding: BlockCoding<'c>,
    pub(crate) body: B,
    /// The bytes of the base that it is predicted from, once they have been read.
    pub(crate) base: B,
    /// The bytes that it decodes to.
    pub(crate) len: usize,
    pub(crate) offset: u64,
}

impl<B: AsRef<[u8]>> CheckedBlock<'_, B> {
    /// `out` must have the block's length.
    pub(crate) fn decode_into(&self, out: &mut [u8]) -> Result<(), FrameError> {
        self.coding.decode(self.body.as_ref(), self.base.as_ref(), self.offset, out)
    }
}

/// Exactly `len` bytes of the input, which stands at `offset`.
pub(crate) fn peek_exactly<I: Peek>(
    input: &mut I,
    len: usize,
    offset: u64,
) -> Result<&[u8], I::Error> {
    let bytes = input.peek(len)?;
    if bytes.len() < len {
        Err(FrameError::Truncated { offset: offset + bytes.len() as u64 }.into())
    } else {
        Ok(bytes)
    }
}

/// The header that the input, which stands at `offset`, begins with.
pub(crate) fn peek_header<I: Peek>(input: &mut I, offset: u64) -> Result<Header, I::Error> {
    if !MAGIC.starts_with(input.peek(MAGIC.len())?) {
        return Err(FrameError::NotAFrame { offset }.into());
    }
    let start = peek_exactly(input, HEADER_START_LEN, offset)?;
    let (version, codecs) = (start[MAGIC.len()], usize::from(start[MAGIC.len() + 1]));
    if !(1..=VERSION).contains(&version) {
        return Err(FrameError::UnsupportedVersion { version }.into());
    }
    let header = peek_exactly(input, format::header_len(codecs, version > 1), offset)?;
    Ok(Header::read(header).ok_or(FrameError::DamagedHeader { offset })?)
}

/// The head and all the bytes of the record that the input, which stands at `offset`, begins with.
pub(crate) fn peek_record<I: Peek>(
    input: &mut I,
    offset: u64,
    damaged: FrameError,
) -> Result<(Head, &[u8]), I::Error> {
    let head = Head::read(peek_exactly(input, HEAD_LEN, offset)?).ok_or(damaged)?;
    Ok((head, peek_exactly(input, head.record_len(), offset)?))
}

#[derive(Debug)]
struct OpenFrame<'c> {
    /// Where its header begins.
    #[cfg_attr(not(feature = "std"), expect(dead_code))]
    start: u64,
    header: Header,
    /// Fewer than the header lists while dictionaries are still to be read.
    codecs: Vec<Held<'c>>,
    /// Where the next block must start.
    position: u64,
    /// `None` after a seek, which passes over blocks.
    index: Option<Index>,
}

#[derive(Debug)]
pub(crate) struct Scanner<'c> {
    known: Vec<Coder<'c>>,
    /// The bytes of the encoded stream before the input.
    pub(crate) offset: u64,
    frame: Option<OpenFrame<'c>>,
    /// The frame before, whose dictionaries need not be built again.
    previous: Option<OpenFrame<'c>>,
    sequel: Sequel,
    /// Whether to stop at the first end mark, without looking at what follows.
    pub(crate) is_single: bool,
    /// The length of the reader's base.
    pub(crate) base_len: Option<u64>,
}

impl<'c> Scanner<'c> {
    pub(crate) fn new(coders: &[Coder<'c>]) -> Self {
        Self {
            known: coders.to_vec(),
            offset: 0,
            frame: None,
            previous: None,
            sequel: Sequel::NewStream,
            is_single: false,
            base_len: None,
        }
    }

    fn given(&self, fingerprint: u64) -> Option<Held<'c>> {
        self.known.iter().copied().find(|coder| coder.fingerprint() == fingerprint).map(Held::Given)
    }

    /// The codecs that are in memory.
    fn held(&self) -> impl Iterator<Item = &Held<'c>> {
        self.frame.iter().chain(&self.previous).flat_map(|frame| &frame.codecs)
    }

    /// The codecs of a frame that holds no dictionaries, or none yet for one that does.
    pub(crate) fn find_codecs(&self, header: &Header) -> Result<Vec<Held<'c>>, FrameError> {
        header.check_base(self.base_len)?;
        let needed = header.fingerprints.iter().filter(|_| !header.has(HAS_DICTIONARIES));
        needed
            .map(|&fingerprint| {
                self.given(fingerprint).ok_or(FrameError::UnknownCodec { fingerprint })
            })
            .collect()
    }

    /// Makes the frame at `start` the open one, if its codecs are at hand. If not, the input must move there for [`Self::open`].
    #[cfg(feature = "std")]
    pub(crate) fn return_to(&mut self, start: u64) -> bool {
        self.previous = self.frame.take().or(self.previous.take());
        self.frame = self
            .previous
            .take_if(|frame| frame.start == start && frame.next_dictionary().is_none());
        self.offset = start;
        self.sequel = Sequel::Unchecked;
        self.frame.is_some()
    }

    /// Goes on from the record at `offset` of the open frame, whose head must have that `position`.
    #[cfg(feature = "std")]
    pub(crate) fn resume(&mut self, offset: u64, position: u64) {
        self.offset = offset;
        if let Some(frame) = &mut self.frame {
            (frame.position, frame.index) = (position, None);
        }
    }

    /// Reads whatever is left of a frame's header and dictionaries.
    pub(crate) fn open<I: Peek>(&mut self, input: &mut I) -> Result<(), I::Error> {
        if self.frame.is_none() {
            let (start, header) = (self.offset, peek_header(input, self.offset)?);
            let link = self.sequel.admit(&header, start)?;
            let (codecs, index) = (self.find_codecs(&header)?, Some(Index::new(&header, link)));
            // Only the dictionaries that this frame has too are worth their memory.
            if let Some(previous) = &mut self.previous {
                previous.codecs.retain(|codec| header.fingerprints.contains(&codec.fingerprint()));
            }
            self.offset += input.take(header.len()).len() as u64;
            self.frame = Some(OpenFrame { start, header, codecs, position: link.position, index });
        }
        while let Some(fingerprint) = self.frame.as_ref().and_then(OpenFrame::next_dictionary) {
            let (offset, is_listed) =
                (self.offset, |codec: &Held<'_>| codec.fingerprint() == fingerprint);
            let damaged = FrameError::DamagedDictionary { offset };
            let (head, record) = peek_record(input, offset, damaged)?;
            let checksum = format::verify(record, 0)
                .filter(|_| (head.tag, head.start) == (DICTIONARY, 0))
                .ok_or(damaged)?;
            let recent =
                self.previous.iter().flat_map(|frame| &frame.codecs).find(|codec| is_listed(codec));
            let codec = match self.given(fingerprint).or_else(|| recent.cloned()) {
                Some(codec) => codec,
                None => Some(dictionary::load(format::body(record), offset, self.held())?)
                    .filter(is_listed)
                    .ok_or(FrameError::InvalidDictionary { offset })?,
            };
            if let Some(OpenFrame { codecs, index: Some(index), .. }) = &mut self.frame {
                codecs.push(codec);
                index.push(Entry { body_len: head.body_len, ..Entry::default() }, checksum);
            }
            self.offset += input.take(head.record_len()).len() as u64;
        }
        Ok(())
    }

    /// The next block, or `None` if the input ends after a whole frame.
    pub(crate) fn next<'i, I: Peek>(
        &mut self,
        input: &'i mut I,
    ) -> Result<Option<CheckedBlock<'c, &'i [u8]>>, I::Error> {
        loop {
            if self.frame.is_none()
                && self.sequel.may_end()
                && (self.is_single || input.peek(1)?.is_empty())
            {
                return Ok(None);
            }
            self.open(input)?;
            let (offset, Some(frame)) = (self.offset, &mut self.frame) else { continue };
            let (head, record) = peek_record(input, offset, FrameError::DamagedBlock { offset })?;
            if head.is_end() {
                frame.check_end(head, record, offset)?;
                (self.previous, self.sequel) = (self.frame.take(), Sequel::after(head, record));
                self.offset += input.take(head.record_len()).len() as u64;
                continue;
            }
            let (coding, len) = frame.accept(head, record, offset)?;
            self.offset += head.record_len() as u64;
            return Ok(Some(CheckedBlock {
                coding,
                body: format::body(input.take(head.record_len())),
                base: &[],
                len,
                offset,
            }));
        }
    }
}

impl<'c> OpenFrame<'c> {
    /// The fingerprint of the dictionary that must come next, if any must.
    fn next_dictionary(&self) -> Option<u64> {
        self.header.fingerprints.get(self.codecs.len()).copied()
    }

    fn check_place(&self, head: Head, offset: u64) -> Result<(), FrameError> {
        match head.start == self.position {
            true => Ok(()),
            false => Err(FrameError::MisplacedBlock {
                offset,
                expected: self.position,
                found: head.start,
            }),
        }
    }

    fn accept(
        &mut self,
        head: Head,
        record: &[u8],
        offset: u64,
    ) -> Result<(BlockCoding<'c>, usize), FrameError> {
        let invalid = FrameError::InvalidBlock { offset, cause: None };
        let codec = match head.tag {
            STORED => None,
            tag if self.header.is_array(tag) => Some(Held::BuiltIn),
            tag => Some(self.codecs.get(usize::from(tag) - 1).ok_or(invalid)?.clone()),
        };
        let coding = BlockCoding { codec, is_lines: self.header.has(HAS_LINES) };
        let checksum =
            format::verify(record, coding.seed()).ok_or(FrameError::DamagedBlock { offset })?;
        self.check_place(head, offset)?;
        let entry = coding.entry(format::body(record), offset)?;
        if let Some(index) = &mut self.index {
            if index.records() == MAX_BLOCKS {
                return Err(invalid);
            }
            index.push(entry, checksum);
        }
        self.position = (self.position + entry.decoded_len as u64) % POSITIONS;
        Ok((coding, entry.decoded_len))
    }

    fn check_end(&self, head: Head, record: &[u8], offset: u64) -> Result<(), FrameError> {
        format::verify(record, 0).ok_or(FrameError::DamagedIndex { offset })?;
        self.check_place(head, offset)?;
        match &self.index {
            Some(index) if !index.matches(format::body(record)) => {
                Err(FrameError::DamagedIndex { offset })
            }
            _ => Ok(()),
        }
    }
}
