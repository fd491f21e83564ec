//! A saved file's bytes become text, whichever editor or shell wrote them.

use crate::error::Fault;
use crate::limits;

/// The text before the first bad byte, and what is wrong there.
type Unreadable = (String, Fault);

/// Decodes UTF-8, UTF-16 or UTF-32, drops byte-order marks, and makes every line end in `\n`.
pub(super) fn decode(bytes: &[u8]) -> Result<String, Unreadable> {
    if bytes.len() > limits::SPEC_BYTES {
        let message =
            format!("the spec is larger than the limit of {} MiB", limits::SPEC_BYTES >> 20);
        return Err((String::new(), Fault::new(message)));
    }
    // Only here, since a sample that begins so has always been read as UTF-8.
    let text = match bytes {
        [1..=127, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0, 1..=127, ..] => utf32(bytes, u32::from_be_bytes),
        _ => decode_unicode(bytes),
    }?;
    // Some Windows tools end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    })
}

/// Decodes by the byte-order mark or, failing one, by the zero bytes that only the wide encodings put beside ASCII.
pub(crate) fn decode_unicode(bytes: &[u8]) -> Result<String, Unreadable> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=127, 0, 1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes),
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => Ok(text.to_owned()),
            Err(error) => {
                let (readable, rest) = bytes.split_at(error.valid_up_to());
                let message = format!(
                    "the file is not UTF-8: byte 0x{:02X} may be from a legacy code page",
                    rest[0]
                );
                Err(stop_after(String::from_utf8_lossy(readable).into_owned(), &message))
            }
        },
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Unreadable> {
    let (units, rest) = bytes.as_chunks();
    collect(char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest, "UTF-16")
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, Unreadable> {
    let (units, rest) = bytes.as_chunks();
    collect(units.iter().copied().map(unit).map(char::from_u32), rest, "UTF-32")
}

fn collect(
    characters: impl Iterator<Item = Option<char>>,
    rest: &[u8],
    encoding: &str,
) -> Result<String, Unreadable> {
    let mut text = String::new();
    for character in characters.chain(rest.iter().map(|_| None)) {
        match character {
            Some(character) => text.push(character),
            None => {
                return Err(stop_after(
                    text,
                    &format!("the file begins as {encoding} but is damaged"),
                ));
            }
        }
    }
    Ok(text)
}

fn stop_after(mut readable: String, message: &str) -> Unreadable {
    let start = readable.len();
    readable.push(char::REPLACEMENT_CHARACTER);
    let fault = Fault::new(message).at(start..readable.len()).help("save the file as UTF-8");
    (readable, fault)
}

/// The text of a file in UTF-8, UTF-16 or UTF-32.
#[doc(hidden)]
pub fn decode_text(bytes: &[u8]) -> Option<String> {
    decode_unicode(bytes).ok()
}
