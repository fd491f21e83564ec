//! Files to read, or standard input.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use anyhow::{Context, Result, bail};
use indicatif::ProgressBar;
use tunstall_core::{Alphabet, Spec, SymbolType};

use crate::terminal;

pub(crate) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call `path`, with nothing in it that a terminal would act on.
pub(crate) fn name_of(path: &Path) -> String {
    format!("`{}`", path.to_string_lossy().replace(char::is_control, "\u{fffd}"))
}

/// A reader whose errors name it, and which shows its progress.
pub(crate) struct Input {
    reader: Box<dyn Read>,
    pub(crate) name: String,
    /// The length of an ordinary file.
    pub(crate) len: Option<u64>,
    pub(crate) progress: ProgressBar,
}

impl Input {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        if is_standard(path) {
            return Ok(Self {
                reader: Box::new(io::stdin().lock()),
                name: "standard input".into(),
                len: None,
                progress: ProgressBar::hidden(),
            });
        }
        let name = name_of(path);
        let (metadata, file) = File::open(path)
            .and_then(|file| Ok((file.metadata()?, file)))
            .with_context(|| format!("cannot read {name}"))?;
        if metadata.is_dir() {
            bail!("{name} is a folder; name a file");
        }
        Ok(Self {
            reader: Box::new(file),
            name,
            len: metadata.is_file().then_some(metadata.len()),
            progress: ProgressBar::hidden(),
        })
    }

    pub(crate) fn with_progress(self) -> Self {
        Self { progress: terminal::byte_progress(self.len), ..self }
    }

    /// Reads to the end, or to `limit` bytes.
    pub(crate) fn read_up_to(&mut self, limit: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match self.take(limit).read_to_end(&mut bytes) {
            Err(error) if error.kind() == ErrorKind::OutOfMemory => {
                bail!("{} does not fit in memory", self.name)
            }
            outcome => Ok(outcome.map(|_| bytes)?),
        }
    }
}

impl Read for Input {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let read = self.reader.read(out).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot read {}: {error}", self.name))
        })?;
        self.progress.inc(read as u64);
        Ok(read)
    }
}

pub(crate) fn spec(path: &Path) -> Result<Spec> {
    // A shell's `<(…)` names a pipe, which the library would refuse to wait on.
    if is_standard(path) || path.starts_with("/dev") {
        let label = if is_standard(path) { "<stdin>".into() } else { path.to_string_lossy() };
        return Ok(Spec::from_reader(Input::open(path)?, &label)?);
    }
    Ok(Spec::from_file(path)?)
}

/// The symbols that a file's `bytes` hold: themselves, or the characters of its text.
pub(crate) fn symbols(bytes: Vec<u8>, alphabet: &Alphabet) -> Result<Vec<u8>> {
    check_has_file_form(alphabet)?;
    if alphabet.symbol_type() == SymbolType::U8 {
        return Ok(bytes);
    }
    let text = String::from_utf8(bytes).context("a `char` spec needs UTF-8 text")?;
    let number = |(position, character): (usize, char)| {
        alphabet.symbol_of(character).with_context(|| {
            format!(
                "the character {character:?} at position {position} is not in the spec's alphabet"
            )
        })
    };
    text.chars().enumerate().map(number).collect()
}

pub(crate) fn check_has_file_form(alphabet: &Alphabet) -> Result<()> {
    if alphabet.symbol_type() == SymbolType::Enum {
        bail!(
            "an `enum` spec's symbols exist only in Rust, so no file can hold them; use `type = \"u8\"` or `\"char\"`"
        );
    }
    Ok(())
}
