//! Decoded bytes that the reader's caller has not taken yet.

use std::vec::Vec;

use super::batch::Threads;
use crate::framing::FrameError;
use crate::framing::scanner::CheckedBlock;

#[derive(Debug, Default)]
pub(super) struct Decoded {
    /// `buffer[start..end]` is ready to be read.
    buffer: Vec<u8>,
    pub(super) start: usize,
    pub(super) end: usize,
    /// Why the block after those bytes did not decode, for every later read to report.
    pub(super) failure: Option<FrameError>,
}

impl Decoded {
    pub(super) fn ready(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub(super) fn clear(&mut self) {
        self.start = 0;
        self.end = 0;
        self.failure = None;
    }

    /// Decodes `blocks` up to any that fails. If all fit in `direct` they go there, and it returns their length.
    pub(super) fn fill<B: AsRef<[u8]> + Sync>(
        &mut self,
        blocks: &[CheckedBlock<'_, B>],
        direct: &mut [u8],
    ) -> usize {
        let total: usize = blocks.iter().map(|block| block.len).sum();
        let is_direct = total <= direct.len();
        if !is_direct {
            self.buffer.resize(self.buffer.len().max(total), 0);
        }
        let mut rest = if is_direct { direct } else { &mut self.buffer };
        let mut jobs: Vec<_> = blocks
            .iter()
            .map(|block| (block, rest.split_off_mut(..block.len).unwrap_or_default(), None))
            .collect();
        let threads = if blocks.len() > 1 { Threads::Current } else { Threads::One };
        threads.run(&mut jobs, |(block, out, failure)| *failure = block.decode_into(out).err());

        self.failure = jobs.iter().find_map(|(.., failure)| *failure);
        let sound = jobs.iter().take_while(|(.., failure)| failure.is_none());
        let len = sound.map(|(block, ..)| block.len).sum();
        self.start = 0;
        self.end = if is_direct { 0 } else { len };
        len - self.end
    }
}
