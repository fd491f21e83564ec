//! A code in a form that a decoder in any language can use.

#[cfg(feature = "serde")]
mod settings;

use crate::compiled::Compiled;
use crate::dictionary::Dictionary;
use crate::distribution::{Spelling, Values};
use crate::spec::Spec;

/// All that a decoder needs besides the formats. With the `serde` feature, this is what `tunstall generate --format json` writes.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Description {
    /// The spec's `type`.
    #[cfg_attr(feature = "serde", serde(rename = "type"))]
    pub type_name: &'static str,
    /// The width of a codeword.
    pub bits: u32,
    /// The codec's `FINGERPRINT`. It is serialised as a hexadecimal string, since not every reader has 64-bit integers.
    #[cfg_attr(
        feature = "serde",
        serde(serialize_with = "crate::analysis::serialise::hexadecimal")
    )]
    pub fingerprint: u64,
    /// The settings of a codec of numbers or bits.
    #[cfg_attr(feature = "serde", serde(flatten, serialize_with = "settings::serialise"))]
    pub values: Values,
    /// For an `enum` spec, the name of each symbol.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Vec::is_empty"))]
    pub variants: Vec<String>,
    /// The words in codeword order. A character is its Unicode scalar value, and a variant its number.
    pub words: Vec<Vec<u32>>,
}

impl Description {
    /// Describes the `dictionary` that was built from `spec`.
    pub fn of(spec: &Spec, dictionary: &Dictionary) -> Self {
        let Compiled { alphabet, values, fingerprint, .. } = Compiled::new(spec, dictionary);
        let variants =
            alphabet.spellings().iter().filter(|spelling| matches!(spelling, Spelling::Variant(_)));
        let value = |&symbol: &u8| alphabet.char_of(symbol).map_or(symbol.into(), u32::from);
        Self {
            type_name: values.type_name(alphabet.symbol_type()),
            bits: dictionary.bits(),
            fingerprint,
            values,
            variants: variants.map(Spelling::to_string).collect(),
            words: dictionary.words().map(|word| word.iter().map(value).collect()).collect(),
        }
    }
}
