//! Symbols as files hold them, and as people type them. Each error is a message for the user.

use std::borrow::Cow;

use super::{Alphabet, Spelling, SymbolType};

#[doc(hidden)]
impl Alphabet {
    /// Fails for an `enum`, whose symbols have only names.
    pub fn check_has_bytes(&self) -> Result<(), String> {
        match self.symbol_type() {
            SymbolType::Enum => Err("the symbols of an `enum` spec are names, so no file or buffer can hold them; use `type = \"u8\"` or `\"char\"`".to_owned()),
            _ => Ok(()),
        }
    }

    /// The symbols that a file's `bytes` hold: themselves, or the characters of its text.
    pub fn symbols_of<'a>(&self, bytes: &'a [u8]) -> Result<Cow<'a, [u8]>, String> {
        self.check_has_bytes()?;
        if self.symbol_type() == SymbolType::U8 {
            return Ok(bytes.into());
        }
        let text = str::from_utf8(bytes)
            .map_err(|error| format!("a `char` spec needs UTF-8 text: {error}"))?;
        let symbol = |(position, character): (usize, char)| {
            self.symbol_of(character).ok_or_else(|| format!("the character {character:?} at position {position} is not in the spec's alphabet"))
        };
        text.chars().enumerate().map(symbol).collect()
    }

    /// The reverse of [`Self::symbols_of`].
    pub fn bytes_of(&self, symbols: Vec<u8>) -> Vec<u8> {
        match self.is_numbered() {
            true => {
                String::from_iter(symbols.into_iter().filter_map(|symbol| self.char_of(symbol)))
                    .into()
            }
            false => symbols,
        }
    }

    /// The symbol that [`Self::show`] shows as `name`.
    pub fn symbol_named(&self, name: &str) -> Result<u8, String> {
        let found = match self.symbol_type() {
            SymbolType::Enum => self.find(&Spelling::Variant(name.to_owned())),
            _ => self.symbols().iter().copied().find(|&symbol| self.show(&[symbol]) == name),
        };
        found.ok_or_else(|| {
            format!("{name:?} is not one of the symbols {}", self.show(self.symbols()))
        })
    }

    /// Reads symbols as [`Self::show`] writes them: as text, or as names or numbers with spaces between. Digits need no spaces.
    pub fn read(&self, text: &str) -> Result<Vec<u8>, String> {
        if !self.is_numeric() && self.symbol_type() != SymbolType::Enum {
            return self.symbols_of(text.as_bytes()).map(Cow::into_owned);
        }
        let are_digits = self.is_numeric() && self.symbols().iter().all(|&symbol| symbol < 10);
        let names = text.split([' ', ',']).flat_map(|name| name.split_inclusive(|_| are_digits));
        names.map(|name| self.symbol_named(name)).collect()
    }
}
