//! The three kinds of symbol, and how each gets to and from the bytes that the loops work on.

mod byte;
mod character;
mod variant;

use core::ops::{Index, RangeFrom};

use crate::codec::{Codec, Slice};
use crate::error::{DecodeError, EncodeError};
use crate::expansion::{self, Expansion};
use crate::kernel::{self, Kernel};
use crate::message;
use crate::parser::Parser;
pub use variant::Variant;

mod sealed {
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

    /// What an error calls the symbol.
    #[doc(hidden)]
    fn value(self) -> u32;

    #[doc(hidden)]
    fn to_byte<C: Codec + ?Sized>(self) -> Option<u8>;

    #[doc(hidden)]
    fn from_byte<C: Codec + ?Sized>(byte: u8) -> Self;

    /// The bytes of the first `most` symbols, where no conversion is needed.
    #[doc(hidden)]
    #[inline]
    fn as_bytes<C: Codec + ?Sized>(_: &Self::Slice, _most: usize) -> Option<&[u8]> {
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
    fn to_bytes<'a, C: Codec + ?Sized>(
        mut symbols: &'a Self::Slice,
        bytes: &mut [u8],
    ) -> (usize, &'a Self::Slice) {
        for (done, slot) in bytes.iter_mut().enumerate() {
            match Self::split_first(symbols)
                .and_then(|(symbol, rest)| Some((symbol.to_byte::<C>()?, rest)))
            {
                Some((byte, rest)) => (*slot, symbols) = (byte, rest),
                None => return (done, symbols),
            }
        }
        (bytes.len(), symbols)
    }

    #[doc(hidden)]
    fn word<C: Codec + ?Sized>(codeword: u16) -> Option<&'static Self::Slice>;

    #[doc(hidden)]
    #[cfg(feature = "alloc")]
    fn decode<C: Codec + ?Sized>(message: &[u8], limit: usize) -> Result<Self::Owned, DecodeError>;
}

/// Lends `run` a buffer for converting `count` symbols: a large one only where the stack allows and the length repays it.
#[inline]
fn with_buffer<R>(count: usize, run: impl FnOnce(&mut [u8]) -> R) -> R {
    #[inline(never)]
    fn sized<const LEN: usize, R>(run: impl FnOnce(&mut [u8]) -> R) -> R {
        run(&mut [0; LEN])
    }
    match count {
        _ if !kernel::IS_HOSTED => run(&mut [0; 16]),
        ..=1024 => sized::<1024, R>(run),
        _ => sized::<8192, R>(run),
    }
}

#[inline]
pub(crate) fn encode_into<C: Codec + ?Sized>(
    symbols: &Slice<C>,
    out: &mut [u8],
) -> Result<usize, EncodeError> {
    let (parser, kernel) = (C::message_parser(), Kernel::for_len(C::Symbol::index_len(symbols)));
    if let Some(bytes) = C::Symbol::as_bytes::<C>(symbols, usize::MAX) {
        return message::encode_bytes(parser, C::BITS, kernel, bytes, out);
    }
    let count = C::Symbol::count(symbols);
    message::encode_with(parser, C::BITS, count, out, |state, writer| {
        with_buffer(count, |buffer| {
            let (mut rest, mut position) = (symbols, 0);
            while let Some((next, _)) = C::Symbol::split_first(rest) {
                let (len, after) = C::Symbol::to_bytes::<C>(rest, buffer);
                let bytes = buffer.get(..len).unwrap_or_default();
                let unknown = match parser.feed(state, bytes, writer, kernel) {
                    Err(offset) => Some((
                        bytes.get(offset).map_or(next, |&byte| C::Symbol::from_byte::<C>(byte)),
                        offset,
                    )),
                    Ok(()) => (len == 0).then_some((next, 0)),
                };
                if let Some((symbol, offset)) = unknown {
                    return Err(EncodeError::UnknownSymbol {
                        symbol: symbol.value(),
                        position: (position + offset) as u64,
                    });
                }
                (rest, position) = (after, position + len);
            }
            Ok(())
        })
    })
}

#[inline]
pub(crate) fn decode_into<C: Codec + ?Sized>(
    message: &[u8],
    out: &mut [C::Symbol],
) -> Result<usize, DecodeError> {
    if let Some(bytes) = C::Symbol::as_bytes_mut(out) {
        return expansion::decode_bytes(
            C::word_table(),
            Kernel::for_len(message.len()),
            message,
            bytes,
        );
    }
    let (count, expansion) =
        Expansion::open(C::word_table(), Kernel::for_len(message.len()), message, out.len())?;
    let mut done = 0;
    decode_pieces(expansion, count, |bytes| {
        let slots = out.get_mut(done..).unwrap_or_default();
        slots
            .iter_mut()
            .zip(bytes)
            .for_each(|(slot, &byte)| *slot = C::Symbol::from_byte::<C>(byte));
        done += bytes.len();
    })?;
    Ok(count)
}

/// Passes the last `count` symbols of a message to `each`, a piece at a time.
#[inline]
fn decode_pieces(
    mut expansion: Expansion<'_>,
    count: usize,
    mut each: impl FnMut(&[u8]),
) -> Result<(), DecodeError> {
    with_buffer(count, |buffer| {
        let mut left = count;
        while left > 0 {
            let len = left.min(buffer.len());
            expansion.fill(&mut buffer[..len])?;
            each(&buffer[..len]);
            left -= len;
        }
        expansion.finish()
    })
}
