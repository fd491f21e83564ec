//! `tunstall train`.

use std::io::{self, BufReader, Read};
use std::path::Path;

use anyhow::{Result, bail};
use tunstall_core::Layout;
use tunstall_core::train::{Sample, TrainOptions, Trained, train};

use crate::arguments::{Train, Unlisted};
use crate::input::{Input, is_standard};
use crate::output::Output;
use crate::terminal;

/// A pipe or device may never end.
const MOST_STREAMED_BYTES: u64 = 2 << 30;

const SMALL_SAMPLE: u64 = 16 << 10;

/// Above this many bits a byte, a code is not worth its tables.
const INCOMPRESSIBLE_RATE: f64 = 7.8;

pub(crate) fn run(arguments: &Train) -> Result<()> {
    let mut sample = Sample::new();
    for path in &arguments.samples {
        add(&mut sample, path)?;
    }
    let mut options = TrainOptions::default();
    options.bits = arguments.bits;
    options.max_table_bytes = usize::try_from(arguments.max_table_bytes).unwrap_or(usize::MAX);
    options.accept_every_byte = arguments.unlisted == Unlisted::Accept;

    let spinner = terminal::spinner();
    let trained = train(&sample, &options, |progress| {
        spinner.set_message(format!("trying code {} ({} bits)", progress.tried + 1, progress.bits))
    });
    spinner.finish_and_clear();
    let trained = trained?;

    let output = arguments.output.as_deref().filter(|path| !is_standard(path));
    Output::write_text(output, &trained.spec, arguments.force, |_| false)?;
    // The summary is the result, unless the spec has taken standard output.
    match output {
        Some(_) => {
            Output::write_text(None, &(summary(&trained, &sample) + "\n"), false, |_| false)?
        }
        None => terminal::say(&summary(&trained, &sample)),
    }
    warn(&trained, &sample, &options);
    Ok(())
}

fn add(sample: &mut Sample, path: &Path) -> Result<()> {
    let input = Input::open(path)?.with_progress();
    let (name, limit) =
        (input.name.clone(), if input.len.is_some() { u64::MAX } else { MOST_STREAMED_BYTES + 1 });
    if io::copy(&mut BufReader::with_capacity(1 << 20, input.take(limit)), sample)? == limit {
        bail!(
            "{name} goes on past the limit of {} GiB for a pipe or device; give a file, or cut it with `head -c`",
            MOST_STREAMED_BYTES >> 30
        );
    }
    Ok(())
}

fn summary(trained: &Trained, sample: &Sample) -> String {
    let figures = trained.held_out;
    let layout = if trained.layout == Layout::Compact { "compact " } else { "" };
    let line = |name: &str, rate: f64| {
        format!("{name:<9}{rate:>7.3} bits a symbol  {:>5.1} % of the input", rate / 0.08)
    };
    [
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
    ]
    .join("\n")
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
    if sample.len() < SMALL_SAMPLE {
        terminal::say(
            "warning: the sample is small, so these figures are rough; 100 KB or more gives a better code",
        );
    }
    if options.accept_every_byte && !trained.accepts_every_byte {
        terminal::say(
            "warning: these limits leave no room to accept every byte, so only those in the sample can be encoded",
        );
    }
}
