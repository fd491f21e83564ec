//! Sends each step of the encoder that vectors can speed up to the kernel's version of it.

use super::lanes::{Lists, Stepper};
use super::transitions::ByRun;
use super::walker::Records;
use super::{Kernel, portable};

macro_rules! dispatch {
    ($kernel:expr, $($call:tt)*) => {
        match $kernel.0 {
            // SAFETY: the kernel proves the CPU's features.
            #[cfg(x86_vectors)]
            super::Level::Avx2 => unsafe { super::avx2::$($call)* },
            // SAFETY: the kernel proves the CPU's features.
            #[cfg(x86_vectors)]
            super::Level::Avx512 => unsafe { super::avx512::$($call)* },
            _ => portable::$($call)*,
        }
    };
}

impl Kernel {
    /// Runs plain loops, compiled for this kernel's vectors. `job` and what it calls must be `#[inline(always)]`.
    #[inline]
    pub(super) fn widened<R>(self, job: impl FnOnce() -> R) -> R {
        dispatch!(self, widened(job))
    }

    /// Appends to each lane's list the codewords of the words that end in the `rows` rows after row 0. The rows after
    /// those must be zero.
    #[inline]
    pub(super) fn sift<S: Stepper>(self, records: &Records, rows: usize, lists: &mut Lists<'_>) {
        dispatch!(self, sift::<S>(records, rows, lists));
    }

    /// Packs whole groups of codewords while `out` has room to spare, and returns how many codewords it packed.
    #[inline]
    pub(super) fn pack(self, codewords: &[u16], bits: u32, out: &mut [u8]) -> usize {
        dispatch!(self, pack(codewords, bits, out))
    }

    /// As [`runs::tokenise`](super::runs::tokenise).
    #[inline]
    pub(super) fn tokenise(
        self,
        symbols: &[u8],
        stepper: ByRun<'_>,
        tokens: &mut [u16],
    ) -> (usize, usize) {
        dispatch!(self, tokenise(symbols, stepper, tokens))
    }
}
