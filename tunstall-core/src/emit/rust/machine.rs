//! The encoder as a `match` over the tree, written for a person to follow.

use std::collections::BTreeSet;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::{Context, number};
use crate::dictionary::Dictionary;
use crate::dictionary::tree::{NodeId, ROOT};
use crate::distribution::Alphabet;

/// With more states than this, nobody reads their names, and numbers compile faster.
const MOST_NAMED_STATES: usize = 64;

const LONGEST_NAME: usize = 32;

/// The unit struct `machine`, which is a `Parser`.
pub(super) fn emit(
    context: &Context,
    machine: &Ident,
    dictionary: &Dictionary,
    alphabet: &Alphabet,
) -> TokenStream {
    let tunstall = &context.tunstall;
    // A leaf is emitted at once, so only nodes with children are states.
    let nodes: Vec<NodeId> = (0..dictionary.children.len())
        .filter(|&node| !dictionary.children[node].is_empty())
        .collect();
    let mut states = vec![TokenStream::new(); dictionary.children.len()];
    let (mut definitions, mut names) = (TokenStream::new(), BTreeSet::new());
    for (index, &node) in nodes.iter().enumerate() {
        let value = number(index);
        states[node] = quote!(State(#value));
        if nodes.len() <= MOST_NAMED_STATES {
            let (name, doc) = describe(dictionary, alphabet, node);
            let name = name
                .filter(|name| names.insert(name.clone()))
                .unwrap_or_else(|| format!("STATE_{index}"));
            let name = format_ident!("{name}");
            definitions.extend(quote!(#[doc = #doc] const #name: State = State(#value);));
            states[node] = name.into_token_stream();
        }
    }

    let codeword = |node: NodeId| number(dictionary.closing[node].into());
    let steps = nodes.iter().map(|&node| {
        let arms = dictionary.children[node].iter().map(|&(symbol, child)| {
            let (symbol, state, codeword) =
                (symbol_literal(alphabet, symbol), &states[child], codeword(child));
            if state.is_empty() {
                quote!(#symbol => Emit(#codeword),)
            } else {
                quote!(#symbol => Go(#state),)
            }
        });
        let retry = |word: NodeId, resume: NodeId| {
            let (codeword, resume) = (codeword(word), &states[resume]);
            quote!(_ => Retry(#codeword, #resume),)
        };
        let otherwise = match dictionary.detours.binary_search_by_key(&node, |detour| detour.from) {
            _ if dictionary.children[node].len() == 256 => TokenStream::new(),
            _ if dictionary.is_word[node] => retry(node, ROOT),
            Ok(place) => retry(dictionary.detours[place].first, dictionary.detours[place].resume),
            Err(_) => quote!(_ => Unknown,),
        };
        let state = &states[node];
        quote!(#state => match symbol { #(#arms)* #otherwise },)
    });
    let steps = TokenStream::from_iter(steps);

    let closings = nodes.iter().map(|&node| codeword(node));
    let go = (nodes.len() > 1).then(|| quote!(Go,));
    let retry = (!dictionary.is_prefix_free()).then(|| quote!(Retry,));

    // A closure, since clippy counts the lines of a function.
    quote! {
        struct #machine;

        const _: () = {
            use #tunstall::__private::Step::{self, Emit, #go #retry Unknown};
            use #tunstall::__private::State;

            #definitions

            /// `Go` reads on, `Emit` ends a word with this symbol, and `Retry` ends one before it.
            const STEP: fn(State, u8) -> Step = |state, symbol| match state {
                #steps
                _ => Unknown,
            };

            /// For each state, the codeword to emit if the input ends there.
            const CLOSING: &[u16] = &[#(#closings),*];

            impl runtime::Parser for #machine {
                #[inline]
                fn step(&self, state: State, symbol: u8) -> Step {
                    STEP(state, symbol)
                }

                fn close(&self, state: State) -> u16 {
                    state.pick(CLOSING)
                }
            }
        };
    }
}

/// A state's name, if its symbols make one, and its doc comment.
fn describe(
    dictionary: &Dictionary,
    alphabet: &Alphabet,
    node: NodeId,
) -> (Option<String>, String) {
    if node == ROOT {
        return (Some("ROOT".into()), " At the start of a word.".into());
    }
    let shown = alphabet.show(&dictionary.tree.path(node));
    // A space can stand for itself, so it may become `_` only where it merely separates symbols that have none.
    let is_plain =
        |symbol: &u8| alphabet.show(&[*symbol]).chars().all(|c| c.is_ascii_alphanumeric());
    let is_nameable =
        shown.len() <= LONGEST_NAME && dictionary.tree.path(node).iter().all(is_plain);
    let name =
        is_nameable.then(|| format!("AFTER_{}", shown.replace(' ', "_").to_ascii_uppercase()));
    (name, format!(" After {}.", super::docs::code_span(&shown)))
}

fn symbol_literal(alphabet: &Alphabet, symbol: u8) -> Literal {
    let is_text =
        !alphabet.is_numbered() && !alphabet.is_numeric() && matches!(symbol, b' '..=b'~');
    if is_text { Literal::byte_character(symbol) } else { number(symbol.into()) }
}
