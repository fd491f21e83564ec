//! The incremental encoder.

use core::marker::PhantomData;

use super::Progress;
use crate::codec::Codec;
use crate::encode::plain::{self, Parser, State};
use crate::ground::bits::{BitQueue, BitWriter};
use crate::ground::count::CountBytes;
use crate::ground::cpu::Kernel;
use crate::ground::error::EncodeError;
use crate::symbol::Symbol;

/// Shorter pieces are not worth the tuned loops' set-up.
const SHORTEST_BULK: usize = 64;

/// Bounds the work that an unknown symbol wastes.
const LONGEST_BULK: usize = u16::MAX as usize;

/// What is known of how many symbols there are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Length {
    Promised(u64),
    Open,
    /// It was open until `finish` closed the last word.
    Closed,
}

/// Encodes symbols as they come.
#[derive(Debug, Clone)]
pub struct Encoder<C> {
    header: CountBytes,
    length: Length,
    given: u64,
    state: State,
    queue: BitQueue,
    codec: PhantomData<C>,
}

impl<C: Codec> Encoder<C> {
    /// Writes a whole message, whose header needs the number of `symbols` in advance.
    pub const fn message(symbols: u64) -> Self {
        Self {
            header: CountBytes(Some(symbols)),
            length: Length::Promised(symbols),
            ..Self::payload()
        }
    }

    /// Writes only the codewords, for when the length is not known in advance. You must then send the count from
    /// [`Self::symbols`] to the decoder yourself.
    pub const fn payload() -> Self {
        let queue = BitQueue { value: 0, len: 0 };
        Self {
            header: CountBytes(None),
            length: Length::Open,
            given: 0,
            state: State::ROOT,
            queue,
            codec: PhantomData,
        }
    }

    /// How many symbols have been read.
    pub const fn symbols(&self) -> u64 {
        self.given
    }

    /// Reads symbols and writes bytes until either runs out. Bytes of `out` after those written may be overwritten.
    ///
    /// An error loses no data. A call stops before a symbol that is not in the alphabet, and returns its progress. The next call,
    /// which starts with that symbol, fails. You may skip the symbol and continue.
    pub fn encode(
        &mut self,
        symbols: &<C::Symbol as Symbol>::Slice,
        out: &mut [u8],
    ) -> Result<Progress, EncodeError> {
        if let Some((first, _)) = C::Symbol::split_first(symbols) {
            self.check(first)?;
        }
        let mut written = self.drain(out, 8);
        let bulk = self.bulk(symbols, &mut out[written..]);
        written += bulk.written;

        let mut rest = &symbols[bulk.read..];
        while self.header.0.is_none() && self.queue.len < 8 {
            let Some((symbol, after)) = C::Symbol::split_first(rest) else { break };
            let byte = self.check(symbol).ok();
            let Some((codeword, consumed)) =
                byte.and_then(|byte| plain::advance(C::parser(), &mut self.state, byte))
            else {
                break;
            };
            if consumed {
                (rest, self.given) = (after, self.given + 1);
            }
            if let Some(codeword) = codeword {
                self.queue.push(codeword, C::BITS);
                written += self.drain(&mut out[written..], 8);
            }
        }
        Ok(Progress {
            read: C::Symbol::index_len(symbols) - C::Symbol::index_len(rest),
            written,
            done: false,
        })
    }

    /// Writes the last codeword and the padding. Call it until [`Progress::done`]. From the first call on, more
    /// symbols are an error.
    pub fn finish(&mut self, out: &mut [u8]) -> Result<Progress, EncodeError> {
        match self.length {
            Length::Promised(promised) if promised != self.given => {
                return Err(EncodeError::WrongLength { promised, given: self.given });
            }
            Length::Open => self.length = Length::Closed,
            _ => {}
        }
        let mut written = self.drain(out, 8);
        if self.state != State::ROOT && self.queue.len < 8 {
            self.queue.push(C::parser().close(self.state), C::BITS);
            self.state = State::ROOT;
        }
        if self.state == State::ROOT {
            written += self.drain(&mut out[written..], 1);
        }
        let done = self.header.0.is_none() && self.state == State::ROOT && self.queue.len == 0;
        Ok(Progress { read: 0, written, done })
    }

    /// The byte of a symbol that may come next.
    fn check(&self, symbol: C::Symbol) -> Result<u8, EncodeError> {
        if self.length == Length::Promised(self.given) {
            return Err(EncodeError::WrongLength { promised: self.given, given: self.given + 1 });
        }
        if self.length == Length::Closed {
            return Err(EncodeError::AlreadyFinished);
        }
        let is_known =
            |&byte: &u8| plain::advance(C::parser(), &mut { State::ROOT }, byte).is_some();
        symbol
            .to_byte(C::CHARS)
            .filter(is_known)
            .ok_or(EncodeError::UnknownSymbol { symbol: symbol.value(), position: self.given })
    }

    /// Writes the header, then the queue while it holds at least `least` bits.
    fn drain(&mut self, out: &mut [u8], least: u32) -> usize {
        let len = out.len();
        for (written, slot) in out.iter_mut().enumerate() {
            match self
                .header
                .next()
                .or_else(|| (self.queue.len >= least).then(|| self.queue.pop(8) as u8))
            {
                Some(byte) => *slot = byte,
                None => return written,
            }
        }
        len
    }

    /// Passes as many symbols as are sure to fit through the tuned loops, up to any unknown one.
    fn bulk(&mut self, symbols: &<C::Symbol as Symbol>::Slice, out: &mut [u8]) -> Progress {
        let mut progress = Progress::default();
        if !C::parser().is_tuned() || self.header.0.is_some() || self.queue.len >= 8 {
            return progress;
        }
        let mut allowed = match self.length {
            Length::Promised(promised) => {
                usize::try_from(promised - self.given).unwrap_or(usize::MAX)
            }
            _ => usize::MAX,
        };
        loop {
            let out = &mut out[progress.written..];
            // Each symbol, those of the unfinished word included, makes at most one codeword.
            let fitting = (out.len().saturating_sub(1) / C::BITS as usize)
                .saturating_mul(8)
                .saturating_sub(C::MAX_WORD_LEN);
            let most = fitting.min(allowed - progress.read).min(LONGEST_BULK);
            let bytes =
                C::Symbol::as_bytes(C::CHARS, &symbols[progress.read..], most).unwrap_or_default();
            if bytes.len() < SHORTEST_BULK {
                return progress;
            }
            let (mut state, mut writer) = (self.state, BitWriter::new(out, C::BITS));
            writer.queue = self.queue;
            match C::parser().feed(&mut state, bytes, &mut writer, Kernel::best()) {
                Err(unknown) => allowed = progress.read + unknown,
                Ok(()) => {
                    (self.state, self.queue, self.given) =
                        (state, writer.queue, self.given + bytes.len() as u64);
                    (progress.read, progress.written) =
                        (progress.read + bytes.len(), progress.written + writer.written);
                }
            }
        }
    }
}
