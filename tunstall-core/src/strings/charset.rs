//! A display's own character codes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use toml::de::{DeTable, DeValue};

use super::read::File;
use crate::error::{Fault, SpecError, quoted};
use crate::spec::syntax;

/// A character stands for at most this many bytes, which bounds how much a table can grow.
const LONGEST_REPLACEMENT: usize = 8;

/// The bytes of each character that the file lists.
pub(super) struct Charset(BTreeMap<char, Vec<u8>>);

impl Charset {
    /// Reads a TOML file of lines such as `"°" = 0xDF` and `"ß" = "ss"`.
    pub(super) fn from_file(path: &Path) -> Result<Self, SpecError> {
        let file = File::open(Path::new(""), path)?;
        Self::parse(file.text()).map_err(|fault| file.report(fault))
    }

    fn parse(text: &str) -> Result<Self, Fault> {
        let (mut codes, mut replacements) = (Self(BTreeMap::new()), Vec::new());
        for (key, value) in
            DeTable::parse(text).map_err(|error| syntax::explain(text, &error))?.get_ref()
        {
            let Ok(character) = key.get_ref().parse() else {
                return Err(Fault::new(format!("{} is not one character", quoted(key.get_ref())))
                    .at(key.span())
                    .help("write `\"°\" = 0xDF`"));
            };
            if let DeValue::String(text) = value.get_ref() {
                replacements.push((character, text.to_string(), value.span()));
                continue;
            }
            let code = value
                .get_ref()
                .as_integer()
                .and_then(|integer| u8::from_str_radix(integer.as_str(), integer.radix()).ok());
            let fault = || {
                Fault::new("a code is a byte from 1 to 255")
                    .at(value.span())
                    .help("0 would end a C string; on an HD44780, 8 shows the same character")
            };
            codes.0.insert(character, vec![code.filter(|&code| code > 0).ok_or_else(fault)?]);
        }
        let mut replaced = Vec::new();
        for (character, text, span) in replacements {
            if text.contains(|other| other == '\0' || !codes.has(other))
                || text.chars().count() > LONGEST_REPLACEMENT
            {
                let message = format!(
                    "a replacement is up to {LONGEST_REPLACEMENT} characters, each of which is ASCII or has a code"
                );
                return Err(Fault::new(message).at(span));
            }
            replaced.push((character, codes.encode(&text)));
        }
        codes.0.extend(replaced);
        Ok(codes)
    }

    fn has(&self, character: char) -> bool {
        character.is_ascii() || self.0.contains_key(&character)
    }

    /// Names every character of the `texts` that has no code, and gives the first text that has one of them.
    pub(super) fn check(&self, texts: &[String]) -> Option<(usize, Fault)> {
        const MOST_NAMED: usize = 200;
        let first =
            texts.iter().position(|text| text.contains(|character| !self.has(character)))?;
        let missing = BTreeSet::from_iter(
            texts.iter().flat_map(|text| text.chars()).filter(|&character| !self.has(character)),
        );
        let name = |&character: &char| {
            format!("{} (U+{:04X})", quoted(&character.to_string()), u32::from(character))
        };
        let mut names = Vec::from_iter(missing.iter().take(MOST_NAMED).map(name));
        names.extend(
            (missing.len() > MOST_NAMED)
                .then(|| format!("and {} more", missing.len() - MOST_NAMED)),
        );
        let fault = Fault::new(format!("the character set has no {}", names.join(", ")));
        Some((
            first,
            fault.help(
                "give each a code as in `\"°\" = 0xDF`, or a replacement as in `\"ß\" = \"ss\"`",
            ),
        ))
    }

    /// ASCII stands for itself unless it is listed.
    pub(super) fn encode(&self, text: &str) -> Vec<u8> {
        text.chars()
            .flat_map(|character| self.0.get(&character).cloned().unwrap_or(vec![character as u8]))
            .collect()
    }
}
