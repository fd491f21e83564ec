//! The values on which the settings of numbers are chosen.

use crate::distribution::Numbers;
use crate::limits;
use crate::sampling::lowest;

/// The values in a block.
const BLOCK: usize = 64;

/// Short pieces from all over an input, each a block of every channel.
pub(super) struct ShortPieces<'a>(Vec<&'a [u8]>);

impl<'a> ShortPieces<'a> {
    /// They hold about that many `values` in all.
    pub(super) fn new(bytes: &'a [u8], numbers: Numbers, values: usize) -> Self {
        let len = (BLOCK + limits::DIFFERENCES) * numbers.channels * numbers.number_type.size();
        let chosen = lowest(bytes.len().div_ceil(len), values.div_ceil(BLOCK * numbers.channels));
        Self(chosen.into_iter().filter_map(|number| bytes.chunks(len).nth(number)).collect())
    }

    /// One in `share` of them, cut to whole blocks under these settings, since those are the quickest to split.
    pub(super) fn some(&self, numbers: Numbers, share: usize) -> Vec<&'a [u8]> {
        let whole = (BLOCK + numbers.differences) * numbers.channels * numbers.number_type.size();
        self.0[..self.0.len().div_ceil(share)]
            .iter()
            .map(|piece| &piece[..whole.min(piece.len())])
            .collect()
    }
}

/// The bits of each value in `bytes`, for a type of up to 32.
pub(super) fn values(bytes: &[u8], numbers: Numbers) -> impl Iterator<Item = u32> + Clone {
    bytes.chunks_exact(numbers.number_type.size()).map(move |value| {
        let join = |bits: u32, &byte: &u8| bits << 8 | u32::from(byte);
        if numbers.big_endian {
            value.iter().fold(0, join)
        } else {
            value.iter().rev().fold(0, join)
        }
    })
}
