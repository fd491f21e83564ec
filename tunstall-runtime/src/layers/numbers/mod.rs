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
//! symbol is its exponent, or that exponent's place in a window. `docs/formats.md` has the layout.

#[forbid(unsafe_code)]
mod bytes;
#[forbid(unsafe_code)]
mod coder;
#[forbid(unsafe_code)]
mod decode;
#[forbid(unsafe_code)]
mod encode;
#[forbid(unsafe_code)]
mod fields;
#[forbid(unsafe_code)]
mod floats;
#[forbid(unsafe_code)]
mod form;
#[forbid(unsafe_code)]
mod message;
#[forbid(unsafe_code)]
mod plain;
#[forbid(unsafe_code)]
mod planes;
#[forbid(unsafe_code)]
mod residuals;
#[forbid(unsafe_code)]
mod salvage;
#[forbid(unsafe_code)]
mod scaled;
#[allow(unsafe_code)]
pub(super) mod value;

pub use coder::NumberCoder;
pub use encode::symbols_of;
pub use form::{ESCAPE, NumberForm, Split};
pub use scaled::{MOST_DECIMALS, ScaledForm, ScaledType, scaled_symbols_of};
pub use value::{Number, bytes_of};
