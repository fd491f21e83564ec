//! What the compressor chose, and what it would advise.

use std::string::String;
use std::vec::Vec;

use tunstall_core::FileFormat;

use crate::Values;

/// What has become of the input so far.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Report {
    /// The bytes of input that have been compressed.
    pub bytes: u64,
    /// Each dictionary that was stored, in order.
    pub choices: Vec<Choice>,
    /// Warnings and hints for the user. None is repeated.
    pub advice: Vec<Advice>,
}

impl Report {
    pub(super) fn advise(&mut self, advice: Advice) {
        if !self.advice.contains(&advice) {
            self.advice.push(advice);
        }
    }
}

/// A dictionary that was trained and stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// The type of data that it was trained for.
    pub values: Values,
    /// How many words it has.
    pub words: usize,
    /// The bytes that it takes in the output.
    pub stored_len: usize,
}

/// Something about the input that makes it compress less well. The data still decompresses exactly.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Advice {
    /// The file's header is broken.
    #[non_exhaustive]
    BrokenHeader {
        /// The format that the file seems to have.
        format: FileFormat,
        /// What is wrong.
        cause: String,
    },
    /// Lines were asked for, but the input is not lines of bytes that end in LF.
    #[non_exhaustive]
    NotLines {
        /// What it is instead, and what to do.
        cause: &'static str,
    },
    /// The input has long repeats, so an LZ compressor such as zstd would make it much smaller.
    LongRepeats,
}
