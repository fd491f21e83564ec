//! Finding rows without decoding them.
//!
//! The parse is greedy, so a row that starts with some text starts with the codewords that the text completes. One comparison
//! of those rules out most rows, and the rest are checked against their words where those stand in the table.

use core::iter::FusedIterator;
use core::ops::{Range, RangeInclusive};

use super::error::ColumnError;
use super::format::{LOADED_BITS, bits_at};
use super::read::Column;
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
}

impl<'a> Column<'a> {
    /// The rows that are `text`.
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
        let (mut key, mut key_bits, mut count) = (0, 0, 0);
        let mut add = |codeword: u16| {
            count += 1;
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
        let counts = count..=if is_prefix { usize::MAX } else { count };
        Self { column, rows, text, is_prefix, counts, key, key_bits }
    }

    #[inline]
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

impl Iterator for Matches<'_> {
    type Item = Result<usize, ColumnError>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let row = self.rows.next()?;
            match self.accepts(row) {
                Ok(false) => {}
                found => return Some(found.map(|_| row)),
            }
        }
    }
}

impl FusedIterator for Matches<'_> {}
