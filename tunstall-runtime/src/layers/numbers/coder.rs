//! A number codec as a value.

use core::fmt;
use core::marker::PhantomData;

use super::form::NumberForm;
use super::value::Number;
use super::{message, salvage};
use crate::calls::{Engine, Many};
use crate::decode::WordTable;
use crate::decode::message::Trailing;
use crate::encode::plain::Parser;
use crate::ground::cpu::Kernel;
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;
use crate::loops::Loops;
use crate::packet;
use crate::salvage::Salvage;

/// A handle on a codec of numbers, generated or built at run time, for code that picks its codec as it runs.
///
/// A generated number codec has the same calls. Every value can be encoded, and none allocates unless it returns a `Vec`.
#[derive(Clone, Copy)]
pub struct NumberCoder<'a, T> {
    loops: Loops<'a>,
    form: &'a NumberForm,
    values: PhantomData<fn(T) -> T>,
}

impl<'a, T: Number> NumberCoder<'a, T> {
    #[doc(hidden)]
    #[inline]
    pub fn new(parser: &'a dyn Parser, table: &'a WordTable, form: &'a NumberForm) -> Self {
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
        self.form.max_encoded_len(values, self.loops.bits())
    }

    crate::__calls!([pub] [&self,] self, [T], T, Many<T>);
}

impl<T: Number> Engine for NumberCoder<'_, T> {
    type Input = [T];
    type Element = T;
    type Owned = Many<T>;

    #[inline]
    fn bound(&self, values: &[T]) -> usize {
        self.max_encoded_len(values.len())
    }

    #[inline]
    fn count(&self, message: &[u8]) -> Result<usize, DecodeError> {
        message::decoded_len(self.loops.table, self.form, message)
    }

    #[inline]
    fn write(&self, values: &[T], out: &mut [u8]) -> Result<usize, EncodeError> {
        message::encode(&self.loops, self.form, values, out)
    }

    #[inline]
    fn write_part(
        &self,
        values: &[T],
        packet: &mut [u8],
        by_row: bool,
    ) -> Result<Extent, EncodeError> {
        let channels = if by_row { self.form.channels } else { 1 };
        packet::search(values.len(), channels, packet, |count, out| {
            self.write(values.get(..count).unwrap_or_default(), out)
        })
    }

    #[inline]
    fn read(
        &self,
        message: &[u8],
        out: &mut [T],
        trailing: Trailing,
    ) -> Result<Extent, DecodeError> {
        message::decode(&self.loops, self.form, message, out, trailing)
    }

    fn salvage_to_slice(&self, message: &[u8], out: &mut [T]) -> Salvage {
        salvage::run(&self.loops, self.form, message, out)
    }

    #[cfg(feature = "alloc")]
    fn read_owned(&self, message: &[u8], limit: usize) -> Result<Many<T>, DecodeError> {
        crate::calls::read_to_vec(self, message, limit)
    }

    #[cfg(feature = "alloc")]
    fn salvage_owned(&self, message: &[u8]) -> (Many<T>, Salvage) {
        crate::calls::salvage_to_vec(
            self,
            message,
            salvage::room(self.loops.table, self.form, message),
        )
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
