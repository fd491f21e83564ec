//! The command line.

mod coding;
mod data;
mod dialect;
mod level;
mod train;
mod values;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::error::{ContextKind, ErrorKind};
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};

use crate::files::is_standard;
pub(crate) use coding::{Coding, Decode, Encode, Files, Selection};
pub(crate) use data::Prefer;
pub(crate) use dialect::DialectFlags;
pub(crate) use train::{Csv, Train, Unlisted};
pub(crate) use values::Span;

/// Compile Tunstall codes to Rust, C or JavaScript, and compress files.
///
/// A Tunstall code cuts its input into words, and writes each word as a number of fixed width. A spec is a TOML file that defines one code. With no subcommand, tunstall compresses files as gzip does.
#[derive(Parser)]
#[command(
    name = "tunstall",
    bin_name = "tunstall",
    version,
    propagate_version = true,
    args_conflicts_with_subcommands = true,
    after_help = "\
Examples:
  tunstall readings.bin
  tunstall -d readings.bin.tun
  tar -I tunstall -cf logs.tar.tun logs
  tunstall train readings.bin -o sensor.toml
  tunstall inspect sensor.toml --sample readings.bin
  tunstall generate sensor.toml -o sensor.c

A file named `-` is standard input or output. For a file that is named like a subcommand, write `./train` or `-- train`.
The exit code is 1 for a failure and 2 for wrong usage."
)]
struct CommandLine {
    #[command(flatten)]
    files: Files,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Train a dictionary on sample files, and write it as a spec
    #[command(after_help = "\
Examples:
  tunstall train day1.log day2.log -o logs.toml
  tunstall train --lines urls.txt -o urls.toml
  tunstall train --type auto song.wav -o audio.toml
  tunstall train --csv log.csv --field \"Temp C:2\" --field Status -o weather.toml
  tunstall train readings.bin -o sensor.toml --bits 8 --max-table-bytes 2K")]
    Train(Train),
    /// Show a spec's dictionary and how well it compresses, or describe a compressed file
    #[command(after_help = "\
Examples:
  tunstall inspect sensor.toml --sample readings.bin
  tunstall inspect letters.toml --steps --svg tree.svg
  tunstall inspect letters.toml --parse ABAABBAA
  tunstall inspect letters.toml --decode \"10 01 11\"
  tunstall inspect readings.tun")]
    Inspect(Inspect),
    /// Generate a codec or a string table as Rust, C, JavaScript or JSON
    #[command(
        after_help = "Examples:\n  tunstall generate sensor.toml -o src/sensor.rs\n  tunstall generate sensor.toml -o sensor.c\n  tunstall generate sensor.toml --format lorawan -o formatter.js\n  tunstall generate --strings messages.txt -o messages.c"
    )]
    Generate(Generate),
    /// Compress a file or a pipe, with or without a spec
    #[command(after_help = "\
Examples:
  tunstall encode model.safetensors -o model.tun
  tunstall encode --type i16 --channels 3 motion.bin -o motion.tun
  tunstall encode --lines urls.txt -o urls.tun
  tunstall encode --spec sensor.toml readings.bin -o readings.tun
  cat day*.log | tunstall encode --spec quiet.toml --spec busy.toml --threads 2 > logs.tun")]
    Encode(Encode),
    /// Decompress a file or a pipe, or a part of it
    #[command(after_help = "\
Examples:
  tunstall decode model.tun -o model.safetensors
  tunstall decode model.tun --bytes 1000..2000
  tunstall decode urls.tun --rows 10..20
  tunstall decode --spec sensor.toml readings.tun -o readings.bin
  tunstall decode --spec sensor.toml --salvage damaged.tun -o recovered.bin")]
    Decode(Decode),
    /// Print the script that makes a shell complete tunstall's arguments
    #[command(after_help = "\
Examples:
  source <(tunstall completions bash)
  tunstall completions fish > ~/.config/fish/completions/tunstall.fish")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "\
Examples:
  tunstall man | man -l -
  tunstall man > ~/.local/share/man/man1/tunstall.1")]
    Man,
    /// No subcommand was given.
    #[command(skip)]
    Files(Files),
}

#[derive(Args)]
pub(crate) struct Inspect {
    /// A spec, or a compressed file
    pub(crate) spec: PathBuf,
    /// Print JSON, for scripts
    #[arg(long)]
    pub(crate) json: bool,
    /// Show how the dictionary is built, step by step
    #[arg(long)]
    pub(crate) steps: bool,
    /// Encode this string step by step: show its words, their codewords, and the bytes of the message
    #[arg(long, value_name = "STRING", allow_hyphen_values = true)]
    pub(crate) parse: Option<String>,
    /// Decode these codewords, written in binary with the most significant bit first, such as "10 01 11"
    #[arg(long, value_name = "CODEWORDS")]
    pub(crate) decode: Option<String>,
    /// Draw the dictionary's tree as an SVG picture
    #[arg(long, value_name = "FILE")]
    pub(crate) svg: Option<PathBuf>,
    /// Also measure the code on real data
    #[arg(long, value_name = "FILE")]
    pub(crate) sample: Option<PathBuf>,
    /// Measure each line of the sample alone
    #[arg(long, requires = "sample")]
    pub(crate) lines: bool,
    /// Let --svg replace a file that tunstall did not draw
    #[arg(short, long)]
    pub(crate) force: bool,
}

impl Inspect {
    fn has_exercise(&self) -> bool {
        self.steps || self.parse.is_some() || self.decode.is_some()
    }

    /// Whether some flag makes sense only for a spec with one dictionary.
    pub(crate) fn needs_dictionary(&self) -> bool {
        self.has_exercise() || self.svg.is_some() || self.sample.is_some()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// The Rust that the macro would generate
    Rust,
    /// A .c file, and a .h file beside it
    C,
    /// A script with the encoder and the decoder, or for a .mjs file an ES module
    Js,
    /// The decoder, as a payload formatter for a LoRaWAN network server
    Lorawan,
    /// The dictionary, for a decoder in any other language
    Json,
}

#[derive(Args)]
pub(crate) struct Generate {
    /// The spec to compile. A LoRaWAN formatter may have several, each as SPEC:PORT
    #[arg(required_unless_present = "strings", value_name = "SPEC")]
    pub(crate) specs: Vec<PathBuf>,
    /// Generate a string table from this .po, .json or .toml file, or from a file of lines. Repeat it for each language
    #[arg(long, value_name = "FILE", conflicts_with_all = ["specs", "derive"])]
    pub(crate) strings: Vec<PathBuf>,
    /// Take the keys of the strings from this file, and do not store its text. Tables with the same keys have the same indexes
    #[arg(long, value_name = "FILE", requires = "strings", conflicts_with = "specs")]
    pub(crate) keys: Option<PathBuf>,
    /// For strings in C: a TOML file that maps characters to a display's own codes, as in "°" = 0xDF
    #[arg(long, value_name = "FILE", requires = "strings", conflicts_with = "specs")]
    pub(crate) charset: Option<PathBuf>,
    /// Check that the output file is up to date, and write nothing
    #[arg(long, requires = "output")]
    pub(crate) check: bool,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// The language to write [default: chosen by the output's extension, or else rust]
    #[arg(long, value_enum)]
    pub(crate) format: Option<Format>,
    /// The codec's name [default: the spec's `name`, or its file name without the extension]
    #[arg(long)]
    pub(crate) name: Option<String>,
    /// The visibility of the generated types
    #[arg(long, default_value = "pub")]
    pub(crate) vis: String,
    /// The path to the tunstall crate
    #[arg(long = "crate", value_name = "PATH", default_value = "::tunstall")]
    pub(crate) crate_path: String,
    /// More traits to derive for an `enum` spec's enum, such as Default or serde::Serialize
    #[arg(long, value_name = "TRAITS")]
    pub(crate) derive: Vec<String>,
    /// Replace a file that tunstall did not generate
    #[arg(short, long)]
    pub(crate) force: bool,
}

pub(crate) fn parse(arguments: &[OsString]) -> Result<Command, clap::Error> {
    refuse_misspelt_subcommand(arguments)?;
    // `tar -I 'tunstall -d'` repeats a flag, as do aliases.
    let mut definition = definition();
    if arguments.get(1).is_none_or(|first| definition.find_subcommand(first).is_none()) {
        definition = definition.args_override_self(true);
    }
    let line = CommandLine::from_arg_matches(&definition.try_get_matches_from(arguments)?)?;
    let command = line.command.unwrap_or(Command::Files(line.files));
    let (inputs, problem): (Vec<&Path>, _) = match &command {
        Command::Files(files) => (files.files.iter().map(PathBuf::as_path).collect(), None),
        Command::Train(train) => {
            (train.samples.iter().map(PathBuf::as_path).collect(), train.problem())
        }
        Command::Generate(_) | Command::Completions { .. } | Command::Man => (Vec::new(), None),
        Command::Inspect(inspect) => {
            let clashes = inspect.svg.as_deref().is_some_and(is_standard)
                && (inspect.json || inspect.has_exercise());
            (
                inspect.sample.iter().chain([&inspect.spec]).map(PathBuf::as_path).collect(),
                clashes.then_some("`--svg -` writes to standard output, so it cannot go with flags that also print there"),
            )
        }
        Command::Encode(Encode { coding, .. }) | Command::Decode(Decode { coding, .. }) => {
            let is_ambiguous = coding.raw && coding.specs.len() > 1;
            (
                coding.specs.iter().map(PathBuf::as_path).chain([coding.input()]).collect(),
                is_ambiguous
                    .then_some("`--raw` takes one `--spec`, because a bare message does not say which codec wrote it"),
            )
        }
    };
    let problem =
        if let Command::Encode(encode) = &command { problem.or(encode.problem()) } else { problem };
    let is_read_twice = inputs.into_iter().filter(|path| is_standard(path)).count() > 1;
    if let Some(problem) = problem.or(is_read_twice
        .then_some("standard input can be read only once, so only one file can be `-`"))
    {
        return Err(wrong_usage(problem));
    }
    Ok(command)
}

/// Without this, `tunstall encod FILE` would be taken for two files to compress.
fn refuse_misspelt_subcommand(arguments: &[OsString]) -> Result<(), clap::Error> {
    let is_plain_word = |first: &&OsString| {
        first.as_encoded_bytes().iter().all(u8::is_ascii_alphabetic) && !Path::new(first).exists()
    };
    let Some(word) = arguments.get(1).filter(is_plain_word) else { return Ok(()) };
    let subcommands = Command::augment_subcommands(clap::Command::new("tunstall"));
    match subcommands.try_get_matches_from(["tunstall".as_ref(), word.as_os_str()]) {
        Err(error) if error.get(ContextKind::SuggestedSubcommand).is_some() => Err(error),
        _ => Ok(()),
    }
}

/// All of the subcommands and flags, with their help.
pub(crate) fn definition() -> clap::Command {
    CommandLine::command()
}

pub(crate) fn wrong_usage(problem: &str) -> clap::Error {
    definition().error(ErrorKind::ArgumentConflict, problem)
}
