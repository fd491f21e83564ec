//! [Frames](crate::frame) through `std::io`.
//!
//! ```
//! use std::io::{Cursor, Read, Seek, SeekFrom, Write};
//! use tunstall::io::{Reader, Writer};
//!
//! tunstall::tunstall_codec!(name = Coin, toml = "weights = [9, 1]");
//!
//! let mut writer = Writer::new(Vec::new(), &[Coin::coder()]);
//! writer.write_all(&[0; 1_000_000])?;
//! writer.write_all(b"any bytes at all")?;
//! let framed = writer.finish()?;
//!
//! let mut reader = Reader::new(Cursor::new(framed), &[Coin::coder()]);
//! reader.seek(SeekFrom::End(-16))?;
//! let mut tail = String::new();
//! reader.read_to_string(&mut tail)?;
//! assert_eq!(tail, "any bytes at all");
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! An error about the frame is an [`std::io::Error`] whose `get_ref` is a [`FrameError`](crate::frame::FrameError).

mod base;
pub(crate) mod batch;
mod contents;
mod damage;
mod decoded;
mod directory;
mod placement;
mod reader;
mod reorder;
mod salvage;
mod source;
mod writer;

pub use base::Base;
#[doc(hidden)]
pub use contents::{Contents, list_frames};
pub use damage::Damage;
pub use reader::Reader;
pub use salvage::salvage;
#[doc(hidden)]
pub use salvage::salvage_with_base;
pub use writer::{Summary, Writer};
