//! Stage 5: the back ends. Each folder reads a [`Compiled`](crate::compiled::Compiled), and imports no other back end.

#[cfg(feature = "export")]
pub(crate) mod c;
#[cfg(feature = "export")]
pub(crate) mod js;
pub(crate) mod json;
pub(crate) mod rust;
#[cfg(feature = "export")]
mod template;

/// The second line of each generated file. A check of whether a file is up to date passes over it.
#[doc(hidden)]
pub const NOTICE: &str = concat!(
    "Written by tunstall ",
    env!("CARGO_PKG_VERSION"),
    ". You may use this file under any terms, with no attribution."
);
