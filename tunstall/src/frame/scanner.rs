//! Reading frames: each block is checked before it is handed on to be decoded.

use alloc::vec::Vec;

use super::FrameError;
use super::format::{
    self, END, HEAD_LEN, HEADER_START_LEN, Head, Index, MAGIC, MAX_BLOCK_LEN, MAX_BLOCKS, STORED,
    VERSION,
};
use crate::Coder;

/// Where encoded bytes come from. Nothing is used up until it has been checked, so a failed call can be repeated.
pub(crate) trait Input {
    type Error: From<FrameError>;

    /// The next `len` bytes, or fewer at the end.
    fn peek(&mut self, len: usize) -> Result<&[u8], Self::Error>;

    /// Uses up `len` bytes that were peeked.
    fn take(&mut self, len: usize) -> &[u8];
}

impl Input for &[u8] {
    type Error = FrameError;

    fn peek(&mut self, len: usize) -> Result<&[u8], FrameError> {
        Ok(&self[..len.min(self.len())])
    }

    fn take(&mut self, len: usize) -> &[u8] {
        self.split_off(..len).unwrap_or_default()
    }
}

/// A block whose checksum holds.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Block<'c, B> {
    pub(crate) coder: Option<Coder<'c>>,
    pub(crate) body: B,
    /// The bytes that it decodes to.
    pub(crate) len: usize,
    pub(crate) offset: u64,
}

impl<B: AsRef<[u8]>> Block<'_, B> {
    /// `out` must have the block's length.
    pub(crate) fn decode_into(&self, out: &mut [u8]) -> Result<(), FrameError> {
        let Some(coder) = self.coder else {
            out.copy_from_slice(self.body.as_ref());
            return Ok(());
        };
        match super::body::decode(&coder, self.body.as_ref(), out) {
            Ok(()) => Ok(()),
            Err(cause) => Err(FrameError::InvalidBlock { offset: self.offset, cause: Some(cause) }),
        }
    }
}

/// The bytes that the body of the block at `offset` decodes to.
pub(crate) fn decoded_len(
    coder: Option<Coder<'_>>,
    body: &[u8],
    offset: u64,
) -> Result<usize, FrameError> {
    match coder.map_or(Ok(body.len()), |coder| super::body::decoded_len(&coder, body)) {
        Ok(len @ 1..=MAX_BLOCK_LEN) => Ok(len),
        other => Err(FrameError::InvalidBlock { offset, cause: other.err() }),
    }
}

/// Exactly `len` bytes of the input, which stands at `offset`.
pub(crate) fn peek_exactly<I: Input>(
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

/// The fingerprints in the header that the input, which stands at `offset`, begins with.
pub(crate) fn peek_header<I: Input>(input: &mut I, offset: u64) -> Result<Vec<u64>, I::Error> {
    if !MAGIC.starts_with(input.peek(MAGIC.len())?) {
        return Err(FrameError::NotAFrame { offset }.into());
    }
    let start = peek_exactly(input, HEADER_START_LEN, offset)?;
    let (version, codecs) = (start[MAGIC.len()], usize::from(start[MAGIC.len() + 1]));
    if version != VERSION {
        return Err(FrameError::UnsupportedVersion { version }.into());
    }
    Ok(format::read_header(peek_exactly(input, format::header_len(codecs), offset)?)
        .ok_or(FrameError::DamagedHeader { offset })?)
}

#[derive(Debug)]
struct OpenFrame<'c> {
    coders: Vec<Coder<'c>>,
    decoded_len: u64,
    /// `None` after a seek, which passes over blocks.
    index: Option<Index>,
}

#[derive(Debug)]
pub(crate) struct Scanner<'c> {
    known: Vec<Coder<'c>>,
    /// The bytes of the encoded stream before the input.
    pub(crate) offset: u64,
    frame: Option<OpenFrame<'c>>,
    may_end: bool,
    /// Whether to stop at the first end mark, without looking at what follows.
    pub(crate) is_single: bool,
}

impl<'c> Scanner<'c> {
    pub(crate) fn new(coders: &[Coder<'c>]) -> Self {
        Self { known: coders.to_vec(), offset: 0, frame: None, may_end: false, is_single: false }
    }

    pub(crate) fn find_coders(&self, fingerprints: &[u64]) -> Result<Vec<Coder<'c>>, FrameError> {
        let find = |&fingerprint: &u64| {
            self.known
                .iter()
                .copied()
                .find(|coder| coder.fingerprint() == fingerprint)
                .ok_or(FrameError::UnknownCodec { fingerprint })
        };
        fingerprints.iter().map(find).collect()
    }

    /// Goes on from the record at `offset`, in a frame of these `coders` that has decoded to `decoded_len` bytes so far.
    #[cfg(feature = "std")]
    pub(crate) fn resume(&mut self, offset: u64, coders: Vec<Coder<'c>>, decoded_len: u64) {
        (self.offset, self.frame) = (offset, Some(OpenFrame { coders, decoded_len, index: None }));
    }

    /// The next block, or `None` if the input ends after a whole frame.
    pub(crate) fn next<'i, I: Input>(
        &mut self,
        input: &'i mut I,
    ) -> Result<Option<Block<'c, &'i [u8]>>, I::Error> {
        loop {
            let offset = self.offset;
            let Some(frame) = &mut self.frame else {
                if self.may_end && (self.is_single || input.peek(1)?.is_empty()) {
                    return Ok(None);
                }
                let coders = self.find_coders(&peek_header(input, offset)?)?;
                self.offset += input.take(format::header_len(coders.len())).len() as u64;
                self.frame =
                    Some(OpenFrame { coders, decoded_len: 0, index: Some(Index::default()) });
                continue;
            };
            let head = Head::read(peek_exactly(input, HEAD_LEN, offset)?)
                .ok_or(FrameError::DamagedBlock { offset })?;
            let record = peek_exactly(input, head.record_len(), offset)?;
            if head.is_end() {
                frame.check_end(head, record, offset)?;
                (self.frame, self.may_end) = (None, head.tag == END);
                self.offset += input.take(head.record_len()).len() as u64;
                continue;
            }
            let (coder, len) = frame.accept(head, record, offset)?;
            self.offset += head.record_len() as u64;
            return Ok(Some(Block {
                coder,
                body: format::body(input.take(head.record_len())),
                len,
                offset,
            }));
        }
    }
}

impl<'c> OpenFrame<'c> {
    fn check_place(&self, head: Head, offset: u64) -> Result<(), FrameError> {
        match head.start == self.decoded_len {
            true => Ok(()),
            false => Err(FrameError::MisplacedBlock {
                offset,
                expected: self.decoded_len,
                found: head.start,
            }),
        }
    }

    fn accept(
        &mut self,
        head: Head,
        record: &[u8],
        offset: u64,
    ) -> Result<(Option<Coder<'c>>, usize), FrameError> {
        let invalid = FrameError::InvalidBlock { offset, cause: None };
        let coder = match head.tag {
            STORED => None,
            tag => Some(*self.coders.get(usize::from(tag) - 1).ok_or(invalid)?),
        };
        let checksum = format::verify(record, coder.as_ref().map_or(0, Coder::fingerprint))
            .ok_or(FrameError::DamagedBlock { offset })?;
        self.check_place(head, offset)?;
        let len = decoded_len(coder, format::body(record), offset)?;
        if let Some(index) = &mut self.index {
            if index.blocks() == MAX_BLOCKS {
                return Err(invalid);
            }
            index.push(head.body_len, len, checksum);
        }
        self.decoded_len += len as u64;
        Ok((coder, len))
    }

    fn check_end(&self, head: Head, record: &[u8], offset: u64) -> Result<(), FrameError> {
        format::verify(record, 0).ok_or(FrameError::DamagedIndex { offset })?;
        self.check_place(head, offset)?;
        match &self.index {
            Some(index) if index.to_body(self.coders.len()) != format::body(record) => {
                Err(FrameError::DamagedIndex { offset })
            }
            _ => Ok(()),
        }
    }
}
