//! Trains a spec with fields on past rows.

mod predictor;
mod trees;

use std::fmt::Write;

use tunstall_runtime::__private::Field;

use crate::dictionary::Dictionary;
use crate::emit::list;
use crate::fields::{ColumnForm, FieldMeaning, FieldType, Fields, USUAL_BITS};
use crate::limits;
use crate::sampling;
use crate::spec::names;

/// A value for each field, or `None` where it is missing.
type Row = Vec<Option<u32>>;

/// The most values that are trained on. More would gain nothing with trees this small.
const SAMPLE_VALUES: usize = 200_000;
/// A longer log is sampled in runs of this many rows.
const RUN_ROWS: usize = 512;
/// The rows per packet that are assumed, until a first code shows how many fit.
const GUESSED_ROWS: usize = 16;

/// The outcome of training a spec with fields.
#[derive(Debug, Clone)]
pub struct TrainedFields {
    /// The text of the spec.
    pub spec: String,
    /// For each field, about the bits that a value takes after a packet's first row.
    pub bits: Vec<f64>,
    /// The rows in a full packet, when a spec trained on three quarters of the rows codes the rest. `None` if a row did not fit a packet.
    pub rows_per_packet: Option<f64>,
}

/// A name for the field with that `header`, which clashes with none of the `earlier` fields.
pub fn field_name(header: &str, earlier: &[FieldMeaning]) -> String {
    let name = names::field_name(header);
    let mut candidates =
        [name.clone()].into_iter().chain((2..).map(|number| format!("{name}_{number}")));
    candidates
        .find(|name| earlier.iter().all(|other| !names::fields_clash(&other.name, name)))
        .unwrap_or_default()
}

/// Trains on at least one of `rows`, for packets of `packet_len` bytes. A codeword has `bits`, from 3 to 7.
pub fn train_fields(
    meanings: &[FieldMeaning],
    rows: &[Row],
    packet_len: usize,
    bits: Option<u32>,
) -> TrainedFields {
    let forms = &vec![ColumnForm::default(); meanings.len()];
    train_fields_with(FieldTraining { meanings, forms, packet_len, bits }, rows)
}

/// The arguments of [`train_fields`], and those that only the command gives.
#[doc(hidden)]
#[derive(Debug, Clone, Copy)]
pub struct FieldTraining<'a> {
    pub meanings: &'a [FieldMeaning],
    pub forms: &'a [ColumnForm],
    pub packet_len: usize,
    pub bits: Option<u32>,
}

#[doc(hidden)]
pub fn train_fields_with(training: FieldTraining<'_>, rows: &[Row]) -> TrainedFields {
    let FieldTraining { meanings, forms, packet_len, bits } = training;
    let bits = bits.unwrap_or(USUAL_BITS);
    let (earlier, later) = rows.split_at(rows.len() - rows.len() / 4);
    let guess =
        Fitted::new(meanings, earlier, GUESSED_ROWS, bits).rows_per_packet(earlier, packet_len);
    let packet_rows =
        guess.map_or(GUESSED_ROWS, |rows| (rows as usize).clamp(2, limits::PACKET_ROWS));
    let held_out = if later.is_empty() { earlier } else { later };
    let rows_per_packet =
        Fitted::new(meanings, earlier, packet_rows, bits).rows_per_packet(held_out, packet_len);
    let fitted = Fitted::new(meanings, rows, packet_rows, bits);
    TrainedFields { spec: fitted.spec(forms), bits: fitted.costs, rows_per_packet }
}

struct Fitted<'a> {
    meanings: &'a [FieldMeaning],
    predictors: Vec<Field>,
    dictionaries: Vec<Dictionary>,
    costs: Vec<f64>,
    bits: u32,
}

impl<'a> Fitted<'a> {
    /// For packets of about `packet_rows`.
    fn new(meanings: &'a [FieldMeaning], rows: &[Row], packet_rows: usize, bits: u32) -> Self {
        let mut runs = sampling::lowest(
            rows.len().div_ceil(RUN_ROWS),
            SAMPLE_VALUES.div_ceil(RUN_ROWS * meanings.len()),
        );
        runs.sort_unstable();
        let packets = Vec::from_iter(
            runs.into_iter()
                .filter_map(|run| rows.chunks(RUN_ROWS).nth(run))
                .flat_map(|run| run.chunks(packet_rows)),
        );
        let (mut predictors, mut costs, mut columns) = (Vec::new(), Vec::new(), Vec::new());
        for (number, meaning) in meanings.iter().enumerate() {
            let values = Vec::from_iter(
                packets.iter().map(|packet| Vec::from_iter(packet.iter().map(|row| row[number]))),
            );
            let (predictor, cost) = predictor::choose(meaning, &values);
            columns.push(Vec::from_iter(
                values.iter().map(|values| predictor::symbols(&predictor, values).0),
            ));
            predictors.push(predictor);
            costs.push(cost);
        }
        Self { meanings, predictors, dictionaries: trees::grow(&columns, 1 << bits), costs, bits }
    }

    fn rows_per_packet(&self, mut rows: &[Row], packet_len: usize) -> Option<f64> {
        let parts = self.meanings.iter().zip(&self.predictors).zip(&self.dictionaries);
        let fields = Fields::new(
            parts
                .map(|((meaning, predictor), words)| (meaning.clone(), *predictor, words))
                .collect(),
            self.bits,
        );
        let mut counts = Vec::new();
        while !rows.is_empty() && counts.len() < SAMPLE_VALUES / limits::PACKET_ROWS {
            let count = Some(fields.fill(rows, packet_len).1).filter(|&count| count > 0)?;
            counts.push(count);
            rows = &rows[count..];
        }
        // The last packet is seldom full.
        counts.truncate((counts.len() - 1).max(1));
        Some(counts.iter().sum::<usize>() as f64 / counts.len() as f64)
    }

    fn spec(&self, forms: &[ColumnForm]) -> String {
        let mut text = String::from(
            "# Written by `tunstall train`. You may edit `name`, `unit`, and the keys that say how to read a CSV file:\n# `column`, `missing`, `date_order`, `time_format`, `zone` and `decimal_mark`.\n# Every other key changes the packets, so both ends of a link must have the same ones.\n",
        );
        let _ = writeln!(text, "bits = {}", self.bits);
        for (((meaning, predictor), dictionary), form) in
            self.meanings.iter().zip(&self.predictors).zip(&self.dictionaries).zip(forms)
        {
            let FieldMeaning {
                name,
                column,
                field_type,
                decimals,
                is_optional,
                markers,
                is_day_first,
                unit,
            } = meaning;
            let mut lines = vec![format!("\n[[field]]\nname = \"{name}\"")];
            lines.extend(column.iter().map(|column| format!("column = {}", string(column))));
            lines.extend(
                (*field_type != FieldType::I32)
                    .then(|| format!("type = \"{}\"", field_type.name())),
            );
            lines.push(format!("decimals = {decimals}"));
            lines.extend(is_optional.then(|| "optional = true".to_owned()));
            lines.extend((!markers.is_empty()).then(|| {
                format!(
                    "missing = [{}]",
                    Vec::from_iter(markers.iter().map(|marker| string(marker))).join(", ")
                )
            }));
            lines.extend(is_day_first.map(|is_day_first| {
                format!("date_order = \"{}\"", if is_day_first { "dmy" } else { "mdy" })
            }));
            let mark = form.decimal_mark.map(String::from);
            let texts = [
                ("unit", unit),
                ("time_format", &form.time_format),
                ("zone", &form.zone),
                ("decimal_mark", &mark),
            ];
            lines.extend(
                texts
                    .iter()
                    .filter_map(|(key, text)| Some(format!("{key} = {}", string(text.as_ref()?)))),
            );
            let Field { start, start_bits, differences, step, shift, .. } = *predictor;
            let step =
                if differences == 0 { field_type.value(step) } else { step.cast_signed().into() };
            lines.push(format!("differences = {differences}\nstep = {step}\nshift = {shift}\nstart = {}\nstart_bits = {start_bits}", field_type.value(start)));
            let words = dictionary.words().map(|word| {
                string(&String::from_iter(word.iter().map(|&symbol| char::from(b'0' + symbol))))
            });
            lines.push(format!("words = [{}\n]\n", list(words, "    ")));
            text += &lines.join("\n");
        }
        text
    }
}

/// `text` as a TOML string.
fn string(text: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_control() => format!("\\u{:04X}", u32::from(character)),
        _ => character.to_string(),
    };
    format!("\"{}\"", String::from_iter(text.chars().map(escape)))
}
