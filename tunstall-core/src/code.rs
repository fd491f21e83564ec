//! A code built at run time, which goes through the loops that generated codecs use.

use std::fmt;
use std::sync::OnceLock;

use tunstall_runtime::__private::{ScaledForm, TableSource, TransitionTable};
use tunstall_runtime::{Coder, DecodeError, EncodeError, Number, NumberCoder};

use crate::decoding::DecodingTables;
use crate::dictionary::Dictionary;
use crate::dictionary::stored::{self, Stored};
use crate::distribution::{Alphabet, Values};
use crate::error::{Fault, SpecError};
use crate::limits;
use crate::spec::Spec;
use crate::tables::registers::Small;
use crate::tables::{Plan, transitions};

/// A dictionary with its tables, ready to encode and decode the messages of the codec generated from the same spec.
/// Each table is built when it is first needed.
///
/// Symbols are bytes: for `char` and `enum` specs, see [`Alphabet`](crate::Alphabet). A spec of numbers takes their
/// bytes as a file holds them, or the numbers themselves through [`number_coder`](Self::number_coder).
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
    parser: LazyParser,
    decoding: OnceLock<DecodingTables>,
    alphabet: Alphabet,
    pub(crate) values: Values,
    /// For scaled numbers as a program holds them.
    native: Option<ScaledForm>,
}

struct LazyParser {
    dictionary: Dictionary,
    shortcut_bytes: usize,
    table: OnceLock<TransitionTable>,
}

impl TableSource for LazyParser {
    #[inline]
    fn table(&self) -> &TransitionTable {
        self.table.get_or_init(|| {
            let registers = Small::of(&self.dictionary).and_then(|small| small.tree());
            TransitionTable::owned(
                transitions::build(&self.dictionary, self.shortcut_bytes),
                registers,
            )
        })
    }
}

impl Code {
    /// Builds the code that `spec` describes. Its tables are always the fast ones, whatever `layout` and `encoder` say.
    pub fn build(spec: &Spec) -> Result<Self, SpecError> {
        Ok(Self::new(Dictionary::build(spec)?, Plan::of(spec)))
    }

    /// Returns the stored form of the code, which takes about one byte per word. It includes the type and the settings.
    pub fn to_bytes(&self) -> Vec<u8> {
        stored::write::to_bytes(self.dictionary(), &self.alphabet, self.values)
    }

    /// Loads a code from what [`to_bytes`](Self::to_bytes) returned. It checks every byte, and applies a spec's [`limits`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, SpecError> {
        let Stored { alphabet, values, dictionary } =
            Stored::read(bytes, limits::TABLE_BYTES).map_err(Fault::unplaced)?;
        Ok(Self::new(dictionary, Plan::fast(&alphabet, values)))
    }

    pub(crate) fn new(dictionary: Dictionary, plan: Plan<'_>) -> Self {
        Self {
            parser: LazyParser {
                dictionary,
                shortcut_bytes: plan.shortcut_bytes,
                table: OnceLock::new(),
            },
            decoding: OnceLock::new(),
            alphabet: plan.alphabet.clone(),
            values: plan.values,
            native: if let Values::Numbers(numbers) = plan.values {
                numbers.scaled_form().map(ScaledForm::native)
            } else {
                None
            },
        }
    }

    /// The code's words.
    pub fn dictionary(&self) -> &Dictionary {
        &self.parser.dictionary
    }

    fn decoding(&self) -> &DecodingTables {
        self.decoding.get_or_init(|| {
            DecodingTables::new::<true>(self.dictionary(), &self.alphabet, self.values)
        })
    }

    /// The symbols that the dictionary codes.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// What the code takes and gives.
    pub fn values(&self) -> Values {
        self.values
    }

    /// Returns a [`Coder`], which has every function of a codec of bytes. Frames and columns take it.
    pub fn coder(&self) -> Coder<'_> {
        self.decoding().coder_with(&self.parser)
    }

    /// Returns a coder that takes slices of `T`, if the spec is for numbers of that type. `T` is `u16` for `bf16` and `f16`, and `[u8; 3]` for `i24`.
    pub fn number_coder<T: Number>(&self) -> Option<NumberCoder<'_, T>> {
        let is_of_type = matches!(self.values, Values::Numbers(numbers) if numbers.number_type.rust_name() == T::NAME);
        let DecodingTables { form, words, .. } = self.decoding();
        form.as_ref().filter(|_| is_of_type).map(|form| {
            NumberCoder::new(&self.parser, words, &form.0)
                .with_scaled(self.native.as_ref().map(|form| form as _))
        })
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
