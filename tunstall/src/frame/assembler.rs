//! Writing frames: blocks are encoded on their own, and then put in order.

use alloc::vec::Vec;

use super::body;
use super::format::{self, END, END_OF_PART, Head, Index, MAX_BLOCKS, STORED};
use crate::{Coder, EncodeError};

/// An encoded block that has no place in a frame yet. Its buffers are used again for the next.
#[derive(Debug, Default)]
pub(crate) struct Block {
    pub(crate) tag: u8,
    pub(crate) decoded_len: usize,
    /// Longer than the body, so that it is zeroed only once.
    buffer: Vec<u8>,
    body_len: usize,
    rival: Vec<u8>,
    /// If every codec lacked some byte of the block: the one that stopped the codec that got furthest, and its position.
    pub(crate) unknown: Option<(u64, u8)>,
}

impl Block {
    /// Takes the smallest message that any of `coders` makes of `bytes`, or the bytes themselves if none is smaller.
    pub(crate) fn encode(&mut self, coders: &[Coder<'_>], bytes: &[u8]) {
        (self.tag, self.decoded_len, self.body_len) = (STORED, bytes.len(), bytes.len());
        let (mut unknown, mut refusals) = (None, 0);
        for (tag, coder) in (1..=u8::MAX).zip(coders) {
            self.rival.resize(self.rival.len().max(body::max_len(coder, bytes.len())), 0);
            match body::encode(coder, bytes, &mut self.rival) {
                Ok(len) if len < self.body_len => {
                    core::mem::swap(&mut self.buffer, &mut self.rival);
                    (self.tag, self.body_len) = (tag, len);
                }
                Err(EncodeError::UnknownSymbol { symbol, position, .. }) => {
                    unknown = unknown.max(Some((position, symbol as u8)));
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
    fingerprints: Vec<u64>,
    decoded_len: u64,
    index: Index,
}

impl Assembler {
    pub(crate) fn new(coders: &[Coder<'_>]) -> Self {
        Self {
            fingerprints: coders.iter().map(Coder::fingerprint).collect(),
            decoded_len: 0,
            index: Index::default(),
        }
    }

    pub(crate) fn push(&mut self, block: &Block, out: &mut Vec<u8>) {
        if self.index.blocks() == MAX_BLOCKS {
            self.end(END_OF_PART, out);
        }
        self.begin(out);
        let fingerprint =
            usize::from(block.tag).checked_sub(1).map_or(0, |place| self.fingerprints[place]);
        let checksum = Head::write(
            block.tag,
            self.decoded_len,
            &block.buffer[..block.body_len],
            fingerprint,
            out,
        );
        self.index.push(block.body_len, block.decoded_len, checksum);
        self.decoded_len += block.decoded_len as u64;
    }

    pub(crate) fn finish(&mut self, out: &mut Vec<u8>) {
        self.begin(out);
        self.end(END, out);
    }

    fn begin(&mut self, out: &mut Vec<u8>) {
        if self.index.blocks() == 0 {
            format::write_header(&self.fingerprints, out);
        }
    }

    fn end(&mut self, tag: u8, out: &mut Vec<u8>) {
        Head::write(tag, self.decoded_len, &self.index.to_body(self.fingerprints.len()), 0, out);
        (self.decoded_len, self.index) = (0, Index::default());
    }
}
