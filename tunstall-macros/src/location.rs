//! Where a spec is, in a form that keeps the build folder out of the expanded code.

use std::env;
use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;
use quote::quote;

const CRATE_FOLDER: &str = "CARGO_MANIFEST_DIR";

pub(crate) struct Location {
    /// The environment variables whose values, joined, make `base`.
    variables: Vec<String>,
    base: PathBuf,
    /// Relative to `base`. Inline specs have none.
    file: Option<PathBuf>,
    /// The environment variable that holds the whole path, if one does.
    path_variable: Option<String>,
}

impl Location {
    /// `written` is absolute, is `$VARIABLE` or starts with `$VARIABLE/`, or is relative to the crate's folder.
    pub(crate) fn of_file(written: &str) -> Result<Self, String> {
        let is_variable = |name: &&str| name.chars().all(|c| c == '_' || c.is_ascii_alphanumeric());
        let variable = written.strip_prefix('$').map(without_braces).filter(is_variable);
        let Some(variable) = variable else { return Self::of_path(written) };
        match env::var(variable) {
            Ok(path) => {
                Ok(Self { path_variable: Some(variable.to_owned()), ..Self::of_path(&path)? })
            }
            // A file may really have such a name.
            Err(_) => Self::of_path(written)
                .ok()
                .filter(|found| found.base.join(written).exists())
                .ok_or_else(|| not_set(written, variable)),
        }
    }

    fn of_path(written: &str) -> Result<Self, String> {
        if Path::new(written).is_absolute() {
            return Ok(Self {
                variables: Vec::new(),
                base: PathBuf::new(),
                file: Some(written.into()),
                path_variable: None,
            });
        }
        let (variable, file) = match written
            .strip_prefix('$')
            .and_then(|rest| rest.split_once(std::path::is_separator))
        {
            Some((variable, file)) => {
                (without_braces(variable), file.trim_start_matches(std::path::is_separator))
            }
            None => (CRATE_FOLDER, written),
        };
        let base = env::var_os(variable).ok_or_else(|| not_set(written, variable))?;
        let mut location = Self {
            variables: vec![variable.to_owned()],
            base: base.into(),
            file: Some(file.into()),
            path_variable: None,
        };
        // A relative value is taken from the crate's folder, as any path is, unless the spec is only where rustc runs.
        if let Some(home) = Self::of_crate().filter(|_| location.base.is_relative()) {
            let base = home.base.join(&location.base);
            if base.join(file).exists() || !location.base.join(file).exists() {
                location.variables.insert(0, CRATE_FOLDER.to_owned());
                location.base = base;
            }
        }
        Ok(location)
    }

    /// The place of an inline spec, which has one only under Cargo.
    pub(crate) fn of_crate() -> Option<Self> {
        env::var_os(CRATE_FOLDER).map(|base| Self {
            variables: vec![CRATE_FOLDER.to_owned()],
            base: base.into(),
            file: None,
            path_variable: None,
        })
    }

    fn relative_folder(&self) -> &Path {
        self.file.as_deref().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    pub(crate) fn folder(&self) -> PathBuf {
        self.base.join(self.relative_folder())
    }

    /// A folder, and the file within it.
    pub(crate) fn parts(&self) -> (&Path, &Path) {
        (&self.base, self.file.as_deref().unwrap_or(Path::new("")))
    }

    /// Items that make rustc record the spec and its `sample` as inputs. They stand in a function that nothing
    /// calls, since a constant's bytes would be kept in a library's metadata.
    pub(crate) fn dependencies(&self, sample: Option<&Path>) -> TokenStream {
        let files = self
            .file
            .clone()
            .into_iter()
            .chain(sample.map(|sample| self.relative_folder().join(sample)));
        let variables = &self.variables;
        let path = |file: PathBuf| {
            if file.is_relative() && self.base.is_absolute() {
                let file = file.to_string_lossy();
                return quote!(::core::concat!(#(::core::env!(#variables), "/",)* #file));
            }
            let file = std::path::absolute(self.base.join(&file)).unwrap_or(file);
            let file = file.to_string_lossy();
            quote!(#file)
        };
        let paths = files.map(path);
        // Such a base is in no path above, but a change of its variable must still be noticed.
        let variables =
            variables.iter().filter(|_| self.base.is_relative()).chain(&self.path_variable);
        quote! {
            const _: () = {
                #[inline(never)]
                fn _inputs() {
                    #(let _: &str = ::core::env!(#variables);)*
                    #(let _: &[u8] = ::core::include_bytes!(#paths);)*
                }
            };
        }
    }
}

fn without_braces(variable: &str) -> &str {
    variable.trim_start_matches('{').trim_end_matches('}')
}

fn not_set(written: &str, variable: &str) -> String {
    let help = match variable {
        CRATE_FOLDER => {
            "outside Cargo, set it to the crate's folder, or give the spec inline with `toml = \"…\"`"
        }
        "OUT_DIR" => "Cargo sets it only for a crate that has a build script",
        _ => "set it, or give a path relative to the crate's Cargo.toml",
    };
    format!(
        "cannot find {written:?}: the environment variable {variable:?} is not set\n  = help: {help}"
    )
}
