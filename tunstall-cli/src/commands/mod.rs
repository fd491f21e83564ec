//! The subcommands, except `train` and `inspect`, which have folders of their own.

mod codes;
mod compress;
pub(crate) mod decode;
pub(crate) mod encode;
pub(crate) mod files;
pub(crate) mod generate;
pub(crate) mod help;
mod selection;
mod suitability;
