//! Pairs a table of words with the tuned loop for its width and layout.

use super::tuned::{self, Expand};
use crate::ground::bits::BitReader;
use crate::ground::cpu::{IS_HOSTED, Kernel};
use crate::tables::words::{WordLayout, WordShape, Words};

/// Each codeword's word, and the loop that copies them.
pub struct WordTable {
    words: Words,
    /// Codecs that agree in width and layout share it.
    tuned: Option<Expand>,
}

impl WordTable {
    /// A table for the plain loop alone, which checks as it goes.
    pub const fn packed(shape: WordShape, index: &'static [u8], pool: &'static [u8]) -> Self {
        Self { words: Words::new(shape, index, pool), tuned: None }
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
        Self { words: Words::new(shape, slots, &[]), tuned: Some(tuned::slots::<BITS, SIZE>) }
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
        Self { words: Words::new(shape, spans, pool), tuned: Some(tuned::spans::<BITS, COPY>) }
    }

    /// A table built at run time. Calling this links in the loops for every width and layout.
    ///
    /// # Panics
    ///
    /// If the bytes are not a table of this shape.
    #[cfg(feature = "alloc")]
    #[inline]
    pub fn owned(shape: WordShape, index: alloc::vec::Vec<u8>, pool: alloc::vec::Vec<u8>) -> Self {
        Self { words: Words::owned(shape, index, pool), tuned: tuned::select(shape) }
    }

    #[inline]
    pub(crate) const fn shape(&self) -> &WordShape {
        self.words.shape()
    }

    #[inline]
    pub(crate) fn word(&self, codeword: u16) -> Option<&[u8]> {
        self.words.word(codeword)
    }

    /// Copies between slices of one length.
    #[inline]
    pub(crate) fn copy(&self, from: &[u8], to: &mut [u8]) {
        if IS_HOSTED || self.tuned.is_some() {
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
            Some(tuned) if kernel != Kernel::PLAIN => {
                // SAFETY: each constructor that sets `tuned` has checked the words for that loop's width and layout.
                unsafe { tuned(self.words.view(), kernel, reader, out) }
            }
            _ => 0,
        }
    }
}

impl AsRef<Words> for WordTable {
    #[inline]
    fn as_ref(&self) -> &Words {
        &self.words
    }
}
