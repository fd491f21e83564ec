//! The macro's `key = value` arguments.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Error, Ident, LitStr, Token};
use tunstall_core::GenerateOptions;

const USAGE: &str = "the arguments are `file = \"spec.toml\"` or `toml = \"…\"`, and optionally `name`, `vis` and `crate`";

pub(crate) enum Input {
    File(String),
    Toml(String),
}

pub(crate) struct Arguments {
    pub(crate) input: Input,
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
            stream.parse::<Token![=]>()?;
            let name = key.to_string();
            if seen.contains(&name) {
                return Err(Error::new(key.span(), format!("`{name}` is given twice")));
            }
            match name.as_str() {
                "file" | "toml" if arguments.is_some() => {
                    return Err(Error::new(key.span(), "give `file` or `toml`, not both"));
                }
                "file" | "toml" => {
                    let text: LitStr = stream.parse()?;
                    let input = if name == "file" {
                        Input::File(text.value())
                    } else {
                        Input::Toml(text.value())
                    };
                    arguments = Some(Self { input, span: text.span() });
                }
                "name" if stream.peek(LitStr) => {
                    options.name = Some(stream.parse::<LitStr>()?.value())
                }
                "name" => options.name = Some(stream.call(Ident::parse_any)?.unraw().to_string()),
                "vis" => options.visibility = Some(until_comma(stream)?),
                "crate" => options.crate_path = Some(until_comma(stream)?),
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
