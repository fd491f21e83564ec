//! A code built at run time, which goes through the loops that generated codecs use.

use std::fmt;

use tunstall_runtime::__private::{TransitionTable, WordTable};
use tunstall_runtime::{Coder, DecodeError, EncodeError};

use crate::dictionary::Dictionary;
use crate::distribution::Alphabet;
use crate::error::SpecError;
use crate::spec::{EncoderChoice, Layout, Spec};
use crate::tables::{ParserTable, Tables};

/// A dictionary with its tables, ready to encode and decode the messages of the codec generated from the same spec.
///
/// Symbols are bytes: for `char` and `enum` specs, see [`Alphabet`].
///
/// ```
/// use tunstall_core::{Code, Spec};
///
/// let code = Code::build(&Spec::from_toml("size = 4\nsymbols = { A = 0.8, B = 0.2 }")?)?;
/// let message = code.encode(b"AAABBAA")?;
/// assert_eq!(message, [0x07, 0x3C]);
/// assert_eq!(code.decode(&message)?, b"AAABBAA");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Code {
    dictionary: Dictionary,
    transitions: TransitionTable,
    words: WordTable,
    min_word_len: usize,
    fingerprint: u64,
}

impl Code {
    /// Builds the code that `spec` describes. Its tables are always the fast ones, whatever `layout` and `encoder` say.
    pub fn build(spec: &Spec) -> Result<Self, SpecError> {
        Ok(Self::new(Dictionary::build(spec)?, &spec.alphabet))
    }

    pub(crate) fn new(dictionary: Dictionary, alphabet: &Alphabet) -> Self {
        let tables = Tables::build(&dictionary, alphabet, Layout::Fast, EncoderChoice::Table);
        let ParserTable::Transitions(transitions) = tables.parser else {
            unreachable!("a fast table was asked for")
        };
        Self {
            transitions: TransitionTable::owned(transitions),
            words: WordTable::owned(tables.words.shape, tables.words.index, tables.words.pool),
            min_word_len: dictionary.min_word_len(),
            fingerprint: tables.fingerprint,
            dictionary,
        }
    }

    /// The code's words.
    pub fn dictionary(&self) -> &Dictionary {
        &self.dictionary
    }

    /// A handle with every call of a byte codec, which frames take too.
    pub fn coder(&self) -> Coder<'_> {
        Coder::new(&self.transitions, &self.words, self.min_word_len, self.fingerprint)
    }

    /// Encodes `symbols` as a message.
    pub fn encode(&self, symbols: &[u8]) -> Result<Vec<u8>, EncodeError> {
        self.coder().encode(symbols)
    }

    /// Decodes a message.
    pub fn decode(&self, message: &[u8]) -> Result<Vec<u8>, DecodeError> {
        self.coder().decode(message)
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Code").field(&self.coder()).finish()
    }
}
