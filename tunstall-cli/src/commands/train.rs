//! `tunstall train`.

use anyhow::Result;
use tunstall_core::train::{Preference, Sample, TrainOptions, Trained, train};
use tunstall_core::{Layout, Values};

use super::{advice, samples};
use crate::arguments::{Prefer, Train, Unlisted};
use crate::files::{Destination, Inputs};
use crate::{symbols, terminal};

pub(crate) fn run(arguments: &Train) -> Result<()> {
    let mut inputs = Inputs::default();
    let sample = samples::gather(arguments, &mut inputs)?;
    let destination = Destination::find(arguments.output.as_deref(), &inputs)?;
    // The summary is the result, unless the spec takes standard output.
    let report =
        (!destination.is_standard_output).then(|| Destination::find(None, &inputs)).transpose()?;

    let mut options = TrainOptions::default();
    options.bits = arguments.bits;
    options.max_table_bytes = usize::try_from(arguments.max_table_bytes).unwrap_or(usize::MAX);
    options.accept_every_byte = arguments.unlisted == Unlisted::Accept;
    options.data = arguments.data();
    options.channels = arguments.channels.map_or(1, usize::from);
    options.differences = arguments.differences.map(usize::from);
    options.prefer = match arguments.prefer {
        None => Preference::Balance,
        Some(Prefer::Speed) => Preference::Speed,
        Some(Prefer::Size) => Preference::Size,
    };

    let spinner = terminal::spinner();
    let trained = train(&sample, &options, |progress| {
        spinner.set_message(format!("trying code {} ({} bits)", progress.tried + 1, progress.bits))
    });
    spinner.finish_and_clear();
    let trained = trained?;

    destination.write_text(&trained.spec, arguments.force, |_| false)?;
    match report {
        Some(report) => {
            report.write_text(&(summary(&trained, &sample) + "\n"), false, |_| false)?
        }
        None => terminal::say(&summary(&trained, &sample)),
    }
    advice::give(&trained, &sample, &options);
    Ok(())
}

/// The bits of input that a rate is counted for.
pub(super) fn unit_bits(values: Values) -> f64 {
    match values {
        Values::Numbers(numbers) => 8.0 * numbers.number_type.size() as f64,
        Values::Bits(_) => 1.0,
        _ => 8.0,
    }
}

fn summary(trained: &Trained, sample: &Sample) -> String {
    let figures = trained.held_out;
    let layout = if trained.layout == Layout::Compact { "compact " } else { "" };
    let line = |name: &str, rate: f64| {
        format!(
            "{name:<9}{rate:>7.3} bits a {}  {:>5.1} % of the input",
            symbols::unit(trained.values),
            100.0 * rate / unit_bits(trained.values)
        )
    };
    let mut lines = vec![
        format!(
            "Trained on {} bytes: {} words of {} bits, with {} bytes of {layout}tables.",
            sample.len(),
            trained.words,
            trained.bits,
            trained.table_bytes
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
