//! What can go wrong in a build script.

use std::path::PathBuf;
use std::{fmt, io};

use tunstall_core::SpecError;

/// Why a codec could not be generated. `Debug` prints the same as `Display`, since that is what `?` in `main` shows.
#[non_exhaustive]
pub enum Error {
    /// The spec is missing or wrong.
    Spec(SpecError),
    /// An option of the [`Builder`](crate::Builder) is not the Rust that it should be.
    #[non_exhaustive]
    BadOption {
        /// The option's name.
        option: &'static str,
        /// What it was set to.
        value: String,
    },
    /// `OUT_DIR` is not set, so this is not a build script.
    NoOutDir,
    /// A path cannot be passed to Cargo.
    #[non_exhaustive]
    Unwatchable {
        /// The spec or its sample.
        file: PathBuf,
    },
    /// A table of strings was asked for in a language other than Rust or C.
    StringsFormat,
    /// No header that C can include goes with the output's name.
    #[non_exhaustive]
    BadCFile {
        /// The output.
        file: PathBuf,
    },
    /// The output could not be written.
    #[non_exhaustive]
    Write {
        /// The output.
        file: PathBuf,
        /// The cause.
        source: io::Error,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Spec(error) => error.fmt(f),
            Self::BadOption { option, value } => write!(f, "{value:?} is not valid Rust for the option `{option}`"),
            Self::NoOutDir => f.write_str("`OUT_DIR` is not set; call this from a build script, or give `out_file` an absolute path"),
            Self::Unwatchable { file } => write!(f, "Cargo cannot watch {file:?}; rename it in UTF-8, with no line break"),
            Self::StringsFormat => f.write_str("a table of strings can be written only as Rust or C"),
            Self::BadCFile { file } => write!(f, "C cannot include a header named after {file:?}; choose a plain name that ends in `.c`"),
            Self::Write { file, source } => write!(f, "cannot write {file:?}: {source}"),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

impl From<SpecError> for Error {
    fn from(error: SpecError) -> Self {
        Self::Spec(error)
    }
}
