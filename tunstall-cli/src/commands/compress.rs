//! `encode` with no spec.

use std::io::{ErrorKind, Write};
use std::time::Duration;

use anyhow::Result;
use tunstall::Values;
use tunstall::compress::{Advice, Compressor, Report};
use tunstall::io::Base;

use crate::arguments::{Encode, Prefer};
use crate::files::{Input, Output};
use crate::{symbols, terminal};

/// What has come through a pipe is written once that has been silent for this long. The output then depends on the timing, so
/// it is longer than a busy machine's hiccups.
const PAUSE: Duration = Duration::from_millis(500);

/// Returns the bytes read.
pub(super) fn run(
    input: Input,
    output: &mut Output,
    base: Option<&Base>,
    arguments: &Encode,
) -> Result<u64> {
    let compressor = Compressor::new()
        .lines(arguments.lines)
        .prefer(Prefer::or_balance(arguments.prefer))
        .threads(arguments.coding.threads.into());
    let compressor = arguments.data_type().map_or(compressor, |given| compressor.data_type(given));
    let compressor = arguments.block_size.into_iter().fold(compressor, Compressor::block_len);
    let compressor =
        arguments.shape.iter().fold(compressor, |compressor, shape| compressor.shape(&shape.0));
    let name = input.name.clone();
    let report = write_frames(compressor, base, input, output)?;
    if base.is_some() && report.bytes_from_base < report.bytes.div_ceil(100) {
        terminal::say(&format!(
            "warning: the base helped with under 1 % of {name}, but decoding will need it\n  = help: tensors are matched by name, type and shape, and other files by position; check the base, or leave `--base` out"
        ));
    }
    if let (Some(shape), Some(data_type)) = (&arguments.shape, arguments.data_type()) {
        let len = shape
            .0
            .iter()
            .fold(data_type.value_len() as u64, |len, &axis| len.saturating_mul(axis as u64));
        // A header that we do not know may come before the values.
        if !(len..len.saturating_add(len / 8 + 4096)).contains(&report.bytes)
            && !report.bytes.is_multiple_of(len)
        {
            terminal::say(&format!(
                "warning: that shape and type take {len} bytes, and {name} has {}\n  = note: all of it is kept, but the right shape may compress better",
                report.bytes
            ));
        }
    }

    for choice in &report.choices {
        let data = if arguments.lines {
            "lines".to_owned()
        } else {
            symbols::describe_values(choice.values)
        };
        terminal::say_on_terminal(&match (choice.stored_len, choice.values) {
            (0, Values::Numbers(numbers)) => {
                format!(
                    "Chose {} values: a built-in dictionary of {} words",
                    numbers.number_type.name(),
                    choice.words
                )
            }
            (len, _) => format!("Chose {data}: {} words, stored in {len} bytes", choice.words),
        });
    }
    pass_on_advice(&report, &name);
    Ok(report.bytes)
}

pub(super) fn write_frames(
    compressor: Compressor,
    base: Option<&Base>,
    input: Input,
    output: &mut Output,
) -> Result<Report> {
    let mut input = input.telling_of_silence(PAUSE);
    let mut writer = match base {
        Some(base) => compressor.writer_with_base(output, base),
        None => compressor.writer(output),
    };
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
