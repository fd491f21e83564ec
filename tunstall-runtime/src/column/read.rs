//! Reading a column in place.

use core::fmt;
use core::ops::Range;

use super::error::ColumnError;
use super::format::{GROUP, Header, LOADED_BITS, bits_at, split, verify};
use crate::coder::Coder;
use crate::decode::RowLoop;
use crate::loops::Loops;

/// A column's bytes, ready to be read. Nothing is copied, and only the calls that return a `Vec` allocate.
///
/// Damaged data cannot make a call panic or read out of bounds, but it can give wrong rows. [`verify`](Self::verify) detects
/// damage.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    pub(super) loops: Loops<'a>,
    pub(super) row_loop: RowLoop<'a>,
    pub(super) header: Header,
    bytes: &'a [u8],
    offsets: &'a [[u8; 4]],
    /// This and the payload run on to the end of the column, so that their last bits can be read by wide loads.
    entries: &'a [u8],
    pub(super) payload: &'a [u8],
    entry_bits: u64,
    mean_row_bits: u64,
    /// Whether one load gives both ends of a row, and no row has any excess.
    pub(super) is_simple: bool,
    offset_mask: u32,
    excess_mask: u32,
}

/// Where a row is.
#[derive(Clone)]
pub(super) struct RowSpan {
    row: usize,
    pub(super) codewords: Range<usize>,
    excess: usize,
}

impl<'a> Column<'a> {
    /// Checks the header, the codec and the length, in constant time.
    pub fn open(coder: Coder<'a>, bytes: &'a [u8]) -> Result<Self, ColumnError> {
        let loops = coder.byte_loops().ok_or(ColumnError::NotAByteCodec)?;
        let (header, body) = split(bytes)?;
        if header.fingerprint != coder.fingerprint() {
            return Err(ColumnError::WrongCodec {
                written_with: header.fingerprint,
                given: coder.fingerprint(),
            });
        }
        let most_symbols = u64::from(header.codewords) * loops.table.shape().longest as u64;
        if u32::from(header.bits) != loops.bits()
            || header.offset_bits > 32
            || header.excess_bits > 16
            || header.decoded_len > most_symbols
        {
            return Err(ColumnError::Damaged { row: None });
        }
        header.check_len(bytes)?;
        if usize::try_from(header.decoded_len.max(header.rows.max(header.codewords).into()) + 1)
            .is_err()
        {
            return Err(ColumnError::TooLarge);
        }
        let [offsets_len, entries_len, _] = header.section_lens();
        let (offsets, entries) = body.split_at(offsets_len as usize);
        let payload = &entries[entries_len as usize..];
        let mask = |bits: u8| ((1u64 << bits) - 1) as u32;
        Ok(Self {
            loops,
            row_loop: loops.table.row_loop(loops.kernel, payload, header.codewords),
            header,
            bytes,
            offsets: offsets.as_chunks().0,
            entries,
            payload,
            entry_bits: header.entry_bits(),
            mean_row_bits: 8 * payload.len() as u64 / u64::from(header.rows.max(1)),
            is_simple: header.excess_bits == 0 && 2 * u32::from(header.offset_bits) <= LOADED_BITS,
            offset_mask: mask(header.offset_bits),
            excess_mask: mask(header.excess_bits),
        })
    }

    /// Verifies the checksum. This reads every byte of the column.
    pub fn verify(&self) -> Result<(), ColumnError> {
        verify(self.bytes)
    }

    /// How many rows there are.
    #[inline]
    pub fn len(&self) -> usize {
        self.header.rows as usize
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes in all rows together.
    pub fn decoded_len(&self) -> usize {
        self.header.decoded_len as usize
    }

    /// The bytes in one row. It looks up each of the row's words.
    pub fn row_len(&self, row: usize) -> Result<usize, ColumnError> {
        self.words(self.place(row)?)
            .try_fold(0, |len: usize, word| Ok(len.saturating_add(word?.len())))
    }

    /// Decodes a row into `out`, and returns its length. The rest of `out` may be overwritten.
    ///
    /// A buffer of exactly that length is enough, but one with 256 bytes to spare is several times faster.
    #[inline]
    pub fn row_into(&self, row: usize, out: &mut [u8]) -> Result<usize, ColumnError> {
        if let Some(&base) = self.offsets.get(row / GROUP) {
            // A guess at where the row is, so that the wait for its codewords overlaps that for its entry.
            let group_bit = u64::from(u32::from_le_bytes(base)) * u64::from(self.header.bits);
            self.row_loop.prefetch((group_bit + (row % GROUP) as u64 * self.mean_row_bits) / 8);
        }
        if let Some(len) =
            self.simple_span(row).and_then(|(start, count)| self.row_loop.expand(start, count, out))
        {
            return Ok(len);
        }
        self.any_row_into(row, out)
    }

    /// Where a row's codewords start and how many it has, if the column is simple and has that row. Neither is checked.
    #[inline(always)]
    pub(super) fn simple_span(&self, row: usize) -> Option<(u64, u32)> {
        let base = self.offsets.get(row / GROUP).filter(|_| self.is_simple && row < self.len())?;
        let (base, both) = (u32::from_le_bytes(*base), self.entries_from(row));
        let start =
            u64::from(base) + u64::from((both as u32).wrapping_sub(base) & self.offset_mask);
        Some((start, self.count_of(both)))
    }

    /// Whether the offset of each group of a simple column agrees with its first entry, and is not too far from the one before.
    pub(super) fn groups_are_in_order(&self) -> bool {
        let (mut last, mut reach) = (0, 0);
        self.offsets.iter().enumerate().all(|(group, base)| {
            let (base, entry) =
                (u32::from_le_bytes(*base), self.entries_from(group * GROUP) as u32);
            let is_sound =
                base.wrapping_sub(last) <= reach && (base ^ entry) & self.offset_mask == 0;
            (last, reach) = (base, self.offset_mask);
            is_sound
        })
    }

    /// The entries of a simple column's row and of the next.
    #[inline(always)]
    pub(super) fn entries_from(&self, row: usize) -> u64 {
        bits_at(self.entries, row as u64 * self.entry_bits)
    }

    /// The codewords in a row, from [`Self::entries_from`].
    #[inline(always)]
    pub(super) fn count_of(&self, both: u64) -> u32 {
        ((both >> self.entry_bits) as u32).wrapping_sub(both as u32) & self.offset_mask
    }

    #[inline]
    pub(super) fn place(&self, row: usize) -> Result<RowSpan, ColumnError> {
        let Some(&base) = self.offsets.get(row / GROUP).filter(|_| row < self.len()) else {
            return Err(ColumnError::RowOutOfRange { row, rows: self.len() });
        };
        let (base, width) = (u32::from_le_bytes(base), self.entry_bits);
        let entry = bits_at(self.entries, row as u64 * width);
        let next = bits_at(self.entries, (row as u64 + 1) * width);
        let distance =
            |from: u32, to: u64| u64::from((to as u32).wrapping_sub(from) & self.offset_mask);
        let start = u64::from(base) + distance(base, entry);
        let end = start + distance(entry as u32, next);
        if end > self.header.codewords.into() {
            return Err(ColumnError::Damaged { row: Some(row) });
        }
        let excess = (entry >> self.header.offset_bits) as u32 & self.excess_mask;
        Ok(RowSpan { row, codewords: start as usize..end as usize, excess: excess as usize })
    }

    /// The words at `place`, with the last cut to the row's end.
    #[inline]
    pub(super) fn words(
        &self,
        RowSpan { row, codewords, excess }: RowSpan,
    ) -> impl Iterator<Item = Result<&'a [u8], ColumnError>> {
        let (bits, end) = (self.loops.bits(), codewords.end);
        codewords.map(move |number| {
            let codeword =
                bits_at(self.payload, number as u64 * u64::from(bits)) & ((1 << bits) - 1);
            let excess = if number + 1 == end { excess } else { 0 };
            let word = self.loops.table.word(codeword as u16);
            word.and_then(|word| word.get(..word.len().checked_sub(excess)?))
                .ok_or(ColumnError::Damaged { row: Some(row) })
        })
    }

    #[inline(never)]
    fn any_row_into(&self, row: usize, out: &mut [u8]) -> Result<usize, ColumnError> {
        let (place, mut len) = (self.place(row)?, 0);
        if !self.is_simple && !place.codewords.is_empty() {
            let Range { start, end } = place.codewords;
            if let Some(written) = self.row_loop.expand(start as u64, (end - start) as u32, out) {
                // Only the last word can be cut.
                self.words(RowSpan { codewords: end - 1..end, ..place }).next().transpose()?;
                return Ok(written - place.excess);
            }
        }
        for word in self.words(place) {
            let word = word?;
            if let Some(slot) = out.get_mut(len..).and_then(|rest| rest.get_mut(..word.len())) {
                self.loops.table.copy(word, slot);
            }
            len = word.len().saturating_add(len);
        }
        if len <= out.len() {
            Ok(len)
        } else {
            Err(ColumnError::OutputTooSmall { needed: len, available: out.len() })
        }
    }
}

#[cfg(feature = "alloc")]
impl<'a> Column<'a> {
    /// Decodes a row.
    pub fn row(&self, row: usize) -> Result<alloc::vec::Vec<u8>, ColumnError> {
        /// Most rows fit, and are then decoded in one pass.
        const USUAL_ROOM: usize = 512;
        let mut buffer = [0; USUAL_ROOM];
        match self.row_into(row, &mut buffer) {
            Err(ColumnError::OutputTooSmall { needed, .. }) => {
                decode_to_vec(needed, |out| self.row_into(row, out))
            }
            len => Ok(buffer[..len?].to_vec()),
        }
    }

    /// Decodes each row in turn.
    pub fn iter(
        &self,
    ) -> impl ExactSizeIterator<Item = Result<alloc::vec::Vec<u8>, ColumnError>>
    + DoubleEndedIterator
    + use<'a> {
        let column = *self;
        (0..self.len()).map(move |row| column.row(row))
    }

    /// Decodes all rows end to end.
    pub fn decode(&self) -> Result<alloc::vec::Vec<u8>, ColumnError> {
        decode_to_vec(self.decoded_len(), |out| self.decode_into(out))
    }
}

#[cfg(feature = "alloc")]
fn decode_to_vec(
    len: usize,
    decode: impl FnOnce(&mut [u8]) -> Result<usize, ColumnError>,
) -> Result<alloc::vec::Vec<u8>, ColumnError> {
    let mut bytes =
        crate::decode::message::zeroed(len, len).map_err(|_| ColumnError::OutOfMemory)?;
    decode(&mut bytes).map(|_| bytes)
}

impl fmt::Debug for Column<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Column")
            .field("fingerprint", &format_args!("{:#018x}", self.header.fingerprint))
            .field("rows", &self.len())
            .finish_non_exhaustive()
    }
}
