//! Writes the arguments of `Code.from_weights` as a spec, so that they mean just what they would there.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFrozenSet, PySet, PyString};
use toml_writer::{ToTomlKey, ToTomlValue};

use crate::error::bad_input;

/// A spec with those `settings` that have a value, and the `weights`.
pub(crate) fn spec(
    weights: &Bound<'_, PyAny>,
    method: Option<&str>,
    settings: [(&str, Option<i64>); 3],
) -> PyResult<String> {
    let mut text =
        String::from_iter(method.map(|method| format!("method = {}\n", method.to_toml_value())));
    text.extend(settings.iter().filter_map(|&(key, value)| Some(format!("{key} = {}\n", value?))));
    if weights.is_instance_of::<PyString>()
        || weights.is_instance_of::<PySet>()
        || weights.is_instance_of::<PyFrozenSet>()
    {
        return Err(PyTypeError::new_err(
            "weights must be a dict of symbols and their weights, or a sequence of weights",
        ));
    }
    if !weights.hasattr("items")? {
        let listed: Vec<String> =
            weights.try_iter()?.map(|each| weight(&each?)).collect::<PyResult<_>>()?;
        return Ok(format!("{text}weights = [{}]\n", listed.join(", ")));
    }

    let (mut symbols, mut table) = (Vec::new(), String::new());
    for pair in weights.call_method0("items")?.try_iter()? {
        let (key, value): (Bound<'_, PyAny>, Bound<'_, PyAny>) = pair?.extract()?;
        let (key, symbol) = symbol(&key)?;
        table += &format!("{key} = {}\n", weight(&value)?);
        symbols.push(symbol);
    }
    let widest = symbols.iter().max().unwrap_or(&Symbol::Ascii);
    text += match widest {
        Symbol::Byte | Symbol::Ascii => "",
        _ if symbols.contains(&Symbol::Byte) => {
            return Err(bad_input(
                "the symbols mix bytes with names or non-ASCII characters; use one kind",
            ));
        }
        Symbol::Character => "type = \"char\"\n",
        Symbol::Name => "type = \"enum\"\n",
    };
    Ok(format!("{text}\n[symbols]\n{table}"))
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    Byte,
    Ascii,
    Character,
    Name,
}

/// A dict's `key` as a spec's key, and its kind.
fn symbol(key: &Bound<'_, PyAny>) -> PyResult<(String, Symbol)> {
    if let Ok(text) = key.extract::<String>() {
        let kind = match text.chars().count() {
            1 if text.is_ascii() => Symbol::Ascii,
            1 => Symbol::Character,
            _ => Symbol::Name,
        };
        return Ok((text.to_toml_key(), kind));
    }
    let byte = match key.cast::<PyBytes>().map(|bytes| bytes.as_bytes()) {
        Ok(&[byte]) => Ok(byte),
        _ => key.extract::<u8>(),
    };
    let byte = byte.map_err(|_| {
        bad_input(format!(
            "the symbol {key:?} is not a string, one byte, or a number from 0 to 255"
        ))
    })?;
    Ok((format!("0x{byte:02X}"), Symbol::Byte))
}

/// Python prints a float with the fewest digits that identify it. So `0.1` is exactly a tenth, as it is in a spec.
fn weight(number: &Bound<'_, PyAny>) -> PyResult<String> {
    let text = number.str()?.to_string();
    let is_plain_number = text.parse::<u32>().is_ok_and(|whole| whole.to_string() == text)
        || text
            .parse::<f64>()
            .is_ok_and(|float| text.contains('.') && format!("{float:?}") == text);
    Ok(if is_plain_number { text } else { text.to_toml_value() })
}
