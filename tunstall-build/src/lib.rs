//! Compiles a `tunstall` spec, or a file of strings, in a build script.
//!
//! ```no_run
//! // build.rs
//! fn main() -> Result<(), tunstall_build::Error> {
//!     tunstall_build::compile("quality.toml")?;
//!     Ok(())
//! }
//! ```
//!
//! The crate then has `include!(concat!(env!("OUT_DIR"), "/quality.rs"));`, and depends on `tunstall`, for which it needs
//! no `macros` feature. The code is the same as the macro's. [`Builder::format`] gives C or JavaScript instead.

mod error;
mod format;

use std::path::{Path, PathBuf};
use std::{env, fs};

use quote::ToTokens;
use tunstall_core::{CFiles, GenerateOptions, Spec, Strings};

pub use error::Error;

/// Compiles `spec` to `$OUT_DIR/<its stem>.rs`, and has Cargo do so again when it or its sample changes.
///
/// A relative path is taken from the crate's folder, where Cargo runs build scripts. Returns the path written.
pub fn compile(spec: impl AsRef<Path>) -> Result<PathBuf, Error> {
    Builder::new().compile(spec)
}

/// As [`compile`], for a file of lines or a TOML file of named strings. The code is that of `tunstall_strings!`.
pub fn compile_strings(file: impl AsRef<Path>) -> Result<PathBuf, Error> {
    Builder::new().compile_strings(file)
}

/// The language to write.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A `.rs` file to include.
    #[default]
    Rust,
    /// A `.c` file, and a `.h` file beside it.
    C,
    /// A script that defines the codec. Not for strings.
    Js,
    /// The decoder, as a payload formatter for a LoRaWAN network server. Not for strings.
    Lorawan,
}

/// What a [`Builder`] compiles.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    Codec(&'a Spec),
    Strings(&'a Strings),
}

/// [`compile`] with the macro's options.
///
/// ```no_run
/// tunstall_build::Builder::new().name("Scores").vis("pub(crate)").compile("quality.toml")?;
/// # Ok::<(), tunstall_build::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Builder {
    name: Option<String>,
    vis: Option<String>,
    crate_path: Option<String>,
    derive: Vec<String>,
    out_file: Option<PathBuf>,
    format: Format,
}

impl Builder {
    /// A builder with every option at its default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the codec, in place of the spec's `name`.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Sets the visibility of the generated types, such as `"pub(crate)"`. The default is `"pub"`.
    pub fn vis(self, vis: impl Into<String>) -> Self {
        Self { vis: Some(vis.into()), ..self }
    }

    /// Sets the path to the `tunstall` crate, where that is renamed or re-exported. The default is `"::tunstall"`.
    pub fn crate_path(self, path: impl Into<String>) -> Self {
        Self { crate_path: Some(path.into()), ..self }
    }

    /// Derives more `traits` for the enum of an `enum` spec, as in `"Default, serde::Serialize"`. Calls add up.
    pub fn derive(mut self, traits: impl Into<String>) -> Self {
        self.derive.push(traits.into());
        self
    }

    /// Sets the language. The options for visibility, paths and traits apply only to Rust.
    pub fn format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// Sets the file to write, relative to `$OUT_DIR` unless it is absolute. Two specs with one stem need this.
    pub fn out_file(self, file: impl Into<PathBuf>) -> Self {
        Self { out_file: Some(file.into()), ..self }
    }

    /// Compiles `spec`, and returns the path written. A file that would not change is left alone. The spec's
    /// warnings become Cargo's.
    pub fn compile(&self, spec: impl AsRef<Path>) -> Result<PathBuf, Error> {
        let path = spec.as_ref();
        let spec = Spec::from_file(path)?;
        watch(path)?;
        if let Some(sample) = spec.sample() {
            watch(&path.parent().unwrap_or(Path::new("")).join(sample))?;
        }
        for warning in spec.warnings() {
            warning.to_string().lines().for_each(|line| println!("cargo::warning={line}"));
        }
        self.write(Subject::Codec(&spec), path)
    }

    /// As [`Self::compile`], for a file of strings.
    pub fn compile_strings(&self, file: impl AsRef<Path>) -> Result<PathBuf, Error> {
        let strings = Strings::from_file(&file)?;
        watch(file.as_ref())?;
        self.write(Subject::Strings(&strings), file.as_ref())
    }

    /// The codec of `spec` as the text of one file, which for C includes the header. It writes nothing, and needs no Cargo.
    pub fn to_source(&self, spec: &Spec) -> Result<String, Error> {
        Ok(self.render(Subject::Codec(spec), None)?.0)
    }

    /// The text for `file`, and the path and text of any header beside it.
    #[doc(hidden)]
    pub fn render(
        &self,
        subject: Subject<'_>,
        file: Option<&Path>,
    ) -> Result<(String, Option<(PathBuf, String)>), Error> {
        let name = self.name.as_deref();
        let text = match (self.format, subject) {
            (Format::C, Subject::Codec(spec)) => {
                return with_header(&CFiles::of_codec(spec, name)?, file);
            }
            (Format::C, Subject::Strings(strings)) => {
                return with_header(&CFiles::of_strings(strings, name)?, file);
            }
            (Format::Rust, Subject::Codec(spec)) => {
                format::items(tunstall_core::generate(spec, &self.options()?)?)?
            }
            (Format::Rust, Subject::Strings(strings)) => {
                format::items(tunstall_core::generate_strings(strings, &self.options()?)?)?
            }
            (Format::Js, Subject::Codec(spec)) => tunstall_core::javascript(spec, name)?,
            (Format::Lorawan, Subject::Codec(spec)) => tunstall_core::lorawan_formatter(spec)?,
            (Format::Js | Format::Lorawan, Subject::Strings(_)) => {
                return Err(Error::StringsFormat);
            }
        };
        Ok((text, None))
    }

    fn write(&self, subject: Subject<'_>, input: &Path) -> Result<PathBuf, Error> {
        let extension = match self.format {
            Format::Rust => "rs",
            Format::C => "c",
            Format::Js | Format::Lorawan => "js",
        };
        let usual = Path::new(input.file_name().unwrap_or_default()).with_extension(extension);
        let mut file = self.out_file.clone().unwrap_or(usual);
        if file.is_relative() {
            file = Path::new(&env::var_os("OUT_DIR").ok_or(Error::NoOutDir)?).join(file);
        }
        let (text, header) = self.render(subject, Some(&file))?;
        for (file, text) in header.into_iter().chain([(file.clone(), text)]) {
            if fs::read(&file).ok().as_deref() != Some(text.as_bytes()) {
                let written = file
                    .parent()
                    .map_or(Ok(()), fs::create_dir_all)
                    .and_then(|()| fs::write(&file, text));
                written.map_err(|source| Error::Write { file, source })?;
            }
        }
        Ok(file)
    }

    fn options(&self) -> Result<GenerateOptions, Error> {
        let mut options = GenerateOptions::default();
        options.name.clone_from(&self.name);
        options.visibility = parse::<syn::Visibility>("vis", self.vis.as_deref())?;
        options.crate_path = parse::<syn::Path>("crate_path", self.crate_path.as_deref())?;
        for path in self.derive.iter().flat_map(|traits| traits.split_terminator(',')) {
            options.derive.extend(parse::<syn::Path>("derive", Some(path))?);
        }
        Ok(options)
    }
}

fn with_header(
    c: &CFiles,
    file: Option<&Path>,
) -> Result<(String, Option<(PathBuf, String)>), Error> {
    let Some(file) = file else { return Ok((c.source(None), None)) };
    let header = file.with_extension("h");
    // An `#include` has no escapes.
    let is_plain = |name: &&str| !name.contains(|c: char| c.is_control() || "\"'\\?".contains(c));
    let name = header
        .file_name()
        .and_then(|name| name.to_str())
        .filter(is_plain)
        .filter(|_| header != file);
    let source = c.source(Some(name.ok_or_else(|| Error::BadCFile { file: file.to_owned() })?));
    Ok((source, Some((header, c.header().to_owned()))))
}

fn parse<T: syn::parse::Parse + ToTokens>(
    option: &'static str,
    text: Option<&str>,
) -> Result<Option<proc_macro2::TokenStream>, Error> {
    let parse = |text: &str| {
        syn::parse_str::<T>(text).map_err(|_| Error::BadOption { option, value: text.to_owned() })
    };
    Ok(text.map(parse).transpose()?.map(ToTokens::into_token_stream))
}

fn watch(file: &Path) -> Result<(), Error> {
    // Cargo would read the text after a line break as an instruction.
    let name = file
        .to_str()
        .filter(|name| !name.contains(['\n', '\r']))
        .ok_or_else(|| Error::Unwatchable { file: file.to_owned() })?;
    println!("cargo::rerun-if-changed={name}");
    Ok(())
}
