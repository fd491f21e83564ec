//! What `train` warns of and suggests.

use tunstall::train::{
    Data, DataType, Preference, Sample, TrainOptions, Trained, Trial, narrow_step, train,
};
use tunstall::{Layout, Values};
use tunstall_core::limits;

use super::samples::Gathered;
use super::{LONG_INPUT, ratio, train_with_spinner};
use crate::{symbols, terminal};

const SMALL_SAMPLE: u64 = 16 << 10;

/// Above this share of the input's size, a code is not worth its tables.
const INCOMPRESSIBLE: f64 = 0.975;

/// Data whose entropy is this much of its size has nothing to gain from any coder of single symbols.
const RANDOM_PERCENT: f64 = 98.5;
/// Records of fewer bytes than this have no room for long words.
const SHORT_RECORD: f64 = 4.0;
/// Something else is named if it would take less than this share of what was trained.
const CLEARLY_SMALLER: f64 = 0.93;

/// `trials` are those of `--type auto`, if it was given.
pub(super) fn give(
    gathered: &Gathered,
    options: &TrainOptions,
    trained: &Trained,
    mut trials: Vec<Trial>,
) {
    let (sample, bytes) = (&gathered.sample, gathered.sample.kept_bytes());
    let is_given = trials.is_empty() && sample.records() == 0;
    let mut rival = None;
    if is_given {
        let mut candidates = vec![options.data_type()];
        if let Data::Numbers(number_type) = options.data {
            candidates.extend(DataType::guess_of_type(&bytes, number_type));
        }
        candidates.extend(DataType::guesses(&bytes));
        trials = DataType::compare(&bytes, LONG_INPUT, &candidates);
        rival = name_rival(sample, options, trained, trials[0].data_type);
    }
    let is_numbers = matches!(trained.values, Values::Numbers(_));
    if let Some(rival) = rival {
        terminal::say(&rival);
    } else if is_given && is_numbers && gathered.arrays.is_empty() && sample.looks_like_text() {
        terminal::say("warning: the sample looks like text, and `--type` takes binary values");
    } else if ratio(trained) > INCOMPRESSIBLE {
        terminal::say(&why_no_gain(trained, sample, options));
    }
    if let Values::Numbers(numbers) = trained.values
        && let Some(step) = narrow_step(&bytes, numbers)
    {
        terminal::say(&format!(
            "note: the values move in steps of {step}, and only types of 24 bits or more can have `step`\n  = help: dividing them by {step} would save up to {:.1} bits per value",
            (step as f64).log2()
        ));
    }
    if let Some(trial) = trials.iter().find(|trial| trial.data_type == options.data_type())
        && has_unit(trial.values)
        && !has_unit(trained.values)
        && !options.rust_only
        && trial.data_type.value_len() == 4
        && trial.ratio < CLEARLY_SMALLER * ratio(trained)
    {
        terminal::say(&format!(
            "note: the values have a common step or decimal places, which would make them about {:.1} % of the input\n  = help: `--rust-only` uses those, but the spec then cannot be generated as C or JavaScript",
            100.0 * trial.ratio
        ));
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
    let refuses_bytes = options.accept_every_byte && !trained.accepts_every_byte;
    if refuses_bytes && trained.in_registers && options.prefer == Preference::Fastest {
        terminal::say(
            "warning: a small dictionary has at most 16 symbols, so only the bytes in the sample can be encoded\n  = help: `--prefer speed` accepts every byte, and `--unlisted error` silences this",
        );
    } else if refuses_bytes {
        terminal::say(&format!(
            "warning: these limits leave no room to accept every byte, so only the bytes in the sample can be encoded\n  = help: {}",
            limits_that_accept(sample, options, ratio(trained))
        ));
    }
}

fn has_unit(values: Values) -> bool {
    matches!(values, Values::Numbers(numbers) if numbers.step > 1 || numbers.decimals.is_some())
}

fn why_no_gain(trained: &Trained, sample: &Sample, options: &TrainOptions) -> String {
    let percent = |rate: f64| 100.0 * rate / f64::from(trained.values.unit_bits());
    let (ours, entropy) = (percent(trained.held_out.rate), percent(trained.held_out.entropy));
    let record_len = sample.len() as f64 / sample.records() as f64;
    if record_len < SHORT_RECORD && entropy < 100.0 * INCOMPRESSIBLE {
        format!(
            "warning: the records average {record_len:.1} bytes, and each takes at least one codeword of {} bits\n  = help: `--unlisted error` allows narrower codewords; or code the records together",
            trained.bits
        )
    } else if let Some(free) =
        without_limits(sample, options).filter(|free| ratio(free) < CLEARLY_SMALLER)
    {
        format!(
            "warning: these limits leave no room for words that compress the input\n  = help: without `--bits` and `--max-table-bytes`, it takes {:.1} % with {} bits and {} bytes of tables",
            100.0 * ratio(&free),
            free.bits,
            free.table_bytes
        )
    } else if entropy < RANDOM_PERCENT {
        format!(
            "warning: this code gains little here: it compresses the input only to {ours:.1} %, because the symbols are spread almost evenly\n  = help: a Huffman or ANS coder, such as zstd's, could come close to their entropy of {entropy:.1} %"
        )
    } else {
        "warning: this data will not compress with a Tunstall code; it may be random, encrypted or compressed already".to_owned()
    }
}

/// What training gives with no limit on the width or the tables, if the user set one.
fn without_limits(sample: &Sample, options: &TrainOptions) -> Option<Trained> {
    let (mut free, usual) = (options.clone(), TrainOptions::default());
    (free.bits, free.max_table_bytes) = (None, usual.max_table_bytes);
    let is_limited = options.bits.is_some() || options.max_table_bytes < usual.max_table_bytes;
    is_limited.then(|| train_with_spinner(sample, &free).ok()).flatten()
}

/// A warning, if the `best` data type, with differences of its own choosing, is clearly smaller under the same bounds.
fn name_rival(
    sample: &Sample,
    options: &TrainOptions,
    trained: &Trained,
    best: DataType,
) -> Option<String> {
    let given = options.data_type();
    if best == given && options.differences.is_none() {
        return None;
    }
    let mut options = options.clone();
    options.set_data_type(best);
    options.differences = None;
    let rival = train_with_spinner(sample, &options)
        .ok()
        .filter(|rival| ratio(rival) < INCOMPRESSIBLE.min(CLEARLY_SMALLER * ratio(trained)))?;

    let use_it = format!("train with {}", symbols::name(best));
    let (cause, help) = match best {
        DataType::BYTES if sample.looks_like_text() => (
            "the sample looks like text, and `--type` takes binary values; ",
            "convert the text to binary values, or leave `--type` out",
        ),
        DataType::BYTES => ("", "leave `--type` out"),
        _ if best == given => ("with other differences, ", "leave `--differences` out"),
        _ if best.big_endian && !given.big_endian => ("the values look big-endian; ", &*use_it),
        DataType { data: Data::Numbers(_), .. } if given == DataType::BYTES => {
            ("this data seems to be numbers; ", &*use_it)
        }
        _ => ("", &*use_it),
    };
    let size = |trained: &Trained| {
        format!(
            "{:.0} bytes ({:.1} %)",
            ratio(trained) * sample.len() as f64,
            100.0 * ratio(trained)
        )
    };
    Some(format!(
        "warning: {cause}{} would compress the sample to {}, but this spec gives {}\n  = help: {help}",
        symbols::name(best),
        size(&rival),
        size(trained)
    ))
}

/// Finds the next limits up by training with them, so that the advice is sure to work. The code that refuses bytes has `ratio_now`.
fn limits_that_accept(sample: &Sample, options: &TrainOptions, ratio_now: f64) -> String {
    // Advice may cost this share of what the code saves now.
    const MOST_LOSS: f64 = 0.25;
    // 256 codewords go to the bytes themselves, and their table takes about this much.
    const NARROWEST: u32 = 9;
    const LEAST_KIB: usize = 2;
    let bits = options.bits.unwrap_or(NARROWEST).max(NARROWEST);
    let accepting = |kib: usize| {
        let mut options = options.clone();
        options.bits = Some(bits);
        options.max_table_bytes = kib << 10;
        let trained =
            train(sample, &options, |_| {}).ok().filter(|trained| trained.accepts_every_byte)?;
        (ratio(&trained) <= ratio_now + MOST_LOSS * (1.0 - ratio_now).abs())
            .then(|| (kib, 100.0 * ratio(&trained)))
    };
    let least = options.max_table_bytes.min(limits::TABLE_BYTES).div_ceil(1024).max(LEAST_KIB);
    let mut budgets = std::iter::successors(Some(least), |kib| Some(2 * kib)).take(8);
    match budgets.find_map(accepting) {
        Some((kib, percent)) => format!(
            "`--bits {bits} --max-table-bytes {kib}K` accepts them and gives {percent:.1} %, and `--unlisted error` silences this"
        ),
        None => "leave out `--bits` and `--max-table-bytes`".to_owned(),
    }
}
