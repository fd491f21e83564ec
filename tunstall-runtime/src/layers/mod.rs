//! Layers turn numbers and packed bits into the byte symbols that dictionaries code, and back.

#[forbid(unsafe_code)]
pub(crate) mod layer;
pub(crate) mod numbers;
#[forbid(unsafe_code)]
pub(crate) mod packed_bits;
#[forbid(unsafe_code)]
pub(crate) mod packer;
mod vector;
