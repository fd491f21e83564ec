//! The compiler behind `tunstall`, as a library.
//!
//! Each stage feeds the next: a [`Spec`] gives a distribution, that gives a [`Dictionary`], that gives tables, and
//! [`generate`] turns those into Rust. Programs can also use it to work with codes at run time:
//!
//! ```
//! use tunstall_core::{Analysis, Code, Spec};
//!
//! let spec = Spec::from_toml("weights = [9, 1]")?;
//! let code = Code::build(&spec)?;
//!
//! let expected = Analysis::of(&spec, code.dictionary())?.expected.expect("the spec has weights");
//! assert!(expected.entropy < expected.rate && expected.rate < 0.49);
//!
//! let flips = [0, 0, 0, 1, 0, 0, 0, 0];
//! assert_eq!(code.decode(&code.encode(&flips)?)?, flips);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The default feature `run` provides `Code` and the `train` module, and `export` the C and JavaScript back ends. The feature `serde` makes [`Description`],
//! [`Analysis`] and the figures serialisable.

mod analysis;
#[cfg(feature = "run")]
mod code;
mod compiled;
#[cfg(feature = "run")]
mod decoding;
mod dictionary;
mod distribution;
mod emit;
mod error;
mod fields;
mod file_format;
pub mod limits;
#[cfg(feature = "run")]
mod sampling;
mod spec;
mod strings;
mod tables;
#[cfg(feature = "run")]
pub mod train;

#[cfg(feature = "run")]
pub use analysis::RecordFigures;
pub use analysis::{Analysis, Figures, HuffmanSymbol, TreeNode};
#[cfg(feature = "run")]
pub use code::Code;
#[cfg(feature = "run")]
pub use decoding::DecodingTables;
pub use dictionary::Dictionary;
pub use distribution::{Alphabet, BitOrder, NumberType, Numbers, SymbolType, Values};
pub use emit::NOTICE;
pub use emit::json::Description;
pub use emit::rust::{
    GenerateOptions, Placeholder, generate, generate_strings, placeholder, strings_placeholder,
};
#[cfg(feature = "export")]
pub use emit::{
    c::CFiles, js::javascript, js::javascript_module, js::lorawan_formatter,
    js::lorawan_formatter_by_port, js::replaced_global,
};
pub use error::{SpecError, SpecWarning};
// For the command.
#[doc(hidden)]
pub use fields::{ColumnForm, FieldMeaning, FieldType, Fields};
pub use file_format::FileFormat;
#[doc(hidden)]
pub use spec::base64::decode as decode_base64;
#[doc(hidden)]
pub use spec::text::decode_text;
pub use spec::{Layout, Method, Spec};
pub use strings::Strings;
#[cfg(feature = "run")]
pub use tunstall_runtime::{Coder, DecodeError, EncodeError, Number, NumberCoder};
