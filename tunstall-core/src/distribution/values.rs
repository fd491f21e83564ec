//! What a codec's user hands it, where that is not the dictionary's own symbols.

use tunstall_runtime::__private::{ESCAPE, Split, scaled_symbols_of, symbols_of};

use super::{Alphabet, Numbers, SymbolType};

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
            Self::Numbers(numbers) => {
                return match numbers.scaled_form() {
                    Some(form) => scaled_symbols_of(&form, bytes, each),
                    None => symbols_of(&numbers.form(), bytes, each),
                };
            }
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
                let settings = settings
                    .strip_suffix(&[0; 3])
                    .filter(|first| first.len() == 4)
                    .unwrap_or(&settings);
                [numbers.number_type.name().as_bytes(), &[0xFF], settings].concat()
            }
        }
    }
}
