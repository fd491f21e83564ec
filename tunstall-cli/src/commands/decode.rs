//! `tunstall decode`.

use std::io::{BufRead, ErrorKind, Write};

use anyhow::{Result, bail};
use tunstall::frame::FrameError;
use tunstall::io::{Damage, Reader};

use super::codes::Codes;
use super::encode::read_raw;
use crate::arguments::Decode;
use crate::files::{Destination, Input, Inputs, Output, Role};
use crate::terminal;

pub(crate) fn run(arguments: &Decode) -> Result<()> {
    let (coding, mut inputs) = (&arguments.coding, Inputs::default());
    let codes = Codes::load(coding, &mut inputs)?;
    let input = inputs.open(&coding.input, Role::Converted)?.with_progress();
    let output = Destination::find(coding.output.as_deref(), &inputs)?
        .create(coding.force)?
        .limit(arguments.max_size);
    match (arguments.coding.raw, arguments.salvage) {
        (true, _) => message(&codes, input, output, arguments),
        (false, false) => frames(&codes, input, output),
        (false, true) => salvage_frames(&codes, input, output),
    }
}

fn frames(codes: &Codes, input: Input, mut output: Output) -> Result<()> {
    let mut reader =
        Reader::new(input.telling_of_pauses(), &codes.coders()).parallel(codes.parallel);
    loop {
        let bytes = match reader.fill_buf().map_err(std::io::Error::downcast::<FrameError>) {
            Ok([]) => return output.finish(),
            Ok(bytes) => bytes,
            Err(Err(error)) if error.kind() == ErrorKind::WouldBlock => continue,
            Err(cause) => match cause? {
                error @ FrameError::NotAFrame { offset: 0, .. } => {
                    bail!("{error}\n  = help: a bare message needs `--raw`")
                }
                error @ (FrameError::UnknownCodec { .. }
                | FrameError::UnsupportedVersion { .. }) => bail!(error),
                error => bail!("{error}\n  = help: `--salvage` recovers what it can"),
            },
        };
        output.write_all(bytes)?;
        let len = bytes.len();
        reader.consume(len);
    }
}

fn salvage_frames(codes: &Codes, input: Input, mut output: Output) -> Result<()> {
    let (progress, mut problems) = (input.progress.clone(), 0u64);
    let written = tunstall::io::salvage(
        input,
        &mut output,
        &codes.coders(),
        |Damage { cause, output, .. }| {
            problems += 1;
            let effect = match output {
                None => String::new(),
                Some(range) if range.is_empty() => {
                    format!("; data is missing at output byte {}", range.start)
                }
                Some(range) => {
                    format!("; output bytes {} to {} cannot be trusted", range.start, range.end - 1)
                }
            };
            progress.suspend(|| terminal::say(&format!("warning: {cause}{effect}")));
        },
    )?;
    output.finish()?;
    if problems > 0 {
        bail!("the data is damaged: salvaged {written} bytes, as the warnings above describe");
    }
    Ok(())
}

fn message(codes: &Codes, mut input: Input, mut output: Output, arguments: &Decode) -> Result<()> {
    let (spec, coder) = codes.only();
    let message = read_raw(&mut input)?;
    let (mut bytes, report) = if arguments.salvage {
        let (symbols, report) = coder.salvage(&message);
        (symbols, Some(report))
    } else {
        let limit = arguments.max_size.and_then(|limit| usize::try_from(limit).ok());
        (coder.decode_with_limit(&message, limit.unwrap_or(usize::MAX))?, None)
    };
    if spec.alphabet().is_numbered() {
        bytes = bytes
            .into_iter()
            .filter_map(|symbol| spec.alphabet().char_of(symbol))
            .collect::<String>()
            .into_bytes();
    }
    output.write_all(&bytes)?;
    output.finish()?;
    if let Some((report, damage)) = report.and_then(|report| Some((report, report.damage?))) {
        let claimed =
            report.claimed.map_or("an unknown number".to_owned(), |claimed| claimed.to_string());
        bail!(
            "{damage}\n  = note: salvaged {} symbols of {claimed}, and skipped {} unassigned codewords; symbols after the damage may have shifted",
            report.recovered,
            report.skipped,
        );
    }
    Ok(())
}
