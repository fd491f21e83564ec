//! Strings that were compressed while the program compiled, and are decoded as they are read.

mod pairs;
mod table;
mod text;

pub use pairs::{HasPairs, MOST_PAIR_DEPTH, PairTable};
pub use table::{HasStrings, STRINGS_PER_GROUP, StringTable};
pub use text::{Text, TextBytes};
