//! Stage 4: a dictionary becomes the bytes that the loops read.

mod double_array;
mod pool;
mod runs;
pub(crate) mod speed;
mod strides;
mod transitions;
pub(crate) mod words;

use tunstall_runtime::__private::Transitions;

use crate::dictionary::Dictionary;
use crate::distribution::Alphabet;
use crate::error::{Fault, SpecError};
use crate::limits;
use crate::spec::{EncoderChoice, Layout, Spec};
use words::WordBytes;

pub(crate) struct Tables {
    pub(crate) words: WordBytes,
    /// The same words in UTF-8, for characters that do not stand for themselves.
    pub(crate) text: Option<WordBytes>,
    pub(crate) parser: ParserTable,
    pub(crate) fingerprint: u64,
}

pub(crate) enum ParserTable {
    /// The encoder is all code.
    None,
    Transitions(Transitions<Vec<u8>>),
    /// The codewords in their words' sorted order, unless that is their own.
    SortedOrder(Vec<u8>),
}

impl Tables {
    /// The tables of the codec that `spec` generates.
    pub(crate) fn of(spec: &Spec, dictionary: &Dictionary) -> Result<Self, SpecError> {
        let tables = Self::build(dictionary, &spec.alphabet, spec.layout(), spec.settings.encoder);
        if tables.bytes() > limits::TABLE_BYTES {
            let message = format!(
                "the tables would take {} bytes, past the limit of {} MiB",
                tables.bytes(),
                limits::TABLE_BYTES >> 20
            );
            return Err(spec.report(
                Fault::new(message).help("set a smaller `max_word_len`, or use fewer bits"),
            ));
        }
        Ok(tables)
    }

    pub(crate) fn build(
        dictionary: &Dictionary,
        alphabet: &Alphabet,
        layout: Layout,
        encoder: EncoderChoice,
    ) -> Self {
        let parser = match (encoder, layout) {
            (EncoderChoice::Match, _) => ParserTable::None,
            (_, Layout::Fast) => ParserTable::Transitions(transitions::build(dictionary)),
            (_, Layout::Compact) => ParserTable::SortedOrder(sorted_order(dictionary)),
        };
        let characters: Option<Vec<char>> =
            alphabet.symbols().iter().map(|&symbol| alphabet.char_of(symbol)).collect();
        let text = characters
            .filter(|_| alphabet.is_numbered())
            .map(|characters| words::text(dictionary, layout, &characters));
        Self {
            words: words::symbols(dictionary, layout),
            text,
            parser,
            fingerprint: fingerprint(dictionary, alphabet),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        let parser = match &self.parser {
            ParserTable::None => 0,
            ParserTable::Transitions(table) => {
                table.entries.len() + table.detours.len() + table.shortcut_table.len()
            }
            ParserTable::SortedOrder(order) => order.len(),
        };
        parser + self.text.iter().chain([&self.words]).map(WordBytes::len).sum::<usize>()
    }
}

fn sorted_order(dictionary: &Dictionary) -> Vec<u8> {
    if dictionary.words.is_sorted() {
        return Vec::new();
    }
    let mut order: Vec<usize> = (0..dictionary.words.len()).collect();
    order.sort_by_key(|&codeword| &dictionary.words[codeword]);
    order.into_iter().flat_map(|codeword| (codeword as u16).to_le_bytes()).collect()
}

/// FNV-1a over the words, as `docs/formats.md` defines it. Frames store it, so it can never change.
fn fingerprint(dictionary: &Dictionary, alphabet: &Alphabet) -> u64 {
    let mut hash: u64 = 0xCBF2_9CE4_8422_2325;
    let mut absorb = |mut bytes: &[u8]| {
        while let [byte, rest @ ..] = bytes {
            hash = ((hash ^ *byte as u64) as u128 * 0x100_0000_01B3) as u64;
            bytes = rest;
        }
    };
    for word in &dictionary.words {
        absorb(&(word.len() as u16).to_le_bytes());
        absorb(word);
    }
    if alphabet.is_numbered() {
        for name in alphabet.spellings().iter().map(|spelling| spelling.raw()) {
            absorb(&name);
            absorb(&[0xFF]);
        }
    }
    hash
}
