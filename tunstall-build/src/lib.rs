//! Compiles a `tunstall` spec in a build script.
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
//! no `macros` feature. The code is the same as the macro's.

mod error;
mod format;

use std::path::{Path, PathBuf};
use std::{env, fs};

use quote::ToTokens;
use tunstall_core::{GenerateOptions, Spec};

pub use error::Error;

/// Compiles `spec` to `$OUT_DIR/<its stem>.rs`, and has Cargo do so again when it or its sample changes.
///
/// A relative path is taken from the crate's folder, where Cargo runs build scripts. Returns the path written.
pub fn compile(spec: impl AsRef<Path>) -> Result<PathBuf, Error> {
    Builder::new().compile(spec)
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
        let code = self.to_source(&spec)?;

        let mut file = self.out_file.clone().unwrap_or_else(|| {
            Path::new(path.file_name().unwrap_or_default()).with_extension("rs")
        });
        if file.is_relative() {
            file = Path::new(&env::var_os("OUT_DIR").ok_or(Error::NoOutDir)?).join(file);
        }
        if fs::read(&file).ok().as_deref() != Some(code.as_bytes()) {
            let write = || {
                file.parent()
                    .map_or(Ok(()), fs::create_dir_all)
                    .and_then(|()| fs::write(&file, code))
            };
            write().map_err(|source| Error::Write { file: file.clone(), source })?;
        }
        Ok(file)
    }

    /// The codec of `spec` as formatted Rust. It writes nothing, and needs no Cargo.
    pub fn to_source(&self, spec: &Spec) -> Result<String, Error> {
        let mut options = GenerateOptions::default();
        options.name.clone_from(&self.name);
        options.visibility = parse::<syn::Visibility>("vis", self.vis.as_deref())?;
        options.crate_path = parse::<syn::Path>("crate_path", self.crate_path.as_deref())?;
        for path in self.derive.iter().flat_map(|traits| traits.split_terminator(',')) {
            options.derive.extend(parse::<syn::Path>("derive", Some(path))?);
        }
        format::items(tunstall_core::generate(spec, &options)?)
    }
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
