//! Characters stand for themselves in an ASCII alphabet, and for their place in the codec's `chars` in any other.

use super::kind::{Lexicon, Symbol, sealed};

impl sealed::Sealed for char {}

impl Symbol for char {
    type Slice = str;
    #[cfg(feature = "alloc")]
    type Owned = alloc::string::String;

    #[inline]
    fn split_first(text: &str) -> Option<(char, &str)> {
        let mut characters = text.chars();
        Some((characters.next()?, characters.as_str()))
    }

    #[inline]
    fn count(text: &str) -> usize {
        text.chars().count()
    }

    #[inline]
    fn index_len(text: &str) -> usize {
        text.len()
    }

    #[inline]
    fn prefix(text: &str, len: usize) -> &str {
        text.get(..len).unwrap_or_default()
    }

    #[inline]
    fn value(self) -> u32 {
        self.into()
    }

    #[inline]
    fn to_byte(self, chars: &[char]) -> Option<u8> {
        match chars {
            [] => self.is_ascii().then_some(self as u8),
            sorted => sorted.binary_search(&self).ok().map(|place| place as u8),
        }
    }

    #[inline]
    fn from_byte(chars: &[char], byte: u8) -> char {
        chars.get(usize::from(byte)).copied().unwrap_or(byte.into())
    }

    #[inline]
    fn as_bytes<'a>(chars: &[char], text: &'a str, most: usize) -> Option<&'a [u8]> {
        Some(&text.as_bytes()[..most.min(text.len())])
            .filter(|bytes| chars.is_empty() && bytes.is_ascii())
    }

    fn word(lexicon: Lexicon, codeword: u16) -> Option<&'static str> {
        match lexicon.text {
            Some(table) => table.word(codeword),
            None => core::str::from_utf8(lexicon.words.word(codeword)?).ok(),
        }
    }

    #[cfg(feature = "alloc")]
    fn decode(
        lexicon: Lexicon,
        message: &[u8],
        limit: usize,
    ) -> Result<Self::Owned, crate::DecodeError> {
        owned::decode(lexicon, message, limit)
    }
}

#[cfg(feature = "alloc")]
mod owned {
    use alloc::string::String;

    use super::{Lexicon, Symbol};
    use crate::decode::TextTable;
    use crate::decode::message::{Decoding, Trailing, decode_to_vec};
    use crate::ground::bits::BitReader;
    use crate::ground::cpu::Kernel;
    use crate::ground::error::DecodeError;
    use crate::symbol::convert::{decode_pieces, with_buffer};

    pub(super) fn decode(
        lexicon: Lexicon,
        message: &[u8],
        limit: usize,
    ) -> Result<String, DecodeError> {
        let Lexicon { words, chars, .. } = lexicon;
        let kernel = Kernel::for_len(message.len());
        let Some(table) = lexicon.text else {
            let bytes = decode_to_vec(words, kernel, message, limit)?;
            return Ok(String::from_utf8(bytes).unwrap_or_else(|error| {
                error.as_bytes().iter().copied().map(char::from).collect()
            }));
        };
        let (count, mut decoding) = Decoding::open(words, kernel, message, limit)?;
        let widest = widths(chars)[1];
        let mut text = String::new();
        text.try_reserve(count.saturating_mul(widest))
            .map_err(|_| DecodeError::OutOfMemory { needed: count as u64 })?;
        let left = whole_words(chars, table, kernel, &mut decoding.reader, count, &mut text);
        decode_pieces(decoding, left, Trailing::Refused, |bytes| {
            text.extend(bytes.iter().map(|&byte| char::from_byte(chars, byte)))
        })?;
        Ok(text)
    }

    /// The bytes in the alphabet's narrowest and widest characters.
    #[inline]
    fn widths(chars: &[char]) -> [usize; 2] {
        [chars.first(), chars.last()]
            .map(|character| character.map_or(1, |character| character.len_utf8()))
    }

    /// Appends words as UTF-8 for as long as they keep within `count` characters, and returns how many are left.
    fn whole_words(
        chars: &[char],
        table: &TextTable,
        kernel: Kernel,
        reader: &mut BitReader<'_>,
        count: usize,
        text: &mut String,
    ) -> usize {
        with_buffer(count, |buffer| {
            let (mut left, [narrowest, widest]) = (count, widths(chars));
            loop {
                // This much room cannot take the text past its count.
                let room = left.saturating_mul(narrowest).min(buffer.len());
                let piece = table.expand(kernel, reader, &mut buffer[..room]);
                if piece.is_empty() {
                    return left;
                }
                left -=
                    if narrowest == widest { piece.len() / widest } else { piece.chars().count() };
                text.push_str(piece);
            }
        })
    }
}
