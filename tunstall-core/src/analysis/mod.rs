//! How good a code is.

mod figures;
mod huffman;
mod nodes;
#[cfg(feature = "run")]
mod records;
#[cfg(feature = "serde")]
pub(crate) mod serialise;

use crate::dictionary::Dictionary;
use crate::error::SpecError;
use crate::spec::Spec;
use crate::tables::{Tables, fingerprint};
pub use figures::Figures;
pub use huffman::HuffmanSymbol;
pub use nodes::TreeNode;
#[cfg(feature = "run")]
pub use records::RecordFigures;

/// The facts about a dictionary, and what to expect of it on the spec's source.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Analysis {
    /// How many words the dictionary has.
    pub words: usize,
    /// The width of a codeword.
    pub bits: u32,
    /// How many codewords of that width stand for no word.
    pub unused_codewords: usize,
    /// The symbols in the shortest word.
    pub min_word_len: usize,
    /// The symbols in the longest word.
    pub max_word_len: usize,
    /// Whether no word is the beginning of another.
    pub prefix_free: bool,
    /// The bytes in the generated codec's tables.
    pub table_bytes: usize,
    /// Whether the dictionary is small enough for vector registers, and the generated codec has those loops.
    pub in_registers: bool,
    /// The generated codec's `FINGERPRINT`.
    #[cfg_attr(feature = "serde", serde(serialize_with = "serialise::hexadecimal"))]
    pub fingerprint: u64,
    /// The figures for a long input, if the spec has a distribution.
    #[cfg_attr(feature = "serde", serde(flatten, serialize_with = "serialise::figure_keys"))]
    pub expected: Option<Figures>,
}

impl Analysis {
    /// Analyses the `dictionary` that was built from `spec`. It fails if the tables would be past the limit.
    pub fn of(spec: &Spec, dictionary: &Dictionary) -> Result<Self, SpecError> {
        let tables = Tables::of(spec, dictionary)?;

        let (words, bits) = (dictionary.words.len(), dictionary.bits());
        Ok(Self {
            words,
            bits,
            unused_codewords: (1 << bits) - words,
            min_word_len: dictionary.min_word_len(),
            max_word_len: dictionary.max_word_len(),
            prefix_free: dictionary.is_prefix_free(),
            table_bytes: tables.bytes(),
            in_registers: tables.word_registers.is_some() || tables.tree_registers.is_some(),
            fingerprint: fingerprint(dictionary, spec.alphabet(), spec.values()),
            expected: Figures::of(spec, dictionary),
        })
    }
}
