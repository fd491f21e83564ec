//! What both directions report.

/// How far one call got. A call stops when it has read all its input or filled its output.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// How many elements of the input were read. For a `str`, this counts bytes.
    pub read: usize,
    /// How much of the output was filled.
    pub written: usize,
    /// Whether the message is complete, so that no further call is needed.
    pub done: bool,
}
