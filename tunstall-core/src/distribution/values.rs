//! What a codec's user hands it, where that is not the dictionary's own symbols.

use std::fmt;
use std::ops::RangeInclusive;

use tunstall_runtime::__private::{ESCAPE, NumberForm, Split, symbols_of};

use super::{Alphabet, SymbolType};
use crate::limits;

/// What a codec takes and gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Values {
    /// The symbols of its [`Alphabet`].
    Symbols,
    /// Numbers, each of which gives the dictionary one symbol.
    Numbers(Numbers),
    /// Bytes of eight symbols, each 0 or 1.
    Bits(BitOrder),
}

/// Which bit of a byte is its first symbol.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BitOrder {
    /// The most significant.
    Msb,
    /// The least significant.
    Lsb,
}

impl BitOrder {
    /// `"msb"` or `"lsb"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Msb => "msb",
            Self::Lsb => "lsb",
        }
    }
}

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
    ];

    /// What a spec calls it.
    pub fn name(self) -> &'static str {
        ["u8", "i8", "u16", "i16", "u32", "i32", "bf16", "f16", "f32"][self as usize]
    }

    /// The bytes in a value.
    pub fn size(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 | Self::Bf16 | Self::F16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
        }
    }

    /// The type that Rust code holds it in.
    pub(crate) fn rust_name(self) -> &'static str {
        if matches!(self, Self::Bf16 | Self::F16) { "u16" } else { self.name() }
    }

    pub(crate) fn exponent_bits(self) -> Option<u32> {
        match self {
            Self::Bf16 | Self::F32 => Some(8),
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
    /// The scale in quarters.
    pub(crate) quarters: u8,
}

impl Numbers {
    pub(crate) const USUAL_QUARTERS: u8 = 6;
    pub(crate) const MOST_QUARTERS: u8 = 32;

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
            quarters: Self::USUAL_QUARTERS,
        }
    }

    /// The most that `zero_bits` can be: all of a float's fraction, or all but one bit of an integer.
    pub(crate) fn most_zero_bits(&self) -> u32 {
        8 * self.number_type.size() as u32 - self.exponent_bits().unwrap_or(0) - 1
    }

    /// The width of the exponent, where the symbol comes from that.
    pub(crate) fn exponent_bits(&self) -> Option<u32> {
        self.number_type.exponent_bits().filter(|_| self.differences == 0)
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
        keys.extend(self.top_exponent.map(|top| ("top_exponent", top.to_string())));
        keys.extend((self.zero_bits > 0).then(|| ("zero_bits", self.zero_bits.to_string())));
        keys.extend(self.outliers.then(|| ("outliers", "true".to_owned())));
        keys.extend(self.big_endian.then(|| ("byte_order", "\"big\"".to_owned())));
        keys
    }

    /// The settings as the fingerprint and the stored form hold them.
    pub(crate) fn to_bytes(self) -> [u8; 7] {
        let [low, high] = (self.channels as u16).to_le_bytes();
        let scale_or_top = self.scale().map_or(self.top_exponent.unwrap_or(0), |_| self.quarters);
        [
            self.differences as u8,
            low,
            high,
            scale_or_top,
            self.zero_bits as u8,
            self.outliers.into(),
            self.big_endian.into(),
        ]
    }

    /// The reverse of [`Self::to_bytes`], for settings that a spec could have.
    pub(crate) fn from_bytes(number_type: NumberType, bytes: [u8; 7]) -> Option<Self> {
        let [differences, low, high, scale_or_top, zero_bits, outliers, big_endian] = bytes;
        let mut numbers = Self {
            number_type,
            differences: differences.into(),
            channels: u16::from_le_bytes([low, high]).into(),
            zero_bits: zero_bits.into(),
            outliers: outliers == 1,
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
            && numbers.zero_bits <= numbers.most_zero_bits()
            && (numbers.scale().is_some() || !numbers.outliers);
        (is_sound && numbers.to_bytes() == bytes).then_some(numbers)
    }

    /// The mean symbol that each block's shift aims for. `None` where the symbol is a float's exponent.
    pub fn scale(&self) -> Option<f64> {
        matches!(self.form().split, Split::Shifted { .. }).then_some(f64::from(self.quarters) / 4.0)
    }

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
        } = *self;
        let signed = matches!(number_type, NumberType::I8 | NumberType::I16 | NumberType::I32);
        let split = match (self.exponent_bits(), top_exponent) {
            (Some(bits), Some(top)) => Split::Window { bits, top },
            (Some(bits), None) => Split::Exponent { bits },
            (None, _) => Split::Shifted { signed, quarters },
        };
        NumberForm {
            bits: 8 * number_type.size() as u32,
            differences,
            channels,
            split,
            zero_bits,
            has_outliers: outliers,
            is_big_endian: big_endian,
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

impl Values {
    /// The bits of a file that give the dictionary one symbol.
    pub fn unit_bits(&self) -> u32 {
        match self {
            Self::Symbols => 8,
            Self::Numbers(numbers) => 8 * numbers.number_type.size() as u32,
            Self::Bits(_) => 1,
        }
    }

    /// The `type` of a spec that has these values, and this type of symbol.
    pub(crate) fn type_name(&self, symbol_type: SymbolType) -> &'static str {
        match (self, symbol_type) {
            (Self::Numbers(numbers), _) => numbers.number_type.name(),
            (Self::Bits(_), _) => "bit",
            (_, SymbolType::U8) => "u8",
            (_, SymbolType::Char) => "char",
            (_, SymbolType::Enum) => "enum",
        }
    }

    /// The symbols that a layer can give the dictionary.
    pub(crate) fn alphabet(&self) -> Option<Alphabet> {
        match self {
            Self::Symbols => None,
            Self::Bits(_) => Some(Alphabet::of_bits()),
            Self::Numbers(numbers) => Some(Alphabet::of_bytes(match numbers.form().split {
                Split::Shifted { .. } | Split::Window { .. } => 0..=ESCAPE,
                Split::Exponent { bits } => 0..=u8::MAX >> (8 - bits),
            })),
        }
    }

    /// Passes on the dictionary's symbols for a file's `bytes`, and returns the bits that are stored beside them.
    pub(crate) fn symbols(&self, bytes: &[u8], each: &mut dyn FnMut(&[u8])) -> u64 {
        match self {
            Self::Numbers(numbers) => return symbols_of(&numbers.form(), bytes, each),
            Self::Symbols => each(bytes),
            Self::Bits(order) => {
                for &byte in bytes {
                    let byte = if *order == BitOrder::Msb { byte.reverse_bits() } else { byte };
                    each(&[0, 1, 2, 3, 4, 5, 6, 7].map(|place| byte >> place & 1));
                }
            }
        }
        0
    }

    /// What the fingerprint goes on over, as `docs/formats.md` defines it.
    pub(crate) fn fingerprint_bytes(&self) -> Vec<u8> {
        match self {
            Self::Symbols => Vec::new(),
            Self::Bits(order) => [order.name().as_bytes(), &[0xFF]].concat(),
            Self::Numbers(numbers) => {
                let settings = numbers.to_bytes();
                // The last three are left out where all are zero, as the fingerprints of stored data have it.
                let settings = settings.strip_suffix(&[0; 3]).unwrap_or(&settings);
                [numbers.number_type.name().as_bytes(), &[0xFF], settings].concat()
            }
        }
    }
}
