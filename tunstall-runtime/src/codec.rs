//! The traits that generated codecs implement.

use core::marker::PhantomData;

use crate::calls::{Engine, Many};
use crate::coder::Coder;
use crate::decode::message::Trailing;
use crate::decode::{self, TextTable, WordTable};
use crate::encode::message;
use crate::encode::plain::{Parser, State, advance};
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;
use crate::layers::numbers::Number;
use crate::packet;
use crate::salvage::{self, Salvage};
use crate::symbol::{Lexicon, Symbol, convert};

/// A codec of symbols whose tables were built at compile time.
///
/// A generated codec also has these functions itself, so only generic code needs the trait. `tunstall_codec!` implements it; do
/// not implement it by hand.
pub trait Codec {
    /// `u8`, `char`, or the enum generated beside the codec.
    type Symbol: Symbol;

    crate::__constants!();

    #[doc(hidden)]
    const MIN_WORD_LEN: usize;
    /// The characters that symbols are numbered by, unless they stand for themselves.
    #[doc(hidden)]
    const CHARS: &'static [char] = &[];

    #[doc(hidden)]
    fn parser() -> &'static (impl Parser + 'static);

    /// The parser for whole messages, where that is another. Its states are its own.
    #[doc(hidden)]
    #[inline]
    fn message_parser() -> &'static (impl Parser + 'static) {
        Self::parser()
    }

    #[doc(hidden)]
    fn word_table() -> &'static WordTable;

    #[doc(hidden)]
    #[inline]
    fn text_table() -> Option<&'static TextTable> {
        None
    }

    crate::__calls!([] [] &OfSymbols::<Self>::ENGINE, <Self::Symbol as Symbol>::Slice, Self::Symbol, <Self::Symbol as Symbol>::Owned);

    /// A buffer length that is enough for any message of `symbols` symbols.
    #[inline]
    fn max_encoded_len(symbols: usize) -> usize {
        message::max_encoded_len(symbols, Self::BITS, Self::MIN_WORD_LEN)
    }

    /// The word that `codeword` stands for.
    #[inline]
    fn word(codeword: u16) -> Option<&'static <Self::Symbol as Symbol>::Slice> {
        Self::Symbol::word(lexicon::<Self>(), codeword)
    }

    /// The codewords of `symbols`, for a program that processes them further.
    #[inline]
    fn codewords(symbols: &<Self::Symbol as Symbol>::Slice) -> Codewords<'_, Self> {
        Codewords::new(symbols)
    }

    /// Returns a [`Coder`], which is the form of the codec that frames and columns take.
    #[inline]
    fn coder() -> Coder<'static>
    where
        Self: Codec<Symbol = u8>,
    {
        Coder::new(
            Self::message_parser(),
            Self::word_table(),
            Self::MIN_WORD_LEN,
            Self::FINGERPRINT,
        )
    }
}

/// A codec of numbers or of packed bits whose tables were built at compile time. As with [`Codec`], only generic code needs it.
pub trait ValueCodec {
    /// The spec's type: `u16` for `bf16` and `f16`, and `u8` for eight packed bits.
    type Value: Number;

    crate::__constants!();

    #[doc(hidden)]
    fn engine()
    -> impl Engine<Input = [Self::Value], Element = Self::Value, Owned = Many<Self::Value>>;

    crate::__calls!([] [] &Self::engine(), [Self::Value], Self::Value, Many<Self::Value>);

    /// A buffer length that is enough for any message of that many `values`.
    fn max_encoded_len(values: usize) -> usize;

    /// Returns a [`Coder`], which takes the values as bytes. Frames take this form of the codec.
    fn coder() -> Coder<'static>;
}

/// The engine of a [`Codec`].
pub struct OfSymbols<C: ?Sized>(PhantomData<C>);

impl<C: ?Sized> OfSymbols<C> {
    /// Its one value.
    pub const ENGINE: Self = Self(PhantomData);
}

impl<C: Codec + ?Sized> Engine for OfSymbols<C> {
    type Input = <C::Symbol as Symbol>::Slice;
    type Element = C::Symbol;
    #[cfg(feature = "alloc")]
    type Owned = <C::Symbol as Symbol>::Owned;
    #[cfg(not(feature = "alloc"))]
    type Owned = ();

    #[inline]
    fn bound(&self, symbols: &Self::Input) -> usize {
        C::max_encoded_len(C::Symbol::count(symbols))
    }

    #[inline]
    fn count(&self, message: &[u8]) -> Result<usize, DecodeError> {
        decode::message::decoded_len(C::word_table(), message)
    }

    #[inline]
    fn write(&self, symbols: &Self::Input, out: &mut [u8]) -> Result<usize, EncodeError> {
        convert::encode_into::<C::Symbol>(C::message_parser(), C::BITS, C::CHARS, symbols, out)
    }

    #[inline]
    fn write_part(
        &self,
        symbols: &Self::Input,
        packet: &mut [u8],
        _: bool,
    ) -> Result<Extent, EncodeError> {
        packet::fill::<C::Symbol, _>(
            C::parser(),
            C::BITS,
            C::CHARS,
            symbols,
            packet,
            C::encode_into,
        )
    }

    #[inline]
    fn read(
        &self,
        message: &[u8],
        out: &mut [C::Symbol],
        trailing: Trailing,
    ) -> Result<Extent, DecodeError> {
        convert::decode_into(lexicon::<C>(), message, out, trailing)
    }

    fn salvage_to_slice(&self, message: &[u8], out: &mut [C::Symbol]) -> Salvage {
        let mut slots = out.iter_mut();
        salvage::run(C::parser(), C::word_table(), message, &mut |byte| {
            slots.next().map(|slot| *slot = C::Symbol::from_byte(C::CHARS, byte)).is_some()
        })
    }

    #[cfg(feature = "alloc")]
    fn read_owned(&self, message: &[u8], limit: usize) -> Result<Self::Owned, DecodeError> {
        C::Symbol::decode(lexicon::<C>(), message, limit)
    }

    #[cfg(feature = "alloc")]
    fn salvage_owned(&self, message: &[u8]) -> (Self::Owned, Salvage) {
        let (bytes, report) = salvage::to_vec(C::parser(), C::word_table(), message);
        (bytes.into_iter().map(|byte| C::Symbol::from_byte(C::CHARS, byte)).collect(), report)
    }
}

#[inline]
fn lexicon<C: Codec + ?Sized>() -> Lexicon {
    Lexicon { words: C::word_table(), text: C::text_table(), chars: C::CHARS }
}

/// The codewords of an input, from [`Codec::codewords`]. If a symbol is not in the alphabet, the iterator gives an error and then
/// ends.
pub struct Codewords<'a, C: Codec + ?Sized> {
    rest: &'a <C::Symbol as Symbol>::Slice,
    state: State,
    position: u64,
    failed: bool,
}

impl<'a, C: Codec + ?Sized> Codewords<'a, C> {
    fn new(symbols: &'a <C::Symbol as Symbol>::Slice) -> Self {
        Self { rest: symbols, state: State::ROOT, position: 0, failed: false }
    }
}

impl<C: Codec + ?Sized> Iterator for Codewords<'_, C> {
    type Item = Result<u16, EncodeError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.failed {
            return None;
        }
        while let Some((symbol, rest)) = C::Symbol::split_first(self.rest) {
            let Some((codeword, consumed)) = symbol
                .to_byte(C::CHARS)
                .and_then(|byte| advance(C::parser(), &mut self.state, byte))
            else {
                self.failed = true;
                return Some(Err(EncodeError::UnknownSymbol {
                    symbol: symbol.value(),
                    position: self.position,
                }));
            };
            if consumed {
                self.rest = rest;
                self.position += 1;
            }
            if let Some(codeword) = codeword {
                return Some(Ok(codeword));
            }
        }
        let last = core::mem::replace(&mut self.state, State::ROOT);
        (last != State::ROOT).then(|| Ok(C::parser().close(last)))
    }
}

impl<C: Codec + ?Sized> core::iter::FusedIterator for Codewords<'_, C> {}

impl<C: Codec + ?Sized> Clone for Codewords<'_, C> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<C: Codec + ?Sized> core::fmt::Debug for Codewords<'_, C> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Codewords").field("position", &self.position).finish_non_exhaustive()
    }
}
