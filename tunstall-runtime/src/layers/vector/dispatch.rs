//! Sends each step to the kernel's version of it.

use crate::ground::cpu::{Kernel, dispatch};
use crate::layers::numbers::value::{BLOCK, Lane};

impl Kernel {
    /// Replaces each element by the wrapping sum of `before`, those before it, and itself.
    #[inline(always)]
    pub(crate) fn running_sums<L: Lane>(self, block: &mut [L; BLOCK], before: L) {
        dispatch!(self, running_sums(block, before));
    }

    /// Writes a 0 or a 1 to `symbols` for each bit of `bytes`.
    #[inline]
    pub(crate) fn unpack_bits(self, bytes: &[u8], msb_first: bool, symbols: &mut [u8]) {
        dispatch!(self, unpack_bits(bytes, msb_first, symbols));
    }
}
