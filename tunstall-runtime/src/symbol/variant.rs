//! Variants of a generated enum stand for their numbers.

use super::kind::{Lexicon, Symbol, sealed};

/// A `#[repr(u8)]` enum whose variants count from 0.
pub trait Variant: Copy + 'static {
    /// Every variant, in order.
    const ALL: &'static [Self];

    /// The variant as a byte.
    fn number(self) -> u8;

    /// A `match`, which the compiler turns into vector code where a look-up in [`Self::ALL`] would stay scalar.
    fn from_number(number: u8) -> Self;
}

impl<E: Variant> sealed::Sealed for E {}

impl<E: Variant> Symbol for E {
    type Slice = [E];
    #[cfg(feature = "alloc")]
    type Owned = alloc::vec::Vec<E>;

    #[inline]
    fn split_first(symbols: &[E]) -> Option<(E, &[E])> {
        symbols.split_first().map(|(&first, rest)| (first, rest))
    }

    #[inline]
    fn count(symbols: &[E]) -> usize {
        symbols.len()
    }

    #[inline]
    fn prefix(symbols: &[E], len: usize) -> &[E] {
        symbols.get(..len).unwrap_or_default()
    }

    #[inline]
    fn value(self) -> u32 {
        self.number().into()
    }

    #[inline]
    fn to_byte(self, _: &[char]) -> Option<u8> {
        Some(self.number())
    }

    #[inline]
    fn from_byte(_: &[char], byte: u8) -> E {
        E::from_number(byte)
    }

    #[inline]
    fn to_bytes<'a>(_: &[char], symbols: &'a [E], bytes: &mut [u8]) -> (usize, &'a [E]) {
        let (taken, rest) = symbols.split_at(symbols.len().min(bytes.len()));
        bytes.iter_mut().zip(taken).for_each(|(byte, symbol)| *byte = symbol.number());
        (taken.len(), rest)
    }

    fn word(lexicon: Lexicon, codeword: u16) -> Option<&'static [E]> {
        from_bytes(lexicon.words.word(codeword)?)
    }

    #[cfg(feature = "alloc")]
    fn decode(
        lexicon: Lexicon,
        message: &[u8],
        limit: usize,
    ) -> Result<Self::Owned, crate::DecodeError> {
        use crate::decode::message::{Decoding, Trailing, reserve};
        let (count, decoding) = Decoding::open(
            lexicon.words,
            crate::ground::cpu::Kernel::for_len(message.len()),
            message,
            limit,
        )?;
        let mut symbols = reserve(count)?;
        super::convert::decode_pieces(decoding, count, Trailing::Refused, |bytes| {
            symbols.extend(bytes.iter().map(|&byte| E::from_number(byte)))
        })?;
        Ok(symbols)
    }
}

/// Sees a word of the decoder's table as variants, since generated code may hold no `unsafe`. `None` if a byte is the number of no variant.
fn from_bytes<E: Variant>(bytes: &'static [u8]) -> Option<&'static [E]> {
    let count = const {
        assert!(size_of::<E>() == 1, "a variant is one byte");
        let mut number = 0;
        while number < E::ALL.len() {
            // SAFETY: the value is one byte. Were that byte uninitialised, this constant would fail to compile.
            let byte = unsafe { *E::ALL.as_ptr().add(number).cast::<u8>() };
            assert!(byte as usize == number, "variants count from 0");
            number += 1;
        }
        number
    };
    // SAFETY: each byte is then a bitwise copy of a value in `E::ALL`, and `E` is `Copy` and one byte in size.
    bytes
        .iter()
        .all(|&byte| usize::from(byte) < count)
        .then(|| unsafe { core::slice::from_raw_parts(bytes.as_ptr().cast(), bytes.len()) })
}
