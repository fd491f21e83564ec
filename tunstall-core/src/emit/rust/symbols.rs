//! What depends on the type of the symbols: the calls' signatures, and the generated enum.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

use super::{Context, GenerateOptions, number};
use crate::distribution::{Alphabet, SymbolType};
use crate::error::{Fault, SpecError};
use crate::spec::names;

/// The traits that every generated enum has.
const DERIVED: [&str; 8] =
    ["Debug", "Clone", "Copy", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash"];

pub(super) struct SymbolTokens {
    /// The enum, if there is one.
    pub(super) items: TokenStream,
    pub(super) symbol: TokenStream,
    /// The inherent calls, for a scope that has `runtime`.
    pub(super) calls: TokenStream,
    /// The trait's constants that only this type needs.
    pub(super) consts: TokenStream,
}

impl SymbolTokens {
    /// With no alphabet, the symbols are bytes.
    pub(super) fn new(context: &Context, alphabet: Option<&Alphabet>, likeliest: usize) -> Self {
        let name = &context.name;
        let (mut items, mut consts) = (TokenStream::new(), TokenStream::new());
        let (symbol, slice, kind) =
            match alphabet.map(|alphabet| (alphabet, alphabet.symbol_type())) {
                None | Some((_, SymbolType::U8)) => (quote!(u8), quote!([u8]), quote!(bytes)),
                Some((alphabet, SymbolType::Char)) => {
                    if alphabet.is_numbered() {
                        let characters = alphabet
                            .symbols()
                            .iter()
                            .filter_map(|&symbol| alphabet.char_of(symbol))
                            .map(Literal::character);
                        consts = quote!(const CHARS: &'static [char] = &[#(#characters),*];);
                    }
                    (quote!(char), quote!(str), quote!(text))
                }
                Some((alphabet, SymbolType::Enum)) => {
                    let symbol = format_ident!("{name}Symbol");
                    items = enumeration(context, &symbol, alphabet, likeliest);
                    (quote!(#symbol), quote!([#symbol]), quote!(variants))
                }
            };
        let calls = quote!(runtime::inherent_calls!(#name, #symbol, #slice, #kind););
        Self { items, symbol, calls, consts }
    }
}

pub(super) fn check_derive(
    alphabet: &Alphabet,
    options: &GenerateOptions,
) -> Result<(), SpecError> {
    if options.derive.is_empty() || alphabet.symbol_type() == SymbolType::Enum {
        return Ok(());
    }
    let fault = Fault::new("`derive` is for the generated enum, and this spec has none");
    Err(fault.help("leave it out, or give the spec `type = \"enum\"`").unplaced())
}

/// The one `allow`, for names that the user chose against Rust's convention.
pub(super) fn allow_unless_camel_case<'a>(
    names: impl IntoIterator<Item = &'a Ident>,
) -> Option<TokenStream> {
    let is_odd = |name: &Ident| {
        let name = name.to_string();
        name.starts_with(char::is_lowercase) || name.contains('_')
    };
    names.into_iter().any(is_odd).then(|| quote!(#[allow(non_camel_case_types)]))
}

fn enumeration(
    context: &Context,
    symbol: &Ident,
    alphabet: &Alphabet,
    likeliest: usize,
) -> TokenStream {
    let Context { name, visibility, tunstall, derive } = context;
    let identifier = |name: String| match names::is_keyword(&name) {
        true => Ident::new_raw(&name, Span::call_site()),
        false => Ident::new(&name, Span::call_site()),
    };
    let variants: Vec<Ident> =
        alphabet.spellings().iter().map(|spelling| identifier(spelling.to_string())).collect();
    let docs = (0..variants.len()).map(|number| format!(" Symbol {number}."));
    let summary = format!(" The symbols that `{name}` encodes, sorted by name.");
    let last_name = |path: &TokenStream| {
        path.clone().into_iter().last().map(|name| name.to_string()).unwrap_or_default()
    };
    let more: Vec<_> = derive.iter().filter(|path| !DERIVED.contains(&&*last_name(path))).collect();
    let has_default = more.iter().any(|path| last_name(path) == "Default");
    let defaults = (0..variants.len())
        .map(|place| (has_default && place == likeliest).then(|| quote!(#[default])));
    let more = (!more.is_empty()).then(|| quote!(#[derive(#(#more),*)]));
    let naming = allow_unless_camel_case(variants.iter().chain([symbol]));
    let numbers = (0..variants.len()).map(number);
    quote! {
        #tunstall::__private::declare! {
            #[doc = #summary]
            #more
            #naming
            #visibility enum #symbol {
                #(#[doc = #docs] #defaults #variants = #numbers,)*
            }
        }
    }
}
