//! Finding rows without decoding them.
//!
//! The parse is greedy, so a row that starts with some text starts with the codewords that the text completes. Its next word
//! starts with the rest of the text, and in a sorted dictionary such words are one range of codewords. Those two comparisons settle
//! most rows, and any others are checked against their words where those stand in the table.

use core::iter::FusedIterator;
use core::ops::{Range, RangeInclusive};

use super::error::ColumnError;
use super::format::{LOADED_BITS, bits_at};
use super::read::Column;
use crate::decode::WordTable;
use crate::encode::plain::{self, State};

/// The numbers of the rows that a search finds, in order.
#[derive(Debug, Clone)]
pub struct Matches<'a> {
    column: Column<'a>,
    rows: Range<usize>,
    text: &'a [u8],
    is_prefix: bool,
    /// How many codewords a match can have.
    counts: RangeInclusive<usize>,
    /// A match's first codewords, and how many bits they take.
    key: u64,
    key_bits: u32,
    /// The lowest and the highest codeword that a match can have after its key.
    next_word: (u64, u64),
    /// Whether every row that has the key, the count and such a next word is a match.
    is_settled: bool,
}

impl<'a> Column<'a> {
    /// The rows that are equal to `text`.
    pub fn rows_equal_to(&self, text: &'a [u8]) -> Matches<'a> {
        Matches::new(*self, text, false)
    }

    /// The rows that start with `text`.
    pub fn rows_starting_with(&self, text: &'a [u8]) -> Matches<'a> {
        Matches::new(*self, text, true)
    }
}

impl<'a> Matches<'a> {
    fn new(column: Column<'a>, text: &'a [u8], is_prefix: bool) -> Self {
        let (parser, bits) = (column.loops.parser, column.loops.bits());
        let (mut key, mut key_bits, mut count, mut rest) = (0, 0, 0, text);
        let mut add = |codeword: u16| {
            count += 1;
            let len = column.loops.table.word(codeword).map_or(0, <[u8]>::len);
            rest = rest.get(len..).unwrap_or_default();
            if key_bits + bits <= LOADED_BITS {
                key |= u64::from(codeword) << key_bits;
                key_bits += bits;
            }
        };
        let mut state = State::ROOT;
        let is_encodable = plain::walk(parser, &mut state, text, &mut add).is_ok();
        if !is_prefix && state != State::ROOT {
            add(parser.close(state));
        }
        let rows = if is_encodable { 0..column.len() } else { 0..0 };
        let is_whole_key = key_bits as usize == count * bits as usize;
        let (mut next_word, mut is_settled) = ((0, u64::MAX), is_whole_key && rest.is_empty());
        // A detour could end the next word before the text does.
        let table = column.loops.table;
        if !rest.is_empty()
            && is_whole_key
            && key_bits + bits <= LOADED_BITS
            && table.is_sorted
            && parser.ends_words_in_place()
        {
            let lowest = first_word(table, |word| word >= rest);
            let end = first_word(table, |word| word > rest && !word.starts_with(rest));
            (next_word, is_settled) = ((lowest, end.saturating_sub(1).max(lowest)), lowest < end);
            count += 1;
        }
        let counts = count..=if is_prefix { usize::MAX } else { count };
        Self { column, rows, text, is_prefix, counts, key, key_bits, next_word, is_settled }
    }

    /// Passes over the rows of a simple column that the comparisons rule out. Returns the next one, if its span is sound.
    #[inline]
    fn next_candidate(&mut self) -> Option<usize> {
        let column = &self.column;
        let (bits, (lowest, highest)) = (u64::from(column.header.bits), self.next_word);
        let (key_mask, word_mask) = ((1 << self.key_bits) - 1, (1 << bits) - 1);
        let (mut start, _) =
            column.simple_span(self.rows.start).filter(|_| !self.rows.is_empty())?;
        for row in self.rows.clone() {
            let (count, first) =
                (column.count_of(column.entries_from(row)), bits_at(column.payload, start * bits));
            start += u64::from(count);
            if start > column.header.codewords.into() {
                self.rows.start = row;
                return None;
            }
            let next = (first >> self.key_bits & word_mask).wrapping_sub(lowest);
            if (first & key_mask == self.key) & (next <= highest - lowest)
                && self.counts.contains(&(count as usize))
            {
                self.rows.start = row + 1;
                return Some(row);
            }
        }
        self.rows.start = self.rows.end;
        None
    }

    #[inline(never)]
    fn accepts(&self, row: usize) -> Result<bool, ColumnError> {
        let place = self.column.place(row)?;
        let start = bits_at(
            self.column.payload,
            place.codewords.start as u64 * u64::from(self.column.loops.bits()),
        );
        if start & ((1 << self.key_bits) - 1) != self.key
            || !self.counts.contains(&place.codewords.len())
        {
            return Ok(false);
        }
        let mut rest = self.text;
        for word in self.column.words(place) {
            let word = word?;
            match rest.strip_prefix(word) {
                Some(after) => rest = after,
                None => return Ok(self.is_prefix && word.starts_with(rest)),
            }
        }
        Ok(rest.is_empty())
    }
}

/// The first codeword of a sorted `table` whose word `is_late`, as all after it must be, or else the number of words.
fn first_word(table: &WordTable, is_late: impl Fn(&[u8]) -> bool) -> u64 {
    let (mut low, mut high) = (0, table.shape().words as u64);
    while low < high {
        let middle = low.midpoint(high);
        match table.word(middle as u16).is_none_or(&is_late) {
            true => high = middle,
            false => low = middle + 1,
        }
    }
    low
}

impl Iterator for Matches<'_> {
    type Item = Result<usize, ColumnError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let row = match self.next_candidate() {
                Some(row) if self.is_settled => return Some(Ok(row)),
                Some(row) => row,
                None => self.rows.next()?,
            };
            match self.accepts(row) {
                Ok(false) => {}
                found => return Some(found.map(|_| row)),
            }
        }
    }
}

impl FusedIterator for Matches<'_> {}
