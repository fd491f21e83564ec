//! The calls of a codec of numbers or of packed bits.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use tunstall_runtime::__private::{Form, Split};

use super::{Context, fingerprint, machine, number};
use crate::analysis::Analysis;
use crate::dictionary::Dictionary;
use crate::distribution::{BitOrder, Values};
use crate::spec::Spec;
use crate::tables::{ParserTable, Tables};

/// For a scope that has `runtime` and the tables.
pub(super) fn emit(
    context: &Context,
    spec: &Spec,
    dictionary: &Dictionary,
    tables: &Tables,
    analysis: &Analysis,
) -> TokenStream {
    let (parser, machine) = match tables.parser {
        ParserTable::None => {
            let name = format_ident!("{}Machine", context.name);
            (quote!(&#name), machine::emit(context, &name, dictionary, &spec.alphabet))
        }
        _ => (quote!(&PARSER), TokenStream::new()),
    };
    let facts = [
        analysis.bits as usize,
        analysis.words,
        analysis.min_word_len,
        analysis.max_word_len,
        analysis.table_bytes,
    ]
    .map(number);
    let fingerprint = fingerprint(analysis);
    let calls = calls(
        context,
        spec.values(),
        &tables.parts,
        &quote!(#parser, &WORDS),
        &quote!(#(#facts,)* #fingerprint),
    );
    quote!(#calls #machine)
}

/// `tables` are the parser and the words. `facts` are the width, words, shortest and longest word, table bytes and fingerprint.
pub(super) fn calls(
    context: &Context,
    values: Values,
    parts: &[u8],
    tables: &TokenStream,
    facts: &TokenStream,
) -> TokenStream {
    let (kind, layer) = match values {
        Values::Numbers(numbers) => {
            let Form { bits, differences, channels, split } = numbers.form();
            let [bits, differences, channels] = [bits as usize, differences, channels].map(number);
            let split = match split {
                Split::Shifted { signed, quarters } => {
                    let quarters = number(quarters.into());
                    quote!(Shifted { signed: #signed, quarters: #quarters })
                }
                Split::Exponent { bits } => {
                    let bits = number(bits as usize);
                    quote!(Exponent { bits: #bits })
                }
            };
            let value = format_ident!("{}", numbers.number_type.rust_name());
            let layer = quote! {
                /// How each value is cut into a symbol and raw bits.
                static LAYER: runtime::Form =
                    runtime::Form { bits: #bits, differences: #differences, channels: #channels, split: runtime::Split::#split };
            };
            (quote!(numbers #value), layer)
        }
        _ => {
            let (msb_first, parts) =
                (values == Values::Bits(BitOrder::Msb), Literal::byte_string(parts));
            let layer = quote! {
                /// Whether the most significant bit comes first, and the words as packed bits.
                static LAYER: runtime::PackedBits = runtime::PackedBits::new(#msb_first, #parts);
            };
            (quote!(bits u8), layer)
        }
    };
    let name = &context.name;
    quote! {
        runtime::layer_calls!(#name, #kind, #tables, &LAYER, [#facts]);
        #layer
    }
}
