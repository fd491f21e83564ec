//! What can be asked of the trainer.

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
    /// Little-endian numbers.
    Numbers(NumberType),
}

/// How to choose among the codes that are within the bounds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preference {
    /// The fastest to decode of those within 1 % of the smallest. For records it is [`Self::Speed`].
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
    /// The most bytes that the generated tables may take: 1 MiB by default. A small budget gets the compact layout.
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
    /// For numbers: how many differences to take. By default the trainer chooses.
    pub differences: Option<usize>,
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
            differences: None,
        }
    }
}
