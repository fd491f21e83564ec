//! The tables as `static` items. Each is one string literal, which rustc takes twenty times faster than an array.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use tunstall_runtime::__private::{
    Shortcut, Transitions, TreeLevel, TreeRegisters, WordLayout, WordRegisters, WordShape,
};

use super::number;
use crate::dictionary::Dictionary;
use crate::tables::words::WordBytes;
use crate::tables::{ParserTable, Tables};

/// Defines `WORDS`, and `TEXT` and `PARSER` where the codec has them.
pub(super) fn emit(dictionary: &Dictionary, tables: &Tables) -> TokenStream {
    let mut statics =
        word_table(&tables.words, false, dictionary.is_sorted, tables.word_registers.is_some());
    statics
        .extend(tables.word_registers.as_ref().map(|table| word_registers(table, &tables.pairs)));
    statics.extend(tables.text.as_ref().map(|text| word_table(text, true, false, false)));
    statics.extend(match &tables.parser {
        ParserTable::None => TokenStream::new(),
        ParserTable::Transitions(transitions) => transition_table(transitions, tables.tree_registers.as_ref()),
        ParserTable::SortedOrder(order) => {
            let (order, has_detours) = (Literal::byte_string(order), !dictionary.detours.is_empty());
            quote! {
                /// The encoder searches the decoder's words.
                static PARSER: runtime::SortedWords<'static> =
                    runtime::SortedWords { words: &WORDS, order: #order, has_detours: #has_detours };
            }
        }
    });
    statics
}

/// An expression for `bytes` that start on a cache line. It adds the `static` that holds them to `items`.
fn aligned(name: &str, bytes: &[u8], items: &mut TokenStream) -> TokenStream {
    let (name, len, literal) =
        (format_ident!("{name}"), number(bytes.len()), Literal::byte_string(bytes));
    if bytes.is_empty() {
        return quote!(&[]);
    }
    items.extend(quote!(static #name: runtime::Aligned<[u8; #len]> = runtime::Aligned(*#literal);));
    quote!(&#name.0)
}

fn word_table(
    table: &WordBytes,
    is_text: bool,
    is_sorted: bool,
    has_registers: bool,
) -> TokenStream {
    let WordShape { bits, words, longest, layout } = table.shape;
    let [bits, words, longest] = [bits as usize, words, longest].map(number);
    let (name, kind, pool) = match is_text {
        true => (
            quote!(TEXT),
            quote!(runtime::TextTable),
            Literal::string(&String::from_utf8_lossy(&table.pool)),
        ),
        false => (quote!(WORDS), quote!(runtime::WordTable), Literal::byte_string(&table.pool)),
    };
    let mut items = TokenStream::new();
    let (doc, value) = match layout {
        WordLayout::Slots { size } => {
            let doc = format!(
                " The decoder's table: {size} bytes per codeword, with its word first and the word's length last."
            );
            let (size, slots) = (number(size), aligned("SLOTS", &table.index, &mut items));
            (doc, quote!(#kind::slots::<#bits, #size>(#words, #longest, #slots)))
        }
        WordLayout::Padded { size, pad } => {
            let doc = format!(
                " The decoder's table: each codeword's word, padded to {size} bytes, then each one's length."
            );
            let ([size, pad], slots) =
                ([size, pad.into()].map(number), aligned("SLOTS", &table.index, &mut items));
            (doc, quote!(#kind::padded::<#bits, #size>(#words, #longest, #pad, #slots, #pool)))
        }
        WordLayout::Spans { copy } => {
            let doc = " The decoder's table: a length and an offset for each codeword, then the pool that holds the words.";
            let (copy, spans) =
                (number(copy), aligned(&format!("{name}_SPANS"), &table.index, &mut items));

            (doc.to_owned(), quote!(#kind::spans::<#bits, #copy>(#words, #longest, #spans, #pool)))
        }
        WordLayout::Packed { len_bytes, offset_bytes } => {
            let doc = " The decoder's table: a length and an offset for each word, then the pool that holds the words.";
            let ([len_bytes, offset_bytes], index) =
                ([len_bytes, offset_bytes].map(number), Literal::byte_string(&table.index));
            let layout = quote!(runtime::WordLayout::Packed { len_bytes: #len_bytes, offset_bytes: #offset_bytes });
            let shape = quote!(runtime::WordShape { bits: #bits, words: #words, longest: #longest, layout: #layout });

            (doc.to_owned(), quote!(#kind::packed(#shape, #index, #pool)))
        }
    };
    let sorted = is_sorted.then(|| quote!(.sorted(true)));
    let registers = has_registers.then(|| quote!(.in_registers(&WORD_REGISTERS, &PAIRS.0)));
    quote! {
        #[doc = #doc]
        static #name: #kind = #value #sorted #registers;
        #items
    }
}

fn word_registers(table: &WordRegisters, pairs: &[u8]) -> TokenStream {
    let (pairs_len, pairs) = (number(pairs.len()), Literal::byte_string(pairs));
    let pad = number(table.pad.into());
    let [symbols, heads, tails, last_places] =
        [&table.symbols[..], &table.heads, &table.tails, &table.last_places]
            .map(Literal::byte_string);
    quote! {
        /// The words again, as vector registers hold them.
        static WORD_REGISTERS: runtime::WordRegisters = runtime::WordRegisters {
            symbols: *#symbols,
            pad: #pad,
            heads: *#heads,
            tails: *#tails,
            last_places: *#last_places,
        };
        /// The symbols and then the length of each two words, for a CPU with AVX2.
        #[cfg(target_arch = "x86_64")]
        static PAIRS: runtime::Aligned<[u8; #pairs_len]> = runtime::Aligned(*#pairs);
        #[cfg(not(target_arch = "x86_64"))]
        static PAIRS: runtime::Aligned<[u8; 0]> = runtime::Aligned([]);
    }
}

fn tree_registers(table: &TreeRegisters) -> TokenStream {
    let levels = table.levels.iter().map(
        |TreeLevel { children, first_slot, listed_children, first_listed }| {
            let [children, first_slot, listed_children, first_listed] =
                [children, first_slot, listed_children, first_listed]
                    .map(|bytes| Literal::byte_string(bytes));
            quote! {
                runtime::TreeLevel {
                    children: *#children,
                    first_slot: *#first_slot,
                    listed_children: *#listed_children,
                    first_listed: *#first_listed,
                }
            }
        },
    );
    let [ranks, codewords] = [&table.ranks[..], &table.codewords].map(Literal::byte_string);
    let [rank_rows, first_slot, widest, slots] =
        [table.rank_rows.into(), table.first_slot.into(), table.widest, table.slots].map(number);
    quote! {
        /// The tree again, as vector registers hold it.
        static TREE_REGISTERS: runtime::TreeRegisters = runtime::TreeRegisters {
            ranks: *#ranks,
            rank_rows: #rank_rows,
            first_slot: #first_slot,
            levels: [#(#levels),*],
            widest: #widest,
            codewords: *#codewords,
            slots: #slots,
        };
    }
}

fn transition_table(
    table: &Transitions<Vec<u8>>,
    registers: Option<&TreeRegisters>,
) -> TokenStream {
    let mut items = TokenStream::new();
    let [entries, detours, shortcut_table] = [
        ("ENTRIES", &table.entries),
        ("DETOURS", &table.detours),
        ("SHORTCUT", &table.shortcut_table),
    ]
    .map(|(name, bytes)| aligned(name, bytes, &mut items));
    let [root_base, period] = [table.root_base, table.period].map(number);
    let shortcut = match table.shortcut {
        Shortcut::None | Shortcut::Grid { .. } => quote!(None),
        Shortcut::Runs { common, span } => {
            let [common, span] = [common.into(), span].map(number);
            quote!(Runs { common: #common, span: #span })
        }
        Shortcut::Strides { symbols, len, rows } => {
            let (symbols, len, rows) =
                (symbols.map(Literal::u8_unsuffixed), number(len), number(rows));
            quote!(Strides { symbols: [#(#symbols),*], len: #len, rows: #rows })
        }
    };
    items.extend(registers.map(tree_registers));
    let registers = registers.map(|_| quote!(.in_registers(&TREE_REGISTERS)));
    quote! {
        /// The encoder's table: the tree as a double array, which it walks at several places in the input at once.
        static PARSER: runtime::TransitionTable = runtime::TransitionTable::new(runtime::Transitions {
            entries: #entries,
            root_base: #root_base,
            period: #period,
            detours: #detours,
            shortcut: runtime::Shortcut::#shortcut,
            shortcut_table: #shortcut_table,
        }) #registers;
        #items
    }
}
