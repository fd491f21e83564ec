//! Puts salvaged blocks back in their places.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::vec::Vec;

use super::damage::Damage;
use crate::framing::FrameError;
use crate::framing::format::MAX_BLOCK_LEN;
use crate::framing::format::POSITIONS;

/// How much is held back for a block that comes late.
const WINDOW_BYTES: usize = 8 << 20;
const WINDOW_BLOCKS: usize = 1024;

/// The zeros that may stand in for lost blocks: this many, and [`ZEROS_PER_INPUT_BYTE`] more for each byte read. Without a bound,
/// one forged head could ask for a terabyte.
const FREE_ZEROS: u64 = 64 << 20;
const ZEROS_PER_INPUT_BYTE: u64 = 4096;

pub(super) struct Piece {
    pub(super) bytes: Vec<u8>,
    /// Where its block begins in the input.
    pub(super) offset: u64,
    /// Why the bytes cannot be trusted.
    pub(super) damage: Option<FrameError>,
}

/// Writes one stream after another. A *position* counts a stream's decoded bytes.
pub(super) struct Reorder<W, F> {
    out: W,
    report: F,
    /// Blocks by their positions.
    held: BTreeMap<u64, Piece>,
    held_bytes: usize,
    /// The position that has been written up to.
    position: u64,
    zeros: u64,
    pub(super) written: u64,
}

impl<W: Write, F: FnMut(Damage)> Reorder<W, F> {
    pub(super) fn new(out: W, report: F) -> Self {
        Self {
            out,
            report,
            held: BTreeMap::new(),
            held_bytes: 0,
            position: 0,
            zeros: 0,
            written: 0,
        }
    }

    /// Reports damage that spoils no output by itself.
    pub(super) fn note(&mut self, cause: FrameError) {
        (self.report)(Damage { cause, output: None });
    }

    /// Reports that an unknown number of bytes may be missing at byte `at` of the output.
    pub(super) fn note_gap(&mut self, cause: FrameError, at: u64) {
        (self.report)(Damage { cause, output: Some(at..at) });
    }

    /// The position that a head's `start` stands for, which differs only past a terabyte.
    pub(super) fn position_of(&self, start: u64) -> u64 {
        let laps = (self.position + POSITIONS / 2).saturating_sub(start) / POSITIONS;
        start + laps * POSITIONS
    }

    pub(super) fn has(&self, position: u64) -> bool {
        position < self.position || self.held.contains_key(&position)
    }

    pub(super) fn insert(&mut self, position: u64, piece: Piece) -> io::Result<()> {
        self.held_bytes += piece.bytes.len();
        self.held.insert(position, piece);
        while self.held.len() > 1
            && (self.held_bytes > WINDOW_BYTES || self.held.len() > WINDOW_BLOCKS)
        {
            self.write_first(None)?;
        }
        Ok(())
    }

    /// Writes what is held, and fills up to the `position` that the end mark at `offset` gives.
    pub(super) fn end_frame(&mut self, position: u64, offset: u64) -> io::Result<()> {
        while !self.held.is_empty() {
            self.write_first(Some(position))?;
        }
        self.skip_to(position, offset)?;
        self.out.flush()
    }

    /// Writes what is held, and counts positions from 0 again.
    pub(super) fn end_stream(&mut self) -> io::Result<()> {
        while !self.held.is_empty() {
            self.write_first(None)?;
        }
        self.position = 0;
        self.out.flush()
    }

    /// As [`Self::end_stream`], for the blocks before the input's `offset`, if no later one has been written. Says whether it could.
    pub(super) fn end_stream_before(&mut self, offset: u64) -> io::Result<bool> {
        if self.position > 0 {
            return Ok(false);
        }
        let (earlier, later) = std::mem::take(&mut self.held)
            .into_iter()
            .partition(|(_, piece)| piece.offset < offset);
        self.held = earlier;
        self.end_stream()?;
        self.held = later;
        Ok(true)
    }

    fn write_first(&mut self, end: Option<u64>) -> io::Result<()> {
        let Some((start, Piece { mut bytes, offset, damage })) = self.held.pop_first() else {
            return Ok(());
        };
        self.held_bytes -= bytes.len();
        self.skip_to(start, offset)?;
        if let Some(cause) = damage {
            // Cut or padded to its true length, so that the blocks after it keep their positions.
            let room =
                self.held.keys().next().copied().or(end).map(|next| next.saturating_sub(start));
            if let Some(room) = room.filter(|&room| room <= MAX_BLOCK_LEN as u64) {
                bytes.resize(room as usize, 0);
            }
            if !bytes.is_empty() {
                (self.report)(Damage {
                    cause,
                    output: Some(self.written..self.written + bytes.len() as u64),
                });
            } else {
                self.note(cause);
            }
        }
        self.position = start + bytes.len() as u64;
        self.written += bytes.len() as u64;
        self.out.write_all(&bytes)
    }

    /// Stands zeros in for lost blocks, as far as the budget allows.
    fn skip_to(&mut self, start: u64, offset: u64) -> io::Result<()> {
        if start != self.position {
            let budget = FREE_ZEROS + ZEROS_PER_INPUT_BYTE.saturating_mul(offset);
            let zeros = start
                .checked_sub(self.position)
                .filter(|gap| self.zeros + gap <= budget)
                .unwrap_or(0);
            let cause =
                FrameError::MisplacedBlock { offset, expected: self.position, found: start };
            (self.report)(Damage { cause, output: Some(self.written..self.written + zeros) });
            self.written += io::copy(&mut io::repeat(0).take(zeros), &mut self.out)?;
            self.zeros += zeros;
            self.position = start;
        }
        Ok(())
    }
}
