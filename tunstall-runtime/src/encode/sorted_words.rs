//! The compact layout's parser. It searches the decoder's words, so it needs next to no table of its own.

use super::plain::{Parser, State, Step};
use crate::tables::storage::number;
use crate::tables::words::Words;

/// Parses by narrowing a range of the words in sorted order.
pub struct SortedWords<'a, W> {
    /// The decoder's table.
    pub words: &'a W,
    /// The codewords in the sorted order of their words, two bytes each. Empty when that is codeword order.
    pub order: &'a [u8],
    /// Whether some nodes have no codeword although a symbol has no child there.
    pub has_detours: bool,
}

/// The words from `start` up to `end` are those that begin with the `depth` symbols read so far.
#[derive(Clone, Copy)]
struct Node {
    start: usize,
    end: usize,
    depth: usize,
}

impl<W: AsRef<Words>> SortedWords<'_, W> {
    #[inline]
    fn unpack(&self, State(state): State) -> Node {
        match (state >> 32) as usize {
            0 => Node { start: 0, end: self.words.as_ref().shape().words, depth: 0 },
            depth => Node {
                start: usize::from(state as u16),
                end: usize::from((state >> 16) as u16) + 1,
                depth,
            },
        }
    }

    #[inline]
    fn pack(node: Node) -> State {
        State(
            (node.depth as u64) << 32 | u64::from((node.end as u32 - 1) << 16 | node.start as u32),
        )
    }

    #[inline]
    fn codeword(&self, rank: usize) -> u16 {
        number(self.order, 2 * rank, 2).unwrap_or(rank) as u16
    }

    #[inline]
    fn word(&self, rank: usize) -> &[u8] {
        self.words.as_ref().word(self.codeword(rank)).unwrap_or_default()
    }

    /// The first word under `node` whose next symbol is `least` or above.
    #[inline]
    fn first_from(&self, node: Node, least: u16) -> usize {
        let Node { mut start, mut end, depth } = node;
        while start < end {
            let middle = (start + end) / 2;
            match self.word(middle).get(depth) {
                Some(&symbol) if u16::from(symbol) >= least => end = middle,
                _ => start = middle + 1,
            }
        }
        start
    }

    #[inline]
    fn child(&self, node: Node, symbol: u8) -> Option<Node> {
        let start = self.first_from(node, symbol.into());
        let end = self.first_from(Node { start, ..node }, u16::from(symbol) + 1);
        (start < end).then_some(Node { start, end, depth: node.depth + 1 })
    }

    /// Emits the first symbol read as a word of its own, and resumes from the node of the others.
    fn detour(&self, node: Node) -> Option<Step> {
        let (&first, others) = self.word(node.start).get(..node.depth)?.split_first()?;
        let root = self.unpack(State::ROOT);
        let resume = others.iter().try_fold(root, |node, &symbol| self.child(node, symbol))?;
        Some(Step::Retry(self.codeword(self.child(root, first)?.start), Self::pack(resume)))
    }
}

impl<W: AsRef<Words> + Sync> Parser for SortedWords<'_, W> {
    #[inline]
    fn step(&self, state: State, symbol: u8) -> Step {
        let node = self.unpack(state);
        let child = self.child(node, symbol);
        let reached = child.unwrap_or(node);
        let is_word = self.word(reached.start).len() == reached.depth;
        match child {
            Some(child) if is_word && child.end - child.start == 1 => {
                Step::Emit(self.codeword(child.start))
            }
            Some(child) => Step::Go(Self::pack(child)),
            None if node.depth == 0 => Step::Unknown,
            None if is_word => Step::Retry(self.codeword(node.start), State::ROOT),
            None if self.has_detours => self.detour(node).unwrap_or(Step::Unknown),
            None => Step::Unknown,
        }
    }

    #[inline]
    fn close(&self, state: State) -> u16 {
        let Node { start, end, depth } = self.unpack(state);
        if self.order.is_empty() || self.word(start).len() == depth {
            return self.codeword(start);
        }
        (start..end).map(|rank| self.codeword(rank)).min().unwrap_or(0)
    }
}
