//! The `words` key: a dictionary written out.

use std::collections::BTreeSet;

use toml::de::DeValue;

use super::document::Entry;
use super::source::not_listed;
use super::{Settings, names};
use crate::dictionary::written::WrittenWords;
use crate::distribution::{Alphabet, Spelling, SymbolType};
use crate::error::{Fault, quoted};
use crate::limits;

pub(super) fn read(
    array: &Entry<'_>,
    alphabet: &Alphabet,
    settings: &Settings,
) -> Result<WrittenWords, Fault> {
    let items = array.items()?;
    if items.len() > limits::WORDS {
        let message = format!("{} words are more than the limit of {}", items.len(), limits::WORDS);
        return Err(Fault::new(message).at(array.key_span.clone()).help("drop the least used"));
    }
    settings.check_room_for(items.len(), "words")?;
    let longest = settings.max_word_len.unwrap_or(limits::WORD_LEN);
    let mut words = Vec::with_capacity(items.len());
    for item in &items {
        let mut word = Vec::new();
        spell(item, alphabet.symbol_type(), &mut |spelling| {
            word.push(alphabet.find(&spelling).ok_or_else(|| not_listed(&spelling, alphabet))?);
            Ok(())
        })?;
        if word.is_empty() {
            return Err(item.fault("a word cannot be empty").help("remove it"));
        }
        if word.len() > longest {
            let bound =
                if settings.max_word_len.is_some() { "`max_word_len`" } else { "the limit" };
            return Err(item
                .fault(format!("this word has {} symbols, but {bound} is {longest}", word.len()))
                .help("shorten it"));
        }
        words.push(word);
    }
    Ok(WrittenWords {
        words,
        spans: items.iter().map(Entry::span).collect(),
        key_span: array.key_span.clone(),
        may_detour: settings.accepts_unlisted,
    })
}

/// The symbols that the words use, which are the alphabet of a spec that has no distribution.
pub(super) fn spellings(
    array: &Entry<'_>,
    symbol_type: SymbolType,
) -> Result<BTreeSet<Spelling>, Fault> {
    let mut spellings = BTreeSet::new();
    for item in array.items()? {
        spell(&item, symbol_type, &mut |spelling| {
            if let Spelling::Variant(name) = &spelling {
                names::check_identifier(name)?;
            }
            spellings.insert(spelling);
            Ok(())
        })?;
    }
    Ok(spellings)
}

fn spell(
    word: &Entry<'_>,
    symbol_type: SymbolType,
    each: &mut dyn FnMut(Spelling) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let spelled = match (word.value(), symbol_type) {
        (DeValue::String(text), SymbolType::U8) if !text.is_ascii() => {
            Err(Fault::new(format!("the word {} is not ASCII", quoted(text)))
                .help("write its bytes as an array of numbers, or use `type = \"char\"`"))
        }
        (DeValue::String(text), SymbolType::U8) => {
            text.bytes().try_for_each(|byte| each(Spelling::Byte(byte)))
        }
        (DeValue::String(text), SymbolType::Char) => {
            text.chars().try_for_each(|c| each(Spelling::Char(c)))
        }
        (DeValue::String(text), SymbolType::Enum) => {
            text.split_whitespace().try_for_each(|name| each(Spelling::Variant(name.to_owned())))
        }
        (DeValue::Array(_), _) => {
            word.items()?.iter().try_for_each(|item| each(element(item, symbol_type)?))
        }
        _ => Err(word.expected("words that are strings or arrays of numbers")),
    };
    spelled.map_err(|fault| fault.at(word.span()))
}

fn element(item: &Entry<'_>, symbol_type: SymbolType) -> Result<Spelling, Fault> {
    match symbol_type {
        SymbolType::U8 => Ok(Spelling::Byte(item.integer(0, 255)? as u8)),
        SymbolType::Char => char::from_u32(item.integer(0, char::MAX as usize)? as u32)
            .map(Spelling::Char)
            .ok_or_else(|| {
                item.fault("this number is not a Unicode scalar value")
                    .help("write the word as a string")
            }),
        SymbolType::Enum => match item.value().as_str() {
            Some(name) => Ok(Spelling::Variant(name.to_owned())),
            None => Err(item
                .expected("the names of variants")
                .help("write a word as \"Idle Idle Move\"")),
        },
    }
}
