//! A byte codec as a value.

use core::fmt;

use crate::decode::message::Then;
use crate::decode::{self, WordTable};
use crate::encode::message;
use crate::encode::plain::{self, Parser, State};
use crate::ground::cpu::Kernel;
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;
use crate::packet;
use crate::salvage::{self, Salvage};

/// A handle on a byte codec, generated or built at run time, for code that picks its codec as it runs.
///
/// Its calls are those of [`Codec`](crate::Codec), through the same loops.
#[derive(Clone, Copy)]
pub struct Coder<'a> {
    pub(crate) parser: &'a dyn Parser,
    pub(crate) table: &'a WordTable,
    min_word_len: usize,
    fingerprint: u64,
    pub(crate) kernel: Kernel,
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
        Self {
            parser,
            table,
            min_word_len: min_word_len.max(1),
            fingerprint,
            kernel: Kernel::best(),
        }
    }

    #[doc(hidden)]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// The width of a codeword.
    pub fn bits(&self) -> u32 {
        self.table.shape().bits
    }

    /// As [`Codec::FINGERPRINT`](crate::Codec::FINGERPRINT).
    pub fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    /// As [`Codec::word`](crate::Codec::word).
    pub fn word(&self, codeword: u16) -> Option<&'a [u8]> {
        self.table.word(codeword)
    }

    /// As [`Codec::max_encoded_len`](crate::Codec::max_encoded_len).
    pub fn max_encoded_len(&self, symbols: usize) -> usize {
        message::max_encoded_len(symbols, self.bits(), self.min_word_len)
    }

    /// As [`Codec::decoded_len`](crate::Codec::decoded_len).
    pub fn decoded_len(&self, message: &[u8]) -> Result<usize, DecodeError> {
        decode::message::decoded_len(self.table, message)
    }

    /// As [`Codec::encode_into`](crate::Codec::encode_into).
    pub fn encode_into(&self, symbols: &[u8], out: &mut [u8]) -> Result<usize, EncodeError> {
        message::encode_bytes(self.parser, self.bits(), self.kernel, symbols, out)
    }

    /// How many codewords the message of `symbols` has.
    pub fn count_words(&self, symbols: &[u8]) -> Result<usize, EncodeError> {
        let (mut state, mut count) = (State::ROOT, 0);
        plain::walk(self.parser, &mut state, symbols, |_| count += 1)
            .map_err(|position| message::unknown_byte(symbols, position))?;
        Ok(count + usize::from(state != State::ROOT))
    }

    /// As [`Codec::decode_into`](crate::Codec::decode_into).
    pub fn decode_into(&self, message: &[u8], out: &mut [u8]) -> Result<usize, DecodeError> {
        decode::message::decode_bytes(self.table, self.kernel, message, out, Then::Nothing)
            .map(|extent| extent.written)
    }

    /// As [`Codec::fill`](crate::Codec::fill).
    pub fn fill(&self, symbols: &[u8], packet: &mut [u8]) -> Result<Extent, EncodeError> {
        packet::fill::<u8, _>(self.parser, self.bits(), &[], symbols, packet, |symbols, out| {
            self.encode_into(symbols, out)
        })
    }

    /// As [`Codec::decode_prefix`](crate::Codec::decode_prefix).
    pub fn decode_prefix(&self, packet: &[u8], out: &mut [u8]) -> Result<Extent, DecodeError> {
        decode::message::decode_bytes(self.table, self.kernel, packet, out, Then::Anything)
    }

    /// As [`Codec::salvage_into`](crate::Codec::salvage_into).
    pub fn salvage_into(&self, message: &[u8], out: &mut [u8]) -> Salvage {
        let mut slots = out.iter_mut();
        salvage::run(self.parser, self.table, message, &mut |byte| {
            slots.next().map(|slot| *slot = byte).is_some()
        })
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
        decode::message::decode_to_vec(self.table, self.kernel, message, limit)
    }

    /// As [`Codec::salvage`](crate::Codec::salvage).
    pub fn salvage(&self, message: &[u8]) -> (alloc::vec::Vec<u8>, Salvage) {
        salvage::to_vec(self.parser, self.table, message)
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
