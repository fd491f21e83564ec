//! The half of a run-time code that decodes.

use std::fmt;

use tunstall_runtime::__private::{
    DecodeOnly, Layer, NoParser, NumberForm, PackedBits, Parser, ScaledForm, WordTable,
};
use tunstall_runtime::Coder;

use crate::dictionary::Dictionary;
use crate::dictionary::stored::Stored;
use crate::distribution::{Alphabet, BitOrder, Values};
use crate::error::{Fault, SpecError};
use crate::limits;
use crate::spec::Layout;
use crate::tables::registers::Small;
use crate::tables::{fingerprint, parts, words};

/// The tables that decode a code's messages, without its tree or the encoder's tables.
#[doc(hidden)]
pub struct DecodingTables {
    pub(crate) words: WordTable,
    pub(crate) form: Option<DecodeOnly<NumberForm>>,
    scaled: Option<DecodeOnly<ScaledForm>>,
    packed_bits: Option<DecodeOnly<PackedBits>>,
    min_word_len: usize,
    fingerprint: u64,
    bytes: usize,
}

impl DecodingTables {
    /// The tables of a stored dictionary, unless its words have more than `most_symbols` in all.
    pub fn from_bytes(bytes: &[u8], most_symbols: usize) -> Result<Self, SpecError> {
        let Stored { alphabet, values, dictionary } =
            Stored::read(bytes, most_symbols.min(limits::TABLE_BYTES)).map_err(Fault::unplaced)?;
        Ok(Self::new::<false>(&dictionary, &alphabet, values))
    }

    /// `NOTES` is as for [`WordTable::owned`].
    pub(crate) fn new<const NOTES: bool>(
        dictionary: &Dictionary,
        alphabet: &Alphabet,
        values: Values,
    ) -> Self {
        let numbers = if let Values::Numbers(numbers) = values { Some(numbers) } else { None };
        let bit_order = if let Values::Bits(order) = values { Some(order) } else { None };
        // Packed bits are decoded from their parts, so their words need no tuned layout.
        let table = words::symbols(
            dictionary,
            if bit_order.is_some() { Layout::Compact } else { Layout::Fast },
        );
        let parts = if bit_order.is_some() { parts::build(dictionary) } else { Vec::new() };
        Self {
            bytes: table.len() + parts.len(),
            words: WordTable::owned::<NOTES>(
                table.shape,
                table.index,
                table.pool,
                Small::of(dictionary).as_ref().map(Small::words),
            )
            .sorted(dictionary.is_sorted),
            form: numbers.map(|numbers| DecodeOnly(numbers.form())),
            scaled: numbers.and_then(|numbers| numbers.scaled_form()).map(DecodeOnly),
            packed_bits: bit_order
                .map(|order| DecodeOnly(PackedBits::owned(order == BitOrder::Msb, parts))),
            min_word_len: dictionary.min_word_len(),
            fingerprint: fingerprint(dictionary, alphabet, values),
        }
    }

    /// The memory that the tables take.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// A handle that must only decode. A program that has no other links no encoder.
    pub fn coder(&self) -> Coder<'_> {
        let numbers = self
            .scaled
            .as_ref()
            .map(|form| form as &dyn Layer)
            .or(self.form.as_ref().map(|form| form as _));
        self.coder_of(&NoParser, numbers.or(self.packed_bits.as_ref().map(|bits| bits as _)))
    }

    /// A handle that also encodes, with this `parser`.
    pub(crate) fn coder_with<'a>(&'a self, parser: &'a dyn Parser) -> Coder<'a> {
        let numbers = self
            .scaled
            .as_ref()
            .map(|form| &form.0 as &dyn Layer)
            .or(self.form.as_ref().map(|form| &form.0 as _));
        self.coder_of(parser, numbers.or(self.packed_bits.as_ref().map(|bits| &bits.0 as _)))
    }

    fn coder_of<'a>(&'a self, parser: &'a dyn Parser, layer: Option<&'a dyn Layer>) -> Coder<'a> {
        Coder::new(parser, &self.words, self.min_word_len, self.fingerprint).with_layer(layer)
    }
}

impl fmt::Debug for DecodingTables {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("DecodingTables").field(&self.coder()).finish()
    }
}
