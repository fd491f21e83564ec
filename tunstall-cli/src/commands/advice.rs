//! What `train` warns of and suggests.

use tunstall_core::train::{Sample, TrainOptions, Trained, guess_numbers, looks_big_endian, train};
use tunstall_core::{Layout, Values, limits};

use super::train::unit_bits;
use crate::terminal;

const SMALL_SAMPLE: u64 = 16 << 10;

/// Above this many bits a byte, a code is not worth its tables.
const INCOMPRESSIBLE_RATE: f64 = 7.8;

/// Numbers are suggested if they would take less than this share of what bytes do.
const WORTH_A_HINT: f64 = 0.9;

pub(super) fn give(trained: &Trained, sample: &Sample, options: &TrainOptions) {
    let rate = trained.held_out.rate * 8.0 / unit_bits(trained.values);
    if let Some(advice) = wrong_type(trained.values, rate, sample) {
        terminal::say(&advice);
    } else if rate > INCOMPRESSIBLE_RATE {
        terminal::say(
            "warning: this data will not compress with such a code; it may be random, encrypted or compressed already",
        );
    }
    if trained.layout == Layout::Compact {
        terminal::say(
            "note: the fast tables do not fit `--max-table-bytes`, so the spec has the compact layout, which is much slower",
        );
    }
    if trained.values == Values::Symbols && sample.looks_like_lines() {
        terminal::say(
            "note: the sample is short lines, and these figures are for coding them together\n  = help: if each line will be coded alone, train with `--lines`",
        );
    }
    if sample.len() < SMALL_SAMPLE {
        terminal::say(
            "warning: the sample is small, so these figures are rough; 100 KB or more gives a better code",
        );
    }
    if options.accept_every_byte && !trained.accepts_every_byte {
        terminal::say(&format!(
            "warning: these limits leave no room to accept every byte, so only those in the sample can be encoded\n  = help: {}",
            limits_that_accept(sample, options)
        ));
    }
}

/// Whether the data seems to be something else than it was trained as. `rate` is what it took, in bits a byte.
fn wrong_type(values: Values, rate: f64, sample: &Sample) -> Option<String> {
    match values {
        Values::Symbols if sample.looks_like_text() || sample.records() > 0 => None,
        Values::Symbols => {
            let guess = guess_numbers(sample).filter(|guess| guess.rate < WORTH_A_HINT * rate)?;
            let channels = if guess.numbers.channels > 1 { format!(" --channels {}", guess.numbers.channels) } else { String::new() };
            Some(format!(
                "note: this data seems to be numbers\n  = help: with `--type {}{channels}` expect about {:.1} bits a value, {:.0} % of the input",
                guess.numbers.number_type,
                guess.rate * guess.numbers.number_type.size() as f64,
                guess.rate / 0.08,
            ))
        }
        _ if sample.looks_like_text() => Some(
            "warning: the sample looks like text, and `--type` takes binary values\n  = help: convert the text to little-endian values, or leave `--type` out".to_owned(),
        ),
        Values::Numbers(numbers) if looks_big_endian(sample, numbers) => Some(
            "warning: the values look big-endian, and would be much smaller with their bytes swapped\n  = help: files are read as little-endian; convert them first".to_owned(),
        ),
        _ => None,
    }
}

/// Finds the next limits up by training with them, so that the advice is sure to work.
fn limits_that_accept(sample: &Sample, options: &TrainOptions) -> String {
    // 256 codewords go to the bytes themselves, and their table takes about this much.
    const NARROWEST: u32 = 9;
    const LEAST_KIB: usize = 2;
    let bits = options.bits.unwrap_or(NARROWEST).max(NARROWEST);
    let accepts = |kib: &usize| {
        let mut options = options.clone();
        options.bits = Some(bits);
        options.max_table_bytes = kib << 10;
        train(sample, &options, |_| {}).is_ok_and(|trained| trained.accepts_every_byte)
    };
    let least = options.max_table_bytes.min(limits::TABLE_BYTES).div_ceil(1024).max(LEAST_KIB);
    let mut budgets = std::iter::successors(Some(least), |kib| Some(2 * kib)).take(8);
    match budgets.find(accepts) {
        Some(kib) => format!(
            "`--bits {bits} --max-table-bytes {kib}K` accepts them, and `--unlisted error` silences this"
        ),
        None => "leave out `--bits` and `--max-table-bytes`".to_owned(),
    }
}
