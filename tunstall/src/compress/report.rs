//! What the compressor chose, and what it would advise.

use std::string::String;
use std::vec::Vec;

use tunstall_core::FileFormat;

use crate::train::{Data, DataType};
use crate::{Code, Values, array};

/// What has become of the input so far.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Report {
    /// The bytes of input that have been compressed.
    pub bytes: u64,
    /// Each dictionary that was used, in order. A built-in one is listed once for each type of number.
    pub choices: Vec<Choice>,
    /// Warnings and hints for the user. None is repeated.
    pub advice: Vec<Advice>,
    /// The bytes of input that were predicted from a base.
    pub bytes_from_base: u64,
}

impl Report {
    /// Lists the built-in dictionary of the block that has this `body`.
    pub(super) fn note_built_in(&mut self, body: &[u8]) {
        let described = array::decode::describe(body);
        self.bytes_from_base +=
            described.and_then(|(layout, _)| layout.base.and(Some(layout.len as u64))).unwrap_or(0);
        let choice = described.and_then(|(layout, method)| {
            let mut data_type = DataType::from(Data::named(layout.type_name())?);
            (data_type.channels, data_type.big_endian) = (layout.channels, layout.is_big_endian);
            Some(Choice {
                values: data_type.default_values()?,
                words: method.dictionary().words(),
                stored_len: 0,
            })
        });
        let is_new = choice.is_some_and(|choice| !self.choices.contains(&choice));
        self.choices.extend(choice.filter(|_| is_new));
    }

    pub(super) fn advise(&mut self, advice: Advice) {
        if !self.advice.contains(&advice) {
            self.advice.push(advice);
        }
    }
}

/// A dictionary that was trained and stored, or a built-in one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// The type of data that it codes.
    pub values: Values,
    /// How many words it has.
    pub words: usize,
    /// The bytes that it takes in the output, which is 0 for a built-in one.
    pub stored_len: usize,
}

impl Choice {
    pub(super) fn of(code: &Code) -> Self {
        Self {
            values: code.values(),
            words: code.dictionary().words().len(),
            stored_len: code.to_bytes().len(),
        }
    }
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
