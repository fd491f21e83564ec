//! Decoding straight to UTF-8, for alphabets of characters that are not all ASCII.

use super::word_table::WordTable;
use crate::tables::words::{WordLayout, WordShape};

/// A word table whose words are whole characters of a `str`, so that any run of them is UTF-8 and needs no check.
pub struct TextTable(WordTable);

impl TextTable {
    /// As [`WordTable::packed`].
    pub const fn packed(shape: WordShape, index: &'static [u8], pool: &'static str) -> Self {
        assert!(
            matches!(shape.layout, WordLayout::Packed { .. }),
            "the layout is not a packed one"
        );
        Self(WordTable::packed(shape, index, pool.as_bytes()))
    }

    /// As [`WordTable::spans`]. It also panics if a word splits a character.
    pub const fn spans<const BITS: u32, const COPY: usize>(
        words: usize,
        longest: usize,
        spans: &'static [u8],
        pool: &'static str,
    ) -> Self {
        let (mut index, bytes) = (spans, pool.as_bytes());
        while let [len, a, b, c, rest @ ..] = index {
            let start = (*a as u32 | (*b as u32) << 8 | (*c as u32) << 16) as usize;
            assert!(
                bytes[start] & 0xC0 != 0x80 && bytes[start + *len as usize] & 0xC0 != 0x80,
                "a word splits a character"
            );
            index = rest;
        }
        Self(WordTable::spans::<BITS, COPY>(words, longest, spans, bytes))
    }

    pub(crate) fn word(&self, codeword: u16) -> Option<&str> {
        core::str::from_utf8(self.0.word(codeword)?).ok()
    }

    /// As [`WordTable::expand`], but returns the text that it wrote.
    #[cfg(feature = "alloc")]
    pub(crate) fn expand<'a>(
        &self,
        kernel: crate::ground::cpu::Kernel,
        reader: &mut crate::ground::bits::BitReader<'_>,
        out: &'a mut [u8],
    ) -> &'a str {
        let written = self.0.expand(kernel, reader, out);
        // SAFETY: only a table from `spans` writes anything, and what it writes is whole words, each of which `spans`
        // checked to be whole characters of a `str`.
        unsafe { core::str::from_utf8_unchecked(&out[..written]) }
    }
}
