//! How symbols are spelled in keys.

use std::collections::BTreeMap;

use super::document::{Entry, KEYS};
use super::names;
use crate::distribution::{Spelling, SymbolType};
use crate::error::{Fault, quoted};

/// The entries of a table whose keys are symbols, each symbol once.
pub(super) fn keyed<'a>(
    table: &Entry<'a>,
    symbol_type: SymbolType,
) -> Result<BTreeMap<Spelling, Entry<'a>>, Fault> {
    let mut entries = BTreeMap::new();
    for entry in table.entries()? {
        let (key, span) = (entry.key, entry.key_span.clone());
        let spelling = read_key(&entry, symbol_type).map_err(|fault| fault.at(span.clone()))?;
        if let Some(first) = entries.insert(spelling, entry) {
            let message = format!(
                "{} and {} are two spellings of the same symbol",
                quoted(first.key),
                quoted(key)
            );
            return Err(Fault::new(message)
                .at(span)
                .help("keep one of them, with their weights added"));
        }
    }
    Ok(entries)
}

fn read_key(entry: &Entry<'_>, symbol_type: SymbolType) -> Result<Spelling, Fault> {
    let key = entry.key;
    // TOML files everything after `[symbols]` under it. `type`, `name` or `size` could well be meant as a variant.
    let could_be_variant =
        symbol_type == SymbolType::Enum && !matches!(key, "bits" | "max_word_len");
    if KEYS.contains(&key) && !could_be_variant {
        return Err(Fault::new(format!(
            "`{key}` is below `[symbols]`, so it would be read as a symbol"
        ))
        .help("move it above the first `[table]` line"));
    }
    let mut characters = key.chars();
    let only_character = characters.next().filter(|_| characters.next().is_none());
    match (symbol_type, only_character) {
        (SymbolType::U8, Some(character)) if character.is_ascii() => Ok(Spelling::Byte(character as u8)),
        (SymbolType::U8, _) => hex_byte(key).map(Spelling::Byte).ok_or_else(|| not_a_byte(key, only_character)),
        (SymbolType::Char, Some(character)) => Ok(Spelling::Char(character)),
        (SymbolType::Char, None) => Err(Fault::new(format!("{} is not one character", quoted(key)))
            .help("a key is one Unicode scalar value, with accents precomposed; for names use `type = \"enum\"`")),
        (SymbolType::Enum, _) => names::check_identifier(key).map(|()| Spelling::Variant(key.to_owned())),
    }
}

fn hex_byte(key: &str) -> Option<u8> {
    let digits = key.strip_prefix("0x").or_else(|| key.strip_prefix("0X"))?;
    let well_formed = digits.len() <= 2 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    u8::from_str_radix(digits, 16).ok().filter(|_| well_formed)
}

fn not_a_byte(key: &str, only_character: Option<char>) -> Fault {
    let help = match (key.parse::<u8>(), only_character) {
        (Ok(byte), _) => format!(
            "write `0x{byte:02X}` for the byte {byte}, or list the symbols 0, 1, 2, … in `weights`"
        ),
        (_, Some(_)) => "write the byte as `0xNN`, or use `type = \"char\"` for text".into(),
        _ => {
            "write one ASCII character or `0xNN`, or use `type = \"enum\"` for named symbols".into()
        }
    };
    Fault::new(format!("the key {} is not a byte", quoted(key))).help(help)
}
