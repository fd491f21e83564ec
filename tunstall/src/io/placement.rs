//! Decides which stream each salvaged record belongs to.
//!
//! Positions start from 0 in each stream, so a block's place in the output depends on the length of all the streams before it.
//! Damage can hide where one ends and the next begins. Where the evidence does not settle that, a possible gap is reported.

use std::io::{self, Write};

use super::damage::Damage;
use super::reorder::{Piece, Reorder};
use crate::framing::FrameError;
use crate::framing::format::{self, Head, Trailer};
use crate::framing::sequel::Sequel;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// The stream's length is known, and no other has begun.
    Ended,
    Open,
}

/// Unreadable bytes before a stream, which may have been whole frames.
#[derive(Clone, Copy)]
struct Unexplained {
    offset: u64,
    output: u64,
}

pub(super) struct Placement<W, F> {
    pub(super) out: Reorder<W, F>,
    state: State,
    /// The lowest position that a later block of this stream can have.
    least: u64,
    /// The position of the next block, if the latest has the length that it seems to.
    pub(super) expected: u64,
    /// Where the open stream begins in the output.
    stream_output: u64,
    /// The head of the first block since a header or an end mark.
    first_block: Option<Head>,
    /// The offset of the latest record that followed unreadable bytes.
    seam: u64,
    /// A dictionary has no position, so the block after it must answer for the unreadable bytes before it.
    skipped_before_dictionary: u64,
    /// The offset of a header that no block has followed without unreadable bytes between.
    unconfirmed_header: Option<u64>,
    unexplained: Option<Unexplained>,
}

impl<W: Write, F: FnMut(Damage)> Placement<W, F> {
    pub(super) fn new(out: Reorder<W, F>) -> Self {
        Self {
            out,
            state: State::Ended,
            least: 0,
            expected: 0,
            stream_output: 0,
            first_block: None,
            seam: 0,
            skipped_before_dictionary: 0,
            unconfirmed_header: None,
            unexplained: None,
        }
    }

    /// Takes the header at `offset`, which follows `skipped` unreadable bytes.
    pub(super) fn header(&mut self, continues: bool, offset: u64, skipped: u64) -> io::Result<()> {
        (self.first_block, self.seam, self.unconfirmed_header) = (None, 0, Some(offset));
        if continues && self.state == State::Open {
            return Ok(());
        }
        let is_misplaced = continues && skipped == 0 && offset > 0;
        self.begin_stream(offset, skipped)?;
        if is_misplaced {
            self.out.note_gap(FrameError::MisplacedFrame { offset }, self.out.written);
        }
        Ok(())
    }

    /// Takes a block or an end mark, and says whether it began a stream whose header is lost.
    pub(super) fn record(&mut self, head: Head, offset: u64, skipped: u64) -> io::Result<bool> {
        let skipped = skipped + std::mem::take(&mut self.skipped_before_dictionary);
        // With nothing skipped, a block from earlier in the stream is only out of order.
        let goes_back = skipped > 0 && self.out.position_of(head.start) < self.least;
        if skipped > 0 {
            self.seam = offset;
        }
        let begins = self.state == State::Ended || goes_back;
        if begins {
            self.begin_stream(offset, skipped)?;
        }
        Ok(begins)
    }

    /// Takes a dictionary, which only ever stands at the start of a frame.
    pub(super) fn dictionary(&mut self, offset: u64, skipped: u64) -> io::Result<()> {
        if self.state == State::Ended {
            return self.begin_stream(offset, skipped);
        }
        self.skipped_before_dictionary += skipped;
        Ok(())
    }

    /// Takes the bytes of a block that [`Self::record`] has been told of.
    pub(super) fn block(&mut self, head: Head, piece: Piece) -> io::Result<()> {
        let (position, offset) = (self.out.position_of(head.start), piece.offset);
        let is_repeat = self.out.has(position);
        if is_repeat || position < self.least {
            self.out.note(FrameError::MisplacedBlock {
                offset,
                expected: self.expected,
                found: position,
            });
        }
        if is_repeat {
            return Ok(());
        }
        if self.seam == 0 {
            self.unconfirmed_header = None;
        }
        self.first_block.get_or_insert(head);
        self.expected = position + piece.bytes.len() as u64;
        self.least = if piece.damage.is_some() { position + 1 } else { self.expected };
        self.out.insert(position, piece)
    }

    /// Takes an end mark that [`Self::record`] has been told of, with the whole `record` if its checksum holds.
    pub(super) fn end_mark(
        &mut self,
        head: Head,
        offset: u64,
        record: Option<&[u8]>,
    ) -> io::Result<()> {
        if let Some(body) = record.map(format::body) {
            self.check_start(head, offset, body)?;
        }
        (self.first_block, self.seam, self.unconfirmed_header) = (None, 0, None);
        self.least = self.out.position_of(head.start);
        self.expected = self.least;
        let goes_on = match record {
            Some(record) => matches!(Sequel::after(head, record), Sequel::Continuation(_)),
            None => head.tag != format::END,
        };
        self.state = if goes_on { State::Open } else { State::Ended };
        self.out.end_frame(self.least, offset)
    }

    /// Writes what is left, at the end of an input of `len` bytes, the last `skipped` of which were unreadable.
    pub(super) fn finish(&mut self, len: u64, skipped: u64) -> io::Result<()> {
        self.begin_stream(len, skipped)?;
        self.report_unexplained();
        Ok(())
    }

    fn begin_stream(&mut self, offset: u64, skipped: u64) -> io::Result<()> {
        self.report_unexplained();
        self.out.end_stream()?;
        if self.state == State::Open {
            self.out.note_gap(FrameError::DamagedIndex { offset }, self.out.written);
        } else if skipped > 0 {
            self.unexplained =
                Some(Unexplained { offset: offset - skipped, output: self.out.written });
        }
        self.state = State::Open;
        self.stream_output = self.out.written;
        (self.least, self.expected, self.first_block) = (0, 0, None);
        Ok(())
    }

    fn report_unexplained(&mut self) {
        if let Some(Unexplained { offset, output }) = self.unexplained.take() {
            self.out.note_gap(FrameError::NotAFrame { offset }, output);
        }
    }

    /// An index tells where its frame began, which may explain unreadable bytes or show that two streams were taken for one.
    fn check_start(&mut self, end: Head, offset: u64, body: &[u8]) -> io::Result<()> {
        let Some(trailer) = Trailer::read(body) else { return Ok(()) };
        let entries = trailer.entries(body);
        let records_len: u64 = entries.clone().map(|entry| entry.record_len()).sum();
        let frame_start = offset.saturating_sub(records_len + trailer.header_len());
        self.unexplained.take_if(|unexplained| frame_start <= unexplained.offset);

        let is_whole_stream =
            entries.clone().map(|entry| entry.decoded_len as u64).sum::<u64>() == end.start;
        if !is_whole_stream || self.seam == 0 {
            return Ok(());
        }
        let cause = FrameError::DamagedIndex { offset: self.seam };
        if self.unconfirmed_header.is_some_and(|header| header < frame_start) {
            self.out.note_gap(cause, self.stream_output);
        }

        let (mut position, Some(first)) = (0, self.first_block) else { return Ok(()) };
        for entry in entries {
            if (position, entry.body_len) == (first.start, first.body_len) {
                return Ok(());
            }
            position += entry.decoded_len as u64;
        }
        let is_split = self.out.end_stream_before(self.seam)?;
        self.out.note_gap(cause, if is_split { self.out.written } else { self.stream_output });
        Ok(())
    }
}
