//! How far a call that codes one message got.

/// How much `fill` or `decode_prefix` read and wrote.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Extent {
    /// How many elements of the input were read. For a `str`, this counts bytes.
    pub read: usize,
    /// How many elements of the output were filled.
    pub written: usize,
}
