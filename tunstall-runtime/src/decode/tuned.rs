//! The tuned decoder: for each codeword, copy a fixed number of bytes and move on by the word's length.

use core::ops::Range;

use super::copy::WordCopy;
use super::groups::{groups, single};
use crate::ground::bits::BitReader;
use crate::ground::cpu::Kernel;
use crate::tables::words::WordView;
#[cfg(x86_vectors)]
use {
    super::copy::{ANY_WIDTH, Kind},
    super::vector::merge,
    crate::ground::cpu::Level,
};

/// # Safety
///
/// The table must have been checked for this loop's width and layout.
pub(super) type Expand = unsafe fn(&WordView<'_>, Kernel, &mut BitReader<'_>, &mut [u8]) -> usize;

/// An [`Expand`], which picks the loop for the kernel.
///
/// # Safety
///
/// As for that type.
pub(super) unsafe fn expand<const BITS: u32, L: WordCopy>(
    table: &WordView<'_>,
    kernel: Kernel,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    #[cfg(x86_vectors)]
    if const { L::COPY >= 32 } {
        // SAFETY: the kernel proves the CPU's features, and the caller promises the rest.
        return unsafe {
            match kernel.level() >= Level::Avx2 {
                true => with_avx2::<BITS, L>(table, kernel, reader, out),
                false => without_avx2::<L>(table, kernel, reader, out),
            }
        };
    }
    // SAFETY: the caller's promise is the callee's.
    unsafe { run::<BITS, L>(table, kernel, reader, out) }
}

/// Few x86 CPUs lack AVX2, so one loop serves them for all widths.
///
/// # Safety
///
/// As for [`Expand`].
#[cfg(x86_vectors)]
#[inline(never)]
unsafe fn without_avx2<L: WordCopy>(
    table: &WordView<'_>,
    kernel: Kernel,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    // SAFETY: the caller's promise is the callee's.
    unsafe { run::<ANY_WIDTH, L>(table, kernel, reader, out) }
}

/// The same loop with 32-byte copies. For shorter words, nothing in AVX2 beats one load and one store a word.
///
/// # Safety
///
/// As for [`Expand`], and the CPU must have these features.
#[cfg(x86_vectors)]
#[target_feature(enable = "avx2,bmi1,bmi2")]
unsafe fn with_avx2<const BITS: u32, L: WordCopy>(
    table: &WordView<'_>,
    kernel: Kernel,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    // SAFETY: the caller's promise is the callee's.
    unsafe { run::<BITS, L>(table, kernel, reader, out) }
}

/// # Safety
///
/// As for [`Expand`].
#[inline(always)]
unsafe fn run<const BITS: u32, L: WordCopy>(
    view: &WordView<'_>,
    #[cfg_attr(not(x86_vectors), expect(unused_variables))] kernel: Kernel,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    let Range { start, end } = out.as_mut_ptr_range();
    // No call may get a reference to these copies. Any store to the output could then change them, and each word would load
    // them again.
    let (table, mut input, mut at) = (*view, *reader, start);
    // SAFETY: the caller vouches for the table, the kernel proves the CPU's features, and `at..end` is always the rest of `out`.
    unsafe {
        while input.used != 0 && single::<BITS, L>(table, &mut input, &mut at, end) {}
        if input.used == 0 {
            #[cfg(x86_vectors)]
            if const { BITS != ANY_WIDTH && L::COPY <= 8 && !matches!(L::KIND, Kind::Spans) }
                && kernel.level() == Level::Avx512
                && input.bytes.len() >= merge::SHORTEST_INPUT
            {
                let mut rest = input.bytes;
                at = merge::run::<BITS, L>(view, &mut rest, at..end);
                input.bytes = rest;
            }
            at = groups::<BITS, L>(table, &mut input.bytes, at..end);
            while single::<BITS, L>(table, &mut input, &mut at, end) {}
        }
    }
    *reader = input;
    at.addr() - start.addr()
}
