//! How far a call that codes one message got.

/// What `fill` or `decode_prefix` took and gave.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Extent {
    /// How much of the input was used: the index of its first element left over, which for a `str` counts bytes.
    pub read: usize,
    /// How many elements of the output were filled.
    pub written: usize,
}
