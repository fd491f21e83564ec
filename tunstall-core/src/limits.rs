//! The largest inputs that the compiler takes. Each is far above real use, and is checked before the work it guards.

/// Bytes in a spec file.
pub const SPEC_BYTES: usize = 8 << 20;

/// Commas, brackets, dots and line ends in a spec, which bound the memory that parsing it takes.
pub const SPEC_SEPARATORS: usize = 1_000_000;

/// Bytes in the file that a spec's `sample` key names.
pub const SAMPLE_BYTES: usize = 64 << 20;

/// Symbols in an alphabet.
pub const SYMBOLS: usize = 256;

/// Bits in a codeword.
pub const BITS: u32 = 16;

/// Words in a dictionary.
pub const WORDS: usize = 1 << BITS;

/// Words in a dictionary with `encoder = "match"`.
pub const MATCH_WORDS: usize = 4096;

/// Symbols in one word.
pub const WORD_LEN: usize = 8192;

/// Bytes in a codec's tables, and symbols in all its words together.
///
/// The `plural` method considers the textbook code only when it is within this limit, so raising the limit must leave
/// that choice alone.
pub const TABLE_BYTES: usize = 16 << 20;

/// Digits in a weight, or in either half of a fraction.
pub const WEIGHT_DIGITS: usize = 100;

/// The magnitude of a weight's decimal exponent.
pub const WEIGHT_EXPONENT: u32 = 400;

/// Bits in the common denominator of one set of weights.
pub const DENOMINATOR_BITS: u64 = 4096;

/// Channels in a codec of numbers.
pub const CHANNELS: usize = 1024;

/// Differences in a codec of numbers.
pub const DIFFERENCES: usize = 3;

/// Languages in a table of strings.
pub const LANGUAGES: usize = 64;

/// Bytes in a file of strings, and in the strings of all a table's languages.
pub const STRINGS_BYTES: usize = 4 << 20;
/// Strings in a table, counted in every language.
pub const STRINGS: usize = 1 << 19;
/// Bytes in a string's name, with those of the tables around it.
pub const NAME_BYTES: usize = 255;

/// Fields in a row.
pub const FIELDS: usize = 64;

/// Decimal places of a field.
pub const DECIMALS: u32 = 9;

/// Rows in a packet.
pub const PACKET_ROWS: usize = tunstall_runtime::__private::MOST_ROWS;

/// Bytes in a packet of rows.
pub const PACKET_BYTES: usize = tunstall_runtime::__private::MOST_PACKET_BYTES;
