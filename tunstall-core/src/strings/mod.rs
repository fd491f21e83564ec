//! String tables: files of strings become [`Strings`], and those become one packed array.

mod charset;
mod constants;
mod entry;
mod gettext;
mod nested;
mod pack;
mod pairing;
mod plurals;
mod printf;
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
use translations::{Key, MOST_FORMS};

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
        Self::read(None, paths)
    }

    /// As [`Self::from_files`], but the keys, their order and the text to fall back to are those of the file `keys`, which is no
    /// language of the table. Tables with the same `keys` have the same indexes.
    #[doc(hidden)]
    pub fn from_files_with_keys(
        keys: impl AsRef<Path>,
        paths: &[impl AsRef<Path>],
    ) -> Result<Self, SpecError> {
        let paths = Vec::from_iter(paths.iter().map(|path| (Path::new(""), path.as_ref())));
        Self::read(Some(keys.as_ref()), &paths)
    }

    fn read(keys_path: Option<&Path>, paths: &[(&Path, &Path)]) -> Result<Self, SpecError> {
        let (mut strings, mut files) = (Self::named_after(paths)?, Vec::new());
        for (folder, path) in keys_path.map(|path| (Path::new(""), path)).iter().chain(paths) {
            let mut file = File::open(folder, path)?;
            file.parse()?;
            strings.warnings.extend(read::check_format(path));
            strings.warnings.extend(file.warn_of_system_conversions());
            files.push(file);
        }
        // The indexes of tables that share their keys must not depend on their languages.
        let keys = translations::keys(&files, if keys_path.is_some() { MOST_FORMS } else { 0 });
        if keys_path.is_some()
            && let Some(key) = keys.iter().find(|key| key.form >= Some(MOST_FORMS))
        {
            let message = format!(
                "a table with a file of keys has {MOST_FORMS} plural forms, and this string has more in some language"
            );
            return Err(files[0].report(Fault::new(message).at(key.entry().span.clone())));
        }
        read::check_count(keys.len() * paths.len())?;
        let mut clashes = Vec::new();
        strings.constants = constants::of_keys(&files[0], &keys, &mut clashes)
            .map_err(|fault| files[0].report(fault))?;
        strings.warnings.extend(files[0].warn_of_each(clashes));
        for number in files.len() - paths.len()..files.len() {
            strings.add_language(&keys, &files, number)?;
        }
        Ok(Self { files, ..strings })
    }

    /// Adds the strings of the file with that `number`.
    fn add_language(
        &mut self,
        keys: &[Key<'_>],
        files: &[File],
        number: usize,
    ) -> Result<(), SpecError> {
        let (first, file) = (&files[0], &files[number]);
        let found = match number {
            0 => keys
                .iter()
                .map(|key| Some(key.entry()).filter(|entry| entry.text.is_some()))
                .collect(),
            _ => translations::line_up(keys, first, file, &mut self.warnings),
        };
        let missing = found.iter().filter(|entry| entry.is_none()).count();
        let fallback = if number > 0 { "the first language" } else { "the original text" };
        self.notes.extend((missing > 0).then(|| {
            format!("`{}` has no translation for {missing} of {} strings, which fall back to {fallback}", file.origin(), keys.len())
        }));
        let mut bytes: usize = self.texts.iter().map(|text| text.len() + 1).sum();
        for (key, entry) in keys.iter().zip(found) {
            let (number, (text, span)) = match entry {
                Some(entry) => (number, (entry.text_for(1), entry.span.clone())),
                None => (0, key.fallback(first, file)),
            };
            bytes += text.len() + 1;
            if bytes > limits::STRINGS_BYTES + 1 {
                let message = format!(
                    "the strings of all the languages are past the limit of {} MiB",
                    limits::STRINGS_BYTES >> 20
                );
                return Err(Fault::new(message).help("split them into several tables").unplaced());
            }
            self.texts.push(text.into());
            self.places.push((number, span));
        }
        Ok(())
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
        let texts = Vec::from_iter(
            self.texts.iter().map(|text| String::from_utf8_lossy(text).into_owned()),
        );
        if let Some((number, fault)) = charset.check(&texts) {
            let (file, span) = self.places[number].clone();
            return Err(self.files[file].report(fault.at(span)));
        }
        self.texts = texts.iter().map(|text| charset.encode(text)).collect();
        Ok(Self { has_charset: true, ..self })
    }

    /// The strings of the first language, then those of the second, and so on.
    #[doc(hidden)]
    pub fn texts(&self) -> &[Vec<u8>] {
        &self.texts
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
            let keys = translations::keys(std::slice::from_ref(&file), 0);
            strings.constants = constants::of_keys(&file, &keys, &mut Vec::new())
                .unwrap_or_else(|_| constants::made_usable(&keys, &mut Vec::new()));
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
