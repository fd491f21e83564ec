//! The fields and messages of a block, one after another. Every call gives `None` if the bytes run out or are wrong.

use super::dictionaries::Dictionary;
use super::int::{Int, Kind};
use crate::__private::{DecodeOnly, Layer, NumberForm, ScaledForm, ScaledType, Split};

/// The built-in dictionaries are for a `scale` of 2.
const QUARTERS: u8 = 8;

/// The settings of one message of numbers.
#[derive(Clone, Copy)]
pub(super) struct Message {
    pub(super) dictionary: Dictionary,
    pub(super) differences: usize,
    pub(super) channels: usize,
    pub(super) split: Split,
    pub(super) zero_bits: u32,
    /// The values' common step, and their decimals if they are floats.
    pub(super) unit: Option<(i64, Option<u8>)>,
}

impl Message {
    /// Lengths, which are never negative.
    pub(super) const COUNTS: Self = Self::of_integers(Dictionary::Usual, 0, false);

    pub(super) const fn of_integers(
        dictionary: Dictionary,
        differences: usize,
        signed: bool,
    ) -> Self {
        let split = Split::Shifted { signed, quarters: QUARTERS };
        Self { dictionary, differences, channels: 1, split, zero_bits: 0, unit: None }
    }

    /// Floats whose exponents are the symbols. Those of an `f64` are counted as an `f32`'s.
    pub(super) fn of_exponents(kind: Kind, top: u8, zero_bits: u32) -> Self {
        let bits = if kind == (Kind::Float { exponent_bits: 5 }) { 5 } else { 8 };
        Self {
            split: Split::Window { bits, top },
            zero_bits,
            ..Self::of_integers(Dictionary::Exponents, 0, true)
        }
    }

    fn form<T: Int>(self) -> Form {
        let Self { differences, channels, split, zero_bits, unit, .. } = self;
        let (is_big_endian, has_outliers) =
            (cfg!(target_endian = "big"), matches!(split, Split::Shifted { .. }));
        let form = NumberForm {
            bits: T::BITS,
            differences,
            channels,
            split,
            zero_bits,
            has_outliers,
            is_big_endian,
        };
        let (step, decimals) = unit.unwrap_or((1, None));
        let scaled = ScaledForm {
            value_type: match (T::BITS, decimals.is_some() || !has_outliers) {
                (64, true) => ScaledType::F64,
                (64, false) => ScaledType::Integer64,
                (_, true) => ScaledType::F32,
                (_, false) => ScaledType::I32,
            },
            decimals,
            step,
            has_differences: differences > 0,
            is_big_endian,
            narrow: NumberForm {
                bits: 32,
                differences: differences.saturating_sub(1),
                split: if has_outliers {
                    Split::Shifted { signed: true, quarters: QUARTERS }
                } else {
                    split
                },
                is_big_endian: false,
                ..form
            },
        };
        if T::BITS == 64 || unit.is_some() { Form::Scaled(scaled) } else { Form::Plain(form) }
    }
}

enum Form {
    Plain(NumberForm),
    Scaled(ScaledForm),
}

pub(super) struct Input<'a>(pub(super) &'a [u8]);

impl<'a> Input<'a> {
    pub(super) fn bytes(&mut self, len: usize) -> Option<&'a [u8]> {
        self.0.split_off(..len)
    }

    pub(super) fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.bytes(N)?.try_into().ok()
    }

    pub(super) fn value<T: Int>(&mut self) -> Option<T> {
        Some(T::truncate(crate::framing::format::number(self.bytes(size_of::<T>())?) as i64))
    }

    /// A number in LEB128.
    pub(super) fn number(&mut self) -> Option<u64> {
        let len = self.0.iter().take(9).position(|&byte| byte < 0x80)? + 1;
        Some(
            self.bytes(len)?
                .iter()
                .rev()
                .fold(0, |number, &byte| number << 7 | u64::from(byte & 0x7F)),
        )
    }

    pub(super) fn count(&mut self, most: usize) -> Option<usize> {
        self.number()?.try_into().ok().filter(|&count| count <= most)
    }

    /// The number of values in the message that comes next.
    pub(super) fn message_len(&self, most: usize) -> Option<usize> {
        Self(self.0).count(most)
    }

    /// Reads a message that has exactly as many values as `out`.
    pub(super) fn message<T: Int>(&mut self, message: Message, out: &mut [T]) -> Option<()> {
        let out: &mut [u8] = bytemuck::cast_slice_mut(out);
        let layer: &dyn Layer = match message.form::<T>() {
            Form::Plain(form) => &DecodeOnly(form),
            Form::Scaled(form) => &DecodeOnly(form),
        };
        let extent =
            message.dictionary.decoder().with_layer(Some(layer)).decode_prefix(self.0, out).ok()?;
        self.bytes(extent.read).filter(|_| extent.written == out.len()).map(drop)
    }
}

/// The room that is left for a block.
#[cfg(feature = "train")]
pub(super) struct Output<'a>(pub(super) &'a mut [u8]);

#[cfg(feature = "train")]
impl Output<'_> {
    pub(super) fn bytes(&mut self, bytes: &[u8]) -> Option<()> {
        self.0.split_off_mut(..bytes.len()).map(|room| room.copy_from_slice(bytes))
    }

    pub(super) fn value<T: Int>(&mut self, value: T) -> Option<()> {
        self.bytes(&value.into().to_le_bytes()[..size_of::<T>()])
    }

    pub(super) fn count(&mut self, mut count: u64) -> Option<()> {
        while count >= 0x80 {
            self.bytes(&[count as u8 | 0x80])?;
            count >>= 7;
        }
        self.bytes(&[count as u8])
    }

    pub(super) fn message<T: Int>(&mut self, message: Message, values: &[T]) -> Option<()> {
        let form = message.form::<T>();
        let layer: &dyn Layer = match &form {
            Form::Plain(form) => form,
            Form::Scaled(form) => form,
        };
        let coder = message.dictionary.coder().with_layer(Some(layer));
        let len = coder.encode_into(bytemuck::cast_slice(values), self.0).ok()?;
        self.0.split_off_mut(..len).map(drop)
    }
}
