//! Reads one file of strings, in the format that its extension names.

use std::collections::BTreeMap;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

use super::entry::Entry;
use super::plurals::Plurals;
use super::{gettext, nested, printf};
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

#[derive(Debug, Clone)]
pub(super) struct File {
    /// What errors call it.
    origin: String,
    text: String,
    pub(super) format: Format,
    /// What the file was saved in. The escapes of a `.po` file are bytes in it too.
    encoding: &'static Encoding,
    pub(super) entries: Vec<Entry>,
    /// Only a `.po` file has a rule.
    pub(super) plurals: Option<Plurals>,
}

impl File {
    /// The text of `path`, which is within `folder`, before it is parsed.
    pub(super) fn open(folder: &Path, path: &Path) -> Result<Self, SpecError> {
        let origin = visible(path.to_string_lossy().chars());
        let help = "split it into several tables, or keep the strings in a column";
        let bytes = file::read(&folder.join(path), "file of strings", limits::STRINGS_BYTES, help)
            .map_err(Fault::unplaced)?;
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
        let declared =
            (format == Format::Gettext).then(|| gettext::declared_encoding(&bytes)).flatten();
        // Text in a legacy code page is hardly ever valid UTF-8 too, so such a file was converted and kept its old header.
        let encoding = declared
            .filter(|_| bytes.is_ascii() || str::from_utf8(&bytes).is_err())
            .unwrap_or(UTF_8);
        let legacy = (encoding != UTF_8)
            .then(|| encoding.decode_without_bom_handling_and_without_replacement(&bytes));
        let text = match legacy.flatten() {
            Some(text) => text.into_owned(),
            None => text::decode_unicode(&bytes)
                .map_err(|(readable, fault)| fault.render(&origin, &readable))?,
        };
        let text = text.strip_prefix('\u{feff}').unwrap_or(&text).replace("\r\n", "\n");
        // A carriage return alone ends lines only in a file that has no other line end.
        let text = if text.contains('\n') { text } else { text.replace('\r', "\n") };
        Ok(Self { origin, text, format, encoding, entries: Vec::new(), plurals: None })
    }

    /// Fills in the entries. After an error it may have some of them.
    pub(super) fn parse(&mut self) -> Result<(), SpecError> {
        let outcome = match self.format {
            Format::Toml => nested::toml(&self.text, &mut self.entries),
            Format::Json => {
                nested::json(&self.text, &mut self.entries).and_then(|()| self.check_keys())
            }
            Format::Gettext => gettext::entries(&self.text, self.encoding)
                .map(|(entries, plurals)| (self.entries, self.plurals) = (entries, Some(plurals)))
                .and_then(|()| self.check_keys()),
            Format::Lines => {
                check_count(self.text.lines().count())?;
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

    /// Warnings for the first of the `faults`, which are of one kind, and a count of the rest.
    pub(super) fn warn_of_each(&self, faults: Vec<Fault>) -> Vec<SpecWarning> {
        const MOST: usize = 10;
        let more = faults.len().saturating_sub(MOST);
        let rest = (more > 0).then(|| {
            Fault::new(format!("`{}` has {more} more like that", self.origin)).warn_unplaced()
        });
        faults
            .into_iter()
            .take(MOST)
            .map(|fault| fault.warn(&self.origin, &self.text))
            .chain(rest)
            .collect()
    }

    /// Warnings for conversions that only gettext's own run time understands.
    pub(super) fn warn_of_system_conversions(&self) -> Vec<SpecWarning> {
        let fault = |entry: &Entry| {
            let conversion = printf::system_conversion(entry.text_for(2))?;
            let message = format!(
                "{} stays as it is, because only gettext can replace it",
                quoted(conversion)
            );
            Some(
                Fault::new(message)
                    .at(entry.span.clone())
                    .help("write your chip's own conversion, such as `%lu`"),
            )
        };
        self.warn_of_each(self.entries.iter().filter_map(fault).collect())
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

pub(super) fn check_count(strings: usize) -> Result<(), SpecError> {
    if strings <= limits::STRINGS {
        return Ok(());
    }
    let message = format!(
        "the table would have {strings} strings, which is past the limit of {}",
        limits::STRINGS
    );
    Err(Fault::new(message)
        .help("split it into several tables, or keep the strings in a column")
        .unplaced())
}
