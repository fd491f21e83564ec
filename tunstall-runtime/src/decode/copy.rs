//! How one word is copied, in each layout.

use core::ptr::copy_nonoverlapping;

use crate::tables::words::WordView;

/// A layout, whatever its size.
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
/// On a table that was checked for the layout, [`Self::find`] must give `COPY` readable bytes, and a length of at most `COPY`. Spans may
/// give any length, but must then have `COPY` readable bytes after the word.
pub(crate) unsafe trait WordCopy {
    /// The bytes that copying an ordinary word may write. It moves on by no more than that.
    const COPY: usize;

    const KIND: Kind;

    /// Whether every word comes with its length in at most 8 bytes.
    const FITS_IN_REGISTER: bool = false;

    /// Where `COPY` bytes can be read that start with the word if it fits, and the word's length.
    ///
    /// # Safety
    ///
    /// The table must have been checked for this layout, and `codeword` must be within its width.
    unsafe fn find(table: WordView<'_>, codeword: usize) -> (*const u8, usize);

    /// Whether one copy is enough for each word of these lengths. Only spans can hold a longer word.
    #[inline(always)]
    fn all_fit<const N: usize>(lens: [usize; N]) -> bool {
        !matches!(Self::KIND, Kind::Spans) || lens.into_iter().fold(0, usize::max) <= Self::COPY
    }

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
                if end.addr() - out.addr() < len + Self::COPY + spare {
                    return None;
                }
                let mut done = Self::COPY;
                while done < len {
                    // Each piece starts within the word, and both sides have a piece to spare after it.
                    copy_nonoverlapping(word.add(done), out.add(done), Self::COPY);
                    // Keeps the compiler from turning this into a call, for which the whole loop would save registers.
                    done = core::hint::black_box(done + Self::COPY);
                }
            }
            Some(len)
        }
    }
}

pub(crate) struct Slots<const SIZE: usize>;

// SAFETY: the check gives every codeword a slot. These loops get only a table with no pool, in which every word fits its slot.
unsafe impl<const SIZE: usize> WordCopy for Slots<SIZE> {
    const COPY: usize = SIZE;
    const KIND: Kind = Kind::Slots;
    const FITS_IN_REGISTER: bool = SIZE <= 8;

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
}

#[cold]
#[inline(always)]
fn cold() {}
