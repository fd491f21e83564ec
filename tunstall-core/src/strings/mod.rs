//! String tables: a file of strings becomes [`Strings`], and those become one packed array.

mod pack;
mod read;

use std::path::{Path, PathBuf};

use crate::error::{Fault, SpecError, SpecWarning, visible};
use crate::spec::names;
pub(crate) use pack::Packed;

/// The strings of a table, in order.
#[derive(Debug, Clone)]
pub struct Strings {
    pub(crate) texts: Vec<String>,
    /// The constant of each string, if they have names.
    pub(crate) constants: Vec<String>,
    file: PathBuf,
    warnings: Vec<SpecWarning>,
}

impl Strings {
    /// Reads a file of lines or, if its name ends in `.toml`, of named strings.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, SpecError> {
        Self::from_file_in(Path::new(""), path.as_ref())
    }

    /// As [`Self::from_file`], for a `path` within `folder`. Errors name only the path.
    #[doc(hidden)]
    pub fn from_file_in(folder: &Path, path: &Path) -> Result<Self, SpecError> {
        let (texts, constants) = read::file(folder, path)?;
        Ok(Self {
            texts,
            constants,
            file: path.to_owned(),
            warnings: Vec::from_iter(read::check_format(path)),
        })
    }

    /// What looks like a slip in the file. The macro, the build script and the command all show these.
    pub fn warnings(&self) -> &[SpecWarning] {
        &self.warnings
    }

    /// Empty strings under whatever names can be read from a file that has errors.
    pub(crate) fn outline(folder: &Path, path: &Path) -> Self {
        let constants = read::likely_constants(folder, path);
        Self {
            texts: vec![String::new(); constants.len()],
            constants,
            file: path.to_owned(),
            warnings: Vec::new(),
        }
    }

    /// The bytes in the longest string.
    pub(crate) fn max_len(&self) -> usize {
        self.texts.iter().map(String::len).max().unwrap_or(0)
    }

    /// The file's name, on one line and with nothing invisible in it.
    pub(crate) fn origin(&self) -> String {
        visible(self.file.file_name().unwrap_or_default().to_string_lossy().chars())
    }

    /// The name that was `given`, or else one from the file's stem.
    pub(crate) fn table_name(&self, given: Option<&str>) -> Result<String, SpecError> {
        let from_file = || {
            names::from_file_stem(Some(&self.file))
                .map_err(|fault| fault.help("name the table, with `name = Messages` or `--name`"))
        };
        given.map_or_else(from_file, names::check_type_name).map_err(Fault::unplaced)
    }
}
