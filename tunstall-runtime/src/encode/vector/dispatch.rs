//! Sends each step of the encoder that vectors can speed up to the kernel's version of it.

use super::portable;
use super::records::{Lists, Records};
use super::tokens::Runs;
#[cfg(x86_vectors)]
use super::{avx2, avx512};
use crate::ground::cpu::{Kernel, dispatch};

impl Kernel {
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
