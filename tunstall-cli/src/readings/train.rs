//! `tunstall train --csv`.

use anyhow::Result;
use tunstall_core::train::{FieldTraining, train_fields_with};
use tunstall_core::{FieldMeaning, Spec};

use super::column::Table;
use super::dialect::{self, Clues};
use super::sheet::{BadRows, Sheet};
use super::{USUAL_PACKET, choose};
use crate::arguments::{Train, wrong_usage};
use crate::files::{Destination, Inputs, Role};
use crate::terminal;

/// With fewer rows, the figures are rough.
const FEW_ROWS: usize = 200;

pub(crate) fn train(arguments: &Train, path: &std::path::Path) -> Result<()> {
    if arguments.bits.is_some_and(|bits| !(3..=7).contains(&bits)) {
        return Err(wrong_usage("with `--csv`, `--bits` is from 3 to 7").into());
    }
    let (csv, mut inputs) = (&arguments.csv, Inputs::default());
    let markers = csv.missing.iter().filter_map(|given| given.rsplit('=').next());
    let markers = Vec::from_iter(markers.map(|marker| marker.trim().to_owned()));
    let clues = Clues { flags: &arguments.dialect, markers: &markers, fields: &[] };
    let mut bad_rows = BadRows::new(clues.flags);
    let sheet = Sheet::read(inputs.open(path, Role::Source)?, clues, &mut bad_rows)?;
    let destination = Destination::find(arguments.output.as_deref(), &inputs)?;
    let report =
        (!destination.is_standard_output).then(|| Destination::find(None, &inputs)).transpose()?;

    let sources = choose::sources(&sheet, csv)?;
    let Table { rows, .. } = Table::read(&sheet, &sources, bad_rows)?;
    let meanings = Vec::from_iter(sources.iter().map(|source| source.meaning.clone()));
    let forms = Vec::from_iter(sources.iter().map(|source| source.form.clone()));
    let packet = usize::from(csv.packet.unwrap_or(USUAL_PACKET));
    let training = FieldTraining {
        meanings: &meanings,
        forms: &forms,
        packet_len: packet,
        bits: arguments.bits,
        max_rows: csv.rows,
        has_check: !csv.no_check,
    };
    let trained = train_fields_with(training, &rows);
    destination.write_text(&trained.spec, arguments.force, |_| false)?;

    let width = meanings.iter().map(|meaning| meaning.name.len()).max().unwrap_or(0);
    let which = if csv.rows == Some(1) { "Each" } else { "After a packet's first row, each" };
    let mut lines = vec![
        dialect::describe(&sheet, sources.iter().map(|source| (source.column, &source.style))),
        format!("Trained on {} rows. {which} value takes about:", rows.len()),
    ];
    for (meaning, bits) in meanings.iter().zip(&trained.bits) {
        let optional = if meaning.is_optional { ", or missing" } else { "" };
        lines.push(format!(
            "  {:<width$}  {bits:>4.1} bits  ({}{optional})",
            meaning.name,
            meaning.describe()
        ));
    }
    let field_len =
        |(field, meaning)| packed_len(meaning, rows.iter().filter_map(|row: &Vec<_>| row[field]));
    let struct_len: usize = meanings.iter().enumerate().map(field_len).sum();
    let spec = Spec::from_toml(&trained.spec)?;
    let (usual, worst) =
        spec.fields().map_or((0, 0), |fields| (fields.usual_row_len(), fields.worst_row_len()));
    lines.push(format!("A packet of one row usually takes {usual} bytes. At worst it takes {worst}, if every value is far from the sample's."));
    if worst > packet && trained.rows_per_packet.is_some() {
        terminal::say(&format!(
            "warning: the worst row takes {worst} bytes, so a row with several unusual values may not fit a packet of {packet}\n  = help: give a larger `--packet`, or have the device handle the error that `try_push` gives for such a row"
        ));
    }
    match trained.rows_per_packet {
        Some(_) if csv.rows == Some(1) => {}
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
fn packed_len(meaning: &FieldMeaning, values: impl Iterator<Item = u32> + Clone) -> usize {
    let all_within = |least: i64, end: i64| {
        values.clone().all(|bits| (least..end).contains(&meaning.field_type.value(bits)))
    };
    [1, 2]
        .into_iter()
        .find(|len| {
            all_within(0, 1 << (8 * len)) || all_within(-1 << (8 * len - 1), 1 << (8 * len - 1))
        })
        .unwrap_or(4)
}
