//! Gathers the input into parts, and writes each as the planner says.

use std::io::{self, Read, Write};
use std::sync::Arc;
use std::vec::Vec;

use super::base::Block;
use super::part::Part;
use super::plan::{PART_BYTES, Planner, Way};
use super::{Advice, Choice, Compressor, Header, Report};
use crate::Code;
use crate::io::Base;

/// Compresses what is written to it.
///
/// Call [`finish`](Self::finish) at the end: if the writer is dropped, its output stays unfinished, and readers report an error.
/// Input is held until 8 MiB have come, or until a [`flush`](Write::flush). After an error from the output, every call fails.
pub struct Writer<W: Write> {
    frames: Frames<W>,
    /// The input from the start of the current part, in `buffer[..len]`. It is kept longer, so that it is zeroed only once.
    buffer: Vec<u8>,
    len: usize,
}

/// All but the buffer, so that parts can also come straight from a caller's slice.
struct Frames<W: Write> {
    /// `None` after an error.
    writer: Option<crate::io::Writer<'static, W>>,
    planner: Planner,
    /// The dictionaries that the open frame holds.
    held: Vec<Arc<Code>>,
    /// Whether the open frame may have blocks of arrays.
    has_arrays: bool,
    /// Where the current part begins in the input.
    start: u64,
}

fn failed() -> io::Error {
    io::Error::other("the compressor cannot go on after an error")
}

/// Where the dictionary of a `way` is among the `held` ones.
fn place_of(held: &[Arc<Code>], way: &Way) -> Option<usize> {
    held.iter().position(|held| matches!(way, Way::Trained(code) if Arc::ptr_eq(held, code)))
}

impl<W: Write> Writer<W> {
    pub(super) fn new(
        settings: Compressor,
        base: Option<Base>,
        writer: crate::io::Writer<'static, W>,
    ) -> Self {
        let frames = Frames {
            writer: Some(writer),
            has_arrays: base.is_some(),
            planner: Planner::new(settings, base),
            held: Vec::new(),
            start: 0,
        };
        Self { frames, buffer: Vec::new(), len: 0 }
    }

    /// What has been chosen so far.
    pub fn report(&self) -> &Report {
        &self.frames.planner.report
    }

    /// Reads once from `input` into this writer's buffer, which avoids the copy that `write` makes. Returns 0 at the end of the
    /// input.
    pub fn read_from(&mut self, input: &mut impl Read) -> io::Result<usize> {
        const FIRST_BYTES: usize = 64 << 10;
        self.write_whole_parts()?;
        if self.len == self.buffer.len() {
            self.buffer.resize(self.len + self.len.clamp(FIRST_BYTES, PART_BYTES), 0);
        }
        let end = self.buffer.len().min((self.len + 1).next_multiple_of(PART_BYTES));
        let read = input.read(&mut self.buffer[self.len..end])?;
        self.len += read;
        Ok(read)
    }

    /// Writes the rest, and returns the output and the report.
    pub fn finish(self) -> io::Result<(W, Report)> {
        self.finish_with(&[])
    }

    /// As [`finish`](Self::finish), with `last` as the end of the input. It reads `last` in place, except that
    /// up to 8 MiB are copied where they continue data of the same type that was written before.
    pub fn finish_with(mut self, last: &[u8]) -> io::Result<(W, Report)> {
        self.frames.write(Part(&self.buffer[..self.len], last), true)?;
        let Frames { writer, planner: Planner { header, report, .. }, .. } = &mut self.frames;
        if let Some((header, cause)) =
            header.as_ref().and_then(|header| Some((header, header.fault_at_len(report.bytes)?)))
        {
            report.advise(Advice::BrokenHeader { format: header.format, cause });
        }
        Ok((writer.take().ok_or_else(failed)?.finish()?, std::mem::take(report)))
    }

    /// Writes the buffer out if it is full, unless it ends within a file's header.
    fn write_whole_parts(&mut self) -> io::Result<()> {
        if self.len > 0 && self.len.is_multiple_of(PART_BYTES) {
            self.write_held(false)?;
        }
        Ok(())
    }

    fn write_held(&mut self, is_forced: bool) -> io::Result<()> {
        let used = self.frames.write(Part(&self.buffer[..self.len], &[]), is_forced)?;
        self.buffer.copy_within(used..self.len, 0);
        self.len -= used;
        Ok(())
    }
}

impl<W: Write> Frames<W> {
    /// Writes `bytes`, which begin a part, unless they end within a header and it is not `forced` to. Returns the length of their
    /// full parts. The rest must come again with what follows it, to be trained on too.
    fn write(&mut self, bytes: Part<'_>, is_forced: bool) -> io::Result<usize> {
        self.planner.settings.check(self.planner.base.is_some())?;
        if self.start == 0 && self.planner.wants_header() {
            self.planner.read_header(bytes)?;
            if !is_forced && self.planner.header.as_ref().is_some_and(Header::is_cut_short) {
                return Ok(0);
            }
        }
        let mut used = 0;
        while used + PART_BYTES <= bytes.len() {
            used += self
                .write_part(bytes.cut(used..used + PART_BYTES))
                .inspect_err(|_| self.abandon())?;
        }
        if is_forced && used < bytes.len() {
            self.write_part(bytes.cut(used..bytes.len())).inspect_err(|_| self.abandon())?;
        }
        Ok(used)
    }

    /// Writes what has not been written of a `part`, and returns where that ends. A full part ends with its last whole block.
    fn write_part(&mut self, part: Part<'_>) -> io::Result<usize> {
        let (start, limit) = (self.start, self.planner.settings.array_block_len());
        let (done, mut end) = ((self.planner.report.bytes - start) as usize, part.len());
        let mut plan = if done < end { self.planner.plan(part, start)? } else { Vec::new() };
        plan.retain(|(stretch, _)| stretch.range.end > done);
        if let Some((last, Way::BuiltIn(numbers))) = plan.last_mut().filter(|_| end == PART_BYTES) {
            let block_start =
                numbers.block_start(start + end as u64, limit).saturating_sub(start) as usize;
            end = block_start.max(last.range.start).max(done);
            last.range.end = end;
        }
        self.open_frame(plan.iter().map(|(_, way)| way))?;

        let Self { writer, held, planner: Planner { report, base, .. }, .. } = self;
        let writer = writer.as_mut().ok_or_else(failed)?;
        // Blocks of arrays that follow one another are written together, so that threads can share them.
        for run in plan.chunk_by(|a, b| matches!((&a.1, &b.1), (Way::BuiltIn(_), Way::BuiltIn(_))))
        {
            let mut blocks = Vec::new();
            for (stretch, way) in run {
                let mut at = stretch.range.start.max(done);
                let Way::BuiltIn(numbers) = way else {
                    let place = place_of(held, way);
                    writer.choose_from(place.map_or(0..0, |place| place..place + 1))?;
                    writer.write_all(&part.cut(at..stretch.range.end).joined())?;
                    continue;
                };
                for layout in
                    numbers.blocks(start + at as u64..start + stretch.range.end as u64, limit)
                {
                    let bytes = part.cut(at..at + layout.len).joined();
                    blocks.push(Block::new(
                        layout,
                        bytes,
                        start + at as u64,
                        base.as_ref(),
                        stretch.shift,
                    ));
                    at += layout.len;
                }
            }
            if !blocks.is_empty() {
                writer.write_arrays(&blocks, Block::encode, |body| report.note_built_in(body))?;
            }
        }
        report.bytes = start + end as u64;
        if part.len() == PART_BYTES {
            self.start = report.bytes;
        }
        Ok(end)
    }

    /// Starts another frame, unless the open one has all that these `ways` need.
    fn open_frame<'a>(&mut self, ways: impl Iterator<Item = &'a Way> + Clone) -> io::Result<()> {
        let is_served = |way: &Way| match way {
            Way::Stored => true,
            Way::Trained(_) => place_of(&self.held, way).is_some(),
            Way::BuiltIn(_) => self.has_arrays,
        };
        if ways.clone().all(is_served) {
            return Ok(());
        }
        let earlier = std::mem::take(&mut self.held);
        for way in ways {
            self.has_arrays |= matches!(way, Way::BuiltIn(_));
            if let (Way::Trained(code), None) = (way, place_of(&self.held, way)) {
                self.held.push(code.clone());
                self.planner
                    .report
                    .choices
                    .extend(place_of(&earlier, way).is_none().then(|| Choice::of(code)));
            }
        }
        self.writer.as_mut().ok_or_else(failed)?.start_frame_for(&self.held, self.has_arrays)
    }

    fn abandon(&mut self) {
        self.writer.take().map(crate::io::Writer::abandon);
    }
}

impl<W: Write> Drop for Frames<W> {
    fn drop(&mut self) {
        self.abandon();
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_whole_parts()?;
        if self.len == 0
            && let Some(part) = bytes.get(..PART_BYTES)
            && let used @ 1.. = self.frames.write(Part(part, &[]), false)?
        {
            return Ok(used);
        }
        // Unlike `read_from`, this zeroes no more of the buffer than it fills.
        let len = bytes.len().min((self.len + 1).next_multiple_of(PART_BYTES) - self.len);
        self.buffer.truncate(self.len);
        self.buffer.extend_from_slice(&bytes[..len]);
        self.len += len;
        Ok(len)
    }

    /// Passes on all that has been written, so that a reader can decode it. That may cost a little size.
    fn flush(&mut self) -> io::Result<()> {
        self.write_held(true)?;
        self.frames.writer.as_mut().ok_or_else(failed)?.flush()
    }
}

impl<W: Write> std::fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Writer").field("report", self.report()).finish_non_exhaustive()
    }
}
