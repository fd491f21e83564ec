//! The reading adapter.

use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};
use std::vec::Vec;

use super::batch;
use super::directory::Directory;
use super::source::Source;
use crate::Coder;
use crate::frame::FrameError;
use crate::frame::scanner::{Block, Scanner};

/// Decodes a frame, or several joined end to end.
///
/// No byte is handed over before its block's checksum has been verified. Everything before a damaged block can be read,
/// and the error then repeats; [`salvage`](super::salvage) goes on past it.
///
/// If the source can seek, so can the reader. The first seek reads the frames' indexes from the end of the source, and
/// each then decodes only the block that it lands in.
#[derive(Debug)]
pub struct Reader<'c, R> {
    source: Source<R>,
    scanner: Scanner<'c>,
    parallel: bool,
    /// `decoded[start..end]` is ready to be read.
    decoded: Vec<u8>,
    start: usize,
    end: usize,
    /// The decoded bytes before `decoded[start]`.
    position: u64,
    /// A block that was taken from the source but did not decode, for every later read to report.
    failure: Option<FrameError>,
    /// An error that was met while reading ahead.
    delayed: Option<io::Error>,
    /// Where the first frame begins in the source, once that has been asked.
    origin: Option<u64>,
    directory: Option<Directory<'c>>,
    /// Set while a seek is under way, and left set if it fails.
    is_lost: bool,
}

impl<'c, R: Read> Reader<'c, R> {
    /// Reads from `inner`. `coders` must include those that the frames were written with, in any order.
    pub fn new(inner: R, coders: &[Coder<'c>]) -> Self {
        Self {
            source: Source::new(inner),
            scanner: Scanner::new(coders),
            parallel: false,
            decoded: Vec::new(),
            start: 0,
            end: 0,
            position: 0,
            failure: None,
            delayed: None,
            origin: None,
            directory: None,
            is_lost: false,
        }
    }

    /// Reads a few megabytes ahead, and spreads their blocks over rayon's current thread pool.
    #[cfg(feature = "rayon")]
    #[must_use]
    pub fn parallel(self, parallel: bool) -> Self {
        Self { parallel, ..self }
    }

    /// The underlying reader.
    pub fn get_ref(&self) -> &R {
        &self.source.inner
    }

    /// Returns the underlying reader.
    pub fn into_inner(self) -> R {
        self.source.inner
    }

    /// Decodes the next block or batch into `direct` if it fits there, and returns its length; or into the buffer, and returns 0.
    fn refill(&mut self, direct: &mut [u8]) -> io::Result<usize> {
        if let Some(error) = self.failure.map(io::Error::from).or_else(|| self.delayed.take()) {
            return Err(error);
        }
        if self.is_lost {
            return Err(io::Error::other(
                "the reader has no position, since a seek failed; seek again",
            ));
        }
        (self.start, self.end) = (0, 0);
        if self.parallel {
            let written = self.refill_batch(direct);
            let has_only_an_error =
                written + self.end == 0 && (self.failure.is_some() || self.delayed.is_some());
            return if has_only_an_error { self.refill(direct) } else { Ok(written) };
        }
        let Some(block) = self.scanner.next(&mut self.source)? else { return Ok(0) };
        let fits = block.len <= direct.len();
        if !fits {
            self.decoded.resize(self.decoded.len().max(block.len), 0);
        }
        let out = if fits { direct } else { &mut self.decoded };
        block
            .decode_into(&mut out[..block.len])
            .inspect_err(|&error| self.failure = Some(error))?;
        self.end = if fits { 0 } else { block.len };
        Ok(block.len - self.end)
    }

    fn refill_batch(&mut self, direct: &mut [u8]) -> usize {
        let (mut blocks, mut total, mut encoded) = (Vec::new(), 0, 0);
        while total.max(encoded) < batch::BYTES
            && blocks.len() < batch::BLOCKS
            && self.delayed.is_none()
        {
            match self.scanner.next(&mut self.source) {
                Ok(Some(Block { coder, body, len, offset })) => {
                    (total, encoded) = (total + len, encoded + body.len());
                    blocks.push(Block { coder, body: body.to_vec(), len, offset });
                }
                Ok(None) => break,
                Err(error) => self.delayed = Some(error),
            }
        }
        let fits = total <= direct.len();
        if !fits {
            self.decoded.resize(self.decoded.len().max(total), 0);
        }
        let mut rest = if fits { direct } else { &mut self.decoded };
        let mut jobs: Vec<_> = blocks
            .iter()
            .map(|block| (block, rest.split_off_mut(..block.len).unwrap_or_default(), None))
            .collect();
        batch::run(true, &mut jobs, |(block, out, failure)| {
            *failure = block.decode_into(out).err()
        });
        self.failure = jobs.iter().find_map(|(.., failure)| *failure);
        let good = jobs
            .iter()
            .take_while(|(.., failure)| failure.is_none())
            .map(|(block, ..)| block.len)
            .sum();
        self.end = if fits { 0 } else { good };
        good - self.end
    }
}

impl<R: Read> Read for Reader<'_, R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.start == self.end && !out.is_empty() {
            let direct = self.refill(out)?;
            if direct > 0 {
                self.position += direct as u64;
                return Ok(direct);
            }
        }
        let len = out.len().min(self.end - self.start);
        out[..len].copy_from_slice(&self.decoded[self.start..][..len]);
        self.consume(len);
        Ok(len)
    }
}

impl<R: Read> BufRead for Reader<'_, R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.start == self.end {
            self.refill(&mut [])?;
        }
        Ok(&self.decoded[self.start..self.end])
    }

    fn consume(&mut self, len: usize) {
        let len = len.min(self.end - self.start);
        self.start += len;
        self.position += len as u64;
    }
}

impl<R: Read + Seek> Reader<'_, R> {
    /// The decoded length. Loading the directory leaves the source where it was.
    fn load_directory(&mut self) -> io::Result<u64> {
        if let Some(directory) = &self.directory {
            return Ok(directory.decoded_len());
        }
        let here = self.source.inner.stream_position()?;
        let origin = *self.origin.get_or_insert(
            here.saturating_sub(self.scanner.offset + self.source.buffered() as u64),
        );
        let loaded = Directory::load(&mut self.source.inner, origin, &self.scanner);
        self.source.inner.seek(SeekFrom::Start(here))?;
        Ok(self.directory.insert(loaded?).decoded_len())
    }

    fn move_to(&mut self, target: u64) -> io::Result<()> {
        let (Some(directory), Some(origin)) = (&self.directory, self.origin) else { return Ok(()) };
        let place = directory.find(target);
        (self.start, self.end, self.failure, self.delayed, self.is_lost) = (0, 0, None, None, true);
        self.source.discard();
        self.source.inner.seek(SeekFrom::Start(origin + place.offset))?;
        self.scanner.resume(place.offset, place.coders, place.within_frame);
        self.is_lost = false;

        // Past the end there is only the last end mark to read, and reads then give nothing, as a file's do.
        let skip = if target < directory.decoded_len() {
            (target - place.decoded_start) as usize
        } else {
            0
        };
        if skip > 0 {
            let available =
                self.fill_buf().map(<[u8]>::len).inspect_err(|_| self.is_lost = true)?;
            if available <= skip {
                self.failure = Some(FrameError::DamagedIndex { offset: place.offset });
                self.end = 0;
                return self.refill(&mut []).map(drop);
            }
            self.start = skip;
        }
        self.position = target;
        Ok(())
    }
}

impl<R: Read + Seek> Seek for Reader<'_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let len = self.load_directory()?;
        let target = match to {
            SeekFrom::Start(target) => Some(target),
            SeekFrom::Current(delta) => self.position.checked_add_signed(delta),
            SeekFrom::End(delta) => len.checked_add_signed(delta),
        };
        let target = target.ok_or_else(|| {
            io::Error::new(ErrorKind::InvalidInput, "cannot seek to before the start")
        })?;
        match target.checked_sub(self.position - self.start as u64) {
            Some(within) if within < self.end as u64 => {
                (self.start, self.position) = (within as usize, target)
            }
            _ => self.move_to(target)?,
        }
        Ok(target)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
    }
}
