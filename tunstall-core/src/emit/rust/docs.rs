//! The generated type's rustdoc. A user's text stands only in code spans, where Markdown and HTML mean nothing.

use proc_macro2::TokenStream;
use quote::quote;

use crate::analysis::Figures;
use crate::compiled::Compiled;
use crate::distribution::Values;
use crate::spec::Method;

const MOST_LISTED_WORDS: usize = 64;
const MOST_LISTED_SYMBOLS: usize = 16;
const LONGEST_LISTED_WORD: usize = 64;

pub(super) fn of_codec(compiled: &Compiled<'_>) -> TokenStream {
    let &Compiled { method, alphabet, values, dictionary, .. } = compiled;
    let (words, longest) = (dictionary.words.len(), dictionary.max_word_len());
    let origin = compiled.origin.as_deref().map_or("an inline spec".to_owned(), code_span);
    let kind = match method {
        Method::Tunstall => "A Tunstall code",
        Method::Plural => "A plurally parsable Tunstall code",
        Method::Words => "A Tunstall code whose spec lists its words",
    };
    let mut lines = vec![
        format!("{kind}, generated from {origin}."),
        String::new(),
        format!("- Source: {}", source(compiled)),
        format!("- Width: {} bits per codeword", dictionary.bits()),
        format!(
            "- Dictionary: {} words of {} to {} symbols",
            words,
            dictionary.min_word_len(),
            longest
        ),
    ];
    if let Some(source) = compiled.source.filter(|_| !matches!(values, Values::Numbers(_))) {
        let expected = Figures::expected(dictionary, source);
        let caveat = if method == Method::Words { ", if the symbols were independent" } else { "" };
        lines.push(format!("- Expected rate: {:.3} bits per symbol{caveat}", expected.rate));
        lines.push(format!("- Entropy: {:.3} bits per symbol", expected.entropy));
    }
    if words <= MOST_LISTED_WORDS && longest <= LONGEST_LISTED_WORD {
        // Each line starts with a number, so no word can close the fence.
        lines.extend([String::new(), "```text".to_owned(), "codeword  word".to_owned()]);
        let row = |(codeword, word)| format!("{codeword:>8}  \"{}\"", alphabet.show(word));
        lines.extend(dictionary.words().enumerate().map(row));
        lines.push("```".to_owned());
    }
    attributes(lines)
}

pub(super) fn attributes(lines: Vec<String>) -> TokenStream {
    let lines =
        lines.into_iter().map(|line| if line.is_empty() { line } else { format!(" {line}") });
    quote!(#(#[doc = #lines])*)
}

fn source(&Compiled { alphabet, values, source: distribution, .. }: &Compiled<'_>) -> String {
    if let Values::Numbers(numbers) = values {
        let keys: Vec<_> =
            numbers.keys().iter().map(|(key, value)| format!("`{key} = {value}`")).collect();
        return format!("`{}` values, with {}", numbers.number_type, keys.join(", "));
    }
    if alphabet.symbols().len() > MOST_LISTED_SYMBOLS {
        return format!("{} symbols", alphabet.symbols().len());
    }
    let describe = |&symbol: &u8| {
        let probability =
            distribution.map(|source| format!(" {:.4}", source.plain()[usize::from(symbol)]));
        code_span(&alphabet.show(&[symbol])) + &probability.unwrap_or_default()
    };
    let memory = if distribution.is_some_and(|source| source.tables.len() > 1) {
        ", with memory"
    } else {
        ""
    };
    let packing = match values {
        Values::Bits(order) => format!(", packed with the {} first", order.name()),
        _ => String::new(),
    };
    alphabet.symbols().iter().map(describe).collect::<Vec<_>>().join(", ") + memory + &packing
}

/// `text`, which is on one line, between more backticks than it holds in a row.
pub(super) fn code_span(text: &str) -> String {
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0) + 1);
    let padding = if fence.len() > 1 { " " } else { "" };
    format!("{fence}{padding}{text}{padding}{fence}")
}
