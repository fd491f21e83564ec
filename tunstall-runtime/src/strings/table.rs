//! The table of strings that generated code of layout 3 has, and what it shares with [the newer one](super::pairs).
//!
//! A word is stored as its *parent*, the word without its last symbol, and that symbol. A word that ends a string has the highest
//! codewords, and stands for its parent's bytes. So with the entries 1 = (0, `a`), 2 = (1, `b`) and 3 = (2, end), the codewords
//! 1, 3 are the string `aab`. To need no buffer, each byte is found by walking up from the word until the byte before it.

use crate::ground::cpu::IS_HOSTED;

/// The strings that share one offset. Finding a string reads through those before it in its group.
pub const STRINGS_PER_GROUP: usize = 16;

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

/// A generated type that has a table. Its settings are then constants in the code, and its array is all its static data.
pub trait HasStrings {
    /// The table.
    const TABLE: StringTable;
}

/// A place in a string.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    /// The bit at which the next codeword starts or, before the first step, the string's index with all its bits flipped.
    pub(super) at: u32,
    word: u32,
    /// The ancestor of `word` whose symbol was given last.
    pub(super) given: u32,
}

impl Cursor {
    pub(super) fn new(index: usize) -> Self {
        Self { at: !(index as u32), word: 0, given: 0 }
    }
}

/// No field is wider than 25 bits.
#[inline(always)]
pub(super) fn field(bytes: &[u8], at: u32, width: u32) -> u32 {
    if let Some(&four) =
        bytes.get((at / 8) as usize..).and_then(<[u8]>::first_chunk).filter(|_| IS_HOSTED)
    {
        return u32::from_le_bytes(four) >> (at % 8) & ((1 << width) - 1);
    }
    // A bit at a time takes the least flash.
    let (mut value, mut bit) = (0, at + width);
    while bit != at {
        bit -= 1;
        let Some(&byte) = bytes.get((bit / 8) as usize) else { break };
        value = value << 1 | u32::from(byte) >> (bit % 8) & 1;
    }
    value
}

#[cfg_attr(target_os = "none", inline(never))]
fn bits_at<T: HasStrings>(at: u32, width: u32) -> u32 {
    field(T::TABLE.bytes, at, width)
}

/// The bit at which the string of that `index` starts.
#[inline(always)]
fn find<T: HasStrings>(index: u32) -> u32 {
    let (table, bits, offset_bits) =
        (T::TABLE, u32::from(T::TABLE.bits), u32::from(T::TABLE.offset_bits));
    let (mut at, mut earlier) = (table.codewords_at, index % STRINGS_PER_GROUP as u32);
    if let Some(group) = (index / STRINGS_PER_GROUP as u32).checked_sub(1) {
        at += bits_at::<T>(table.offsets_at + group * offset_bits, offset_bits) * bits;
    }
    while earlier > 0 {
        earlier -= u32::from(bits_at::<T>(at, bits) >= table.ends_from.into());
        at += bits;
    }
    at
}

/// The next character of a string, and `None` for ever after its last.
#[inline(always)]
pub(super) fn next_char(mut next_byte: impl FnMut() -> Option<u8>) -> Option<char> {
    // A character's first byte has a leading one for each of its bytes, or none if it is alone, and each later byte has one.
    let (mut value, mut missing) = (0, 0);
    loop {
        let byte = next_byte()?;
        let ones = byte.leading_ones();
        value = (value << 6) + (u32::from(byte) & 0x7F >> ones);
        missing = missing.max(ones);
        if missing <= 1 {
            return char::from_u32(value);
        }
        missing -= 1;
    }
}

#[inline(always)]
pub(super) fn next_byte<T: HasStrings>(cursor: &mut Cursor) -> Option<u8> {
    let (table, bits) = (T::TABLE, u32::from(T::TABLE.bits));
    if cursor.given == cursor.word {
        let at = if cursor.at.cast_signed() < 0 { find::<T>(!cursor.at) } else { cursor.at };
        *cursor = Cursor { at: at + bits, word: bits_at::<T>(at, bits), given: 0 };
    }
    let (mut node, mut symbol) = (cursor.word, cursor.word);
    if table.symbol_bits > 0 {
        let entry_bits = u32::from(table.bits + table.symbol_bits);
        symbol = loop {
            // Codeword 0 is the empty word, and has no entry.
            let entry = bits_at::<T>((node - 1) * entry_bits, entry_bits);
            let parent = entry & ((1 << table.bits) - 1);
            if parent == cursor.given {
                break entry >> table.bits;
            }
            node = parent;
        };
    }
    // `given` stays as it is at the end, so that every later call ends too.
    (node < table.ends_from.into()).then(|| {
        cursor.given = node;
        symbol as u8
    })
}
