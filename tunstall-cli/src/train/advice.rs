//! What `train` warns of and suggests.

use tunstall_core::train::{Data, DataType, Sample, TrainOptions, Trained, Unit, train};
use tunstall_core::{Layout, Values, limits};

use super::trial::{Candidate, Trainer};
use crate::arguments::Train;
use crate::terminal;

const SMALL_SAMPLE: u64 = 16 << 10;

/// Above this share of the input's size, a code is not worth its tables.
const INCOMPRESSIBLE: f64 = 0.975;

/// Data whose entropy is this much of its size has nothing to gain from any coder of single symbols.
const RANDOM_PERCENT: f64 = 98.5;
/// Records of fewer bytes than this have no room for long words.
const SHORT_RECORD: f64 = 4.0;
/// Something else is named if it would take less than this share of what was trained.
const CLEARLY_SMALLER: f64 = 0.93;

/// `runner_up` is what `--type auto` has already trained and passed over.
pub(super) fn give(
    trainer: &Trainer<'_>,
    chosen: &Candidate,
    runner_up: Option<&Candidate>,
    arguments: &Train,
) {
    let (Trainer { sample, options, .. }, trained) = (trainer, &chosen.trained);
    let rival = (arguments.data().is_some() && sample.records() == 0)
        .then(|| better_reading(trainer, chosen, arguments))
        .flatten();
    let is_typed_by_hand =
        matches!(arguments.data(), Some(Data::Numbers(_))) && !trainer.has_header;
    if let Some(rival) = &rival {
        terminal::say(&name_rival(rival, chosen, sample));
    } else if is_typed_by_hand && sample.looks_like_text() {
        terminal::say("warning: the sample looks like text, and `--type` takes binary values");
    } else if chosen.share() > INCOMPRESSIBLE {
        terminal::say(&why_no_gain(trained, sample));
    }
    let mut trials = [chosen].into_iter().chain(runner_up).chain(&rival);
    if let Some(advice) = trials.find_map(|trial| name_unit(trainer, trial, chosen)) {
        terminal::say(&advice);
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

fn why_no_gain(trained: &Trained, sample: &Sample) -> String {
    let percent = |rate: f64| 100.0 * rate / f64::from(trained.values.unit_bits());
    let (ours, entropy) = (percent(trained.held_out.rate), percent(trained.held_out.entropy));
    let record_len = sample.len() as f64 / sample.records() as f64;
    if record_len < SHORT_RECORD && entropy < 100.0 * INCOMPRESSIBLE {
        format!(
            "warning: the records average {record_len:.1} bytes, and each takes at least one codeword of {} bits\n  = help: `--unlisted error` allows narrower codewords; or code the records together",
            trained.bits
        )
    } else if entropy < RANDOM_PERCENT {
        format!(
            "warning: this code gains little here: it takes {ours:.1} % of the input, because the symbols are spread almost evenly\n  = help: a Huffman or ANS coder, such as zstd's, could come close to their entropy of {entropy:.1} %"
        )
    } else {
        "warning: this data will not compress with such a code; it may be random, encrypted or compressed already".to_owned()
    }
}

/// Another reading that is clearly smaller under the same bounds. Quick trials pick the one that is worth training in full.
fn better_reading(
    trainer: &Trainer<'_>,
    chosen: &Candidate,
    arguments: &Train,
) -> Option<Candidate> {
    let mut rivals = trainer.rivals(chosen.data_type);
    if arguments.differences.is_some() {
        rivals.insert(0, chosen.data_type);
    }
    let (data_type, _) = trainer.smallest(&rivals).filter(|&(_, share)| share < chosen.share())?;
    trainer
        .train(data_type, None)
        .ok()
        .filter(|rival| rival.share() < INCOMPRESSIBLE.min(CLEARLY_SMALLER * chosen.share()))
}

fn name_rival(rival: &Candidate, chosen: &Candidate, sample: &Sample) -> String {
    let (cause, help) = match rival.data_type {
        DataType::BYTES if sample.looks_like_text() => (
            "the sample looks like text, and `--type` takes binary values; ",
            "convert the text to binary values, or leave `--type` out".to_owned(),
        ),
        DataType::BYTES => ("", "leave `--type` out".to_owned()),
        same if same == chosen.data_type => {
            ("with other differences, ", "leave `--differences` out".to_owned())
        }
        DataType { big_endian: true, .. } if !chosen.data_type.big_endian => {
            ("the values look big-endian; ", format!("train with {}", rival.name()))
        }
        DataType { data: Data::Numbers(_), .. } if chosen.data_type == DataType::BYTES => {
            ("this data seems to be numbers; ", format!("train with {}", rival.name()))
        }
        _ => ("", format!("train with {}", rival.name())),
    };
    let size = |trial: &Candidate| {
        format!("{:.0} bytes ({:.1} %)", trial.share() * sample.len() as f64, 100.0 * trial.share())
    };
    format!(
        "warning: {cause}{} would make the sample {}, where this spec makes it {}\n  = help: {help}",
        rival.name(),
        size(rival),
        size(chosen)
    )
}

/// What dividing out a step or decimal places would save, if the numbers of `trial` have them.
fn name_unit(trainer: &Trainer<'_>, trial: &Candidate, chosen: &Candidate) -> Option<String> {
    let Values::Numbers(numbers) = trial.trained.values else { return None };
    let (unit, divided, data_type) = Unit::find(&trainer.bytes, numbers)?;
    // The divided values have four bytes each.
    let share = trainer.quick_share(&divided, data_type)? * 4.0 / numbers.number_type.size() as f64;
    let (finding, remedy) = match unit {
        Unit::Step(step) => {
            (format!("the values move in steps of {step}"), format!("divide them by {step}"))
        }
        Unit::Places(0) => {
            ("the values are whole numbers".to_owned(), "store them as integers".to_owned())
        }
        Unit::Places(places) => (
            format!("the values have {places} decimal place{}", if places == 1 { "" } else { "s" }),
            format!("multiply them by {} and store them as integers", 10u32.pow(places as u32)),
        ),
    };
    (share < CLEARLY_SMALLER * chosen.share()).then(|| {
        format!(
            "note: {finding}, which no setting undoes\n  = help: {remedy}; that would save {:.0} %, taking {:.1} % of the input in place of {:.1} %",
            100.0 * (1.0 - share / chosen.share()),
            100.0 * share,
            100.0 * chosen.share(),
        )
    })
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
