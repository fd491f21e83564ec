//! Stage 1: the bytes of a TOML file become a checked [`Spec`].

pub(crate) mod base64;
mod bounds;
mod document;
pub(crate) mod fields;
pub(crate) mod file;
pub(crate) mod names;
mod outline;
mod sample;
mod settings;
mod source;
mod stored;
mod symbols;
pub(crate) mod syntax;
pub(crate) mod text;
mod values;
mod warnings;
mod weight;
mod words;

use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::dictionary::Dictionary;
use crate::dictionary::written::WrittenWords;
use crate::distribution::{Alphabet, Distribution, Values};
use crate::error::{Fault, SpecError, SpecWarning, visible};
use crate::fields::Fields;
use crate::limits;
use document::Document;
pub(crate) use outline::Outline;
pub(crate) use settings::{EncoderChoice, Settings};
pub use settings::{Layout, Method};

/// A description of a source and of the code wanted for it.
///
/// ```
/// let spec = tunstall_core::Spec::from_toml("bits = 2\nweights = [0.8, 0.2]")?;
/// assert_eq!(spec.alphabet().symbols(), [0, 1]);
/// # Ok::<(), tunstall_core::SpecError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Spec {
    origin: Origin,
    text: String,
    pub(crate) settings: Settings,
    pub(crate) alphabet: Alphabet,
    pub(crate) content: Content,
    sample: Option<sample::Sample>,
    warnings: Vec<SpecWarning>,
}

/// What the dictionary comes from.
#[derive(Debug, Clone)]
pub(crate) enum Content {
    Distribution(Distribution),
    Words(WrittenWords, Option<Distribution>),
    Stored(Box<Dictionary>, Option<Distribution>),
    Fields(Fields),
}

#[derive(Debug, Clone)]
struct Origin {
    /// What errors call the spec.
    label: String,
    file: Option<PathBuf>,
    /// Where `sample` is looked for.
    folder: Option<PathBuf>,
}

impl Spec {
    /// Reads a spec file. Its `sample`, if it has one, is relative to the file.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, SpecError> {
        Self::from_file_in(Path::new(""), path.as_ref())
    }

    /// Reads `folder/path`, and calls it `path` in errors.
    pub fn from_file_in(folder: &Path, path: &Path) -> Result<Self, SpecError> {
        let file = folder.join(path);
        let bytes = file::read(&file, "spec", limits::SPEC_BYTES, file::TRAIN_INSTEAD)
            .map_err(|fault| fault.unplaced().with_outline(Outline::read("", Some(&file))))?;
        let label = visible(path.to_string_lossy().chars());
        Self::from_bytes(
            &bytes,
            Origin { label, folder: file.parent().map(Path::to_owned), file: Some(file) },
        )
    }

    /// Reads a spec from a pipe or the like, and calls it `label` in errors. Its `sample` is relative to the working
    /// directory.
    pub fn from_reader(reader: impl Read, label: &str) -> Result<Self, SpecError> {
        let bytes =
            file::read_to_limit(reader, label, "spec", limits::SPEC_BYTES, file::TRAIN_INSTEAD)
                .map_err(Fault::unplaced)?;
        Self::from_bytes(
            &bytes,
            Origin { label: visible(label.chars()), file: None, folder: Some(PathBuf::new()) },
        )
    }

    /// Parses a spec held in a string. It reads no file, so a `sample` key is an error.
    pub fn from_toml(text: &str) -> Result<Self, SpecError> {
        Self::from_toml_in(None, text)
    }

    /// Parses a spec held in a string, whose `sample` is relative to `folder`.
    pub fn from_toml_in(folder: Option<&Path>, text: &str) -> Result<Self, SpecError> {
        let origin = Origin {
            label: "<inline spec>".into(),
            file: None,
            folder: folder.map(Path::to_owned),
        };
        Self::from_bytes(text.as_bytes(), origin)
    }

    fn from_bytes(bytes: &[u8], origin: Origin) -> Result<Self, SpecError> {
        let report = |fault: Fault, text: &str| {
            fault
                .render(&origin.label, text)
                .with_outline(Outline::read(text, origin.file.as_deref()))
        };
        let text = text::decode(bytes).map_err(|(readable, fault)| report(fault, &readable))?;
        let parse = || {
            let document = Document::parse(&text)?;
            if let Some(fields) = fields::read(&document)? {
                let source = source::Source {
                    alphabet: crate::fields::alphabet(),
                    content: Content::Fields(fields),
                    sample: None,
                    warnings: Vec::new(),
                };
                return Ok((Vec::new(), Settings::read(&document, None)?, source));
            }
            let stored = stored::read(&document)?;
            let settings = Settings::read(&document, stored.as_ref())?;
            let mut source = source::read(&document, &settings, stored, origin.folder.as_deref())?;
            settings.check_room(source.alphabet.symbols().len())?;
            let mut warnings = warnings::find(&document, settings.symbol_type);
            warnings.append(&mut source.warnings);
            Ok((warnings, settings, source))
        };
        let (warnings, settings, source) = parse().map_err(|fault| report(fault, &text))?;
        Ok(Self {
            warnings: warnings.into_iter().map(|fault| fault.warn(&origin.label, &text)).collect(),
            origin,
            text,
            settings,
            alphabet: source.alphabet,
            content: source.content,
            sample: source.sample,
        })
    }

    /// Likely mistakes in the spec. The macro, the build script and the command all show these.
    pub fn warnings(&self) -> &[SpecWarning] {
        &self.warnings
    }

    /// The symbols that the code can encode.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// Whether the codec takes symbols, numbers or bits. Numbers and bits are turned into the alphabet's symbols first.
    pub fn values(&self) -> Values {
        self.settings.values
    }

    /// The fields, if the spec is for packets of rows. Such a spec has no single dictionary.
    #[doc(hidden)]
    pub fn fields(&self) -> Option<&Fields> {
        if let Content::Fields(fields) = &self.content { Some(fields) } else { None }
    }

    /// How the dictionary is made.
    pub fn method(&self) -> Method {
        self.settings.method
    }

    /// How the tables are stored.
    pub fn layout(&self) -> Layout {
        self.settings.layout
    }

    /// The file that the `sample` key names, as written in the spec.
    pub fn sample(&self) -> Option<&Path> {
        self.sample.as_ref().map(|sample| &*sample.path)
    }

    /// The text that the spec was read from. The counts of any `sample` are written into it, so it needs no other file.
    #[doc(hidden)]
    pub fn to_toml(&self) -> String {
        self.sample
            .as_ref()
            .map_or_else(|| self.text.clone(), |sample| sample.written_into(&self.text))
    }

    /// The same source with room for `2^bits` words, or `None` if the alphabet does not fit or the words are written out.
    pub fn with_bits(&self, bits: u32) -> Option<Self> {
        let fits = (1..=limits::BITS).contains(&bits) && self.alphabet.symbols().len() <= 1 << bits;
        (fits && self.method() != Method::Words).then(|| {
            let mut spec = self.clone();
            spec.settings.room = 1 << bits;
            spec
        })
    }

    pub(crate) fn distribution(&self) -> Option<&Distribution> {
        match &self.content {
            Content::Distribution(distribution) => Some(distribution),
            Content::Fields(_) => None,
            Content::Words(_, distribution) | Content::Stored(_, distribution) => {
                distribution.as_ref()
            }
        }
    }

    /// The codec's name, unless another is `given`.
    pub(crate) fn codec_name(&self, given: Option<&str>) -> Result<String, SpecError> {
        match (given, &self.settings.name) {
            (Some(name), _) => names::check_type_name(name).map_err(Fault::unplaced),
            (None, Some(name)) => Ok(name.clone()),
            (None, None) => {
                names::from_file_stem(self.file()).map_err(|fault| self.report(fault.at(0..0)))
            }
        }
    }

    pub(crate) fn outline(&self) -> Outline {
        let name = self.settings.name.clone().or_else(|| names::from_file_stem(self.file()).ok());
        Outline {
            name,
            alphabet: Some(self.alphabet.clone()),
            values: Some(self.values()),
            fields: self.fields().map_or(Vec::new(), |fields| fields.meanings.clone()),
        }
    }

    /// The name of the spec's file, on one line and with nothing invisible in it.
    pub(crate) fn file_name(&self) -> Option<String> {
        Some(visible(self.file()?.file_name()?.to_string_lossy().chars()))
    }

    pub(crate) fn file(&self) -> Option<&Path> {
        self.origin.file.as_deref()
    }

    /// Reports a later stage's fault. Most are about size, so one with no place of its own points at `bits`.
    pub(crate) fn report(&self, fault: Fault) -> SpecError {
        fault.at(self.settings.room_span.clone()).render(&self.origin.label, &self.text)
    }
}

/// A range of bytes in a spec's text.
pub(crate) type Span = Range<usize>;
