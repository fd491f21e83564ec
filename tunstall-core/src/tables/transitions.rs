//! The encoder's table: the rows of the tree's nodes, slid into one another. See the run time's `entry` for the format.

use std::collections::BTreeMap;

use tunstall_runtime::__private::entry::{self, DEAD_BASE, LEAF_BASE, RESTART_BASE};
use tunstall_runtime::__private::{Shortcut, Transitions};

use super::{grid, runs, strides};
use crate::dictionary::Dictionary;
use crate::dictionary::tree::{NodeId, ROOT};

const ROW: usize = 256;

/// Gaps further back than this many from where a row fitted are given up, which keeps the search linear.
const TRIES: usize = 48;

/// A step over a run costs about as much as this many strides.
const RUN_COST: usize = 3;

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
    bases: Vec<usize>,
}

pub(super) fn build(dictionary: &Dictionary) -> Transitions<Vec<u8>> {
    let array = DoubleArray::pack(dictionary);
    let mut detours = dictionary.detours.clone();
    detours.sort_by_key(|detour| array.bases[detour.from]);
    let detours = detours.iter().flat_map(|detour| {
        [
            entry::new(0, false, dictionary.closing[detour.first], array.bases[detour.from]),
            array.entry(detour.resume, false),
        ]
    });
    let beneath = words_beneath(dictionary);
    let shares = shares(dictionary, &beneath);
    let shortcut = match (strides::build(&array, &shares), runs::build(&array, &shares)) {
        (Some((Shortcut::Strides { len, .. }, _)), Some(runs))
            if shares[0].1 > 1.0 - 1.0 / (RUN_COST * len) as f64 =>
        {
            Some(runs)
        }
        (strides, runs) => strides.or(runs).or_else(|| grid::build(&array, &beneath)),
    };
    let (shortcut, shortcut_table) = shortcut.unwrap_or((Shortcut::None, Vec::new()));
    Transitions {
        entries: array.serialise(
            |node, begins_word| array.entry(node, begins_word),
            |symbol| entry::new(symbol, false, 0, DEAD_BASE),
        ),
        root_base: array.bases[ROOT],
        period: period(dictionary),
        detours: to_bytes(detours),
        shortcut,
        shortcut_table,
    }
}

pub(super) fn to_bytes(entries: impl IntoIterator<Item = u64>) -> Vec<u8> {
    let mut bytes = Vec::new();
    entries.into_iter().for_each(|entry| bytes.extend_from_slice(&entry.to_le_bytes()));
    bytes
}

/// For each node, the words that start with it.
fn words_beneath(dictionary: &Dictionary) -> Vec<usize> {
    let mut counts: Vec<usize> =
        dictionary.is_word.iter().map(|&is_word| usize::from(is_word)).collect();
    for (id, node) in dictionary.tree.nodes.iter().enumerate().skip(1).rev() {
        counts[node.parent] += counts[id];
    }
    counts
}

/// Each symbol's share of the words' text, largest first. Words are about equally likely, so this is about its share of the
/// source, and it needs no distribution.
fn shares(dictionary: &Dictionary, words_beneath: &[usize]) -> Vec<(u8, f64)> {
    let mut occurrences = [0; ROW];
    for (id, node) in dictionary.tree.nodes.iter().enumerate().skip(1) {
        // A word that is only there so that its symbol can be encoded says nothing of the source.
        if node.depth > 1 || node.children > 0 {
            occurrences[usize::from(node.symbol)] += words_beneath[id];
        }
    }
    let total = occurrences.iter().sum::<usize>().max(1) as f64;
    let mut shares: Vec<(u8, f64)> = (0..=u8::MAX)
        .zip(occurrences)
        .map(|(symbol, count)| (symbol, count as f64 / total))
        .collect();
    shares.sort_by(|a, b| b.1.total_cmp(&a.1));
    shares
}

/// The commonest word length.
fn period(dictionary: &Dictionary) -> usize {
    let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
    dictionary.words.iter().for_each(|word| *counts.entry(word.len()).or_default() += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map_or(1, |(len, _)| len)
}

impl<'a> DoubleArray<'a> {
    fn pack(dictionary: &'a Dictionary) -> Self {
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
