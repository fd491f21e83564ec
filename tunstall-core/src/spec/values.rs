//! The `type` key, and the keys that only numbers and bits have.

use tunstall_runtime::__private::MOST_DECIMALS;

use super::document::{Document, Entry};
use crate::dictionary::stored::Stored;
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

/// A key that is left out has the value of the `stored` dictionary, if there is one.
pub(super) fn read(
    document: &Document<'_>,
    stored: Option<&Stored>,
) -> Result<(SymbolType, Values), Fault> {
    let stored_values = stored.map(|stored| stored.values);
    let types = types(
        document.get("differences").is_some() || matches!(stored_values, Some(Values::Numbers(_))),
    );
    let usual = match (stored_values, stored) {
        (Some(Values::Numbers(numbers)), _) => Type::Number(numbers.number_type),
        (Some(Values::Bits(_)), _) => Type::Bit,
        (_, Some(stored)) => Type::Symbol(stored.alphabet.symbol_type()),
        _ => types[0].1,
    };
    let chosen = document.get("type").map_or(Ok(usual), |entry| entry.choice(&types))?;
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
            &[
                "differences",
                "channels",
                "scale",
                "zero_bits",
                "outliers",
                "byte_order",
                "top_exponent",
                "step",
                "decimals",
            ],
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
    let values = match (chosen, stored_values) {
        (Type::Symbol(symbol_type), _) => return Ok((symbol_type, Values::Symbols)),
        (Type::Bit, stored) => {
            let orders = [BitOrder::Msb, BitOrder::Lsb].map(|order| (order.name(), order));
            let usual = if let Some(Values::Bits(order)) = stored { order } else { BitOrder::Msb };
            Values::Bits(
                document.get("bit_order").map_or(Ok(usual), |entry| entry.choice(&orders))?,
            )
        }
        (Type::Number(number_type), stored) => {
            let usual = if let Some(Values::Numbers(stored)) = stored {
                stored
            } else {
                Numbers::of(number_type)
            };
            let numbers = numbers(document, Numbers { number_type, ..usual })?;
            if !numbers.takes_decimals() {
                refuse(&["decimals"], "`f32` and `f64`", "leave it out; integers have `step`")?;
            }
            if !numbers.takes_step() {
                refuse(
                    &["step"],
                    "integers of 24 bits or more, and floats with `decimals`",
                    "leave it out, or widen the values",
                )?;
            }
            if numbers.scale().is_none() {
                let keys = if numbers.outliers { &["scale", "outliers"][..] } else { &["scale"] };
                refuse(
                    keys,
                    "integers and differences",
                    "leave it out: a float's symbol is its exponent",
                )?;
            } else {
                refuse(
                    &["top_exponent"],
                    "floats with no differences",
                    "leave it out: these symbols are not exponents",
                )?;
            }
            Values::Numbers(numbers)
        }
    };
    Ok((SymbolType::U8, values))
}

fn numbers(document: &Document<'_>, usual: Numbers) -> Result<Numbers, Fault> {
    let count = |key, usual, least, most| {
        document.get(key).map_or(Ok(usual), |entry| entry.count(least, most))
    };
    let orders = [("little", false), ("big", true)];
    let numbers = Numbers {
        differences: count("differences", usual.differences, 0, limits::DIFFERENCES)?,
        channels: count("channels", usual.channels, 1, limits::CHANNELS)?,
        quarters: document.get("scale").map_or(Ok(usual.quarters), |entry| quarters(&entry))?,
        outliers: document.get("outliers").map_or(Ok(usual.outliers), |entry| entry.boolean())?,
        big_endian: document
            .get("byte_order")
            .map_or(Ok(usual.big_endian), |entry| entry.choice(&orders))?,
        step: document.get("step").map_or(Ok(usual.step), |entry| step(&entry))?,
        decimals: document.get("decimals").map_or(Ok(usual.decimals), |entry| {
            entry.count(0, MOST_DECIMALS.into()).map(|decimals| Some(decimals as u8))
        })?,
        ..usual
    };
    let zero_bits =
        count("zero_bits", usual.zero_bits as usize, 0, numbers.most_zero_bits() as usize)?;
    let top_exponent = match (numbers.top_exponents(), document.get("top_exponent")) {
        (Some(tops), Some(entry)) => {
            Some(entry.count((*tops.start()).into(), (*tops.end()).into())? as u8)
        }
        (tops, _) => usual.top_exponent.filter(|top| tops.is_some_and(|tops| tops.contains(top))),
    };
    Ok(Numbers { zero_bits: zero_bits as u32, top_exponent, ..numbers })
}

/// It may be past a 32-bit host's `usize`.
fn step(entry: &Entry<'_>) -> Result<u64, Fault> {
    let integer = entry
        .value()
        .as_integer()
        .and_then(|integer| u64::from_str_radix(integer.as_str(), integer.radix()).ok());
    let step = integer
        .or_else(|| entry.value().as_str()?.trim().parse().ok())
        .filter(|step| (1..=Numbers::MOST_STEP).contains(step));
    step.ok_or_else(|| {
        entry
            .fault(format!(
                "`step` takes a whole number from 1 up, not {}",
                quoted(entry.written())
            ))
            .help("with `decimals = 2`, a step of 0.05 is 5")
    })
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
