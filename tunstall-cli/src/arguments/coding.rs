//! The arguments of `encode` and `decode`, and of their short form.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{Args, value_parser};
use tunstall_core::limits;
use tunstall_core::train::{Data, DataType};

use super::DialectFlags;
use super::data::{DataFlags, Prefer};
use tunstall::compress::MOST_THREADS;

use super::level::Level;
use super::values::{Shape, Span, block_size, shape, size, span};

/// The arguments with no subcommand, which are those of gzip and zstd.
#[derive(Args)]
pub(crate) struct Files {
    /// Files to compress. Each FILE is kept, and FILE.tun is written beside it [default: standard input to standard output]
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// Decompress each FILE.tun to FILE
    #[arg(short, long, alias = "decode", alias = "uncompress")]
    pub(crate) decompress: bool,
    /// Write to standard output, and make no file
    #[arg(short = 'c', long)]
    pub(crate) stdout: bool,
    /// Replace an output file that exists
    #[arg(short, long)]
    pub(crate) force: bool,
    /// Keep the input files. They are always kept, so this changes nothing
    #[arg(short, long)]
    keep: bool,
    /// Print only errors
    #[arg(short, long)]
    pub(crate) quiet: bool,
    /// Print each file's sizes, and their ratio
    #[arg(short, long)]
    pub(crate) verbose: bool,
    #[command(flatten)]
    pub(crate) level: Level,
    /// Check that compressed files are intact, and write nothing
    #[arg(short, long)]
    pub(crate) test: bool,
    /// The number of threads, or 0 for one per core
    #[arg(short = 'T', long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(..=MOST_THREADS))]
    pub(crate) threads: u16,
}

/// What `encode` and `decode` share.
#[derive(Args)]
pub(crate) struct Coding {
    /// The spec to use. With several, each block uses the one that makes it smallest [default: none; the dictionary is stored with the data]
    #[arg(short, long = "spec", value_name = "SPEC")]
    pub(crate) specs: Vec<PathBuf>,
    /// The file to read [default: standard input]
    pub(crate) input: Option<PathBuf>,
    /// The file to write. It appears only when it is complete [default: standard output]
    #[arg(short, long)]
    pub(crate) output: Option<PathBuf>,
    /// Use a bare message, which has no header or checksum, instead of a frame
    #[arg(long, requires = "specs")]
    pub(crate) raw: bool,
    /// Store only the differences from this file, such as the model that a fine-tune started from. Decoding needs the same file
    #[arg(long, value_name = "FILE", conflicts_with = "specs")]
    pub(crate) base: Option<PathBuf>,
    /// The number of threads, or 0 for one per core
    #[arg(short, short_alias = 'T', long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(..=MOST_THREADS))]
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
#[command(mut_arg("data", |data| data.conflicts_with("specs")))]
pub(crate) struct Encode {
    #[command(flatten)]
    pub(crate) coding: Coding,
    #[command(flatten)]
    data_flags: DataFlags,
    /// For numbers with no spec: the length of each axis, such as 15,100,100. The last varies fastest [default: the header's]
    #[arg(long, value_name = "LENGTHS", value_parser = shape, conflicts_with_all = ["specs", "lines"])]
    pub(crate) shape: Option<Shape>,
    /// The most bytes in a block, up to 4M. With smaller blocks, damage destroys less data [default: 64K, or 1M for numbers with no spec]
    #[arg(long, value_name = "N", value_parser = block_size, conflicts_with = "raw")]
    pub(crate) block_size: Option<usize>,
    /// Store the specs' dictionaries in the output, so that decoding needs no spec
    #[arg(long, conflicts_with = "raw")]
    pub(crate) embed: bool,
    /// Compress each line alone, so that `decode --rows` can fetch a line quickly
    #[arg(long, conflicts_with_all = ["raw", "base"])]
    pub(crate) lines: bool,
    /// With no spec: how to trade size for speed [default: a faster code if it is up to 1.5 % larger]
    #[arg(long, value_enum, value_name = "GOAL", conflicts_with = "specs")]
    pub(crate) prefer: Option<Prefer>,
    /// For a spec with fields: the size of a packet, in bytes [default: 51]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=limits::PACKET_BYTES as i64), requires = "specs")]
    pub(crate) packet: Option<u16>,
    #[command(flatten)]
    pub(crate) dialect: DialectFlags,
}

impl Encode {
    /// What the flags say that the input holds.
    pub(crate) fn data_type(&self) -> Option<DataType> {
        self.data_flags.data_or(None).map(|data| self.data_flags.apply_to(data.into()))
    }

    pub(super) fn problem(&self) -> Option<&'static str> {
        if self.shape.is_some()
            && !matches!(self.data_flags.data_or(None), None | Some(Data::Numbers(_)))
        {
            return Some("`--shape` is for numbers; give a `--type` such as u8 or f32");
        }
        self.data_flags.problem(matches!(self.data_flags.data_or(None), Some(Data::Numbers(_))))
    }
}

#[derive(Args)]
pub(crate) struct Decode {
    #[command(flatten)]
    pub(crate) coding: Coding,
    /// Recover as much as possible from damaged data, and report what is lost. Damage still gives the exit code 1
    #[arg(long)]
    pub(crate) salvage: bool,
    /// For a spec with fields: each line is a packet in Base64, as network servers print them, and not in hexadecimal
    #[arg(long, requires = "specs")]
    pub(crate) base64: bool,
    /// Fail rather than write more than this many bytes
    #[arg(long, value_name = "N", value_parser = size)]
    pub(crate) max_size: Option<u64>,
    #[command(flatten)]
    pub(crate) selection: Selection,
}

/// Which part of the data to write.
#[derive(Args)]
#[group(multiple = false, conflicts_with_all = ["raw", "salvage"])]
pub(crate) struct Selection {
    /// Write only this range of the original bytes, such as 1000..2000. Bytes are counted from 0, and a range leaves out its end
    #[arg(long, value_name = "RANGE", value_parser = span)]
    pub(crate) bytes: Option<Span>,
    /// Write only this line, or a range such as 10..20. Lines are counted from 0, and a range leaves out its end
    #[arg(long, value_name = "ROWS", value_parser = span)]
    pub(crate) rows: Option<Span>,
    /// Write only the lines that are equal to this text
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub(crate) equal: Option<OsString>,
    /// Write only the lines that start with this text
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub(crate) prefix: Option<OsString>,
}

impl Selection {
    pub(crate) fn is_given(&self) -> bool {
        self.bytes.is_some() || self.rows.is_some() || self.equal.is_some() || self.prefix.is_some()
    }
}
