//! Blocks of numbers that need no training, because their dictionaries are compiled in.
//!
//! The encoder looks at a small sample of a block, and chooses among these steps. Then it encodes the block once.
//!
//! ```text
//! values      20.5  NaN  NaN  21.0  21.5       a row
//! holes       20.5            21.0  21.5       runs of one value are listed, and left out
//! levels         0               1     2       a value becomes its place among those that occur
//! prediction     0               1     1       less what the row before, the plane before and its neighbour suggest
//! ```
//!
//! What is left is a message of numbers, as any codec writes. [`method`] has the choices, and `docs/formats.md` the bytes.

mod base;
pub(crate) mod decode;
mod dictionaries;
#[cfg(feature = "train")]
pub(crate) mod encode;
mod holes;
mod int;
pub(crate) mod layout;
pub(crate) mod method;
mod predict;
mod scratch;
mod stream;
