//! Slides the rows of the tree's nodes into one another. The run time's `entry` has a picture, and the format.

use tunstall_runtime::__private::entry::{self, LEAF_BASE, RESTART_BASE};

use crate::dictionary::Dictionary;
use crate::dictionary::tree::{NodeId, ROOT};

const ROW: usize = 256;

/// Gaps further back than this many from where a row fitted are given up, which keeps the search linear.
const TRIES: usize = 48;

/// What a slot of the double array holds.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    Empty,
    Dead,
    Node(NodeId),
}

pub(super) struct DoubleArray<'a> {
    pub(super) dictionary: &'a Dictionary,
    pub(super) slots: Vec<Slot>,
    pub(super) bases: Vec<usize>,
}

pub(super) fn to_bytes(entries: impl IntoIterator<Item = u64>) -> Vec<u8> {
    let mut bytes = Vec::new();
    entries.into_iter().for_each(|entry| bytes.extend_from_slice(&entry.to_le_bytes()));
    bytes
}

impl<'a> DoubleArray<'a> {
    pub(super) fn pack(dictionary: &'a Dictionary) -> Self {
        let children = &dictionary.children;
        let has_detours = !dictionary.detours.is_empty();
        let usual = dictionary.tree.symbols_in_longer_words();
        let mut slots = vec![Slot::Dead; 2 * ROW];
        for &(symbol, child) in
            children[ROOT].iter().filter(|&&(symbol, _)| !has_detours || usual[usize::from(symbol)])
        {
            slots[RESTART_BASE + usize::from(symbol)] = Slot::Node(child);
        }
        let mut bases = vec![LEAF_BASE; children.len()];
        bases[ROOT] = RESTART_BASE;

        // The fullest rows go first, and the sparse ones fill their gaps. Ties go by the words, so that a dictionary
        // has one table however its tree was made.
        let mut rows: Vec<NodeId> = (usize::from(!has_detours)..children.len())
            .filter(|&node| !children[node].is_empty())
            .collect();
        rows.sort_by_cached_key(|&node| {
            (
                ROW - children[node].len(),
                dictionary.closing[node],
                dictionary.tree.nodes[node].depth,
            )
        });
        let mut space = Space::new();
        for node in rows {
            bases[node] = space.claim(&children[node]);
            slots.resize(slots.len().max(bases[node] + ROW), Slot::Empty);
            children[node].iter().for_each(|&(symbol, child)| {
                slots[bases[node] + usize::from(symbol)] = Slot::Node(child)
            });
        }
        Self { dictionary, slots, bases }
    }

    /// Where the entry of a node other than the root stands.
    pub(super) fn slot(&self, node: NodeId) -> usize {
        let node = &self.dictionary.tree.nodes[node];
        self.bases[node.parent] + usize::from(node.symbol)
    }

    pub(super) fn entry(&self, node: NodeId, begins_word: bool) -> u64 {
        entry::new(
            self.dictionary.tree.nodes[node].symbol,
            begins_word,
            self.dictionary.closing[node],
            self.bases[node],
        )
    }

    /// An entry for each slot. An empty one names the symbol that would lead to it from a base that no row has.
    pub(super) fn serialise(
        &self,
        node: impl Fn(NodeId, bool) -> u64,
        dead: impl Fn(u8) -> u64,
    ) -> Vec<u8> {
        to_bytes(self.slots.iter().enumerate().map(|(place, slot)| match *slot {
            Slot::Node(id) => node(id, place < ROW),
            Slot::Dead => dead(place as u8),
            Slot::Empty => dead((place - LEAF_BASE) as u8),
        }))
    }
}

/// Which slots and bases are taken.
struct Space {
    /// For each slot, itself if it is free, or a later slot with no free one in between.
    next_free: Vec<usize>,
    has_row: Vec<bool>,
    /// Where the search for a gap resumes, and the size of the rows that it has got this far with.
    resume: (usize, usize),
}

impl Space {
    fn new() -> Self {
        Self { next_free: vec![2 * ROW; 2 * ROW], has_row: Vec::new(), resume: (0, ROW) }
    }

    fn free_from(&mut self, mut slot: usize) -> usize {
        while let Some(&next) = self.next_free.get(slot).filter(|&&next| next != slot) {
            self.next_free[slot] = self.next_free.get(next).copied().unwrap_or(next);
            slot = next;
        }
        slot
    }

    fn fits(&self, base: usize, row: &[(u8, NodeId)]) -> bool {
        let is_free = |slot: usize| self.next_free.get(slot).is_none_or(|&next| next == slot);
        base % ROW != LEAF_BASE
            && self.has_row.get(base) != Some(&true)
            && row.iter().all(|&(symbol, _)| is_free(base + symbol as usize))
    }

    fn claim(&mut self, row: &[(u8, NodeId)]) -> usize {
        // Gaps that were too small may do for much smaller rows.
        if row.len() <= self.resume.1 / 2 {
            self.resume = (0, row.len());
        }
        let first = usize::from(row[0].0);
        let (mut slot, mut tries) = (self.free_from(self.resume.0), 0);
        while !self.fits(slot - first, row) {
            (slot, tries) = (self.free_from(slot + 1), tries + 1);
            if tries > TRIES {
                self.resume.0 = self.free_from(self.resume.0) + 1;
            }
        }
        let base = slot - first;
        let known = self.next_free.len();
        self.next_free.extend(known..base + ROW);
        self.has_row.resize(self.has_row.len().max(base + 1), false);
        self.has_row[base] = true;
        row.iter().for_each(|&(symbol, _)| self.next_free[base + symbol as usize] += 1);
        base
    }
}
