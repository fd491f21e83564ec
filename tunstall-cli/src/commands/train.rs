//! `tunstall train`.

use anyhow::Result;
use tunstall_core::train::{Preference, Sample, TrainOptions, Trained, train};
use tunstall_core::{Layout, limits};

use super::samples;
use crate::arguments::{Prefer, Train, Unlisted};
use crate::files::{Destination, Inputs};
use crate::terminal;

const SMALL_SAMPLE: u64 = 16 << 10;

/// Above this many bits a byte, a code is not worth its tables.
const INCOMPRESSIBLE_RATE: f64 = 7.8;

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
    warn(&trained, &sample, &options);
    Ok(())
}

fn summary(trained: &Trained, sample: &Sample) -> String {
    let figures = trained.held_out;
    let layout = if trained.layout == Layout::Compact { "compact " } else { "" };
    let line = |name: &str, rate: f64| {
        format!("{name:<9}{rate:>7.3} bits a symbol  {:>5.1} % of the input", rate / 0.08)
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

fn warn(trained: &Trained, sample: &Sample, options: &TrainOptions) {
    if trained.held_out.rate > INCOMPRESSIBLE_RATE {
        terminal::say(
            "warning: this data will not compress with such a code; it may be random, encrypted or compressed already",
        );
    }
    if trained.layout == Layout::Compact {
        terminal::say(
            "note: the fast tables do not fit `--max-table-bytes`, so the spec has the compact layout, which is much slower",
        );
    }
    if sample.looks_like_lines() {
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
