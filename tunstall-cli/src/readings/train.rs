//! `tunstall train --csv`.

use anyhow::{Result, bail};
use tunstall_core::train::{field_name, train_fields};
use tunstall_core::{FieldMeaning, FieldType, limits};

use super::USUAL_PACKET;
use super::column::{Column, into_rows};
use super::sheet::{Sheet, is_value};
use crate::arguments::{Csv, Train, wrong_usage};
use crate::files::{Destination, Inputs, Role};
use crate::terminal::{self, tame};

/// With fewer rows, the figures are rough.
const FEW_ROWS: usize = 200;

pub(crate) fn train(arguments: &Train, path: &std::path::Path) -> Result<()> {
    if arguments.bits.is_some_and(|bits| !(3..=7).contains(&bits)) {
        return Err(wrong_usage("with `--csv`, `--bits` is from 3 to 7").into());
    }
    let (csv, mut inputs) = (&arguments.csv, Inputs::default());
    let sheet = Sheet::read(inputs.open(path, Role::Source)?)?;
    let destination = Destination::find(arguments.output.as_deref(), &inputs)?;
    let report =
        (!destination.is_standard_output).then(|| Destination::find(None, &inputs)).transpose()?;

    let (mut meanings, mut columns) = (Vec::new(), Vec::new());
    for (number, decimals) in choose_columns(&sheet, csv)? {
        let (column, title) = (Column { sheet: &sheet, number }, sheet.title(number));
        let mut meaning = FieldMeaning {
            name: field_name(&title, &meanings),
            column: Some(title),
            markers: markers(&sheet, csv, number)?,
            is_day_first: csv.date_order.as_deref().map(|order| order == "dmy"),
            ..FieldMeaning::default()
        };
        // `encode` must be able to find it again.
        sheet.find(&sheet.title(number))?;
        column.infer(&mut meaning, decimals)?;
        meaning.is_day_first =
            meaning.is_day_first.filter(|_| meaning.field_type == FieldType::Time);
        columns.push(column.values(&meaning)?);
        meanings.push(meaning);
    }
    let (rows, packet) = (into_rows(&columns), usize::from(csv.packet.unwrap_or(USUAL_PACKET)));
    let trained = train_fields(&meanings, &rows, packet, arguments.bits);
    destination.write_text(&trained.spec, arguments.force, |_| false)?;

    let width = meanings.iter().map(|meaning| meaning.name.len()).max().unwrap_or(0);
    let mut lines = vec![format!(
        "Trained on {} rows. After a packet's first row, each value takes about:",
        rows.len()
    )];
    for (meaning, bits) in meanings.iter().zip(&trained.bits) {
        let optional = if meaning.is_optional { ", or missing" } else { "" };
        lines.push(format!(
            "  {:<width$}  {bits:>4.1} bits  ({}{optional})",
            meaning.name,
            meaning.describe()
        ));
    }
    let struct_len: usize =
        meanings.iter().zip(&columns).map(|(meaning, values)| packed_len(meaning, values)).sum();
    match trained.rows_per_packet {
        Some(rows) => lines.push(format!(
            "A packet of {packet} bytes holds {rows:.1} rows, measured on rows that were not used for training."
        )),
        None => terminal::say(&format!(
            "warning: some rows do not fit a packet of {packet} bytes\n  = help: give a larger `--packet`, or choose fewer fields or decimals with `--field`"
        )),
    }
    lines.push(format!(
        "For comparison, a packed struct takes {struct_len} bytes, so a packet would hold {}.",
        packet / struct_len
    ));
    match report {
        Some(report) => report.write_text(&(lines.join("\n") + "\n"), false, |_| false)?,
        None => terminal::say(&lines.join("\n")),
    }
    if rows.len() < FEW_ROWS {
        terminal::say(
            "warning: the sample is small, so these figures are rough; a few hundred rows give a better code",
        );
    }
    Ok(())
}

/// The bytes of the narrowest integer that holds the `values`.
fn packed_len(meaning: &FieldMeaning, values: &[Option<u32>]) -> usize {
    let all_within = |least: i64, end: i64| {
        values.iter().flatten().all(|&bits| (least..end).contains(&meaning.field_type.value(bits)))
    };
    [1, 2]
        .into_iter()
        .find(|len| {
            all_within(0, 1 << (8 * len)) || all_within(-1 << (8 * len - 1), 1 << (8 * len - 1))
        })
        .unwrap_or(4)
}

/// The "no reading" markers of one column: those for all, and those given as `COLUMN=MARKER`.
fn markers(sheet: &Sheet, csv: &Csv, column: usize) -> Result<Vec<String>> {
    let mut markers = Vec::new();
    for given in &csv.missing {
        match given.rsplit_once('=') {
            Some((header, marker)) => {
                let found = sheet.find(header)?.ok_or_else(|| sheet.no_such_column(header))?;
                markers.extend((found == column).then(|| marker.trim().to_owned()));
            }
            None => markers.push(given.trim().to_owned()),
        }
    }
    Ok(markers)
}

/// Each column to code, and its decimals if those were given. It names the others.
fn choose_columns(sheet: &Sheet, csv: &Csv) -> Result<Vec<(usize, Option<u32>)>> {
    let mut chosen =
        csv.fields.iter().map(|field| named_column(sheet, field)).collect::<Result<Vec<_>>>()?;
    let has_headers = sheet.headers.iter().any(|header| !header.is_empty());
    let mut unchosen = Vec::new();
    for number in 0..sheet.headers.len() {
        let markers = markers(sheet, csv, number)?;
        let readings = Column { sheet, number }.readings(&markers);
        let count = readings.clone().count();
        let reason = match count {
            0 if sheet.headers[number].is_empty() => continue,
            _ if !csv.fields.is_empty() => {
                unchosen.extend(
                    chosen
                        .iter()
                        .all(|&(other, _)| other != number)
                        .then(|| format!("`{}`", tame(&sheet.title(number)))),
                );
                continue;
            }
            0 => "it is empty",
            _ if has_headers && sheet.headers[number].is_empty() => "it has no header",
            _ if 2 * readings.filter(|(_, cell)| is_value(cell)).count() < count => {
                "it does not hold numbers or dates"
            }
            _ => {
                chosen.push((number, None));
                continue;
            }
        };
        terminal::say(&format!("note: left out {}, since {reason}", sheet.describe(number)));
    }
    if !unchosen.is_empty() {
        terminal::say(&format!("note: left out {}", unchosen.join(", ")));
    }
    match chosen.len() {
        0 => bail!("{} has no column of numbers or times", sheet.name),
        count if count > limits::FIELDS => bail!(
            "a row has at most {} fields, and this one would have {count}; choose some with `--field`",
            limits::FIELDS
        ),
        _ => Ok(chosen),
    }
}

/// `field` is `COLUMN` or `COLUMN:DECIMALS`. A header may itself end like the second.
fn named_column(sheet: &Sheet, field: &str) -> Result<(usize, Option<u32>)> {
    let split =
        field.rsplit_once(':').filter(|_| sheet.headers.iter().all(|header| header != field));
    let (header, decimals) = split
        .and_then(|(header, digits)| Some((header, Some(digits.trim().parse().ok()?))))
        .unwrap_or((field, None));
    if decimals > Some(limits::DECIMALS) {
        bail!("`{}` asks for more than the limit of {} decimals", tame(field), limits::DECIMALS);
    }
    Ok((sheet.find(header)?.ok_or_else(|| sheet.no_such_column(header))?, decimals))
}
