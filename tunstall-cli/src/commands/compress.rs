//! `encode` with no spec.

use std::io::{ErrorKind, Write};
use std::time::Duration;

use anyhow::Result;
use tunstall::compress::{Advice, Compressor, Report};

use crate::arguments::{Encode, Prefer};
use crate::files::{Input, Output};
use crate::{symbols, terminal};

/// What has come through a pipe is written once that has been silent for this long. The output then depends on the timing, so
/// it is longer than a busy machine's hiccups.
const PAUSE: Duration = Duration::from_millis(500);

/// Returns the bytes read.
pub(super) fn run(input: Input, output: &mut Output, arguments: &Encode) -> Result<u64> {
    let compressor = Compressor::new()
        .lines(arguments.lines)
        .prefer(Prefer::or_balance(arguments.prefer))
        .block_len(arguments.block_size)
        .threads(arguments.coding.threads.into());
    let compressor = arguments.data_type().map_or(compressor, |given| compressor.data_type(given));
    let name = input.name.clone();
    let report = write_frames(compressor, input, output)?;

    for choice in &report.choices {
        let data = if arguments.lines {
            "lines".to_owned()
        } else {
            symbols::describe_values(choice.values)
        };
        terminal::say_on_terminal(&format!(
            "Chose {data}: {} words, stored in {} bytes",
            choice.words, choice.stored_len
        ));
    }
    pass_on_advice(&report, &name);
    Ok(report.bytes)
}

pub(super) fn write_frames(
    compressor: Compressor,
    input: Input,
    output: &mut Output,
) -> Result<Report> {
    let (mut writer, mut input) = (compressor.writer(output), input.telling_of_silence(PAUSE));
    loop {
        match writer.read_from(&mut input) {
            Ok(0) => return Ok(writer.finish()?.1),
            Err(error) if error.kind() == ErrorKind::WouldBlock => writer.flush()?,
            Err(error) if error.kind() != ErrorKind::Interrupted => return Err(error.into()),
            _ => {}
        }
    }
}

/// `name` is the input's.
pub(super) fn pass_on_advice(report: &Report, name: &str) {
    for advice in &report.advice {
        match advice {
            Advice::BrokenHeader { format, cause, .. } => {
                terminal::warn_of_broken_header(*format, name, cause)
            }
            Advice::NotLines { cause, .. } => warn_of_other_lines(cause),
            Advice::LongRepeats => terminal::say_on_terminal(
                "note: this data has long repeats, which a Tunstall code cannot use; an LZ compressor such as zstd will make it much smaller",
            ),
            _ => {}
        }
    }
}

pub(super) fn warn_of_other_lines(cause: &str) {
    terminal::say(&format!(
        "warning: {cause}\n  = note: the file will come back as it is, but `decode` cannot pick out its rows"
    ));
}
