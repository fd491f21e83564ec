//! Stage 5: the back ends. Each folder reads a [`Compiled`](crate::compiled::Compiled), and imports no other back end.

#[cfg(feature = "export")]
pub(crate) mod c;
#[cfg(feature = "export")]
pub(crate) mod js;
pub(crate) mod json;
pub(crate) mod rust;
#[cfg(feature = "export")]
mod template;
