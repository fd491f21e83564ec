//! `tunstall train`.

mod advice;
mod samples;
mod trial;

use anyhow::Result;
use tunstall_core::train::{Data, DataType, Preference, Sample, TrainOptions, Trained};
use tunstall_core::{Layout, Values};

use crate::arguments::{Prefer, Train, Unlisted};
use crate::containers::{self, Array};
use crate::files::{Destination, Inputs};
use crate::{symbols, terminal};
use samples::Gathered;
use trial::{Candidate, Trainer};

pub(crate) fn run(arguments: &Train) -> Result<()> {
    let mut inputs = Inputs::default();
    let gathered = samples::gather(arguments, &mut inputs)?;
    let destination = Destination::find(arguments.output.as_deref(), &inputs)?;
    // The summary is the result, unless the spec takes standard output.
    let report =
        (!destination.is_standard_output).then(|| Destination::find(None, &inputs)).transpose()?;

    let mut options = TrainOptions::default();
    options.bits = arguments.bits;
    options.max_table_bytes = usize::try_from(arguments.max_table_bytes).unwrap_or(usize::MAX);
    options.accept_every_byte = arguments.unlisted == Unlisted::Accept;
    options.prefer = match arguments.prefer {
        None => Preference::Balance,
        Some(Prefer::Speed) => Preference::Speed,
        Some(Prefer::Size) => Preference::Size,
    };

    let trainer = Trainer {
        sample: &gathered.sample,
        bytes: gathered.sample.kept_bytes(),
        options,
        has_header: !gathered.arrays.is_empty(),
    };
    let (chosen, runner_up) = choose(&trainer, &gathered, arguments)?;
    destination.write_text(&chosen.trained.spec, arguments.force, |_| false)?;

    let mut text = summary(&chosen.trained, trainer.sample);
    if arguments.data().is_none() {
        let percent = |trial: &Candidate| {
            format!("{}, at {:.1} % of the input", trial.name(), 100.0 * trial.share())
        };
        let other =
            runner_up.as_ref().map_or(String::new(), |other| format!(", over {}", percent(other)));
        text = format!("Chose {}{other}.\n{text}", percent(&chosen));
    }
    match report {
        Some(report) => report.write_text(&(text + "\n"), false, |_| false)?,
        None => terminal::say(&text),
    }
    advice::give(&trainer, &chosen, runner_up.as_ref(), arguments);
    Ok(())
}

/// Trains as the flags and the headers say. With `--type auto` it trains on plain bytes too, and gives the smaller first.
fn choose(
    trainer: &Trainer<'_>,
    gathered: &Gathered,
    arguments: &Train,
) -> Result<(Candidate, Option<Candidate>)> {
    let by_header = gathered.arrays.first().map(Array::data_type);
    let data_type = match (arguments.data(), by_header) {
        (_, Some(data_type)) => Some(data_type),
        (Some(data), None) => Some(DataType { data, ..DataType::BYTES }),

        (None, None) => {
            trainer.smallest(&DataType::guesses(&trainer.bytes)).map(|(data_type, _)| data_type)
        }
    };
    let with_flags = |mut data_type: DataType| {
        if let Data::Numbers(_) = data_type.data {
            data_type.big_endian = arguments.big_endian().unwrap_or(data_type.big_endian);
            match arguments.channels {
                Some(channels) => data_type.channels = channels.into(),
                None if by_header.is_some() => {
                    data_type = data_type.with_best_channels(
                        &trainer.bytes,
                        &containers::channels_of(gathered.arrays.iter()),
                    )
                }
                None => {}
            }
        }
        trainer.train(data_type, arguments.differences.map(usize::from))
    };
    let typed = match data_type.map(with_flags) {
        Some(typed) if arguments.data().is_some() => return Ok((typed?, None)),
        typed => typed.and_then(Result::ok),
    };
    Ok(match (trainer.train(DataType::BYTES, None), typed) {
        (Ok(plain), Some(typed)) if plain.share() <= typed.share() => (plain, Some(typed)),
        (plain, Some(typed)) => (typed, plain.ok()),
        (plain, None) => (plain?, None),
    })
}

fn summary(trained: &Trained, sample: &Sample) -> String {
    let figures = trained.held_out;
    let layout = if trained.layout == Layout::Compact { "compact " } else { "" };
    let line = |name: &str, rate: f64| {
        format!(
            "{name:<9}{rate:>7.3} bits a {}  {:>5.1} % of the input",
            symbols::unit(trained.values),
            100.0 * rate / f64::from(trained.values.unit_bits())
        )
    };
    let mut lines = vec![
        format!(
            "Trained on {} bytes: {} words of {} bits, with {} bytes of {layout}tables in Rust and {} in C.",
            sample.len(),
            trained.words,
            trained.bits,
            trained.table_bytes,
            trained.c_table_bytes
        ),
        "On the part of the sample that was held out:".to_owned(),
        line("expected", figures.rate),
        line("entropy", figures.entropy) + ", ignoring context",
        line("Huffman", figures.huffman_rate),
    ];
    if let Values::Numbers(numbers) = trained.values {
        lines.insert(1, format!("It takes {}.", symbols::describe(numbers)));
    }
    if let Some(records) = trained.held_out_records {
        let bytes = |rate: f64| rate / 8.0 * sample.len() as f64 / sample.records() as f64;
        let (whole, in_column) = (bytes(8.0), bytes(records.column_rate));
        lines.extend([
            format!(
                "Each of the {} records was coded alone. With what it takes to find one:",
                sample.records()
            ),
            line("column", records.column_rate)
                + &format!(", {in_column:.1} bytes for a record of {whole:.1}"),
            line("messages", records.message_rate)
                + &format!(", {:.1} bytes each", bytes(records.message_rate)),
            format!(
                "The dictionary itself costs {} bytes of tables, once for a program.",
                trained.table_bytes
            ),
        ]);
        if in_column < whole {
            let repaid = trained.table_bytes as f64 / (whole - in_column);
            lines.push(format!("A column saves that much by {repaid:.0} records; `--max-table-bytes` makes it smaller."));
        }
    }
    lines.join("\n")
}
