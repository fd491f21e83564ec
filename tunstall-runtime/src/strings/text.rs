//! One string of a table, and the ways to read it.

use core::fmt::{self, Write};

use super::pairs::{self, HasPairs};
use super::table::{self, Cursor, HasStrings};
use crate::ground::cpu::IS_HOSTED;
use crate::ground::error::DecodeError;

/// One string of a table from `tunstall_strings!`.
///
/// It is as small as two pointers. It decodes the string each time you read it, and needs no buffer or allocator.
#[derive(Clone, Copy)]
pub struct Text {
    table: &'static Table,
    index: usize,
}

/// What a [`Text`] knows of its table.
struct Table {
    next_char: fn(&mut Cursor) -> Option<char>,
    /// A faster way to copy a whole string, which a small device does without.
    copy: Option<fn(usize, &mut [u8]) -> usize>,
    /// The strings in each language.
    keys: usize,
}

impl Text {
    #[doc(hidden)]
    pub const fn new<T: HasStrings>(index: usize) -> Self {
        let table = const {
            &Table {
                next_char: |cursor| table::next_char(|| table::next_byte::<T>(cursor)),
                copy: None,
                keys: usize::MAX,
            }
        };
        Self { table, index }
    }

    #[doc(hidden)]
    pub const fn of_pairs<T: HasPairs>(index: usize) -> Self {
        let table = const {
            &Table {
                next_char: |cursor| table::next_char(|| pairs::next_byte::<T>(cursor)),
                copy: if IS_HOSTED { Some(pairs::copy::<T>) } else { None },
                keys: T::KEYS,
            }
        };
        Self { table, index }
    }

    /// Its place in its table, from 0. That is the same in every language.
    pub const fn index(self) -> usize {
        self.index % self.table.keys
    }

    /// Its bytes in UTF-8.
    #[inline]
    pub fn bytes(self) -> TextBytes {
        TextBytes { next_char: self.table.next_char, cursor: Cursor::new(self.index), waiting: 0 }
    }

    /// Its characters.
    #[inline]
    pub fn chars(self) -> impl Iterator<Item = char> + Clone {
        let mut cursor = Cursor::new(self.index);
        core::iter::from_fn(move || (self.table.next_char)(&mut cursor))
    }

    /// Its length in bytes. Finding that decodes the string.
    pub fn len(self) -> usize {
        self.bytes().count()
    }

    /// Whether it has no bytes.
    pub fn is_empty(self) -> bool {
        self.chars().next().is_none()
    }

    /// Decodes it into the start of `buffer`, for which the table's `MAX_LEN` is always enough.
    ///
    /// If `buffer` is too short, the error is [`DecodeError::OutputTooSmall`], with the length needed.
    pub fn copy_into(self, buffer: &mut [u8]) -> Result<&str, DecodeError> {
        let (mut len, available) = (0, buffer.len());
        if let Some(copy) = self.table.copy.filter(|_| IS_HOSTED) {
            len = copy(self.index, buffer);
        } else {
            for byte in self.bytes() {
                if let Some(place) = buffer.get_mut(len) {
                    *place = byte;
                }
                len += 1;
            }
        }
        let too_small = DecodeError::OutputTooSmall { needed: len as u64, available };
        // The compiler took only valid text.
        Ok(str::from_utf8(buffer.get(..len).ok_or(too_small)?).unwrap_or_default())
    }
}

/// The bytes of a [`Text`].
#[derive(Clone)]
pub struct TextBytes {
    next_char: fn(&mut Cursor) -> Option<char>,
    cursor: Cursor,
    /// The rest of the latest character, from the low byte up. None of those bytes is 0.
    waiting: u32,
}

impl Iterator for TextBytes {
    type Item = u8;

    #[inline]
    fn next(&mut self) -> Option<u8> {
        let mut bytes = self.waiting.to_le_bytes();
        if self.waiting == 0 {
            (self.next_char)(&mut self.cursor)?.encode_utf8(&mut bytes);
        }
        self.waiting = u32::from_le_bytes(bytes) >> 8;
        Some(bytes[0])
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
        let mut left = f.precision().unwrap_or(usize::MAX);
        let (mut padding, mut cursor) = (f.width().unwrap_or(0), Cursor::new(self.index));
        let mut counted = 0;
        while counted < padding.min(left) && (self.table.next_char)(&mut cursor).is_some() {
            counted += 1;
        }
        padding -= counted;
        let after = match f.align() {
            Some(fmt::Alignment::Right) => 0,
            Some(fmt::Alignment::Center) => padding - padding / 2,
            _ => padding,
        };
        // One loop for the text and the padding on both sides saves a small device's flash.
        cursor = Cursor::new(self.index);
        loop {
            let character = match (padding <= after && left > 0)
                .then(|| (self.table.next_char)(&mut cursor))
                .flatten()
            {
                Some(character) => {
                    left -= 1;
                    character
                }
                None if padding == 0 => return Ok(()),
                None => {
                    padding -= 1;
                    f.fill()
                }
            };
            f.write_char(character)?;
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
