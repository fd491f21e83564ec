//! Columns of short byte strings, in which any row can be decoded alone.

#[cfg(feature = "alloc")]
#[forbid(unsafe_code)]
mod batch;
#[forbid(unsafe_code)]
mod bulk;
#[cfg(feature = "alloc")]
#[forbid(unsafe_code)]
mod encoded;
#[forbid(unsafe_code)]
mod error;
#[forbid(unsafe_code)]
mod format;
#[forbid(unsafe_code)]
mod read;
#[forbid(unsafe_code)]
mod search;
#[cfg(feature = "alloc")]
#[allow(unsafe_code)]
mod separate;
#[cfg(feature = "alloc")]
#[forbid(unsafe_code)]
mod write;

pub use error::ColumnError;
pub use format::describe;
pub use read::Column;
pub use search::Matches;
#[cfg(feature = "alloc")]
pub use write::encode;
