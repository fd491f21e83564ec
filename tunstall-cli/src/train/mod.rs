//! `tunstall train`.

mod advice;
mod arrays;
mod samples;

use anyhow::Result;
use tunstall::compress::Array;
use tunstall::train::{DataType, Sample, TrainOptions, Trained, Trial, train};
use tunstall::{Layout, Values};

use crate::arguments::{Prefer, Train, Unlisted};
use crate::files::{Destination, Inputs};
use crate::{symbols, terminal};
pub(crate) use arrays::copy_values;
use samples::Gathered;

/// A spec's dictionary is not stored with the data, so data types are compared as for an input of this many bytes.
const LONG_INPUT: u64 = 1 << 30;

pub(crate) fn run(arguments: &Train) -> Result<()> {
    if let Some(file) = &arguments.csv.file {
        return crate::readings::train(arguments, file);
    }
    let mut inputs = Inputs::default();
    let gathered = samples::gather(arguments, &mut inputs)?;
    let destination = Destination::find(arguments.output.as_deref(), &inputs)?;
    // The summary is the result, unless the spec takes standard output.
    let report =
        (!destination.is_standard_output).then(|| Destination::find(None, &inputs)).transpose()?;

    let mut options = TrainOptions::default();
    options.bits = arguments.bits;
    options.rust_only = arguments.rust_only;
    options.max_table_bytes = usize::try_from(arguments.max_table_bytes).unwrap_or(usize::MAX);
    options.accept_every_byte = arguments.unlisted == Unlisted::Accept;
    options.prefer = Prefer::or_balance(arguments.prefer);
    options.differences = arguments.differences.map(usize::from);
    let trials = choose_data_type(&gathered, arguments, &mut options);
    let trained = train_with_spinner(&gathered.sample, &options)?;
    destination.write_text(&trained.spec, arguments.force, |_| false)?;

    let mut text = summary(&trained, &gathered.sample);
    if let [chosen, others @ ..] = &trials[..] {
        let estimate = |trial: &Trial| {
            format!(
                "{}, at about {:.1} % of the input",
                symbols::name(trial.data_type),
                100.0 * trial.ratio
            )
        };
        let other =
            others.first().map_or(String::new(), |other| format!(", over {}", estimate(other)));
        text = format!("Chose {}{other}.\n{text}", estimate(chosen));
    }
    match report {
        Some(report) => report.write_text(&(text + "\n"), false, |_| false)?,
        None => terminal::say(&text),
    }
    advice::give(&gathered, &options, &trained, trials);
    Ok(())
}

/// Sets the data type as the flags and the headers say. For `--type auto` it returns the trials, with the chosen one first.
fn choose_data_type(
    gathered: &Gathered,
    arguments: &Train,
    options: &mut TrainOptions,
) -> Vec<Trial> {
    let (bytes, arrays) = (gathered.sample.kept_bytes(), Vec::from_iter(&gathered.arrays));
    let with_flags = |data_type: DataType| arguments.data_flags.apply_to(data_type);
    let candidates =
        || Vec::from_iter(Array::candidates(&arrays, &bytes).into_iter().map(with_flags));
    let mut trials = Vec::new();
    options.set_data_type(match arguments.data() {
        Some(data) if arrays.is_empty() => with_flags(data.into()),
        Some(_) => candidates()[0],
        None => {
            trials = DataType::compare(&bytes, LONG_INPUT, &candidates());
            trials[0].data_type
        }
    });
    trials
}

fn train_with_spinner(sample: &Sample, options: &TrainOptions) -> Result<Trained> {
    let spinner = terminal::spinner();
    let trained = train(sample, options, |progress| {
        spinner.set_message(format!("trying code {} ({} bits)", progress.tried + 1, progress.bits))
    });
    spinner.finish_and_clear();
    Ok(trained?)
}

/// The encoded size divided by the input's.
pub(crate) fn ratio(trained: &Trained) -> f64 {
    trained.held_out.rate / f64::from(trained.values.unit_bits())
}

fn summary(trained: &Trained, sample: &Sample) -> String {
    let figures = trained.held_out;
    let layout = if trained.layout == Layout::Compact { "compact " } else { "" };
    let line = |name: &str, rate: f64| {
        format!(
            "{name:<9}{rate:>7.3} bits per {}  {:>5.1} % of the input",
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
        "Measured on a part of the sample that was not used for training:".to_owned(),
        line("expected", figures.rate),
        line("entropy", figures.entropy) + ", if the symbols were independent",
        line("Huffman", figures.huffman_rate),
    ];
    if let Values::Numbers(numbers) = trained.values {
        let encoded = match numbers.differences {
            0 => "each value by itself",
            1 => "the difference from the previous value",
            _ => "the error of a prediction from the previous values",
        };
        lines.insert(
            1,
            format!("The codec takes {}. It encodes {encoded}.", symbols::describe(numbers)),
        );
    }
    if trained.in_registers {
        lines.insert(
            1,
            "The dictionary is small enough for vector registers, which gives the fastest loops."
                .to_owned(),
        );
    }
    if let Some(records) = trained.held_out_records {
        let bytes = |rate: f64| rate / 8.0 * sample.len() as f64 / sample.records() as f64;
        let (whole, in_column) = (bytes(8.0), bytes(records.column_rate));
        lines.extend([
            format!(
                "Each of the {} records was compressed alone. These figures include each record's offset or length:",
                sample.records()
            ),
            line("column", records.column_rate)
                + &format!(", {in_column:.1} bytes for a record of {whole:.1}"),
            line("messages", records.message_rate)
                + &format!(", {:.1} bytes each", bytes(records.message_rate)),
            format!(
                "The dictionary adds {} bytes of tables to a program.",
                trained.table_bytes
            ),
        ]);
        if in_column < whole {
            let repaid = trained.table_bytes as f64 / (whole - in_column);
            lines.push(format!("A column of {repaid:.0} records saves as much as the tables take. `--max-table-bytes` makes the tables smaller."));
        }
    }
    lines.join("\n")
}
