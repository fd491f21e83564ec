//! What a macro emits beside an error, so that the error comes alone.

use std::path::Path;

use proc_macro2::TokenStream;
use quote::quote;

use super::symbols::SymbolTokens;
use super::{Context, GenerateOptions, declaration, layer};
use crate::distribution::Values;
use crate::error::SpecError;
use crate::spec::{Outline, Spec, names};

/// The most that is known of a spec that gave no codec.
#[doc(hidden)]
pub enum Placeholder<'a> {
    Spec(&'a Spec),
    Error(&'a SpecError),
    File(&'a Path),
}

/// A codec with the right name and calls but no dictionary, for a macro to emit beside its error. The uses of the codec
/// then raise no errors of their own. It must never be compiled without that error.
#[doc(hidden)]
pub fn placeholder(known: Placeholder<'_>, options: &GenerateOptions) -> TokenStream {
    let outline = match known {
        Placeholder::Spec(spec) => spec.outline(),
        Placeholder::Error(error) => error.outline(),
        Placeholder::File(file) => Outline::read("", Some(file)),
    };
    let name = options
        .name
        .as_ref()
        .or(outline.name.as_ref())
        .filter(|name| names::check_identifier(name).is_ok() && !names::is_keyword(name));
    let Some(name) = name else { return TokenStream::new() };
    let context = Context::new(name, options);
    if !outline.fields.is_empty() {
        return super::fields::placeholder(&context, outline.fields);
    }
    let Context { name, tunstall, .. } = &context;
    let SymbolTokens { items, symbol, calls, .. } =
        SymbolTokens::new(&context, outline.alphabet.as_ref(), 0);
    let declaration = declaration(&context, &quote!(#[doc(hidden)]));
    if let Some(values) = outline.values.filter(|&values| values != Values::Symbols) {
        let calls = layer::calls(
            &context,
            values,
            &[],
            &quote!(missing::<runtime::TransitionTable>(), missing()),
            &quote!(1, 1, 1, 1, 0, 0),
        );
        return quote! {
            #declaration
            const _: () = {
                use #tunstall::__private as runtime;
                fn missing<T>() -> &'static T {
                    ::core::unreachable!()
                }
                #calls
            };
        };
    }
    quote! {
        #declaration
        #items
        const _: () = {
            use #tunstall::__private as runtime;
            #calls
        };
        impl #tunstall::Codec for #name {
            type Symbol = #symbol;
            const BITS: u32 = 1;
            const WORDS: usize = 1;
            const MAX_WORD_LEN: usize = 1;
            const MIN_WORD_LEN: usize = 1;
            const TABLE_BYTES: usize = 0;
            const FINGERPRINT: u64 = 0;
            fn parser() -> &'static (impl #tunstall::__private::Parser + 'static) {
                let table: &#tunstall::__private::TransitionTable = ::core::unreachable!();
                table
            }
            fn word_table() -> &'static #tunstall::__private::WordTable {
                ::core::unreachable!()
            }
        }
    }
}
