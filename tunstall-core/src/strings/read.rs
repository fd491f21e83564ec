//! Reads one file of strings, in the format that its extension names.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use super::{gettext, nested};
use crate::error::{Fault, SpecError, SpecWarning, quoted, visible};
use crate::limits;
use crate::spec::{file, text};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Lines,
    Toml,
    Json,
    Gettext,
}

/// One string as its file gives it.
#[derive(Debug, Clone)]
pub(super) struct Entry {
    pub(super) key: String,
    /// Which plural form it is.
    pub(super) form: Option<usize>,
    /// `None` if it has not been translated.
    pub(super) text: Option<String>,
    /// The text that a `.po` file translates.
    pub(super) original: Option<String>,
    pub(super) span: Range<usize>,
}

impl Entry {
    pub(super) fn new(key: String, text: Option<&str>, span: Range<usize>) -> Self {
        Self { key, form: None, text: text.map(str::to_owned), original: None, span }
    }
}

#[derive(Debug, Clone)]
pub(super) struct File {
    /// What errors call it.
    origin: String,
    text: String,
    pub(super) format: Format,
    pub(super) entries: Vec<Entry>,
}

impl File {
    /// The text of `path`, which is within `folder`, before it is parsed.
    pub(super) fn open(folder: &Path, path: &Path) -> Result<Self, SpecError> {
        let origin = visible(path.to_string_lossy().chars());
        let help = "split it into several tables, or keep the strings in a column";
        let bytes = file::read(&folder.join(path), "file of strings", limits::STRINGS_BYTES, help)
            .map_err(Fault::unplaced)?;
        let text = text::decode_unicode(&bytes)
            .map_err(|(readable, fault)| fault.render(&origin, &readable))?;
        let text = text.strip_prefix('\u{feff}').unwrap_or(&text).replace("\r\n", "\n");
        // A carriage return alone ends lines only in a file that has no other line end.
        let text = if text.contains('\n') { text } else { text.replace('\r', "\n") };
        let format = match path
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_ascii_lowercase()
            .as_str()
        {
            "toml" => Format::Toml,
            "json" | "jsonc" => Format::Json,
            "po" | "pot" => Format::Gettext,
            _ => Format::Lines,
        };
        Ok(Self { origin, text, format, entries: Vec::new() })
    }

    /// Fills in the entries. After an error it may have some of them.
    pub(super) fn parse(&mut self) -> Result<(), SpecError> {
        let outcome = match self.format {
            Format::Toml => nested::toml(&self.text, &mut self.entries),
            Format::Json => {
                nested::json(&self.text, &mut self.entries).and_then(|()| self.check_keys())
            }
            Format::Gettext => gettext::entries(&self.text)
                .map(|entries| self.entries = entries)
                .and_then(|()| self.check_keys()),
            Format::Lines => {
                let mut start = 0;
                for (number, line) in self.text.split_terminator('\n').enumerate() {
                    self.entries.push(Entry::new(
                        format!("line {}", number + 1),
                        Some(line),
                        start..start + line.len(),
                    ));
                    start += line.len() + 1;
                }
                Ok(())
            }
        };
        outcome.map_err(|fault| self.report(fault))
    }

    fn check_keys(&self) -> Result<(), Fault> {
        let mut seen = BTreeMap::new();
        for entry in &self.entries {
            if let Some(first) = seen.insert((&entry.key, entry.form), entry) {
                let message = format!(
                    "{} is given twice, first on line {}",
                    quoted(&entry.key),
                    self.line_of(first)
                );
                return Err(Fault::new(message).at(entry.span.clone()).help("keep one of them"));
            }
        }
        Ok(())
    }

    pub(super) fn line_of(&self, entry: &Entry) -> usize {
        self.text[..entry.span.start].matches('\n').count() + 1
    }

    pub(super) fn report(&self, fault: Fault) -> SpecError {
        fault.render(&self.origin, &self.text)
    }

    pub(super) fn warn(&self, fault: Fault) -> SpecWarning {
        fault.warn(&self.origin, &self.text)
    }

    pub(super) fn origin(&self) -> &str {
        &self.origin
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }
}

/// A warning if the file's extension says that its lines are not simply its strings.
pub(super) fn check_format(path: &Path) -> Option<SpecWarning> {
    let format = match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "csv" => "CSV",
        "tsv" => "TSV",
        "arb" => "JSON",
        "yaml" | "yml" => "YAML",
        "xml" | "xlf" | "xliff" | "resx" => "XML",
        "ini" | "properties" => "INI",
        "ftl" => "Fluent",
        _ => return None,
    };
    let message = format!(
        "{} seems to be a {format} file, but each of its lines is taken as a string, just as it stands",
        quoted(&path.to_string_lossy())
    );
    Some(
        Fault::new(message)
            .help("save the strings one per line, or in a `.toml`, `.json` or `.po` file")
            .warn_unplaced(),
    )
}
