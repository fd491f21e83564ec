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
//! The crate then has `include!(concat!(env!("OUT_DIR"), "/quality.rs"));`, and must depend on `tunstall`. It does not need the
//! `macros` feature. The code is the same as the macro's. [`Builder::format`] gives C or JavaScript instead.

mod error;
mod format;

use std::path::{Path, PathBuf};
use std::{env, fs};

use quote::ToTokens;
use tunstall_core::{CFiles, GenerateOptions, Spec, Strings};

pub use error::Error;

/// Compiles `spec`, such as `quality.toml`, to `$OUT_DIR/quality.rs`. Cargo runs it again when the spec or its sample changes.
///
/// A relative path is taken from the crate's folder, where Cargo runs build scripts. Returns the path written.
pub fn compile(spec: impl AsRef<Path>) -> Result<PathBuf, Error> {
    Builder::new().compile(spec)
}

/// As [`compile`], for a file of lines, or a TOML, JSON or gettext file of named strings. The code is that of `tunstall_strings!`.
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
    /// A script that defines the codec or, for a `.mjs` file, an ES module with TypeScript declarations. Not for strings.
    Js,
    /// The decoder, as a payload formatter for a LoRaWAN network server. Not for strings.
    Lorawan,
}

impl Format {
    /// The language that the extension of `file` stands for.
    #[doc(hidden)]
    pub fn of_file(file: &Path) -> Option<Self> {
        match file.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "rs" => Some(Self::Rust),
            "c" | "cc" | "cpp" | "cxx" | "h" | "hpp" | "ino" => Some(Self::C),
            "js" | "cjs" | "mjs" => Some(Self::Js),
            _ => None,
        }
    }
}

/// What a [`Builder`] has to write.
#[doc(hidden)]
#[derive(Default)]
pub struct Rendered {
    pub text: String,
    /// The path and text of a header, or of type declarations, that goes beside the file.
    pub companion: Option<(PathBuf, String)>,
    pub warning: Option<String>,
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
    format: Option<Format>,
    charset: Option<PathBuf>,
    keys: Option<PathBuf>,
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

    /// Derives more `traits` for the enum of an `enum` spec, as in `"Default, serde::Serialize"`. You can call it several times.
    pub fn derive(mut self, traits: impl Into<String>) -> Self {
        self.derive.push(traits.into());
        self
    }

    /// Sets the language. By default it is that of the [`out_file`](Self::out_file), or Rust. The options for visibility, paths and traits apply only to Rust.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Sets the file to write, relative to `$OUT_DIR` unless it is absolute. Use it if two specs have the same file name.
    pub fn out_file(self, file: impl Into<PathBuf>) -> Self {
        Self { out_file: Some(file.into()), ..self }
    }

    /// For strings in C: sets a TOML file that maps characters to a display's own codes, as in `"°" = 0xDF`.
    pub fn charset(self, file: impl Into<PathBuf>) -> Self {
        Self { charset: Some(file.into()), ..self }
    }

    /// For strings: takes the keys from a file that is no language of the table, so that several tables have the same indexes.
    pub fn keys(self, file: impl Into<PathBuf>) -> Self {
        Self { keys: Some(file.into()), ..self }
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
        spec.warnings().iter().for_each(warn);
        self.write(Subject::Codec(&spec), path)
    }

    /// As [`Self::compile`], for a file of strings.
    pub fn compile_strings(&self, file: impl AsRef<Path>) -> Result<PathBuf, Error> {
        self.compile_languages(&[file])
    }

    /// As [`Self::compile_strings`], with a file for each language. The first gives the keys, and the output's stem.
    pub fn compile_languages(&self, files: &[impl AsRef<Path>]) -> Result<PathBuf, Error> {
        let strings = self.read_strings(files)?;
        let others = self.charset.iter().chain(&self.keys).map(PathBuf::as_path);
        files.iter().map(AsRef::as_ref).chain(others).try_for_each(watch)?;
        strings.warnings().iter().for_each(warn);
        strings.notes().iter().for_each(|note| warn(&format!("note: {note}")));
        self.write(Subject::Strings(&strings), files[0].as_ref())
    }

    #[doc(hidden)]
    pub fn read_strings(&self, files: &[impl AsRef<Path>]) -> Result<Strings, Error> {
        let strings = match &self.keys {
            Some(keys) => Strings::from_files_with_keys(keys, files)?,
            None => Strings::from_files(files)?,
        };
        Ok(self.charset.iter().try_fold(strings, Strings::with_charset)?)
    }

    /// The codec of `spec` as the text of one file, which for C includes the header. It writes nothing, and needs no Cargo.
    pub fn to_source(&self, spec: &Spec) -> Result<String, Error> {
        Ok(self.render(Subject::Codec(spec), None)?.text)
    }

    /// What to write for `file`, or with none, for a stream.
    #[doc(hidden)]
    pub fn render(&self, subject: Subject<'_>, file: Option<&Path>) -> Result<Rendered, Error> {
        let name = self.name.as_deref();
        let module = file.filter(|file| {
            file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mjs"))
        });
        let text = match (self.language(file), subject) {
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
            (Format::Js, Subject::Codec(spec)) => return javascript(spec, name, module),
            (Format::Lorawan, Subject::Codec(spec)) => tunstall_core::lorawan_formatter(spec)?,
            (Format::Js | Format::Lorawan, Subject::Strings(_)) => {
                return Err(Error::StringsFormat);
            }
        };
        Ok(Rendered { text, ..Rendered::default() })
    }

    fn language(&self, file: Option<&Path>) -> Format {
        self.format.or_else(|| Format::of_file(file?)).unwrap_or_default()
    }

    fn write(&self, subject: Subject<'_>, input: &Path) -> Result<PathBuf, Error> {
        let extension = match self.language(None) {
            Format::Rust => "rs",
            Format::C => "c",
            Format::Js | Format::Lorawan => "js",
        };
        let usual = Path::new(input.file_name().unwrap_or_default()).with_extension(extension);
        let mut file = self.out_file.clone().unwrap_or(usual);
        if file.is_relative() {
            file = Path::new(&env::var_os("OUT_DIR").ok_or(Error::NoOutDir)?).join(file);
        }
        let Rendered { text, companion, warning } = self.render(subject, Some(&file))?;
        warning.iter().for_each(warn);
        for (file, text) in companion.into_iter().chain([(file.clone(), text)]) {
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

fn warn(warning: &impl ToString) {
    warning.to_string().lines().for_each(|line| println!("cargo::warning={line}"));
}

fn javascript(spec: &Spec, name: Option<&str>, module: Option<&Path>) -> Result<Rendered, Error> {
    if let Some(file) = module {
        let (text, declarations) = tunstall_core::javascript_module(spec, name)?;
        return Ok(Rendered {
            text,
            companion: Some((file.with_extension("d.mts"), declarations)),
            warning: None,
        });
    }
    let warning = tunstall_core::replaced_global(spec, name).map(|global| {
format!("in a web page, this script would replace the page's own `{global}`\n  = help: give the codec another name, or write a `.mjs` module")
});
    Ok(Rendered { text: tunstall_core::javascript(spec, name)?, companion: None, warning })
}

/// The stems of the headers of C, POSIX and Arduino that a codec might be named after.
const SYSTEM_HEADERS: &str = "alloca arduino assert complex ctype dirent endian errno error features fenv float fmtmsg glob inttypes \
io langinfo limits link locale malloc math memory monetary paths poll print printf regex sched search signal spawn stdarg stdbool stddef \
stdint stdio stdlib stream string strings syslog termios threads time uchar unistd values wait wchar wctype wire wordexp";

fn with_header(c: &CFiles, file: Option<&Path>) -> Result<Rendered, Error> {
    let Some(file) = file else {
        return Ok(Rendered {
            text: c.source(None),
            warning: c.warning.clone(),
            ..Rendered::default()
        });
    };
    let header = file.with_extension("h");
    // An `#include` has no escapes.
    let is_plain = |name: &&str| !name.contains(|c: char| c.is_control() || "\"'\\?".contains(c));
    let name = header
        .file_name()
        .and_then(|name| name.to_str())
        .filter(is_plain)
        .filter(|_| header != file);
    let name = name.ok_or_else(|| Error::BadCFile { file: file.to_owned() })?;
    let hides =
        SYSTEM_HEADERS.split(' ').any(|stem| name.eq_ignore_ascii_case(&format!("{stem}.h")));
    let warning = hides.then(|| {
format!("`{name}` would hide the system's header of that name, wherever its folder is on the include path\n  = help: give the output another name")
});
    Ok(Rendered {
        text: c.source(Some(name)),
        companion: Some((header.clone(), c.header().to_owned())),
        warning: [warning, c.warning.clone()]
            .into_iter()
            .flatten()
            .reduce(|first, second| format!("{first}\nwarning: {second}")),
    })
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
