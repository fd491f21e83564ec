//! Gathers a bounded sample, spread evenly over input of any size.

use std::collections::BinaryHeap;
use std::io::{self, Write};

/// Long enough that few words straddle the seams between blocks.
const BLOCK: usize = 8 << 10;

/// 4 MiB gives each of 16,384 words hundreds of occurrences.
const MOST_BLOCKS: usize = 512;

/// Data to train on. Write any amount to it: it counts every byte, and keeps 4 MiB chosen from across all of it.
#[derive(Debug, Clone)]
pub struct Sample {
    counts: [u64; 256],
    blocks_seen: u64,
    /// The blocks whose numbers scramble lowest, each with that and its number.
    kept: BinaryHeap<(u64, u64, Vec<u8>)>,
    partial: Vec<u8>,
}

impl Sample {
    /// An empty sample.
    pub fn new() -> Self {
        Self { counts: [0; 256], blocks_seen: 0, kept: BinaryHeap::new(), partial: Vec::new() }
    }

    /// Adds `bytes` after what came before.
    pub fn extend(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let (taken, rest) = bytes.split_at(bytes.len().min(BLOCK - self.partial.len()));
            self.count(taken);
            self.partial.extend_from_slice(taken);
            if self.partial.len() == BLOCK {
                self.close_block();
            }
            bytes = rest;
        }
    }

    /// How many bytes have been added.
    pub fn len(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// Whether nothing has been added.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Several tallies, since in a run of one byte each count would wait for the one before.
    fn count(&mut self, block: &[u8]) {
        let mut tallies = [[0u16; 256]; 8];
        let (eights, rest) = block.as_chunks::<8>();
        for eight in eights {
            tallies.iter_mut().zip(eight).for_each(|(tally, &byte)| tally[usize::from(byte)] += 1);
        }
        rest.iter().for_each(|&byte| self.counts[usize::from(byte)] += 1);
        for (byte, count) in self.counts.iter_mut().enumerate() {
            *count += u64::from(tallies.iter().map(|tally| tally[byte]).sum::<u16>());
        }
    }

    fn close_block(&mut self) {
        // Multiples of the golden ratio spread evenly, and fall in step with no period of the data.
        let scrambled = self.blocks_seen.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        self.kept.push((scrambled, self.blocks_seen, std::mem::take(&mut self.partial)));
        self.blocks_seen += 1;
        if self.kept.len() > MOST_BLOCKS {
            self.partial = self.kept.pop().map(|(_, _, spare)| spare).unwrap_or_default();
            self.partial.clear();
        }
    }

    pub(super) fn counts(&self) -> &[u64; 256] {
        &self.counts
    }

    /// The bytes kept, in their first order.
    pub(super) fn bytes(&self) -> Vec<u8> {
        let mut blocks: Vec<_> = self.kept.iter().collect();
        blocks.sort_by_key(|(_, number, _)| number);
        blocks.into_iter().flat_map(|(_, _, block)| block).chain(&self.partial).copied().collect()
    }
}

impl Default for Sample {
    fn default() -> Self {
        Self::new()
    }
}

impl From<&[u8]> for Sample {
    fn from(bytes: &[u8]) -> Self {
        let mut sample = Self::new();
        sample.extend(bytes);
        sample
    }
}

impl Write for Sample {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.extend(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
