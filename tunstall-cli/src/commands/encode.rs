//! `tunstall encode`.

use std::io::{self, ErrorKind, Read, Write};

use anyhow::{Error, Result, bail};
use tunstall::EncodeError;
use tunstall::io::{Summary, Writer};
use tunstall::train::{Excerpt, PIECE, spread, why_not_lines};
use tunstall_core::Values;

use super::codes::{Codes, open_input, read_raw, read_specs, with_threads};
use super::{compress, suitability};
use crate::arguments::Encode;
use crate::files::{Destination, Input, Inputs, Output, Role};
use crate::{symbols, terminal};

/// How much is read at a time, unless a block is longer.
const READ_BYTES: usize = 1 << 20;

/// A shorter input can fail to shrink under a spec that suits it, so that alone is no reason for a warning.
const FEWEST_BYTES_TO_WARN: u64 = 256;

pub(crate) fn run(arguments: &Encode) -> Result<()> {
    let (coding, mut inputs) = (&arguments.coding, Inputs::default());
    let specs = read_specs(coding, &mut inputs)?;
    if let Some(fields) = specs.iter().find_map(tunstall_core::Spec::fields) {
        return crate::readings::encode(fields, arguments, inputs);
    }
    if arguments.packet.is_some() || arguments.dialect.is_given() {
        bail!(
            "`--packet` and the flags for CSV files are for a spec with fields, which `tunstall train --csv` writes"
        );
    }
    let codes = Codes::new(coding, specs, &mut inputs)?;
    if arguments.lines && codes.all().iter().any(|code| code.values() != Values::Symbols) {
        bail!(
            "`--lines` takes specs of bytes, not of numbers or bits; `tunstall train --lines` writes one"
        );
    }
    if arguments.embed {
        // The output then tells of the specs' contents too.
        coding.specs.iter().for_each(|spec| inputs.note(spec, Role::Source));
    }
    let input = open_input(coding, &mut inputs, Role::Converted)?;
    let destination = Destination::find(coding.output.as_deref(), &inputs)?;
    if destination.is_terminal() && !coding.force {
        bail!("compressed data is not for a terminal; use `-o FILE`, a pipe, or `--force`");
    }
    let input = if destination.is_terminal() { input } else { input.with_progress() };
    let mut output = destination.create(coding.force)?;
    let read = match coding.raw {
        true => message(&codes, input, &mut output)?,
        false if coding.specs.is_empty() => {
            compress::run(input, &mut output, codes.base.as_ref(), arguments)?
        }
        false => with_threads(coding.threads, |parallel| {
            frame(&codes, input, &mut output, arguments, parallel)
        })?,
    };
    let sizes = describe_sizes(read, output.written);
    output.finish()?;
    terminal::say_on_terminal(&sizes);
    Ok(())
}

pub(super) fn describe_sizes(read: u64, written: u64) -> String {
    match read {
        0 => format!("0 bytes became {written}"),
        _ => {
            format!("{read} bytes became {written} ({:.1} %)", 100.0 * written as f64 / read as f64)
        }
    }
}

/// Returns the bytes read.
fn message(codes: &Codes, mut input: Input, output: &mut Output) -> Result<u64> {
    let (spec, coder) = codes.only();
    let bytes = read_raw(&mut input)?;
    let read = bytes.len() as u64;
    let symbols = spec.alphabet().symbols_of(&bytes).map_err(Error::msg)?;
    match coder.encode(&symbols) {
        Err(error @ EncodeError::UnknownSymbol { symbol, .. }) => {
            bail!("{error}\n  = help: {}", symbols::explain_unknown(symbol as u8, spec.alphabet()))
        }
        message => output.write_all(&message?)?,
    }
    suitability::warn_if_poor(
        &codes.all(),
        &spread(&symbols, PIECE, suitability::EXCERPT_BYTES / PIECE).concat(),
    );
    Ok(read)
}

/// Returns the bytes read.
fn frame(
    codes: &Codes,
    input: Input,
    output: &mut Output,
    arguments: &Encode,
    parallel: bool,
) -> Result<u64> {
    let block_len = arguments.block_size.unwrap_or(tunstall::frame::DEFAULT_BLOCK_LEN);
    let writer = if arguments.embed {
        Writer::holding(output, &codes.all())
    } else {
        Writer::new(output, &codes.coders())
    };
    let writer = writer.block_len(block_len).parallel(parallel);
    let mut writer = if arguments.lines { writer.lines() } else { writer };
    let (mut excerpt, mut is_first) = (Excerpt::new(suitability::EXCERPT_BYTES), arguments.lines);
    let look = |bytes: &[u8]| {
        if let Some(cause) = std::mem::take(&mut is_first).then(|| why_not_lines(bytes)).flatten() {
            compress::warn_of_other_lines(cause);
        }
        excerpt.extend(bytes);
    };
    let outcome = copy_blocks(input.telling_of_pauses(), &mut writer, block_len, look)
        .and_then(|()| writer.try_finish());
    let summary = writer.summary();
    writer.abandon();
    outcome?;
    let excerpt = excerpt.to_vec();
    if !warn_of_stored_blocks(codes, summary, &excerpt) && !arguments.lines {
        suitability::warn_if_poor(&codes.all(), &excerpt);
    }
    Ok(summary.bytes)
}

/// Passes on only whole blocks until the end, so that flushing at a pause cuts none short.
fn copy_blocks(
    mut input: Input,
    writer: &mut impl Write,
    block_len: usize,
    mut look: impl FnMut(&[u8]),
) -> io::Result<()> {
    let (mut buffer, mut held) = (vec![0; READ_BYTES.next_multiple_of(block_len)], 0);
    loop {
        match input.read(&mut buffer[held..]) {
            Ok(0) => return writer.write_all(&buffer[..held]),
            Ok(read) => {
                look(&buffer[held..held + read]);
                held += read;
            }
            Err(error) if error.kind() == ErrorKind::WouldBlock => writer.flush()?,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        let whole = held - held % block_len;
        if whole > 0 {
            writer.write_all(&buffer[..whole])?;
            buffer.copy_within(whole..held, 0);
            held -= whole;
        }
    }
}

/// Says whether it warned.
fn warn_of_stored_blocks(
    codes: &Codes,
    Summary { bytes, stored_bytes, first_unknown, .. }: Summary,
    excerpt: &[u8],
) -> bool {
    let stored = format!("warning: {stored_bytes} of {bytes} bytes were stored as they are");
    if let Some((position, byte)) = first_unknown {
        terminal::say(&format!(
            "{stored}: byte {byte} (0x{byte:02X}) at position {position} is not in the spec's alphabet\n  = help: {}",
            symbols::explain_unknown(byte, codes.only().0.alphabet())
        ));
    } else if stored_bytes == bytes && bytes >= FEWEST_BYTES_TO_WARN {
        let help = match suitability::could_shrink(excerpt) {
            true => {
                "the spec may be for other data; train again on data like this, with `tunstall train`"
            }
            false => {
                "a Tunstall code gains little on this data, whatever its spec; a Huffman or ANS coder, such as zstd's, may do better"
            }
        };
        terminal::say(&format!("{stored}, since coding made no block smaller\n  = help: {help}"));
    } else {
        return false;
    }
    true
}
