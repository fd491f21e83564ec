//! The macro behind `tunstall::tunstall_codec!`. Depend on `tunstall`, which documents it.

mod arguments;
mod location;
mod warning;

use std::path::Path;

use proc_macro2::TokenStream;
use quote::quote_spanned;
use tunstall_core::{GenerateOptions, Placeholder, Spec, SpecError};

use arguments::{Arguments, Given};
use location::Location;

/// Compiles a spec into a codec.
#[proc_macro]
pub fn tunstall_codec(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let mut options = GenerateOptions::default();
    let expanded = match Arguments::parse(tokens.into(), &mut options) {
        Ok(Arguments { input, span }) => expand(&input, &options)
            .unwrap_or_else(|(message, placeholder)| quote_spanned!(span=> ::core::compile_error!(#message); #placeholder)),
        Err(error) => TokenStream::from_iter([error.into_compile_error(), tunstall_core::placeholder(Placeholder::File(Path::new("")), &options)]),
    };
    expanded.into()
}

/// The error is its text, and items that keep the codec's uses from raising errors of their own.
fn expand(input: &Given, options: &GenerateOptions) -> Result<TokenStream, (String, TokenStream)> {
    let unreadable = |error: SpecError| {
        (error.to_string(), tunstall_core::placeholder(Placeholder::Error(&error), options))
    };
    let (spec, location) = match input {
        Given::File(path) => {
            let location = Location::of_file(path).map_err(|message| {
                (message, tunstall_core::placeholder(Placeholder::File(Path::new(path)), options))
            })?;
            (location.read_spec().map_err(unreadable)?, Some(location))
        }
        Given::Toml(text) => {
            let location = Location::of_crate();
            (
                Spec::from_toml_in(location.as_ref().map(Location::folder).as_deref(), text)
                    .map_err(unreadable)?,
                location,
            )
        }
    };
    spec.warnings().iter().for_each(warning::show);
    let mut items = tunstall_core::generate(&spec, options).map_err(|error| {
        (error.to_string(), tunstall_core::placeholder(Placeholder::Spec(&spec), options))
    })?;
    items.extend(location.map(|location| location.dependencies(spec.sample())));
    Ok(items)
}
