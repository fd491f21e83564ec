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

/// How to choose among the codes that are within the bounds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preference {
    /// The fastest to decode of those within 1 % of the smallest, leaving out any that spends four times the tables on under
    /// 1 %. For records it is [`Self::Speed`].
    #[default]
    Balance,
    /// The fastest to decode of those within about 6 % of the smallest.
    Speed,
    /// The smallest.
    Size,
}

/// The bounds on training.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct TrainOptions {
    /// The width of a codeword. By default the trainer chooses.
    pub bits: Option<u32>,
    /// The most bytes that the generated tables may take, in Rust and in C: 1 MiB by default. A small budget gets the compact layout.
    pub max_table_bytes: usize,
    /// Whether bytes that the sample lacks can be encoded, as they can by default. It is given up only where `bits` or
    /// `max_table_bytes` leave no room for both that and any compression.
    pub accept_every_byte: bool,
    /// How much size to give up for speed.
    pub prefer: Preference,
    /// What the sample holds.
    pub data: Data,
    /// For numbers: how many series the values take turns between. 1 by default.
    pub channels: usize,
    /// For numbers: whether each has its most significant byte first.
    pub big_endian: bool,
    /// For numbers: how many differences to take. By default the trainer chooses.
    pub differences: Option<usize>,
    /// Whether to train in milliseconds, for a code that is usually a few percent larger.
    pub quick: bool,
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
        }
    }
}
