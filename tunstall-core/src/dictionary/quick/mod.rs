//! Grows a tree in milliseconds, to make the data and the dictionary smallest together.
//!
//! ```text
//! parse the sample; where a word is followed by the same symbol again, make the two a word at once
//! for each width from the widest down: keep the most used nodes, parse again, and note the size
//! at the best width, a few times: grow a little, parse, and cut back
//! ```
//!
//! It uses only integers, so the same input gives the same words on every host. It needs none of the run time's loops.

mod parser;

use std::ops::RangeInclusive;

use super::bits_for;
use super::tree::{ROOT, Tree};
use crate::sampling;
use parser::{Growth, Parsed, parse};

/// The most that is parsed, in symbols. More would gain little at the widths that are tried.
pub(crate) const SAMPLE_SYMBOLS: usize = 1 << 20;

/// A longer record is cut up, so that the first pieces parsed come from all over the input.
const PIECE: usize = 4096;

/// A word needs about this many symbols of the sample, or its count says little of the rest of the input.
const SYMBOLS_PER_WORD: usize = 64;

pub(crate) struct Goal<'a> {
    /// In ascending order.
    pub(crate) symbols: &'a [u8],
    pub(crate) widths: RangeInclusive<u32>,
    pub(crate) max_len: usize,
    /// The bits that storing a word takes, at each width.
    pub(crate) word_bits: fn(u32) -> u64,
    /// The bits of size that it is worth to halve the dictionary.
    pub(crate) halving_bits: u64,
    /// The same as a share of the size, in hundredths. The two add up.
    pub(crate) halving_percent: u64,
    /// How many times to grow and cut back.
    pub(crate) rounds: usize,
}

/// Pieces from all over an input, shuffled.
pub(crate) struct Shuffled<'a> {
    pieces: Vec<&'a [u8]>,
    len: u64,
    /// The symbols in the whole input.
    whole_len: u64,
}

impl<'a> Shuffled<'a> {
    /// A sample of `records`, which are part of an input of `whole_len` symbols.
    pub(crate) fn new(records: impl Iterator<Item = &'a [u8]>, whole_len: u64) -> Self {
        let all: Vec<&[u8]> = records.flat_map(|record| record.chunks(PIECE)).collect();
        let all_len: u64 = all.iter().map(|piece| piece.len() as u64).sum();
        let most = (SAMPLE_SYMBOLS as u64 * all.len() as u64)
            .div_ceil(all_len.max(1))
            .min(all.len() as u64);
        let pieces: Vec<&[u8]> = sampling::lowest(all.len(), most as usize)
            .into_iter()
            .map(|number| all[number])
            .collect();
        let len: usize = pieces.iter().map(|piece| piece.len()).sum();
        Self { pieces, len: len as u64, whole_len }
    }

    /// The bits that the whole input and the dictionary would take.
    fn size(&self, parsed: &Parsed, goal: &Goal<'_>) -> u64 {
        let bits = bits_for(parsed.tree.words());
        let codewords = u128::from(parsed.uses[ROOT]) * u128::from(self.whole_len)
            / u128::from(self.len.max(1));
        codewords as u64 * u64::from(bits) + parsed.tree.words() as u64 * (goal.word_bits)(bits)
    }

    fn rate(&self, tree: Tree, goal: &Goal<'_>) -> (u64, Parsed) {
        let parsed = parse(tree, &self.pieces, Growth::NONE);
        (self.size(&parsed, goal), parsed)
    }

    /// Adds up to `room` nodes, at a pace that lasts through much of the sample, and counts the uses of all.
    fn grown(&self, tree: Tree, codewords: u64, room: usize, goal: &Goal<'_>) -> Parsed {
        let sightings = (codewords / (4 * room as u64)).clamp(2, u8::MAX.into()) as u8;
        let grown = parse(tree, &self.pieces, Growth { room, sightings, max_len: goal.max_len });
        parse(grown.tree, &self.pieces, Growth::NONE)
    }

    /// The best tree, and the bits that it and the whole input would take.
    pub(crate) fn train(&self, goal: &Goal<'_>) -> (u64, Tree) {
        let room = |bits: u32| 1usize << bits;
        let narrowest = bits_for(goal.symbols.len()).max(*goal.widths.start());
        let symbols_per_word = if self.len < self.whole_len { SYMBOLS_PER_WORD } else { 16 };
        let widest = bits_for(self.len as usize / symbols_per_word)
            .max(narrowest + 1)
            .min(*goal.widths.end())
            .max(narrowest);

        let mut latest = (u64::MAX, self.grown(Tree::new(goal.symbols), 0, 2 << widest, goal));
        for bits in (narrowest..=widest).rev() {
            let narrower = self.rate(most_used(&latest.1, room(bits), goal), goal);
            if narrower.0
                > latest.0.saturating_add(goal.halving_bits + latest.0 / 100 * goal.halving_percent)
            {
                break;
            }
            latest = narrower;
        }
        let room = room(bits_for(latest.1.tree.words()).max(narrowest));
        // With no word longer than a symbol, the size is known without a parse.
        let singles = Parsed { tree: Tree::new(goal.symbols), uses: vec![self.len as u32] };
        let mut best = (self.size(&singles, goal), singles);
        for _ in 0..goal.rounds {
            let grown =
                self.grown(latest.1.tree.clone(), latest.1.uses[ROOT].into(), room / 2 + 1, goal);
            let earlier =
                std::mem::replace(&mut latest, self.rate(most_used(&grown, room, goal), goal));
            best = if earlier.0 < best.0 { earlier } else { best };
        }
        let (size, parsed) = if latest.0 < best.0 { latest } else { best };
        (size, parsed.tree)
    }

    /// As [`Self::train`] gives for its own tree.
    #[cfg(feature = "run")]
    pub(crate) fn measure(&self, tree: Tree, goal: &Goal<'_>) -> (u64, Tree) {
        let (size, parsed) = self.rate(tree, goal);
        (size, parsed.tree)
    }
}

/// The tree of the most used nodes that `room` words allow. No node is used more than its parent, which is older.
fn most_used(parsed: &Parsed, room: usize, goal: &Goal<'_>) -> Tree {
    let (old, singles) = (&parsed.tree.nodes, goal.symbols.len());
    let rank = |node: usize| u64::from(!parsed.uses[node]) << 32 | node as u64;
    let mut ranked: Vec<u64> = (singles + 1..old.len()).map(rank).collect();
    ranked.sort_unstable();
    let (mut tree, mut renamed) = (Tree::new(goal.symbols), Vec::from_iter(0..old.len()));
    for node in ranked.into_iter().map(|rank| rank as u32 as usize) {
        if tree.words() >= room {
            break;
        }
        renamed[node] = tree.add(renamed[old[node].parent], old[node].symbol);
    }
    tree
}
