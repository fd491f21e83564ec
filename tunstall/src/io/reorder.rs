//! Puts salvaged blocks back in their places.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::vec::Vec;

use super::damage::Damage;
use crate::frame::{FrameError, MAX_BLOCK_LEN};

/// How much is held back for a block that comes late.
const WINDOW_BYTES: usize = 8 << 20;
const WINDOW_BLOCKS: usize = 1024;

pub(super) struct Piece {
    pub(super) bytes: Vec<u8>,
    pub(super) offset: u64,
    /// Why the bytes cannot be trusted.
    pub(super) damage: Option<FrameError>,
}

pub(super) struct Reorder<W, F> {
    out: W,
    report: F,
    /// Blocks by where they start in their frame.
    held: BTreeMap<u64, Piece>,
    held_bytes: usize,
    /// The frame's bytes written so far.
    within_frame: u64,
    pub(super) written: u64,
}

impl<W: Write, F: FnMut(Damage)> Reorder<W, F> {
    pub(super) fn new(out: W, report: F) -> Self {
        Self { out, report, held: BTreeMap::new(), held_bytes: 0, within_frame: 0, written: 0 }
    }

    /// Reports damage that spoils no output by itself.
    pub(super) fn note(&mut self, cause: FrameError) {
        (self.report)(Damage { cause, output: None });
    }

    pub(super) fn has(&self, start: u64) -> bool {
        start < self.within_frame || self.held.contains_key(&start)
    }

    pub(super) fn insert(&mut self, start: u64, piece: Piece) -> io::Result<()> {
        self.held_bytes += piece.bytes.len();
        self.held.insert(start, piece);
        while self.held.len() > 1
            && (self.held_bytes > WINDOW_BYTES || self.held.len() > WINDOW_BLOCKS)
        {
            self.write_first(None)?;
        }
        Ok(())
    }

    /// Writes what is held. The end mark, if there is one, gives the frame's length and its own offset.
    pub(super) fn end_frame(&mut self, end: Option<(u64, u64)>) -> io::Result<()> {
        while !self.held.is_empty() {
            self.write_first(end.map(|(len, _)| len))?;
        }
        if let Some((len, offset)) = end {
            self.skip_to(len, offset)?;
        }
        self.within_frame = 0;
        self.out.flush()
    }

    fn write_first(&mut self, frame_len: Option<u64>) -> io::Result<()> {
        let Some((start, Piece { mut bytes, offset, damage })) = self.held.pop_first() else {
            return Ok(());
        };
        self.held_bytes -= bytes.len();
        self.skip_to(start, offset)?;
        if let Some(cause) = damage {
            // Cut or padded to its true length, so that the blocks after it keep their positions.
            let room = self
                .held
                .keys()
                .next()
                .copied()
                .or(frame_len)
                .map(|next| next.saturating_sub(start));
            bytes.resize(
                room.filter(|&room| room <= MAX_BLOCK_LEN as u64)
                    .map_or(bytes.len(), |room| room as usize),
                0,
            );
            (self.report)(Damage {
                cause,
                output: Some(self.written..self.written + bytes.len() as u64),
            });
        }
        self.within_frame = start + bytes.len() as u64;
        self.written += bytes.len() as u64;
        self.out.write_all(&bytes)
    }

    /// Stands zeros in for lost blocks, unless a head claims so many that the output would be mostly invention.
    fn skip_to(&mut self, start: u64, offset: u64) -> io::Result<()> {
        if let gap @ 1.. = start.saturating_sub(self.within_frame) {
            let zeros = if gap <= MAX_BLOCK_LEN as u64 { gap } else { 0 };
            let cause =
                FrameError::MisplacedBlock { offset, expected: self.within_frame, found: start };
            (self.report)(Damage { cause, output: Some(self.written..self.written + zeros) });
            self.written += io::copy(&mut io::repeat(0).take(zeros), &mut self.out)?;
        }
        Ok(())
    }
}
