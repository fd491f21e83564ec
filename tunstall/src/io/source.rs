//! A reader that can [`Peek`]. It reads no further than it is asked to, so a live link is never waited on needlessly.

use std::io::{self, Cursor, ErrorKind, Read};
use std::vec::Vec;

use crate::framing::scanner::Peek;

#[derive(Debug)]
pub(super) struct Source<R> {
    pub(super) inner: R,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// Set if `inner` is in memory, so that nothing is copied to the buffer.
    lend: Option<Lend<R>>,
}

/// Gives up to that many of a reader's next bytes, and moves past them if told to.
type Lend<R> = fn(&mut R, usize, bool) -> &[u8];

impl<T: AsRef<[u8]>> Source<Cursor<T>> {
    pub(super) fn in_memory(bytes: T) -> Self {
        let lend: Lend<Cursor<T>> = |cursor, len, moves| {
            let (start, all) = (cursor.position(), cursor.get_ref().as_ref().len() as u64);
            let end = start.saturating_add(len as u64).min(all).max(start);
            cursor.set_position(if moves { end } else { start });
            &cursor.get_ref().as_ref()[start.min(all) as usize..end.min(all) as usize]
        };
        Self { lend: Some(lend), ..Self::new(Cursor::new(bytes)) }
    }
}

impl<R> Source<R> {
    pub(super) fn new(inner: R) -> Self {
        Self { inner, buffer: Vec::new(), start: 0, end: 0, lend: None }
    }

    /// The bytes read from `inner` and not yet taken.
    pub(super) fn buffered(&self) -> usize {
        self.end - self.start
    }

    pub(super) fn discard(&mut self) {
        (self.start, self.end) = (0, 0);
    }
}

impl<R: Read> Peek for Source<R> {
    type Error = io::Error;

    fn peek(&mut self, len: usize) -> io::Result<&[u8]> {
        if let Some(lend) = self.lend {
            return Ok(lend(&mut self.inner, len, false));
        }
        if self.buffered() < len {
            // Moving bytes only once as many have been taken keeps a search byte by byte linear.
            if self.start >= self.buffered() {
                self.buffer.copy_within(self.start..self.end, 0);
                (self.start, self.end) = (0, self.buffered());
            }
            self.buffer.resize(self.buffer.len().max(self.start + len), 0);
        }
        while self.buffered() < len {
            match self.inner.read(&mut self.buffer[self.end..self.start + len]) {
                Ok(0) => break,
                Ok(read) => self.end += read,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(&self.buffer[self.start..self.end.min(self.start + len)])
    }

    fn take(&mut self, len: usize) -> &[u8] {
        if let Some(lend) = self.lend {
            return lend(&mut self.inner, len, true);
        }
        self.start += len;
        &self.buffer[self.start - len..self.start]
    }
}
