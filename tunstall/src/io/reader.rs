//! The reading adapter.

use std::io::{self, BufRead, Cursor, ErrorKind, Read, Seek, SeekFrom};
use std::vec::Vec;

use super::base::{self, Base};
use super::batch;
use super::decoded::Decoded;
use super::directory::Directory;
use super::source::Source;
use crate::Coder;
use crate::framing::FrameError;
use crate::framing::scanner::{CheckedBlock, Scanner};

/// Decodes a frame, or several joined end to end.
///
/// The reader verifies a block's checksum before it returns any of the block's bytes. Everything before a damaged block can be read,
/// and the error then repeats; [`salvage`](super::salvage) goes on past it.
///
/// If the source can seek, so can the reader. The first seek reads the frames' indexes from the end of the source, and each seek
/// then decodes only the block at its position. Frames that are appended later are found too.
#[derive(Debug)]
pub struct Reader<'c, R> {
    source: Source<R>,
    scanner: Scanner<'c>,
    parallel: bool,
    base: Option<Base>,
    /// For the bytes of the base that one block needs.
    base_room: Vec<u8>,
    decoded: Decoded,
    /// The decoded bytes before the next one to be read.
    position: u64,
    /// How far `position` is past the next block's start, after a seek.
    skip: u64,
    /// An error that was met while reading ahead.
    delayed: Option<io::Error>,
    /// Where the first frame begins in the source, once that has been asked.
    origin: Option<u64>,
    directory: Option<Directory>,
    /// Set while a seek is under way, and left set if that fails, or if the base cannot be read.
    is_lost: bool,
}

impl<'c, T: AsRef<[u8]>> Reader<'c, Cursor<T>> {
    /// As [`new`](Self::new), for frames that are in memory or memory-mapped. It decodes them in place, which is faster.
    pub fn in_memory(frames: T, coders: &[Coder<'c>]) -> Self {
        Self::of_source(Source::in_memory(frames), coders)
    }
}

impl<'c, R: Read> Reader<'c, R> {
    /// Reads from `inner`. `coders` must include those that the frames were written with, in any order. With the feature
    /// `train`, a frame that holds its dictionaries needs none.
    pub fn new(inner: R, coders: &[Coder<'c>]) -> Self {
        Self::of_source(Source::new(inner), coders)
    }

    fn of_source(source: Source<R>, coders: &[Coder<'c>]) -> Self {
        Self {
            source,
            scanner: Scanner::new(coders),
            parallel: false,
            base: None,
            base_room: Vec::new(),
            decoded: Decoded::default(),
            position: 0,
            skip: 0,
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

    /// Gives the base that the frames were compressed against. Frames that need none ignore it.
    #[must_use]
    pub fn base(mut self, base: &Base) -> Self {
        self.scanner.base_len = Some(base.len);
        Self { base: Some(base.clone()), ..self }
    }

    /// Stops after the first frame's end mark. The reader does not read past that mark, so other data may follow the frame.
    #[must_use]
    pub fn single_frame(mut self) -> Self {
        self.scanner.is_single = true;
        self.directory = None;
        self
    }

    /// The underlying reader.
    pub fn get_ref(&self) -> &R {
        &self.source.inner
    }

    /// Returns the underlying reader.
    pub fn into_inner(self) -> R {
        self.source.inner
    }

    /// Decodes more, unless the frames have ended. What fits goes straight into `direct`, and it returns that length.
    fn refill(&mut self, direct: &mut [u8]) -> io::Result<usize> {
        while self.decoded.ready().is_empty() {
            if let Some(error) =
                self.decoded.failure.map(io::Error::from).or_else(|| self.delayed.take())
            {
                return Err(error);
            }
            if self.is_lost {
                return Err(io::Error::other(
                    "the reader has no position, since a seek or a read of the base failed; seek again",
                ));
            }
            let direct = if self.skip == 0 { &mut *direct } else { &mut [] };
            let written = if self.parallel {
                let blocks = self.read_batch();
                if blocks.is_empty() && self.delayed.is_none() {
                    break;
                }
                self.decoded.fill(&blocks, direct)
            } else {
                let Some(block) = self.scanner.next(&mut self.source)? else { break };
                let base = base::bytes_for(
                    self.base.as_ref(),
                    &block.coding,
                    block.body,
                    block.len,
                    &mut self.base_room,
                )
                .inspect_err(|_| self.is_lost = true)?;
                self.decoded.fill(&[CheckedBlock { base, ..block }], direct)
            };
            if written > 0 {
                return Ok(written);
            }
            let skipped = self.skip.min(self.decoded.end as u64);
            self.decoded.start = skipped as usize;
            self.skip -= skipped;
        }
        Ok(0)
    }

    /// The blocks up to a batch's worth, the end, or an error, which waits until they have been read.
    fn read_batch(&mut self) -> Vec<CheckedBlock<'c, Vec<u8>>> {
        let (mut blocks, mut bytes) = (Vec::new(), 0);
        while bytes < batch::BYTES && blocks.len() < batch::BLOCKS && self.delayed.is_none() {
            match self.scanner.next(&mut self.source) {
                Ok(Some(CheckedBlock { coding, body, len, offset, .. })) => {
                    let mut base = Vec::new();
                    if let Err(error) =
                        base::bytes_for(self.base.as_ref(), &coding, body, len, &mut base)
                    {
                        (self.delayed, self.is_lost) = (Some(error), true);
                        break;
                    }
                    bytes += len.max(body.len());
                    blocks.push(CheckedBlock { coding, body: body.to_vec(), base, len, offset });
                }
                Ok(None) => break,
                Err(error) => self.delayed = Some(error),
            }
        }
        blocks
    }
}

impl<R: Read> Read for Reader<'_, R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if out.is_empty() {
            return Ok(0);
        }
        let direct = self.refill(out)?;
        if direct > 0 {
            self.position += direct as u64;
            return Ok(direct);
        }
        let len = self.decoded.ready().read(out)?;
        self.consume(len);
        Ok(len)
    }
}

impl<R: Read> BufRead for Reader<'_, R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.refill(&mut [])?;
        Ok(self.decoded.ready())
    }

    fn consume(&mut self, len: usize) {
        let len = len.min(self.decoded.ready().len());
        self.decoded.start += len;
        self.position += len as u64;
    }
}

impl<R: Read + Seek> Reader<'_, R> {
    /// Moves to the start of line `number`, counted from 0, and returns that number. If there are fewer lines, it moves to the
    /// end and returns how many there are.
    ///
    /// In [frames of lines](super::Writer::lines) it decodes one block. In others it must decode all that comes before.
    pub fn seek_line(&mut self, number: u64) -> io::Result<u64> {
        self.load_directory(u64::MAX)?;
        let directory = self.directory.as_ref().filter(|_| number > 0);
        let (position, mut passed) =
            directory.map_or((0, 0), |directory| directory.before_line_end(number - 1));
        self.seek(SeekFrom::Start(position))?;
        while passed < number && self.skip_until(b'\n')? > 0 {
            passed += 1;
        }
        Ok(passed)
    }

    /// The decoded length. The indexes are read again if they do not reach `wanted` and the source has changed its length.
    /// The source is left where it was.
    fn load_directory(&mut self, wanted: u64) -> io::Result<u64> {
        if let Some(known) = self.directory.as_ref().filter(|known| wanted < known.decoded_len()) {
            return Ok(known.decoded_len());
        }
        let source = &mut self.source;
        let here = source.inner.stream_position()?;
        let origin = *self
            .origin
            .get_or_insert(here.saturating_sub(self.scanner.offset + source.buffered() as u64));
        let source_len = source.inner.seek(SeekFrom::End(0))?;
        let loaded = match self.directory.as_ref().filter(|known| known.source_len == source_len) {
            Some(known) => Ok(known.decoded_len()),
            None => Directory::load(&mut source.inner, origin, &self.scanner)
                .map(|directory| self.directory.insert(directory).decoded_len()),
        };
        source.inner.seek(SeekFrom::Start(here)).inspect_err(|_| self.is_lost = true)?;
        loaded
    }

    fn move_to(&mut self, target: u64) -> io::Result<()> {
        let (Some(directory), Some(origin)) = (&self.directory, self.origin) else { return Ok(()) };
        let (place, is_inside) = (directory.find(target), target < directory.decoded_len());
        self.decoded.clear();
        self.delayed = None;
        self.source.discard();
        self.is_lost = true;
        if !self.scanner.return_to(place.frame_start) {
            self.source.inner.seek(SeekFrom::Start(origin + place.frame_start))?;
            self.scanner.open(&mut self.source)?;
            self.source.discard();
        }
        self.source.inner.seek(SeekFrom::Start(origin + place.offset))?;
        self.scanner.resume(place.offset, place.position);
        self.is_lost = false;

        // Past the end, reads give nothing until appended frames reach the target, as a file's do.
        self.skip = target - place.decoded_start;
        if is_inside && self.skip > 0 {
            let skip = self.skip;
            self.refill(&mut []).inspect_err(|_| self.is_lost = true)?;
            if self.decoded.ready().is_empty() || self.decoded.start as u64 != skip {
                let failure = self
                    .decoded
                    .failure
                    .unwrap_or(FrameError::DamagedIndex { offset: place.offset });
                self.decoded.clear();
                self.decoded.failure = Some(failure);
                return Err(failure.into());
            }
        }
        self.position = target;
        Ok(())
    }
}

impl<R: Read + Seek> Seek for Reader<'_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let target = match to {
            SeekFrom::Start(target) => Some(target),
            SeekFrom::Current(delta) => self.position.checked_add_signed(delta),
            SeekFrom::End(delta) => self.load_directory(u64::MAX)?.checked_add_signed(delta),
        };
        let target = target.ok_or_else(|| {
            io::Error::new(ErrorKind::InvalidInput, "cannot seek to before the start")
        })?;
        self.load_directory(target)?;
        let is_placed = self.skip == 0 && !self.is_lost;
        match target.checked_sub(self.position.saturating_sub(self.decoded.start as u64)) {
            Some(within) if is_placed && within < self.decoded.end as u64 => {
                self.decoded.start = within as usize;
                self.position = target;
            }
            _ => self.move_to(target)?,
        }
        Ok(target)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
    }
}
