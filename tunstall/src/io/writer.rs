//! The writing adapter.

use std::io::{self, ErrorKind, Write};
use std::ops::Range;
use std::panic::AssertUnwindSafe;
use std::vec::Vec;

use super::batch::{self, Threads};
use crate::Coder;
use crate::framing::assembler::{Assembler, EncodedBlock};
use crate::framing::format::DEFAULT_BLOCK_LEN;
use crate::framing::format::{self, HAS_LINES};

/// Statistics of the blocks that a [`Writer`] has encoded so far.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The bytes in those blocks, before encoding.
    pub bytes: u64,
    /// How many of them are in blocks that were stored as they are, because no codec made them smaller.
    pub stored_bytes: u64,
    /// The position and value of the first byte that no codec could encode. Its block was stored uncompressed.
    pub first_unknown: Option<(u64, u8)>,
}

impl Summary {
    fn add(&mut self, block: &EncodedBlock) {
        let unknown = block.unknown.map(|(position, byte)| (self.bytes + position, byte));
        self.first_unknown = self.first_unknown.or(unknown);
        self.bytes += block.entry.decoded_len as u64;
        if block.tag == format::STORED {
            self.stored_bytes += block.entry.decoded_len as u64;
        }
    }
}

#[derive(Debug)]
enum Codec<'c> {
    Given(Coder<'c>),
    #[cfg(feature = "train")]
    Owned(std::sync::Arc<crate::Code>),
}

impl Codec<'_> {
    fn coder(&self) -> Coder<'_> {
        match self {
            Self::Given(coder) => *coder,
            #[cfg(feature = "train")]
            Self::Owned(code) => code.coder(),
        }
    }
}

/// Encodes what is written to it as a frame.
///
/// Call [`finish`](Self::finish) at the end. Dropping the writer finishes the frame too, but cannot report an error.
/// Each block is passed on as soon as it is full. [`flush`](Write::flush) ends the block early, so that a reader
/// can decode everything written so far.
#[derive(Debug)]
pub struct Writer<'c, W: Write> {
    /// Taken by the calls that consume the writer.
    inner: Option<W>,
    codecs: Vec<Codec<'c>>,
    /// Those of `codecs` that are tried.
    chosen: Range<usize>,
    assembler: Assembler,
    block_len: usize,
    threads: Threads,
    blocks: Vec<EncodedBlock>,
    /// Bytes not yet encoded.
    plain: Vec<u8>,
    /// Encoded bytes, of which `sent` have gone to `inner`. Keeping them means that a failed write loses nothing.
    encoded: Vec<u8>,
    sent: usize,
    /// An error from `inner` that came after bytes had been accepted, for the next call to report.
    delayed: Option<AssertUnwindSafe<io::Error>>,
    /// Whether the end mark has been made, though perhaps not yet sent.
    is_ended: bool,
    summary: Summary,
}

impl<'c, W: Write> Writer<'c, W> {
    /// Writes a frame to `inner`. Each block takes whichever of `coders` makes it smallest.
    pub fn new(inner: W, coders: &[Coder<'c>]) -> Self {
        Self {
            inner: Some(inner),
            codecs: coders.iter().copied().map(Codec::Given).collect(),
            chosen: 0..coders.len(),
            assembler: Assembler::new(coders),
            block_len: DEFAULT_BLOCK_LEN,
            threads: Threads::One,
            blocks: Vec::new(),
            plain: Vec::new(),
            encoded: Vec::new(),
            sent: 0,
            delayed: None,
            is_ended: false,
            summary: Summary::default(),
        }
    }

    /// As [`new`](Self::new), for a frame that holds the dictionaries of `codes`, so that its reader needs no coder.
    #[cfg(feature = "train")]
    pub fn holding(inner: W, codes: &[&'c crate::Code]) -> Self {
        let mut writer =
            Self::new(inner, &codes.iter().map(|code| code.coder()).collect::<Vec<_>>());
        writer.assembler.hold(codes);
        writer
    }

    /// Codes each block as a column, with a row for each line, and counts the lines for
    /// [`seek_line`](super::Reader::seek_line). Any bytes still come back as they were. Call it before the first write.
    #[must_use]
    pub fn lines(mut self) -> Self {
        if self.summary.bytes == 0 && !self.is_ended {
            self.assembler.header.flags |= HAS_LINES;
        }
        self
    }

    /// Ends the frame, unless it is still empty, and goes on with one that holds the dictionaries of `codes`.
    #[cfg(feature = "train")]
    #[doc(hidden)]
    pub fn start_frame(&mut self, codes: &[std::sync::Arc<crate::Code>]) -> io::Result<()> {
        self.encode_plain()?;
        if self.assembler.has_begun() {
            self.assembler.finish(false, &mut self.encoded);
        }
        self.assembler.hold(&codes.iter().map(AsRef::as_ref).collect::<Vec<_>>());
        self.codecs = codes.iter().cloned().map(Codec::Owned).collect();
        self.chosen = 0..codes.len();
        Ok(())
    }

    /// As [`Self::start_frame`], and says whether the frame may have blocks of arrays.
    #[cfg(feature = "train")]
    pub(crate) fn start_frame_for(
        &mut self,
        codes: &[std::sync::Arc<crate::Code>],
        has_arrays: bool,
    ) -> io::Result<()> {
        self.start_frame(codes)?;
        self.assembler.header.flags &= !format::HAS_ARRAYS;
        let has_base = self.assembler.header.base_len.is_some();
        self.assembler.header.flags |= if has_arrays || has_base { format::HAS_ARRAYS } else { 0 };
        Ok(())
    }

    /// Makes every frame say that it needs a base of that length.
    #[cfg(feature = "train")]
    pub(crate) fn needing_base(mut self, len: u64) -> Self {
        self.assembler.header.base_len = Some(len);
        self.assembler.header.flags |= format::HAS_ARRAYS;
        self
    }

    /// Ends the block, and writes these `blocks` of arrays. It passes on the body of each that `encode` made smaller.
    #[cfg(feature = "train")]
    pub(crate) fn write_arrays<A: AsRef<[u8]> + Sync, B: AsRef<[u8]> + Send>(
        &mut self,
        blocks: &[A],
        encode: impl Fn(&A) -> io::Result<Option<B>> + Send + Sync,
        mut each: impl FnMut(&[u8]),
    ) -> io::Result<()> {
        self.encode_plain()?;
        for batch in
            blocks.chunks(if matches!(self.threads, Threads::One) { 1 } else { batch::BLOCKS })
        {
            let mut jobs = Vec::from_iter(batch.iter().map(|block| (block, Ok(None))));
            self.threads.run(&mut jobs, |(block, body)| *body = encode(block));
            for (block, body) in jobs {
                let (bytes, body) = (block.as_ref(), body?);
                let body = body.as_ref().map(AsRef::as_ref).inspect(|body| each(body));
                let (tag, body) =
                    body.map_or((format::STORED, bytes), |body| (format::ARRAY, body));
                let entry =
                    format::Entry { body_len: body.len(), decoded_len: bytes.len(), line_ends: 0 };
                self.assembler.push_body(tag, entry, body, &mut self.encoded);
                self.send()?;
            }
        }
        Ok(())
    }

    /// Ends the block, and tries only the coders at these `places` from now on.
    #[cfg(feature = "train")]
    pub(crate) fn choose_from(&mut self, places: Range<usize>) -> io::Result<()> {
        if places != self.chosen {
            self.encode_plain()?;
            self.chosen = places;
        }
        Ok(())
    }

    /// Sets the bytes in a block, from 1 to [`MAX_BLOCK_LEN`](crate::frame::MAX_BLOCK_LEN); any other length fails the
    /// next write. With shorter blocks, seeking is faster and damage destroys less. Each block adds 21 bytes.
    #[must_use]
    pub fn block_len(mut self, len: usize) -> Self {
        self.block_len = len;
        self
    }

    /// Spreads blocks over rayon's current thread pool. The bytes do not change, but blocks wait for a batch of a few
    /// megabytes, or for a flush.
    #[cfg(feature = "rayon")]
    #[must_use]
    pub fn parallel(mut self, parallel: bool) -> Self {
        self.threads = if parallel { Threads::Current } else { Threads::One };
        self
    }

    #[cfg(feature = "train")]
    pub(crate) fn with_threads(mut self, threads: Threads) -> Self {
        self.threads = threads;
        self
    }

    /// The underlying writer.
    pub fn get_ref(&self) -> &W {
        self.inner.as_ref().expect("only calls that consume the writer take it")
    }

    /// The underlying writer. Writing to it damages the frame.
    pub fn get_mut(&mut self) -> &mut W {
        self.inner.as_mut().expect("only calls that consume the writer take it")
    }

    /// What has become of the data so far.
    pub fn summary(&self) -> Summary {
        self.summary
    }

    /// Writes the last block and the end mark, and flushes. After an error such as `WouldBlock` it can be called again, and
    /// goes on where it stopped. From the first call on, writing more is an error.
    pub fn try_finish(&mut self) -> io::Result<()> {
        if !self.is_ended {
            self.encode_plain()?;
            self.assembler.finish(true, &mut self.encoded);
            self.is_ended = true;
        }
        self.flush()
    }

    /// As [`try_finish`](Self::try_finish), and returns the underlying writer. An error drops it.
    pub fn finish(mut self) -> io::Result<W> {
        let ended = self.try_finish();
        let inner = self.abandon();
        ended.map(|()| inner)
    }

    /// Returns the underlying writer and leaves the frame unfinished, so that readers report an error. Use it when reading the
    /// input has failed.
    pub fn abandon(mut self) -> W {
        self.inner.take().expect("only calls that consume the writer take it")
    }

    fn batch_len(&self) -> usize {
        self.block_len
            * if !matches!(self.threads, Threads::One) {
                (batch::BYTES / self.block_len).clamp(1, batch::BLOCKS)
            } else {
                1
            }
    }

    fn encode(&mut self, bytes: &[u8]) {
        self.blocks.resize_with(
            self.blocks.len().max(bytes.len().div_ceil(self.block_len)),
            EncodedBlock::default,
        );
        let mut jobs: Vec<_> = self.blocks.iter_mut().zip(bytes.chunks(self.block_len)).collect();
        let coders: Vec<Coder<'_>> =
            self.codecs[self.chosen.clone()].iter().map(Codec::coder).collect();
        let first_tag = self.chosen.start as u8 + 1;
        let is_lines = self.assembler.header.has(HAS_LINES);
        self.threads
            .run(&mut jobs, |(block, piece)| block.encode(&coders, first_tag, is_lines, piece));
        for (block, _) in jobs {
            self.assembler.push(block, &mut self.encoded);
            self.summary.add(block);
        }
    }

    fn encode_plain(&mut self) -> io::Result<()> {
        format::check_settings(&self.assembler.header, self.block_len)?;
        let plain = core::mem::take(&mut self.plain);
        self.encode(&plain);
        self.plain = plain;
        self.plain.clear();
        Ok(())
    }

    fn send(&mut self) -> io::Result<()> {
        self.delayed.take().map_or(Ok(()), |error| Err(error.0))?;
        while let (Some(inner), rest @ [_, ..]) = (&mut self.inner, &self.encoded[self.sent..]) {
            match inner.write(rest) {
                Ok(0) => return Err(ErrorKind::WriteZero.into()),
                Ok(written) => self.sent += written,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.encoded.clear();
        self.sent = 0;
        Ok(())
    }
}

impl<W: Write> Write for Writer<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        format::check_settings(&self.assembler.header, self.block_len)?;
        if self.is_ended {
            return Err(io::Error::other(
                "the frame is finished, so nothing more can be written to it",
            ));
        }
        self.send()?;
        let batch_len = self.batch_len();
        let taken = &bytes[..bytes.len().min(batch_len.saturating_sub(self.plain.len()).max(1))];
        if taken.len() == batch_len && self.plain.is_empty() {
            self.encode(taken);
        } else {
            self.plain.extend_from_slice(taken);
            if self.plain.len() >= batch_len {
                self.encode_plain()?;
            }
        }
        self.delayed = self
            .send()
            .err()
            .filter(|error| error.kind() != ErrorKind::WouldBlock)
            .map(AssertUnwindSafe);
        Ok(taken.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.encode_plain()?;
        self.send()?;
        self.get_mut().flush()
    }
}

impl<W: Write> Drop for Writer<'_, W> {
    fn drop(&mut self) {
        // After a panic the data may be incomplete, and an end mark would say otherwise.
        if self.inner.is_some() && !std::thread::panicking() {
            self.delayed = None;
            let _ = self.try_finish();
        }
    }
}
