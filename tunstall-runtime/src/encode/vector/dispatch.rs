//! Sends each step of the encoder that vectors can speed up to the kernel's version of it.

use super::records::{Lists, Records};
use super::tokens::Runs;
use crate::ground::cpu::{Kernel, dispatch};

impl Kernel {
    /// Runs plain loops, compiled for this kernel's vectors. `job` and what it calls must be `#[inline(always)]`.
    #[inline]
    pub(crate) fn widened<R>(self, job: impl FnOnce() -> R) -> R {
        dispatch!(self, widened(job))
    }

    /// Appends to each lane's list the codewords of the words that end in the `rows` rows after row 0. The rows after
    /// those must be zero. With `emits_own` the codeword is in the record that is marked, and without it in the one before.
    #[inline]
    pub(in crate::encode) fn collect(
        self,
        emits_own: bool,
        records: &Records,
        rows: usize,
        lists: &mut Lists<'_>,
    ) {
        match emits_own {
            true => dispatch!(self, collect::<true>(records, rows, lists)),
            false => dispatch!(self, collect::<false>(records, rows, lists)),
        }
    }

    /// Packs whole groups of codewords while `out` has room to spare, and returns how many codewords it packed.
    #[inline]
    pub(in crate::encode) fn pack(self, codewords: &[u16], bits: u32, out: &mut [u8]) -> usize {
        dispatch!(self, pack(codewords, bits, out))
    }

    /// Copies the codewords in `parsed` that are not `separator` to `kept`, and for each that is, its place to `places`. Returns
    /// how many it kept. Both need room for all, and 32 more.
    #[cfg(all(feature = "alloc", feature = "column"))]
    pub(crate) fn separate(
        self,
        parsed: &[[u8; 2]],
        separator: u16,
        kept: &mut [u16],
        places: &mut [u16],
    ) -> usize {
        dispatch!(self, separate(parsed, separator, kept, places))
    }

    /// Writes a 0 or a 1 to `symbols` for each bit of `bytes`.
    #[inline]
    pub(crate) fn unpack_bits(self, bytes: &[u8], msb_first: bool, symbols: &mut [u8]) {
        dispatch!(self, unpack_bits(bytes, msb_first, symbols));
    }

    /// As [`tokens::tokenise`](super::tokens::tokenise).
    #[inline]
    pub(in crate::encode) fn tokenise(
        self,
        symbols: &[u8],
        runs: Runs,
        tokens: &mut [u16],
    ) -> (usize, usize) {
        dispatch!(self, tokenise(symbols, runs, tokens))
    }
}
