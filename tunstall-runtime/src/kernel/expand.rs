//! The tuned decoder: for each codeword, copy a fixed number of bytes and move on by the word's length.

use core::ptr::copy_nonoverlapping;

use super::Kernel;
use crate::bits::BitReader;

/// Eight codewords fill a whole number of bytes at every width.
const GROUP: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    pub(super) index: &'a [u8],
    pub(super) pool: &'a [u8],
    pub(super) words: usize,
}

/// # Safety
///
/// The table must have passed `word_table::check` for this loop's width and layout.
pub(super) type Expand = unsafe fn(Table<'_>, Kernel, &mut BitReader<'_>, &mut [u8]) -> usize;

/// A way to copy a word.
trait Layout {
    /// The bytes that copying an ordinary word may write. It moves on by no more than that.
    const COPY: usize;

    /// Copies a word and returns its length, or returns `None` for the caller to leave the word to the plain loop. A word
    /// longer than `COPY` is copied only if `spare` bytes remain after it.
    ///
    /// # Safety
    ///
    /// The table must have been checked for this layout, `codeword` must be within its width, and `out..end` must be
    /// writable and at least `COPY` bytes long.
    unsafe fn copy(
        table: Table<'_>,
        codeword: usize,
        out: *mut u8,
        end: *mut u8,
        spare: usize,
    ) -> Option<usize>;
}

struct Slots<const SIZE: usize>;

impl<const SIZE: usize> Layout for Slots<SIZE> {
    const COPY: usize = SIZE;

    #[inline(always)]
    unsafe fn copy(
        table: Table<'_>,
        codeword: usize,
        out: *mut u8,
        _: *mut u8,
        _: usize,
    ) -> Option<usize> {
        // SAFETY: every codeword of the width has a slot, whose length is below `SIZE`; `out` has `SIZE` bytes.
        unsafe {
            let slot = table.index.as_ptr().add(codeword * SIZE);
            // A slot that fits a register is loaded once, for both its word and its length.
            let len = match SIZE {
                4 => (u32::from_le_bytes(*slot.cast()) >> 24) as usize,
                8 => (u64::from_le_bytes(*slot.cast()) >> 56) as usize,
                _ => usize::from(*slot.add(SIZE - 1)),
            };
            copy_nonoverlapping(slot, out, SIZE);
            Some(len)
        }
    }
}

struct Spans<const COPY: usize>;

impl<const COPY: usize> Layout for Spans<COPY> {
    const COPY: usize = COPY;

    #[inline(always)]
    unsafe fn copy(
        table: Table<'_>,
        codeword: usize,
        out: *mut u8,
        end: *mut u8,
        spare: usize,
    ) -> Option<usize> {
        // SAFETY: every codeword of the width has a span, and the pool has `COPY` bytes after its word, so each copy
        // that starts within the word ends within the pool. `out` has `COPY` bytes, and is checked for more.
        unsafe {
            let span =
                u32::from_le(table.index.as_ptr().cast::<u32>().add(codeword).read_unaligned());
            let (len, word) =
                (usize::from(span as u8), table.pool.as_ptr().add((span >> 8) as usize));
            copy_nonoverlapping(word, out, COPY);
            if len > COPY {
                cold();
                if end.offset_from_unsigned(out) < len + COPY + spare {
                    return None;
                }
                let mut done = COPY;
                while done < len {
                    copy_nonoverlapping(word.add(done), out.add(done), COPY);
                    // Keeps the compiler from turning this into a call, for which the whole loop would save registers.
                    done = core::hint::black_box(done + COPY);
                }
            }
            Some(len)
        }
    }
}

#[cold]
#[inline(always)]
fn cold() {}

pub(super) unsafe fn slots<const BITS: u32, const SIZE: usize>(
    table: Table<'_>,
    kernel: Kernel,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    // SAFETY: the caller's promise is the callee's.
    unsafe { dispatch::<BITS, Slots<SIZE>>(table, kernel, reader, out) }
}

pub(super) unsafe fn spans<const BITS: u32, const COPY: usize>(
    table: Table<'_>,
    kernel: Kernel,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    // SAFETY: the caller's promise is the callee's.
    unsafe { dispatch::<BITS, Spans<COPY>>(table, kernel, reader, out) }
}

#[cfg(feature = "alloc")]
#[inline]
pub(super) fn select(shape: crate::words::WordShape) -> Option<Expand> {
    use crate::words::WordLayout;
    fn at_width<const BITS: u32>(layout: WordLayout) -> Option<Expand> {
        Some(match layout {
            WordLayout::Slots { size: 4 } => slots::<BITS, 4>,
            WordLayout::Slots { size: 8 } => slots::<BITS, 8>,
            WordLayout::Slots { size: 16 } => slots::<BITS, 16>,
            WordLayout::Spans { copy: 8 } => spans::<BITS, 8>,
            WordLayout::Spans { copy: 16 } => spans::<BITS, 16>,
            WordLayout::Spans { copy: 32 } => spans::<BITS, 32>,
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
    table: Table<'_>,
    kernel: Kernel,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    match kernel.0 {
        // SAFETY: the kernel proves the CPU's features, and the caller promises the rest.
        #[cfg(target_arch = "x86_64")]
        super::Level::Avx2 => unsafe { with_avx2::<BITS, L>(table, reader, out) },
        // SAFETY: the caller's promise is the callee's.
        _ => unsafe { run::<BITS, L>(table, reader, out) },
    }
}

/// The same loop, with 32-byte copies and three-operand shifts.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2")]
unsafe fn with_avx2<const BITS: u32, L: Layout>(
    table: Table<'_>,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    // SAFETY: the caller's promise is the callee's.
    unsafe { run::<BITS, L>(table, reader, out) }
}

#[inline(always)]
unsafe fn run<const BITS: u32, L: Layout>(
    table: Table<'_>,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    let core::ops::Range { start, end } = out.as_mut_ptr_range();
    let (mut at, mut input) = (start, *reader);
    let mut grouped = false;
    loop {
        if input.used == 0 && !grouped {
            grouped = true;
            // SAFETY: the caller vouches for the table, and `at..end` is the rest of `out`.
            at = unsafe { groups::<BITS, L>(table, &mut input, at, end) };
        }
        // Single words, up to the first byte boundary and after the last whole group.
        let Some((codeword, rest)) = input.peek(BITS) else { break };
        if end.addr() - at.addr() < L::COPY || usize::from(codeword) >= table.words {
            break;
        }
        // SAFETY: `peek` keeps within the width, and the room was just checked. A word ends within that room.
        match unsafe { L::copy(table, codeword.into(), at, end, 0) } {
            // SAFETY: as above.
            Some(len) => (at, input) = (unsafe { at.add(len) }, rest),
            None => break,
        }
    }
    *reader = input;
    at.addr() - start.addr()
}

/// Decodes eight words at a time from a byte boundary, while the input has a load's worth and the output has room for
/// eight copies. A group that it cannot finish is left whole.
#[inline(always)]
unsafe fn groups<const BITS: u32, L: Layout>(
    table: Table<'_>,
    input: &mut BitReader<'_>,
    mut at: *mut u8,
    end: *mut u8,
) -> *mut u8 {
    let (step, half) = (BITS as usize, BITS as usize / 2);
    let has_gaps = table.words < 1 << BITS;
    let mut bytes = input.bytes;
    'groups: while bytes.len() >= half + 8 && end.addr() - at.addr() >= GROUP * L::COPY {
        let load = |offset: usize| {
            u64::from_le_bytes(bytes[offset..offset + 8].try_into().unwrap_or_default())
        };
        let halves = [load(0), load(half) >> (BITS % 2 * 4)];
        if has_gaps && any_unassigned::<BITS>(halves, table.words) {
            break;
        }
        let mut next = at;
        for place in 0..GROUP {
            let codeword = (halves[place / 4] >> (place % 4 * step)) as usize & ((1 << BITS) - 1);
            // SAFETY: the codeword is masked to the width. There was room for eight copies; an ordinary word uses up at
            // most one copy's room, and a longer one leaves room for eight again.
            match unsafe { L::copy(table, codeword, next, end, GROUP * L::COPY) } {
                // SAFETY: as above.
                Some(len) => next = unsafe { next.add(len) },
                None => break 'groups,
            }
        }
        (at, bytes) = (next, &bytes[step..]);
    }
    input.bytes = bytes;
    at
}

/// Whether any of the four codewords in each half is `words` or more: adding the gap to it carries out of its field.
#[inline(always)]
fn any_unassigned<const BITS: u32>(halves: [u64; 2], words: usize) -> bool {
    let ones: u64 = 1 | 1 << BITS | 1 << (2 * BITS) | 1 << (3 * BITS);
    let gaps = ((1 << BITS) - words as u64) * ones;
    let carries = |half: u64| (half & gaps) | ((half | gaps) & !half.wrapping_add(gaps));
    (carries(halves[0]) | carries(halves[1])) & (ones << (BITS - 1)) != 0
}
