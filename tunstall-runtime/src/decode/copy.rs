//! How one word is copied, in each layout.

use core::ptr::copy_nonoverlapping;

use crate::tables::words::WordView;

/// A way to copy a word.
pub(super) trait Layout {
    /// The bytes that copying an ordinary word may write. It moves on by no more than that.
    const COPY: usize;

    /// Whether the table is slots of 4 or 8 bytes, which `avx512` takes.
    #[cfg_attr(not(x86_vectors), expect(dead_code))]
    const MERGES: bool = false;

    /// Copies a word and returns its length, or returns `None` for the caller to leave the word to the plain loop. A word
    /// longer than `COPY` is copied only if `spare` bytes remain after it.
    ///
    /// # Safety
    ///
    /// The table must have been checked for this layout, `codeword` must be within its width, and `out..end` must be
    /// writable and at least `COPY` bytes long.
    unsafe fn copy(
        table: WordView<'_>,
        codeword: usize,
        out: *mut u8,
        end: *mut u8,
        spare: usize,
    ) -> Option<usize>;
}

pub(super) struct Slots<const SIZE: usize>;

impl<const SIZE: usize> Layout for Slots<SIZE> {
    const COPY: usize = SIZE;
    const MERGES: bool = SIZE <= 8;

    #[inline(always)]
    unsafe fn copy(
        table: WordView<'_>,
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

pub(super) struct Spans<const COPY: usize>;

impl<const COPY: usize> Layout for Spans<COPY> {
    const COPY: usize = COPY;

    #[inline(always)]
    unsafe fn copy(
        table: WordView<'_>,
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
