//! Columns of short byte strings, in which any row can be decoded alone.

#[cfg(feature = "alloc")]
mod batch;
#[cfg(feature = "alloc")]
mod encoded;
mod error;
mod format;
mod read;
mod search;
#[cfg(feature = "alloc")]
mod write;

pub use error::ColumnError;
pub use read::Column;
pub use search::Matches;
#[cfg(feature = "alloc")]
pub use write::encode;
