//! The decoder's table: how the words are laid out, checked so that the tuned loops may trust it.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use super::storage::{Storage, number};

/// The arrangement of a word table's index.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WordLayout {
    /// Each of the 2^bits codewords has a slot of `size` bytes: its word, zeros, and the word's length in the last byte.
    /// Code from earlier releases may also have a pool. The slot of a longer word then starts with a 3-byte offset into that pool.
    Slots {
        /// 4, 8 or 16.
        size: usize,
    },
    /// Each of the 2^bits codewords has a slot of `size` bytes, which its word may fill, and in the pool a 1-byte length.
    Padded {
        /// 4 or 8.
        size: usize,
        /// What fills the rest of a slot. No word has it after its first symbol, so vectors need not look the length up.
        pad: u8,
    },
    /// Each of the 2^bits codewords has a 1-byte length and a 3-byte offset into a pool in which words overlap. The pool
    /// ends in `copy` spare bytes, and the decoder copies that many at a time.
    Spans {
        /// 16, 32 or 64. Code from earlier releases may also have 8 or 48.
        copy: usize,
    },
    /// Each word has a length and an offset into the pool, as narrow as they can be. Only the plain loop reads it.
    Packed {
        /// The width of a length.
        len_bytes: usize,
        /// The width of an offset.
        offset_bytes: usize,
    },
}

/// What the decoder must know of a dictionary besides its bytes.
#[derive(Debug, Clone, Copy)]
pub struct WordShape {
    /// The width of a codeword.
    pub bits: u32,
    /// The codewords below this are assigned.
    pub words: usize,
    /// The symbols in the longest word.
    pub longest: usize,
    /// How to read the index.
    pub layout: WordLayout,
}

impl WordLayout {
    /// The bytes that the tuned loop copies for a word. It takes no word for which it has less room.
    #[inline]
    pub(crate) fn copy_len(self) -> usize {
        match self {
            Self::Slots { size } | Self::Padded { size, .. } => size,
            Self::Spans { copy } => copy,
            Self::Packed { .. } => 0,
        }
    }

    /// The word of `codeword`. An unassigned one has length 0, or lies past the index.
    #[inline(always)]
    fn word<'a>(self, index: &'a [u8], pool: &'a [u8], codeword: u16) -> Option<&'a [u8]> {
        let codeword = usize::from(codeword);
        let (len_bytes, offset_bytes) = match self {
            Self::Packed { len_bytes, offset_bytes } => (len_bytes, offset_bytes),
            _ => (1, 3),
        };
        // Where the word or its offset stands in the index, and its length.
        let (record, len) = match self {
            Self::Slots { size } => {
                (codeword * size, index.get((codeword + 1) * size - 1).copied()?.into())
            }
            Self::Padded { size, .. } => (codeword * size, pool.get(codeword).copied()?.into()),
            _ => {
                let start = codeword * (len_bytes + offset_bytes);
                (start + len_bytes, number(index, start, len_bytes)?)
            }
        };
        let from = match self {
            Self::Slots { size } if len < size => index.get(record..)?,
            Self::Padded { .. } => index.get(record..)?,
            _ => pool.get(number(index, record, offset_bytes)?..)?,
        };
        from.get(..len).filter(|word| !word.is_empty())
    }
}

/// Each codeword's word, in a layout that has been checked.
pub struct Words {
    shape: WordShape,
    index: Storage,
    pool: Storage,
}

impl Words {
    pub(crate) const fn new(shape: WordShape, index: &'static [u8], pool: &'static [u8]) -> Self {
        check(shape, index, pool);
        Self { shape, index: Storage::Static(index), pool: Storage::Static(pool) }
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn owned(shape: WordShape, index: Vec<u8>, pool: Vec<u8>) -> Self {
        check(shape, &index, &pool);
        Self { shape, index: Storage::aligned(index), pool: Storage::aligned(pool) }
    }

    #[inline]
    pub(crate) const fn shape(&self) -> &WordShape {
        &self.shape
    }

    /// Always inline, so that for a generated table all but its own layout drop out of a small device's flash.
    #[inline(always)]
    pub(crate) fn word(&self, codeword: u16) -> Option<&[u8]> {
        self.shape.layout.word(&self.index, &self.pool, codeword)
    }

    #[inline]
    pub(crate) fn view(&self) -> WordView<'_> {
        let WordShape { bits, words, layout, .. } = self.shape;
        let pad = if let WordLayout::Padded { pad, .. } = layout { pad } else { 0 };
        WordView { index: &self.index, pool: &self.pool, bits, words, pad }
    }
}

/// The parts of [`Words`] that a loop keeps in registers.
#[derive(Clone, Copy)]
pub(crate) struct WordView<'a> {
    pub(crate) index: &'a [u8],
    pub(crate) pool: &'a [u8],
    pub(crate) bits: u32,
    pub(crate) words: usize,
    /// That of [`WordLayout::Padded`].
    #[cfg_attr(not(x86_vectors), expect(dead_code))]
    pub(crate) pad: u8,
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
                assert!(
                    (index[end - 1] as usize) < size || !pool.is_empty(),
                    "a word overruns its slot"
                );
                assert!(
                    index[end - 1] > 0 || end > shape.words.saturating_mul(size),
                    "a word is empty"
                );
                end += size;
            }
        }
        WordLayout::Padded { size, .. } => {
            assert!(
                matches!(size, 4 | 8)
                    && index.len() as u64 == (size as u64) << shape.bits
                    && pool.len() == index.len() / size,
                "the slots have the wrong size"
            );
            let mut lengths = pool;
            while let [len, rest @ ..] = lengths {
                assert!(*len as usize <= size, "a word overruns its slot");
                lengths = rest;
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
