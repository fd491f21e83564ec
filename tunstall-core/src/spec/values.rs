//! The `type` key, and the keys that only numbers and bits have.

use super::document::{Document, Entry};
use crate::distribution::{BitOrder, NumberType, Numbers, SymbolType, Values};
use crate::error::{Fault, quoted};
use crate::limits;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
    Symbol(SymbolType),
    Number(NumberType),
    Bit,
}

/// The name of each type. `u8` is a number once the spec has `differences`.
pub(super) fn types(has_differences: bool) -> Vec<(&'static str, Type)> {
    let byte =
        if has_differences { Type::Number(NumberType::U8) } else { Type::Symbol(SymbolType::U8) };
    let symbols = [
        ("u8", byte),
        ("char", Type::Symbol(SymbolType::Char)),
        ("enum", Type::Symbol(SymbolType::Enum)),
        ("bit", Type::Bit),
    ];
    symbols
        .into_iter()
        .chain(NumberType::ALL[1..].iter().map(|&number| (number.name(), Type::Number(number))))
        .collect()
}

pub(super) fn read(document: &Document<'_>) -> Result<(SymbolType, Values), Fault> {
    let types = types(document.get("differences").is_some());
    let chosen = document.get("type").map_or(Ok(types[0].1), |entry| entry.choice(&types))?;
    let refuse = |keys: &[&'static str], is_for: &str, help: &str| match keys
        .iter()
        .find_map(|key| document.get(key))
    {
        Some(entry) => Err(Fault::new(format!("`{}` is for {is_for}", entry.key))
            .at(entry.key_span)
            .help(help)),
        None => Ok(()),
    };
    if !matches!(chosen, Type::Number(_)) {
        refuse(
            &["differences", "channels", "scale"],
            "numbers",
            "give a `type` such as \"i16\"; bytes are numbers once they have `differences`",
        )?;
    }
    if chosen != Type::Bit {
        refuse(&["bit_order"], "packed bits", "add `type = \"bit\"`, or leave it out")?;
    }
    if !matches!(chosen, Type::Symbol(_)) {
        refuse(&["unlisted"], "bytes", "leave it out: every value of this type can be encoded")?;
    }
    let count =
        |key, least, most| document.get(key).map_or(Ok(least), |entry| entry.count(least, most));
    let values = match chosen {
        Type::Symbol(symbol_type) => return Ok((symbol_type, Values::Symbols)),
        Type::Bit => {
            let orders = [BitOrder::Msb, BitOrder::Lsb].map(|order| (order.name(), order));
            Values::Bits(
                document
                    .get("bit_order")
                    .map_or(Ok(BitOrder::Msb), |entry| entry.choice(&orders))?,
            )
        }
        Type::Number(number_type) => {
            let numbers = Numbers {
                number_type,
                differences: count("differences", 0, limits::DIFFERENCES)?,
                channels: count("channels", 1, limits::CHANNELS)?,
                quarters: document
                    .get("scale")
                    .map_or(Ok(Numbers::USUAL_QUARTERS), |entry| quarters(&entry))?,
            };
            if numbers.scale().is_none() {
                refuse(
                    &["scale"],
                    "integers and differences",
                    "leave it out: a float's symbol is its exponent",
                )?;
            }
            Values::Numbers(numbers)
        }
    };
    Ok((SymbolType::U8, values))
}

fn quarters(scale: &Entry<'_>) -> Result<u8, Fault> {
    let written = scale.value().as_str().unwrap_or(scale.written());
    let quarters = written.trim().parse().ok().and_then(|scale: f64| {
        (1..=Numbers::MOST_QUARTERS).find(|&quarters| f64::from(quarters) == 4.0 * scale)
    });
    quarters.ok_or_else(|| {
        scale
            .fault(format!(
                "`scale` takes a multiple of 0.25 from 0.25 to 8, not {}",
                quoted(written)
            ))
            .help("1.5 suits most data")
    })
}
