//! Strings that were compressed while the program compiled, and are decoded as they are read.

mod table;
mod text;

pub use table::{HasStrings, STRINGS_PER_GROUP, StringTable};
pub use text::{Text, TextBytes};
