//! The macros behind `tunstall::tunstall_codec!` and `tunstall_strings!`. Depend on `tunstall`, which documents them.

mod arguments;
mod location;
mod warning;

use std::path::Path;

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use tunstall_core::{
    GenerateOptions, Placeholder, Spec, SpecError, Strings, placeholder, strings_placeholder,
};

use arguments::Arguments;
use location::Location;

/// An error's text, and items that keep the uses of the missing type from raising errors of their own.
type Failure = (String, TokenStream);

/// Compiles a spec into a codec.
#[proc_macro]
pub fn tunstall_codec(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let mut options = GenerateOptions::default();
    match Arguments::parse(tokens.into(), &arguments::CODEC, &mut options) {
        Ok(arguments) => finish(arguments.span, codec(&arguments, &options)),
        Err(error) => finish(
            error.span(),
            Err((error.to_string(), placeholder(Placeholder::File(Path::new("")), &options))),
        ),
    }
}

/// Compiles a file of strings into a table.
#[proc_macro]
pub fn tunstall_strings(tokens: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let (mut options, nowhere) = (GenerateOptions::default(), Path::new(""));
    match Arguments::parse(tokens.into(), &arguments::STRINGS, &mut options) {
        Ok(arguments) => finish(arguments.span, strings(&arguments, &options)),
        Err(error) => finish(
            error.span(),
            Err((error.to_string(), strings_placeholder(&[(nowhere, nowhere)], &options))),
        ),
    }
}

fn finish(span: Span, outcome: Result<TokenStream, Failure>) -> proc_macro::TokenStream {
    let report =
        |(message, items): Failure| quote_spanned!(span=> ::core::compile_error!(#message); #items);
    outcome.unwrap_or_else(report).into()
}

fn codec(
    Arguments { text, is_inline, .. }: &Arguments,
    options: &GenerateOptions,
) -> Result<TokenStream, Failure> {
    let unreadable =
        |error: SpecError| (error.to_string(), placeholder(Placeholder::Error(&error), options));
    let (spec, location) = if *is_inline {
        let location = Location::of_crate();
        let folder = location.as_ref().map(Location::folder);
        (Spec::from_toml_in(folder.as_deref(), text).map_err(unreadable)?, location)
    } else {
        let location = Location::of_file(text).map_err(|message| {
            (message, placeholder(Placeholder::File(Path::new(text)), options))
        })?;
        let (base, file) = location.parts();
        (Spec::from_file_in(base, file).map_err(unreadable)?, Some(location))
    };
    spec.warnings().iter().for_each(warning::show);
    let mut items = tunstall_core::generate(&spec, options)
        .map_err(|error| (error.to_string(), placeholder(Placeholder::Spec(&spec), options)))?;
    items.extend(location.map(|location| location.dependencies(spec.sample())));
    Ok(items)
}

fn strings(arguments: &Arguments, options: &GenerateOptions) -> Result<TokenStream, Failure> {
    let written = Vec::from_iter([&arguments.text].into_iter().chain(&arguments.translations));
    let locations: Vec<Location> = written
        .iter()
        .map(|path| Location::of_file(path))
        .collect::<Result<_, _>>()
        .map_err(|message| {
            let paths = Vec::from_iter(written.iter().map(|path| (Path::new(""), Path::new(path))));
            (message, strings_placeholder(&paths, options))
        })?;
    let paths = Vec::from_iter(locations.iter().map(Location::parts));
    let mut items = Strings::from_files_in(&paths)
        .inspect(|strings| strings.warnings().iter().for_each(warning::show))
        .and_then(|strings| tunstall_core::generate_strings(&strings, options))
        .map_err(|error| (error.to_string(), strings_placeholder(&paths, options)))?;
    items.extend(locations.iter().map(|location| location.dependencies(None)));
    Ok(items)
}
