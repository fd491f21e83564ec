//! Trains a dictionary on real data, and writes it as a spec.
//!
//! The words are written out, so a better trainer never changes what a spec means.
//!
//! ```
//! use tunstall_core::train::{Sample, TrainOptions, train};
//! use tunstall_core::{Code, Spec};
//!
//! let log = "status=ok temp=21 status=ok temp=22 ".repeat(100);
//! let mut options = TrainOptions::default();
//! options.bits = Some(9);
//! let trained = train(&Sample::from(log.as_bytes()), &options, |_| {})?;
//!
//! let code = Code::build(&Spec::from_toml(&trained.spec)?)?;
//! assert!(code.encode(log.as_bytes())?.len() < log.len() / 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod data_type;
mod draft;
mod error;
mod fields;
mod grow;
mod lines;
mod model;
mod numbers;
mod options;
mod pieces;

mod recipe;
mod sample;
mod search;
mod small;
mod units;
mod write;

use crate::analysis::{Figures, RecordFigures};
use crate::dictionary::bits_for;
use crate::distribution::{Alphabet, Values};
use crate::limits;
pub use crate::sampling::{Excerpt, PIECE, spread};
use crate::spec::Layout;
use crate::tables::{Plan, arrays};
pub use data_type::{DataType, Trial};
use error::SMALLEST_SAMPLE;
pub use error::TrainError;
pub use lines::{read_lines, why_not_lines};
pub use options::{Data, Preference, TrainOptions};
use recipe::{DictionaryMaker, RECIPES, Recipe};
use sample::Item;
pub use sample::Sample;
use search::{Limits, Search};
use tunstall_runtime::__private::SMALL_WORDS;
pub use tunstall_runtime::__private::{split_line_end, without_byte_order_mark};
// For the library's compressor and the command's hints. They are no promise.
#[doc(hidden)]
pub use {
    draft::Aim, draft::Draft, fields::FieldTraining, fields::TrainedFields, fields::field_name,
    fields::train_fields, fields::train_fields_with, units::narrow_step,
};

/// Under this budget the fast tables would leave room for too few words.
const SMALLEST_FAST_BUDGET: usize = 64 << 10;

/// The pieces of the sample on which the settings of numbers are chosen.
const SETTINGS_PIECES: usize = 64;

/// What training is doing.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress {
    /// How many codes have been tried.
    pub tried: usize,
    /// The width of the one being tried.
    pub bits: u32,
}

/// The outcome of training.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Trained {
    /// The text of the spec.
    pub spec: String,
    /// The width of a codeword.
    pub bits: u32,
    /// How many words the dictionary has.
    pub words: usize,
    /// The bytes in the tables of generated Rust.
    pub table_bytes: usize,
    /// The bytes in the tables of generated C.
    pub c_table_bytes: usize,
    /// How the tables are stored.
    pub layout: Layout,
    /// Whether every byte can be encoded.
    pub accepts_every_byte: bool,
    /// Whether the dictionary is small enough for vector registers.
    pub in_registers: bool,
    /// What the codec takes, with the settings that the trainer chose for numbers.
    pub values: Values,
    /// How a code that was trained on three quarters of the sample did on the rest. The code in the spec is trained on the whole
    /// sample.
    /// For numbers the rates are in bits per value.
    pub held_out: Figures,
    /// For a sample of records: the figures with each record's offset or length included.
    pub held_out_records: Option<RecordFigures>,
}

/// Trains on `sample`, calling `report` before each trial. The same sample and options give the same spec.
pub fn train(
    sample: &Sample,
    options: &TrainOptions,
    mut report: impl FnMut(Progress),
) -> Result<Trained, TrainError> {
    if sample.len() < SMALLEST_SAMPLE {
        return Err(TrainError::SampleTooSmall { len: sample.len() });
    }
    let (bytes, data_type) = (sample.kept_bytes(), options.data_type());
    let values =
        data_type.values(&bytes, SETTINGS_PIECES, options.differences, options.rust_only)?;
    let (trained, least_rate) =
        train_as(sample, options, values, options.quick.then_some(Recipe::Quick), &mut report)?;
    let wants_small = match options.prefer {
        Preference::Fastest => true,
        Preference::Speed => matches!(values, Values::Numbers(_)),
        Preference::Balance | Preference::Size => false,
    };
    let has_room =
        options.bits.is_none_or(|bits| 1 << bits <= SMALL_WORDS) && trained.layout == Layout::Fast;
    let options = TrainOptions { accept_every_byte: false, ..options.clone() };
    let small = (wants_small && has_room)
        .then(|| data_type.quick_values(&bytes, options.differences, true))
        .flatten()
        .and_then(|values| {
            train_as(sample, &options, values, Some(Recipe::Small), &mut report).ok()
        })
        .filter(|(small, _)| small.held_out.rate <= options.prefer.small_allowance() * least_rate);
    Ok(small.map_or(trained, |(small, _)| small))
}

/// A code that takes these `values`, and the least rate of any that was tried.
fn train_as(
    sample: &Sample,
    options: &TrainOptions,
    values: Values,
    only: Option<Recipe>,
    report: &mut dyn FnMut(Progress),
) -> Result<(Trained, f64), TrainError> {
    let (mut symbols, mut raw_bits) = (Sample::new(), 0);
    if values != Values::Symbols {
        for run in sample.runs() {
            raw_bits += values.symbols(&run, &mut |piece| symbols.extend(piece));
        }
    }
    let sample = if values == Values::Symbols { sample } else { &symbols };
    let raw_rate = raw_bits as f64 / sample.len() as f64;

    let seen =
        Alphabet::of_bytes((0..=u8::MAX).filter(|&byte| sample.counts()[usize::from(byte)] > 0));
    let seen = values.alphabet().unwrap_or(seen);
    let least = bits_for(seen.symbols().len());
    if let Some(bits) = options.bits.filter(|bits| !(least..=limits::BITS).contains(bits)) {
        return Err(TrainError::BadWidth { bits, least });
    }
    let max_table_bytes = options.max_table_bytes.min(limits::TABLE_BYTES);
    // Records are read one at a time, so a smaller table pays twice: it misses the cache less, and is a large part of their cost.
    let prefer = match options.prefer {
        Preference::Balance if sample.records() > 0 => Preference::Speed,
        prefer => prefer,
    };
    let mut train_for = |alphabet: &Alphabet| {
        let layouts = [Layout::Fast, Layout::Compact].into_iter();
        layouts.skip(usize::from(max_table_bytes < SMALLEST_FAST_BUDGET)).find_map(|layout| {
            let plan = Plan { layout, ..Plan::fast(alphabet, values) };
            let limits =
                Limits { bits: options.bits, max_table_bytes, prefer, plan, raw_rate, only };
            train_within(sample, &limits, report)
        })
    };

    let has_room = values == Values::Symbols
        && options.accept_every_byte
        && options.bits.is_none_or(|bits| bits >= 8);
    let accepting = has_room.then(|| train_for(&Alphabet::of_bytes(0..=u8::MAX))).flatten();
    // Eight bits that accept every byte are the bytes themselves.
    let is_cramped = options.bits.is_some() || max_table_bytes < SMALLEST_FAST_BUDGET;
    let trained = match accepting {
        Some(trained) if !is_cramped || trained.0.bits > 8 && trained.0.held_out.rate < 8.0 => {
            Some(trained)
        }
        accepting => accepting
            .into_iter()
            .chain(train_for(&seen))
            .min_by(|a, b| a.0.held_out.rate.total_cmp(&b.0.held_out.rate)),
    };
    trained.ok_or(TrainError::BudgetTooSmall { max_table_bytes: options.max_table_bytes })
}

fn train_within(
    sample: &Sample,
    limits: &Limits<'_>,
    report: &mut dyn FnMut(Progress),
) -> Option<(Trained, f64)> {
    let Plan { alphabet, values, layout, .. } = limits.plan;
    let (data, counts, is_records) = (sample.items(), sample.counts(), sample.records() > 0);
    let (fitted, held_out) = hold_out(&data);
    // The textbook recipe is first. It cannot end a word at every node, which costs a column its fastest loops, and it needs
    // detours for symbols that the sample lacks, which only bytes may have.
    let lacks_symbols = alphabet.symbols().iter().any(|&symbol| counts[usize::from(symbol)] == 0);
    let recipes = &RECIPES[usize::from(is_records || values != Values::Symbols && lacks_symbols)..];

    let maker = DictionaryMaker::new(&fitted, counts, alphabet);
    let (best, least_rate) =
        Search { maker, held_out: &held_out, recipes, limits, report, trials: Vec::new() }.run()?;

    let tried = best.code.dictionary();
    let refitted =
        DictionaryMaker::new(&data, counts, alphabet).fit(best.recipe, best.shape, Some(tried), 7);
    let (dictionary, (tables, plan)) = refitted
        .iter()
        .chain([tried])
        .find_map(|dictionary| Some((dictionary, limits.admit(dictionary)?)))?;
    let figures = best.figures;
    let trained = Trained {
        in_registers: tables.tree_registers.is_some(),
        spec: write::spec(dictionary, counts, &figures, plan),
        bits: dictionary.bits(),
        words: dictionary.words.len(),
        table_bytes: tables.bytes(),
        c_table_bytes: arrays::bytes(dictionary, layout, values),
        layout,
        accepts_every_byte: values != Values::Symbols || alphabet.symbols().len() == 256,
        values,
        held_out: figures,
        held_out_records: is_records
            .then(|| RecordFigures::measure(&best.code, &held_out).ok()?)
            .flatten(),
    };
    Some((trained, least_rate))
}

/// Three quarters of `data`, and the records of the rest. Long records are shared out in pieces.
fn hold_out(data: &[Item]) -> (Vec<Item>, Vec<Vec<u8>>) {
    let (mut fitted, mut held_out) = (Vec::new(), Vec::new());
    let piece_len = (data.len() / 32).clamp(1, 1024);
    let is_short = |record: &[Item]| record.len() <= data.len() / 8 && record.len() <= 1024;
    let pieces = data
        .split_inclusive(Item::is_none)
        .flat_map(|record| record.chunks(if is_short(record) { record.len() } else { piece_len }));
    for (number, piece) in (0u32..).zip(pieces) {
        // Multiples of the golden ratio fall in step with no period of the records.
        let is_held = number.wrapping_mul(0x9E37_79B9) >> 30 == 2;
        if is_held { &mut held_out } else { &mut fitted }.extend_from_slice(piece);
    }
    let records = held_out.split(Item::is_none).filter(|record| !record.is_empty());
    (fitted, records.map(|record| record.iter().flatten().copied().collect()).collect())
}
