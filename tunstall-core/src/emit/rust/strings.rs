//! A table of strings as a unit struct with one `static` array.

use std::path::Path;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

use super::docs::{attributes, code_span};
use super::{Context, GenerateOptions, declaration, number, scope};
use crate::error::{Fault, SpecError, visible};
use crate::strings::{Language, Packed, Strings};

/// The characters of a string that its constant's rustdoc shows.
const SHOWN: usize = 60;

/// Compiles `strings` into the Rust items of a table.
pub fn generate_strings(
    strings: &Strings,
    options: &GenerateOptions,
) -> Result<TokenStream, SpecError> {
    if strings.has_charset {
        return Err(Fault::new("a character set is only for C, since Rust's strings are UTF-8")
            .help("write a `.c` file")
            .unplaced());
    }
    let context = Context::new(&strings.table_name(options.name.as_deref())?, options);
    let Context { name, .. } = &context;
    let packed = Packed::of(&strings.texts);
    let (count, table_bytes) = (strings.len(), packed.bytes.len());
    let plain_bytes: usize = strings.texts.iter().map(Vec::len).sum();
    let mut docs = vec![
        format!("A table of strings, generated from {}.", code_span(&strings.origin())),
        String::new(),
        format!(
            "It holds {} strings of {plain_bytes} bytes in {table_bytes} bytes.",
            strings.texts.len()
        ),
    ];
    docs.extend(strings.notes().iter().flat_map(|note| [String::new(), code_span(note)]));
    let docs = attributes(docs);

    let constants = strings.constants.iter().zip(&strings.texts).enumerate();
    let constants = constants.map(|(index, (constant, text))| {
        let text = String::from_utf8_lossy(text);
let cut = if text.chars().nth(SHOWN).is_some() { "…" } else { "" };
        let shown = format!("\"{}{cut}\"", visible(text.chars().take(SHOWN)));
        let docs = attributes(vec![code_span(&shown)]);
        let (constant, index) = (Ident::new(constant, Span::call_site()), number(index));
        quote!(#docs const #constant: runtime::AnyText = runtime::AnyText::of_pairs::<Self>(#index);)
    });
    let [count, max_len, table_bytes] = [count, strings.max_len(), table_bytes].map(number);
    let Packed { symbols, offset_bytes, codewords_at, ends_from, end, .. } = packed;
    let [bits, symbols, offset_bytes, codewords_at, ends_from, end] =
        [packed.bits as usize, symbols, offset_bytes, codewords_at, ends_from, end].map(number);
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
    let (languages, language_calls) = languages(&context, &strings.languages).unwrap_or_default();
    let items = quote! {
        runtime::string_calls!(pairs #name, TABLE, #count, #max_len, #table_bytes);
        #constants
        #language_calls
        const TABLE: runtime::PairTable = runtime::PairTable {
            bytes: &STRINGS,
            bits: #bits,
            symbols: #symbols,
            offset_bytes: #offset_bytes,
            codewords_at: #codewords_at,
            ends_from: #ends_from,
            end: #end,
        };
        static STRINGS: [u8; #table_bytes] = *#bytes;
    };
    Ok(TokenStream::from_iter([declaration(&context, &docs), languages, scope(&context, &[items])]))
}

/// The enum of the languages and its calls, if there are several.
fn languages(
    Context { name, visibility, tunstall, .. }: &Context,
    languages: &[Language],
) -> Option<(TokenStream, TokenStream)> {
    languages.first()?;
    let kind = format_ident!("{name}Language");
    let variants = languages.iter().enumerate().map(|(place, language)| {
        let capitalised =
            language.words.iter().map(|word| word[..1].to_ascii_uppercase() + &word[1..]);
        let (variant, place) = (format_ident!("{}", String::from_iter(capitalised)), number(place));
        let docs = attributes(vec![code_span(&visible(language.name.chars()))]);
        quote!(#docs #variant = #place)
    });
    let (docs, naming) = (
        attributes(vec![format!("A language of [`{name}`].")]),
        super::symbols::allow_unless_camel_case([&kind]),
    );
    let names = languages.iter().map(|language| &language.name);
    Some((
        quote!(#tunstall::__private::declare! { #docs #naming #visibility enum #kind { #(#variants),* } }),
        quote!(runtime::language_calls!(#name, #kind, [#(#names),*]);),
    ))
}

/// A table with the right name and constants but no text, for a macro to emit beside its error.
#[doc(hidden)]
pub fn strings_placeholder(paths: &[(&Path, &Path)], options: &GenerateOptions) -> TokenStream {
    generate_strings(&Strings::outline(paths), options).unwrap_or_default()
}
