//! Numbers: each is cut into a predictable part, which is a symbol for the dictionary, and a noisy part, which is stored raw.
//!
//! ```text
//! value                 1000   1003    998   1010
//! difference                     +3     -5    +12
//! residual                        6      9     24     the sign folded into the low bit
//! with a shift of 3            0|110  1|001  3|000     symbol|raw bits
//! ```
//!
//! Each block of 64 has the shift that keeps its symbols small, so one dictionary serves loud and quiet passages. A float's
//! symbol is its exponent. `docs/formats.md` has the layout.

#![forbid(unsafe_code)]

mod bytes;
mod coder;
mod decode;
mod encode;
mod fields;
mod form;
mod message;
mod plain;
mod planes;
mod residuals;
mod salvage;
pub(super) mod value;

pub use coder::NumberCoder;
pub use encode::symbols_of;
pub use form::{ESCAPE, Form, Split};
pub use value::Number;
