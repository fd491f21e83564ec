//! The symbols of a source, and the byte that stands for each in every later stage.

use std::collections::BTreeSet;
use std::fmt;

use crate::error::visible;

/// The Rust type of a codec's symbols.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SymbolType {
    /// Bytes.
    U8,
    /// Characters of a string.
    Char,
    /// Variants of a generated enum.
    Enum,
}

/// A symbol as a spec names it.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Spelling {
    Byte(u8),
    Char(char),
    Variant(String),
}

impl Spelling {
    /// The byte itself, or the text in UTF-8, with no escapes.
    pub(crate) fn raw(&self) -> Vec<u8> {
        match self {
            Self::Byte(byte) => vec![*byte],
            Self::Char(character) => character.to_string().into_bytes(),
            Self::Variant(name) => name.clone().into_bytes(),
        }
    }
}

impl fmt::Display for Spelling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Byte(b'\\') | Self::Char('\\') => f.write_str("\\\\"),
            Self::Byte(byte @ b' '..=b'~') => write!(f, "{}", char::from(*byte)),
            Self::Byte(byte) => write!(f, "\\x{byte:02X}"),
            Self::Char(character) => f.write_str(&visible([*character])),
            Self::Variant(name) => f.write_str(name),
        }
    }
}

/// The symbols that a code can encode.
///
/// Dictionaries and tables hold each symbol as a byte. A `u8` stands for itself, and so do the characters of an
/// all-ASCII alphabet. Other characters, and enum variants, are numbered from 0 in sorted order.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Alphabet {
    symbol_type: SymbolType,
    symbols: Vec<u8>,
    spellings: Vec<Spelling>,
    /// The place of each symbol in `symbols` and `spellings`.
    rank: [Option<u8>; 256],
    numbered: bool,
    /// Whether the digits `0` and `1` stand for those numbers.
    is_bits: bool,
}

impl Alphabet {
    /// Takes at most 256 spellings.
    pub(crate) fn new(symbol_type: SymbolType, spellings: BTreeSet<Spelling>) -> Self {
        let own_bytes: Option<Vec<u8>> = spellings.iter().map(own_byte).collect();
        let numbered = own_bytes.is_none();
        let symbols = own_bytes.unwrap_or_else(|| (0..=u8::MAX).take(spellings.len()).collect());
        let mut rank = [None; 256];
        for (place, &symbol) in (0..=u8::MAX).zip(&symbols) {
            rank[usize::from(symbol)] = Some(place);
        }
        Self {
            symbol_type,
            symbols,
            spellings: spellings.into_iter().collect(),
            rank,
            numbered,
            is_bits: false,
        }
    }

    pub(crate) fn of_bytes(bytes: impl IntoIterator<Item = u8>) -> Self {
        Self::new(SymbolType::U8, bytes.into_iter().map(Spelling::Byte).collect())
    }

    pub(crate) fn of_bits() -> Self {
        Self { is_bits: true, ..Self::of_bytes([0, 1]) }
    }

    /// The Rust type of the symbols.
    pub fn symbol_type(&self) -> SymbolType {
        self.symbol_type
    }

    /// The byte of each symbol, in ascending order.
    pub fn symbols(&self) -> &[u8] {
        &self.symbols
    }

    /// Whether symbols are numbered, rather than standing for themselves.
    pub fn is_numbered(&self) -> bool {
        self.numbered
    }

    /// The byte that stands for `character` in a `char` alphabet.
    pub fn symbol_of(&self, character: char) -> Option<u8> {
        self.find(&Spelling::Char(character))
    }

    /// The character that `symbol` stands for in a `char` alphabet.
    pub fn char_of(&self, symbol: u8) -> Option<char> {
        match self.spelling(symbol)? {
            Spelling::Char(character) => Some(*character),
            _ => None,
        }
    }

    /// A word for people to read, on one line: text with escapes, variants' names, or numbers if the bytes are not text.
    pub fn show(&self, word: &[u8]) -> String {
        if self.is_numeric() {
            return word.iter().map(u8::to_string).collect::<Vec<_>>().join(" ");
        }
        let shown: Vec<_> = word
            .iter()
            .filter_map(|&symbol| self.spelling(symbol))
            .map(Spelling::to_string)
            .collect();
        shown.join(if self.symbol_type == SymbolType::Enum { " " } else { "" })
    }

    /// Bytes from 0 up, as `weights` gives them, are numbers to their user.
    pub(crate) fn is_numeric(&self) -> bool {
        self.symbol_type == SymbolType::U8 && self.symbols[0] == 0 && self.symbols.len() < 256
    }

    pub(crate) fn spellings(&self) -> &[Spelling] {
        &self.spellings
    }

    pub(crate) fn spelling(&self, symbol: u8) -> Option<&Spelling> {
        self.rank[symbol as usize].map(|rank| &self.spellings[rank as usize])
    }

    pub(crate) fn find(&self, spelling: &Spelling) -> Option<u8> {
        match spelling {
            Spelling::Byte(digit @ (b'0' | b'1')) if self.is_bits => Some(digit - b'0'),
            Spelling::Byte(byte) => self.rank[*byte as usize].map(|_| *byte),
            _ => self.spellings.binary_search(spelling).ok().map(|rank| self.symbols[rank]),
        }
    }
}

fn own_byte(spelling: &Spelling) -> Option<u8> {
    match spelling {
        Spelling::Byte(byte) => Some(*byte),
        Spelling::Char(character) if character.is_ascii() => Some(*character as u8),
        _ => None,
    }
}
