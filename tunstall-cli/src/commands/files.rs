//! `tunstall FILE...` and `tunstall -d FILE.tun...`, which behave as gzip and zstd do.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use tunstall::compress::Compressor;

use super::codes::{Codes, with_threads};
use super::{compress, decode, encode};
use crate::arguments::{Files, wrong_usage};
use crate::files::{Destination, Input, Inputs, Role, is_standard, is_stream, name_of};
use crate::{FAILURE, is_closed_pipe, terminal};

const EXTENSION: &str = "tun";

/// Returns the exit code. A file that fails does not stop the others.
pub(crate) fn run(arguments: &Files) -> Result<u8> {
    if arguments.quiet {
        terminal::say_only_errors();
    }
    let paths = match &arguments.files[..] {
        [] if io::stdin().is_terminal() => bail!(wrong_usage("name a file, or pipe the data in")),
        [] => &[PathBuf::from("-")],
        paths => paths,
    };
    let (mut code, named) = (0, Inputs::named(paths));
    for path in paths {
        match convert(path, arguments, &named) {
            Ok(()) => {}
            Err(error) if is_closed_pipe(&error) => break,
            Err(error) => {
                terminal::say_error(&error);
                code = FAILURE;
            }
        }
    }
    Ok(code)
}

fn convert(path: &Path, arguments: &Files, named: &Inputs) -> Result<()> {
    let writes_beside = !(arguments.test || arguments.stdout || is_standard(path));
    // Opening a named pipe would wait for its writer.
    if writes_beside && is_stream(path) {
        bail!("{} is not an ordinary file; use `-c` to write to standard output", name_of(path));
    }
    let input = Inputs::default().open(path, Role::Source)?;
    let name = input.name.clone();
    let tell = |line: String| match arguments.verbose {
        true => terminal::say(&line),
        false => terminal::say_on_terminal(&line),
    };
    if arguments.test {
        decompress(input.with_progress(), &mut io::sink(), arguments)?;
        tell(format!("{name} is intact"));
        return Ok(());
    }
    let destination = match writes_beside {
        true => Destination::derived(output_path(path, arguments)?, named, &input)?,
        false => Destination::find(None, named)?,
    };
    if arguments.decompress {
        let input = if destination.may_be_shown() { input } else { input.with_progress() };
        let mut output = destination.create(arguments.force)?;
        let progress = input.progress.clone();
        decompress(input, &mut output, arguments)?;
        let (read, written) = (progress.position(), output.written);
        progress.finish_and_clear();
        output.finish()?;
        if arguments.verbose {
            let percent = 100.0 * read as f64 / written.max(1) as f64;
            tell(format!("{name}: {read} bytes ({percent:.1} %) became {written}"));
        }
        return Ok(());
    }
    if destination.is_terminal() && !arguments.force {
        bail!("compressed data is not for a terminal; use a pipe, `> FILE`, or `--force`");
    }
    let input = if destination.is_terminal() { input } else { input.with_progress() };
    let mut output = destination.create(arguments.force)?;
    let compressor = Compressor::new().prefer(arguments.level.0).threads(arguments.threads.into());
    let report = compress::write_frames(compressor, None, input, &mut output)?;
    let sizes = encode::describe_sizes(report.bytes, output.written);
    output.finish()?;
    compress::pass_on_advice(&report, &name);
    tell(format!("{name}: {sizes}"));
    Ok(())
}

fn decompress(input: Input, output: &mut (impl io::Write + Send), arguments: &Files) -> Result<()> {
    let name = input.name.clone();
    with_threads(arguments.threads, |parallel| {
        decode::frames(&Codes::default(), input, output, parallel)
    })
    .map_err(|error| decode::explain(error, true))
    .with_context(|| format!("cannot decompress {name}"))
}

fn output_path(input: &Path, arguments: &Files) -> Result<PathBuf> {
    let name = name_of(input);
    match (arguments.decompress, input.extension().is_some_and(|extension| extension == EXTENSION))
    {
        (true, true) => Ok(input.with_extension("")),
        (true, false) => bail!(
            "{name} does not end in `.{EXTENSION}`, so the output has no name; use `-c` to write to standard output"
        ),
        (false, true) if !arguments.force => bail!(
            "{name} already ends in `.{EXTENSION}`; use `-d` to decompress it, or `-f` to compress it again"
        ),
        (false, _) => {
            let mut path = input.as_os_str().to_owned();
            path.push(format!(".{EXTENSION}"));
            Ok(path.into())
        }
    }
}
