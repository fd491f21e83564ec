//! Slips that still make a valid spec. They cannot be errors, since stored data may depend on such a spec.

use super::document::{Document, Entry, KEYS};
use super::weight::Fraction;
use crate::distribution::SymbolType;
use crate::error::{Fault, quoted};

/// `document` must have been read without an error.
pub(super) fn find(document: &Document<'_>, symbol_type: SymbolType) -> Vec<Fault> {
    let entries =
        |key| document.get(key).and_then(|table| table.entries().ok()).unwrap_or_default();
    let symbols = entries("symbols");
    let weights = document.get("weights").and_then(|array| array.items().ok()).unwrap_or_default();
    let after: Vec<_> = entries("after").iter().filter_map(|table| table.entries().ok()).collect();

    let mut faults: Vec<Fault> =
        [&symbols, &weights].into_iter().chain(&after).filter_map(|set| mixed_units(set)).collect();
    let is_under_a_header =
        document.get("symbols").is_some_and(|table| table.written().starts_with('['));
    match symbol_type {
        SymbolType::Enum if is_under_a_header => {
            faults.extend(symbols.iter().filter_map(stray_setting))
        }
        SymbolType::U8 => faults.extend(digits_among_bytes(&symbols)),
        _ => {}
    }
    faults
}

fn mixed_units(weights: &[Entry<'_>]) -> Option<Fault> {
    let is_percentage =
        |entry: &&Entry<'_>| entry.value().as_str().is_some_and(|text| text.contains('%'));
    let percentage = weights.iter().find(is_percentage)?;
    let is_count = |entry: &&Entry<'_>| {
        !is_percentage(entry) && Fraction::read(entry).is_ok_and(|weight| weight.is_one_or_more())
    };
    let count = weights.iter().find(is_count)?;
    let fault = count
        .fault("counts and percentages are mixed in these weights")
        .label(format!(
            "a plain 1 counts as 100%, and this is mixed with {}",
            quoted(percentage.written())
        ))
        .help("write every weight as a percentage, or none");
    Some(fault)
}

fn stray_setting(entry: &Entry<'_>) -> Option<Fault> {
    (KEYS.contains(&entry.key) && entry.is_key_bare()).then(|| {
        Fault::new(format!(
            "`{}` is read as a variant, since it stands below `[symbols]`",
            entry.key
        ))
        .at(entry.key_span.clone())
        .help("a setting belongs above the table; to keep it as a variant, put the key in quotes")
    })
}

fn digits_among_bytes(symbols: &[Entry<'_>]) -> Option<Fault> {
    let (characters, bytes): (Vec<_>, Vec<_>) =
        symbols.iter().partition(|entry| entry.key.len() == 1);
    let are_all_digits = characters.iter().all(|entry| entry.key.as_bytes()[0].is_ascii_digit());
    let digit = characters.iter().find(|entry| entry.is_key_bare()).filter(|_| are_all_digits)?;
    let (key, byte) = (digit.key, bytes.first()?.key);
    let fault = Fault::new(format!(
        "the key `{key}` is the character '{key}', while `{byte}` is a byte"
    ))
    .at(digit.key_span.clone())
    .help(format!(
        "write `0x0{key}` for the byte {key}; to keep the characters, put their keys in quotes"
    ));
    Some(fault)
}
