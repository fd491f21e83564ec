//! The macro's `key = value` arguments.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Error, Ident, LitStr, Token};
use tunstall_core::GenerateOptions;

const USAGE: &str = "the arguments are `file = \"spec.toml\"` or `toml = \"…\"`, and optionally `name`, `vis`, `crate` and `derive`";

pub(crate) enum Given {
    File(String),
    Toml(String),
}

pub(crate) struct Arguments {
    pub(crate) input: Given,
    /// Where errors in the spec point.
    pub(crate) span: Span,
}

impl Arguments {
    pub(crate) fn parse(tokens: TokenStream, options: &mut GenerateOptions) -> syn::Result<Self> {
        (|stream: ParseStream<'_>| Self::parse_stream(stream, options)).parse2(tokens)
    }

    fn parse_stream(stream: ParseStream<'_>, options: &mut GenerateOptions) -> syn::Result<Self> {
        // `tunstall` passes its own path first, so that it may be renamed or re-exported.
        if let Some((path, ..)) = stream.cursor().group(Delimiter::Bracket) {
            options.crate_path = Some(path.token_stream());
            stream.parse::<TokenTree>()?;
        }
        let (mut arguments, mut seen) = (None, Vec::new());
        while !stream.is_empty() {
            let key =
                stream.call(Ident::parse_any).map_err(|error| Error::new(error.span(), USAGE))?;
            let name = key.to_string();
            if name != "derive" || !stream.peek(syn::token::Paren) {
                stream.parse::<Token![=]>()?;
            }
            if seen.contains(&name) {
                return Err(Error::new(key.span(), format!("`{name}` is given twice")));
            }
            match name.as_str() {
                "file" | "toml" if arguments.is_some() => {
                    return Err(Error::new(key.span(), "give `file` or `toml`, not both"));
                }
                "file" | "toml" => {
                    let text = literal(stream, &name)?;
                    let input = if name == "file" {
                        Given::File(text.value())
                    } else {
                        Given::Toml(text.value())
                    };
                    arguments = Some(Self { input, span: text.span() });
                }
                "name" if stream.peek(LitStr) => {
                    options.name = Some(stream.parse::<LitStr>()?.value())
                }
                "name" => options.name = Some(stream.call(Ident::parse_any)?.unraw().to_string()),
                "vis" => options.visibility = Some(until_comma(stream)?),
                "crate" => options.crate_path = Some(until_comma(stream)?),
                "derive" => options.derive = traits(stream)?,
                _ => {
                    return Err(Error::new(
                        key.span(),
                        format!("unknown argument `{name}`; {USAGE}"),
                    ));
                }
            }
            seen.push(name);
            if !stream.is_empty() {
                stream.parse::<Token![,]>()?;
            }
        }
        arguments.ok_or_else(|| Error::new(Span::call_site(), format!("no spec is given; {USAGE}")))
    }
}

/// Left for rustc to check, which spares every user's build the parser for Rust's grammar.
fn until_comma(stream: ParseStream<'_>) -> syn::Result<TokenStream> {
    let mut tokens = TokenStream::new();
    while !stream.is_empty() && !stream.peek(Token![,]) {
        tokens.extend([stream.parse::<TokenTree>()?]);
    }
    Ok(tokens)
}

/// `[A, b::B]`, the same in parentheses or quotes, or a single path.
fn traits(stream: ParseStream<'_>) -> syn::Result<Vec<TokenStream>> {
    let list = if stream.peek(LitStr) {
        stream.parse::<LitStr>()?.parse()?
    } else if stream.peek(syn::token::Bracket) || stream.peek(syn::token::Paren) {
        stream.parse::<Group>()?.stream()
    } else {
        until_comma(stream)?
    };
    let paths =
        (|list: ParseStream<'_>| list.parse_terminated(until_comma, Token![,])).parse2(list)?;
    Ok(paths.into_iter().collect())
}

/// A macro sees its arguments before they are expanded, so `concat!` and the like cannot work.
fn literal(stream: ParseStream<'_>, key: &str) -> syn::Result<LitStr> {
    if stream.peek(LitStr) {
        return stream.parse();
    }
    let span = stream.span();
    let path = Some(as_path(until_comma(stream)?)).filter(|path| !path.is_empty());
    let path = path.as_deref().unwrap_or("$VARIABLE/spec.toml");
    let message = format!(
        "`{key}` takes a string literal, and cannot expand another macro\n  = help: write `file = {path:?}`; \
         a path is relative to the crate's Cargo.toml, or starts with an environment variable"
    );
    Err(Error::new(span, message))
}

/// The strings in `tokens` joined, with `env!("X")` as `$X`.
fn as_path(tokens: TokenStream) -> String {
    let piece = |token: TokenTree| match token {
        TokenTree::Group(group) => as_path(group.stream()),
        TokenTree::Ident(name) if name == "env" => "$".to_owned(),
        other => syn::parse2::<LitStr>(other.into()).map(|text| text.value()).unwrap_or_default(),
    };
    tokens.into_iter().map(piece).collect()
}
