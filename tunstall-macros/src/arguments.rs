//! The macros' `key = value` arguments.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::token::{Bracket, Paren};
use syn::{Error, Ident, LitStr, Macro, Path, Result, Token, Visibility};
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
    keys: &["file", "files", "name", "vis", "crate"],
    usage: "the arguments are `file = \"messages.txt\"` or `files = [\"en.toml\", \"de.po\"]`, and optionally `name`, `vis` and `crate`",
    subject: "file of strings",
};

pub(crate) struct Arguments {
    /// The path of a file or, if `is_inline`, a spec.
    pub(crate) text: String,
    /// The files of a table's other languages.
    pub(crate) translations: Vec<String>,
    pub(crate) is_inline: bool,
    /// Where errors in the input point.
    pub(crate) span: Span,
}

impl Arguments {
    /// Sets the `options` as it goes, so that they can name a placeholder after an error.
    pub(crate) fn parse(
        tokens: TokenStream,
        grammar: &Grammar,
        options: &mut GenerateOptions,
    ) -> Result<Self> {
        (|input: ParseStream<'_>| Self::read(input, grammar, options)).parse2(tokens)
    }

    fn read(
        input: ParseStream<'_>,
        Grammar { keys, usage, subject }: &Grammar,
        options: &mut GenerateOptions,
    ) -> Result<Self> {
        // `tunstall` passes its own path first, so that it may be renamed or re-exported.
        if input.peek(Bracket) {
            let path;
            syn::bracketed!(path in input);
            options.crate_path = Some(path.parse()?);
        }
        let (mut arguments, mut seen) = (None, Vec::new());
        while !input.is_empty() {
            let key = Ident::parse_any(input).map_err(|error| Error::new(error.span(), usage))?;
            let refuse = |message: String| Err(Error::new(key.span(), message));
            if !keys.iter().any(|known| key == known) {
                return refuse(format!("unknown argument `{key}`; {usage}"));
            }
            if seen.contains(&key) {
                return refuse(format!("`{key}` is given twice"));
            }
            if key != "derive" || !input.peek(Paren) {
                input.parse::<Token![=]>()?;
            }
            match key.to_string().as_str() {
                "file" | "files" if arguments.is_some() && keys.contains(&"files") => {
                    return refuse("give `file` or `files`, not both".to_owned());
                }
                "file" | "files"
                    if keys.contains(&"files") && (key == "files" || input.peek(Bracket)) =>
                {
                    let list;
                    let span = syn::bracketed!(list in input).span.join();
                    let mut files = list
                        .parse_terminated(<LitStr as Parse>::parse, Token![,])?
                        .into_iter()
                        .map(|file| file.value());
                    let text =
                        files.next().ok_or_else(|| Error::new(span, "name at least one file"))?;
                    arguments =
                        Some(Self { text, translations: files.collect(), is_inline: false, span });
                }
                "file" | "toml" if arguments.is_some() => {
                    return refuse("give `file` or `toml`, not both".to_owned());
                }
                "file" | "toml" => {
                    let text = literal(input, &key)?;
                    arguments = Some(Self {
                        text: text.value(),
                        translations: Vec::new(),
                        is_inline: key == "toml",
                        span: text.span(),
                    });
                }
                "name" if input.peek(LitStr) => {
                    options.name = Some(input.parse::<LitStr>()?.value())
                }
                "name" => options.name = Some(Ident::parse_any(input)?.unraw().to_string()),
                "vis" => {
                    options.visibility = Some(input.parse::<Visibility>()?.into_token_stream())
                }
                "crate" => options.crate_path = Some(input.parse::<Path>()?.into_token_stream()),
                _ => options.derive = traits(input)?,
            }
            seen.push(key);
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        arguments
            .ok_or_else(|| Error::new(Span::call_site(), format!("no {subject} is given; {usage}")))
    }
}

/// `[A, b::B]`, the same in other brackets or in quotes, or a single path.
fn traits(input: ParseStream<'_>) -> Result<Vec<TokenStream>> {
    let list = |input: ParseStream<'_>| input.parse_terminated(Path::parse, Token![,]);
    let paths = if input.peek(LitStr) {
        input.parse::<LitStr>()?.parse_with(list)?
    } else if input.peek(Bracket) || input.peek(Paren) || input.peek(syn::token::Brace) {
        list.parse2(input.parse::<proc_macro2::Group>()?.stream())?
    } else {
        [input.parse::<Path>()?].into_iter().collect()
    };
    Ok(paths.into_iter().map(Path::into_token_stream).collect())
}

/// A macro sees its arguments before they are expanded, so `concat!` and the like cannot work.
fn literal(input: ParseStream<'_>, key: &Ident) -> Result<LitStr> {
    let Ok(call) = input.fork().parse::<Macro>() else { return input.parse() };
    let path = Some(as_path(call.into_token_stream())).filter(|path| !path.is_empty());
    let path = path.as_deref().unwrap_or("$VARIABLE/spec.toml");
    Err(input.error(format!(
"`{key}` takes a string literal, and cannot expand another macro\n  = help: write `file = {path:?}`; \
         a path is relative to the crate's Cargo.toml, or starts with an environment variable"
)))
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
