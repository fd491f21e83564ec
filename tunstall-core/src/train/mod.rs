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

mod grow;
mod lines;
mod model;
mod recipe;
mod sample;
mod search;
mod write;

use std::fmt;

use crate::analysis::{Figures, RecordFigures};
use crate::dictionary::bits_for;
use crate::distribution::Alphabet;
use crate::limits;
use crate::spec::Layout;
pub use lines::read_lines;
use recipe::Fitter;
use sample::Item;
pub use sample::Sample;
use search::{Limits, Search};

const SMALLEST_SAMPLE: u64 = 256;

/// Under this budget the fast tables would leave room for too few words.
const SMALLEST_FAST_BUDGET: usize = 64 << 10;

/// How to choose among the codes that are within the bounds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preference {
    /// The fastest to decode of those within 1 % of the smallest.
    #[default]
    Balance,
    /// The fastest to decode of those within about 6 % of the smallest.
    Speed,
    /// The smallest.
    Size,
}

/// The bounds on training.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct TrainOptions {
    /// The width of a codeword. By default the trainer chooses.
    pub bits: Option<u32>,
    /// The most bytes that the generated tables may take: 1 MiB by default. A small budget gets the compact layout.
    pub max_table_bytes: usize,
    /// Whether bytes that the sample lacks can be encoded, as they can by default. It is given up only where `bits` or
    /// `max_table_bytes` leave no room for both that and any compression.
    pub accept_every_byte: bool,
    /// How much size to give up for speed.
    pub prefer: Preference,
}

impl Default for TrainOptions {
    fn default() -> Self {
        Self {
            bits: None,
            max_table_bytes: 1 << 20,
            accept_every_byte: true,
            prefer: Preference::Balance,
        }
    }
}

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
    /// The bytes in the generated tables.
    pub table_bytes: usize,
    /// How the tables are stored.
    pub layout: Layout,
    /// Whether every byte can be encoded.
    pub accepts_every_byte: bool,
    /// How a code trained on three quarters of the sample did on the rest. The spec's is trained on all of it.
    pub held_out: Figures,
    /// The same with the cost of finding each record, if the sample was of records.
    pub held_out_records: Option<RecordFigures>,
}

/// Why nothing could be trained.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum TrainError {
    /// The sample is empty or tiny.
    #[non_exhaustive]
    SampleTooSmall {
        /// The bytes in it.
        len: u64,
    },
    /// The width is out of range, or too narrow for the sample's symbols.
    #[non_exhaustive]
    BadWidth {
        /// The width asked for.
        bits: u32,
        /// The narrowest that would do.
        least: u32,
    },
    /// No code is within the table budget.
    #[non_exhaustive]
    BudgetTooSmall {
        /// The budget.
        max_table_bytes: usize,
    },
}

impl fmt::Display for TrainError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::SampleTooSmall { len: 0 } => write!(
                f,
                "the sample is empty; give at least {SMALLEST_SAMPLE} bytes of typical data"
            ),
            Self::SampleTooSmall { len } => {
                write!(
                    f,
                    "the sample is too small to train on: it has {len} bytes; give at least {SMALLEST_SAMPLE}, and 100 KB if you can"
                )
            }
            Self::BadWidth { bits, least } => {
                write!(
                    f,
                    "this sample's symbols do not fit {bits}-bit codewords; use {least} to {} bits",
                    limits::BITS
                )
            }
            Self::BudgetTooSmall { max_table_bytes } => {
                write!(
                    f,
                    "no code for this sample has tables within {max_table_bytes} bytes; allow more, or use fewer bits"
                )
            }
        }
    }
}

impl std::error::Error for TrainError {}

/// Trains on `sample`, calling `report` before each trial. The same sample and options give the same spec.
pub fn train(
    sample: &Sample,
    options: &TrainOptions,
    mut report: impl FnMut(Progress),
) -> Result<Trained, TrainError> {
    if sample.len() < SMALLEST_SAMPLE {
        return Err(TrainError::SampleTooSmall { len: sample.len() });
    }
    let seen =
        Alphabet::of_bytes((0..=u8::MAX).filter(|&byte| sample.counts()[usize::from(byte)] > 0));
    let least = bits_for(seen.symbols().len());
    if let Some(bits) = options.bits.filter(|bits| !(least..=limits::BITS).contains(bits)) {
        return Err(TrainError::BadWidth { bits, least });
    }
    let max_table_bytes = options.max_table_bytes.min(limits::TABLE_BYTES);
    let mut train_for = |alphabet: &Alphabet| {
        let layouts = if max_table_bytes < SMALLEST_FAST_BUDGET {
            &[Layout::Compact][..]
        } else {
            &[Layout::Fast, Layout::Compact]
        };
        layouts.iter().find_map(|&layout| {
            train_within(
                sample,
                alphabet,
                &Limits { bits: options.bits, max_table_bytes, layout, prefer: options.prefer },
                &mut report,
            )
        })
    };

    let has_room = options.accept_every_byte && options.bits.is_none_or(|bits| bits >= 8);
    let accepting = has_room.then(|| train_for(&Alphabet::of_bytes(0..=u8::MAX))).flatten();
    // Eight bits that accept every byte are the bytes themselves.
    let is_cramped = options.bits.is_some() || max_table_bytes < SMALLEST_FAST_BUDGET;
    let trained = match accepting {
        Some(trained) if trained.bits > 8 || !is_cramped => Some(trained),
        accepting => accepting
            .into_iter()
            .chain(train_for(&seen))
            .min_by(|a, b| a.held_out.rate.total_cmp(&b.held_out.rate)),
    };
    trained.ok_or(TrainError::BudgetTooSmall { max_table_bytes: options.max_table_bytes })
}

fn train_within(
    sample: &Sample,
    alphabet: &Alphabet,
    limits: &Limits,
    report: &mut dyn FnMut(Progress),
) -> Option<Trained> {
    let (data, counts, is_records) = (sample.items(), sample.counts(), sample.records() > 0);
    let (fitted, held_out) = hold_out(&data);
    let fitter = Fitter::new(&fitted, counts, alphabet);
    let best = Search {
        fitter,
        held_out: &held_out,
        is_records,
        alphabet,
        limits,
        report,
        trials: Vec::new(),
    }
    .run()?;

    let tried = best.code.dictionary();
    let refitted =
        Fitter::new(&data, counts, alphabet).fit(best.recipe, best.shape, Some(tried), 7);
    let (dictionary, tables) = refitted
        .iter()
        .chain([tried])
        .find_map(|dictionary| Some((dictionary, limits.admit(dictionary, alphabet)?)))?;
    let accepts_every_byte = alphabet.symbols().len() == 256;
    Some(Trained {
        spec: write::spec(dictionary, counts, &best.figures, accepts_every_byte, limits.layout),
        bits: dictionary.bits(),
        words: dictionary.words.len(),
        table_bytes: tables.bytes(),
        layout: limits.layout,
        accepts_every_byte,
        held_out: best.figures,
        held_out_records: is_records
            .then(|| RecordFigures::measure(&best.code, &held_out).ok()?)
            .flatten(),
    })
}

/// Three quarters of `data`, and the records of the rest. Long records are shared out in pieces.
fn hold_out(data: &[Item]) -> (Vec<Item>, Vec<Vec<u8>>) {
    let (mut fitted, mut held_out) = (Vec::new(), Vec::new());
    let piece_len = (data.len() / 32).min(1024);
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
