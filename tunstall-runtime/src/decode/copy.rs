//! How one word is copied, in each layout.

use core::ops::Range;
use core::ptr::copy_nonoverlapping;

use crate::tables::words::{LONG_COPY, WordView};

/// Which of the vector loops can take a layout depends on this.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Slots,
    Padded,
    Spans,
}

/// The `BITS` of a loop that takes its width from the table as it runs. Rare widths share such loops, to save build time.
pub(super) const ANY_WIDTH: u32 = 0;

/// The width of a codeword, which is a constant unless the loop is for [`ANY_WIDTH`].
#[inline(always)]
pub(super) fn width<const BITS: u32>(table: &WordView<'_>) -> u32 {
    debug_assert!(BITS == ANY_WIDTH || BITS == table.bits);
    if BITS == ANY_WIDTH { table.bits } else { BITS }
}

/// A way to copy a word.
///
/// # Safety
///
/// On a table that was checked for the layout, [`Self::find`] must give `COPY` readable bytes. [`Self::all_fit`] must accept only
/// lengths of at most `COPY`, and [`Self::copy_long`] must write only within its room.
pub(crate) unsafe trait WordCopy {
    /// The bytes that copying an ordinary word may write. It moves on by no more than that.
    const COPY: usize;

    #[cfg_attr(not(x86_vectors), expect(dead_code))]
    const KIND: Kind;

    /// Whether every word comes with its length in at most 8 bytes.
    const FITS_IN_REGISTER: bool = false;

    /// Where `COPY` bytes can be read that start with the word if it fits, and the word's length.
    ///
    /// # Safety
    ///
    /// The table must have been checked for this layout, and `codeword` must be within its width.
    unsafe fn find(table: WordView<'_>, codeword: usize) -> (*const u8, usize);

    /// Whether one copy is enough for each word of these lengths.
    fn all_fit<const N: usize>(lens: [usize; N]) -> bool;

    /// The rest of [`Self::copy`], for what [`Self::find`] gave if it does not fit.
    ///
    /// # Safety
    ///
    /// As for [`Self::copy`], and `found` must be what [`Self::find`] gave for this table.
    unsafe fn copy_long(
        table: WordView<'_>,
        found: (*const u8, usize),
        out: *mut u8,
        end: *mut u8,
        spare: usize,
    ) -> Option<usize>;

    /// Copies a word and returns its length, or returns `None` for the caller to leave the word to the plain loop. A word
    /// that does not fit is copied only if `spare` bytes remain after it.
    ///
    /// # Safety
    ///
    /// As for [`Self::find`], and `out..end` must be writable and at least `COPY` bytes long.
    #[inline(always)]
    unsafe fn copy(
        table: WordView<'_>,
        codeword: usize,
        out: *mut u8,
        end: *mut u8,
        spare: usize,
    ) -> Option<usize> {
        debug_assert!(codeword >> table.bits == 0 && end.addr() - out.addr() >= Self::COPY);
        // SAFETY: the caller's promise is the callees'.
        unsafe {
            let (word, len) = Self::find(table, codeword);
            copy_nonoverlapping(word, out, Self::COPY);
            if !Self::all_fit([len]) {
                cold();
                return Self::copy_long(table, (word, len), out, end, spare);
            }
            Some(len)
        }
    }
}

/// Without `HAS_POOL`, every word must fit its slot.
pub(crate) struct Slots<const SIZE: usize, const HAS_POOL: bool>;

// SAFETY: the check gives every codeword a slot, and a word that does not fit one a place in the pool.
unsafe impl<const SIZE: usize, const HAS_POOL: bool> WordCopy for Slots<SIZE, HAS_POOL> {
    const COPY: usize = SIZE;
    const KIND: Kind = Kind::Slots;
    const FITS_IN_REGISTER: bool = SIZE <= 8 && !HAS_POOL;

    #[inline(always)]
    unsafe fn find(table: WordView<'_>, codeword: usize) -> (*const u8, usize) {
        debug_assert!((codeword + 1) * SIZE <= table.index.len());
        // SAFETY: every codeword of the width has a slot.
        unsafe {
            let slot = table.index.as_ptr().add(codeword * SIZE);
            // A slot that fits a register is loaded once, for both its word and its length.
            let len = match SIZE {
                4 => (u32::from_le_bytes(*slot.cast()) >> 24) as u8,
                8 => (u64::from_le_bytes(*slot.cast()) >> 56) as u8,
                _ => *slot.add(SIZE - 1),
            };
            (slot, len.into())
        }
    }

    #[inline(always)]
    fn all_fit<const N: usize>(lens: [usize; N]) -> bool {
        !HAS_POOL || lens.into_iter().fold(0, |all, len| all | len) < SIZE
    }

    #[inline(always)]
    unsafe fn copy_long(
        table: WordView<'_>,
        (slot, len): (*const u8, usize),
        out: *mut u8,
        end: *mut u8,
        spare: usize,
    ) -> Option<usize> {
        // SAFETY: the slot starts with an offset, from which the pool has the word and a piece to spare.
        unsafe {
            let offset = u32::from_le_bytes(*slot.cast()) & 0xFF_FFFF;
            debug_assert!(offset as usize + len.next_multiple_of(LONG_COPY) <= table.pool.len());
            copy_pieces::<LONG_COPY>(
                table.pool.as_ptr().add(offset as usize),
                0..len,
                out,
                end,
                spare,
            )
        }
    }
}

pub(crate) struct Padded<const SIZE: usize>;

// SAFETY: the check gives every codeword a slot, and a length that fits it.
unsafe impl<const SIZE: usize> WordCopy for Padded<SIZE> {
    const COPY: usize = SIZE;
    const KIND: Kind = Kind::Padded;

    #[inline(always)]
    unsafe fn find(table: WordView<'_>, codeword: usize) -> (*const u8, usize) {
        debug_assert!((codeword + 1) * SIZE <= table.index.len() && codeword < table.pool.len());
        // SAFETY: every codeword of the width has a slot and a length.
        unsafe {
            (
                table.index.as_ptr().add(codeword * SIZE),
                usize::from(*table.pool.get_unchecked(codeword)),
            )
        }
    }

    /// Building a padded table fails if any word is longer than its slot.
    #[inline(always)]
    fn all_fit<const N: usize>(_: [usize; N]) -> bool {
        true
    }

    unsafe fn copy_long(
        _: WordView<'_>,
        _: (*const u8, usize),
        _: *mut u8,
        _: *mut u8,
        _: usize,
    ) -> Option<usize> {
        None
    }
}

pub(crate) struct Spans<const COPY: usize>;

// SAFETY: the check leaves `COPY` bytes in the pool after every word.
unsafe impl<const COPY: usize> WordCopy for Spans<COPY> {
    const COPY: usize = COPY;
    const KIND: Kind = Kind::Spans;

    #[inline(always)]
    unsafe fn find(table: WordView<'_>, codeword: usize) -> (*const u8, usize) {
        debug_assert!((codeword + 1) * 4 <= table.index.len());
        // SAFETY: every codeword of the width has a span, and the pool has `COPY` bytes after its word.
        unsafe {
            let span = u32::from_le_bytes(*table.index.as_ptr().add(4 * codeword).cast());
            debug_assert!(
                (span >> 8) as usize + usize::from(span as u8) + COPY <= table.pool.len()
            );
            (table.pool.as_ptr().add((span >> 8) as usize), usize::from(span as u8))
        }
    }

    #[inline(always)]
    fn all_fit<const N: usize>(lens: [usize; N]) -> bool {
        lens.into_iter().fold(0, usize::max) <= COPY
    }

    #[inline(always)]
    unsafe fn copy_long(
        _: WordView<'_>,
        (word, len): (*const u8, usize),
        out: *mut u8,
        end: *mut u8,
        spare: usize,
    ) -> Option<usize> {
        // SAFETY: the pool has `COPY` bytes after the word.
        unsafe { copy_pieces::<COPY>(word, COPY..len, out, end, spare) }
    }
}

/// Copies what is left of a word a piece at a time, if `spare` bytes remain after it.
///
/// # Safety
///
/// `word` must have `len + PIECE` bytes, and `out..end` must be writable.
#[inline(always)]
unsafe fn copy_pieces<const PIECE: usize>(
    word: *const u8,
    Range { start: mut done, end: len }: Range<usize>,
    out: *mut u8,
    end: *mut u8,
    spare: usize,
) -> Option<usize> {
    if end.addr() - out.addr() < len + PIECE + spare {
        return None;
    }
    while done < len {
        // SAFETY: each piece starts within the word, and both sides have a piece to spare after it.
        unsafe { copy_nonoverlapping(word.add(done), out.add(done), PIECE) };
        // Keeps the compiler from turning this into a call, for which the whole loop would save registers.
        done = core::hint::black_box(done + PIECE);
    }
    Some(len)
}

#[cold]
#[inline(always)]
pub(crate) fn cold() {}
