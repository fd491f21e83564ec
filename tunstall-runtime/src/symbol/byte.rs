//! Bytes stand for themselves.

use super::kind::{Lexicon, Symbol, sealed};

impl sealed::Sealed for u8 {}

impl Symbol for u8 {
    type Slice = [u8];
    #[cfg(feature = "alloc")]
    type Owned = alloc::vec::Vec<u8>;

    #[inline]
    fn split_first(symbols: &[u8]) -> Option<(u8, &[u8])> {
        symbols.split_first().map(|(&first, rest)| (first, rest))
    }

    #[inline]
    fn count(symbols: &[u8]) -> usize {
        symbols.len()
    }

    #[inline]
    fn prefix(symbols: &[u8], len: usize) -> &[u8] {
        symbols.get(..len).unwrap_or_default()
    }

    #[inline]
    fn value(self) -> u32 {
        self.into()
    }

    #[inline]
    fn to_byte(self, _: &[char]) -> Option<u8> {
        Some(self)
    }

    #[inline]
    fn from_byte(_: &[char], byte: u8) -> u8 {
        byte
    }

    #[inline]
    fn as_bytes<'a>(_: &[char], symbols: &'a [u8], most: usize) -> Option<&'a [u8]> {
        Some(&symbols[..most.min(symbols.len())])
    }

    #[inline]
    fn as_bytes_mut(symbols: &mut [u8]) -> Option<&mut [u8]> {
        Some(symbols)
    }

    #[inline]
    fn word(lexicon: Lexicon, codeword: u16) -> Option<&'static [u8]> {
        lexicon.words.word(codeword)
    }

    #[cfg(feature = "alloc")]
    fn decode(
        lexicon: Lexicon,
        message: &[u8],
        limit: usize,
    ) -> Result<Self::Owned, crate::DecodeError> {
        crate::decode::message::decode_to_vec(
            lexicon.words,
            crate::ground::cpu::Kernel::for_len(message.len()),
            message,
            limit,
        )
    }
}
