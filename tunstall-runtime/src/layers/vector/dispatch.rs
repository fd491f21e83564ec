//! Sends each step to the kernel's version of it.

use super::portable;
#[cfg(x86_vectors)]
use super::{avx2, avx512};
use crate::ground::bits::BitReader;
use crate::ground::cpu::{Kernel, dispatch};
use crate::layers::numbers::value::Value;
use crate::layers::packer::Packer;

impl Kernel {
    /// Replaces each element by the wrapping sum of `before`, those before it, and itself.
    #[inline(always)]
    pub(crate) fn running_sums<V: Value>(self, values: &mut [V], before: V::Unsigned) {
        dispatch!(self, running_sums(values, before));
    }

    /// Takes words from their parts, for as long as they have some and both sides have room to spare.
    #[inline]
    pub(in crate::layers) fn append_words<const PARTS: usize>(
        self,
        packer: &mut Packer<'_>,
        parts: &[u8],
        bits: u32,
        reader: &mut BitReader<'_>,
    ) {
        dispatch!(self, append_words::<PARTS>(packer, parts, bits, reader));
    }
}
