//! The Rust back end, behind the macro, the build script and the command.
//!
//! The code has no `#[allow]`, which a user's `#![forbid]` would make an error. It gives lints nothing to object to instead.

mod docs;
mod fields;
mod layer;
mod machine;
mod placeholder;
mod statics;
mod strings;
mod symbols;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};
use tunstall_runtime::__private::LAYOUT;

use crate::compiled::Compiled;
use crate::dictionary::Dictionary;
use crate::distribution::Values;
use crate::error::{Fault, SpecError};
use crate::limits;
use crate::spec::{EncoderChoice, Layout, Spec};
use crate::tables::{ParserTable, Tables};
pub use placeholder::{Placeholder, placeholder};
pub use strings::{generate_strings, strings_placeholder};
use symbols::SymbolTokens;

/// Up to this many words, `auto` also emits the `match`. It costs the compiler nothing at that size, reads well, and is
/// the faster way to take one symbol at a time; whole messages still go through the table.
const MOST_WORDS_FOR_BOTH: usize = 64;

/// What a front end lets its user choose.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct GenerateOptions {
    /// The codec's name, in place of the spec's.
    pub name: Option<String>,
    /// The visibility of the generated types, in place of `pub`.
    pub visibility: Option<TokenStream>,
    /// The path to the `tunstall` crate, in place of `::tunstall`.
    pub crate_path: Option<TokenStream>,
    /// The paths of more traits to derive for the enum of an `enum` spec, or the row of a spec with fields. With `Default`, the likeliest symbol is the default.
    pub derive: Vec<TokenStream>,
}

/// The names that all parts of one codec share.
struct Context {
    name: Ident,
    visibility: TokenStream,
    tunstall: TokenStream,
    derive: Vec<TokenStream>,
}

impl Context {
    fn new(name: &str, options: &GenerateOptions) -> Self {
        Self {
            name: Ident::new(name, Span::call_site()),
            visibility: options.visibility.clone().unwrap_or_else(|| quote!(pub)),
            tunstall: options.crate_path.clone().unwrap_or_else(|| quote!(::tunstall)),
            derive: options.derive.clone(),
        }
    }
}

fn number(value: usize) -> Literal {
    if value < 10_000 {
        return Literal::usize_unsuffixed(value);
    }
    grouped("", &value.to_string(), 3)
}

/// A literal with `_` between each `group` of digits.
fn grouped(prefix: &str, digits: &str, group: usize) -> Literal {
    let groups: Vec<_> =
        digits.as_bytes().rchunks(group).rev().map(String::from_utf8_lossy).collect();
    format!("{prefix}{}", groups.join("_")).parse().expect("digits make a literal")
}

/// The width, the words, the shortest and the longest word, the table bytes and the fingerprint.
fn facts(Compiled { dictionary, fingerprint, .. }: &Compiled<'_>, tables: &Tables) -> [Literal; 6] {
    [
        number(dictionary.bits() as usize),
        number(dictionary.words.len()),
        number(dictionary.min_word_len()),
        number(dictionary.max_word_len()),
        number(tables.bytes()),
        grouped("0x", &format!("{fingerprint:016x}"), 4),
    ]
}

/// Compiles `spec` into the Rust items of a codec.
pub fn generate(spec: &Spec, options: &GenerateOptions) -> Result<TokenStream, SpecError> {
    let context = Context::new(&spec.codec_name(options.name.as_deref())?, options);
    if let Some(found) = spec.fields() {
        return Ok(fields::emit(&context, found, spec.file_name().as_deref()));
    }
    let dictionary = Dictionary::build(spec)?;
    check_match_size(spec, &dictionary)?;
    symbols::check_derive(spec.alphabet(), options)?;
    let tables = Tables::of(spec, &dictionary)?;
    let compiled = Compiled::new(spec, &dictionary);

    let declaration = declaration(&context, &docs::of_codec(&compiled));
    let (items, calls) = match compiled.values {
        Values::Symbols => symbol_calls(&context, &compiled, &tables),
        _ => (TokenStream::new(), layer::emit(&context, &compiled, &tables)),
    };
    let scope = scope(&context, &[calls, statics::emit(&dictionary, &tables)]);
    Ok(quote!(#declaration #items #scope))
}

/// Keeps `items` out of the user's namespace, and gives them `runtime`.
fn scope(Context { tunstall, .. }: &Context, items: &[TokenStream]) -> TokenStream {
    let layout = number(LAYOUT as usize);
    quote! {
        const _: () = {
            use #tunstall::__private as runtime;

            #(#items)*

            runtime::require_layout(#layout);
        };
    }
}

/// The enum of a codec of symbols, if it has one, and its calls.
fn symbol_calls(
    context: &Context,
    compiled: &Compiled<'_>,
    tables: &Tables,
) -> (TokenStream, TokenStream) {
    let Context { name, tunstall, .. } = context;
    let SymbolTokens { items, symbol, calls, consts } =
        SymbolTokens::new(context, Some(compiled.alphabet), compiled.likeliest());
    let (parsers, machine) = parsers(context, compiled, tables);
    let text_table = tables.text.is_some().then(|| {
        quote! {
            #[inline]
            fn text_table() -> runtime::Optional<&'static runtime::TextTable> {
                (&TEXT).into()
            }
        }
    });
    let [bits, words, shortest, longest, table_bytes, fingerprint] = facts(compiled, tables);
    // `unused_qualifications` spares absolute paths only.
    let is_absolute = tunstall.to_string().starts_with([':', '$']);
    let codec = if is_absolute { quote!(#tunstall::Codec) } else { quote!(runtime::AnyCodec) };

    let calls = quote! {
        impl #codec for #name {
            type Symbol = #symbol;

            const BITS: u32 = #bits;
            const WORDS: usize = #words;
            const MAX_WORD_LEN: usize = #longest;
            const MIN_WORD_LEN: usize = #shortest;
            const TABLE_BYTES: usize = #table_bytes;
            const FINGERPRINT: u64 = #fingerprint;
            #consts

            #parsers

            #[inline]
            fn word_table() -> &'static runtime::WordTable {
                &WORDS
            }

            #text_table
        }

        #calls
        #machine
    };
    (items, calls)
}

/// The codec's unit struct.
fn declaration(
    Context { name, visibility, tunstall, .. }: &Context,
    docs: &TokenStream,
) -> TokenStream {
    let naming = symbols::allow_unless_camel_case([name]);
    quote!(#tunstall::__private::declare! { #docs #naming #visibility struct #name; })
}

fn check_match_size(spec: &Spec, dictionary: &Dictionary) -> Result<(), SpecError> {
    let words = dictionary.words.len();
    if spec.settings.encoder != EncoderChoice::Match || words <= limits::MATCH_WORDS {
        return Ok(());
    }
    let fault = Fault::new(format!(
        "a `match` over {words} words is past the limit of {}",
        limits::MATCH_WORDS
    ))
    .at(spec.settings.encoder_span.clone())
    .label("it would stall the Rust compiler")
    .help("use `encoder = \"table\"`, which gives the same messages");
    Err(spec.report(fault))
}

/// The trait's calls that give the parsers, and the `match` machine if there is one.
fn parsers(
    context: &Context,
    &Compiled { dictionary, alphabet, plan, .. }: &Compiled<'_>,
    tables: &Tables,
) -> (TokenStream, TokenStream) {
    let returning = |function: TokenStream, parser: TokenStream| {
        quote! {
            #[inline]
            fn #function() -> &'static (impl runtime::Parser + 'static) {
                &#parser
            }
        }
    };
    let name = format_ident!("{}Machine", context.name);
    let by_match = returning(quote!(parser), quote!(#name));
    let machine = || machine::emit(context, &name, dictionary, alphabet);
    let is_small = plan.layout == Layout::Fast && dictionary.words.len() <= MOST_WORDS_FOR_BOTH;
    match (&tables.parser, plan.encoder) {
        (ParserTable::None, _) => (by_match, machine()),
        (_, EncoderChoice::Auto) if is_small => (
            TokenStream::from_iter([by_match, returning(quote!(message_parser), quote!(PARSER))]),
            machine(),
        ),
        _ => (returning(quote!(parser), quote!(PARSER)), TokenStream::new()),
    }
}
