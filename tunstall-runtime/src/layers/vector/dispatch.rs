//! Sends each step to the kernel's version of it.

use super::portable;
#[cfg(arm_vectors)]
use super::steps::neon;
#[cfg(x86_vectors)]
use super::steps::{avx2, avx512};
use crate::ground::bits::BitReader;
use crate::ground::cpu::{Kernel, dispatch};
use crate::layers::numbers::value::{BLOCK, Sign, Value};
use crate::layers::packer::{PART_SYMBOLS, Packer};

impl Kernel {
    /// Replaces each element by the wrapping sum of `before`, those before it, and itself.
    #[inline(always)]
    pub(crate) fn running_sums<V: Value>(self, values: &mut [V], before: V::Unsigned) {
        dispatch!(with_neon: self, running_sums(values, before));
    }

    /// Joins a whole block's `symbols` to the `shift` raw bits in its `planes`, and gives back its `dropped` zero bits and its
    /// sign. Returns false, with nothing done, if the kernel has no such step or the planes have no bytes to spare after them.
    #[inline(always)]
    pub(in crate::layers) fn join_block<V: Value>(
        self,
        symbols: &[u8; BLOCK],
        planes: &[u8],
        shift: u32,
        dropped: u32,
        sign: Sign,
        out: &mut [V; BLOCK],
    ) -> bool {
        dispatch!(with_neon: self, join_block(symbols, planes, shift, dropped, sign, out))
    }

    /// A bit for each of an integer's `symbols` that is the escape, which is the highest.
    #[inline(always)]
    pub(in crate::layers) fn find_escapes(self, symbols: &[u8; BLOCK]) -> u64 {
        dispatch!(with_neon: self, find_escapes(symbols))
    }

    /// A bit for each of the `symbols`, the first lowest.
    #[inline]
    pub(in crate::layers) fn pack_part(self, symbols: &[u8; PART_SYMBOLS]) -> u64 {
        dispatch!(with_neon: self, pack_part(symbols))
    }

    /// Takes words from their parts, for as long as they have some and both sides have room to spare. `longest` is the symbols in
    /// the longest word.
    #[inline]
    pub(in crate::layers) fn append_words<const PARTS: usize>(
        self,
        packer: &mut Packer<'_>,
        parts: &[u8],
        bits: u32,
        longest: usize,
        reader: &mut BitReader<'_>,
    ) {
        dispatch!(with_neon: self, append_words::<PARTS>(packer, parts, bits, longest, reader));
    }
}
