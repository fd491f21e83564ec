//! The half of a run-time code that decodes.

use std::fmt;

use tunstall_runtime::__private::{Layer, NoParser, NumberForm, PackedBits, Parser, WordTable};
use tunstall_runtime::Coder;

use crate::dictionary::stored::Stored;
use crate::dictionary::{Dictionary, written};
use crate::distribution::{Alphabet, BitOrder, Values};
use crate::error::{Fault, SpecError};
use crate::limits;
use crate::spec::Layout;
use crate::tables::{fingerprint, parts, words};

/// The tables that decode a code's messages, without its tree or the encoder's tables.
#[doc(hidden)]
pub struct DecodingTables {
    pub(crate) words: WordTable,
    pub(crate) form: Option<NumberForm>,
    packed_bits: Option<PackedBits>,
    min_word_len: usize,
    fingerprint: u64,
    bytes: usize,
}

impl DecodingTables {
    /// The tables of a stored dictionary, unless its words have more than `most_symbols` in all.
    pub fn from_bytes(bytes: &[u8], most_symbols: usize) -> Result<Self, SpecError> {
        let Stored { alphabet, values, words } =
            Stored::read(bytes, most_symbols.min(limits::TABLE_BYTES)).map_err(Fault::unplaced)?;
        let dictionary = written::check(&words, &alphabet, None).map_err(Fault::unplaced)?;
        drop(words);
        Ok(Self::new(&dictionary, &alphabet, values))
    }

    pub(crate) fn new(dictionary: &Dictionary, alphabet: &Alphabet, values: Values) -> Self {
        let bit_order = if let Values::Bits(order) = values { Some(order) } else { None };
        // Packed bits are decoded from their parts, so their words need no tuned layout.
        let table = words::symbols(
            dictionary,
            if bit_order.is_some() { Layout::Compact } else { Layout::Fast },
        );
        let parts = if bit_order.is_some() { parts::build(dictionary) } else { Vec::new() };
        Self {
            bytes: table.len() + parts.len(),
            words: WordTable::owned(table.shape, table.index, table.pool)
                .sorted(dictionary.words().is_sorted()),
            form: if let Values::Numbers(numbers) = values { Some(numbers.form()) } else { None },
            packed_bits: bit_order.map(|order| PackedBits::owned(order == BitOrder::Msb, parts)),
            min_word_len: dictionary.min_word_len(),
            fingerprint: fingerprint(dictionary, alphabet, values),
        }
    }

    /// The memory that the tables take.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// A handle that must only decode.
    pub fn coder(&self) -> Coder<'_> {
        self.coder_with(&NoParser)
    }

    pub(crate) fn coder_with<'a>(&'a self, parser: &'a dyn Parser) -> Coder<'a> {
        let numbers = self.form.as_ref().map(|form| form as &dyn Layer);
        let layer = numbers.or(self.packed_bits.as_ref().map(|bits| bits as &dyn Layer));
        Coder::new(parser, &self.words, self.min_word_len, self.fingerprint).with_layer(layer)
    }
}

impl fmt::Debug for DecodingTables {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("DecodingTables").field(&self.coder()).finish()
    }
}
