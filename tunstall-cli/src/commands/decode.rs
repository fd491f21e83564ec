//! `tunstall decode`.

use std::cell::Cell;
use std::io::{self, BufRead, ErrorKind, Write};

use anyhow::{Error, Result, anyhow, bail};
use tunstall::DecodeError;
use tunstall::frame::FrameError;
use tunstall::io::Damage;
use tunstall_core::Values;

use super::codes::{Codes, open_input, read_raw, read_specs, with_threads};
use super::selection;
use crate::arguments::Decode;
use crate::files::{Destination, Input, Inputs, Output, Role};
use crate::terminal;

pub(crate) fn run(arguments: &Decode) -> Result<()> {
    let (coding, mut inputs) = (&arguments.coding, Inputs::default());
    let specs = read_specs(coding, &mut inputs)?;
    if let Some(fields) = specs.iter().find_map(tunstall_core::Spec::fields) {
        return crate::readings::decode(fields, arguments, inputs);
    }
    if arguments.base64 {
        bail!("`--base64` is for a spec with fields, which `tunstall train --csv` writes");
    }
    let codes = Codes::new(coding, specs, &mut inputs)?;
    // A few rows, or what salvage makes of a file, must not take the place of the only copy.
    let role = if arguments.selection.is_given() || arguments.salvage {
        Role::Source
    } else {
        Role::Converted
    };
    let input = open_input(coding, &mut inputs, role)?;
    let destination = Destination::find(coding.output.as_deref(), &inputs)?;
    let is_quiet = destination.may_be_shown() || arguments.selection.is_given();
    let input = if is_quiet { input } else { input.with_progress() };
    let mut output = destination.create(coding.force)?.limit(arguments.max_size);
    let explained = |error: Error| explain(error, coding.specs.is_empty());
    if arguments.selection.is_given() {
        let (can_seek, wanted) = (input.len.is_some(), &arguments.selection);
        let write = |parallel: bool| {
            // Reading ahead would only waste time on a few rows.
            let mut reader = codes.reader(input).parallel(parallel && wanted.rows.is_none());
            match wanted.bytes {
                Some(span) => selection::write_bytes(&mut reader, can_seek, span, &mut output),
                None => selection::write_rows(&mut reader, can_seek, wanted, &mut output),
            }
        };
        with_threads(coding.threads, write).map_err(explained)?;
        return output.finish();
    }
    match (coding.raw, arguments.salvage) {
        (true, _) => message(&codes, input, output, arguments),
        (false, false) => {
            let decode = |parallel| frames(&codes, input, &mut output, parallel);
            with_threads(coding.threads, decode).map_err(explained)?;
            output.finish()
        }
        (false, true) => salvage_frames(&codes, input, output).map_err(explained),
    }
}

/// Adds the remedy to an error about a frame.
pub(super) fn explain(error: Error, has_no_spec: bool) -> Error {
    let cause = error
        .downcast_ref::<io::Error>()
        .and_then(|error| error.get_ref()?.downcast_ref::<FrameError>());
    match cause {
        Some(cause @ FrameError::NotAFrame { offset: 0, .. }) => {
            anyhow!(
                "{cause}\n  = help: a bare message needs `tunstall decode --spec SPEC --raw`; `tunstall inspect` recognises a column"
            )
        }
        Some(FrameError::UnknownCodec { fingerprint, .. }) if has_no_spec => anyhow!(
            "the frame does not hold its dictionary\n  = help: give `tunstall decode --spec` the spec that it was written with, whose fingerprint is {fingerprint:#018x}"
        ),
        Some(cause @ FrameError::NeedsBase { .. }) => {
            anyhow!("{cause}\n  = help: name that file with `tunstall decode --base`")
        }
        None
        | Some(
            FrameError::UnknownCodec { .. }
            | FrameError::UnsupportedVersion { .. }
            | FrameError::WrongBaseLen { .. }
            | FrameError::WrongBase { .. },
        ) => error,
        Some(cause) => {
            anyhow!("{cause}\n  = help: `tunstall decode --salvage` recovers what it can")
        }
    }
}

pub(super) fn frames(
    codes: &Codes,
    input: Input,
    output: &mut impl Write,
    parallel: bool,
) -> Result<()> {
    let mut reader = codes.reader(input.telling_of_pauses()).parallel(parallel);
    loop {
        let bytes = match reader.fill_buf() {
            Ok([]) => return Ok(()),
            Err(error) if error.kind() == ErrorKind::WouldBlock => continue,
            bytes => bytes?,
        };
        output.write_all(bytes)?;
        let len = bytes.len();
        reader.consume(len);
    }
}

/// An output that fails from the moment that there is a reason to stop.
struct Stoppable<'a>(&'a mut Output, &'a Cell<Option<FrameError>>);

impl Write for Stoppable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.flush().and_then(|()| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.get().map_or(Ok(()), |reason| Err(reason.into()))
    }
}

fn salvage_frames(codes: &Codes, input: Input, mut output: Output) -> Result<()> {
    let (progress, wrong_spec) = (input.progress.clone(), Cell::new(None));
    let (mut problems, mut doubtful) = (0u64, 0);
    let report = |Damage { cause, output, .. }| {
        // Reported of a header, this is no damage: the data is whole, and the right spec or base would read it.
        if let (
            FrameError::UnknownCodec { .. }
            | FrameError::NeedsBase { .. }
            | FrameError::WrongBaseLen { .. },
            None,
        ) = (cause, &output)
        {
            wrong_spec.set(Some(cause));
        }
        problems += 1;
        doubtful += output.as_ref().map_or(0, |range| range.end - range.start);
        let effect = match output {
            _ if wrong_spec.get().is_some() => return,
            None => String::new(),
            Some(range) if range.is_empty() => {
                format!(
                    "; data may be missing at output byte {}, so any later bytes may have moved",
                    range.start
                )
            }
            Some(range) => {
                format!("; output bytes {} to {} cannot be trusted", range.start, range.end - 1)
            }
        };
        let cause = if let FrameError::UnknownCodec { .. } = cause {
            "a block's dictionary is lost".to_owned()
        } else {
            cause.to_string()
        };
        progress.suspend(|| terminal::say(&format!("warning: {cause}{effect}")));
    };
    let stoppable = Stoppable(&mut output, &wrong_spec);
    let written = tunstall::io::salvage_with_base(
        input,
        stoppable,
        &codes.coders(),
        codes.base.as_ref(),
        report,
    )?;
    output.finish()?;
    match written - doubtful {
        _ if problems == 0 => Ok(()),
        0 => bail!(
            "the data is damaged, or the spec is wrong: none of the {written} bytes written has passed a checksum"
        ),
        sound => bail!(
            "the data is damaged: salvaged {sound} bytes, of {written} written; the warnings above describe the rest"
        ),
    }
}

fn message(codes: &Codes, mut input: Input, mut output: Output, arguments: &Decode) -> Result<()> {
    let (spec, coder) = codes.only();
    let message = read_raw(&mut input)?;
    if let Err(error @ (DecodeError::IsFrame | DecodeError::IsColumn)) =
        tunstall::__private::refuse_container(&message)
    {
        bail!(
            "{error}\n  = help: leave `--raw` out to decode a frame; `tunstall inspect` describes either"
        );
    }
    let (symbols, report) = if arguments.salvage {
        let (symbols, report) = coder.salvage(&message);
        (symbols, Some(report))
    } else {
        let limit = arguments.max_size.and_then(|limit| usize::try_from(limit).ok());
        (coder.decode_with_limit(&message, limit.unwrap_or(usize::MAX))?, None)
    };
    output.write_all(&spec.alphabet().bytes_of(symbols))?;
    output.finish()?;
    if let Some((report, damage)) = report.and_then(|report| Some((report, report.damage?))) {
        let claimed =
            report.claimed.map_or("an unknown number".to_owned(), |claimed| claimed.to_string());
        let (unit, caveat) = match spec.values() {
            Values::Numbers(_) => ("bytes", String::new()),
            values => (
                if values == Values::Symbols { "symbols" } else { "bytes" },
                format!(
                    ", and skipped {} unassigned codewords; symbols after the damage may have shifted",
                    report.skipped
                ),
            ),
        };
        bail!("{damage}\n  = note: salvaged {} {unit} of {claimed}{caveat}", report.recovered);
    }
    Ok(())
}
