//! Variants of a generated enum stand for their numbers.

use super::{Symbol, sealed};
use crate::codec::Codec;
use crate::kernel::variants;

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
    fn value(self) -> u32 {
        self.number().into()
    }

    #[inline]
    fn to_byte<C: Codec + ?Sized>(self) -> Option<u8> {
        Some(self.number())
    }

    #[inline]
    fn from_byte<C: Codec + ?Sized>(byte: u8) -> E {
        E::from_number(byte)
    }

    #[inline]
    fn to_bytes<'a, C: Codec + ?Sized>(symbols: &'a [E], bytes: &mut [u8]) -> (usize, &'a [E]) {
        let (taken, rest) = symbols.split_at(symbols.len().min(bytes.len()));
        bytes.iter_mut().zip(taken).for_each(|(byte, symbol)| *byte = symbol.number());
        (taken.len(), rest)
    }

    fn word<C: Codec + ?Sized>(codeword: u16) -> Option<&'static [E]> {
        variants::from_bytes(C::word_table().word(codeword)?)
    }

    #[cfg(feature = "alloc")]
    fn decode<C: Codec + ?Sized>(
        message: &[u8],
        limit: usize,
    ) -> Result<Self::Owned, crate::DecodeError> {
        use crate::expansion::{Expansion, reserve};
        let (count, expansion) = Expansion::open(
            C::word_table(),
            crate::kernel::Kernel::for_len(message.len()),
            message,
            limit,
        )?;
        let mut symbols = reserve(count)?;
        super::decode_pieces(expansion, count, |bytes| {
            symbols.extend(bytes.iter().map(|&byte| E::from_number(byte)))
        })?;
        Ok(symbols)
    }
}
