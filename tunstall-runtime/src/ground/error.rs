//! What can go wrong with a message.

use core::fmt;

/// Why symbols could not be encoded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum EncodeError {
    /// The input holds a symbol that the spec does not name.
    #[non_exhaustive]
    UnknownSymbol {
        /// The byte's value, or the character's Unicode scalar value.
        symbol: u32,
        /// How many symbols come before it.
        position: u64,
    },
    /// The output buffer is shorter than the message.
    #[non_exhaustive]
    OutputTooSmall {
        /// The bytes in the message.
        needed: usize,
        /// The bytes in the buffer.
        available: usize,
    },
    /// An incremental encoder was given more or fewer symbols than its message's header promised.
    #[non_exhaustive]
    WrongLength {
        /// The symbols promised.
        promised: u64,
        /// The symbols given.
        given: u64,
    },
    /// An incremental encoder was given symbols after `finish` had closed its message.
    AlreadyFinished,
    /// The bytes given to a [`Coder`](crate::Coder) of numbers end in the middle of a value.
    #[non_exhaustive]
    PartialValue {
        /// The bytes given.
        len: usize,
        /// The bytes in a value.
        value_len: usize,
    },
    /// The input to `fill_rows` ends within its first row.
    #[non_exhaustive]
    PartialRow {
        /// The values given.
        values: usize,
        /// The values in a row.
        channels: usize,
    },
}

impl fmt::Display for EncodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::UnknownSymbol { symbol, position } => {
                write!(f, "symbol {symbol} (0x{symbol:02X}")?;
                if let Some(character) =
                    char::from_u32(symbol).filter(|c| c.is_ascii_graphic() || symbol > 0xFF)
                {
                    write!(f, ", {character:?}")?;
                }
                write!(f, ") at position {position} is not in the codec's alphabet")
            }
            Self::OutputTooSmall { needed, available } => {
                write!(f, "the message needs {needed} bytes, but the buffer has {available}")
            }
            Self::AlreadyFinished => f.write_str(
                "the encoder has finished its message; start another with a new encoder",
            ),
            Self::PartialValue { len, value_len } => {
                write!(
                    f,
                    "{len} bytes are not a whole number of {value_len}-byte values; only a frame can hold the rest"
                )
            }
            Self::PartialRow { values, channels } => {
                write!(f, "{values} values are not a whole row of {channels} channels")
            }
            Self::WrongLength { promised, given } => {
                write!(
                    f,
                    "the message's header promised {promised} symbols, but the encoder was given {given}"
                )
            }
        }
    }
}

impl core::error::Error for EncodeError {}

/// Why a message could not be decoded. Offsets count bytes from the start of the message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    /// The symbol count is not a 64-bit number in shortest-form LEB128.
    #[non_exhaustive]
    InvalidCount {
        /// The offset at which the problem was found.
        offset: u64,
    },
    /// The message has fewer symbols than its count says. It was cut short, or damage made a word shorter.
    #[non_exhaustive]
    Truncated {
        /// Where it ends.
        offset: u64,
    },
    /// A codeword stands for no word.
    #[non_exhaustive]
    UnassignedCodeword {
        /// The codeword.
        codeword: u16,
        /// The byte that holds its first bit.
        offset: u64,
    },
    /// The message goes on after its last symbol.
    #[non_exhaustive]
    TrailingData {
        /// The offset of the first extra byte.
        offset: u64,
    },
    /// The bits that fill the last byte are not all zero.
    #[non_exhaustive]
    NonZeroPadding {
        /// The last byte.
        offset: u64,
    },
    /// The message has more symbols than the caller's buffer or limit allows.
    #[non_exhaustive]
    OutputTooSmall {
        /// The symbols in the message.
        needed: u64,
        /// The symbols allowed.
        available: usize,
    },
    /// A message of numbers has a value with more bits than its type allows.
    #[non_exhaustive]
    InvalidEscape {
        /// The offset at which the problem was found.
        offset: u64,
    },
    /// A codec of packed bits met a message whose symbols do not fill whole bytes.
    #[non_exhaustive]
    PartialByte {
        /// The symbols in the message.
        symbols: u64,
    },
    /// The bytes are a frame, and not a bare message.
    IsFrame,
    /// The bytes are a column, and not a bare message.
    IsColumn,
    /// There is not enough memory for the symbols.
    #[non_exhaustive]
    OutOfMemory {
        /// The symbols in the message.
        needed: u64,
    },
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::InvalidCount { offset } => {
                write!(f, "the message's symbol count is malformed at byte {offset}")
            }
            Self::Truncated { offset } => {
                write!(
                    f,
                    "the message ends at byte {offset} with fewer symbols than its count: it is truncated, damaged or from another codec"
                )
            }
            Self::UnassignedCodeword { codeword, offset } => {
                write!(
                    f,
                    "codeword {codeword} at byte {offset} is unassigned: the message is damaged or from another codec"
                )
            }
            Self::TrailingData { offset } => {
                write!(f, "the message has trailing data from byte {offset}, after its last symbol")
            }
            Self::NonZeroPadding { offset } => {
                write!(f, "the padding in byte {offset} of the message is not zero")
            }
            Self::OutputTooSmall { needed, available } => {
                write!(
                    f,
                    "the message has {needed} symbols, but there is room for only {available}"
                )
            }
            Self::InvalidEscape { offset } => write!(
                f,
                "the escape at byte {offset} is too long: the message is damaged or from another codec"
            ),
            Self::PartialByte { symbols } => write!(
                f,
                "the message has {symbols} bits, which do not fill whole bytes; decode it with the `u8` codec of the same weights"
            ),
            Self::IsFrame => f.write_str("these bytes are a frame, not a bare message"),
            Self::IsColumn => f.write_str("these bytes are a column, not a bare message"),
            Self::OutOfMemory { needed } => {
                write!(f, "there is not enough memory for the message's {needed} symbols")
            }
        }
    }
}

impl core::error::Error for DecodeError {}
