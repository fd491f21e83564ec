//! Encoding many short rows at once.
//!
//! The tuned encoder needs long input. So short rows are joined into a batch, each followed by a *separator*: a byte whose only
//! word is itself. That ends the row's last word and starts the next row at the root, and its codeword is then taken out.

use alloc::vec::Vec;

use super::encoded::Encoded;
use super::error::ColumnError;
use super::separate::separate;
use crate::encode::plain::{State, Step};
use crate::encode::tuned::sink;
use crate::ground::bits::BitWriter;
use crate::loops::Loops;

/// The bytes in a batch: long enough for the encoder's lanes, and within the first-level cache.
const BATCH: usize = 16 << 10;

/// What the vector steps need after the end of a list.
const SPARE: usize = 32;

/// Rows that wait to be encoded together.
pub(super) struct Batch {
    separator: u8,
    separator_codeword: u16,
    joined: Vec<u8>,
    /// Where in `joined` each row's separator stands.
    ends: Vec<u16>,
    /// The batch's codewords at 16 bits each, and then the same without the separators'.
    parsed: Vec<u8>,
    kept: Vec<u16>,
    /// Where in `parsed` the separators stand.
    places: Vec<u16>,
}

impl Batch {
    pub(super) fn new(loops: Loops<'_>) -> Option<Self> {
        let is_leaf = |byte: u8| match loops.parser.step(State::ROOT, byte) {
            Step::Emit(codeword) => Some((byte, codeword)),
            _ => None,
        };
        // From the top, since UTF-8 never has the highest bytes.
        let (separator, separator_codeword) =
            (0..=u8::MAX).rev().find_map(is_leaf).filter(|_| loops.parser.ends_words_in_place())?;
        Some(Self {
            separator,
            separator_codeword,
            joined: Vec::new(),
            ends: Vec::new(),
            parsed: Vec::new(),
            kept: Vec::new(),
            places: Vec::new(),
        })
    }

    #[inline]
    pub(super) fn push(
        &mut self,
        row: &[u8],
        encoded: &mut Encoded<'_>,
    ) -> Result<(), ColumnError> {
        if self.joined.len() + row.len() >= BATCH {
            self.flush(encoded)?;
        }
        self.joined.extend_from_slice(row);
        self.ends.push(self.joined.len() as u16);
        self.joined.push(self.separator);
        Ok(())
    }

    pub(super) fn flush(&mut self, encoded: &mut Encoded<'_>) -> Result<(), ColumnError> {
        if !self.ends.is_empty() && self.encode_joined(encoded).is_none() {
            let mut start = 0;
            for &end in &self.ends {
                encoded.push(&self.joined[start..end.into()])?;
                start = usize::from(end) + 1;
            }
        }
        self.joined.clear();
        self.ends.clear();
        Ok(())
    }

    /// `None`, with nothing written, if a row holds the separator or an unknown byte, or a longer word took a separator in.
    fn encode_joined(&mut self, encoded: &mut Encoded<'_>) -> Option<()> {
        let (loops, rows, len) = (encoded.loops, self.ends.len(), self.joined.len());
        let (joined, separator) = (&self.joined[..len], self.separator);
        let separators = loops.kernel.widened(
            #[inline(always)]
            || joined.iter().fold(0u16, |count, &byte| count + u16::from(byte == separator)),
        );
        if usize::from(separators) != rows {
            return None;
        }
        self.parsed.resize(self.parsed.len().max(2 * len), 0);
        let mut writer = BitWriter::new(&mut self.parsed, u16::BITS);
        loops.parser.feed(&mut { State::ROOT }, joined, &mut writer, loops.kernel).ok()?;
        let parsed_len = writer.written;
        let parsed = self.parsed[..parsed_len].as_chunks().0;

        for list in [&mut self.kept, &mut self.places] {
            list.resize(list.len().max(parsed.len() + SPARE), 0);
        }
        let count = separate(
            loops.kernel,
            parsed,
            self.separator_codeword,
            &mut self.kept,
            &mut self.places,
        );
        let before = u32::try_from(encoded.codewords + count as u64).ok()? - count as u32;
        (parsed.len() - count == rows).then(|| {
            let ends = self.places[..rows]
                .iter()
                .enumerate()
                .map(|(row, &place)| before + (u32::from(place) - row as u32));
            encoded.ends.extend(ends);
            encoded.write(count, |writer| {
                sink::write_all(loops.kernel, &mut self.kept, count, writer)
            });
            encoded.decoded_len += (len - rows) as u64;
        })
    }
}
