//! What can go wrong with a frame.

use core::fmt;

use super::format::{MAX_BLOCK_LEN, MAX_CODECS, VERSION};
use crate::DecodeError;

/// Why a frame could not be read or written. Offsets count bytes of the encoded stream.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrameError {
    /// The magic number is missing where a frame should begin.
    #[non_exhaustive]
    NotAFrame {
        /// Where it should be.
        offset: u64,
    },
    /// The frame is of a format version that this release does not know.
    #[non_exhaustive]
    UnsupportedVersion {
        /// The frame's version.
        version: u8,
    },
    /// The frame was written with a codec that the reader was not given.
    #[non_exhaustive]
    UnknownCodec {
        /// That codec's fingerprint.
        fingerprint: u64,
    },
    /// The frame was written against a base, and the reader was given none.
    #[non_exhaustive]
    NeedsBase {
        /// The bytes in that base.
        len: u64,
    },
    /// The reader's base does not have the length of the one that the frame was written against.
    #[non_exhaustive]
    WrongBaseLen {
        /// The bytes in the right base.
        needed: u64,
        /// The bytes in the reader's.
        found: u64,
    },
    /// Bytes of the reader's base are not those that a block was predicted from.
    #[non_exhaustive]
    WrongBase {
        /// Where those bytes begin in the base.
        start: u64,
        /// Where they end.
        end: u64,
    },
    /// The data ends before the frame does.
    #[non_exhaustive]
    Truncated {
        /// Where it ends.
        offset: u64,
    },
    /// A frame's header fails its checksum.
    #[non_exhaustive]
    DamagedHeader {
        /// Where the header begins.
        offset: u64,
    },
    /// A block fails its checksum, or its head does.
    #[non_exhaustive]
    DamagedBlock {
        /// Where the block begins.
        offset: u64,
    },
    /// A frame's end mark or index is missing, fails its checksum, or does not match the blocks before it.
    #[non_exhaustive]
    DamagedIndex {
        /// Where the end mark begins, or should end.
        offset: u64,
    },
    /// A block is lost, repeated or out of order.
    #[non_exhaustive]
    MisplacedBlock {
        /// Where the unexpected block or end mark begins.
        offset: u64,
        /// The bytes that the frame had decoded to so far.
        expected: u64,
        /// The bytes that should have come before what was found.
        found: u64,
    },
    /// A whole frame of a stream of several is lost, repeated or out of order.
    #[non_exhaustive]
    MisplacedFrame {
        /// Where the unexpected frame begins.
        offset: u64,
    },
    /// A block passes its checksum, but is not one that a writer makes.
    #[non_exhaustive]
    InvalidBlock {
        /// Where the block begins.
        offset: u64,
        /// What is wrong with its message, if it has one.
        cause: Option<DecodeError>,
    },
    /// A dictionary that the frame holds fails its checksum, or is missing.
    #[non_exhaustive]
    DamagedDictionary {
        /// Where its record begins.
        offset: u64,
    },
    /// A dictionary passes its checksum, but is invalid, is past the limits, or is not the one that the header names.
    #[non_exhaustive]
    InvalidDictionary {
        /// Where its record begins.
        offset: u64,
    },
    /// The frame holds its dictionary, and this crate was built without the feature `train`.
    NeedsTrainFeature,
    /// The data decodes to more than the caller's limit.
    #[non_exhaustive]
    TooLarge {
        /// The limit.
        limit: u64,
    },
    /// There is not enough memory for the decoded bytes.
    OutOfMemory,
    /// A writer was given more than [`MAX_CODECS`] coders, or that many for a frame of lines or with dictionaries.
    TooManyCodecs,
    /// A writer's block length is 0 or over [`MAX_BLOCK_LEN`].
    BadBlockLen,
}

impl fmt::Display for FrameError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotAFrame { offset: 0 } => {
                f.write_str("not a tunstall frame: the magic number is missing or damaged")
            }
            Self::NotAFrame { offset } => {
                write!(f, "the trailing data from byte {offset} is not a tunstall frame")
            }
            Self::UnsupportedVersion { version } => {
                write!(
                    f,
                    "the frame has format version {version}, and this release reads up to version {VERSION}: update tunstall, unless the header is damaged"
                )
            }
            Self::UnknownCodec { fingerprint } => {
                write!(
                    f,
                    "wrong spec: the frame needs a codec with fingerprint {fingerprint:#018x}, and none given has it"
                )
            }
            Self::NeedsBase { len } => write!(
                f,
                "the data was compressed against a base of {len} bytes, and cannot be decoded without it"
            ),
            Self::WrongBaseLen { needed, found } => {
                write!(
                    f,
                    "wrong base: the data was compressed against a base of {needed} bytes, and this one has {found}"
                )
            }
            Self::WrongBase { start, end } => {
                write!(
                    f,
                    "wrong base: between its bytes {start} and {end}, it differs from the one that the data was compressed against"
                )
            }
            Self::Truncated { offset } => {
                write!(f, "the frame is truncated: the data ends at byte {offset}")
            }
            Self::DamagedHeader { offset } => write!(
                f,
                "the frame header at byte {offset} is damaged: its checksum does not match"
            ),
            Self::DamagedBlock { offset } => {
                write!(f, "the block at byte {offset} is damaged: its checksum does not match")
            }
            Self::DamagedIndex { offset } => {
                write!(
                    f,
                    "the end mark and index near byte {offset} are damaged or missing, or their checksum does not match the blocks"
                )
            }
            Self::MisplacedBlock { offset, expected, found } => {
                write!(
                    f,
                    "a block is missing or out of order: at byte {offset} the frame goes on from decoded byte {found}, not {expected}"
                )
            }
            Self::MisplacedFrame { offset } => {
                write!(
                    f,
                    "a frame is missing or out of order: the one at byte {offset} does not go on from what comes before it"
                )
            }
            Self::InvalidBlock { offset, cause: None } => {
                write!(f, "the block at byte {offset} has an invalid codec or length")
            }
            Self::InvalidBlock { offset, cause: Some(cause) } => {
                write!(f, "the block at byte {offset} is invalid: {cause}")
            }
            Self::DamagedDictionary { offset } => {
                write!(
                    f,
                    "the dictionary at byte {offset} is damaged or missing: its checksum does not match"
                )
            }
            Self::InvalidDictionary { offset } => {
                write!(
                    f,
                    "the dictionary at byte {offset} is invalid, past the limits, or not the one that the header names"
                )
            }
            Self::NeedsTrainFeature => f.write_str(
                "the frame holds its own dictionary; turn on tunstall's feature `train` to read it",
            ),
            Self::TooLarge { limit } => {
                write!(f, "the data decodes to more than the limit of {limit} bytes")
            }
            Self::OutOfMemory => f.write_str("there is not enough memory for the decoded data"),
            Self::TooManyCodecs => write!(
                f,
                "a frame can have at most {MAX_CODECS} codecs, or one fewer with lines or dictionaries"
            ),
            Self::BadBlockLen => write!(f, "a block can have 1 to {MAX_BLOCK_LEN} bytes"),
        }
    }
}

impl core::error::Error for FrameError {}

#[cfg(feature = "std")]
impl From<FrameError> for std::io::Error {
    fn from(error: FrameError) -> Self {
        use std::io::ErrorKind;
        let kind = match error {
            FrameError::Truncated { .. } => ErrorKind::UnexpectedEof,
            FrameError::OutOfMemory => ErrorKind::OutOfMemory,
            FrameError::TooManyCodecs | FrameError::BadBlockLen => ErrorKind::InvalidInput,
            _ => ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}
