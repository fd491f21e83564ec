//! What can go wrong with a column.

use core::fmt;

/// The version of the format.
pub(super) const VERSION: u8 = 1;

/// Why a column could not be written or read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnError {
    /// A row holds a byte that is not in the codec's alphabet.
    #[non_exhaustive]
    UnknownSymbol {
        /// The row.
        row: usize,
        /// How many bytes of the row come before it.
        position: usize,
        /// The byte.
        symbol: u8,
    },
    /// The rows or their codewords number 2^32 or more, or an offset does not fit the type asked for.
    TooLarge,
    /// The codec is for numbers or bits, and a column holds byte strings.
    NotAByteCodec,
    /// The bytes do not start as a column does.
    NotAColumn,
    /// The column is from a later release.
    #[non_exhaustive]
    UnsupportedVersion {
        /// Its format's version.
        version: u8,
    },
    /// The column was written with another codec.
    #[non_exhaustive]
    WrongCodec {
        /// The fingerprint in the column.
        written_with: u64,
        /// That of the codec given.
        given: u64,
    },
    /// There are more or fewer bytes than the header says.
    #[non_exhaustive]
    WrongLength {
        /// The bytes that there should be.
        expected: u64,
        /// The bytes that there are.
        found: usize,
    },
    /// The header, the index and the codewords do not agree.
    #[non_exhaustive]
    Damaged {
        /// The row in which the damage was found, if that is known.
        row: Option<usize>,
    },
    /// The checksum does not match.
    WrongChecksum,
    /// There is no such row.
    #[non_exhaustive]
    RowOutOfRange {
        /// The row asked for.
        row: usize,
        /// How many there are.
        rows: usize,
    },
    /// A buffer is too short.
    #[non_exhaustive]
    OutputTooSmall {
        /// The elements that it needs.
        needed: usize,
        /// The elements that it has.
        available: usize,
    },
    /// There is not enough memory for the rows.
    OutOfMemory,
}

impl fmt::Display for ColumnError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::UnknownSymbol { row, position, symbol } => {
                write!(
                    f,
                    "byte {symbol} (0x{symbol:02X}) at position {position} of row {row} is not in the codec's alphabet"
                )
            }
            Self::TooLarge => {
                f.write_str("the column is too large for its offsets; split it into several")
            }
            Self::NotAByteCodec => {
                f.write_str("a column needs a codec of bytes, not one of numbers or bits")
            }
            Self::NotAColumn => f.write_str("these bytes are not a column"),
            Self::UnsupportedVersion { version } => {
                write!(
                    f,
                    "the column has format version {version}, and this release reads {VERSION}; update tunstall"
                )
            }
            Self::WrongCodec { written_with, given } => {
                write!(
                    f,
                    "the column was written with the codec {written_with:#018x}, not with {given:#018x}"
                )
            }
            Self::WrongLength { expected, found } => {
                write!(f, "the column should have {expected} bytes, but has {found}")
            }
            Self::Damaged { row: Some(row) } => write!(f, "the column is damaged at row {row}"),
            Self::Damaged { row: None } => f.write_str("the column is damaged"),
            Self::WrongChecksum => {
                f.write_str("the column is damaged: its checksum does not match")
            }
            Self::RowOutOfRange { row, rows } => {
                write!(f, "there is no row {row} in a column of {rows}")
            }
            Self::OutputTooSmall { needed, available } => {
                write!(f, "the buffer needs a length of {needed}, but has {available}")
            }
            Self::OutOfMemory => f.write_str("there is not enough memory for the column's rows"),
        }
    }
}

impl core::error::Error for ColumnError {}
