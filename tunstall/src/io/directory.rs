//! Where each block of a stream of frames is, read backwards from their indexes.

use std::io::{self, Read, Seek, SeekFrom};
use std::vec::Vec;

use crate::frame::FrameError;
use crate::frame::format::{
    self, CRC_LEN, END, Entry, HAS_LINES, HEAD_LEN, HEADER_START_LEN, Head, MAX_BLOCKS,
    TRAILER_LEN, WIDE_INDEX,
};
use crate::frame::scanner::{self, Scanner};

/// A record to go on reading from.
#[derive(Debug, Clone, Copy)]
pub(super) struct Landing {
    pub(super) offset: u64,
    /// Where its frame's header begins.
    pub(super) frame_start: u64,
    /// The bytes that the stream has decoded to before it, and those of them that are its frame's.
    pub(super) decoded_start: u64,
    pub(super) within_frame: u64,
    /// The line ends before it, as far as the frames are of lines.
    line_ends: u64,
}

#[derive(Debug)]
pub(super) struct Directory {
    /// Each block, dictionary and end mark in order, so at least one.
    records: Vec<Landing>,
    /// The records up to the first frame that is not of lines, whose counts of line ends are therefore true.
    counted: usize,
    /// Where the source ended when this was loaded.
    pub(super) source_len: u64,
}

impl Directory {
    /// The frames run from `origin` to the end of `source`, or to the first end mark if the scanner stops there.
    pub(super) fn load(
        source: &mut (impl Read + Seek),
        origin: u64,
        scanner: &Scanner<'_>,
    ) -> io::Result<Self> {
        let source_len = source.seek(SeekFrom::End(0))?;
        let mut read = |offset: u64, len: usize| {
            let mut bytes = std::vec![0; len];
            source.seek(SeekFrom::Start(origin + offset))?;
            source.read_exact(&mut bytes).map(|()| bytes)
        };
        let mut end = source_len.saturating_sub(origin);
        if scanner.is_single {
            end = first_end(&mut read, end)?;
        }
        let mut frames = Vec::new();
        while end > 0 || frames.is_empty() {
            let (records, has_lines) = read_frame(&mut read, end, frames.is_empty(), scanner)?;
            end = records[0].frame_start;
            frames.push((records, has_lines));
        }
        let (mut records, mut counted) = (Vec::<Landing>::new(), None);
        for (frame, has_lines) in frames.into_iter().rev() {
            let (decoded, line_ends) =
                records.last().map_or((0, 0), |last| (last.decoded_start, last.line_ends));
            counted = counted.or((!has_lines).then_some(records.len() + 1));
            records.extend(frame.into_iter().map(|record| Landing {
                decoded_start: decoded.saturating_add(record.within_frame),
                line_ends: line_ends + record.line_ends,
                ..record
            }));
        }
        Ok(Self { counted: counted.unwrap_or(records.len()), records, source_len })
    }

    pub(super) fn decoded_len(&self) -> u64 {
        self.records[self.records.len() - 1].decoded_start
    }

    /// The block that holds decoded byte `target`, or the last end mark if none does.
    pub(super) fn find(&self, target: u64) -> Landing {
        self.records[self.records.partition_point(|record| record.decoded_start <= target) - 1]
    }

    /// The latest decoded position that is known to come before the end of line `number`, and the line ends before it.
    pub(super) fn before_line_end(&self, number: u64) -> (u64, u64) {
        let earlier = |record: &Landing| {
            record.line_ends <= number && record.decoded_start < self.decoded_len()
        };
        let record =
            self.records[self.records[..self.counted].partition_point(earlier).saturating_sub(1)];
        (record.decoded_start, record.line_ends)
    }
}

/// Where the first frame ends, among `len` bytes that may hold anything after it. It hops from head to head.
fn first_end(
    read: &mut impl FnMut(u64, usize) -> io::Result<Vec<u8>>,
    len: u64,
) -> io::Result<u64> {
    let mut read = |offset: u64, count: usize| match offset + count as u64 <= len {
        true => read(offset, count),
        false => Err(FrameError::Truncated { offset: len }.into()),
    };
    let mut offset = 0;
    loop {
        let start = read(offset, HEADER_START_LEN)?;
        let (version, codecs) = (start[HEADER_START_LEN - 2], start[HEADER_START_LEN - 1]);
        let header = read(offset, format::header_len(codecs.into(), version > 1))?;
        scanner::peek_header(&mut &header[..], offset)?;
        offset += header.len() as u64;
        loop {
            let head =
                Head::read(&read(offset, HEAD_LEN)?).ok_or(FrameError::DamagedBlock { offset })?;
            offset += head.record_len() as u64;
            match head.tag {
                END => return read(offset, 0).map(|_| offset),
                _ if head.is_end() => break,
                _ => {}
            }
        }
    }
}

/// The records of the frame that ends at `end`, as if it were the first, and whether it is of lines.
fn read_frame(
    read: &mut impl FnMut(u64, usize) -> io::Result<Vec<u8>>,
    end: u64,
    is_last: bool,
    scanner: &Scanner<'_>,
) -> io::Result<(Vec<Landing>, bool)> {
    let damaged = FrameError::DamagedIndex { offset: end };
    let back = |from: u64, len: u64| from.checked_sub(len).ok_or(damaged);

    let counts = read(back(end, 4 + CRC_LEN as u64)?, 4)?;
    let (count, codecs) = (format::number(&counts[..3]) as usize, usize::from(counts[3]));
    let is_wide = count & WIDE_INDEX != 0;
    let entries_len = (count & !WIDE_INDEX).min(MAX_BLOCKS) * format::entry_len(is_wide);
    let mark_len = HEAD_LEN + entries_len + TRAILER_LEN + CRC_LEN;
    let mark_offset = back(end, mark_len as u64)?;
    let mark = read(mark_offset, mark_len)?;
    let is_sound = |head: &Head| {
        head.is_end() && head.record_len() == mark_len && format::verify(&mark, 0).is_some()
    };
    let head = Head::read(&mark).filter(is_sound).ok_or(damaged)?;
    if is_last && head.tag != END {
        return Err(FrameError::Truncated { offset: end }.into());
    }

    let entries =
        format::body(&mark)[..entries_len].chunks(format::entry_len(is_wide)).map(Entry::read);
    let record_len = |entry: Entry| (HEAD_LEN + entry.body_len + CRC_LEN) as u64;
    let offset = back(mark_offset, entries.clone().map(record_len).sum())?;
    let frame_start = back(offset, format::header_len(codecs, is_wide) as u64)?;
    let mut next = Landing { offset, frame_start, decoded_start: 0, within_frame: 0, line_ends: 0 };
    let mut records = std::vec![next];
    for entry in entries {
        next.offset += record_len(entry);
        next.within_frame += entry.decoded_len as u64;
        next.line_ends += entry.line_ends as u64;
        records.push(next);
    }
    if next.within_frame != head.start {
        return Err(damaged.into());
    }
    let header = scanner::peek_header(
        &mut &read(frame_start, (offset - frame_start) as usize)?[..],
        frame_start,
    )
    .map_err(|error| if matches!(error, FrameError::NotAFrame { .. }) { damaged } else { error })?;
    scanner.find_codecs(&header)?;
    Ok((records, header.has(HAS_LINES)))
}
