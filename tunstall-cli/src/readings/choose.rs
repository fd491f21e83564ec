//! Chooses the fields of a new spec from a CSV file: which columns, and the type, decimals and unit of each.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use tunstall_core::train::field_name;
use tunstall_core::{ColumnForm, FieldMeaning, FieldType, limits};

use super::column::{Column, Source};
use super::dialect::{Style, holds_times};
use super::number::{Decimal, Spelled};
use super::sheet::Sheet;
use crate::arguments::Csv;
use crate::terminal::{self, tame};

/// A field whose decimals are cut to fit 32 bits can then hold this many times its largest value.
const HEADROOM: i128 = 16;

pub(super) fn sources<'a>(sheet: &'a Sheet<'a>, csv: &Csv) -> Result<Vec<Source<'a>>> {
    let (mut sources, mut earlier) = (Vec::new(), Vec::new());
    let chosen = choose_columns(sheet, csv)?;
    let scaled_column = |given: &String| match named_column(sheet, given)? {
        (number, Some(places)) if chosen.iter().any(|&(other, _)| other == number) => {
            Ok((number, places))
        }
        (number, Some(_)) => {
            bail!("{} is `--scaled`, but is not one of the fields", sheet.describe(number))
        }
        (_, None) => bail!("give `--scaled` a column and its decimals, as in `--scaled temp:2`"),
    };
    let scaled = csv.scaled.iter().map(scaled_column).collect::<Result<Vec<_>>>()?;
    for (number, decimals) in chosen {
        let (column, title) = (Column { sheet, number }, sheet.title(number));
        // `encode` must be able to find it again.
        sheet.find(&title)?;
        let mut markers = markers(sheet, csv, number)?;
        let (is_time, has_gaps) =
            (holds_times(column, &markers)?, column.readings(&markers).count() < sheet.rows.len());
        // Markers are for readings, so they leave a time as it is unless it has some.
        markers.retain(|_| has_gaps || !is_time);
        let meaning = FieldMeaning {
            name: field_name(&title, &earlier),
            column: Some(title),
            field_type: if is_time { FieldType::Time } else { FieldType::I32 },
            unit: usual_unit(column, &markers)
                .filter(|unit| !is_time && !unit.is_empty())
                .map(str::to_owned),
            is_optional: has_gaps || !markers.is_empty(),
            markers,
            ..FieldMeaning::default()
        };
        let mut source = Source::new(column, meaning, ColumnForm::default())?;
        if let Style::Numbers { decimal } = source.style {
            let spelled = column
                .readings(&source.meaning.markers)
                .filter_map(|(_, cell)| Spelled::parse(cell));
            let numbers = Vec::from_iter(spelled.filter_map(|number| number.with_mark(decimal)));
            let decimals_shown = shown_decimals(column, &numbers, decimals.is_none());
            (source.meaning.decimals, source.meaning.field_type) =
                fitting_type(&numbers, decimals_shown, decimals);
        }
        if let Some(&(_, places)) = scaled.iter().find(|&&(other, _)| other == number) {
            if is_time || source.meaning.decimals > 0 && decimals.is_none() {
                bail!(
                    "{} does not hold whole numbers, so it cannot be `--scaled`",
                    sheet.describe(number)
                );
            }
            if decimals.is_some_and(|decimals| decimals != places) {
                bail!(
                    "`--field` and `--scaled` give {} different decimals",
                    sheet.describe(number)
                );
            }
            let numbers = Vec::from_iter(
                column
                    .readings(&source.meaning.markers)
                    .filter_map(|(_, cell)| Spelled::parse(cell))
                    .map(|number| number.value),
            );
            (source.meaning.decimals, source.meaning.field_type) =
                (places, fitting_type(&numbers, 0, Some(0)).1);
            source.form.is_scaled = true;
        }
        earlier.push(source.meaning.clone());
        sources.push(source);
    }
    Ok(sources)
}

/// The unit that at least half of a column's readings have, which is empty for plain numbers.
fn usual_unit<'a>(column: Column<'a>, markers: &[String]) -> Option<&'a str> {
    let (mut counts, readings) = (BTreeMap::new(), column.readings(markers));
    for number in readings.clone().filter_map(|(_, cell)| Spelled::parse(cell)) {
        *counts.entry(number.unit).or_insert(0) += 1;
    }
    let (unit, count) = counts.into_iter().rev().max_by_key(|&(_, count)| count)?;
    (2 * count >= readings.count()).then_some(unit)
}

/// The decimals that the `numbers` need. Zeros that end every one of them would only take room in a packet.
fn shown_decimals(column: Column<'_>, numbers: &[Decimal], may_tell: bool) -> u32 {
    let most = |decimals: fn(Decimal) -> u32| {
        numbers.iter().copied().map(decimals).max().unwrap_or(0).min(limits::DECIMALS)
    };
    let (written, needed) = (most(Decimal::decimals), most(Decimal::needed_decimals));
    // A gauge that has shown only 0.00 says nothing of its precision, and its decimals cost nothing.
    if needed == 0 && numbers.iter().all(|number| number.equals(numbers[0])) {
        return written;
    }
    if needed < written && may_tell {
        let column = column.sheet.describe(column.number);
        terminal::say(&format!(
            "note: {column} keeps {needed} of its {written} decimals, because the others are always zero"
        ));
    }
    needed
}

/// The decimals and the type that hold all of the `numbers`, with as many of the `shown` decimals as fit unless some are `given`.
fn fitting_type(numbers: &[Decimal], shown: u32, given: Option<u32>) -> (u32, FieldType) {
    let fits = |&(tried, field_type): &(u32, FieldType)| {
        // Where digits must go anyway, later readings are left some room.
        let margin = if given.is_none() && (1..shown).contains(&tried) { HEADROOM } else { 1 };
        numbers
            .iter()
            .all(|number| field_type.bits(number.scaled(tried).0.saturating_mul(margin)).is_some())
    };
    let signed = given
        .map_or(0..=shown, |given| given..=given)
        .rev()
        .map(|decimals| (decimals, FieldType::I32));
    // Only whole numbers are taken to be unsigned, since a reading with decimals may yet be negative.
    let mut ways = signed.chain([(given.unwrap_or(0), FieldType::U32)]);
    ways.find(fits).unwrap_or((given.unwrap_or(shown), FieldType::I32))
}

/// The "no reading" markers of one column: those for all, and those given as `COLUMN=MARKER`.
fn markers(sheet: &Sheet<'_>, csv: &Csv, column: usize) -> Result<Vec<String>> {
    let mut markers = Vec::new();
    for given in &csv.missing {
        match given.rsplit_once('=') {
            Some((header, marker)) => {
                markers.extend((sheet.column(header)? == column).then(|| marker.trim().to_owned()))
            }
            None => markers.push(given.trim().to_owned()),
        }
    }
    Ok(markers)
}

/// Each column to code, and its decimals if those were given. It names the others.
fn choose_columns(sheet: &Sheet<'_>, csv: &Csv) -> Result<Vec<(usize, Option<u32>)>> {
    let chosen = if csv.fields.is_empty() {
        usable_columns(sheet, csv)?
    } else {
        named_columns(sheet, csv)?
    };
    match chosen.len() {
        0 => bail!("{} has no column of numbers or times", sheet.name),
        count if count > limits::FIELDS => bail!(
            "a row has at most {} fields, and this one would have {count}; choose some with `--field`",
            limits::FIELDS
        ),
        _ => Ok(chosen),
    }
}

/// The joined column that `column` is a part of, or else `column` itself.
fn whole_of(sheet: &Sheet<'_>, column: usize) -> usize {
    let pair = sheet.joined.iter().position(|pair| pair.contains(&column));
    pair.map_or(column, |pair| sheet.layout.headers.len() + pair)
}

fn usable_columns(sheet: &Sheet<'_>, csv: &Csv) -> Result<Vec<(usize, Option<u32>)>> {
    let mut numbers =
        Vec::from_iter((0..sheet.layout.headers.len()).map(|column| whole_of(sheet, column)));
    numbers.dedup();
    let mut chosen = Vec::new();
    for number in numbers {
        let (column, markers) = (Column { sheet, number }, markers(sheet, csv, number)?);
        let is_unnamed = sheet.layout.headers.get(number).is_some_and(String::is_empty);
        let reason = match column.readings(&markers).next() {
            None if is_unnamed => continue,
            None => "it is empty",
            _ if is_unnamed && sheet.layout.header_line.is_some() => "it has no header",
            _ if usual_unit(column, &markers).is_none() && !holds_times(column, &markers)? => {
                "it does not hold numbers in one unit, or dates"
            }
            _ => {
                chosen.push((number, None));
                continue;
            }
        };
        terminal::say(&format!("note: left out {}, since {reason}", sheet.describe(number)));
    }
    Ok(chosen)
}

fn named_columns(sheet: &Sheet<'_>, csv: &Csv) -> Result<Vec<(usize, Option<u32>)>> {
    let mut chosen =
        csv.fields.iter().map(|field| named_column(sheet, field)).collect::<Result<Vec<_>>>()?;
    // A time of day is read with its date.
    for &[date, clock] in &sheet.joined {
        if chosen.iter().any(|&(number, _)| number == clock) {
            let mut parts = (0..chosen.len())
                .filter(|&field| [date, clock].contains(&chosen[field].0))
                .collect::<Vec<_>>();
            chosen[parts.remove(0)].0 = whole_of(sheet, clock);
            parts.into_iter().rev().for_each(|field| _ = chosen.remove(field));
        }
    }
    let is_left_out = |&number: &usize| {
        let is_there = !sheet.layout.headers[number].is_empty()
            || Column { sheet, number }.readings(&[]).next().is_some();
        is_there
            && chosen.iter().all(|&(other, _)| other != number && other != whole_of(sheet, number))
    };
    let left_out = (0..sheet.layout.headers.len()).filter(is_left_out);
    let titles = Vec::from_iter(left_out.map(|number| format!("`{}`", tame(&sheet.title(number)))));
    if !titles.is_empty() {
        terminal::say(&format!("note: left out {}", titles.join(", ")));
    }
    Ok(chosen)
}

/// `field` is `COLUMN` or `COLUMN:DECIMALS`. A header may itself end like the second.
fn named_column(sheet: &Sheet<'_>, field: &str) -> Result<(usize, Option<u32>)> {
    let split = field
        .rsplit_once(':')
        .filter(|_| sheet.layout.headers.iter().all(|header| header != field));
    let (header, decimals) = split
        .and_then(|(header, digits)| Some((header, Some(digits.trim().parse().ok()?))))
        .unwrap_or((field, None));
    if decimals > Some(limits::DECIMALS) {
        bail!("`{}` asks for more than the limit of {} decimals", tame(field), limits::DECIMALS);
    }
    Ok((sheet.column(header)?, decimals))
}
