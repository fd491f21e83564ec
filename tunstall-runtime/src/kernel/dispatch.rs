//! Sends each step of the encoder that vectors can speed up to the kernel's version of it.

use super::lanes::{Lists, Records, Stepper};
use super::strides::ByStride;
use super::transitions::ByRun;
use super::{Kernel, portable};

macro_rules! dispatch {
    ($kernel:expr, $($call:tt)*) => {
        match $kernel.0 {
            // SAFETY: the kernel proves the CPU's features.
            #[cfg(target_arch = "x86_64")]
            super::Level::Avx2 => unsafe { super::avx2::$($call)* },
            _ => portable::$($call)*,
        }
    };
}

impl Kernel {
    /// Appends to each lane's list the codewords of the words that end in the `rows` rows after row 0. The rows after
    /// those, up to a multiple of eight, must be zero.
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

    /// As [`ByStride::number`].
    #[inline]
    pub(super) fn number(self, symbols: &[u8], stepper: ByStride<'_>, strides: &mut [u8]) -> usize {
        dispatch!(self, number(symbols, stepper, strides))
    }
}
