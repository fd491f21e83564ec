//! The tuned decoder: for each codeword, copy a fixed number of bytes and move on by the word's length.

use core::ops::Range;

use super::copy::{Layout, Slots, Spans};
use super::eight::Eight;
use crate::ground::bits::BitReader;
use crate::ground::cpu::Kernel;
use crate::tables::words::WordView;
#[cfg(x86_vectors)]
use {super::vector::avx512, crate::ground::cpu::Level};

/// The words of an [`Eight`].
const GROUP: usize = 8;

/// # Safety
///
/// The table must have been checked for this loop's width and layout.
pub(super) type Expand = unsafe fn(WordView<'_>, Kernel, &mut BitReader<'_>, &mut [u8]) -> usize;

pub(super) unsafe fn slots<const BITS: u32, const SIZE: usize>(
    table: WordView<'_>,
    kernel: Kernel,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    // SAFETY: the caller's promise is the callee's.
    unsafe { dispatch::<BITS, Slots<SIZE>>(table, kernel, reader, out) }
}

pub(super) unsafe fn spans<const BITS: u32, const COPY: usize>(
    table: WordView<'_>,
    kernel: Kernel,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    // SAFETY: the caller's promise is the callee's.
    unsafe { dispatch::<BITS, Spans<COPY>>(table, kernel, reader, out) }
}

#[cfg(feature = "alloc")]
#[inline]
pub(super) fn select(shape: crate::tables::words::WordShape) -> Option<Expand> {
    use crate::tables::words::WordLayout;
    fn at_width<const BITS: u32>(layout: WordLayout) -> Option<Expand> {
        Some(match layout {
            WordLayout::Slots { size: 4 } => slots::<BITS, 4>,
            WordLayout::Slots { size: 8 } => slots::<BITS, 8>,
            WordLayout::Slots { size: 16 } => slots::<BITS, 16>,
            WordLayout::Spans { copy: 8 } => spans::<BITS, 8>,
            WordLayout::Spans { copy: 16 } => spans::<BITS, 16>,
            WordLayout::Spans { copy: 32 } => spans::<BITS, 32>,
            WordLayout::Spans { copy: 48 } => spans::<BITS, 48>,
            WordLayout::Spans { copy: 64 } => spans::<BITS, 64>,
            _ => return None,
        })
    }
    macro_rules! by_width {
        ($($bits:literal)*) => { match shape.bits { $($bits => at_width::<$bits>(shape.layout),)* _ => None } };
    }
    by_width!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16)
}

#[inline(always)]
unsafe fn dispatch<const BITS: u32, L: Layout>(
    table: WordView<'_>,
    kernel: Kernel,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    match kernel.level() {
        // SAFETY: the kernel proves the CPU's features, and the caller promises the rest.
        #[cfg(x86_vectors)]
        Level::Avx2 | Level::Avx512 if const { L::COPY >= 32 } => unsafe {
            with_avx2::<BITS, L>(table, kernel, reader, out)
        },
        // SAFETY: the caller's promise is the callee's.
        _ => unsafe { run::<BITS, L>(table, kernel, reader, out) },
    }
}

/// The same loop with 32-byte copies. Shorter words gain nothing from AVX2: gathers, `bextr` and merging words by shuffles
/// all measured slower than one load and one store a word.
#[cfg(x86_vectors)]
#[target_feature(enable = "avx2,bmi1,bmi2")]
unsafe fn with_avx2<const BITS: u32, L: Layout>(
    table: WordView<'_>,
    kernel: Kernel,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    // SAFETY: the caller's promise is the callee's.
    unsafe { run::<BITS, L>(table, kernel, reader, out) }
}

#[inline(always)]
unsafe fn run<const BITS: u32, L: Layout>(
    table: WordView<'_>,
    #[cfg_attr(not(x86_vectors), expect(unused_variables))] kernel: Kernel,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    let Range { start, end } = out.as_mut_ptr_range();
    let (mut at, mut input) = (start, *reader);
    // SAFETY: the caller vouches for the table, the kernel proves the CPU's features, and `at..end` is always the rest of `out`.
    unsafe {
        while input.used != 0 && single::<BITS, L>(table, &mut input, &mut at, end) {}
        if input.used == 0 {
            #[cfg(x86_vectors)]
            if L::MERGES
                && kernel.level() == Level::Avx512
                && input.bytes.len() >= avx512::SHORTEST_INPUT
            {
                (input.bytes, at) = if const { L::COPY == 4 } {
                    avx512::run::<BITS, 4>(table, input.bytes, at..end)
                } else {
                    avx512::run::<BITS, 8>(table, input.bytes, at..end)
                };
            }
            at = match (table.words as u64) < 1 << BITS {
                true => groups::<BITS, L, true>(table, &mut input.bytes, at..end),
                false => groups::<BITS, L, false>(table, &mut input.bytes, at..end),
            };
            while single::<BITS, L>(table, &mut input, &mut at, end) {}
        }
    }
    *reader = input;
    at.addr() - start.addr()
}

/// Decodes one word if it can.
#[inline(always)]
unsafe fn single<const BITS: u32, L: Layout>(
    table: WordView<'_>,
    input: &mut BitReader<'_>,
    at: &mut *mut u8,
    end: *mut u8,
) -> bool {
    let Some((codeword, rest)) = input.peek(BITS) else { return false };
    if end.addr() - at.addr() < L::COPY || usize::from(codeword) >= table.words {
        return false;
    }
    // SAFETY: `peek` keeps within the width, and the room was just checked. A word ends within the room that it needs.
    unsafe {
        L::copy(table, codeword.into(), *at, end, 0)
            .map(|len| (*at, *input) = (at.add(len), rest))
            .is_some()
    }
}

/// Decodes eight words at a time, while the input has a load's worth and the output has room for eight copies. A group
/// that it cannot finish is left whole.
#[inline(always)]
unsafe fn groups<const BITS: u32, L: Layout, const HAS_GAPS: bool>(
    table: WordView<'_>,
    input: &mut &[u8],
    out: Range<*mut u8>,
) -> *mut u8 {
    let (mut at, mut read) = (out.start, 0);
    let (Some(last_read), Some(last_at)) = (
        input.len().checked_sub(Eight::<BITS>::REACH),
        out.end.addr().checked_sub(GROUP * L::COPY),
    ) else {
        return at;
    };
    'groups: while read <= last_read && at.addr() <= last_at {
        // SAFETY: the reach remains from `read`.
        let eight = unsafe { Eight::<BITS>::read(input, read) };
        if HAS_GAPS && eight.any_unassigned(table.words) {
            break;
        }
        let mut next = at;
        for place in 0..GROUP {
            let codeword = eight.codeword(place);
            // SAFETY: the codeword is within the width. There was room for eight copies; an ordinary word uses up at most
            // one copy's room, and a longer one leaves room for eight again.
            next = unsafe {
                let Some(len) = L::copy(table, codeword, next, out.end, GROUP * L::COPY) else {
                    break 'groups;
                };
                next.add(len)
            };
        }
        (at, read) = (next, read + Eight::<BITS>::BYTES);
    }
    *input = &input[read..];
    at
}
