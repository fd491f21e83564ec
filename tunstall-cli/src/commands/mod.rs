//! `generate`, `encode` and `decode`. `train` and `inspect` have folders of their own.

mod codes;
mod compress;
pub(crate) mod decode;
pub(crate) mod encode;

pub(crate) mod generate;

mod rows;
mod suitability;
