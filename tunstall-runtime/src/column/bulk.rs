//! Decoding many rows in one call.

use super::error::ColumnError;
use super::format::LOADED_BITS;
use super::read::Column;
use crate::decode::message::Decoding;
use crate::ground::bits::BitReader;
use crate::ground::cpu::IS_HOSTED;

/// The words whose ends are noted at a time. The notes stay in the first-level cache, beside the table.
const NOTED_WORDS: usize = if IS_HOSTED { 1024 } else { 0 };

/// The rows whose places are found before any is decoded, so that their waits for memory overlap.
const ROWS_AHEAD: usize = if IS_HOSTED { 64 } else { 1 };

/// The rows whose ends are known, and their words and bytes.
#[derive(Default, Clone, Copy)]
struct Finished {
    rows: usize,
    words: u64,
    len: usize,
}

impl Column<'_> {
    /// Decodes all rows end to end into `out`, and returns their length. Nothing after them is touched.
    pub fn decode_into(&self, out: &mut [u8]) -> Result<usize, ColumnError> {
        let out = self.room(out)?;
        if self.header.excess_bits > 0 {
            return self.decode_by_row(0, 0, out, |_, _| Ok(()));
        }
        let mut decoding = Decoding::new(
            self.loops.table,
            self.loops.kernel,
            BitReader::new(self.payload),
            self.payload.len(),
        );
        let is_filled = decoding.fill(out).is_ok() && decoding.is_between_words();
        let bits_read = 8 * (self.payload.len() - decoding.reader.bytes.len()) as u64
            + u64::from(decoding.reader.used);
        match is_filled
            && bits_read == u64::from(self.header.codewords) * u64::from(self.header.bits)
        {
            true => Ok(out.len()),
            false => Err(ColumnError::Damaged { row: None }),
        }
    }

    /// Decodes into Arrow's layout: all rows end to end in `values`, with row `n` from `offsets[n]` up to `offsets[n + 1]`.
    /// So `offsets` needs one element more than there are rows. Returns the length of the values.
    pub fn decode_with_offsets_into<O: TryFrom<usize>>(
        &self,
        values: &mut [u8],
        offsets: &mut [O],
    ) -> Result<usize, ColumnError> {
        let ends = ends_in(offsets, self.len())?;
        let values = self.room(values)?;
        let (rows, len) = self.decode_flat(values, ends)?;
        self.decode_by_row(rows, len, values, |row, end| set(&mut ends[row], end))
    }

    /// Decodes the rows of these `indices`, in their order, into Arrow's layout as [`Self::decode_with_offsets_into`] does.
    /// Returns the length of the values. The rest of `values` may be overwritten.
    ///
    /// It is faster than a loop of [`Self::row_into`]. If `values` is too short, the error has the length that all need.
    pub fn take_into<O: TryFrom<usize>>(
        &self,
        indices: &[usize],
        values: &mut [u8],
        offsets: &mut [O],
    ) -> Result<usize, ColumnError> {
        /// No column has a codeword of this number, so such a row is left to the careful way.
        const NOWHERE: (u64, u32) = (u32::MAX as u64, 1);
        let ends = ends_in(offsets, indices.len())?;
        let (mut spans, mut len, bits) = ([NOWHERE; ROWS_AHEAD], 0, u64::from(self.header.bits));
        for (rows, ends) in indices.chunks(ROWS_AHEAD).zip(ends.chunks_mut(ROWS_AHEAD)) {
            for (span, &row) in spans.iter_mut().zip(rows) {
                *span = self.simple_span(row).unwrap_or(NOWHERE);
                self.row_loop.prefetch(span.0 * bits / 8);
            }
            for ((&(start, count), &row), end) in spans.iter().zip(rows).zip(ends) {
                len += match self.row_loop.expand(start, count, &mut values[len..]) {
                    Some(written) => written,
                    None => self.take_one(row, indices, values, len)?,
                };
                set(end, len)?;
            }
        }
        Ok(len)
    }

    /// Decodes one of the rows of `indices` at `start` in `values`.
    #[cold]
    fn take_one(
        &self,
        row: usize,
        indices: &[usize],
        values: &mut [u8],
        start: usize,
    ) -> Result<usize, ColumnError> {
        match self.row_into(row, &mut values[start..]) {
            Err(ColumnError::OutputTooSmall { .. }) => {
                let add =
                    |sum: usize, &row: &usize| self.row_len(row).map(|len| sum.saturating_add(len));
                Err(ColumnError::OutputTooSmall {
                    needed: indices.iter().try_fold(0, add)?,
                    available: values.len(),
                })
            }
            outcome => outcome,
        }
    }

    fn room<'o>(&self, out: &'o mut [u8]) -> Result<&'o mut [u8], ColumnError> {
        let (needed, available) = (self.decoded_len(), out.len());
        out.get_mut(..needed).ok_or(ColumnError::OutputTooSmall { needed, available })
    }

    /// Decodes words with no regard to rows, and then looks up where each row's last word ended. That spares a mispredicted
    /// branch a row. It stops short of the end, and returns the rows that it finished and their length.
    fn decode_flat<O: TryFrom<usize>>(
        &self,
        out: &mut [u8],
        ends: &mut [O],
    ) -> Result<(usize, usize), ColumnError> {
        // The first note is for a row that ends before the first word.
        let mut notes = [0; 1 + NOTED_WORDS];
        let (mut words, mut written, mut done) = (0, 0, Finished::default());
        let is_flat = self.is_simple && self.groups_are_in_order();
        while is_flat && done.rows < ends.len() {
            let noted = self.row_loop.expand_noting(words, &mut out[written..], &mut notes[1..]);
            if noted == 0 {
                break;
            }
            self.loops.kernel.widened(
                #[inline(always)]
                || {
                    self.end_rows::<4, O>(&mut done, (words, written), &notes[..=noted], ends)?;
                    self.end_rows::<1, O>(&mut done, (words, written), &notes[..=noted], ends)
                },
            )?;
            words += noted as u64;
            written += notes[noted] as usize;
        }
        // The counts of a damaged index may not add up to its offsets. Going row by row then gives what `row` gives.
        let next =
            self.simple_span(done.rows).map_or(self.header.codewords.into(), |(start, _)| start);
        Ok(if next == done.words { (done.rows, done.len) } else { (0, 0) })
    }

    /// Sets the `ends` of rows, `N` from each load of their entries, for as long as the `notes` have their last words. Those
    /// start after the `words` and the `written` bytes.
    #[inline(always)]
    fn end_rows<const N: usize, O: TryFrom<usize>>(
        &self,
        finished: &mut Finished,
        (words, written): (u64, usize),
        notes: &[u32],
        ends: &mut [O],
    ) -> Result<(), ColumnError> {
        let bits = u32::from(self.header.offset_bits);
        if (N as u32 + 1) * bits > LOADED_BITS {
            return Ok(());
        }
        // A copy stays in registers.
        let mut done = *finished;
        for ends in ends[done.rows..].as_chunks_mut::<N>().0 {
            let (entries, mut place) =
                (self.entries_from(done.rows), done.words.wrapping_sub(words) as usize);
            let places: [usize; N] = core::array::from_fn(|row| {
                // The first row may have begun before the notes do.
                place = place.wrapping_add(self.count_of(entries >> (row as u32 * bits)) as usize);
                place
            });
            let Some(&last) = notes.get(place) else { break };
            for (end, place) in ends.iter_mut().zip(places) {
                set(end, written + notes[place] as usize)?;
            }
            done = Finished {
                rows: done.rows + N,
                words: words + place as u64,
                len: written + last as usize,
            };
        }
        *finished = done;
        Ok(())
    }

    /// Fills all of `out` from `end` on with the rows from `first` on, and tells `ended` of each row and where it ends.
    #[inline]
    fn decode_by_row(
        &self,
        first: usize,
        mut end: usize,
        out: &mut [u8],
        mut ended: impl FnMut(usize, usize) -> Result<(), ColumnError>,
    ) -> Result<usize, ColumnError> {
        for row in first..self.len() {
            end += self
                .row_into(row, &mut out[end..])
                .map_err(|_| ColumnError::Damaged { row: Some(row) })?;
            ended(row, end)?;
        }
        if end == out.len() { Ok(end) } else { Err(ColumnError::Damaged { row: None }) }
    }
}

/// Sets the first of `offsets` to 0, and gives those for the ends of `rows` rows.
fn ends_in<O: TryFrom<usize>>(offsets: &mut [O], rows: usize) -> Result<&mut [O], ColumnError> {
    let too_few = ColumnError::OutputTooSmall { needed: rows + 1, available: offsets.len() };
    let (first, ends) = offsets.get_mut(..=rows).and_then(<[O]>::split_first_mut).ok_or(too_few)?;
    set(first, 0).map(|()| ends)
}

#[inline(always)]
fn set<O: TryFrom<usize>>(slot: &mut O, offset: usize) -> Result<(), ColumnError> {
    O::try_from(offset).map(|offset| *slot = offset).map_err(|_| ColumnError::TooLarge)
}
