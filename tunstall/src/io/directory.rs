//! Where each block of a stream of frames is, read backwards from their indexes.

use std::io::{self, Read, Seek, SeekFrom};
use std::vec::Vec;

use crate::framing::FrameError;
use crate::framing::format::{
    self, CRC_LEN, END, Entry, HAS_LINES, HEAD_LEN, HEADER_START_LEN, Head, Header, POSITIONS,
    TRAILER_LEN, Trailer,
};
use crate::framing::scanner::{self, Scanner};
use crate::framing::sequel::Sequel;

/// A record to go on reading from.
#[derive(Debug, Clone, Copy)]
pub(super) struct Landing {
    pub(super) offset: u64,
    /// Where its frame's header begins.
    pub(super) frame_start: u64,
    /// The bytes that all the frames have decoded to before it.
    pub(super) decoded_start: u64,
    /// The position that its head must have.
    pub(super) position: u64,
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
            let frame = read_frame(&mut read, end, frames.is_empty(), scanner)?;
            end = frame.start;
            frames.push(frame);
        }

        let (mut records, mut counted, mut sequel) =
            (Vec::<Landing>::new(), None, Sequel::NewStream);
        for frame in frames.into_iter().rev() {
            let (decoded_start, line_ends) =
                records.last().map_or((0, 0), |last| (last.decoded_start, last.line_ends));
            let position = sequel.admit(&frame.header, frame.start)?.position;
            let offset = frame.start + frame.header.len() as u64;
            let mut next =
                Landing { offset, frame_start: frame.start, decoded_start, position, line_ends };
            counted = counted.or((!frame.header.has(HAS_LINES)).then_some(records.len() + 1));
            records.push(next);
            for entry in frame.entries {
                next.offset += entry.record_len();
                next.decoded_start = next.decoded_start.saturating_add(entry.decoded_len as u64);
                next.position = (next.position + entry.decoded_len as u64) % POSITIONS;
                next.line_ends += entry.line_ends as u64;
                records.push(next);
            }
            if next.position != frame.end_position {
                let is_continuation = matches!(sequel, Sequel::Continuation(_));
                let misplaced = FrameError::MisplacedFrame { offset: frame.start };
                return Err(if is_continuation {
                    misplaced
                } else {
                    FrameError::DamagedIndex { offset: next.offset }
                }
                .into());
            }
            sequel = frame.sequel;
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

/// What a frame's two ends say of it.
struct Outline {
    start: u64,
    header: Header,
    entries: Vec<Entry>,
    end_position: u64,
    sequel: Sequel,
}

/// The frame that ends at `end`.
fn read_frame(
    read: &mut impl FnMut(u64, usize) -> io::Result<Vec<u8>>,
    end: u64,
    is_last: bool,
    scanner: &Scanner<'_>,
) -> io::Result<Outline> {
    let damaged = FrameError::DamagedIndex { offset: end };
    let back = |from: u64, len: u64| from.checked_sub(len).ok_or(damaged);

    let trailer = read(back(end, (TRAILER_LEN + CRC_LEN) as u64)?, TRAILER_LEN)?;
    let trailer = Trailer::read(&trailer).ok_or(damaged)?;
    let mark_len = trailer.record_len();
    let mark_offset = back(end, mark_len as u64)?;
    let mark = read(mark_offset, mark_len)?;
    let is_sound = |head: &Head| {
        head.is_end() && head.record_len() == mark_len && format::verify(&mark, 0).is_some()
    };
    let head = Head::read(&mark).filter(is_sound).ok_or(damaged)?;
    if is_last && head.tag != END {
        return Err(FrameError::Truncated { offset: end }.into());
    }

    let entries: Vec<Entry> = trailer.entries(format::body(&mark)).collect();
    let records_len: u64 = entries.iter().map(|entry| entry.record_len()).sum();
    let start = back(mark_offset, records_len + trailer.header_len())?;
    let header = scanner::peek_header(&mut &read(start, trailer.header_len() as usize)?[..], start)
        .map_err(
            |error| if matches!(error, FrameError::NotAFrame { .. }) { damaged } else { error },
        )?;
    if header.len() as u64 != trailer.header_len() {
        return Err(damaged.into());
    }
    scanner.find_codecs(&header)?;
    Ok(Outline {
        start,
        header,
        entries,
        end_position: head.start,
        sequel: Sequel::after(head, &mark),
    })
}
