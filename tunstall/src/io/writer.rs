//! The writing adapter.

use std::io::{self, ErrorKind, Write};
use std::vec::Vec;

use super::batch;
use crate::Coder;
use crate::frame::assembler::{Assembler, Block};
use crate::frame::{DEFAULT_BLOCK_LEN, format};

/// Encodes what is written to it as a frame.
///
/// Call [`finish`](Self::finish) at the end. Dropping the writer finishes the frame too, but cannot report an error.
/// [`flush`](Write::flush) ends the block early, so that a reader can decode everything written so far.
#[derive(Debug)]
pub struct Writer<'c, W: Write> {
    /// Taken by the calls that consume the writer.
    inner: Option<W>,
    coders: Vec<Coder<'c>>,
    assembler: Assembler,
    block_len: usize,
    parallel: bool,
    blocks: Vec<Block>,
    /// Bytes not yet encoded.
    plain: Vec<u8>,
    /// Encoded bytes, of which `sent` have gone to `inner`. Keeping them means that a failed write loses nothing.
    encoded: Vec<u8>,
    sent: usize,
}

impl<'c, W: Write> Writer<'c, W> {
    /// Writes a frame to `inner`. Each block takes whichever of `coders` makes it smallest.
    pub fn new(inner: W, coders: &[Coder<'c>]) -> Self {
        Self {
            inner: Some(inner),
            coders: coders.to_vec(),
            assembler: Assembler::new(coders),
            block_len: DEFAULT_BLOCK_LEN,
            parallel: false,
            blocks: Vec::new(),
            plain: Vec::new(),
            encoded: Vec::new(),
            sent: 0,
        }
    }

    /// Sets the bytes in a block, from 1 to [`MAX_BLOCK_LEN`](crate::frame::MAX_BLOCK_LEN); any other length fails the
    /// next write. Shorter blocks lose less to damage and seek faster, and each costs 21 bytes.
    #[must_use]
    pub fn block_len(mut self, len: usize) -> Self {
        self.block_len = len;
        self
    }

    /// Spreads blocks over rayon's current thread pool. The bytes do not change.
    #[cfg(feature = "rayon")]
    #[must_use]
    pub fn parallel(mut self, parallel: bool) -> Self {
        self.parallel = parallel;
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

    /// Writes the last block and the end mark, flushes, and returns the underlying writer.
    pub fn finish(mut self) -> io::Result<W> {
        let ended = self.end();
        let inner = self.abandon();
        ended.map(|()| inner)
    }

    /// Returns the underlying writer with the frame unfinished, so that no reader takes it for whole. For when the data
    /// to write could not be had.
    pub fn abandon(mut self) -> W {
        self.inner.take().expect("only calls that consume the writer take it")
    }

    fn end(&mut self) -> io::Result<()> {
        self.encode_plain()?;
        self.assembler.finish(&mut self.encoded);
        self.flush()
    }

    fn batch_len(&self) -> usize {
        self.block_len
            * if self.parallel {
                (batch::BYTES / self.block_len).clamp(1, batch::BLOCKS)
            } else {
                1
            }
    }

    fn encode(&mut self, bytes: &[u8]) {
        self.blocks.resize_with(
            self.blocks.len().max(bytes.len().div_ceil(self.block_len)),
            Block::default,
        );
        let mut jobs: Vec<_> = self.blocks.iter_mut().zip(bytes.chunks(self.block_len)).collect();
        let coders = &self.coders;
        batch::run(self.parallel, &mut jobs, |(block, piece)| block.encode(coders, piece));
        jobs.into_iter().for_each(|(block, _)| self.assembler.push(block, &mut self.encoded));
    }

    fn encode_plain(&mut self) -> io::Result<()> {
        format::check_settings(&self.coders, self.block_len)?;
        let plain = core::mem::take(&mut self.plain);
        self.encode(&plain);
        self.plain = plain;
        self.plain.clear();
        Ok(())
    }

    fn send(&mut self) -> io::Result<()> {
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
        format::check_settings(&self.coders, self.block_len)?;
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
            let _ = self.end();
        }
    }
}
