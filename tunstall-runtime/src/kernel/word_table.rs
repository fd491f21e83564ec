//! The decoder's table, checked so that the loops in `expand` may trust it.

use super::expand::{self, Expand};
use super::{Kernel, Level};
use crate::bits::BitReader;
use crate::storage::Storage;
use crate::words::{WordLayout, WordShape};

/// Each codeword's word.
pub struct WordTable {
    shape: WordShape,
    index: Storage,
    pool: Storage,
    /// The loop for this width and layout. Codecs that agree in both share it.
    tuned: Option<Expand>,
}

impl WordTable {
    /// A table for the plain loop alone, which checks as it goes.
    pub const fn packed(shape: WordShape, index: &'static [u8], pool: &'static [u8]) -> Self {
        Self { shape, index: Storage::Static(index), pool: Storage::Static(pool), tuned: None }
    }

    /// # Panics
    ///
    /// If `slots` is not a table of this layout. In a `static`, that is a compile error.
    pub const fn slots<const BITS: u32, const SIZE: usize>(
        words: usize,
        longest: usize,
        slots: &'static [u8],
    ) -> Self {
        let shape =
            WordShape { bits: BITS, words, longest, layout: WordLayout::Slots { size: SIZE } };
        check(shape, slots, &[]);
        Self {
            shape,
            index: Storage::Static(slots),
            pool: Storage::Static(&[]),
            tuned: Some(expand::slots::<BITS, SIZE>),
        }
    }

    /// # Panics
    ///
    /// If `spans` and `pool` are not a table of this layout. In a `static`, that is a compile error.
    pub const fn spans<const BITS: u32, const COPY: usize>(
        words: usize,
        longest: usize,
        spans: &'static [u8],
        pool: &'static [u8],
    ) -> Self {
        let shape =
            WordShape { bits: BITS, words, longest, layout: WordLayout::Spans { copy: COPY } };
        check(shape, spans, pool);
        Self {
            shape,
            index: Storage::Static(spans),
            pool: Storage::Static(pool),
            tuned: Some(expand::spans::<BITS, COPY>),
        }
    }

    /// A table built at run time. Calling this links in the loops for every width and layout.
    ///
    /// # Panics
    ///
    /// If the bytes are not a table of this shape.
    #[cfg(feature = "alloc")]
    #[inline]
    pub fn owned(shape: WordShape, index: alloc::vec::Vec<u8>, pool: alloc::vec::Vec<u8>) -> Self {
        check(shape, &index, &pool);
        Self {
            shape,
            index: Storage::Owned(index.into()),
            pool: Storage::Owned(pool.into()),
            tuned: expand::select(shape),
        }
    }

    #[inline]
    pub(crate) const fn shape(&self) -> &WordShape {
        &self.shape
    }

    #[inline]
    pub(crate) fn word(&self, codeword: u16) -> Option<&[u8]> {
        self.shape.layout.word(&self.index, &self.pool, codeword)
    }

    /// Copies between slices of one length.
    #[inline]
    pub(crate) fn copy(&self, from: &[u8], to: &mut [u8]) {
        if super::IS_HOSTED || self.tuned.is_some() {
            return to.copy_from_slice(from);
        }
        // On a small device `memcpy` would take a quarter of the flash budget, and a plain loop is compiled into it.
        to.iter_mut().zip(from).for_each(|(to, from)| *to = core::hint::black_box(*from));
    }

    /// Decodes whole words for as long as that is quick and nothing is amiss, and returns the bytes that it wrote. It may
    /// scribble on the rest of `out`.
    #[inline]
    pub(crate) fn expand(
        &self,
        kernel: Kernel,
        reader: &mut BitReader<'_>,
        out: &mut [u8],
    ) -> usize {
        match self.tuned {
            Some(tuned) if kernel.0 != Level::Plain => {
                let table =
                    expand::Table { index: &self.index, pool: &self.pool, words: self.shape.words };
                // SAFETY: each constructor that sets `tuned` has run `check` for that loop's width and layout.
                unsafe { tuned(table, kernel, reader, out) }
            }
            _ => 0,
        }
    }
}

/// Slice patterns, since the compiler's interpreter is slow and they need no bounds checks.
const fn check(shape: WordShape, mut index: &[u8], pool: &[u8]) {
    assert!(matches!(shape.bits, 1..=16), "codewords have 1 to 16 bits");
    match shape.layout {
        WordLayout::Slots { size } => {
            assert!(
                matches!(size, 4 | 8 | 16) && index.len() as u64 == (size as u64) << shape.bits,
                "the slots have the wrong size"
            );
            let mut end = size;
            while end <= index.len() {
                assert!((index[end - 1] as usize) < size, "a word overruns its slot");
                assert!(
                    index[end - 1] > 0 || end > shape.words.saturating_mul(size),
                    "a word is empty"
                );
                end += size;
            }
        }
        WordLayout::Spans { copy } => {
            assert!(
                matches!(copy, 8 | 16 | 32 | 48 | 64) && index.len() as u64 == 4 << shape.bits,
                "the spans have the wrong size"
            );
            let pool_len = pool.len();
            while let [len, a, b, c, rest @ ..] = index {
                let offset = *a as u64 | (*b as u64) << 8 | (*c as u64) << 16;
                assert!(
                    offset + *len as u64 + copy as u64 <= pool_len as u64,
                    "a word overruns the pool"
                );
                index = rest;
            }
        }
        WordLayout::Packed { .. } => {}
    }
}
