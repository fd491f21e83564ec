//! String tables: files of strings become [`Strings`], and those become one packed array.

mod charset;
mod constants;
mod gettext;
mod nested;
mod pack;
mod pairing;
mod read;
mod translations;

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::error::{Fault, SpecError, SpecWarning, visible};
use crate::limits;
use crate::spec::names;
use charset::Charset;
pub(crate) use constants::Language;
pub(crate) use pack::Packed;
use read::File;

/// The strings of a table, in order, in one language or several.
#[derive(Debug, Clone, Default)]
pub struct Strings {
    /// Those of the first language, then those of the second, and so on.
    pub(crate) texts: Vec<Vec<u8>>,
    /// The file that each came from, and where in it.
    places: Vec<(usize, Range<usize>)>,
    /// The constant of each string of a language, if they have names.
    pub(crate) constants: Vec<String>,
    /// Empty if there is only one.
    pub(crate) languages: Vec<Language>,
    /// Whether the texts are in a display's own codes, and not in UTF-8.
    pub(crate) has_charset: bool,
    files: Vec<File>,
    first_path: PathBuf,
    warnings: Vec<SpecWarning>,
    notes: Vec<String>,
}

impl Strings {
    /// Reads a `.toml`, `.json` or gettext `.po` file of named strings. Any other file has a string on each line.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, SpecError> {
        Self::from_files(&[path])
    }

    /// Reads a file for each language. The first gives the keys and their order, and the text for any key that another lacks.
    pub fn from_files(paths: &[impl AsRef<Path>]) -> Result<Self, SpecError> {
        Self::from_files_in(&Vec::from_iter(
            paths.iter().map(|path| (Path::new(""), path.as_ref())),
        ))
    }

    /// As [`Self::from_files`], for paths that are each within a folder. Errors name only the path.
    #[doc(hidden)]
    pub fn from_files_in(paths: &[(&Path, &Path)]) -> Result<Self, SpecError> {
        let mut strings = Self::named_after(paths)?;
        for &(folder, path) in paths {
            let mut file = File::open(folder, path)?;
            file.parse()?;
            strings.files.push(file);
            strings.warnings.extend(read::check_format(path));
        }
        let Self { texts, places, constants, files, warnings, notes, .. } = &mut strings;
        let keys = translations::keys(files);
        *constants =
            constants::of_keys(&files[0], &keys).map_err(|fault| files[0].report(fault))?;
        for (number, file) in files.iter().enumerate() {
            let (found, missing) = match number {
                0 => (
                    vec![None; keys.len()],
                    file.entries.iter().filter(|entry| entry.text.is_none()).count(),
                ),
                _ => {
                    let found = translations::line_up(&keys, file, warnings);
                    let missing = found.iter().filter(|entry| entry.is_none()).count();
                    (found, missing)
                }
            };
            let fallback = if number > 0 { "the first language" } else { "the original text" };
            notes.extend((missing > 0).then(|| format!("`{}` has no translation for {missing} of {} strings, which fall back to {fallback}", file.origin(), keys.len())));
            for (key, entry) in keys.iter().zip(found) {
                let (number, entry) = entry.map_or((0, key), |entry| (number, entry));
                texts.push(entry.text.clone().unwrap_or_default().into_bytes());
                places.push((number, entry.span.clone()));
            }
            if texts.iter().map(|text| text.len() + 1).sum::<usize>() > limits::STRINGS_BYTES + 1 {
                let message = format!(
                    "the strings of all the languages are past the limit of {} MiB",
                    limits::STRINGS_BYTES >> 20
                );
                return Err(Fault::new(message).help("split them into several tables").unplaced());
            }
        }
        Ok(strings)
    }

    /// No strings yet, but the names that come from the files.
    fn named_after(paths: &[(&Path, &Path)]) -> Result<Self, SpecError> {
        let paths = Vec::from_iter(paths.iter().map(|&(_, path)| path));
        let languages = match paths.len() {
            1 => Vec::new(),
            2..=limits::LANGUAGES => constants::languages(&paths).map_err(Fault::unplaced)?,
            count => {
                return Err(Fault::new(format!(
                    "a table has 1 to {} languages, not {count}",
                    limits::LANGUAGES
                ))
                .unplaced());
            }
        };
        Ok(Self { languages, first_path: paths[0].to_owned(), ..Self::default() })
    }

    /// As [`Self::from_files_in`], for one file.
    #[doc(hidden)]
    pub fn from_file_in(folder: &Path, path: &Path) -> Result<Self, SpecError> {
        Self::from_files_in(&[(folder, path)])
    }

    /// The same strings in a display's own codes, for C. The file at `path` has TOML lines such as `"°" = 0xDF`.
    pub fn with_charset(mut self, path: impl AsRef<Path>) -> Result<Self, SpecError> {
        if self.has_charset {
            return Err(Fault::new("these strings have a character set already").unplaced());
        }
        let charset = Charset::from_file(path.as_ref())?;
        for (text, (file, span)) in self.texts.iter_mut().zip(&self.places) {
            *text = charset
                .encode(&String::from_utf8_lossy(text))
                .map_err(|fault| self.files[*file].report(fault.at(span.clone())))?;
        }
        Ok(Self { has_charset: true, ..self })
    }

    /// Likely mistakes in the files. The macro, the build script and the command all show these.
    pub fn warnings(&self) -> &[SpecWarning] {
        &self.warnings
    }

    /// For each file that lacks some translations, a line that counts them.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Empty strings under whatever names can be read from files that have errors.
    pub(crate) fn outline(paths: &[(&Path, &Path)]) -> Self {
        let mut strings = Self::named_after(paths).unwrap_or_default();
        if let Some(mut file) = paths
            .first()
            .and_then(|&(folder, path)| File::open(folder, path).ok())
            .filter(|file| file.format != read::Format::Lines)
        {
            // The names before a mistake still serve.
            let _ = file.parse();
            strings.constants = constants::of_keys(&file, &file.entries)
                .unwrap_or_else(|_| constants::made_usable(&file.entries));
        }
        Self {
            texts: vec![Vec::new(); strings.constants.len() * strings.languages.len().max(1)],
            ..strings
        }
    }

    /// The strings in each language.
    pub(crate) fn len(&self) -> usize {
        self.texts.len() / self.languages.len().max(1)
    }

    /// The bytes in the longest string.
    pub(crate) fn max_len(&self) -> usize {
        self.texts.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// The first file's name, on one line and with nothing invisible in it.
    pub(crate) fn origin(&self) -> String {
        visible(self.first_path.file_name().unwrap_or_default().to_string_lossy().chars())
    }

    /// The name that was `given`, or else one from the first file's stem.
    pub(crate) fn table_name(&self, given: Option<&str>) -> Result<String, SpecError> {
        let from_file = || {
            names::from_file_stem(Some(&self.first_path))
                .map_err(|fault| fault.help("name the table, with `name = Messages` or `--name`"))
        };
        given.map_or_else(from_file, names::check_type_name).map_err(Fault::unplaced)
    }
}
