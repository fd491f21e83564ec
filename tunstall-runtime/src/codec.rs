//! The trait that every generated codec implements.

use crate::coder::Coder;
use crate::error::{DecodeError, EncodeError};
use crate::expansion;
use crate::kernel::{TextTable, WordTable};
use crate::message;
use crate::parser::{Codewords, Parser};
use crate::salvage::{self, Salvage};
use crate::symbol::{self, Symbol};

/// A codec's symbols in a row: `[u8]`, `str`, or a slice of its enum.
pub(crate) type Slice<C> = <<C as Codec>::Symbol as Symbol>::Slice;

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
        Self::Symbol::decode::<Self>(message, limit)
    }

    /// Encodes `symbols` into `out`, and returns the message's length. A buffer of exactly that length is enough; in a
    /// longer one, bytes after the message may be overwritten.
    #[inline]
    fn encode_into(
        symbols: &<Self::Symbol as Symbol>::Slice,
        out: &mut [u8],
    ) -> Result<usize, EncodeError> {
        symbol::encode_into::<Self>(symbols, out)
    }

    /// Decodes a message into `out`, and returns how many symbols it has. Nothing after them is touched.
    #[inline]
    fn decode_into(message: &[u8], out: &mut [Self::Symbol]) -> Result<usize, DecodeError> {
        symbol::decode_into::<Self>(message, out)
    }

    /// A buffer length that is enough for any message of `symbols` symbols.
    #[inline]
    fn max_encoded_len(symbols: usize) -> usize {
        message::max_encoded_len(symbols, Self::BITS, Self::MIN_WORD_LEN)
    }

    /// How many symbols a message has, from its header. A count that its payload cannot hold is an error.
    #[inline]
    fn decoded_len(message: &[u8]) -> Result<usize, DecodeError> {
        expansion::decoded_len(Self::word_table(), message)
    }

    /// The word that `codeword` stands for.
    #[inline]
    fn word(codeword: u16) -> Option<&'static <Self::Symbol as Symbol>::Slice> {
        Self::Symbol::word::<Self>(codeword)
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
            slots.next().map(|slot| *slot = Self::Symbol::from_byte::<Self>(byte)).is_some()
        })
    }

    /// Decodes what it can of a damaged message, and reports on the rest. See [`Salvage`].
    #[cfg(feature = "alloc")]
    fn salvage(message: &[u8]) -> (<Self::Symbol as Symbol>::Owned, Salvage) {
        let (bytes, report) = salvage::to_vec(Self::parser(), Self::word_table(), message);
        (bytes.into_iter().map(Self::Symbol::from_byte::<Self>).collect(), report)
    }

    /// The codec as a value, as frames take it.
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
