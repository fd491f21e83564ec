//! What salvaging reports.

use std::ops::Range;

use crate::frame::FrameError;

/// Something that [`salvage`](super::salvage) found wrong.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Damage {
    /// What it was.
    pub cause: FrameError,
    /// The bytes of the output that may be wrong because of it. An empty range marks where bytes are missing.
    pub output: Option<Range<u64>>,
}
