//! A number codec as a value.

use core::fmt;
use core::marker::PhantomData;

use super::form::Form;
use super::message;
use super::value::Number;
use crate::decode::WordTable;
use crate::decode::message::Then;
use crate::encode::plain::Parser;
use crate::ground::cpu::Kernel;
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;
use crate::layers::layer::{self, Loops};

/// A handle on a codec of numbers, generated or built at run time, for generic code and for code that picks its codec as it runs.
///
/// A generated number codec has the same calls. Every value can be encoded, and none allocates unless it returns a `Vec`.
#[derive(Clone, Copy)]
pub struct NumberCoder<'a, T> {
    loops: Loops<'a>,
    form: &'a Form,
    values: PhantomData<fn(T) -> T>,
}

impl<'a, T: Number> NumberCoder<'a, T> {
    #[doc(hidden)]
    #[inline]
    pub fn new(parser: &'a dyn Parser, table: &'a WordTable, form: &'a Form) -> Self {
        Self {
            loops: Loops { parser, table, min_word_len: 1, kernel: Kernel::best() },
            form,
            values: PhantomData,
        }
    }

    #[doc(hidden)]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self { loops: Loops { kernel, ..self.loops }, ..self }
    }

    /// A buffer length that is enough for any message of that many `values`.
    pub fn max_encoded_len(&self, values: usize) -> usize {
        self.form.max_encoded_len(values, self.loops.table.shape().bits)
    }

    /// How many values a message has, from its header.
    #[inline]
    pub fn decoded_len(&self, message: &[u8]) -> Result<usize, DecodeError> {
        message::decoded_len(self.loops.table, self.form, message)
    }

    /// As [`Codec::encode_into`](crate::Codec::encode_into).
    #[inline]
    pub fn encode_into(&self, values: &[T], out: &mut [u8]) -> Result<usize, EncodeError> {
        message::encode(
            self.loops.parser,
            self.loops.table.shape().bits,
            self.loops.kernel,
            self.form,
            values,
            out,
        )
    }

    /// As [`Codec::decode_into`](crate::Codec::decode_into).
    #[inline]
    pub fn decode_into(&self, message: &[u8], out: &mut [T]) -> Result<usize, DecodeError> {
        message::decode(self.loops.table, self.loops.kernel, self.form, message, out, Then::Nothing)
            .map(|extent| extent.written)
    }

    /// As [`Codec::fill`](crate::Codec::fill). It may stop between two channels.
    #[inline]
    pub fn fill(&self, values: &[T], packet: &mut [u8]) -> Result<Extent, EncodeError> {
        layer::fill(values.len(), packet, |count, out| {
            self.encode_into(values.get(..count).unwrap_or_default(), out)
        })
    }

    /// As [`Codec::decode_prefix`](crate::Codec::decode_prefix).
    #[inline]
    pub fn decode_prefix(&self, packet: &[u8], out: &mut [T]) -> Result<Extent, DecodeError> {
        message::decode(self.loops.table, self.loops.kernel, self.form, packet, out, Then::Anything)
    }
}

#[cfg(feature = "alloc")]
impl<T: Number> NumberCoder<'_, T> {
    /// As [`Codec::encode`](crate::Codec::encode).
    pub fn encode(&self, values: &[T]) -> Result<alloc::vec::Vec<u8>, EncodeError> {
        crate::encode::message::encode_to_vec(self.max_encoded_len(values.len()), |out| {
            self.encode_into(values, out)
        })
    }

    /// As [`Codec::decode`](crate::Codec::decode).
    pub fn decode(&self, message: &[u8]) -> Result<alloc::vec::Vec<T>, DecodeError> {
        self.decode_with_limit(message, usize::MAX)
    }

    /// As [`Codec::decode_with_limit`](crate::Codec::decode_with_limit).
    pub fn decode_with_limit(
        &self,
        message: &[u8],
        limit: usize,
    ) -> Result<alloc::vec::Vec<T>, DecodeError> {
        let mut values = crate::decode::message::zeroed(self.decoded_len(message)?, limit)?;
        self.decode_into(message, &mut values).map(|_| values)
    }
}

impl<T: Number> fmt::Debug for NumberCoder<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NumberCoder")
            .field("type", &T::NAME)
            .field("differences", &self.form.differences)
            .field("channels", &self.form.channels)
            .finish_non_exhaustive()
    }
}
