//! Where each block of a stream of frames is, read backwards from their indexes.

use std::io::{self, Read, Seek, SeekFrom};
use std::vec::Vec;

use crate::Coder;
use crate::frame::FrameError;
use crate::frame::format::{
    self, CRC_LEN, END, ENTRY_LEN, HEAD_LEN, HEADER_START_LEN, Head, MAX_BLOCKS, TRAILER_LEN,
};
use crate::frame::scanner::{self, Scanner};

#[derive(Debug)]
struct Frame<'c> {
    coders: Vec<Coder<'c>>,
    /// The bytes that the frames before decode to.
    decoded_start: u64,
    /// For each block and then the end mark: the bytes that the frame has decoded to before it, and its offset.
    records: Vec<(u64, u64)>,
}

/// A record to go on reading from.
pub(super) struct Place<'c> {
    pub(super) offset: u64,
    pub(super) coders: Vec<Coder<'c>>,
    pub(super) within_frame: u64,
    pub(super) decoded_start: u64,
}

#[derive(Debug)]
pub(super) struct Directory<'c> {
    /// At least one.
    frames: Vec<Frame<'c>>,
    decoded_len: u64,
    /// Where the source ended when this was loaded.
    pub(super) source_len: u64,
}

impl<'c> Directory<'c> {
    /// The frames run from `origin` to the end of `source`, or to the first end mark if the scanner stops there.
    pub(super) fn load(
        source: &mut (impl Read + Seek),
        origin: u64,
        scanner: &Scanner<'c>,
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
            let (frame, start) = read_frame(&mut read, end, frames.is_empty(), scanner)?;
            frames.push(frame);
            end = start;
        }
        frames.reverse();
        let mut decoded_len = 0u64;
        for frame in &mut frames {
            frame.decoded_start = decoded_len;
            decoded_len = decoded_len.saturating_add(frame.records[frame.records.len() - 1].0);
        }
        Ok(Self { frames, decoded_len, source_len })
    }

    pub(super) fn decoded_len(&self) -> u64 {
        self.decoded_len
    }

    /// The block that holds decoded byte `target`, or the last end mark if none does.
    pub(super) fn find(&self, target: u64) -> Place<'c> {
        let frame =
            &self.frames[self.frames.partition_point(|frame| frame.decoded_start <= target) - 1];
        let (within_frame, offset) = frame.records[frame
            .records
            .partition_point(|&(start, _)| start <= target - frame.decoded_start)
            - 1];
        Place {
            offset,
            coders: frame.coders.clone(),
            within_frame,
            decoded_start: frame.decoded_start + within_frame,
        }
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
        let codecs = read(offset, HEADER_START_LEN)?[HEADER_START_LEN - 1];
        let header = read(offset, format::header_len(codecs.into()))?;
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

/// The frame that ends at `end`, and where it starts.
fn read_frame<'c>(
    read: &mut impl FnMut(u64, usize) -> io::Result<Vec<u8>>,
    end: u64,
    is_last: bool,
    scanner: &Scanner<'c>,
) -> io::Result<(Frame<'c>, u64)> {
    let damaged = FrameError::DamagedIndex { offset: end };
    let back = |from: u64, len: u64| from.checked_sub(len).ok_or(damaged);

    let counts = read(back(end, 4 + CRC_LEN as u64)?, 4)?;
    let (blocks, codecs) = (format::number(&counts[..3]) as usize, usize::from(counts[3]));
    let mark_len = HEAD_LEN + blocks.min(MAX_BLOCKS) * ENTRY_LEN + TRAILER_LEN + CRC_LEN;
    let mark_offset = back(end, mark_len as u64)?;
    let mark = read(mark_offset, mark_len)?;
    let is_sound = |head: &Head| {
        head.is_end() && head.record_len() == mark_len && format::verify(&mark, 0).is_some()
    };
    let head = Head::read(&mark).filter(is_sound).ok_or(damaged)?;
    if is_last && head.tag != END {
        return Err(FrameError::Truncated { offset: end }.into());
    }

    let (mut decoded, mut offset) = (head.start, mark_offset);
    let mut records = std::vec![(decoded, offset)];
    for entry in
        format::body(&mark)[..mark_len - HEAD_LEN - TRAILER_LEN - CRC_LEN].chunks(ENTRY_LEN).rev()
    {
        offset = back(offset, format::number(&entry[..3]) + (HEAD_LEN + CRC_LEN) as u64)?;
        decoded = back(decoded, format::number(&entry[3..]))?;
        records.push((decoded, offset));
    }
    if decoded != 0 {
        return Err(damaged.into());
    }
    records.reverse();
    let start = back(offset, format::header_len(codecs) as u64)?;
    let fingerprints =
        scanner::peek_header(&mut &read(start, format::header_len(codecs))?[..], start).map_err(
            |error| if matches!(error, FrameError::NotAFrame { .. }) { damaged } else { error },
        )?;
    Ok((Frame { coders: scanner.find_coders(&fingerprints)?, decoded_start: 0, records }, start))
}
