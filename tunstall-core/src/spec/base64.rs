//! Base64 as in RFC 4648. It is too little code to make every user's build compile a crate for.

const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

#[cfg(feature = "run")]
pub(crate) fn encode(bytes: &[u8]) -> String {
    let mut text = String::new();
    for group in bytes.chunks(3) {
        let bits = group.iter().fold(0, |bits, &byte| bits << 8 | usize::from(byte))
            << (8 * (3 - group.len()));
        text.extend(
            (0..=group.len()).map(|place| char::from(DIGITS[bits >> (18 - 6 * place) & 63])),
        );
        text += &"=".repeat(3 - group.len());
    }
    text
}

/// White space and the padding are optional. The error is the first character that is no digit.
#[doc(hidden)]
pub fn decode(text: &str) -> Result<Vec<u8>, char> {
    let (mut bytes, mut bits, mut len) = (Vec::new(), 0, 0);
    let text = text.trim_end_matches(|c: char| c == '=' || c.is_whitespace());
    for character in text.chars().filter(|character| !character.is_whitespace()) {
        let first = match character {
            'A'..='Z' => 0,
            'a'..='z' => 26,
            '0'..='9' => 52,
            '+' => 62,
            '/' => 63,
            _ => return Err(character),
        };
        bits = bits << 6 | (character as usize - DIGITS[first] as usize + first);
        len += 6;
        if len >= 8 {
            len -= 8;
            bytes.push((bits >> len) as u8);
        }
    }
    Ok(bytes)
}

#[cfg(all(test, feature = "run"))]
mod tests {
    #[test]
    fn the_vectors_of_rfc_4648() {
        let vectors = ["", "Zg==", "Zm8=", "Zm9v", "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy"];
        let last_digits = (&[0xFB, 0xFF, 0xBF][..], "+/+/");
        for (bytes, text) in
            (0..).map(|len| &b"foobar"[..len]).take(7).zip(vectors).chain([last_digits])
        {
            assert_eq!(
                (super::encode(bytes).as_str(), super::decode(text).as_deref()),
                (text, Ok(bytes))
            );
        }
    }
}
