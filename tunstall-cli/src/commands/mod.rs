//! The commands that write a file. `inspect` has a folder of its own.

mod advice;
mod codes;
pub(crate) mod decode;
pub(crate) mod encode;
pub(crate) mod generate;
mod samples;
pub(crate) mod train;
