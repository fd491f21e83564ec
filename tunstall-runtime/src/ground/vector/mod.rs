//! The vector steps that more than one floor takes. There is a file of them for each instruction set.

#[cfg(x86_vectors)]
pub(crate) mod avx2;
#[cfg(x86_vectors)]
pub(crate) mod avx512;
#[cfg(vectors)]
pub(crate) mod bytes;
#[forbid(unsafe_code)]
mod portable;

use super::cpu::{Kernel, dispatch};

impl Kernel {
    /// Runs plain loops, compiled for this kernel's vectors. `job` and what it calls must be `#[inline(always)]`.
    #[inline]
    pub fn widened<R>(self, job: impl FnOnce() -> R) -> R {
        dispatch!(self, widened(job))
    }

    /// Writes a 0 or a 1 to `symbols` for each bit of `bytes`.
    #[inline]
    pub(crate) fn unpack_bits(self, bytes: &[u8], msb_first: bool, symbols: &mut [u8]) {
        dispatch!(self, unpack_bits(bytes, msb_first, symbols));
    }
}
