//! The command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum, value_parser};
use tunstall::frame::MAX_BLOCK_LEN;
use tunstall_core::train::{Data, Preference};
use tunstall_core::{BitOrder, NumberType, limits};

use crate::files::is_standard;

/// Train, inspect and generate Tunstall codes, and encode and decode files with them.
///
/// A code cuts its input into words, and writes each as a codeword of fixed width. A spec is the TOML file that defines it.
#[derive(Parser)]
#[command(
    name = "tunstall",
    bin_name = "tunstall",
    version,
    propagate_version = true,
    after_help = "\
Examples:
  tunstall encode readings.bin -o readings.tun
  tunstall decode readings.tun
  tunstall train readings.bin -o sensor.toml
  tunstall inspect sensor.toml --sample readings.bin
  tunstall generate sensor.toml -o sensor.c

A file named `-` is standard input or output. The exit code is 1 for a failure and 2 for wrong usage."
)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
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
    /// Show a spec's dictionary and how well it compresses, or what an encoded file holds
    #[command(after_help = "\
Examples:
  tunstall inspect sensor.toml --sample readings.bin
  tunstall inspect letters.toml --steps --svg tree.svg
  tunstall inspect letters.toml --parse AAABBAA
  tunstall inspect readings.tun")]
    Inspect(Inspect),
    /// Write a codec or a table of strings as Rust, C, JavaScript or JSON
    #[command(
        after_help = "Examples:\n  tunstall generate sensor.toml -o src/sensor.rs\n  tunstall generate sensor.toml -o sensor.c\n  tunstall generate sensor.toml --format lorawan -o formatter.js\n  tunstall generate --strings messages.txt -o messages.c"
    )]
    Generate(Generate),
    /// Encode a file or a pipe as a checked frame
    #[command(after_help = "\
Examples:
  tunstall encode model.safetensors -o model.tun
  tunstall encode --lines urls.txt -o urls.tun
  tunstall encode --spec sensor.toml readings.bin -o readings.tun
  cat day*.log | tunstall encode --spec quiet.toml --spec busy.toml --threads 2 > logs.tun")]
    Encode(Encode),
    /// Decode frames from a file or a pipe
    #[command(after_help = "\
Examples:
  tunstall decode model.tun -o model.safetensors
  tunstall decode urls.tun --rows 10..20
  tunstall decode --spec sensor.toml readings.tun -o readings.bin
  tunstall decode --spec sensor.toml --salvage damaged.tun -o recovered.bin")]
    Decode(Decode),
}

#[derive(Args)]
pub(crate) struct Train {
    /// Files of typical data, or folders in which each file is a record
    #[arg(required_unless_present = "csv", value_name = "SAMPLE")]
    pub(crate) samples: Vec<PathBuf>,
    /// The spec to write [default: standard output]
    #[arg(short, long, value_name = "SPEC")]
    pub(crate) output: Option<PathBuf>,
    /// Each line is a record that will be coded alone, as the rows of a column are
    #[arg(long)]
    pub(crate) lines: bool,
    /// What the files hold: bit, u8, i8, u16, i16, i24, u32, i32, u64, i64, bf16, f16, f32 or f64; or auto, to go by header and trial [default: bytes]
    #[arg(long = "type", value_name = "TYPE", value_parser = data, conflicts_with = "lines")]
    data: Option<Type>,
    /// For numbers: how many series the values take turns between [default: the header's if that is smaller, or 1]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=limits::CHANNELS as i64))]
    pub(crate) channels: Option<u16>,
    /// For numbers: how many times to subtract the channel's previous value [default: chosen by trial]
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(..=limits::DIFFERENCES as i64))]
    pub(crate) differences: Option<u8>,
    /// For numbers: which of a value's bytes comes first [default: the header's, or little]
    #[arg(long, value_name = "ORDER", value_parser = ["little", "big"])]
    byte_order: Option<String>,
    /// For bits: which of a byte's comes first [default: msb]
    #[arg(long, value_name = "ORDER", value_parser = ["msb", "lsb"])]
    bit_order: Option<String>,
    /// The width of a codeword [default: chosen by trial]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=16))]
    pub(crate) bits: Option<u32>,
    /// The most bytes that the tables may take, such as 4096 or 64K
    #[arg(long, value_name = "N", default_value = "1M", value_parser = size)]
    pub(crate) max_table_bytes: u64,
    /// How much size to give up for speed [default: 1 %; speed for records]
    #[arg(long, value_enum, value_name = "GOAL")]
    pub(crate) prefer: Option<Prefer>,
    /// What encoding does with a byte that the samples lack
    #[arg(long, value_enum, value_name = "ACTION", default_value = "accept")]
    pub(crate) unlisted: Unlisted,
    /// Replace a different spec, which messages may depend on
    #[arg(short, long)]
    pub(crate) force: bool,
    #[command(flatten)]
    pub(crate) csv: Csv,
}

/// Training a spec with fields.
#[derive(Args)]
#[command(next_help_heading = "Readings")]
pub(crate) struct Csv {
    /// Train a spec with fields on this CSV file of past readings
    #[arg(long = "csv", id = "csv", value_name = "FILE", conflicts_with_all = ["samples", "lines", "data", "channels", "differences", "byte_order", "bit_order", "prefer", "unlisted", "max_table_bytes"])]
    pub(crate) file: Option<PathBuf>,
    /// A column to code, by its header, and its decimals; repeat it for each field [default: every column of numbers or times]
    #[arg(long = "field", value_name = "COLUMN[:DECIMALS]", requires = "csv")]
    pub(crate) fields: Vec<String>,
    /// What the file writes for "no reading", in every column or in one
    #[arg(long, value_name = "[COLUMN=]MARKER", requires = "csv", allow_hyphen_values = true)]
    pub(crate) missing: Vec<String>,
    /// Whether 03/04/2024 starts with the day or with the month [default: as the file's other dates show]
    #[arg(long, value_name = "ORDER", value_parser = ["dmy", "mdy"], requires = "csv")]
    pub(crate) date_order: Option<String>,
    /// The bytes in a packet [default: 51]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(3..=limits::PACKET_BYTES as i64), requires = "csv")]
    pub(crate) packet: Option<u16>,
}

#[derive(Clone, Copy)]
enum Type {
    Auto,
    Given(Data),
}

impl Train {
    /// `None` for `--type auto`.
    pub(crate) fn data(&self) -> Option<Data> {
        match self.data.unwrap_or(Type::Given(Data::Bytes)) {
            Type::Auto => None,
            Type::Given(Data::Bits(_)) if self.bit_order.as_deref() == Some("lsb") => {
                Some(Data::Bits(BitOrder::Lsb))
            }
            Type::Given(data) => Some(data),
        }
    }

    pub(crate) fn may_be_numbers(&self) -> bool {
        matches!(self.data(), None | Some(Data::Numbers(_)))
    }

    pub(crate) fn big_endian(&self) -> Option<bool> {
        self.byte_order.as_deref().map(|order| order == "big")
    }

    fn problem(&self) -> Option<&'static str> {
        if !self.may_be_numbers()
            && (self.channels.is_some() || self.differences.is_some() || self.byte_order.is_some())
        {
            return Some(
                "`--channels`, `--differences` and `--byte-order` are for numbers; give a `--type` such as i16 or u8",
            );
        }
        (self.bit_order.is_some() && !matches!(self.data(), Some(Data::Bits(_))))
            .then_some("`--bit-order` is for `--type bit`")
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Unlisted {
    Accept,
    Error,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Prefer {
    /// The smallest code
    Size,
    /// The fastest to decode, within about 6 % of the smallest
    Speed,
    /// The fastest to encode and decode, within about 12 %
    Fastest,
}

impl Prefer {
    pub(crate) fn or_balance(prefer: Option<Self>) -> Preference {
        match prefer {
            None => Preference::Balance,
            Some(Self::Size) => Preference::Size,
            Some(Self::Speed) => Preference::Speed,
            Some(Self::Fastest) => Preference::Fastest,
        }
    }
}

#[derive(Args)]
pub(crate) struct Inspect {
    /// The spec to inspect, or a frame or column
    pub(crate) spec: PathBuf,
    /// Print JSON, for scripts
    #[arg(long)]
    pub(crate) json: bool,
    /// Show the construction, one expansion at a time
    #[arg(long)]
    pub(crate) steps: bool,
    /// Show this string cut into words, with each codeword in binary
    #[arg(long, value_name = "STRING", allow_hyphen_values = true)]
    pub(crate) parse: Option<String>,
    /// Draw the tree
    #[arg(long, value_name = "FILE")]
    pub(crate) svg: Option<PathBuf>,
    /// Also measure the code on real data
    #[arg(long, value_name = "FILE")]
    pub(crate) sample: Option<PathBuf>,
    /// Measure each line of the sample alone
    #[arg(long, requires = "sample")]
    pub(crate) lines: bool,
    /// Let --svg replace a file that it did not draw
    #[arg(short, long)]
    pub(crate) force: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// What the macro would expand to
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
    /// Compile a table of strings instead, from a .po, .json or .toml file or a file of lines; repeat it for each language
    #[arg(long, value_name = "FILE", conflicts_with_all = ["specs", "derive"])]
    pub(crate) strings: Vec<PathBuf>,
    /// For strings in C: a TOML file that maps characters to a display's own codes, as in "°" = 0xDF
    #[arg(long, value_name = "FILE", requires = "strings", conflicts_with = "specs")]
    pub(crate) charset: Option<PathBuf>,
    /// Write nothing, and fail unless the output is already what would be written
    #[arg(long, requires = "output")]
    pub(crate) check: bool,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// The language to write [default: that of the output's extension, or rust]
    #[arg(long, value_enum)]
    pub(crate) format: Option<Format>,
    /// The codec's name [default: the spec's, or its file's stem]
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

/// What `encode` and `decode` share.
#[derive(Args)]
pub(crate) struct Coding {
    /// The spec; repeat it for a frame whose blocks each take the best of several [default: the frame holds its dictionary]
    #[arg(short, long = "spec", value_name = "SPEC")]
    pub(crate) specs: Vec<PathBuf>,
    /// The file to read [default: standard input]
    pub(crate) input: Option<PathBuf>,
    /// The file to write, which appears only when complete [default: standard output]
    #[arg(short, long)]
    pub(crate) output: Option<PathBuf>,
    /// A bare message with no checksum, held whole in memory, in place of a frame
    #[arg(long, requires = "specs")]
    pub(crate) raw: bool,
    /// The threads to spread blocks over, or 0 for one a core
    #[arg(short, long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(..=256))]
    pub(crate) threads: u16,
    /// Replace the output if it exists
    #[arg(short, long)]
    pub(crate) force: bool,
}

impl Coding {
    pub(crate) fn input(&self) -> &Path {
        self.input.as_deref().unwrap_or(Path::new("-"))
    }
}

#[derive(Args)]
pub(crate) struct Encode {
    #[command(flatten)]
    pub(crate) coding: Coding,
    /// The bytes in a block, up to 4M: shorter ones lose less to damage
    #[arg(long, value_name = "N", default_value = "64K", value_parser = block_size, conflicts_with = "raw")]
    pub(crate) block_size: usize,
    /// Store the specs' dictionaries in the frame, so that decoding needs no spec
    #[arg(long, conflicts_with = "raw")]
    pub(crate) embed: bool,
    /// Code the lines as the rows of columns, so that `decode --rows` can fetch one alone
    #[arg(long, conflicts_with = "raw")]
    pub(crate) lines: bool,
    /// With no spec: how much size to give up for speed [default: 1.5 %]
    #[arg(long, value_enum, value_name = "GOAL", conflicts_with = "specs")]
    pub(crate) prefer: Option<Prefer>,
    /// For a spec with fields: the bytes in a packet [default: 51]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(3..=limits::PACKET_BYTES as i64), requires = "specs")]
    pub(crate) packet: Option<u16>,
}

#[derive(Args)]
pub(crate) struct Decode {
    #[command(flatten)]
    pub(crate) coding: Coding,
    /// Recover what damaged data still holds, and report the rest; the exit code is still 1
    #[arg(long)]
    pub(crate) salvage: bool,
    /// Fail rather than write more than this many bytes
    #[arg(long, value_name = "N", value_parser = size)]
    pub(crate) max_size: Option<u64>,
    #[command(flatten)]
    pub(crate) selection: Selection,
}

/// Which rows to write, each with a line end.
#[derive(Args)]
#[group(multiple = false, conflicts_with_all = ["raw", "salvage"])]
pub(crate) struct Selection {
    /// Write only this line, counted from 0, or a range such as 10..20, which leaves out its end
    #[arg(long, value_name = "ROWS", value_parser = rows)]
    pub(crate) rows: Option<Rows>,
    /// Write only the lines that are this text
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub(crate) equal: Option<OsString>,
    /// Write only the lines that start with this text
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub(crate) prefix: Option<OsString>,
}

#[derive(Clone, Copy)]
pub(crate) struct Rows {
    pub(crate) start: u64,
    /// `None` for the end of the file.
    pub(crate) end: Option<u64>,
}

pub(crate) fn parse(arguments: impl IntoIterator<Item = OsString>) -> Result<Command, clap::Error> {
    let command = CommandLine::try_parse_from(arguments)?.command;
    let (inputs, problem): (Vec<&Path>, _) = match &command {
        Command::Train(train) => {
            (train.samples.iter().map(PathBuf::as_path).collect(), train.problem())
        }
        Command::Generate(_) => (Vec::new(), None),
        Command::Inspect(inspect) => {
            let clashes = inspect.svg.as_deref().is_some_and(is_standard)
                && (inspect.json || inspect.steps || inspect.parse.is_some());
            (
                inspect.sample.iter().chain([&inspect.spec]).map(PathBuf::as_path).collect(),
                clashes.then_some("`--svg -` needs standard output to itself"),
            )
        }
        Command::Encode(Encode { coding, .. }) | Command::Decode(Decode { coding, .. }) => {
            let is_ambiguous = coding.raw && coding.specs.len() > 1;
            (
                coding.specs.iter().map(PathBuf::as_path).chain([coding.input()]).collect(),
                is_ambiguous
                    .then_some("a bare message names no codec, so `--raw` takes one `--spec`"),
            )
        }
    };
    let is_read_twice = inputs.into_iter().filter(|path| is_standard(path)).count() > 1;
    if let Some(problem) =
        problem.or(is_read_twice.then_some("standard input can stand for only one file"))
    {
        return Err(wrong_usage(problem));
    }
    Ok(command)
}

pub(crate) fn wrong_usage(problem: &str) -> clap::Error {
    CommandLine::command().error(ErrorKind::ArgumentConflict, problem)
}

fn rows(text: &str) -> Result<Rows, String> {
    let number =
        |digits: &str| digits.trim().parse::<u64>().ok().filter(|&number| number < u64::MAX);
    let parse = || match text.split_once("..") {
        None => number(text).map(|row| Rows { start: row, end: Some(row + 1) }),
        Some((start, end)) => {
            let start = if start.is_empty() { 0 } else { number(start)? };
            let end = match end.strip_prefix('=') {
                Some(last) => Some(number(last)? + 1),
                None if end.is_empty() => None,
                None => Some(number(end)?),
            };
            end.is_none_or(|end| start <= end).then_some(Rows { start, end })
        }
    };
    parse().ok_or_else(|| {
        "write a row's number, counted from 0, or an ascending range such as 10..20 or 10.."
            .to_owned()
    })
}

fn data(text: &str) -> Result<Type, String> {
    let numbers =
        NumberType::ALL.iter().map(|&number| (number.name(), Type::Given(Data::Numbers(number))));
    let all = || {
        numbers
            .clone()
            .chain([("bit", Type::Given(Data::Bits(BitOrder::Msb))), ("auto", Type::Auto)])
    };
    let found = all().find(|(name, _)| name.eq_ignore_ascii_case(text));
    found.map(|(_, data)| data).ok_or_else(|| {
        format!("use one of {}", all().map(|(name, _)| name).collect::<Vec<_>>().join(", "))
    })
}

fn size(text: &str) -> Result<u64, String> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.trim().to_ascii_lowercase().as_str() {
        "" => Some(0),
        "k" | "kib" => Some(10),
        "m" | "mib" => Some(20),
        "g" | "gib" => Some(30),
        _ => None,
    };
    let bytes = shift.and_then(|shift| digits.parse::<u64>().ok()?.checked_mul(1 << shift));
    bytes.ok_or_else(|| "write a whole number of bytes, or one followed by K, M or G".to_owned())
}

fn block_size(text: &str) -> Result<usize, String> {
    let len = usize::try_from(size(text)?).ok().filter(|len| (1..=MAX_BLOCK_LEN).contains(len));
    len.ok_or_else(|| format!("a block has 1 to {MAX_BLOCK_LEN} bytes"))
}
