//! Why training can fail.

use std::fmt;

use crate::limits;

pub(super) const SMALLEST_SAMPLE: u64 = 256;

/// Why nothing could be trained.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum TrainError {
    /// The sample is empty or tiny.
    #[non_exhaustive]
    SampleTooSmall {
        /// The bytes in it.
        len: u64,
    },
    /// The width is out of range, or too narrow for the sample's symbols.
    #[non_exhaustive]
    BadWidth {
        /// The width asked for.
        bits: u32,
        /// The narrowest that would do.
        least: u32,
    },
    /// The channels or the differences are out of range, or the sample is too short for them.
    BadNumbers,
    /// No code is within the table budget.
    #[non_exhaustive]
    BudgetTooSmall {
        /// The budget.
        max_table_bytes: usize,
    },
}

impl fmt::Display for TrainError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::SampleTooSmall { len: 0 } => write!(
                f,
                "the sample is empty; give at least {SMALLEST_SAMPLE} bytes of typical data"
            ),
            Self::SampleTooSmall { len } => {
                write!(
                    f,
                    "the sample is too small to train on: it has {len} bytes; give at least {SMALLEST_SAMPLE}, and 100 KB if you can"
                )
            }
            Self::BadWidth { bits, least } => {
                write!(
                    f,
                    "this sample's symbols do not fit {bits}-bit codewords; use {least} to {} bits",
                    limits::BITS
                )
            }
            Self::BadNumbers => write!(
                f,
                "numbers take 1 to {} channels and 0 to {} differences, and the sample needs many values of each channel",
                limits::CHANNELS,
                limits::DIFFERENCES
            ),
            Self::BudgetTooSmall { max_table_bytes } => {
                write!(
                    f,
                    "no code for this sample has tables within {max_table_bytes} bytes; allow more, or use fewer bits"
                )
            }
        }
    }
}

impl std::error::Error for TrainError {}
