//! A number codec as a value.

use core::fmt;
use core::marker::PhantomData;

use super::form::NumberForm;
use super::value::{Number, as_values, as_values_mut, bytes_of, bytes_of_mut};
use super::{message, salvage};
use crate::calls::{Engine, Many};
use crate::decode::WordTable;
use crate::decode::message::Trailing;
use crate::encode::plain::Parser;
use crate::ground::cpu::Kernel;
use crate::ground::error::{DecodeError, EncodeError};
use crate::ground::extent::Extent;
use crate::layers::layer::Layer;
use crate::loops::Loops;
use crate::packet;
use crate::salvage::Salvage;

/// A reference to the tables of a codec of numbers, or of a `Code`. It lets a program choose its codec at run time.
///
/// A generated number codec has the same calls. Every value can be encoded, and none allocates unless it returns a `Vec`.
#[derive(Clone, Copy)]
pub struct NumberCoder<'a, T> {
    loops: Loops<'a>,
    form: &'a NumberForm,
    /// The way for scaled numbers, which takes their bytes. Behind a pointer, it is compiled only into programs that have one.
    scaled: Option<&'a dyn Layer>,
    values: PhantomData<fn(T) -> T>,
}

impl<'a, T: Number> NumberCoder<'a, T> {
    #[doc(hidden)]
    #[inline]
    pub fn new(parser: &'a dyn Parser, table: &'a WordTable, form: &'a NumberForm) -> Self {
        Self {
            loops: Loops { parser, table, min_word_len: 1, kernel: Kernel::best() },
            form,
            scaled: None,
            values: PhantomData,
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn with_scaled(self, scaled: Option<&'a dyn Layer>) -> Self {
        Self { scaled, ..self }
    }

    #[doc(hidden)]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self { loops: Loops { kernel, ..self.loops }, ..self }
    }

    /// A buffer length that is enough for any message of that many `values`.
    pub fn max_encoded_len(&self, values: usize) -> usize {
        match self.scaled {
            Some(scaled) => {
                scaled.max_encoded_len(&self.loops, values.saturating_mul(size_of::<T>()))
            }
            None => self.form.max_encoded_len(values, self.loops.bits()),
        }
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
        match self.scaled {
            Some(scaled) => {
                scaled.decoded_len(&self.loops, message).map(|len| len / size_of::<T>())
            }
            None => message::decoded_len(self.loops.table, self.form, message),
        }
    }

    #[inline]
    fn write(&self, values: &[T], out: &mut [u8]) -> Result<usize, EncodeError> {
        match self.scaled {
            Some(scaled) => scaled.encode_into(&self.loops, bytes_of(values), out),
            None => message::encode(&self.loops, self.form, as_values(values), out),
        }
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
        let Some(scaled) = self.scaled else {
            return message::decode(&self.loops, self.form, message, as_values_mut(out), trailing);
        };
        let extent = scaled
            .decode_into(&self.loops, message, bytes_of_mut(out), trailing)
            .map_err(in_values::<T>)?;
        Ok(Extent { written: extent.written / size_of::<T>(), ..extent })
    }

    fn salvage_to_slice(&self, message: &[u8], out: &mut [T]) -> Salvage {
        let Some(scaled) = self.scaled else {
            return salvage::run(&self.loops, self.form, message, as_values_mut(out));
        };
        let Salvage { recovered, claimed, skipped, damage } =
            scaled.salvage_into(&self.loops, message, bytes_of_mut(out));
        let size = size_of::<T>();
        Salvage {
            recovered: recovered / size,
            claimed: claimed.map(|len| len / size as u64),
            skipped,
            damage: damage.map(in_values::<T>),
        }
    }

    #[cfg(feature = "alloc")]
    fn read_owned(&self, message: &[u8], limit: usize) -> Result<Many<T>, DecodeError> {
        crate::calls::read_to_vec(self, message, limit)
    }

    #[cfg(feature = "alloc")]
    fn salvage_owned(&self, message: &[u8]) -> (Many<T>, Salvage) {
        let room = match self.scaled {
            Some(scaled) => scaled.salvage_room(&self.loops, message) / size_of::<T>(),
            None => salvage::room(self.loops.table, self.form, message),
        };
        crate::calls::salvage_to_vec(self, message, room)
    }
}

/// An `error` whose lengths count bytes, with them counted in values.
fn in_values<T>(error: DecodeError) -> DecodeError {
    let DecodeError::OutputTooSmall { needed, available } = error else { return error };
    DecodeError::OutputTooSmall {
        needed: needed / size_of::<T>() as u64,
        available: available / size_of::<T>(),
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
