//! The macros' `key = value` arguments. Paths are left for rustc to check, which spares every user's build a parser for Rust.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use tunstall_core::GenerateOptions;

/// What one macro takes.
pub(crate) struct Grammar {
    keys: &'static [&'static str],
    usage: &'static str,
    /// What its file holds.
    subject: &'static str,
}

pub(crate) const CODEC: Grammar = Grammar {
    keys: &["file", "toml", "name", "vis", "crate", "derive"],
    usage: "the arguments are `file = \"spec.toml\"` or `toml = \"…\"`, and optionally `name`, `vis`, `crate` and `derive`",
    subject: "spec",
};

pub(crate) const STRINGS: Grammar = Grammar {
    keys: &["file", "name", "vis", "crate"],
    usage: "the arguments are `file = \"messages.txt\"`, and optionally `name`, `vis` and `crate`",
    subject: "file of strings",
};

pub(crate) struct Arguments {
    /// The path of a file or, if `is_inline`, a spec.
    pub(crate) text: String,
    pub(crate) is_inline: bool,
    /// Where errors in the input point.
    pub(crate) span: Span,
}

/// Where an argument is wrong, and how.
pub(crate) type Mistake = (Span, String);

impl Arguments {
    pub(crate) fn parse(
        tokens: TokenStream,
        Grammar { keys, usage, subject }: &Grammar,
        options: &mut GenerateOptions,
    ) -> Result<Self, Mistake> {
        let mut tokens = flatten(tokens);
        // `tunstall` passes its own path first, so that it may be renamed or re-exported.
        if let Some(TokenTree::Group(path)) =
            tokens.first().filter(|first| is_group(first, Delimiter::Bracket))
        {
            options.crate_path = Some(path.stream());
            tokens.remove(0);
        }
        let (mut arguments, mut seen) = (None, Vec::new());
        for argument in split_at_commas(&tokens) {
            let [TokenTree::Ident(key), rest @ ..] = argument else {
                return Err((
                    argument.first().map_or(Span::call_site(), TokenTree::span),
                    (*usage).to_owned(),
                ));
            };
            let (name, at_key) = (key.to_string(), |message: String| (key.span(), message));
            let value = match rest {
                [TokenTree::Punct(sign), value @ ..] if sign.as_char() == '=' => value,
                [list] if name == "derive" && is_group(list, Delimiter::Parenthesis) => rest,
                _ => return Err(at_key(format!("expected `=` after `{name}`"))),
            };
            if seen.contains(&name) {
                return Err(at_key(format!("`{name}` is given twice")));
            }
            let stream = || TokenStream::from_iter(value.iter().cloned());
            match (name.as_str(), value) {
                _ if !keys.contains(&name.as_str()) => {
                    return Err(at_key(format!("unknown argument `{name}`; {usage}")));
                }
                ("file" | "toml", _) if arguments.is_some() => {
                    return Err(at_key("give `file` or `toml`, not both".to_owned()));
                }
                ("file" | "toml", _) => {
                    let span = value.first().map_or(key.span(), TokenTree::span);
                    let text = string(value).ok_or_else(|| (span, not_a_literal(&name, value)))?;
                    arguments = Some(Self { text, is_inline: name == "toml", span });
                }
                ("name", [TokenTree::Ident(given)]) => {
                    options.name = Some(given.to_string().trim_start_matches("r#").to_owned());
                }
                ("name", _) => {
                    let wrong = || at_key("`name` takes one identifier".to_owned());
                    options.name = Some(string(value).ok_or_else(wrong)?);
                }
                ("vis", _) => options.visibility = Some(stream()),
                ("crate", _) => options.crate_path = Some(stream()),
                _ => {
                    let wrong = || at_key("`derive` takes a list of traits".to_owned());
                    options.derive = traits(value).ok_or_else(wrong)?;
                }
            }
            seen.push(name);
        }
        arguments.ok_or_else(|| (Span::call_site(), format!("no {subject} is given; {usage}")))
    }
}

fn is_group(token: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter)
}

/// Opens the invisible groups in which another macro passes its fragments on.
fn flatten(tokens: TokenStream) -> Vec<TokenTree> {
    let open = |token: TokenTree| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => flatten(group.stream()),
        other => vec![other],
    };
    tokens.into_iter().flat_map(open).collect()
}

/// A comma may follow the last piece too.
fn split_at_commas(tokens: &[TokenTree]) -> Vec<&[TokenTree]> {
    let is_comma =
        |token: &TokenTree| matches!(token, TokenTree::Punct(sign) if sign.as_char() == ',');
    let mut pieces: Vec<_> = tokens.split(is_comma).collect();
    pieces.pop_if(|last| last.is_empty());
    pieces
}

fn string(value: &[TokenTree]) -> Option<String> {
    let [TokenTree::Literal(literal)] = value else { return None };
    Some(litrs::StringLit::parse(literal.to_string()).ok()?.value().to_owned())
}

/// `[A, b::B]`, the same in parentheses or quotes, or a single path.
fn traits(value: &[TokenTree]) -> Option<Vec<TokenStream>> {
    let list = match (value, string(value)) {
        (_, Some(text)) => flatten(text.parse().ok()?),
        ([TokenTree::Group(group)], _) => flatten(group.stream()),
        _ => value.to_vec(),
    };
    Some(split_at_commas(&list).into_iter().map(|path| path.iter().cloned().collect()).collect())
}

/// A macro sees its arguments before they are expanded, so `concat!` and the like cannot work.
fn not_a_literal(key: &str, value: &[TokenTree]) -> String {
    let path = Some(as_path(value)).filter(|path| !path.is_empty());
    let path = path.as_deref().unwrap_or("$VARIABLE/spec.toml");
    format!(
        "`{key}` takes a string literal, and cannot expand another macro\n  = help: write `file = {path:?}`; \
         a path is relative to the crate's Cargo.toml, or starts with an environment variable"
    )
}

/// The strings in `tokens` joined, with `env!("X")` as `$X`.
fn as_path(tokens: &[TokenTree]) -> String {
    let piece = |token: &TokenTree| match token {
        TokenTree::Group(group) => as_path(&flatten(group.stream())),
        TokenTree::Ident(name) if name == "env" => "$".to_owned(),
        other => string(std::slice::from_ref(other)).unwrap_or_default(),
    };
    tokens.iter().map(piece).collect()
}
