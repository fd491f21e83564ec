//! Tunstall codes, built while your crate compiles.
//!
//! A Tunstall code cuts its input into *words*, which are runs of symbols, and writes each as its *codeword*, a number of fixed
//! width. To decode a word takes one table lookup and one copy.
//!
//! Describe your source in a TOML spec, and [`tunstall_codec!`] turns it into a *codec*: a type with an encoder, a decoder and
//! constant tables. Nothing is set up at run time.
//!
//! ```
//! tunstall::tunstall_codec!(name = Coin, toml = "weights = [9, 1]");
//!
//! let flips: Vec<u8> = (0..1000).map(|n| u8::from(n % 10 == 0)).collect();
//! let message = Coin::encode(&flips)?;
//! assert!(message.len() < 70);
//! assert_eq!(Coin::decode(&message)?, flips);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | for | use |
//! |---|---|
//! | a record in memory | a bare message, by the calls that [`Codec`] lists |
//! | a sensor's readings, in radio packets | a spec with `[[field]]` tables, and [`Packet`] |
//! | packets of a fixed size | [`Codec::fill_rows`] and [`Codec::decode_prefix`] |
//! | a program's own messages, kept small in flash | [`tunstall_strings!`] |
//! | many short strings, each read alone | [`column`](mod@column) |
//! | sensor samples or model weights | a spec such as `type = "i16"`, with the calls of [`ValueCodec`] |
//! | a codec that is chosen at run time | [`Coder`] |
//! | input that arrives in pieces, with no allocator | [`stream`] |
//! | data that needs checksums, or that may not suit the codec | [`frame`] |
//! | files and pipes | [`io`] |
//! | any file, with no spec | `compress::Compressor` |
//!
//! # Features
//!
//! | feature | gives | default |
//! |---|---|---|
//! | `macros` | [`tunstall_codec!`] and [`tunstall_strings!`] | on |
//! | `alloc` | calls that return a `Vec` or a `String`, writing columns, and [`frame`] | on |
//! | `std` | [`io`], and choosing vector loops at run time | on |
//! | `train` | `Code`, `Spec` and `train`, for codes at run time, and frames that hold their dictionaries | off |
//! | `compress` | `compress::Compressor`, which compresses any file as the command does. It implies `train` | off |
//! | `rayon` | coding a frame's blocks on several threads | off |

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(all(feature = "alloc", not(target_pointer_width = "16")))]
mod array;
#[cfg(feature = "compress")]
pub mod compress;
// `frame::compress` needs only part of it.
#[cfg(all(feature = "train", not(feature = "compress")))]
#[allow(dead_code, unreachable_pub, unused_imports)]
mod compress;
// A block can be larger than all the memory of a 16-bit target.
#[cfg(all(feature = "alloc", not(target_pointer_width = "16")))]
pub mod frame;
#[cfg(all(feature = "alloc", not(target_pointer_width = "16")))]
mod framing;
#[cfg(feature = "std")]
pub mod io;

pub use tunstall_runtime::{
    Codec, Coder, Codewords, DecodeError, EncodeError, Extent, Number, NumberCoder, Packet,
    PacketError, Row, Rows, Salvage, Symbol, Text, TextBytes, ValueCodec,
};

#[cfg(feature = "train")]
pub use tunstall_core::{
    Alphabet, BitOrder, Code, Dictionary, Figures, Layout, Method, NumberType, Numbers,
    RecordFigures, Spec, SpecError, SpecWarning, SymbolType, Values, train,
};

/// Columns of short byte strings, in which any row can be decoded alone.
///
/// Reading borrows the bytes and needs no allocator, so a column can be memory-mapped or sit in flash. Train its codec with
/// `tunstall train --lines`.
///
/// ```
/// use tunstall::column::{self, Column};
///
/// tunstall::tunstall_codec!(name = Bases, toml = "symbols = { A = 3, C = 2, G = 2, T = 3 }");
///
/// let bytes = column::encode(Bases::coder(), ["GATTACA", "", "GATC"])?;
/// let column = Column::open(Bases::coder(), &bytes)?;
///
/// let mut buffer = [0; 300];
/// let len = column.row_into(2, &mut buffer)?;
/// assert_eq!(&buffer[..len], b"GATC");
/// assert_eq!(column.rows_starting_with(b"GAT").collect::<Result<Vec<_>, _>>()?, [0, 2]);
/// # Ok::<(), column::ColumnError>(())
/// ```
pub mod column {
    pub use tunstall_runtime::column::*;
}

/// Incremental coding, in pieces of any size and without an allocator.
///
/// The result is the same as that of `encode` or `decode`, however the input and output are split.
///
/// ```
/// use tunstall::stream::Encoder;
///
/// tunstall::tunstall_codec!(name = Letters, toml = "size = 4\nsymbols = { A = 0.8, B = 0.2 }");
///
/// let mut encoder = Encoder::<Letters>::message(7);
/// let (mut symbols, mut sent, mut byte) = (&b"AAABBAA"[..], Vec::new(), [0]);
/// loop {
///     let progress = if symbols.is_empty() { encoder.finish(&mut byte)? } else { encoder.encode(symbols, &mut byte)? };
///     sent.extend_from_slice(&byte[..progress.written]);
///     symbols = &symbols[progress.read..];
///     if progress.done {
///         break;
///     }
/// }
/// assert_eq!(sent, Letters::encode(b"AAABBAA")?);
/// # Ok::<(), tunstall::EncodeError>(())
/// ```
pub mod stream {
    pub use tunstall_runtime::stream::{Decoder, Encoder, Progress};
}

/// What generated code needs.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "macros")]
    pub use tunstall_macros::{tunstall_codec, tunstall_strings};
    pub use tunstall_runtime::__private::*;
}

/// Compiles a spec into a unit struct that implements [`Codec`]. You can call its functions without importing the trait.
///
/// A spec of numbers or bits gives a struct that implements [`ValueCodec`] instead, on slices of its type or on packed bytes.
///
/// | argument | meaning |
/// |---|---|
/// | `file = "spec.toml"` | the spec, relative to the crate's `Cargo.toml`, or from a variable as in `"$OUT_DIR/spec.toml"` or `"$SPEC"` |
/// | `toml = "…"` | instead of `file`: the spec itself |
/// | `name = Scores` | the type's name, in place of the spec's `name` or the file's stem |
/// | `vis = pub(crate)` | the type's visibility, in place of `pub` |
/// | `crate = ::renamed` | the path to this crate, which the macro otherwise finds by itself |
/// | `derive = [Default, serde::Serialize]` | more traits for the enum of an `enum` spec. The likeliest symbol is the default |
///
/// A spec of `type = "enum"` also gives an enum, named after the codec with `Symbol` on the end.
///
/// ```
/// tunstall::tunstall_codec!(name = Door, toml = r#"
///     type = "enum"
///     bits = 4
///     symbols = { Shut = "90%", Open = "9%", Ajar = "1%" }
/// "#);
///
/// use DoorSymbol::{Open, Shut};
/// let readings = [Shut, Shut, Shut, Open, Shut];
/// assert_eq!(Door::decode(&Door::encode(&readings)?)?, readings);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A spec with fields gives a struct for a row, named after the codec with `Row` on the end, and calls for [packets](Packet) of them.
///
/// ```
/// tunstall::tunstall_codec!(name = Weather, toml = "field = [{ name = 'time', type = 'time' }, { name = 'temp_c', decimals = 2 }]");
///
/// let mut buffer = [0; 51];
/// let mut packet = Weather::packet(&mut buffer);
/// packet.push(&WeatherRow { time: 1_698_490_955, temp_c: 1995 })?;
/// let len = packet.finish();
/// assert_eq!(Weather::rows(&buffer[..len])?.next().unwrap().temp_c, 1995);
/// # Ok::<(), tunstall::PacketError>(())
/// ```
///
/// Editing the spec or its sample rebuilds the codec. A bad spec is a compile error with its line and column.
#[cfg(feature = "macros")]
#[macro_export]
macro_rules! tunstall_codec {
    ($($arguments:tt)*) => {
        $crate::__private::tunstall_codec! { [$crate] $($arguments)* }
    };
}

/// Compresses a file of strings into a unit struct. The struct returns any one of the strings as a [`Text`].
///
/// The file is a gettext `.po` file, a JSON object of strings, or TOML with entries such as `low_battery = "Battery low"`. Any other
/// file has a string on each line. The macro takes `file`, `name`, `vis` and `crate` as [`tunstall_codec!`] does, and editing the file
/// rebuilds the table. With `files = ["en.toml", "de.po"]`, each file is a language, and the first gives the keys.
///
/// ```
/// tunstall::tunstall_strings!(file = "README.md", name = Lines);
///
/// assert_eq!(format!("{:>12}", Lines::get(0).unwrap()), "  # tunstall");
/// ```
///
/// | item | gives |
/// |---|---|
/// | `get(index)`, `iter()` | the strings, in the file's order |
/// | a constant for each name | `lowBattery` and `low-battery` give `LOW_BATTERY`; `open` under `[menu]` gives `MENU_OPEN` |
/// | `LEN`, `MAX_LEN` | the number of strings, and the bytes in the longest |
/// | `get_in(language, index)` | with several files: a string in one language. The enum of those is named after the table, with `Language` on the end |
/// | `TABLE_BYTES` | every static byte: text, dictionary and offsets |
#[cfg(feature = "macros")]
#[macro_export]
macro_rules! tunstall_strings {
    ($($arguments:tt)*) => {
        $crate::__private::tunstall_strings! { [$crate] $($arguments)* }
    };
}
