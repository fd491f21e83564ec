//! Bytes stand for themselves.

use super::{Symbol, sealed};
use crate::codec::Codec;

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
    fn value(self) -> u32 {
        self.into()
    }

    #[inline]
    fn to_byte<C: Codec + ?Sized>(self) -> Option<u8> {
        Some(self)
    }

    #[inline]
    fn from_byte<C: Codec + ?Sized>(byte: u8) -> u8 {
        byte
    }

    #[inline]
    fn as_bytes<C: Codec + ?Sized>(symbols: &[u8], most: usize) -> Option<&[u8]> {
        Some(&symbols[..most.min(symbols.len())])
    }

    #[inline]
    fn as_bytes_mut(symbols: &mut [u8]) -> Option<&mut [u8]> {
        Some(symbols)
    }

    #[inline]
    fn word<C: Codec + ?Sized>(codeword: u16) -> Option<&'static [u8]> {
        C::word_table().word(codeword)
    }

    #[cfg(feature = "alloc")]
    fn decode<C: Codec + ?Sized>(
        message: &[u8],
        limit: usize,
    ) -> Result<Self::Owned, crate::DecodeError> {
        crate::expansion::decode_to_vec(
            C::word_table(),
            crate::kernel::Kernel::for_len(message.len()),
            message,
            limit,
        )
    }
}
