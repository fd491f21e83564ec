//! Strings that were compressed while the program compiled, and are decoded as they are read.
//!
//! A word is stored as its *parent*, the word without its last symbol, and that symbol. A word that ends a string has the highest
//! codewords, and stands for its parent's bytes. So with the entries 1 = (0, `a`), 2 = (1, `b`) and 3 = (2, end), the codewords
//! 1, 3 are the string `aab`. To need no buffer, each byte is found by walking up from the word until the byte before it.

use core::fmt::{self, Write};

use crate::ground::error::DecodeError;

/// The strings that share one offset. Finding a string reads through those before it in its group.
pub const STRINGS_A_GROUP: usize = 16;

/// One array of bit fields: the words' entries, the offsets, and the strings' codewords.
#[derive(Clone, Copy)]
pub struct StringTable {
    /// All three parts.
    pub bytes: &'static [u8],
    /// The width of a codeword.
    pub bits: u8,
    /// The width of an entry's symbol. With 0 there are no entries, and each codeword is a byte of the text.
    pub symbol_bits: u8,
    /// The width of an offset, which counts codewords.
    pub offset_bits: u8,
    /// The lowest codeword that ends a string.
    pub ends_from: u16,
    /// The bit at which the offsets start. The first group has none.
    pub offsets_at: u32,
    /// The bit at which the codewords start.
    pub codewords_at: u32,
}

impl StringTable {
    /// No field is wider than 25 bits.
    fn field(&self, at: u32, width: u8) -> u32 {
        let (first, mut window) = ((at / 8) as usize, 0);
        let mut end = ((at + u32::from(width) + 7) >> 3) as usize;
        while end > first {
            end -= 1;
            window = window << 8 | self.bytes.get(end).map_or(0, |&byte| u32::from(byte));
        }
        window >> (at % 8) & ((1 << width) - 1)
    }
}

/// One string of a table from `tunstall_strings!`.
///
/// It is a handle of two words, and decodes its string each time that it is read, with no buffer and no allocator.
#[derive(Clone, Copy)]
pub struct Text {
    // A function, so that the table's settings are part of the code, and its array is all its static data.
    table: fn() -> StringTable,
    index: usize,
}

impl Text {
    #[doc(hidden)]
    pub const fn new(table: fn() -> StringTable, index: usize) -> Self {
        Self { table, index }
    }

    /// Its place in its table, from 0.
    pub const fn index(self) -> usize {
        self.index
    }

    /// Its bytes in UTF-8.
    #[inline]
    pub fn bytes(self) -> TextBytes {
        let table = (self.table)();
        let mut at = table.codewords_at;
        if let Some(group) = (self.index / STRINGS_A_GROUP).checked_sub(1) {
            let place = table.offsets_at + group as u32 * u32::from(table.offset_bits);
            at += table.field(place, table.offset_bits) * u32::from(table.bits);
        }
        let mut earlier = self.index % STRINGS_A_GROUP;
        while earlier > 0 {
            earlier -= usize::from(table.field(at, table.bits) >= table.ends_from.into());
            at += u32::from(table.bits);
        }
        TextBytes { table, at, word: 0, given: 0 }
    }

    /// Its characters.
    #[inline]
    pub fn chars(self) -> impl Iterator<Item = char> + Clone {
        let mut bytes = self.bytes();
        core::iter::from_fn(move || bytes.next_char())
    }

    /// Its length in bytes, which takes decoding it.
    pub fn len(self) -> usize {
        self.bytes().count()
    }

    /// Whether it has no bytes.
    pub fn is_empty(self) -> bool {
        self.bytes().next().is_none()
    }

    /// Decodes it into the start of `buffer`, for which the table's `MAX_LEN` is always enough.
    ///
    /// If `buffer` is too short, the error is [`DecodeError::OutputTooSmall`], with the length needed.
    pub fn copy_into(self, buffer: &mut [u8]) -> Result<&str, DecodeError> {
        let (mut len, available) = (0, buffer.len());
        for byte in self.bytes() {
            if let Some(place) = buffer.get_mut(len) {
                *place = byte;
            }
            len += 1;
        }
        let too_small = DecodeError::OutputTooSmall { needed: len as u64, available };
        // The compiler took only valid text.
        Ok(str::from_utf8(buffer.get(..len).ok_or(too_small)?).unwrap_or_default())
    }
}

/// The bytes of a [`Text`].
#[derive(Clone)]
pub struct TextBytes {
    table: StringTable,
    /// The bit at which the next codeword starts.
    at: u32,
    word: u16,
    /// The ancestor of `word` whose symbol was given last.
    given: u16,
}

impl TextBytes {
    #[inline]
    fn next_char(&mut self) -> Option<char> {
        let first = self.next()?;
        let len = first.leading_ones();
        let mut value = u32::from(first) & 0x7F >> len;
        for _ in 1..len {
            value = value << 6 | u32::from(self.next()? & 0x3F);
        }
        char::from_u32(value)
    }
}

impl Iterator for TextBytes {
    type Item = u8;

    fn next(&mut self) -> Option<u8> {
        let table = &self.table;
        if self.given == self.word {
            self.word = table.field(self.at, table.bits) as u16;
            self.at += u32::from(table.bits);
            self.given = 0;
        }
        let (mut node, mut symbol) = (self.word, self.word.into());
        let entry_bits = table.bits + table.symbol_bits;
        if table.symbol_bits > 0 {
            symbol = loop {
                // Codeword 0 is the empty word, and has no entry.
                let entry = table.field(u32::from(node - 1) * u32::from(entry_bits), entry_bits);
                let parent = (entry & ((1 << table.bits) - 1)) as u16;
                if parent == self.given {
                    break entry >> table.bits;
                }
                node = parent;
            };
        }
        // `given` stays as it is at the end, so that every later call ends too.
        (node < table.ends_from).then(|| {
            self.given = node;
            symbol as u8
        })
    }
}

impl core::iter::FusedIterator for TextBytes {}

impl fmt::Debug for TextBytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// As for a `str`, with width, fill, alignment and precision.
impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut padding, mut before) = (f.width().unwrap_or(0), 0);
        // Where there is a width, a first pass counts. One loop for both passes saves a small device's flash.
        let mut is_counting = padding > 0;
        loop {
            let (mut bytes, mut left) = (self.bytes(), f.precision().unwrap_or(usize::MAX));
            loop {
                let character = if before > 0 {
                    before -= 1;
                    f.fill()
                } else if let Some(character) = bytes.next_char().filter(|_| left > 0) {
                    left -= 1;
                    character
                } else if !is_counting && padding > 0 {
                    padding -= 1;
                    f.fill()
                } else {
                    break;
                };
                match is_counting {
                    true => padding = padding.saturating_sub(1),
                    false => f.write_char(character)?,
                }
            }
            if !core::mem::take(&mut is_counting) {
                return Ok(());
            }
            before = match f.align() {
                Some(fmt::Alignment::Right) => padding,
                Some(fmt::Alignment::Center) => padding / 2,
                _ => 0,
            };
            padding -= before;
        }
    }
}

/// As for a `str`.
impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        self.chars().try_for_each(|character| match character {
            '\'' => f.write_char(character),
            _ => character.escape_debug().try_for_each(|part| f.write_char(part)),
        })?;
        f.write_char('"')
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        self.bytes().eq(other.bytes())
    }
}

impl Eq for Text {}

macro_rules! compare_with {
    ($($string:ty),*) => {$(
        impl PartialEq<$string> for Text {
            fn eq(&self, other: &$string) -> bool {
                self.bytes().eq(other.bytes())
            }
        }

        impl PartialEq<Text> for $string {
            fn eq(&self, other: &Text) -> bool {
                other == self
            }
        }
    )*};
}

compare_with!(str, &str);
