//! Incremental coding, in pieces of any size and without an allocator.
//!
//! The result is the same as that of `encode` or `decode`, however the input and output are split.

mod decoder;
mod encoder;
mod progress;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use progress::Progress;
