//! Stage 4: a dictionary becomes the bytes that the loops read.

#[cfg(any(feature = "run", feature = "export"))]
pub(crate) mod arrays;
mod double_array;
pub(crate) mod parts;
pub(crate) mod pool;
pub(crate) mod registers;
mod runs;
pub(crate) mod speed;
mod strides;
pub(crate) mod transitions;
pub(crate) mod words;

use tunstall_runtime::__private::{Transitions, TreeRegisters, WordRegisters};

use crate::dictionary::Dictionary;
use crate::distribution::{Alphabet, Values};
use crate::error::{Fault, SpecError};
use crate::limits;
use crate::spec::{EncoderChoice, Layout, Settings, Spec};
use words::WordBytes;

/// All that the tables depend on besides the dictionary.
#[derive(Clone, Copy)]
pub(crate) struct Plan<'a> {
    pub(crate) alphabet: &'a Alphabet,
    pub(crate) values: Values,
    pub(crate) layout: Layout,
    pub(crate) encoder: EncoderChoice,
    pub(crate) shortcut_bytes: usize,
}

impl<'a> Plan<'a> {
    #[cfg(feature = "run")]
    pub(crate) fn fast(alphabet: &'a Alphabet, values: Values) -> Self {
        Self {
            alphabet,
            values,
            layout: Layout::Fast,
            encoder: EncoderChoice::Table,
            shortcut_bytes: limits::TABLE_BYTES,
        }
    }

    pub(crate) fn of(spec: &'a Spec) -> Self {
        let Settings { values, layout, encoder, shortcut_bytes, .. } = spec.settings;
        Self { alphabet: &spec.alphabet, values, layout, encoder, shortcut_bytes }
    }
}

pub(crate) struct Tables {
    pub(crate) words: WordBytes,
    /// The same words in UTF-8, for characters that do not stand for themselves.
    pub(crate) text: Option<WordBytes>,
    /// The same words as packed bits, for a `bit` spec.
    pub(crate) parts: Vec<u8>,
    pub(crate) parser: ParserTable,
    /// The two tables of a small dictionary, in the fast layout.
    pub(crate) word_registers: Option<WordRegisters>,
    pub(crate) tree_registers: Option<TreeRegisters>,
    /// Its table of pairs, which only x86-64 programs hold. It is empty if `shortcut_bytes` leaves no room.
    pub(crate) pairs: Vec<u8>,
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
        let tables = Self::build(dictionary, Plan::of(spec));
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

    pub(crate) fn build(dictionary: &Dictionary, plan: Plan<'_>) -> Self {
        let Plan { alphabet, values, layout, encoder, shortcut_bytes } = plan;
        let parser = match (encoder, layout) {
            (EncoderChoice::Match, _) => ParserTable::None,
            (_, Layout::Fast) => {
                ParserTable::Transitions(transitions::build(dictionary, shortcut_bytes))
            }
            (_, Layout::Compact) => ParserTable::SortedOrder(sorted_order(dictionary)),
        };
        let characters: Option<Vec<char>> =
            alphabet.symbols().iter().map(|&symbol| alphabet.char_of(symbol)).collect();
        let text = characters
            .filter(|_| alphabet.is_numbered())
            .map(|characters| words::text(dictionary, layout, &characters));
        // Packed bits are decoded from their parts, so their words need no tuned layout.
        let has_parts = matches!(values, Values::Bits(_)) && layout == Layout::Fast;
        let small = registers::Small::of(dictionary).filter(|_| layout == Layout::Fast);
        let has_transitions = matches!(parser, ParserTable::Transitions(_));
        let word_registers = small.as_ref().filter(|_| !has_parts).map(registers::Small::words);
        let mut pairs = Vec::new();
        if let Some(table) = word_registers
            .as_ref()
            .filter(|_| WordRegisters::pairs_len(dictionary.bits()) <= shortcut_bytes)
        {
            pairs.resize(WordRegisters::pairs_len(dictionary.bits()), 0);
            table.write_pairs(dictionary.bits(), dictionary.words.len(), &mut pairs);
        }
        Self {
            pairs,
            word_registers,
            tree_registers: small.filter(|_| has_transitions).and_then(|small| small.tree()),
            parts: if has_parts { parts::build(dictionary) } else { Vec::new() },
            words: words::symbols(dictionary, if has_parts { Layout::Compact } else { layout }),
            text,
            parser,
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
        parser
            + self.parts.len()
            + self.pairs.len()
            + self.word_registers.as_ref().map_or(0, |_| registers::WORD_BYTES)
            + self.tree_registers.as_ref().map_or(0, |_| registers::TREE_BYTES)
            + self.text.iter().chain([&self.words]).map(WordBytes::len).sum::<usize>()
    }
}

fn sorted_order(dictionary: &Dictionary) -> Vec<u8> {
    if dictionary.is_sorted {
        return Vec::new();
    }
    let mut order = Vec::from_iter(0..dictionary.words.len());
    order.sort_by_key(|&codeword| &dictionary.words[codeword]);
    order.into_iter().flat_map(|codeword| (codeword as u16).to_le_bytes()).collect()
}

/// The 64-bit FNV-1a hash, of which fingerprints are made.
pub(crate) struct Fnv(u64);

impl Fnv {
    pub(crate) fn new() -> Self {
        Self(0xCBF2_9CE4_8422_2325)
    }

    pub(crate) fn absorb(&mut self, mut bytes: &[u8]) {
        while let [byte, rest @ ..] = bytes {
            self.0 = ((self.0 ^ *byte as u64) as u128 * 0x100_0000_01B3) as u64;
            bytes = rest;
        }
    }

    pub(crate) fn absorb_words(&mut self, dictionary: &Dictionary) {
        for word in dictionary.words() {
            self.absorb(&(word.len() as u16).to_le_bytes());
            self.absorb(word);
        }
    }

    pub(crate) fn finish(self) -> u64 {
        self.0
    }
}

/// A hash of the words, as `docs/formats.md` defines it. Frames store it, so it can never change.
pub(crate) fn fingerprint(dictionary: &Dictionary, alphabet: &Alphabet, values: Values) -> u64 {
    let mut hash = Fnv::new();
    hash.absorb_words(dictionary);
    if alphabet.is_numbered() {
        for name in alphabet.spellings().iter().map(|spelling| spelling.raw()) {
            hash.absorb(&name);
            hash.absorb(&[0xFF]);
        }
    }
    hash.absorb(&values.fingerprint_bytes());
    hash.finish()
}
