//! The integer that each scaled value stands for.

use super::ScaledForm;

/// The most decimals. An `f64` holds every integer of one more digit exactly.
pub const MOST_DECIMALS: u8 = 15;
/// The bits of an `f64`'s fraction that an `f32` lacks.
pub(super) const EXTRA_FRACTION_BITS: u32 = 29;
/// An `f64`'s exponent is this much more than an `f32`'s, at its place in the `f64`.
const EXTRA_BIAS: u64 = (1023 - 127) << 52;
const SIGN: u64 = 1 << 63;

/// The type of a codec's scaled values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum ScaledType {
    I24,
    I32,
    U32,
    F32,
    /// Signed or not, since arithmetic is modulo 2^64.
    Integer64,
    F64,
}

impl ScaledType {
    #[inline]
    pub(super) const fn size(self) -> usize {
        match self {
            Self::I24 => 3,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::Integer64 | Self::F64 => 8,
        }
    }
}

/// How a value's bits and its integer give each other.
#[derive(Clone, Copy)]
pub(super) enum Mapping {
    /// The bits themselves, with the sign extended over this many more.
    Integer { extended_bits: u32 },
    /// The float is the integer divided by this. IEEE 754 rounds a division alike on every target.
    Decimal { divisor: f64, is_single: bool },
    /// The magnitude's bits, inverted for a negative float, so that near floats have near integers.
    Ordered,
    /// The sign, the exponent as an `f32` has it, and the fraction. The top 32 bits are then an `f32`.
    Single,
}

impl ScaledForm {
    #[inline]
    pub(super) fn mapping(&self) -> Mapping {
        match (self.value_type, self.decimals) {
            (ScaledType::F32 | ScaledType::F64, Some(decimals)) => Mapping::Decimal {
                divisor: 10u64.pow(decimals.min(MOST_DECIMALS).into()) as f64,
                is_single: self.value_type == ScaledType::F32,
            },
            (ScaledType::F64, None) if self.has_differences => Mapping::Ordered,
            (ScaledType::F64, None) => Mapping::Single,
            (ScaledType::I24, _) => Mapping::Integer { extended_bits: 40 },
            (ScaledType::I32, _) => Mapping::Integer { extended_bits: 32 },
            (ScaledType::U32 | ScaledType::F32 | ScaledType::Integer64, _) => {
                Mapping::Integer { extended_bits: 0 }
            }
        }
    }

    /// The integer of the value in `bytes`, if it has one. The trainer looks for a step in those.
    #[inline]
    pub fn integer_of(&self, bytes: &[u8]) -> Option<i64> {
        self.mapping().integer(self.load(bytes))
    }

    #[inline(always)]
    pub(super) fn load(&self, value: &[u8]) -> u64 {
        let bits = match *value {
            [a, b, c, d, e, f, g, h] => u64::from_le_bytes([a, b, c, d, e, f, g, h]),
            [a, b, c, d] => u32::from_le_bytes([a, b, c, d]).into(),
            [a, b, c] => u32::from_le_bytes([a, b, c, 0]).into(),
            _ => unreachable!("a scaled value has 3, 4 or 8 bytes"),
        };
        self.in_order(bits, value.len())
    }

    /// Reverses the `len` low bytes of a big-endian value.
    #[inline(always)]
    pub(super) fn in_order(&self, bits: u64, len: usize) -> u64 {
        if self.is_big_endian { bits.swap_bytes() >> (64 - 8 * len) } else { bits }
    }
}

impl Mapping {
    /// `None` for a value that no integer gives exactly.
    #[inline(always)]
    pub(super) fn integer(self, bits: u64) -> Option<i64> {
        let integer = match self {
            Self::Integer { extended_bits } => {
                return Some((bits << extended_bits).cast_signed() >> extended_bits);
            }
            Self::Ordered => return Some(self.bits(bits.cast_signed()).cast_signed()),
            Self::Decimal { divisor, is_single } => {
                let scaled = divisor
                    * if is_single {
                        f32::from_bits(bits as u32).into()
                    } else {
                        f64::from_bits(bits)
                    };
                Some((scaled + 0.5f64.copysign(scaled)) as i64)
                    .filter(|integer| integer.unsigned_abs() <= 1 << 53)?
            }
            Self::Single => {
                ((bits & SIGN).cast_signed() >> 3)
                    | ((bits & !SIGN).saturating_sub(EXTRA_BIAS) % (1 << 60)).cast_signed()
            }
        };
        (self.bits(integer) == bits).then_some(integer)
    }

    #[inline(always)]
    pub(super) fn bits(self, integer: i64) -> u64 {
        let bits = integer.cast_unsigned();
        match self {
            Self::Integer { .. } => bits,
            Self::Decimal { divisor, is_single: true } => {
                ((integer as f64 / divisor) as f32).to_bits().into()
            }
            Self::Decimal { divisor, is_single: false } => (integer as f64 / divisor).to_bits(),
            Self::Ordered => bits ^ (integer >> 63).cast_unsigned() >> 1,
            Self::Single => {
                bits & SIGN | if bits << 4 == 0 { 0 } else { bits % (1 << 60) + EXTRA_BIAS }
            }
        }
    }
}
