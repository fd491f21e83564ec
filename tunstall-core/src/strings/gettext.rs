//! Reads a gettext `.po` file.
//!
//! The crates for that give no line for a mistake, or pass over an unclosed quote.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8};

use super::entry::Entry;
use super::plurals::Plurals;
use crate::error::{Fault, quoted};

/// A keyword, and the strings after it joined.
struct Part<'a> {
    keyword: &'a str,
    bytes: Vec<u8>,
    span: Range<usize>,
    /// Whether a comment before it has the flag `fuzzy`.
    is_fuzzy: bool,
}

impl Part<'_> {
    fn text(&self) -> Result<String, Fault> {
        String::from_utf8(self.bytes.clone()).map_err(|_| {
            Fault::new("the escapes in this string are not text in the file's character set")
                .at(self.span.clone())
                .help("write the characters themselves; `--charset` maps them to a display's codes")
        })
    }
}

/// The character set that a file's header names.
pub(super) fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let text = String::from_utf8_lossy(bytes);
    let line = text.lines().find(|line| !line.starts_with('#') && line.contains("charset="))?;
    let name = line.split_once("charset=")?.1.split(['\\', '"', ';']).next()?.to_ascii_lowercase();
    // These are gettext's names for encodings that the web knows by others.
    let name = [
        ("cp932", "shift_jis"),
        ("cp936", "gbk"),
        ("cp949", "euc-kr"),
        ("cp950", "big5"),
        ("cp874", "windows-874"),
    ]
    .into_iter()
    .find_map(|(own, other)| (name == own).then_some(other))
    .unwrap_or(&name);
    Encoding::for_label(name.as_bytes())
        .filter(|encoding| encoding.is_ascii_compatible() && !name.contains("ascii"))
}

/// An entry for each `msgstr` apart from the header's, and the header's rule for plurals.
pub(super) fn entries(
    text: &str,
    encoding: &'static Encoding,
) -> Result<(Vec<Entry>, Plurals), Fault> {
    let (parts, mut entries, mut plurals) = (parts(text, encoding)?, Vec::new(), None);
    let mut parts = parts.iter().peekable();
    while let Some(&first) = parts.peek() {
        let expected = |what: &str, found: Option<&&Part<'_>>| {
            Fault::new(format!("expected `{what}`")).at(found.unwrap_or(&first).span.clone())
        };
        let context =
            parts.next_if(|part| part.keyword == "msgctxt").map(Part::text).transpose()?;
        let id = parts
            .next_if(|part| part.keyword == "msgid")
            .ok_or_else(|| expected("msgid", parts.peek()))?
            .text()?;
        let plural =
            parts.next_if(|part| part.keyword == "msgid_plural").map(Part::text).transpose()?;
        let keyword = |form: usize| {
            if plural.is_some() { format!("msgstr[{form}]") } else { "msgstr".to_owned() }
        };
        let forms = Vec::from_iter(
            (0..if plural.is_some() { usize::MAX } else { 1 })
                .map_while(|form| parts.next_if(|part| part.keyword == keyword(form))),
        );
        if forms.is_empty() {
            return Err(expected(&keyword(0), parts.peek()));
        }
        if context.is_none() && id.is_empty() {
            plurals = Plurals::of_header(&forms[0].text()?);
            continue;
        }
        for (form, part) in forms.into_iter().enumerate() {
            entries.push(Entry {
                key: context.as_ref().map_or(id.clone(), |context| format!("{context}\u{4}{id}")),
                form: plural.as_ref().map(|_| form),
                text: Some(part.text()?).filter(|text| !text.is_empty() && !first.is_fuzzy),
                originals: [id.clone()].into_iter().chain(plural.clone()).collect(),
                span: part.span.clone(),
            });
        }
    }
    Ok((entries, plurals.unwrap_or_default()))
}

fn parts<'a>(text: &'a str, encoding: &'static Encoding) -> Result<Vec<Part<'a>>, Fault> {
    let (mut parts, mut is_fuzzy, mut end): (Vec<Part<'_>>, _, _) = (Vec::new(), false, 0);
    for whole in text.split_inclusive('\n') {
        end += whole.len();
        let (line, start) = (whole.trim(), end - whole.trim_start().len());
        let span = start..start + line.len();
        if line.is_empty() || line.starts_with('#') {
            // The flags before an obsolete entry are its own.
            is_fuzzy &= !line.starts_with("#~");
            let flags = ["#,", "#!", "#="].iter().find_map(|start| line.strip_prefix(start));
            is_fuzzy |= flags
                .is_some_and(|flags| flags.split([',', ' ', '\t']).any(|flag| flag == "fuzzy"));
            continue;
        }
        let (keyword, strings) = line.split_at(
            line.find(|character: char| character == '"' || character.is_whitespace())
                .unwrap_or(line.len()),
        );
        if !keyword.is_empty() {
            if !["msgctxt", "msgid", "msgid_plural", "msgstr"].contains(&keyword)
                && !keyword.starts_with("msgstr[")
            {
                return Err(Fault::new(format!("unknown keyword {}", quoted(keyword)))
                    .at(span)
                    .help("a line of a `.po` file starts with `msgid`, `msgstr`, a quote or `#`"));
            }
            parts.push(Part {
                keyword,
                bytes: Vec::new(),
                span: span.clone(),
                is_fuzzy: std::mem::take(&mut is_fuzzy),
            });
        }
        let part = parts
            .last_mut()
            .ok_or_else(|| Fault::new("this string has no keyword before it").at(span.clone()))?;
        part.span.end = span.end;
        unquote(strings.trim_start().as_bytes(), encoding, &mut part.bytes)
            .map_err(|fault| fault.at(span))?;
    }
    Ok(parts)
}

/// Adds the bytes of the one or more quoted strings that make up `rest`.
fn unquote(mut rest: &[u8], encoding: &'static Encoding, bytes: &mut Vec<u8>) -> Result<(), Fault> {
    let unclosed = || {
        Fault::new("this string has no closing quote").help("end each line of a string with `\"`")
    };
    loop {
        rest = rest.strip_prefix(b"\"").ok_or_else(|| {
            Fault::new("expected a string in quotes, and nothing after it")
                .help("write a quote inside a string as `\\\"`")
        })?;
        loop {
            match *rest.split_off_first().ok_or_else(unclosed)? {
                b'"' => break,
                b'\\' => {
                    // One character may take several escapes.
                    let mut escaped = vec![unescape(&mut rest)?];
                    while let Some(after) = rest.strip_prefix(b"\\") {
                        rest = after;
                        escaped.push(unescape(&mut rest)?);
                    }
                    let decoded =
                        encoding.decode_without_bom_handling_and_without_replacement(&escaped);
                    bytes.extend(
                        decoded
                            .as_ref()
                            .filter(|_| encoding != UTF_8)
                            .map_or(&escaped[..], |text| text.as_bytes()),
                    );
                }
                byte => bytes.push(byte),
            }
        }
        rest = rest.trim_ascii_start();
        if rest.is_empty() || rest.starts_with(b"#") {
            return Ok(());
        }
    }
}

/// The byte of the escape that `rest` starts with, after its backslash.
fn unescape(rest: &mut &[u8]) -> Result<u8, Fault> {
    let unknown =
        || Fault::new("this string has an unknown escape").help("write a backslash as `\\\\`");
    let first = *rest.first().ok_or_else(unknown)?;
    if let Some(place) = b"abfnrtv\\\"'?".iter().position(|&letter| letter == first) {
        *rest = &rest[1..];
        return Ok(b"\x07\x08\x0C\n\r\t\x0B\\\"'?"[place]);
    }
    let (radix, most, digits) =
        if first == b'x' { (16, usize::MAX, &rest[1..]) } else { (8, 3, *rest) };
    let len =
        digits.iter().take(most).take_while(|&&digit| char::from(digit).is_digit(radix)).count();
    *rest = &digits[len..];
    // As msgfmt does, it takes every hexadecimal digit and keeps the low byte.
    let kept = &digits[if radix == 16 { len.saturating_sub(2) } else { 0 }..len];
    u8::from_str_radix(&String::from_utf8_lossy(kept), radix).map_err(|_| unknown())
}
