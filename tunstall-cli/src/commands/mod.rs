//! `generate`, `encode` and `decode`. `train` and `inspect` have folders of their own.

mod codes;
pub(crate) mod decode;
pub(crate) mod encode;
mod excerpt;
pub(crate) mod generate;
mod repeats;
mod rows;
mod stretches;
mod untrained;
