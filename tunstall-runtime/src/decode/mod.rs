//! The decoder: look each codeword up, and copy its word.
//!
//! Words differ in length, and a copy of varying length is slow. So the tuned loop copies a fixed number of bytes, and moves
//! on by the word's true length. The next copy overwrites the excess. With 4-byte copies, and the words `AAA`, `AAB`, `AB`
//! and `B`:
//!
//! ```text
//! codeword   copied   moves on   output
//!    0       AAA.        3       AAA.
//!    3       B...        1       AAAB...
//!    2       AB..        2       AAABAB..
//! ```
//!
//! No step waits for a branch, and only an addition links it to the one before. [`tuned`] does that for as long as there is
//! room for the excess and every codeword is assigned. The plain loop in [`message`] finishes, and reports any damage.
//! A small dictionary has a faster loop, in [`registers`].

#[forbid(unsafe_code)]
pub(crate) mod message;

#[allow(unsafe_code)]
mod copy;
#[allow(unsafe_code)]
mod eight;
#[allow(unsafe_code)]
mod groups;
#[cfg(vectors)]
#[allow(unsafe_code)]
mod registers;
#[allow(unsafe_code)]
mod row;
#[allow(unsafe_code)]
mod text;
#[allow(unsafe_code)]
mod tuned;
#[cfg(x86_vectors)]
#[allow(unsafe_code)]
mod vector;
#[allow(unsafe_code)]
mod word_table;

#[cfg(feature = "column")]
pub(crate) use row::RowLoop;
pub(crate) use row::{FOUR_REACH, four_at};
pub use text::TextTable;
pub use word_table::WordTable;
