//! Pairs a table of words with the tuned loop for its width and layout.

use super::copy::{Padded, Slots, Spans, WordCopy};
use super::row::{self, ExpandNoting, ExpandRow};
use super::tuned::{self, Expand};
use crate::ground::bits::BitReader;
use crate::ground::cpu::{IS_HOSTED, Kernel};
#[cfg(x86_vectors)]
use crate::tables::registers::Pairs;
use crate::tables::registers::{Registers, WordRegisters};
use crate::tables::words::{WordLayout, WordShape, Words};

/// Each codeword's word, and the loops that copy them.
pub struct WordTable {
    words: Words,
    /// Codecs that agree in width and layout share them.
    tuned: Option<TunedLoops>,
    registers: Registers<WordRegisters>,
    #[cfg(x86_vectors)]
    pairs: Pairs,
    /// Whether the words are known to be in sorted order.
    pub(crate) is_sorted: bool,
}

#[derive(Clone, Copy)]
struct TunedLoops {
    long: Expand,
    #[cfg_attr(not(feature = "column"), expect(dead_code))]
    row: Option<(ExpandRow, ExpandNoting)>,
}

impl TunedLoops {
    const fn new<const BITS: u32, L: WordCopy>() -> Self {
        Self::with::<BITS, L, true>()
    }

    /// Without `NOTES`, a column finds its offsets a row at a time.
    const fn with<const BITS: u32, L: WordCopy, const NOTES: bool>() -> Self {
        Self {
            long: tuned::expand::<BITS, L>,
            row: if IS_HOSTED {
                Some((
                    row::expand::<BITS, L>,
                    if NOTES { row::expand_noting::<BITS, L> } else { row::note_nothing },
                ))
            } else {
                None
            },
        }
    }
}

impl WordTable {
    const fn new(words: Words, tuned: Option<TunedLoops>) -> Self {
        Self {
            words,
            tuned,
            registers: Registers::None,
            #[cfg(x86_vectors)]
            pairs: Pairs::Static(&[]),
            is_sorted: false,
        }
    }

    /// A table for the plain loop alone, which checks as it goes.
    pub const fn packed(shape: WordShape, index: &'static [u8], pool: &'static [u8]) -> Self {
        Self::new(Words::new(shape, index, pool), None)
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
        // With no pool, the check refuses a word that does not fit.
        Self::new(Words::new(shape, slots, &[]), Some(TunedLoops::new::<BITS, Slots<SIZE>>()))
    }

    /// As [`Self::slots`], for words that do not all fit. Only checked-in code from earlier releases has this layout, and it gets the
    /// plain loop.
    pub const fn slots_with_pool<const BITS: u32, const SIZE: usize>(
        words: usize,
        longest: usize,
        slots: &'static [u8],
        pool: &'static [u8],
    ) -> Self {
        let shape =
            WordShape { bits: BITS, words, longest, layout: WordLayout::Slots { size: SIZE } };
        Self::new(Words::new(shape, slots, pool), None)
    }

    /// As [`Self::slots`], for slots that a word may fill.
    pub const fn padded<const BITS: u32, const SIZE: usize>(
        words: usize,
        longest: usize,
        pad: u8,
        slots: &'static [u8],
        lengths: &'static [u8],
    ) -> Self {
        let shape = WordShape {
            bits: BITS,
            words,
            longest,
            layout: WordLayout::Padded { size: SIZE, pad },
        };
        Self::new(Words::new(shape, slots, lengths), Some(TunedLoops::new::<BITS, Padded<SIZE>>()))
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
        Self::new(Words::new(shape, spans, pool), Some(TunedLoops::new::<BITS, Spans<COPY>>()))
    }

    /// A table built at run time. Calling this links in the loops for every layout, and with `NOTES` those for a column's offsets.
    ///
    /// # Panics
    ///
    /// If the bytes are not a table of this shape.
    #[cfg(feature = "alloc")]
    #[inline]
    pub fn owned<const NOTES: bool>(
        shape: WordShape,
        index: alloc::vec::Vec<u8>,
        pool: alloc::vec::Vec<u8>,
        registers: Option<WordRegisters>,
    ) -> Self {
        Self {
            is_sorted: false,
            #[cfg(x86_vectors)]
            pairs: Pairs::lazy(),
            registers: Registers::owned(registers),
            tuned: select::<NOTES>(shape, !pool.is_empty()),
            words: Words::owned(shape, index, pool),
        }
    }

    /// Adds the tables of a small dictionary. `pairs` may be empty.
    #[must_use]
    #[cfg_attr(not(x86_vectors), expect(unused_variables))]
    pub const fn in_registers(
        mut self,
        registers: &'static WordRegisters,
        pairs: &'static [u8],
    ) -> Self {
        self.registers.set(registers);
        #[cfg(x86_vectors)]
        #[allow(
            clippy::forget_non_drop,
            reason = "with `std` it has a destructor, which a constant function may not run"
        )]
        core::mem::forget(core::mem::replace(&mut self.pairs, Pairs::Static(pairs)));
        self
    }

    /// Says that the words are in sorted order, which lets a column's search find those with a prefix by bisection.
    #[must_use]
    pub const fn sorted(mut self, is_sorted: bool) -> Self {
        self.is_sorted = is_sorted;
        self
    }

    #[inline]
    pub(crate) const fn shape(&self) -> &WordShape {
        self.words.shape()
    }

    #[inline]
    pub(crate) fn word(&self, codeword: u16) -> Option<&[u8]> {
        self.words.word(codeword)
    }

    /// The loop for the rows of a `payload` that holds this many codewords.
    #[cfg(feature = "column")]
    pub(crate) fn row_loop<'a>(
        &'a self,
        kernel: Kernel,
        payload: &'a [u8],
        codewords: u32,
    ) -> row::RowLoop<'a> {
        let expand = self.tuned.and_then(|tuned| tuned.row).filter(|_| kernel != Kernel::PLAIN);
        // SAFETY: each constructor that sets `tuned` has checked the words for those loops' width and layout.
        unsafe { row::RowLoop::new(&self.words, expand, payload, codewords) }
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
                // Through a copy, or the caller's state would escape, and its table no longer count as a constant.
                // Field by field, since one wide load of what narrow stores just wrote would stall.
                let mut copy = BitReader { bytes: reader.bytes, used: reader.used };
                #[cfg(vectors)]
                let first = self.registers.get().map_or(0, |table| {
                    super::registers::expand(
                        table,
                        #[cfg(x86_vectors)]
                        &self.pairs,
                        self.shape(),
                        kernel,
                        &mut copy,
                        out,
                    )
                });
                #[cfg(not(vectors))]
                let first = 0;
                let rest = out.get_mut(first..).unwrap_or_default();
                // SAFETY: each constructor that sets `tuned` has checked the words for that loop's width and layout.
                let written =
                    first + unsafe { (tuned.long)(&self.words.view(), kernel, &mut copy, rest) };
                *reader = BitReader { bytes: copy.bytes, used: copy.used };
                written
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

#[cfg(feature = "alloc")]
#[inline]
fn select<const NOTES: bool>(shape: WordShape, has_pool: bool) -> Option<TunedLoops> {
    fn at_width<const BITS: u32, const NOTES: bool>(layout: WordLayout) -> Option<TunedLoops> {
        Some(match layout {
            WordLayout::Slots { size: 4 } => TunedLoops::with::<BITS, Slots<4>, NOTES>(),
            WordLayout::Slots { size: 8 } => TunedLoops::with::<BITS, Slots<8>, NOTES>(),
            WordLayout::Slots { size: 16 } => TunedLoops::with::<BITS, Slots<16>, NOTES>(),
            WordLayout::Padded { size: 4, .. } => TunedLoops::with::<BITS, Padded<4>, NOTES>(),
            WordLayout::Padded { size: 8, .. } => TunedLoops::with::<BITS, Padded<8>, NOTES>(),
            WordLayout::Spans { copy: 16 } => TunedLoops::with::<BITS, Spans<16>, NOTES>(),
            WordLayout::Spans { copy: 32 } => TunedLoops::with::<BITS, Spans<32>, NOTES>(),
            WordLayout::Spans { copy: 64 } => TunedLoops::with::<BITS, Spans<64>, NOTES>(),
            _ => return None,
        })
    }
    macro_rules! by_width {
        ($($bits:literal)*) => { match shape.bits { $($bits => at_width::<$bits, NOTES>(shape.layout),)* _ => at_width::<{ super::copy::ANY_WIDTH }, NOTES>(shape.layout) } };
    }
    if has_pool && matches!(shape.layout, WordLayout::Slots { .. }) {
        return None;
    }
    // The widths that training chooses.
    by_width!(8 9 10 11 12 13 14 15 16)
}
