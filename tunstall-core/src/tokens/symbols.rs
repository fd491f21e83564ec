//! What depends on the type of the symbols: the calls' signatures, and the generated enum.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

use super::{Context, number};
use crate::distribution::{Alphabet, SymbolType};
use crate::spec::names;

pub(super) struct SymbolTokens {
    /// The enum, if there is one.
    pub(super) items: TokenStream,
    pub(super) symbol: TokenStream,
    /// The inherent calls.
    pub(super) calls: TokenStream,
    /// The trait's constants that only this type needs.
    pub(super) consts: TokenStream,
}

impl SymbolTokens {
    /// With no alphabet, the symbols are bytes.
    pub(super) fn new(context: &Context, alphabet: Option<&Alphabet>) -> Self {
        let Context { name, tunstall, .. } = context;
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
                    items = enumeration(context, &symbol, alphabet);
                    (quote!(#symbol), quote!([#symbol]), quote!(variants))
                }
            };
        let calls = quote!(#tunstall::__private::inherent_calls!(#name, #symbol, #slice, #kind););
        Self { items, symbol, calls, consts }
    }
}

fn enumeration(context: &Context, symbol: &Ident, alphabet: &Alphabet) -> TokenStream {
    let Context { name, visibility, tunstall } = context;
    let identifier = |name: String| match names::is_keyword(&name) {
        true => Ident::new_raw(&name, Span::call_site()),
        false => Ident::new(&name, Span::call_site()),
    };
    let variants: Vec<Ident> =
        alphabet.spellings().iter().map(|spelling| identifier(spelling.to_string())).collect();
    let docs = (0..variants.len()).map(|number| format!(" Symbol {number}."));
    let summary = format!(" The symbols that `{name}` encodes, sorted by name.");
    let (others, last) = variants.split_at(variants.len() - 1);
    let numbers = (0..others.len()).map(number);
    quote! {
        #[doc = #summary]
        #[derive(
            ::core::fmt::Debug, ::core::clone::Clone, ::core::marker::Copy, ::core::cmp::PartialEq, ::core::cmp::Eq,
            ::core::cmp::PartialOrd, ::core::cmp::Ord, ::core::hash::Hash,
        )]
        #[repr(u8)]
        #[allow(dead_code, unreachable_pub, non_camel_case_types, clippy::all, clippy::pedantic, clippy::nursery)]
        #visibility enum #symbol {
            #(#[doc = #docs] #variants,)*
        }

        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        impl #tunstall::__private::Variant for #symbol {
            const ALL: &'static [Self] = &[#(Self::#variants),*];

            #[inline]
            fn number(self) -> u8 {
                self as u8
            }

            #[inline]
            fn from_number(number: u8) -> Self {
                match number {
                    #(#numbers => Self::#others,)*
                    _ => #(Self::#last)*,
                }
            }
        }
    }
}
