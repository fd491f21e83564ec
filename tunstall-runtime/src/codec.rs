//! The trait that every generated codec implements.

use crate::coder::Coder;
use crate::decode::message::Then;
use crate::decode::{self, TextTable, WordTable};
use crate::encode::message;
use crate::encode::plain::{Parser, State, advance};
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;
use crate::packet;
use crate::salvage::{self, Salvage};
use crate::symbol::{Lexicon, Symbol, convert};

/// A code whose tables were built at compile time.
///
/// A generated codec has these calls as inherent ones too, so only generic code needs the trait. It is implemented by
/// `tunstall_codec!`, never by hand.
pub trait Codec {
    /// `u8`, `char`, or the enum generated beside the codec.
    type Symbol: Symbol;

    /// The width of a codeword.
    const BITS: u32;
    /// How many words the dictionary has.
    const WORDS: usize;
    /// The symbols in the longest word.
    const MAX_WORD_LEN: usize;
    /// The bytes in the encoder's and decoder's tables together.
    const TABLE_BYTES: usize;
    /// A hash of the dictionary. Codecs with the same fingerprint read each other's messages.
    const FINGERPRINT: u64;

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

    /// Encodes `symbols` as a message.
    #[cfg(feature = "alloc")]
    fn encode(
        symbols: &<Self::Symbol as Symbol>::Slice,
    ) -> Result<alloc::vec::Vec<u8>, EncodeError> {
        message::encode_to_vec(Self::max_encoded_len(Self::Symbol::count(symbols)), |out| {
            Self::encode_into(symbols, out)
        })
    }

    /// Decodes a message. It allocates no more than the payload could expand to.
    #[cfg(feature = "alloc")]
    fn decode(message: &[u8]) -> Result<<Self::Symbol as Symbol>::Owned, DecodeError> {
        Self::decode_with_limit(message, usize::MAX)
    }

    /// Decodes a message, unless it has more than `limit` symbols.
    #[cfg(feature = "alloc")]
    fn decode_with_limit(
        message: &[u8],
        limit: usize,
    ) -> Result<<Self::Symbol as Symbol>::Owned, DecodeError> {
        Self::Symbol::decode(lexicon::<Self>(), message, limit)
    }

    /// Encodes `symbols` into `out`, and returns the message's length. A buffer of exactly that length is enough; in a
    /// longer one, bytes after the message may be overwritten.
    #[inline]
    fn encode_into(
        symbols: &<Self::Symbol as Symbol>::Slice,
        out: &mut [u8],
    ) -> Result<usize, EncodeError> {
        convert::encode_into::<Self::Symbol>(
            Self::message_parser(),
            Self::BITS,
            Self::CHARS,
            symbols,
            out,
        )
    }

    /// Decodes a message into `out`, and returns how many symbols it has. Nothing after them is touched.
    #[inline]
    fn decode_into(message: &[u8], out: &mut [Self::Symbol]) -> Result<usize, DecodeError> {
        convert::decode_into(lexicon::<Self>(), message, out, Then::Nothing)
            .map(|extent| extent.written)
    }

    /// Encodes as many of `symbols` as fit into `packet`, as an ordinary message. The rest of the packet is untouched.
    ///
    /// It takes time in proportion to the packet. A packet too small for the first symbol is an error.
    #[inline]
    fn fill(
        symbols: &<Self::Symbol as Symbol>::Slice,
        packet: &mut [u8],
    ) -> Result<Extent, EncodeError> {
        packet::fill::<Self::Symbol, _>(
            Self::parser(),
            Self::BITS,
            Self::CHARS,
            symbols,
            packet,
            Self::encode_into,
        )
    }

    /// Decodes the message that `packet` starts with, and ignores what follows it: padding, or the next message.
    #[inline]
    fn decode_prefix(packet: &[u8], out: &mut [Self::Symbol]) -> Result<Extent, DecodeError> {
        convert::decode_into(lexicon::<Self>(), packet, out, Then::Anything)
    }

    /// A buffer length that is enough for any message of `symbols` symbols.
    #[inline]
    fn max_encoded_len(symbols: usize) -> usize {
        message::max_encoded_len(symbols, Self::BITS, Self::MIN_WORD_LEN)
    }

    /// How many symbols a message has, from its header. A count that its payload cannot hold is an error.
    #[inline]
    fn decoded_len(message: &[u8]) -> Result<usize, DecodeError> {
        decode::message::decoded_len(Self::word_table(), message)
    }

    /// The word that `codeword` stands for.
    #[inline]
    fn word(codeword: u16) -> Option<&'static <Self::Symbol as Symbol>::Slice> {
        Self::Symbol::word(lexicon::<Self>(), codeword)
    }

    /// The codewords of `symbols`, to feed a second stage.
    #[inline]
    fn codewords(symbols: &<Self::Symbol as Symbol>::Slice) -> Codewords<'_, Self> {
        Codewords::new(symbols)
    }

    /// Decodes what it can of a damaged message into `out`, and reports on the rest. See [`Salvage`].
    fn salvage_into(message: &[u8], out: &mut [Self::Symbol]) -> Salvage {
        let mut slots = out.iter_mut();
        salvage::run(Self::parser(), Self::word_table(), message, &mut |byte| {
            slots.next().map(|slot| *slot = Self::Symbol::from_byte(Self::CHARS, byte)).is_some()
        })
    }

    /// Decodes what it can of a damaged message, and reports on the rest. See [`Salvage`].
    #[cfg(feature = "alloc")]
    fn salvage(message: &[u8]) -> (<Self::Symbol as Symbol>::Owned, Salvage) {
        let (bytes, report) = salvage::to_vec(Self::parser(), Self::word_table(), message);
        (bytes.into_iter().map(|byte| Self::Symbol::from_byte(Self::CHARS, byte)).collect(), report)
    }

    /// The codec as a value, as frames and columns take it.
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

#[inline]
fn lexicon<C: Codec + ?Sized>() -> Lexicon {
    Lexicon { words: C::word_table(), text: C::text_table(), chars: C::CHARS }
}

/// The codewords of an input, from [`Codec::codewords`]. An unknown symbol is the last item, as an error.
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
