//! The types of numbers, and the settings of a codec of them.

use std::fmt;
use std::ops::RangeInclusive;

use tunstall_runtime::__private::{
    ESCAPE, MOST_DECIMALS, NumberForm, ScaledForm, ScaledType, Split,
};

use crate::limits;

/// The type of a number codec's values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum NumberType {
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    Bf16,
    F16,
    F32,
    I64,
    U64,
    F64,
    I24,
}

impl NumberType {
    /// Every type.
    pub const ALL: &[Self] = &[
        Self::U8,
        Self::I8,
        Self::U16,
        Self::I16,
        Self::U32,
        Self::I32,
        Self::Bf16,
        Self::F16,
        Self::F32,
        Self::I64,
        Self::U64,
        Self::F64,
        Self::I24,
    ];

    /// What a spec calls it.
    pub fn name(self) -> &'static str {
        ["u8", "i8", "u16", "i16", "u32", "i32", "bf16", "f16", "f32", "i64", "u64", "f64", "i24"]
            [self as usize]
    }

    /// The bytes in a value.
    pub fn size(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 | Self::Bf16 | Self::F16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
            Self::I24 => 3,
        }
    }

    /// The type that Rust code holds it in.
    pub(crate) fn rust_name(self) -> &'static str {
        match self {
            Self::Bf16 | Self::F16 => "u16",
            Self::I24 => "[u8; 3]",
            _ => self.name(),
        }
    }

    /// `None` for a type that is too narrow to have a step or decimals.
    pub(crate) fn scaled(self) -> Option<ScaledType> {
        match self {
            Self::U8 | Self::I8 | Self::U16 | Self::I16 | Self::Bf16 | Self::F16 => None,
            Self::I24 => Some(ScaledType::I24),
            Self::I32 => Some(ScaledType::I32),
            Self::U32 => Some(ScaledType::U32),
            Self::F32 => Some(ScaledType::F32),
            Self::I64 | Self::U64 => Some(ScaledType::Integer64),
            Self::F64 => Some(ScaledType::F64),
        }
    }

    /// The width of the exponent that the loops see. An `f64`'s is narrowed to an `f32`'s.
    pub(crate) fn exponent_bits(self) -> Option<u32> {
        match self {
            Self::Bf16 | Self::F32 | Self::F64 => Some(8),
            Self::F16 => Some(5),
            _ => None,
        }
    }
}

impl fmt::Display for NumberType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The settings of a number codec.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Numbers {
    /// The type of the values.
    pub number_type: NumberType,
    /// How many times the channel's previous value is subtracted.
    pub differences: usize,
    /// How many series the values take turns between.
    pub channels: usize,
    /// The low bits that a block leaves out if they are zero throughout it.
    pub zero_bits: u32,
    /// Whether a few large values leave their block's shift alone.
    pub outliers: bool,
    /// Whether files hold each value with its most significant byte first.
    pub big_endian: bool,
    /// For floats: the highest of the 15 exponents that have a symbol each. With `None`, every exponent has one.
    pub top_exponent: Option<u8>,
    /// The number that nearly all differences are multiples of, or 1 if there is none.
    pub step: u64,
    /// For floats: how many decimal places nearly all of the values have.
    pub decimals: Option<u8>,
    /// The scale in quarters.
    pub(crate) quarters: u8,
}

impl Numbers {
    pub(crate) const USUAL_QUARTERS: u8 = 6;
    pub(crate) const MOST_QUARTERS: u8 = 32;
    pub(crate) const MOST_STEP: u64 = i64::MAX as u64;
    /// The stored flag which says that a step and decimals follow.
    const HAS_UNIT: u8 = 2;

    /// With every setting at its default.
    pub(crate) fn of(number_type: NumberType) -> Self {
        Self {
            number_type,
            differences: 0,
            channels: 1,
            zero_bits: 0,
            outliers: false,
            big_endian: false,
            top_exponent: None,
            step: 1,
            decimals: None,
            quarters: Self::USUAL_QUARTERS,
        }
    }

    /// The most that `zero_bits` can be: all of a float's fraction, or all but one bit of an integer.
    pub(crate) fn most_zero_bits(&self) -> u32 {
        self.form().bits - self.exponent_bits().unwrap_or(0) - 1
    }

    /// The width of the exponent, where the symbol comes from that.
    pub(crate) fn exponent_bits(&self) -> Option<u32> {
        self.number_type
            .exponent_bits()
            .filter(|_| self.differences == 0 && self.decimals.is_none())
    }

    /// Whether the type can have `decimals`.
    pub(crate) fn takes_decimals(&self) -> bool {
        matches!(self.number_type, NumberType::F32 | NumberType::F64)
    }

    /// Whether these settings can have a `step`.
    pub(crate) fn takes_step(&self) -> bool {
        self.number_type.scaled().is_some() && self.takes_decimals() == self.decimals.is_some()
    }

    /// The form of values that must be narrowed before the loops take them.
    pub(crate) fn scaled_form(&self) -> Option<ScaledForm> {
        self.is_scaled().then(|| self.as_scaled())?
    }

    /// As [`Self::scaled_form`], even if the values need no narrowing.
    pub(crate) fn as_scaled(&self) -> Option<ScaledForm> {
        Some(ScaledForm {
            value_type: self.number_type.scaled()?,
            decimals: self.decimals,
            step: self.step.cast_signed(),
            has_differences: self.differences > 0,
            is_big_endian: self.big_endian,
            narrow: self.form(),
        })
    }

    pub(crate) fn is_scaled(&self) -> bool {
        matches!(self.number_type.size(), 3 | 8) || self.has_unit()
    }

    fn has_unit(&self) -> bool {
        self.step > 1 || self.decimals.is_some()
    }

    /// The values that `top_exponent` can have. The window never has the exponent 0, which is the cheap escape.
    pub(crate) fn top_exponents(&self) -> Option<RangeInclusive<u8>> {
        self.exponent_bits().map(|bits| ESCAPE..=u8::MAX >> (8 - bits))
    }

    /// The keys that a spec needs besides `type`, with their values in TOML.
    pub fn keys(&self) -> Vec<(&'static str, String)> {
        let mut keys = vec![
            ("differences", self.differences.to_string()),
            ("channels", self.channels.to_string()),
        ];
        keys.extend(self.scale().map(|scale| ("scale", scale.to_string())));
        keys.extend(self.decimals.map(|decimals| ("decimals", decimals.to_string())));
        keys.extend((self.step > 1).then(|| ("step", self.step.to_string())));
        keys.extend(self.top_exponent.map(|top| ("top_exponent", top.to_string())));
        keys.extend((self.zero_bits > 0).then(|| ("zero_bits", self.zero_bits.to_string())));
        keys.extend(self.outliers.then(|| ("outliers", "true".to_owned())));
        keys.extend(self.big_endian.then(|| ("byte_order", "\"big\"".to_owned())));
        keys
    }

    /// The settings as the fingerprint and the stored form hold them.
    pub(crate) fn to_bytes(self) -> Vec<u8> {
        let [low, high] = (self.channels as u16).to_le_bytes();
        let scale_or_top = self.scale().map_or(self.top_exponent.unwrap_or(0), |_| self.quarters);
        let flags = u8::from(self.outliers) | (Self::HAS_UNIT * u8::from(self.has_unit()));
        let mut bytes = vec![
            self.differences as u8,
            low,
            high,
            scale_or_top,
            self.zero_bits as u8,
            flags,
            self.big_endian.into(),
        ];
        if self.has_unit() {
            bytes.extend(self.step.to_le_bytes());
            bytes.push(self.decimals.map_or(0, |decimals| decimals + 1));
        }
        bytes
    }

    /// The length of the settings that begin with these bytes.
    pub(crate) fn stored_len(first: &[u8]) -> usize {
        if first.get(5).is_some_and(|flags| flags & Self::HAS_UNIT != 0) { 16 } else { 7 }
    }

    /// The reverse of [`Self::to_bytes`], for settings that a spec could have.
    pub(crate) fn from_bytes(number_type: NumberType, bytes: &[u8]) -> Option<Self> {
        let (&first, unit) = bytes.split_first_chunk()?;
        let [differences, low, high, scale_or_top, zero_bits, flags, big_endian] = first;
        let mut numbers = Self {
            number_type,
            differences: differences.into(),
            channels: u16::from_le_bytes([low, high]).into(),
            zero_bits: zero_bits.into(),
            outliers: flags & 1 == 1,
            step: unit.first_chunk().map_or(1, |&step| u64::from_le_bytes(step)),
            decimals: unit.get(8).and_then(|decimals| decimals.checked_sub(1)),
            big_endian: big_endian == 1,
            ..Self::of(number_type)
        };
        match numbers.top_exponents() {
            Some(tops) => {
                numbers.top_exponent = tops.contains(&scale_or_top).then_some(scale_or_top)
            }
            None => numbers.quarters = scale_or_top.max(1),
        }
        let is_sound = numbers.differences <= limits::DIFFERENCES
            && (1..=limits::CHANNELS).contains(&numbers.channels)
            && numbers.quarters <= Self::MOST_QUARTERS
            && (numbers.step == 1
                || numbers.takes_step() && (2..=Self::MOST_STEP).contains(&numbers.step))
            && numbers
                .decimals
                .is_none_or(|decimals| numbers.takes_decimals() && decimals <= MOST_DECIMALS)
            && numbers.zero_bits <= numbers.most_zero_bits()
            && (numbers.scale().is_some() || !numbers.outliers);
        (is_sound && numbers.to_bytes() == bytes).then_some(numbers)
    }

    /// The mean symbol that each block's shift aims for. `None` where the symbol is a float's exponent.
    pub fn scale(&self) -> Option<f64> {
        self.exponent_bits().is_none().then_some(f64::from(self.quarters) / 4.0)
    }

    /// For scaled values, that of the narrow ones.
    pub(crate) fn form(&self) -> NumberForm {
        let Self {
            number_type,
            differences,
            channels,
            zero_bits,
            outliers,
            big_endian,
            quarters,
            top_exponent,
            ..
        } = *self;
        let is_scaled = self.is_scaled();
        let signed =
            is_scaled || matches!(number_type, NumberType::I8 | NumberType::I16 | NumberType::I32);
        let split = match (self.exponent_bits(), top_exponent) {
            (Some(bits), Some(top)) => Split::Window { bits, top },
            (Some(bits), None) => Split::Exponent { bits },
            (None, _) => Split::Shifted { signed, quarters },
        };
        NumberForm {
            bits: if is_scaled { 32 } else { 8 * number_type.size() as u32 },
            // Narrowing takes the first difference.
            differences: differences.saturating_sub(is_scaled.into()),
            channels,
            split,
            zero_bits,
            has_outliers: outliers,
            is_big_endian: big_endian && !is_scaled,
        }
    }

    /// The weights of a spec that gives none. Stored data depends on them, so they can never change.
    pub(crate) fn built_in_weights(&self) -> Vec<u128> {
        match self.form().split {
            // Geometric, with the scale as its mean. The escape has the whole tail.
            Split::Shifted { quarters, .. } => {
                let (on, all, escape) =
                    (u128::from(quarters), u128::from(quarters) + 4, u32::from(ESCAPE));
                (0..escape)
                    .map(|symbol| 4 * on.pow(symbol) * all.pow(escape - 1 - symbol))
                    .chain([on.pow(escape)])
                    .collect()
            }
            // Halving with each step from the third exponent. The escape is as likely as the eighth.
            Split::Window { .. } => {
                (0..ESCAPE).chain([7]).map(|symbol| 1 << (20 - symbol.abs_diff(2))).collect()
            }
            // Even from 2^-10 to 2^2, and halving with each step away. Zero is common too.
            Split::Exponent { bits } => {
                let bias = (1 << (bits - 1)) - 1;
                let distance = |exponent: u32| {
                    if exponent == 0 {
                        1
                    } else {
                        exponent.abs_diff(exponent.clamp(bias - 10, bias + 2))
                    }
                };
                (0..1 << bits)
                    .map(|exponent| (1u128 << 20).unbounded_shr(distance(exponent)))
                    .collect()
            }
        }
    }
}
