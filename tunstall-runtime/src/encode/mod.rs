//! The encoder: follow the input down the dictionary's tree, and emit a codeword where it can go no further.
//!
//! With the words `AAA`, `AAB`, `AB` and `B`:
//!
//! ```text
//! symbol    A    A    A      B      A    B      A
//! node      A    AA   AAA    B      A    AB     A
//! emits               0      3           2      0, the first word beneath it; the count says where to stop
//! ```
//!
//! [`plain`] does just that, through any [`Parser`](plain::Parser): a generated `match`, the [sorted words](sorted_words) of the compact
//! layout, or the [double array](double_array). Each step waits for the load before it, so [`tuned`] takes several walks at
//! once, with the help of [`vector`]. A small dictionary needs no walk at all: see [`registers`]. All give the same codewords.

#[forbid(unsafe_code)]
mod double_array;
#[forbid(unsafe_code)]
pub(crate) mod message;
#[forbid(unsafe_code)]
pub(crate) mod plain;
#[cfg(vectors)]
#[allow(unsafe_code)]
mod registers;
#[forbid(unsafe_code)]
pub(crate) mod sorted_words;
pub(crate) mod tuned;
mod vector;
