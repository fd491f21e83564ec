//! A codec as a value, on bytes.

use core::fmt;

use crate::decode::message::Then;
use crate::decode::{self, WordTable};
use crate::encode::message;
use crate::encode::plain::{self, Parser, State};
use crate::ground::cpu::Kernel;
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;
use crate::layers::layer::{self, Layer, Loops};
use crate::packet;
use crate::salvage::{self, Salvage};

/// A handle on a codec, generated or built at run time. Frames and columns take it, and so does code that picks its codec as it
/// runs.
///
/// Its calls are those of [`Codec`](crate::Codec), on bytes. For a codec of numbers the bytes are little-endian values, and every
/// length counts bytes.
#[derive(Clone, Copy)]
pub struct Coder<'a> {
    pub(crate) loops: Loops<'a>,
    pub(crate) layer: Option<&'a dyn Layer>,
    fingerprint: u64,
}

impl<'a> Coder<'a> {
    #[doc(hidden)]
    #[inline]
    pub fn new(
        parser: &'a dyn Parser,
        table: &'a WordTable,
        min_word_len: usize,
        fingerprint: u64,
    ) -> Self {
        let loops =
            Loops { parser, table, min_word_len: min_word_len.max(1), kernel: Kernel::best() };
        Self { loops, layer: None, fingerprint }
    }

    #[doc(hidden)]
    #[inline]
    pub fn with_layer(self, layer: Option<&'a dyn Layer>) -> Self {
        Self { layer, ..self }
    }

    #[doc(hidden)]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self { loops: Loops { kernel, ..self.loops }, ..self }
    }

    /// The bytes in a value: more than 1 only for a codec of wider numbers.
    #[doc(hidden)]
    pub fn value_len(&self) -> usize {
        self.layer.map_or(1, Layer::value_len)
    }

    /// The width of a codeword.
    pub fn bits(&self) -> u32 {
        self.loops.table.shape().bits
    }

    /// As [`Codec::FINGERPRINT`](crate::Codec::FINGERPRINT).
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// As [`Codec::word`](crate::Codec::word). For numbers and bits, a word is made of the dictionary's symbols, not of values.
    pub fn word(&self, codeword: u16) -> Option<&'a [u8]> {
        self.loops.table.word(codeword)
    }

    /// How many codewords the dictionary's `symbols` are parsed into.
    pub fn count_words(&self, symbols: &[u8]) -> Result<usize, EncodeError> {
        let mut count = 0;
        self.for_each_codeword(symbols, |_| count += 1).map(|()| count)
    }

    #[doc(hidden)]
    pub fn for_each_codeword(
        &self,
        symbols: &[u8],
        mut each: impl FnMut(u16),
    ) -> Result<(), EncodeError> {
        let (parser, mut state) = (self.loops.parser, State::ROOT);
        plain::walk(parser, &mut state, symbols, &mut each)
            .map_err(|position| message::unknown_byte(symbols, position))?;
        if state != State::ROOT {
            each(parser.close(state));
        }
        Ok(())
    }

    /// As [`Codec::max_encoded_len`](crate::Codec::max_encoded_len).
    pub fn max_encoded_len(&self, symbols: usize) -> usize {
        match self.layer {
            Some(layer) => layer.max_encoded_len(&self.loops, symbols),
            None => message::max_encoded_len(symbols, self.bits(), self.loops.min_word_len),
        }
    }

    /// As [`Codec::decoded_len`](crate::Codec::decoded_len).
    pub fn decoded_len(&self, message: &[u8]) -> Result<usize, DecodeError> {
        match self.layer {
            Some(layer) => layer.decoded_len(&self.loops, message),
            None => decode::message::decoded_len(self.loops.table, message),
        }
    }

    /// As [`Codec::encode_into`](crate::Codec::encode_into).
    pub fn encode_into(&self, symbols: &[u8], out: &mut [u8]) -> Result<usize, EncodeError> {
        match self.layer {
            Some(layer) => layer.encode_into(&self.loops, symbols, out),
            None => message::encode_bytes(
                self.loops.parser,
                self.bits(),
                self.loops.kernel,
                symbols,
                out,
            ),
        }
    }

    /// As [`Codec::decode_into`](crate::Codec::decode_into).
    pub fn decode_into(&self, message: &[u8], out: &mut [u8]) -> Result<usize, DecodeError> {
        self.decode_then(message, out, Then::Nothing).map(|extent| extent.written)
    }

    /// As [`Codec::fill`](crate::Codec::fill).
    pub fn fill(&self, symbols: &[u8], packet: &mut [u8]) -> Result<Extent, EncodeError> {
        if self.layer.is_none() {
            return packet::fill::<u8, _>(
                self.loops.parser,
                self.bits(),
                &[],
                symbols,
                packet,
                |symbols, out| self.encode_into(symbols, out),
            );
        }
        let (len, value_len) = (symbols.len(), self.value_len());
        if !len.is_multiple_of(value_len) {
            return Err(EncodeError::PartialValue { len, value_len });
        }
        let extent = layer::fill(len / value_len, packet, |count, out| {
            self.encode_into(&symbols[..count * value_len], out)
        })?;
        Ok(Extent { read: extent.read * value_len, ..extent })
    }

    /// As [`Codec::decode_prefix`](crate::Codec::decode_prefix).
    pub fn decode_prefix(&self, packet: &[u8], out: &mut [u8]) -> Result<Extent, DecodeError> {
        self.decode_then(packet, out, Then::Anything)
    }

    /// As [`Codec::salvage_into`](crate::Codec::salvage_into). Of numbers, nothing after the damage can be trusted.
    pub fn salvage_into(&self, message: &[u8], out: &mut [u8]) -> Salvage {
        if let Some(layer) = self.layer {
            return layer.salvage_into(&self.loops, message, out);
        }
        let mut slots = out.iter_mut();
        salvage::run(self.loops.parser, self.loops.table, message, &mut |byte| {
            slots.next().map(|slot| *slot = byte).is_some()
        })
    }

    fn decode_then(
        &self,
        message: &[u8],
        out: &mut [u8],
        then: Then,
    ) -> Result<Extent, DecodeError> {
        match self.layer {
            Some(layer) => layer.decode_into(&self.loops, message, out, then),
            None => decode::message::decode_bytes(
                self.loops.table,
                self.loops.kernel,
                message,
                out,
                then,
            ),
        }
    }
}

#[cfg(feature = "alloc")]
impl Coder<'_> {
    /// As [`Codec::encode`](crate::Codec::encode).
    pub fn encode(&self, symbols: &[u8]) -> Result<alloc::vec::Vec<u8>, EncodeError> {
        message::encode_to_vec(self.max_encoded_len(symbols.len()), |out| {
            self.encode_into(symbols, out)
        })
    }

    /// As [`Codec::decode`](crate::Codec::decode).
    pub fn decode(&self, message: &[u8]) -> Result<alloc::vec::Vec<u8>, DecodeError> {
        self.decode_with_limit(message, usize::MAX)
    }

    /// As [`Codec::decode_with_limit`](crate::Codec::decode_with_limit).
    pub fn decode_with_limit(
        &self,
        message: &[u8],
        limit: usize,
    ) -> Result<alloc::vec::Vec<u8>, DecodeError> {
        if self.layer.is_none() {
            return decode::message::decode_to_vec(
                self.loops.table,
                self.loops.kernel,
                message,
                limit,
            );
        }
        let mut bytes = decode::message::zeroed(self.decoded_len(message)?, limit)?;
        self.decode_into(message, &mut bytes).map(|_| bytes)
    }

    /// As [`Codec::salvage`](crate::Codec::salvage).
    pub fn salvage(&self, message: &[u8]) -> (alloc::vec::Vec<u8>, Salvage) {
        /// How many times its own length a message is allowed, when its count cannot be believed.
        const GUESSED_RATIO: usize = 256;
        if self.layer.is_none() {
            return salvage::to_vec(self.loops.parser, self.loops.table, message);
        }
        let len = self.decoded_len(message).unwrap_or(message.len().saturating_mul(GUESSED_RATIO));
        let mut bytes = decode::message::zeroed(len, len).unwrap_or_default();
        let report = self.salvage_into(message, &mut bytes);
        bytes.truncate(report.recovered);
        (bytes, report)
    }
}

impl fmt::Debug for Coder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Coder")
            .field("bits", &self.bits())
            .field("fingerprint", &format_args!("{:#018x}", self.fingerprint))
            .finish_non_exhaustive()
    }
}
