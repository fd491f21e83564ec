//! What the compiler writes: each layout, with the check that makes it safe.
//!
//! The tuned loops index these tables unchecked. That is sound because a table's fields are private to its file, and its
//! constructors check every index in it: for a generated codec, while the user's crate compiles.

pub mod entry;
pub(crate) mod registers;
pub(crate) mod storage;
pub(crate) mod strides;
pub(crate) mod transitions;
pub(crate) mod words;
