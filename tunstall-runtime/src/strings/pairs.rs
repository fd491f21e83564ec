//! A table of strings whose words are *pairs* of shorter words.
//!
//! The lowest codewords are bytes, and the highest is the end of a string. Each of the others stands for two codewords:
//!
//! ```text
//! codeword   0   1   2        3        4        5
//! word       a   b   (0, 1)   (2, 2)   (2, 5)   the end
//! ```
//!
//! So the codewords 3, 0, 4 are the string `ababaab`. The pairs that end a string are numbered last, so that strings can be skipped
//! without being spelled out.

use super::table::{Cursor, STRINGS_PER_GROUP, field};

/// The most pairs on the way from a word to one of its bytes.
pub const MOST_PAIR_DEPTH: usize = 24;

/// One array: the alphabet, the offsets, and then codewords of one width, first those of the pairs and then those of the strings.
#[derive(Clone, Copy)]
pub struct PairTable {
    /// All the parts.
    pub bytes: &'static [u8],
    /// The width of a codeword.
    pub bits: u8,
    /// The bytes in the alphabet. With 0 the table is plain: it has no pairs, and a codeword is its own byte.
    pub symbols: u16,
    /// The bytes in an offset, which counts codewords. The first group has none. With 0 there are no offsets.
    pub offset_bytes: u8,
    /// The byte at which the codewords start.
    pub codewords_at: u32,
    /// The lowest codeword that ends a string.
    pub ends_from: u16,
    /// The codeword that is the end itself.
    pub end: u16,
}

/// A generated type that has such a table. Its settings are then constants in the code, and its array is all its static data.
pub trait HasPairs {
    /// The table.
    const TABLE: PairTable;
    /// The strings in each language.
    const KEYS: usize;
}

impl PairTable {
    /// The lowest codeword that is not a byte.
    const fn first_pair(&self) -> u32 {
        (if self.symbols == 0 { self.end } else { self.symbols }) as u32
    }

    /// The bit at which the codeword of that `number` starts.
    const fn place(&self, number: u32) -> u32 {
        8 * self.codewords_at + number * self.bits as u32
    }

    const fn is_pair(&self, codeword: u32) -> bool {
        codeword.wrapping_sub(self.first_pair()) < self.end as u32 - self.first_pair()
    }
}

/// Out of line on a small device, where one copy serves every call.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn bits_at<T: HasPairs>(at: u32, width: u32) -> u32 {
    field(T::TABLE.bytes, at, width)
}

#[inline(always)]
fn byte<T: HasPairs>(codeword: u32) -> u8 {
    (if T::TABLE.symbols == 0 { codeword } else { bits_at::<T>(8 * codeword, 8) }) as u8
}

#[inline(always)]
fn codeword<T: HasPairs>(at: u32) -> u32 {
    bits_at::<T>(at, T::TABLE.bits.into())
}

/// The first or the second `half` of a `pair`.
#[inline(always)]
fn half_of<T: HasPairs>(pair: u32, half: u32) -> u32 {
    codeword::<T>(T::TABLE.place(2 * (pair - T::TABLE.first_pair()) + half))
}

/// The bit at which the string of that `index` starts.
#[inline(always)]
fn find<T: HasPairs>(index: u32) -> u32 {
    let (table, offset_bits) = (T::TABLE, 8 * u32::from(T::TABLE.offset_bytes));
    let (mut at, mut earlier) = (2 * (u32::from(table.end) - table.first_pair()), index);
    let offsets =
        (table.codewords_at - u32::from(table.symbols)).checked_div(table.offset_bytes.into());
    // The first group has no offset.
    let group = (index / STRINGS_PER_GROUP as u32).wrapping_sub(1);
    if group < offsets.unwrap_or(0) {
        at = bits_at::<T>(8 * u32::from(table.symbols) + group * offset_bits, offset_bits);
        earlier %= STRINGS_PER_GROUP as u32;
    }
    at = table.place(at);
    while earlier > 0 {
        earlier -= u32::from(codeword::<T>(at) >= table.ends_from.into());
        at += u32::from(table.bits);
    }
    at
}

/// The next byte of a string, and `None` for ever after its last.
///
/// It needs no stack. The cursor's `given` is the way from the word to that byte, from the top bit down, with 1 for a second half.
#[inline(always)]
pub(super) fn next_byte<T: HasPairs>(cursor: &mut Cursor) -> Option<u8> {
    let at = if cursor.at.cast_signed() < 0 { find::<T>(!cursor.at) } else { cursor.at };
    let (mut node, mut turn) = (codeword::<T>(at), 1 << 31);
    while T::TABLE.is_pair(node) {
        node = half_of::<T>(node, u32::from(cursor.given & turn != 0));
        turn >>= 1;
    }
    if node == T::TABLE.end.into() {
        return None;
    }
    // Adding 1 at the last turn gives the way to the next byte. It wraps to 0 after the word's last.
    cursor.given = cursor.given.wrapping_add(turn << 1);
    cursor.at = if cursor.given == 0 { at + u32::from(T::TABLE.bits) } else { at };
    Some(byte::<T>(node))
}

/// Writes as much of a string as fits `out`, and returns its whole length. It keeps the second halves on a stack, so it reads each pair once.
pub(super) fn copy<T: HasPairs>(index: usize, out: &mut [u8]) -> usize {
    let (mut waiting, mut depth, mut len) = ([0; MOST_PAIR_DEPTH.next_power_of_two()], 0, 0);
    let (mut at, bits) = (find::<T>(index as u32), u32::from(T::TABLE.bits));
    let (mut node, mut next) = (codeword::<T>(at), codeword::<T>(at + bits));
    loop {
        while T::TABLE.is_pair(node) {
            waiting[depth % waiting.len()] = half_of::<T>(node, 1);
            depth += 1;
            node = half_of::<T>(node, 0);
        }
        if node == T::TABLE.end.into() {
            return len;
        }
        if let Some(place) = out.get_mut(len) {
            *place = byte::<T>(node);
        }
        len += 1;
        // Without a branch, since the end of a word is hard to predict.
        let is_between_words = depth == 0;
        depth = depth.saturating_sub(1);
        node = core::hint::select_unpredictable(
            is_between_words,
            next,
            waiting[depth % waiting.len()],
        );
        at += bits * u32::from(is_between_words);
        next = codeword::<T>(at + bits);
    }
}
