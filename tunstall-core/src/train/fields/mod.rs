//! Trains a spec with fields on past rows.

mod growth;
mod predictor;
mod trees;

use std::fmt::Write;
use std::ops::Range;

use tunstall_runtime::__private::{Field, Framing};

use crate::dictionary::Dictionary;
use crate::emit::list;
use crate::fields::{ColumnForm, FieldMeaning, FieldType, Fields, USUAL_BITS};
use crate::sampling;
use crate::spec::names;

/// A value for each field, or `None` where it is missing.
type Row = Vec<Option<u32>>;

/// The most values that are trained on. More would gain nothing with trees this small.
const SAMPLE_VALUES: usize = 200_000;
/// A longer log is sampled in runs of this many rows.
const RUN_ROWS: usize = 512;
/// A short log is cut into this many stretches, of which every fourth is held out.
const STRETCHES: usize = 32;
/// The rows per packet that are assumed, until a first code shows how many fit.
const GUESSED_ROWS: usize = 16;

/// The outcome of training a spec with fields.
#[derive(Debug, Clone)]
pub struct TrainedFields {
    /// The text of the spec.
    pub spec: String,
    /// For each field, about the bits that a value takes after a packet's first row, or in that row if a packet has only one.
    pub bits: Vec<f64>,
    /// The rows in a full packet, when a spec trained on three quarters of the rows codes stretches from all over the file. `None` if a row did not fit a packet.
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
    train_fields_with(
        FieldTraining { meanings, forms, packet_len, bits, max_rows: None, has_check: true },
        rows,
    )
}

/// The arguments of [`train_fields`], and those that only the command gives.
#[doc(hidden)]
#[derive(Debug, Clone, Copy)]
pub struct FieldTraining<'a> {
    pub meanings: &'a [FieldMeaning],
    pub forms: &'a [ColumnForm],
    pub packet_len: usize,
    pub bits: Option<u32>,
    pub max_rows: Option<u8>,
    pub has_check: bool,
}

#[doc(hidden)]
pub fn train_fields_with(training: FieldTraining<'_>, rows: &[Row]) -> TrainedFields {
    let stretch_len = (rows.len() / STRETCHES).clamp(1, RUN_ROWS);
    let stretches = (0..rows.len())
        .step_by(stretch_len)
        .map(|start| start..rows.len().min(start + stretch_len));
    let (mut held_out, mut others) = (Vec::new(), Vec::<Range<usize>>::new());
    for (number, stretch) in stretches.enumerate() {
        match others.last_mut() {
            _ if number % 4 == 2 => held_out.push(stretch),
            Some(last) if last.end == stretch.start => last.end = stretch.end,
            _ => others.push(stretch),
        }
    }
    let fit = |stretches: &[Range<usize>], packet_rows: usize| {
        Fitted::new(training, rows, stretches, packet_rows)
    };
    let most_rows = training.framing().max_rows.into();
    let guess = fit(&others, GUESSED_ROWS.min(most_rows)).rows_per_packet(rows, &others);
    let packet_rows = guess.map_or(GUESSED_ROWS, |rows| (rows as usize).max(2)).min(most_rows);
    let rows_per_packet = fit(&others, packet_rows)
        .rows_per_packet(rows, if held_out.is_empty() { &others } else { &held_out });
    let fitted = fit(std::slice::from_ref(&(0..rows.len())), packet_rows);
    TrainedFields { spec: fitted.spec(), bits: fitted.costs, rows_per_packet }
}

impl FieldTraining<'_> {
    fn framing(&self) -> Framing {
        Framing {
            max_rows: self.max_rows.unwrap_or(Framing::USUAL.max_rows),
            has_check: self.has_check,
        }
    }

    fn bits(&self) -> u32 {
        self.bits.unwrap_or(USUAL_BITS)
    }
}

struct Fitted<'a> {
    training: FieldTraining<'a>,
    predictors: Vec<Field>,
    dictionaries: Vec<Dictionary>,
    costs: Vec<f64>,
}

impl<'a> Fitted<'a> {
    /// Trains on these `stretches` of the `rows`, for packets of about `packet_rows`.
    fn new(
        training: FieldTraining<'a>,
        rows: &[Row],
        stretches: &[Range<usize>],
        packet_rows: usize,
    ) -> Self {
        let meanings = training.meanings;
        let runs = Vec::from_iter(
            stretches.iter().flat_map(|stretch| rows[stretch.clone()].chunks(RUN_ROWS)),
        );
        let mut chosen =
            sampling::lowest(runs.len(), SAMPLE_VALUES.div_ceil(RUN_ROWS * meanings.len()));
        chosen.sort_unstable();
        let packets =
            Vec::from_iter(chosen.into_iter().flat_map(|run| runs[run].chunks(packet_rows)));
        let (mut predictors, mut costs, mut columns) = (Vec::new(), Vec::new(), Vec::new());
        for (number, meaning) in meanings.iter().enumerate() {
            let values = Vec::from_iter(
                packets.iter().map(|packet| Vec::from_iter(packet.iter().map(|row| row[number]))),
            );
            let (mut predictor, cost) = predictor::choose(meaning, &values);
            if let Some(range) = growth::lasting_range(meanings, rows, number) {
                (predictor.start, predictor.start_bits) = range;
            }
            let first_bits = || {
                values.iter().map(|values| f64::from(predictor.first_bits(values[0]))).sum::<f64>()
            };
            let cost = if packet_rows == 1 { first_bits() / values.len() as f64 } else { cost };
            columns.push(Vec::from_iter(
                values.iter().map(|values| predictor::symbols(&predictor, values).0),
            ));
            predictors.push(predictor);
            costs.push(cost);
        }
        Self {
            training,
            predictors,
            dictionaries: trees::grow(&columns, 1 << training.bits()),
            costs,
        }
    }

    /// The rows in these `stretches`, divided by the packets that they take. A packet that goes on past a stretch counts in part.
    fn rows_per_packet(&self, rows: &[Row], stretches: &[Range<usize>]) -> Option<f64> {
        let FieldTraining { meanings, packet_len, .. } = self.training;
        let parts = meanings.iter().zip(&self.predictors).zip(&self.dictionaries);
        let parts = parts.map(|((meaning, predictor), words)| (meaning.clone(), *predictor, words));
        let fields = Fields::new(parts.collect(), self.training.bits(), self.training.framing());
        let (mut packed, mut packets) = (0, 0.0);
        for run in
            sampling::lowest(stretches.len(), SAMPLE_VALUES.div_ceil(RUN_ROWS * meanings.len()))
        {
            let mut rest = stretches[run].clone();
            while !rest.is_empty() {
                let count = Some(fields.fill(&rows[rest.start..], packet_len).1)
                    .filter(|&count| count > 0)?;
                // The file's last packet is seldom full.
                if rest.start + count < rows.len() || packed == 0 {
                    packed += count.min(rest.len());
                    packets += count.min(rest.len()) as f64 / count as f64;
                }
                rest.start += count;
            }
        }
        Some(packed as f64 / packets)
    }

    fn spec(&self) -> String {
        let FieldTraining { meanings, forms, max_rows, has_check, .. } = self.training;
        let mut text = String::from(
            "# Written by `tunstall train`. You may edit `name`, `unit`, and the keys that say how to read a CSV file:\n# `column`, `missing`, `date_order`, `time_format`, `zone`, `decimal_mark` and `scaled`.\n# Every other key changes the packets, so both ends of a link must have the same ones.\n",
        );
        let _ = writeln!(text, "bits = {}", self.training.bits());
        text.extend(max_rows.map(|rows| format!("max_rows = {rows}\n")));
        text.extend((!has_check).then_some("check = false\n"));
        for (((meaning, predictor), dictionary), form) in
            meanings.iter().zip(&self.predictors).zip(&self.dictionaries).zip(forms)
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
            lines.extend(form.is_scaled.then(|| "scaled = true".to_owned()));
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
            lines.push(format!("start = {}\nstart_bits = {start_bits}", field_type.value(start)));
            // A packet's first row is not predicted.
            if max_rows == Some(1) {
                text += &(lines.join("\n") + "\n");
                continue;
            }
            lines.push(format!("differences = {differences}\nstep = {step}\nshift = {shift}"));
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
