//! Characters stand for themselves in an ASCII alphabet, and for their place in [`Codec::CHARS`] in any other.

use super::{Symbol, sealed};
use crate::codec::Codec;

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
    fn value(self) -> u32 {
        self.into()
    }

    #[inline]
    fn to_byte<C: Codec + ?Sized>(self) -> Option<u8> {
        match C::CHARS {
            [] => self.is_ascii().then_some(self as u8),
            sorted => sorted.binary_search(&self).ok().map(|place| place as u8),
        }
    }

    #[inline]
    fn from_byte<C: Codec + ?Sized>(byte: u8) -> char {
        C::CHARS.get(usize::from(byte)).copied().unwrap_or(byte.into())
    }

    #[inline]
    fn as_bytes<C: Codec + ?Sized>(text: &str, most: usize) -> Option<&[u8]> {
        Some(&text.as_bytes()[..most.min(text.len())])
            .filter(|bytes| C::CHARS.is_empty() && bytes.is_ascii())
    }

    fn word<C: Codec + ?Sized>(codeword: u16) -> Option<&'static str> {
        match C::text_table() {
            Some(table) => table.word(codeword),
            None => core::str::from_utf8(C::word_table().word(codeword)?).ok(),
        }
    }

    #[cfg(feature = "alloc")]
    fn decode<C: Codec + ?Sized>(
        message: &[u8],
        limit: usize,
    ) -> Result<Self::Owned, crate::DecodeError> {
        owned::decode::<C>(message, limit)
    }
}

#[cfg(feature = "alloc")]
mod owned {
    use alloc::string::String;

    use super::{Codec, Symbol};
    use crate::bits::BitReader;
    use crate::error::DecodeError;
    use crate::expansion::{self, Expansion};
    use crate::kernel::{Kernel, TextTable};
    use crate::symbol::{decode_pieces, with_buffer};

    pub(super) fn decode<C: Codec + ?Sized>(
        message: &[u8],
        limit: usize,
    ) -> Result<String, DecodeError> {
        let (words, kernel) = (C::word_table(), Kernel::for_len(message.len()));
        let Some(table) = C::text_table() else {
            let bytes = expansion::decode_to_vec(words, kernel, message, limit)?;
            return Ok(String::from_utf8(bytes).unwrap_or_else(|error| {
                error.as_bytes().iter().copied().map(char::from).collect()
            }));
        };
        let (count, mut expansion) = Expansion::open(words, kernel, message, limit)?;
        let widest = widths::<C>()[1];
        let mut text = String::new();
        text.try_reserve(count.saturating_mul(widest))
            .map_err(|_| DecodeError::OutOfMemory { needed: count as u64 })?;
        let left = whole_words::<C>(table, kernel, &mut expansion.reader, count, &mut text);
        decode_pieces(expansion, left, |bytes| {
            text.extend(bytes.iter().map(|&byte| char::from_byte::<C>(byte)))
        })?;
        Ok(text)
    }

    /// The bytes in the alphabet's narrowest and widest characters.
    #[inline]
    fn widths<C: Codec + ?Sized>() -> [usize; 2] {
        [C::CHARS.first(), C::CHARS.last()]
            .map(|character| character.map_or(1, |character| character.len_utf8()))
    }

    /// Appends words as UTF-8 for as long as they keep within `count` characters, and returns how many are left.
    fn whole_words<C: Codec + ?Sized>(
        table: &TextTable,
        kernel: Kernel,
        reader: &mut BitReader<'_>,
        count: usize,
        text: &mut String,
    ) -> usize {
        with_buffer(count, |buffer| {
            let (mut left, [narrowest, widest]) = (count, widths::<C>());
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
