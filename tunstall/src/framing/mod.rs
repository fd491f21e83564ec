//! How frames are written and read, a section at a time. [`frame`](crate::frame), `io` and `compress` are all built on this.

pub(crate) mod assembler;
mod body;
pub(crate) mod codec;
pub(crate) mod dictionary;
mod error;
pub(crate) mod format;
pub(crate) mod lines;
pub(crate) mod scanner;
pub(crate) mod sequel;

pub use error::FrameError;
