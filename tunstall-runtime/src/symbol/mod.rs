//! The three kinds of symbol, and how each gets to and from the bytes that the loops work on.

#[forbid(unsafe_code)]
mod byte;
#[forbid(unsafe_code)]
mod character;
#[forbid(unsafe_code)]
pub(crate) mod convert;
#[forbid(unsafe_code)]
mod kind;
#[allow(unsafe_code)]
mod variant;

pub(crate) use kind::Lexicon;
pub use kind::Symbol;
pub use variant::Variant;
