//! Holds codewords until there are enough to pack many at once.

use crate::encode::plain::State;
use crate::ground::bits::BitWriter;
use crate::ground::cpu::Kernel;
use crate::tables::entry;

/// More than [`Sink::drain`] ever leaves behind.
pub(crate) const CARRY: usize = 16;

/// Writes the first `len` of `codewords`, which has [`CARRY`] more to spare.
#[cfg(all(feature = "alloc", feature = "column"))]
pub(crate) fn write_all(
    kernel: Kernel,
    codewords: &mut [u16],
    len: usize,
    writer: &mut BitWriter<'_>,
) {
    let mut sink = Sink { kernel, staged: codewords, len, writer };
    sink.drain();
    sink.flush();
}

pub(super) struct Sink<'a, 'w> {
    pub(super) kernel: Kernel,
    pub(super) staged: &'a mut [u16],
    pub(super) len: usize,
    pub(super) writer: &'a mut BitWriter<'w>,
}

impl Sink<'_, '_> {
    #[inline]
    pub(super) fn extend(&mut self, codewords: &[u16]) {
        self.staged[self.len..][..codewords.len()].copy_from_slice(codewords);
        self.len += codewords.len();
    }

    /// Writes out all but fewer than [`CARRY`] codewords.
    #[inline]
    pub(super) fn drain(&mut self) {
        if self.len >= CARRY {
            self.pack();
        }
    }

    fn pack(&mut self) {
        let mut done = 0;
        while self.writer.queue.len > 0 && done < self.len {
            self.writer.push(self.staged[done]);
            done += 1;
        }
        let bits = self.writer.bits;
        let packed = self.kernel.pack(&self.staged[done..self.len], bits, self.writer.spare());
        self.writer.written += packed / 8 * bits as usize;
        done += packed;
        // Only near the end of the output, where wide stores do not fit.
        if self.len - done >= CARRY {
            return self.flush_from(done);
        }
        self.staged.copy_within(done..done + CARRY, 0);
        self.len -= done;
    }

    /// Writes out every codeword, and returns the state as the plain walk would have it. The tuned loops emit a word only on
    /// seeing the symbol after it, but that one emits a leaf at once.
    #[inline]
    pub(super) fn settle(&mut self, state: State) -> State {
        self.flush();
        if !entry::is_leaf(state.0) {
            return state;
        }
        self.writer.push(entry::codeword(state.0));
        State::ROOT
    }

    /// Writes out every codeword.
    #[inline]
    pub(super) fn flush(&mut self) {
        self.flush_from(0);
    }

    fn flush_from(&mut self, start: usize) {
        self.staged[start..self.len].iter().for_each(|&codeword| self.writer.push(codeword));
        self.len = 0;
    }
}
