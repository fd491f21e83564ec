//! The arguments of `train`.

use std::path::PathBuf;

use clap::{Args, ValueEnum, value_parser};
use tunstall_core::limits;
use tunstall_core::train::Data;

use super::DialectFlags;
use super::data::{DataFlags, Prefer};
use super::values::size;

#[derive(Args)]
pub(crate) struct Train {
    /// Files of typical data. In a folder, each file is taken as one record
    #[arg(required_unless_present = "csv", value_name = "SAMPLE")]
    pub(crate) samples: Vec<PathBuf>,
    /// The spec to write [default: standard output]
    #[arg(short, long, value_name = "SPEC")]
    pub(crate) output: Option<PathBuf>,
    /// Train for lines that will each be compressed alone, such as the rows of a column
    #[arg(long)]
    pub(crate) lines: bool,
    #[command(flatten)]
    pub(crate) data_flags: DataFlags,
    /// For numbers: 1 encodes the difference from the previous value, 2 the difference of those, and so on [default: chosen by trial]
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(..=limits::DIFFERENCES as i64))]
    pub(crate) differences: Option<u8>,
    /// For 32-bit numbers: use a common step or decimal places, which generated C and JavaScript do not support
    #[arg(long)]
    pub(crate) rust_only: bool,
    /// The width of a codeword, in bits [default: chosen by trial]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=16))]
    pub(crate) bits: Option<u32>,
    /// The largest size of the generated tables, such as 4096 or 64K
    #[arg(long, value_name = "N", default_value = "1M", value_parser = size)]
    pub(crate) max_table_bytes: u64,
    /// How to trade size for speed [default: the fastest code within 1 % of the smallest; with --lines, speed]
    #[arg(long, value_enum, value_name = "GOAL")]
    pub(crate) prefer: Option<Prefer>,
    /// What the encoder does with a byte that is not in the samples
    #[arg(long, value_enum, value_name = "ACTION", default_value = "accept")]
    pub(crate) unlisted: Unlisted,
    /// Replace an existing spec. The new spec cannot decode the old one's messages
    #[arg(short, long)]
    pub(crate) force: bool,
    #[command(flatten)]
    pub(crate) csv: Csv,
    #[command(flatten)]
    pub(crate) dialect: DialectFlags,
}

/// Training a spec with fields.
#[derive(Args)]
#[command(next_help_heading = "Readings")]
pub(crate) struct Csv {
    /// Train a spec with fields on this CSV file of past readings
    #[arg(long = "csv", id = "csv", value_name = "FILE", conflicts_with_all = ["samples", "lines", "data", "channels", "differences", "rust_only", "byte_order", "bit_order", "prefer", "unlisted", "max_table_bytes"])]
    pub(crate) file: Option<PathBuf>,
    /// The header of a column to encode, and how many decimal places to keep. Repeat it for each field [default: every column of numbers or times]
    #[arg(long = "field", value_name = "COLUMN[:DECIMALS]", requires = "csv")]
    pub(crate) fields: Vec<String>,
    /// What the file writes for "no reading", in every column or in one
    #[arg(long, value_name = "[COLUMN=]MARKER", requires = "csv", allow_hyphen_values = true)]
    pub(crate) missing: Vec<String>,
    /// A column whose numbers are already scaled, as 1779 is for 17.79, and their decimal places. Repeat it for each such column
    #[arg(long, value_name = "COLUMN:DECIMALS", requires = "csv")]
    pub(crate) scaled: Vec<String>,
    /// The most rows in a packet. With 1, a packet has no count of rows [default: 255]
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(1..), requires = "csv")]
    pub(crate) rows: Option<u8>,
    /// Leave out each packet's check byte, for a link that has its own
    #[arg(long, requires = "csv")]
    pub(crate) no_check: bool,
    /// The size of a packet, in bytes [default: 51]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=limits::PACKET_BYTES as i64), requires = "csv")]
    pub(crate) packet: Option<u16>,
}

impl Train {
    /// `None` for `--type auto`.
    pub(crate) fn data(&self) -> Option<Data> {
        self.data_flags.data_or(Some(Data::Bytes))
    }

    pub(crate) fn may_be_numbers(&self) -> bool {
        matches!(self.data(), None | Some(Data::Numbers(_)))
    }

    pub(super) fn problem(&self) -> Option<&'static str> {
        if self.dialect.is_given() && self.csv.file.is_none() {
            return Some("the flags for CSV files need `--csv FILE`");
        }
        if !self.may_be_numbers() && self.differences.is_some() {
            return Some("`--differences` is for numbers; give a `--type` such as i16 or u8");
        }
        self.data_flags.problem(self.may_be_numbers())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Unlisted {
    Accept,
    Error,
}
