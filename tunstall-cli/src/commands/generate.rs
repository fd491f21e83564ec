//! `tunstall generate`.

use std::path::Path;

use anyhow::{Result, bail};
use tunstall_build::{Builder, Rendered, Subject};
use tunstall_core::{Description, Dictionary};

use crate::arguments::{Format, Generate, wrong_usage};
use crate::files::{Destination, Inputs, Role};
use crate::terminal;

pub(crate) fn run(arguments: &Generate) -> Result<()> {
    let mut inputs = Inputs::default();
    if arguments.specs.len() > 1 || arguments.specs.iter().any(|spec| with_port(spec).is_some()) {
        let text = formatter_by_port(arguments, &mut inputs)?;
        return write(
            arguments,
            vec![(Destination::find(arguments.output.as_deref(), &inputs)?, text)],
        );
    }
    let (spec, strings);
    let subject = match &arguments.strings[..] {
        paths @ [_, ..] => {
            let reader = arguments.charset.iter().fold(Builder::new(), Builder::charset);
            strings = arguments.keys.iter().fold(reader, Builder::keys).read_strings(paths)?;
            let files = paths.iter().chain(&arguments.charset).chain(&arguments.keys);
            files.for_each(|path| inputs.note(path, Role::Source));
            strings.notes().iter().for_each(|note| terminal::say(&format!("note: {note}")));
            strings
                .warnings()
                .iter()
                .for_each(|warning| terminal::say(&format!("warning: {warning}")));
            Subject::Strings(&strings)
        }
        [] => {
            spec = inputs.spec(&arguments.specs[0], Role::Source)?;
            Subject::Codec(&spec)
        }
    };
    let destination = Destination::find(arguments.output.as_deref(), &inputs)?;
    let Rendered { text, companion, warning } = match (format(arguments), subject) {
        (Format::Json, Subject::Codec(spec)) => {
            let text =
                serde_json::to_string(&Description::of(spec, &Dictionary::build(spec)?))? + "\n";
            Rendered { text, ..Rendered::default() }
        }
        (Format::Json, _) => bail!(tunstall_build::Error::StringsFormat),
        (format, _) => builder(arguments, format).render(subject, destination.file())?,
    };
    warning.iter().for_each(|warning| terminal::say(&format!("warning: {warning}")));
    let mut files = vec![(destination, text)];
    if let Some((path, text)) = companion {
        files.push((Destination::find(Some(&path), &inputs)?, text));
    }
    write(arguments, files)
}

/// The spec and the port of `SPEC:PORT`, unless a file has that whole name.
fn with_port(written: &Path) -> Option<(&Path, &str)> {
    let (spec, port) = written.to_str().filter(|_| !written.exists())?.rsplit_once(':')?;
    (!port.is_empty() && port.bytes().all(|digit| digit.is_ascii_digit()))
        .then_some((Path::new(spec), port))
}

fn formatter_by_port(arguments: &Generate, inputs: &mut Inputs) -> Result<String> {
    let mut specs = Vec::new();
    for written in &arguments.specs {
        let (Some((spec, port)), Some(Format::Lorawan)) = (with_port(written), arguments.format)
        else {
            return Err(wrong_usage("only `--format lorawan` takes several specs or ports, as in `old.toml:1 new.toml:2`").into());
        };
        let port = port
            .parse()
            .ok()
            .filter(|&port| port > 0)
            .ok_or_else(|| wrong_usage("a port is from 1 to 255"))?;
        specs.push((port, inputs.spec(spec, Role::Source)?));
    }
    Ok(tunstall_core::lorawan_formatter_by_port(&Vec::from_iter(
        specs.iter().map(|(port, spec)| (*port, spec)),
    ))?)
}

fn write(arguments: &Generate, files: Vec<(Destination, String)>) -> Result<()> {
    if arguments.check {
        return files.iter().try_for_each(|(destination, text)| {
            destination.check_text(|old| essence(old).eq(essence(text)))
        });
    }
    // Both files are opened before either is written, so that a refusal leaves the pair as it was.
    let prepare = |(destination, text): (Destination, String)| {
        destination.prepare_text(&text, arguments.force, is_generated)
    };
    let outputs: Vec<_> = files.into_iter().map(prepare).collect::<Result<_>>()?;
    outputs.into_iter().flatten().try_for_each(|output| output.finish())
}

/// The language that was asked for, or else that of the output's extension.
fn format(arguments: &Generate) -> Format {
    let (None, Some(file)) = (arguments.format, &arguments.output) else {
        return arguments.format.unwrap_or(Format::Rust);
    };
    let extension = file.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    match (tunstall_build::Format::of_file(file), extension.as_str()) {
        (Some(tunstall_build::Format::C), _) => Format::C,
        (Some(tunstall_build::Format::Js), _) => Format::Js,
        (_, "json") => Format::Json,
        (_, "ts" | "mts" | "py" | "go" | "java" | "cs") => {
            terminal::say(&format!(
                "warning: writing Rust, though the output ends in `.{extension}`\n  = help: `--format` takes c, js, lorawan and json too"
            ));
            Format::Rust
        }
        _ => Format::Rust,
    }
}

/// The lines of a generated file, without what a checkout or another version of the generator changes.
fn essence(text: &str) -> impl Iterator<Item = &str> {
    let is_notice = |line: &&str| {
        line.get(2..).is_some_and(|comment| comment.starts_with(" Written by tunstall "))
    };
    text.trim_start_matches('\u{feff}').lines().filter(move |line| !is_notice(line))
}

fn is_generated(old: &str) -> bool {
    old.trim_start_matches('\u{feff}')
        .get(2..)
        .is_some_and(|comment| comment.starts_with(" @generated by tunstall."))
        || old.starts_with("{\"type\":") && old.contains(",\"fingerprint\":\"0x")
}

fn builder(arguments: &Generate, format: Format) -> Builder {
    let format = match format {
        Format::C => tunstall_build::Format::C,
        Format::Js => tunstall_build::Format::Js,
        Format::Lorawan => tunstall_build::Format::Lorawan,
        Format::Rust | Format::Json => tunstall_build::Format::Rust,
    };
    let builder =
        Builder::new().format(format).vis(&arguments.vis).crate_path(&arguments.crate_path);
    let builder = arguments.name.iter().fold(builder, Builder::name);
    arguments.derive.iter().fold(builder, Builder::derive)
}
