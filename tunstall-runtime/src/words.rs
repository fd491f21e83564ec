//! How a dictionary's words are laid out for the decoder.

use crate::storage::number;

/// The arrangement of a word table's index.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WordLayout {
    /// Each of the 2^bits codewords has a slot of `size` bytes: its word, zeros, and the word's length in the last byte.
    Slots {
        /// 4, 8 or 16.
        size: usize,
    },
    /// Each of the 2^bits codewords has a 1-byte length and a 3-byte offset into a pool in which words overlap. The pool
    /// ends in `copy` spare bytes, and the decoder copies that many at a time.
    Spans {
        /// 8, 16, 32, 48 or 64.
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
            Self::Slots { size } => size,
            Self::Spans { copy } => copy,
            Self::Packed { .. } => 0,
        }
    }

    /// The word of `codeword`. An unassigned one has length 0, or lies past the index.
    #[inline]
    pub(crate) fn word<'a>(
        self,
        index: &'a [u8],
        pool: &'a [u8],
        codeword: u16,
    ) -> Option<&'a [u8]> {
        let codeword = usize::from(codeword);
        let word = match self {
            Self::Slots { size } => {
                let (&len, symbols) =
                    index.get(codeword * size..(codeword + 1) * size)?.split_last()?;
                symbols.get(..usize::from(len))?
            }
            Self::Spans { .. } => span(index, pool, codeword, 1, 3)?,
            Self::Packed { len_bytes, offset_bytes } => {
                span(index, pool, codeword, len_bytes, offset_bytes)?
            }
        };
        (!word.is_empty()).then_some(word)
    }
}

#[inline]
fn span<'a>(
    index: &[u8],
    pool: &'a [u8],
    codeword: usize,
    len_bytes: usize,
    offset_bytes: usize,
) -> Option<&'a [u8]> {
    let stride = len_bytes + offset_bytes;
    let offset = number(index.get(len_bytes..)?, codeword, stride, offset_bytes)?;
    pool.get(offset..)?.get(..number(index, codeword, stride, len_bytes)?)
}
