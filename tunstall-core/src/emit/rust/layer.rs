//! The calls of a codec of numbers or of packed bits.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use tunstall_runtime::__private::{NumberForm, ScaledForm, Split};

use super::{Context, facts, grouped, machine, number};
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
            let value: TokenStream =
                numbers.number_type.rust_name().parse().expect("it names a type");
            let form = quote! {
                runtime::NumberForm {
                    bits: #bits,
                    differences: #differences,
                    channels: #channels,
                    split: runtime::Split::#split,
                    zero_bits: #zero_bits,
                    has_outliers: #has_outliers,
                    is_big_endian: #is_big_endian,
                }
            };
            match numbers.scaled_form() {
                Some(scaled) => (quote!(scaled #value), scaled_layer(scaled, &form)),
                None => {
                    let layer = quote! {
                        /// How each value is cut into a symbol and raw bits.
                        static LAYER: runtime::NumberForm = #form;
                    };
                    (quote!(numbers #value), layer)
                }
            }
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

fn scaled_layer(form: ScaledForm, narrow: &TokenStream) -> TokenStream {
    let ScaledForm { value_type, decimals, step, has_differences, is_big_endian, .. } = form;
    let (value_type, step) =
        (format_ident!("{}", format!("{value_type:?}")), grouped("", &step.to_string(), 3));
    let decimals = decimals
        .map(|decimals| number(decimals.into()))
        .map_or(quote!(None), |decimals| quote!(Some(#decimals)));
    quote! {
        /// How each value is narrowed to 32 bits, and how that is cut into a symbol and raw bits.
        static LAYER: runtime::ScaledForm = runtime::ScaledForm {
            value_type: runtime::ScaledType::#value_type,
            decimals: runtime::Optional::#decimals,
            step: #step,
            has_differences: #has_differences,
            is_big_endian: #is_big_endian,
            narrow: #narrow,
        };
    }
}
