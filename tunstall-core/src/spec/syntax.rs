//! Advice on text that is not TOML.

use crate::error::{Fault, quoted};

/// Names the likely slip behind a TOML error, which the parser can describe only as grammar.
pub(crate) fn explain(text: &str, error: &toml::de::Error) -> Fault {
    let span = error.span().unwrap_or(0..0);
    let (before, after) = text.split_at_checked(span.start).unwrap_or(("", text));
    let line = [before.rsplit('\n').next(), after.split('\n').next()]
        .map(Option::unwrap_or_default)
        .concat();
    let value = line
        .split_once('=')
        .map_or("", |(_, value)| value.split('#').next().unwrap_or_default().trim());
    let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    let general = format!("invalid TOML: {}", error.message());

    let (token, is_key) = token_around(before, after);
    let needs_quotes = is_key
        && !token.contains(['"', '\'', '\\'])
        && token.contains(|c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c));

    let (message, help) = if let Some(number) =
        with_digits_on_both_sides(&token).filter(|_| !is_key)
    {
        (
            format!("{} needs a digit on each side of its point", quoted(&token)),
            format!("write {}", quoted(&number)),
        )
    } else if is_number(value) && value.split_once(',').is_some_and(|(_, rest)| is_number(rest)) {
        (format!("{} has a decimal comma", quoted(value)), DECIMAL_COMMA_HELP.to_owned())
    } else if is_number(value) && value.contains(['/', '%']) {
        (
            general,
            format!("a fraction or percentage goes in quotes: {}", quoted(&format!("\"{value}\""))),
        )
    } else if line.contains(['“', '”', '‘', '’', '„']) {
        (general, "this line has typographic quotes; use straight ones".to_owned())
    } else if let Some(blank) =
        line.chars().find(|&c| matches!(c, '\u{a0}' | '\u{200b}' | '\u{202f}' | '\u{feff}'))
    {
        (
            general,
            format!(
                "this line has the invisible character U+{:04X}; use a plain space",
                u32::from(blank)
            ),
        )
    } else if error.message().contains("duplicate") {
        (general, "give each key once".to_owned())
    } else if needs_quotes {
        (
            format!("the key {} needs quotes", quoted(&token)),
            format!("write {}", quoted(&format!("\"{token}\""))),
        )
    } else if value.contains('\\') {
        (general, "a backslash starts an escape; write paths with `/`".to_owned())
    } else {
        (general, "write `key = value`, with quotes around text and around keys that are not ASCII letters or digits".into())
    };
    Fault::new(message).at(span).help(help)
}

pub(super) const DECIMAL_COMMA_HELP: &str =
    "write a decimal point, as in `0.5`, and no thousands separator";

/// The key or value that stands around the place between `before` and `after`, and whether it is a key.
fn token_around(before: &str, after: &str) -> (String, bool) {
    let is_edge = |c: char| c.is_whitespace() || "=,[]{}".contains(c);
    let head = before.rsplit(is_edge).next().unwrap_or_default();
    let (tail, rest) = after.split_at(after.find(is_edge).unwrap_or(after.len()));
    let line = before.rsplit('\n').next().unwrap_or_default();
    let is_key = rest.trim_start_matches([' ', '\t']).starts_with('=')
        || line.trim_start().starts_with("[after.");
    let head = if is_key { head.strip_prefix("after.").unwrap_or(head) } else { head };
    ([head, tail].concat(), is_key)
}

/// A number such as `.75` or `5.` as TOML wants it.
fn with_digits_on_both_sides(token: &str) -> Option<String> {
    let (whole, decimals) = token.split_once('.').filter(|_| token.parse::<f64>().is_ok())?;
    let missing_before = if whole.ends_with(|c: char| c.is_ascii_digit()) { "" } else { "0" };
    let missing_after = if decimals.starts_with(|c: char| c.is_ascii_digit()) { "" } else { "0" };
    Some(format!("{whole}{missing_before}.{missing_after}{decimals}"))
        .filter(|mended| mended != token)
}
