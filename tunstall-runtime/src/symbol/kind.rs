//! What the codec needs to know of a kind of symbol.

use core::ops::{Index, RangeFrom};

use crate::decode::{TextTable, WordTable};

/// A generated codec's words, and how to spell them.
#[derive(Clone, Copy)]
pub struct Lexicon {
    pub(crate) words: &'static WordTable,
    /// The same words in UTF-8, if there are `chars`.
    pub(crate) text: Option<&'static TextTable>,
    /// The characters that symbols are numbered by, unless they stand for themselves.
    pub(crate) chars: &'static [char],
}

pub(super) mod sealed {
    pub trait Sealed {}
}

/// A type that codecs encode: `u8`, `char`, or a generated enum.
pub trait Symbol: sealed::Sealed + Copy + 'static {
    /// Symbols in a row: `[u8]`, `str`, or a slice of the enum.
    type Slice: ?Sized + Index<RangeFrom<usize>, Output = Self::Slice> + 'static;

    /// The owned form of [`Self::Slice`]: a `Vec` or a `String`.
    #[cfg(feature = "alloc")]
    type Owned: core::ops::Deref<Target = Self::Slice> + FromIterator<Self>;

    #[doc(hidden)]
    fn split_first(symbols: &Self::Slice) -> Option<(Self, &Self::Slice)>;

    #[doc(hidden)]
    fn count(symbols: &Self::Slice) -> usize;

    /// The length of `symbols` as it is indexed: in bytes, for a `str`.
    #[doc(hidden)]
    #[inline]
    fn index_len(symbols: &Self::Slice) -> usize {
        Self::count(symbols)
    }

    /// The symbols before the index `len`.
    #[doc(hidden)]
    fn prefix(symbols: &Self::Slice, len: usize) -> &Self::Slice;

    /// What an error calls the symbol.
    #[doc(hidden)]
    fn value(self) -> u32;

    #[doc(hidden)]
    fn to_byte(self, _: &[char]) -> Option<u8>;

    #[doc(hidden)]
    fn from_byte(_: &[char], byte: u8) -> Self;

    /// The bytes of the first `most` symbols, where no conversion is needed.
    #[doc(hidden)]
    #[inline]
    fn as_bytes<'a>(_: &[char], _: &'a Self::Slice, _most: usize) -> Option<&'a [u8]> {
        None
    }

    #[doc(hidden)]
    #[inline]
    fn as_bytes_mut(_: &mut [Self]) -> Option<&mut [u8]> {
        None
    }

    /// Converts as many symbols as fit, up to any that has no byte. Returns how many, and the rest.
    #[doc(hidden)]
    #[inline]
    fn to_bytes<'a>(
        chars: &[char],
        mut symbols: &'a Self::Slice,
        bytes: &mut [u8],
    ) -> (usize, &'a Self::Slice) {
        for (done, slot) in bytes.iter_mut().enumerate() {
            match Self::split_first(symbols)
                .and_then(|(symbol, rest)| Some((symbol.to_byte(chars)?, rest)))
            {
                Some((byte, rest)) => (*slot, symbols) = (byte, rest),
                None => return (done, symbols),
            }
        }
        (bytes.len(), symbols)
    }

    #[doc(hidden)]
    fn word(lexicon: Lexicon, codeword: u16) -> Option<&'static Self::Slice>;

    #[doc(hidden)]
    #[cfg(feature = "alloc")]
    fn decode(
        lexicon: Lexicon,
        message: &[u8],
        limit: usize,
    ) -> Result<Self::Owned, crate::DecodeError>;
}
