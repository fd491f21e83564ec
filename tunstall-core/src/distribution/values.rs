//! What a codec's user hands it, where that is not the dictionary's own symbols.

use std::fmt;

use tunstall_runtime::__private::{ESCAPE, Form, Split, symbols_of};

use super::Alphabet;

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
    /// The scale in quarters.
    pub(crate) quarters: u8,
}

impl Numbers {
    pub(crate) const USUAL_QUARTERS: u8 = 6;
    pub(crate) const MOST_QUARTERS: u8 = 32;

    /// The mean symbol that each block's shift aims for. `None` where the symbol is a float's exponent.
    pub fn scale(&self) -> Option<f64> {
        matches!(self.form().split, Split::Shifted { .. }).then_some(f64::from(self.quarters) / 4.0)
    }

    pub(crate) fn form(&self) -> Form {
        let Self { number_type, differences, channels, quarters } = *self;
        let signed = matches!(number_type, NumberType::I8 | NumberType::I16 | NumberType::I32);
        let split = match number_type.exponent_bits() {
            Some(bits) if differences == 0 => Split::Exponent { bits },
            _ => Split::Shifted { signed, quarters },
        };
        Form { bits: 8 * number_type.size() as u32, differences, channels, split }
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
    /// The symbols that a layer can give the dictionary.
    pub(crate) fn alphabet(&self) -> Option<Alphabet> {
        match self {
            Self::Symbols => None,
            Self::Bits(_) => Some(Alphabet::of_bits()),
            Self::Numbers(numbers) => Some(Alphabet::of_bytes(match numbers.form().split {
                Split::Shifted { .. } => 0..=ESCAPE,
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
                let [low, high] = (numbers.channels as u16).to_le_bytes();
                let quarters = numbers.scale().map_or(0, |_| numbers.quarters);
                [
                    numbers.number_type.name().as_bytes(),
                    &[0xFF, numbers.differences as u8, low, high, quarters],
                ]
                .concat()
            }
        }
    }
}
