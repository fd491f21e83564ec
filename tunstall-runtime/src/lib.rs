//! The coding loops behind `tunstall`, which re-exports everything here that programs need.
//!
//! They have a crate of their own because both generated codecs and the compiler's run-time codes go through them, and
//! `tunstall` depends on the compiler for its macro. Depend on `tunstall`: items that it does not re-export may change
//! in any release.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// The top floor is what users call. Imports only go down: from it to `encode` and `decode`, then `tables`, then `ground`.
#[doc(hidden)]
#[forbid(unsafe_code)]
#[path = "generated/mod.rs"]
pub mod __private;
#[forbid(unsafe_code)]
mod calls;
#[forbid(unsafe_code)]
mod codec;
#[forbid(unsafe_code)]
mod coder;
#[cfg(feature = "column")]
pub mod column;
mod layers;
#[forbid(unsafe_code)]
mod loops;
#[forbid(unsafe_code)]
mod packet;
#[forbid(unsafe_code)]
mod readings;
#[forbid(unsafe_code)]
mod salvage;
#[forbid(unsafe_code)]
pub mod stream;
#[forbid(unsafe_code)]
mod strings;
mod symbol;

mod decode;
mod encode;

#[forbid(unsafe_code)]
mod tables;

mod ground;

pub use codec::{Codec, Codewords, ValueCodec};
pub use coder::Coder;
pub use ground::error::{DecodeError, EncodeError};
pub use ground::extent::Extent;
pub use layers::numbers::{Number, NumberCoder};
pub use readings::{Packet, PacketError, Row, Rows};
pub use salvage::Salvage;
pub use strings::{Text, TextBytes};
pub use symbol::Symbol;
