//! Reads named strings from TOML or JSON. A string within a table or an object has that one's name before its own.

use std::ops::Range;

use jsonc_parser::ast::Value;
use jsonc_parser::common::Ranged;
use jsonc_parser::{CollectOptions, ParseOptions};
use toml::de::{DeTable, DeValue};

use super::entry::Entry;
use crate::error::{Fault, quoted};
use crate::limits;
use crate::spec::syntax;

/// A text editor's JSON may have comments and trailing commas. Anything else that is loose is more likely a slip.
const JSON: ParseOptions = ParseOptions {
    allow_comments: true,
    allow_trailing_commas: true,
    allow_loose_object_property_names: false,
    allow_missing_commas: false,
    allow_single_quoted_strings: false,
    allow_hexadecimal_numbers: false,
    allow_unary_plus_numbers: false,
    allow_bare_decimal_point_numbers: false,
    allow_extended_string_escapes: false,
    allow_non_finite_numbers: false,
};

fn joined(prefix: &str, key: &str, span: Range<usize>) -> Result<String, Fault> {
    let name = format!("{prefix}{key}");
    if name.len() > limits::NAME_BYTES {
        let message = format!(
            "the name {} is longer than the limit of {} bytes",
            quoted(&name),
            limits::NAME_BYTES
        );
        return Err(Fault::new(message).at(span).help("shorten it, or the tables around it"));
    }
    Ok(name)
}

fn not_a_string(name: &str, span: Range<usize>) -> Fault {
    Fault::new(format!("{} is not a string", quoted(name))).at(span).help("put the text in quotes")
}

/// Adds the entries of a TOML file, or as many as it can before it gives the first fault.
pub(super) fn toml(text: &str, entries: &mut Vec<Entry>) -> Result<(), Fault> {
    let (root, errors) = DeTable::parse_recoverable(text);
    let mut faults = Vec::from_iter(errors.first().map(|error| syntax::explain(text, error)));
    table(root.get_ref(), "", entries, &mut faults);
    entries.sort_by_key(|entry| entry.span.start);
    faults.into_iter().next().map_or(Ok(()), Err)
}

/// The parser limits how deep tables go.
fn table(table: &DeTable<'_>, prefix: &str, entries: &mut Vec<Entry>, faults: &mut Vec<Fault>) {
    for (key, value) in table {
        match (joined(prefix, key.get_ref(), key.span()), value.get_ref()) {
            (Err(fault), _) => faults.push(fault),
            (Ok(name), DeValue::Table(inner)) => self::table(inner, &(name + "."), entries, faults),
            (Ok(name), other) => {
                faults.extend(other.as_str().is_none().then(|| not_a_string(&name, key.span())));
                entries.push(Entry::new(name, other.as_str(), key.span().start..value.span().end));
            }
        }
    }
}

/// As [`toml`], for JSON.
pub(super) fn json(text: &str, entries: &mut Vec<Entry>) -> Result<(), Fault> {
    let parsed =
        jsonc_parser::parse_to_ast(text, &CollectOptions::default(), &JSON).map_err(|error| {
            Fault::new(format!("this is not valid JSON: {}", error.kind()))
                .at(error.range().start..error.range().end)
        })?;
    match &parsed.value {
        Some(root @ Value::Object(_)) => value(root, "", entries),
        _ => Err(Fault::new("a JSON file of strings is one object")
            .help("write `{\"low_battery\": \"Battery low\"}`")),
    }
}

/// The limit on a name bounds the depth. `null` is a string with no translation.
fn value(found: &Value<'_>, name: &str, entries: &mut Vec<Entry>) -> Result<(), Fault> {
    let span = found.start()..found.end();
    let key = name.strip_suffix('.').unwrap_or(name);
    match found {
        Value::StringLit(text) => entries.push(Entry::new(key.to_owned(), Some(&text.value), span)),
        Value::NullKeyword(_) => entries.push(Entry::new(key.to_owned(), None, span)),
        Value::Object(object) => {
            for property in &object.properties {
                let inner = joined(name, property.name.as_str(), property.start()..property.end())?;
                value(&property.value, &(inner + "."), entries)?;
            }
        }
        Value::Array(array) => {
            for (number, element) in array.elements.iter().enumerate() {
                value(element, &(joined(name, &number.to_string(), span.clone())? + "."), entries)?;
            }
        }
        Value::NumberLit(_) | Value::BooleanLit(_) => return Err(not_a_string(key, span)),
    }
    Ok(())
}
