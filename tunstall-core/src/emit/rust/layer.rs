//! The calls of a codec of numbers or of packed bits.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use tunstall_runtime::__private::{NumberForm, Split};

use super::{Context, facts, machine, number};
use crate::compiled::Compiled;
use crate::distribution::{BitOrder, Values};
use crate::tables::{ParserTable, Tables};

/// For a scope that has `runtime` and the tables.
pub(super) fn emit(context: &Context, compiled: &Compiled<'_>, tables: &Tables) -> TokenStream {
    let (parser, machine) = match tables.parser {
        ParserTable::None => {
            let name = format_ident!("{}Machine", context.name);
            (quote!(&#name), machine::emit(context, &name, compiled.dictionary, compiled.alphabet))
        }
        _ => (quote!(&PARSER), TokenStream::new()),
    };
    let facts = facts(compiled, tables);
    let calls = calls(
        context,
        compiled.values,
        &tables.parts,
        &quote!(#parser, &WORDS),
        &quote!(#(#facts),*),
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
            let NumberForm {
                bits,
                differences,
                channels,
                split,
                zero_bits,
                has_outliers,
                is_big_endian,
            } = numbers.form();
            let [bits, differences, channels, zero_bits] =
                [bits as usize, differences, channels, zero_bits as usize].map(number);
            let split = match split {
                Split::Shifted { signed, quarters } => {
                    let quarters = number(quarters.into());
                    quote!(Shifted { signed: #signed, quarters: #quarters })
                }
                Split::Exponent { bits } => {
                    let bits = number(bits as usize);
                    quote!(Exponent { bits: #bits })
                }
                Split::Window { bits, top } => {
                    let [bits, top] = [bits as usize, top.into()].map(number);
                    quote!(Window { bits: #bits, top: #top })
                }
            };
            let value = format_ident!("{}", numbers.number_type.rust_name());
            let layer = quote! {
                /// How each value is cut into a symbol and raw bits.
                static LAYER: runtime::NumberForm = runtime::NumberForm {
                    bits: #bits,
                    differences: #differences,
                    channels: #channels,
                    split: runtime::Split::#split,
                    zero_bits: #zero_bits,
                    has_outliers: #has_outliers,
                    is_big_endian: #is_big_endian,
                };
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
