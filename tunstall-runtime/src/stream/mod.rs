//! Incremental coding, in pieces of any size and without an allocator.
//!
//! However the input and output are cut, the bytes are those of the one-shot calls.

mod decoder;
mod encoder;
mod progress;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use progress::Progress;
