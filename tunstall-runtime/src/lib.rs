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

mod bits;
mod codec;
mod coder;
mod error;
mod expansion;
mod generated;
#[allow(unsafe_code)]
mod kernel;
mod message;
mod parser;
mod salvage;
mod storage;
pub mod stream;
mod symbol;
mod words;

pub use codec::Codec;
pub use coder::Coder;
pub use error::{DecodeError, EncodeError};
pub use parser::Codewords;
pub use salvage::Salvage;
pub use symbol::Symbol;

/// What generated code, the compiler, tests and benchmarks need.
#[doc(hidden)]
pub mod __private {
    pub use crate::generated::{LAYOUT, require_layout};
    pub use crate::kernel::{
        Kernel, Shortcut, TextTable, TransitionTable, Transitions, WordTable, entry, runs::max_run,
    };
    pub use crate::message::max_encoded_len;
    pub use crate::parser::{Parser, SortedWords, State, Step};
    pub use crate::storage::Aligned;
    pub use crate::symbol::Variant;
    pub use crate::words::{WordLayout, WordShape};
    pub use crate::{
        __alloc_calls as alloc_calls, __declare as declare, __inherent_calls as inherent_calls,
        Codec as AnyCodec,
    };
    #[cfg(feature = "alloc")]
    pub use alloc::{string::String, vec::Vec};
    pub use core::option::Option as Optional;
}
