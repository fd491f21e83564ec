//! `tunstall encode`.

use std::io::{self, ErrorKind, Read, Write};

use anyhow::{Result, bail};
use tunstall::EncodeError;
use tunstall::io::{Summary, Writer};

use super::codes::Codes;
use crate::arguments::Encode;
use crate::files::{Destination, Input, Inputs, Output, Role};
use crate::{symbols, terminal};

/// A bare message is made in memory, so an input that never ends must be stopped somewhere.
pub(super) const MOST_RAW_BYTES: u64 = 256 << 20;

/// How much is read at a time, unless a block is longer.
const READ_BYTES: usize = 1 << 20;

/// That less than this did not shrink says nothing of the spec.
const TELLING_BYTES: u64 = 256;

pub(crate) fn run(Encode { coding, block_size }: &Encode) -> Result<()> {
    let mut inputs = Inputs::default();
    let codes = Codes::load(coding, &mut inputs)?;
    let input = inputs.open(&coding.input, Role::Converted)?.with_progress();
    let destination = Destination::find(coding.output.as_deref(), &inputs)?;
    if destination.is_terminal() && !coding.force {
        bail!("encoded data is not for a terminal; use `-o FILE`, a pipe, or `--force`");
    }
    let mut output = destination.create(coding.force)?;
    let read = match coding.raw {
        true => message(&codes, input, &mut output)?,
        false => frame(&codes, input, &mut output, *block_size)?,
    };
    let written = output.written;
    output.finish()?;
    terminal::say_on_terminal(&format!(
        "{read} bytes became {written} ({:.1} %)",
        100.0 * written as f64 / read.max(1) as f64
    ));
    Ok(())
}

/// Returns the bytes read.
fn message(codes: &Codes, mut input: Input, output: &mut Output) -> Result<u64> {
    let (spec, coder) = codes.only();
    let bytes = read_raw(&mut input)?;
    let read = bytes.len() as u64;
    match coder.encode(&symbols::from_file(bytes, spec.alphabet())?) {
        Err(error @ EncodeError::UnknownSymbol { symbol, .. }) => {
            bail!("{error}\n  = help: {}", symbols::explain_unknown(symbol as u8, spec.alphabet()))
        }
        message => output.write_all(&message?)?,
    }
    Ok(read)
}

/// Returns the bytes read.
fn frame(codes: &Codes, input: Input, output: &mut Output, block_len: usize) -> Result<u64> {
    let mut writer =
        Writer::new(output, &codes.coders()).block_len(block_len).parallel(codes.parallel);
    let outcome = copy_blocks(input.telling_of_pauses(), &mut writer, block_len)
        .and_then(|()| writer.try_finish());
    let summary = writer.summary();
    writer.abandon();
    outcome?;
    warn_of_stored_blocks(codes, summary);
    Ok(summary.bytes)
}

/// Passes on only whole blocks until the end, so that flushing at a pause cuts none short.
fn copy_blocks(mut input: Input, writer: &mut impl Write, block_len: usize) -> io::Result<()> {
    let (mut buffer, mut held) = (vec![0; READ_BYTES.next_multiple_of(block_len)], 0);
    loop {
        match input.read(&mut buffer[held..]) {
            Ok(0) => return writer.write_all(&buffer[..held]),
            Ok(read) => held += read,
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

fn warn_of_stored_blocks(
    codes: &Codes,
    Summary { bytes, stored_bytes, first_unknown, .. }: Summary,
) {
    let stored = format!("warning: {stored_bytes} of {bytes} bytes were stored as they are");
    if let Some((position, byte)) = first_unknown {
        terminal::say(&format!(
            "{stored}: byte {byte} (0x{byte:02X}) at position {position} is not in the spec's alphabet\n  = help: {}",
            symbols::explain_unknown(byte, codes.only().0.alphabet())
        ));
    } else if stored_bytes == bytes && bytes >= TELLING_BYTES {
        terminal::say(&format!(
            "{stored}, since coding made no block smaller\n  = help: the spec may be for other data; `tunstall train` writes one for this"
        ));
    }
}

pub(super) fn read_raw(input: &mut Input) -> Result<Vec<u8>> {
    let bytes = input.read_up_to(MOST_RAW_BYTES + 1)?;
    if bytes.len() as u64 > MOST_RAW_BYTES {
        bail!(
            "{} is past the limit of {} MiB for `--raw`; frames have no limit",
            input.name,
            MOST_RAW_BYTES >> 20
        );
    }
    Ok(bytes)
}
