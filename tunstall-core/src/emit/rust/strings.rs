//! A table of strings as a unit struct with one `static` array.

use std::path::Path;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use super::docs::{attributes, code_span};
use super::{Context, GenerateOptions, declaration, number, scope};
use crate::error::{SpecError, visible};
use crate::strings::{Packed, Strings};

/// The characters of a string that its constant's rustdoc shows.
const SHOWN: usize = 60;

/// Compiles `strings` into the Rust items of a table.
pub fn generate_strings(
    strings: &Strings,
    options: &GenerateOptions,
) -> Result<TokenStream, SpecError> {
    let context = Context::new(&strings.table_name(options.name.as_deref())?, options);
    let Context { name, .. } = &context;
    let packed = Packed::of(&strings.texts);
    let (count, table_bytes) = (strings.texts.len(), packed.bytes.len());
    let plain_bytes: usize = strings.texts.iter().map(String::len).sum();
    let docs = attributes(vec![
        format!("A table of strings, generated from {}.", code_span(&strings.origin())),
        String::new(),
        format!("It holds {count} strings of {plain_bytes} bytes in {table_bytes} bytes."),
    ]);

    let constants = strings.constants.iter().zip(&strings.texts).enumerate();
    let constants = constants.map(|(index, (constant, text))| {
        let cut = if text.chars().nth(SHOWN).is_some() { "…" } else { "" };
        let shown = format!("\"{}{cut}\"", visible(text.chars().take(SHOWN)));
        let docs = attributes(vec![code_span(&shown)]);
        let (constant, index) = (Ident::new(constant, Span::call_site()), number(index));
        quote!(#docs const #constant: runtime::AnyText = runtime::AnyText::new::<Self>(#index);)
    });
    let [count, max_len, table_bytes] = [count, strings.max_len(), table_bytes].map(number);
    let [bits, symbol_bits, offset_bits] =
        [packed.bits, packed.symbol_bits, packed.offset_bits].map(|bits| number(bits as usize));
    let [ends_from, offsets_at, codewords_at] =
        [packed.ends_from, packed.offsets_at, packed.codewords_at].map(number);
    let bytes = Literal::byte_string(&packed.bytes);
    // A program that never names a string is no reason for a warning.
    let uses = strings.constants.iter().map(|constant| Ident::new(constant, Span::call_site()));
    let constants = (!strings.constants.is_empty()).then(|| {
        quote! {
            runtime::declare! {
                impl #name {
                    #(#constants)*
                }
            }
            const _: &[runtime::AnyText] = &[#(#name::#uses),*];
        }
    });
    let items = quote! {
        runtime::string_calls!(#name, TABLE, #count, #max_len, #table_bytes);

        #constants

        const TABLE: runtime::StringTable = runtime::StringTable {
            bytes: &STRINGS,
            bits: #bits,
            symbol_bits: #symbol_bits,
            offset_bits: #offset_bits,
            ends_from: #ends_from,
            offsets_at: #offsets_at,
            codewords_at: #codewords_at,
        };

        static STRINGS: [u8; #table_bytes] = *#bytes;
    };
    Ok(TokenStream::from_iter([declaration(&context, &docs), scope(&context, &[items])]))
}

/// A table with the right name and constants but no text, for a macro to emit beside its error.
#[doc(hidden)]
pub fn strings_placeholder(folder: &Path, file: &Path, options: &GenerateOptions) -> TokenStream {
    generate_strings(&Strings::outline(folder, file), options).unwrap_or_default()
}
