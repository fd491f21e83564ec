//! Alignment to a cache line.

/// Starts a generated table on a cache line, so that no slot straddles two.
#[repr(C, align(64))]
pub struct Aligned<T>(pub T);
