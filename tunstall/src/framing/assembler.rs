//! Writing frames: blocks are encoded on their own, and then put in order.

use alloc::vec::Vec;

use super::format::{
    CONTINUES, DICTIONARY, END, END_OF_PART, Entry, HAS_LINES, Head, Header, Index, Link,
    MAX_BLOCKS, POSITIONS, STORED,
};
use super::{codec, lines};
use crate::Coder;

/// An encoded block that has no place in a frame yet. Its buffers are used again for the next.
#[derive(Debug, Default)]
pub(crate) struct EncodedBlock {
    pub(crate) tag: u8,
    pub(crate) entry: Entry,
    /// Longer than the body, so that it is zeroed only once.
    buffer: Vec<u8>,
    rival: Vec<u8>,
    /// If every codec lacked some byte of the block: the one that stopped the codec that got furthest, and its position.
    pub(crate) unknown: Option<(u64, u8)>,
}

impl EncodedBlock {
    /// Takes the smallest body that any of `coders` makes of `bytes`, or the bytes themselves if none is smaller. The first coder
    /// has the tag `first_tag`.
    pub(crate) fn encode(
        &mut self,
        coders: &[Coder<'_>],
        first_tag: u8,
        is_lines: bool,
        bytes: &[u8],
    ) {
        let line_ends = if is_lines { lines::count_ends(bytes) } else { 0 };
        self.tag = STORED;
        self.entry = Entry { body_len: bytes.len(), decoded_len: bytes.len(), line_ends };
        let (mut unknown, mut refusals) = (None, 0);
        for (&coder, tag) in coders.iter().zip(first_tag..=u8::MAX) {
            match codec::encode(coder, is_lines, bytes, &mut self.rival) {
                Ok(len) if len < self.entry.body_len => {
                    core::mem::swap(&mut self.buffer, &mut self.rival);
                    (self.tag, self.entry.body_len) = (tag, len);
                }
                Err(lacking @ Some(_)) => {
                    unknown = unknown.max(lacking);
                    refusals += 1;
                }
                _ => {}
            }
        }
        self.unknown = unknown.filter(|_| refusals == coders.len());
        if self.tag == STORED {
            self.buffer.resize(self.buffer.len().max(bytes.len()), 0);
            self.buffer[..bytes.len()].copy_from_slice(bytes);
        }
    }
}

#[derive(Debug)]
pub(crate) struct Assembler {
    pub(crate) header: Header,
    /// The bodies of the dictionaries' records.
    dictionaries: Vec<Vec<u8>>,
    /// Where the next block starts, and the checksum of the latest end mark.
    link: Link,
    /// `None` until the frame has begun.
    index: Option<Index>,
}

impl Assembler {
    pub(crate) fn new(coders: &[Coder<'_>]) -> Self {
        let header = Header {
            fingerprints: coders.iter().map(Coder::fingerprint).collect(),
            ..Header::default()
        };
        Self { header, dictionaries: Vec::new(), link: Link::default(), index: None }
    }

    /// Makes the next frame one that holds the dictionaries of `codes`.
    #[cfg(feature = "train")]
    pub(crate) fn hold(&mut self, codes: &[&crate::Code]) {
        use super::format::HAS_DICTIONARIES;

        self.header.fingerprints = codes.iter().map(|code| code.coder().fingerprint()).collect();
        self.dictionaries = codes.iter().copied().map(super::dictionary::to_body).collect();
        self.header.flags &= !HAS_DICTIONARIES;
        self.header.flags |= if codes.is_empty() { 0 } else { HAS_DICTIONARIES };
    }

    /// Whether the frame's header has been written.
    #[cfg(feature = "train")]
    pub(crate) fn has_begun(&self) -> bool {
        self.index.is_some()
    }

    pub(crate) fn push(&mut self, block: &EncodedBlock, out: &mut Vec<u8>) {
        self.push_body(block.tag, block.entry, &block.buffer[..block.entry.body_len], out);
    }

    pub(crate) fn push_body(&mut self, tag: u8, entry: Entry, body: &[u8], out: &mut Vec<u8>) {
        if self.index.as_ref().is_some_and(|index| index.records() == MAX_BLOCKS) {
            self.finish(false, out);
        }
        let seed = codec::seed(self.header.fingerprint(tag), self.header.has(HAS_LINES));
        let (start, index) = (self.link.position, self.begin(out));
        index.push(entry, Head::write(tag, start, body, seed, out));
        self.link.position = (start + entry.decoded_len as u64) % POSITIONS;
    }

    /// Ends the frame, and says whether another must follow.
    pub(crate) fn finish(&mut self, is_last: bool, out: &mut Vec<u8>) {
        let body = self.begin(out).to_body(!is_last);
        let tag = if is_last { END } else { END_OF_PART };
        self.link.checksum = Head::write(tag, self.link.position, &body, 0, out);
        self.header.flags |= CONTINUES;
        self.index = None;
    }

    fn begin(&mut self, out: &mut Vec<u8>) -> &mut Index {
        self.index.get_or_insert_with(|| {
            let mut index = Index::new(&self.header, self.link);
            self.header.write(out);
            for body in &self.dictionaries {
                index.push(
                    Entry { body_len: body.len(), ..Entry::default() },
                    Head::write(DICTIONARY, 0, body, 0, out),
                );
            }
            index
        })
    }
}
