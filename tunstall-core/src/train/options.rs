//! What can be asked of the trainer.

use super::DataType;
use crate::distribution::{BitOrder, NumberType};

/// What a sample's bytes are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Data {
    /// Symbols.
    #[default]
    Bytes,
    /// Eight symbols each.
    Bits(BitOrder),
    /// Numbers, little-endian unless the options say otherwise.
    Numbers(NumberType),
}

impl Data {
    /// Every type. Bits have their most significant first.
    pub fn all() -> impl Iterator<Item = Self> {
        let numbers = NumberType::ALL.iter().copied().map(Self::Numbers);
        [Self::Bytes, Self::Bits(BitOrder::Msb)].into_iter().chain(numbers)
    }

    /// The name that the command's `--type` takes: `bytes`, `bit`, or a type of numbers such as `i16`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bytes => "bytes",
            Self::Bits(_) => "bit",
            Self::Numbers(number_type) => number_type.name(),
        }
    }

    /// The type with this [`name`](Self::name), in upper or lower case.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|data| data.name().eq_ignore_ascii_case(name))
    }

    /// As [`named`](Self::named), with an error that lists the names.
    #[doc(hidden)]
    pub fn read(name: &str) -> Result<Self, String> {
        let names = || Vec::from_iter(Self::all().map(Self::name)).join(", ");
        Self::named(name)
            .ok_or_else(|| format!("there is no type {name:?}; use one of {}", names()))
    }
}

/// How to choose among the codes that are within the bounds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preference {
    /// The code that decodes fastest, of those up to 1 % larger than the smallest. It does not accept tables four times as large
    /// for a gain of under 1 %. For records, this is the same as [`Self::Speed`].
    #[default]
    Balance,
    /// The code that decodes fastest, of those up to about 6 % larger than the smallest. For numbers that is usually a small dictionary.
    Speed,
    /// The smallest.
    Size,
    /// The code that encodes and decodes fastest, of those up to about 12 % larger than the smallest. If the data allows, that is a *small* dictionary,
    /// which fits in vector registers. It has at most 16 symbols, so a code of bytes then refuses those that the sample lacks.
    Fastest,
}

impl Preference {
    /// A small dictionary is taken if its size is no more than this many times the least.
    pub(super) fn small_allowance(self) -> f64 {
        match self {
            Self::Size => 1.0,
            Self::Balance => 1.015,
            Self::Speed => 1.06,
            Self::Fastest => 1.12,
        }
    }
}

/// The options for training.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct TrainOptions {
    /// The width of a codeword. By default the trainer chooses.
    pub bits: Option<u32>,
    /// The most bytes that the generated tables may take, in Rust and in C: 1 MiB by default. A small budget gets the compact layout.
    pub max_table_bytes: usize,
    /// Whether the code accepts bytes that are not in the sample. The default is true. The trainer ignores it if `bits` or
    /// `max_table_bytes` are too small for such a code to compress.
    pub accept_every_byte: bool,
    /// How much size to give up for speed.
    pub prefer: Preference,
    /// What the sample holds.
    pub data: Data,
    /// For numbers: how many channels are interleaved. 1 by default.
    pub channels: usize,
    /// For numbers: whether each has its most significant byte first.
    pub big_endian: bool,
    /// For numbers: how many differences to take. By default the trainer chooses.
    pub differences: Option<usize>,
    /// Whether to train in milliseconds, for a code that is usually a few percent larger.
    pub quick: bool,
    /// Whether 32-bit numbers may get `step` or `decimals`, which generated C and JavaScript do not support. Numbers of 24 or
    /// 64 bits always may, since only Rust supports those types.
    pub rust_only: bool,
}

impl TrainOptions {
    /// The `data`, `channels` and `big_endian` together.
    pub fn data_type(&self) -> DataType {
        DataType { data: self.data, channels: self.channels, big_endian: self.big_endian }
    }

    /// Sets those three.
    pub fn set_data_type(&mut self, data_type: DataType) {
        DataType { data: self.data, channels: self.channels, big_endian: self.big_endian } =
            data_type;
    }
}

impl Default for TrainOptions {
    fn default() -> Self {
        Self {
            bits: None,
            max_table_bytes: 1 << 20,
            accept_every_byte: true,
            prefer: Preference::Balance,
            data: Data::Bytes,
            channels: 1,
            big_endian: false,
            differences: None,
            quick: false,
            rust_only: false,
        }
    }
}
