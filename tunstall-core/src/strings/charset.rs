//! A display's own character codes.

use std::collections::BTreeMap;
use std::path::Path;

use toml::de::DeTable;

use super::read::File;
use crate::error::{Fault, SpecError, quoted};
use crate::spec::syntax;

/// The byte of each character that the file lists.
pub(super) struct Charset(BTreeMap<char, u8>);

impl Charset {
    /// Reads a TOML file of lines such as `"°" = 0xDF`.
    pub(super) fn from_file(path: &Path) -> Result<Self, SpecError> {
        let file = File::open(Path::new(""), path)?;
        Self::parse(file.text()).map_err(|fault| file.report(fault))
    }

    fn parse(text: &str) -> Result<Self, Fault> {
        let mut codes = BTreeMap::new();
        for (key, value) in
            DeTable::parse(text).map_err(|error| syntax::explain(text, &error))?.get_ref()
        {
            let Ok(character) = key.get_ref().parse() else {
                return Err(Fault::new(format!("{} is not one character", quoted(key.get_ref())))
                    .at(key.span())
                    .help("write `\"°\" = 0xDF`"));
            };
            let code = value
                .get_ref()
                .as_integer()
                .and_then(|integer| u8::from_str_radix(integer.as_str(), integer.radix()).ok());
            let fault = || {
                Fault::new("a code is a byte from 1 to 255")
                    .at(value.span())
                    .help("0 would end a C string; on an HD44780, 8 shows the same character")
            };
            codes.insert(character, code.filter(|&code| code > 0).ok_or_else(fault)?);
        }
        Ok(Self(codes))
    }

    /// ASCII stands for itself unless it is listed.
    pub(super) fn encode(&self, text: &str) -> Result<Vec<u8>, Fault> {
        let code = |character: char| {
            self.0
                .get(&character)
                .copied()
                .or(character.is_ascii().then_some(character as u8))
                .ok_or_else(|| {
                    let message = format!(
                        "the character set has no {} (U+{:04X})",
                        quoted(&character.to_string()),
                        u32::from(character)
                    );
                    Fault::new(message)
                        .help("give it a code in the character set, or write the string without it")
                })
        };
        text.chars().map(code).collect()
    }
}
