//! Stage 5: the back ends. Each folder reads a [`Compiled`](crate::compiled::Compiled), and imports no other back end.

pub(crate) mod json;
pub(crate) mod rust;
