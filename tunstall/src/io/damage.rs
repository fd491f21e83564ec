//! What salvaging reports.

use std::ops::Range;

use crate::framing::FrameError;

/// Something that [`salvage`](super::salvage) found wrong.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Damage {
    /// What it was.
    pub cause: FrameError,
    /// The bytes of the output that may be wrong because of it. An empty range marks a place where an unknown
    /// number of bytes may be missing, so later bytes may have moved.
    pub output: Option<Range<u64>>,
}
