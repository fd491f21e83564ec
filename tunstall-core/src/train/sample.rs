//! Gathers a bounded sample, spread evenly over input of any size.

use std::io::{self, Write};

use crate::sampling::{Excerpt, PIECE, Piece};

/// This gives each of 16,384 words hundreds of occurrences.
const KEPT_BYTES: usize = 4 << 20;

/// A symbol of the sample, or `None` between two records, where no word may cross.
pub(super) type Item = Option<u8>;

/// Data to train on. Write any amount to it: it counts every byte, and keeps 4 MiB chosen from across all of it.
///
/// If the data will be coded as separate records, such as the rows of a column, add it as records.
#[derive(Debug, Clone)]
pub struct Sample {
    counts: [u64; 256],
    excerpt: Excerpt,
    records: u64,
}

impl Sample {
    /// An empty sample.
    pub fn new() -> Self {
        Self { counts: [0; 256], excerpt: Excerpt::new(KEPT_BYTES), records: 0 }
    }

    /// A sample of these records.
    pub fn from_records<R: AsRef<[u8]>>(records: impl IntoIterator<Item = R>) -> Self {
        let mut sample = Self::new();
        for record in records {
            sample.extend(record.as_ref());
            sample.end_record();
        }
        sample
    }

    /// Ends a record, which has the bytes that were added since the previous record. No word spans two records.
    pub fn end_record(&mut self) {
        let Piece { bytes, ends } = &mut self.excerpt.partial;
        if ends.last() != Some(&(bytes.len() as u16)) {
            ends.push(bytes.len() as u16);
        }
        self.records += 1;
    }

    /// How many records have been ended.
    pub fn records(&self) -> u64 {
        self.records
    }

    /// Whether the sample was not added as records, but is plainly text in short lines.
    pub fn looks_like_lines(&self) -> bool {
        const FEWEST_LINES: u64 = 16;
        const LONGEST_MEAN: u64 = 500;
        let lines = self.counts[usize::from(b'\n')];
        self.records == 0
            && self.looks_like_text()
            && lines >= FEWEST_LINES
            && self.len() <= LONGEST_MEAN * lines
    }

    /// Whether control characters are rare, and spaces or commas are not. An 8-bit signal may well pass the first test alone.
    pub fn looks_like_text(&self) -> bool {
        let count = |is_counted: fn(&u8) -> bool| -> u64 {
            (0..=u8::MAX).filter(is_counted).map(|byte| self.counts[usize::from(byte)]).sum()
        };
        let controls = count(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
        let separators = count(|byte| byte.is_ascii_whitespace() || b",;".contains(byte));
        100 * controls < self.len() && 500 * separators >= self.len()
    }

    /// Adds `bytes` after what came before.
    pub fn extend(&mut self, bytes: &[u8]) {
        bytes.chunks(PIECE).for_each(|piece| self.count(piece));
        self.excerpt.extend(bytes);
    }

    /// How many bytes have been added.
    pub fn len(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// Whether nothing has been added.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Several tallies, since in a run of one byte each count would wait for the one before.
    fn count(&mut self, block: &[u8]) {
        if block.len() < 1024 {
            return block.iter().for_each(|&byte| self.counts[usize::from(byte)] += 1);
        }
        let mut tallies = [[0u16; 256]; 8];
        let (eights, rest) = block.as_chunks::<8>();
        for eight in eights {
            tallies.iter_mut().zip(eight).for_each(|(tally, &byte)| tally[usize::from(byte)] += 1);
        }
        rest.iter().for_each(|&byte| self.counts[usize::from(byte)] += 1);
        for (byte, count) in self.counts.iter_mut().enumerate() {
            *count += u64::from(tallies.iter().map(|tally| tally[byte]).sum::<u16>());
        }
    }

    pub(super) fn counts(&self) -> &[u64; 256] {
        &self.counts
    }

    /// What was kept, end to end.
    pub fn kept_bytes(&self) -> Vec<u8> {
        self.excerpt.to_vec()
    }

    /// What was kept, in pieces that each stood together.
    pub(super) fn runs(&self) -> Vec<Vec<u8>> {
        let join = |run: &[(u64, &Piece)]| {
            run.iter().flat_map(|(_, block)| &block.bytes).copied().collect()
        };
        self.excerpt.pieces().chunk_by(|a, b| a.0 + 1 == b.0).map(join).collect()
    }

    /// What was kept, with the ends of its records.
    pub(super) fn items(&self) -> Vec<Item> {
        let (mut items, mut next) = (Vec::new(), 0);
        let end_record = |items: &mut Vec<Item>| {
            items.extend(items.last().is_some_and(Item::is_some).then_some(None))
        };
        for (number, Piece { bytes, ends }) in self.excerpt.pieces() {
            if self.records > 0 && number != next {
                end_record(&mut items);
            }
            next = number + 1;
            let mut start = 0;
            for end in ends.iter().copied().map(usize::from) {
                items.extend(bytes[start..end].iter().copied().map(Some));
                end_record(&mut items);
                start = end;
            }
            items.extend(bytes[start..].iter().copied().map(Some));
        }
        items
    }
}

impl Default for Sample {
    fn default() -> Self {
        Self::new()
    }
}

impl From<&[u8]> for Sample {
    fn from(bytes: &[u8]) -> Self {
        let mut sample = Self::new();
        sample.extend(bytes);
        sample
    }
}

impl Write for Sample {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.extend(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
