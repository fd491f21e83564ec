//! The incremental decoder.

use core::marker::PhantomData;

use super::Progress;
use crate::codec::Codec;
use crate::ground::bits::{BitQueue, BitReader};
use crate::ground::count;
use crate::ground::cpu::Kernel;
use crate::ground::error::DecodeError;
use crate::symbol::Symbol;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Stage {
    Count,
    /// The count was malformed, so nothing after it has a meaning.
    Refused,
    Codewords,
}

/// Decodes bytes as they come.
#[derive(Debug, Clone)]
pub struct Decoder<C> {
    stage: Stage,
    /// The symbols still to be written, or as much of that count as has been read.
    left: u64,
    /// The bytes read.
    offset: u64,
    queue: BitQueue,
    /// What is left of the latest word.
    pending: &'static [u8],
    codec: PhantomData<C>,
}

impl<C: Codec> Decoder<C> {
    /// Reads a whole message, header first.
    pub const fn message() -> Self {
        Self { stage: Stage::Count, ..Self::payload(0) }
    }

    /// Reads codewords that have no count before them. `symbols` is that count.
    pub const fn payload(symbols: u64) -> Self {
        Self {
            stage: Stage::Codewords,
            left: symbols,
            offset: 0,
            queue: BitQueue { value: 0, len: 0 },
            pending: &[],
            codec: PhantomData,
        }
    }

    /// Reads bytes and writes symbols until either runs out or the message is [done](Progress::done). It reads nothing
    /// past the message, so another may follow. Elements of `out` after those written may be overwritten.
    ///
    /// An error loses nothing: a call that meets damage returns the symbols before it, and every later call fails.
    pub fn decode(&mut self, bytes: &[u8], out: &mut [C::Symbol]) -> Result<Progress, DecodeError> {
        let mut progress = Progress::default();
        match self.run(bytes, out, &mut progress) {
            Err(error) if progress.written == 0 => Err(error),
            result => Ok(Progress { done: result.is_ok() && self.is_done(), ..progress }),
        }
    }

    /// Checks that the message was complete. Call it when the input has ended.
    pub fn finish(&self) -> Result<(), DecodeError> {
        match self.stage {
            _ if self.is_done() => self.check_padding(),
            Stage::Refused => Err(DecodeError::InvalidCount { offset: self.offset }),
            _ => Err(DecodeError::Truncated { offset: self.offset }),
        }
    }

    /// The word of the codeword that the queue begins with.
    fn queued_word(&self) -> Result<&'static [u8], DecodeError> {
        let codeword = { self.queue }.pop(C::BITS);
        let offset = self.offset - u64::from(self.queue.len.div_ceil(8));
        C::word_table().word(codeword).ok_or(DecodeError::UnassignedCodeword { codeword, offset })
    }

    fn is_done(&self) -> bool {
        self.stage == Stage::Codewords && self.left == 0
    }

    fn check_padding(&self) -> Result<(), DecodeError> {
        if self.queue.value == 0 {
            Ok(())
        } else {
            Err(DecodeError::NonZeroPadding { offset: self.offset - 1 })
        }
    }

    fn run(
        &mut self,
        bytes: &[u8],
        out: &mut [C::Symbol],
        progress: &mut Progress,
    ) -> Result<(), DecodeError> {
        if self.stage == Stage::Refused {
            return self.finish();
        }
        while self.stage == Stage::Count {
            let Some(&byte) = bytes.get(progress.read) else { return Ok(()) };
            let is_last = count::read_count_byte(&mut self.left, self.offset, byte)
                .inspect_err(|_| self.stage = Stage::Refused)?;
            if is_last {
                self.stage = Stage::Codewords;
            }
            (progress.read, self.offset) = (progress.read + 1, self.offset + 1);
        }
        let mut tuned = true;
        while self.left > 0 {
            if let [byte, rest @ ..] = self.pending {
                let Some(slot) = out.get_mut(progress.written) else { return Ok(()) };
                *slot = C::Symbol::from_byte(C::CHARS, *byte);
                (self.pending, self.left, progress.written) =
                    (rest, self.left - 1, progress.written + 1);
            } else if self.queue.len >= C::BITS {
                self.pending = self.queued_word()?;
                self.queue.pop(C::BITS);
            } else if self.queue.len == 0 && core::mem::take(&mut tuned) {
                self.bulk(bytes, out, progress);
            } else {
                let Some(&byte) = bytes.get(progress.read) else { return Ok(()) };
                self.queue.push(byte.into(), 8);
                (progress.read, self.offset) = (progress.read + 1, self.offset + 1);
            }
        }
        self.check_padding()
    }

    /// Runs the tuned loops from a byte boundary.
    fn bulk(&mut self, bytes: &[u8], out: &mut [C::Symbol], progress: &mut Progress) {
        let Some(out) = out.get_mut(progress.written..).and_then(C::Symbol::as_bytes_mut) else {
            return;
        };
        let room = usize::try_from(self.left).unwrap_or(usize::MAX).min(out.len());
        let mut reader = BitReader::new(bytes.get(progress.read..).unwrap_or_default());
        let written = C::word_table().expand(Kernel::best(), &mut reader, &mut out[..room]);
        let mut read = bytes.len() - reader.bytes.len();
        if let (Some(&partial), 1..) = (reader.bytes.first(), reader.used) {
            self.queue.push((partial >> reader.used).into(), 8 - reader.used);
            read += 1;
        }
        (self.left, self.offset) =
            (self.left - written as u64, self.offset + (read - progress.read) as u64);
        (progress.read, progress.written) = (read, progress.written + written);
    }
}
