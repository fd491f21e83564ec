//! A spec with fields as a unit struct, and a struct for its rows.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};
use tunstall_runtime::__private::{Field, Framing, RowCode};

use super::docs::{attributes, code_span};
use super::{Context, declaration, grouped, number, scope, symbols};
use crate::fields::{self, FieldMeaning, FieldType, Fields};
use crate::spec::names;

fn member(name: &str) -> Ident {
    match name {
        "self" | "super" | "crate" => format_ident!("{name}_"),
        _ if names::is_keyword(name) => Ident::new_raw(name, Span::call_site()),
        _ => Ident::new(name, Span::call_site()),
    }
}

pub(super) fn emit(context: &Context, fields: &Fields, origin: Option<&str>) -> TokenStream {
    let Context { name, visibility, tunstall, derive } = context;
    let row = format_ident!("{name}Row");
    let origin = origin.map_or("an inline spec".to_owned(), code_span);
    let declaration = declaration(
        context,
        &attributes(vec![format!("Packets of [`{row}`], generated from {origin}.")]),
    );

    let members = Vec::from_iter(fields.meanings.iter().map(|meaning| member(&meaning.name)));
    let declared = fields.meanings.iter().zip(&members).map(|(meaning, member)| {
        let docs = attributes(vec![code_span(&meaning.describe())]);
        let integer = if meaning.field_type == FieldType::I32 { quote!(i32) } else { quote!(u32) };
        let kind = if meaning.is_optional {
            quote!(#tunstall::__private::Optional<#integer>)
        } else {
            integer
        };
        quote!(#docs pub #member: #kind)
    });
    let (docs, naming) = (
        attributes(vec![format!("A row of [`{name}`].")]),
        symbols::allow_unless_camel_case([&row]),
    );
    // A row has `Default` already.
    let derive =
        Vec::from_iter(derive.iter().filter(|path| !path.to_string().ends_with("Default")));
    let derive = (!derive.is_empty()).then(|| quote!(#[derive(#(#derive),*)]));

    let RowCode { fields: predictors, nodes, bits, seed } = fields.code();
    let predictors = predictors.iter().map(
        |&Field { start, start_bits, differences, step, shift, is_optional, root }| {
            let [start, step] = [start, step].map(|value| number(value as usize));
            let [start_bits, differences, shift, root] =
                [start_bits.into(), differences.into(), shift.into(), root.into()].map(number);
            quote! {
                runtime::Field {
                    start: #start,
                    start_bits: #start_bits,
                    differences: #differences,
                    step: #step,
                    shift: #shift,
                    is_optional: #is_optional,
                    root: #root,
                }
            }
        },
    );
    let (nodes, bits, count) =
        (Literal::byte_string(nodes.as_flattened()), number(bits.into()), number(members.len()));
    let (seed, fingerprint) = (
        grouped("0x", &format!("{seed:08x}"), 4),
        grouped("0x", &format!("{:016x}", fields.fingerprint()), 4),
    );
    let (max_rows, has_check, worst) =
        (number(fields.max_rows()), fields.framing.has_check, number(fields.worst_row_len()));
    let items = quote! {
        runtime::row_calls!(#name, #row, CODE, #fingerprint, #count, [#(#members),*], #max_rows, #has_check, #worst);
        /// How each field is predicted, and a tree of words for each.
        static CODE: runtime::RowCode<'static> = runtime::RowCode {
            fields: &[#(#predictors),*],
            nodes: #nodes.as_chunks().0,
            bits: #bits,
            seed: #seed,
        };
    };
    let scope = scope(context, &[items]);
    quote! {
        #declaration
        #tunstall::__private::declare! { #docs #naming #derive #visibility struct #row { #(#declared),* } }
        #scope
    }
}

/// The same types and calls, for a macro to emit beside its error.
pub(super) fn placeholder(context: &Context, meanings: Vec<FieldMeaning>) -> TokenStream {
    let dictionary = fields::built_in_dictionary(3);
    emit(
        context,
        &Fields::new(
            meanings.into_iter().map(|meaning| (meaning, Field::default(), &dictionary)).collect(),
            3,
            Framing::USUAL,
        ),
        None,
    )
}
