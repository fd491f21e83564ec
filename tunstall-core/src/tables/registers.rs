//! Recognises a small dictionary from its words, and builds the tables that vector registers hold.

use std::cmp::Reverse;

use tunstall_runtime::__private::{
    SMALL_SYMBOLS, SMALL_WORD_LEN, SMALL_WORDS, TreeLevel, TreeRegisters, WordRegisters,
};

use crate::dictionary::Dictionary;
use crate::dictionary::tree::{NodeId, ROOT};

/// The bytes in the two tables of a small dictionary.
pub(super) const TREE_BYTES: usize = 2 * 256 + 4 * SMALL_WORDS * (SMALL_WORD_LEN - 1);
pub(super) const WORD_BYTES: usize = SMALL_SYMBOLS + 3 * SMALL_WORDS;

/// A small dictionary, and the order of its symbols.
pub(crate) struct Small<'a> {
    dictionary: &'a Dictionary,
    ranked: Vec<u8>,
    ranks: [u8; 256],
}

impl<'a> Small<'a> {
    /// `None` unless the dictionary is small.
    pub(crate) fn of(dictionary: &'a Dictionary) -> Option<Self> {
        let (nodes, symbols) = (&dictionary.tree.nodes, &dictionary.children[ROOT]);
        if symbols.len() > SMALL_SYMBOLS
            || dictionary.words.len() > SMALL_WORDS
            || dictionary.max_word_len() > SMALL_WORD_LEN
            || !dictionary.detours.is_empty()
        {
            return None;
        }
        // If there is such an order, an earlier symbol is a child of at least as many nodes. Of two that are children of the same nodes, the
        // one that has children more often goes first, which keeps the levels short.
        let mut uses = [(0u16, 0u16); 256];
        for node in &nodes[1..] {
            uses[usize::from(node.symbol)].0 += 1;
            uses[usize::from(node.symbol)].1 += u16::from(node.children > 0);
        }
        let mut ranked = Vec::from_iter(symbols.iter().map(|&(symbol, _)| symbol));
        ranked.sort_by_key(|&symbol| Reverse(uses[usize::from(symbol)]));
        let mut ranks = [0; 256];
        (0..).zip(&ranked).for_each(|(rank, &symbol)| ranks[usize::from(symbol)] = rank);
        let is_in_order = nodes[1..]
            .iter()
            .all(|node| usize::from(ranks[usize::from(node.symbol)]) < nodes[node.parent].children);
        is_in_order.then_some(Self { dictionary, ranked, ranks })
    }

    pub(crate) fn words(&self) -> WordRegisters {
        let pad = (0..=u8::MAX).find(|byte| !self.ranked.contains(byte)).unwrap_or(0);
        let empty = [0; SMALL_WORDS];
        let mut table = WordRegisters {
            symbols: [pad; _],
            pad,
            heads: empty,
            tails: empty,
            last_places: empty,
        };
        table.symbols[..self.ranked.len()].copy_from_slice(&self.ranked);
        for (codeword, word) in self.dictionary.words().enumerate() {
            let nibbles = word
                .iter()
                .rev()
                .fold(0u16, |all, &symbol| all << 4 | u16::from(self.ranks[usize::from(symbol)]));
            [table.heads[codeword], table.tails[codeword]] = nibbles.to_le_bytes();
            table.last_places[codeword] = word.len() as u8 - 1;
        }
        table
    }

    /// A node's children, by rank.
    fn children(&self, node: NodeId) -> impl DoubleEndedIterator<Item = NodeId> {
        let count = self.dictionary.tree.nodes[node].children;
        self.ranked[..count].iter().filter_map(move |&symbol| self.dictionary.child(node, symbol))
    }

    /// `None` if a level would list too many nodes, which takes a tree that is nearly all dead ends.
    pub(crate) fn tree(&self) -> Option<TreeRegisters> {
        let nodes = &self.dictionary.tree.nodes;
        let (first_slots, codewords, slots) = self.slots()?;
        let (mut ranks, mut rank_rows) = ([0; 256], 0);
        for (rank, &symbol) in (1..).zip(&self.ranked) {
            ranks[usize::from(symbol)] = rank;
            rank_rows |= 1 << (symbol / 16);
        }
        let empty = [0; SMALL_WORDS];
        let mut levels = [(); _].map(|()| TreeLevel {
            children: empty,
            first_slot: empty,
            listed_children: empty,
            first_listed: empty,
        });
        let (mut listed, mut widest) = (Vec::from_iter(self.children(ROOT)), 0);
        for level in &mut levels {
            widest = widest.max(listed.len());
            let mut next = Vec::new();
            for (place, &node) in listed.iter().enumerate() {
                let last_leaves = self
                    .children(node)
                    .rev()
                    .take_while(|&child| nodes[child].children == 0)
                    .count();
                let count = nodes[node].children - last_leaves;
                *level.children.get_mut(place)? = nodes[node].children as u8;
                level.first_slot[place] = first_slots[node];
                level.listed_children[place] = count as u8;
                level.first_listed[place] = next.len() as u8;
                next.extend(self.children(node).take(count));
            }
            listed = next;
        }
        Some(TreeRegisters {
            ranks,
            rank_rows,
            first_slot: first_slots[ROOT],
            levels,
            widest,
            codewords,
            slots,
        })
    }

    /// The slot of each node's first child, the codeword of each slot, and the slots in use.
    ///
    /// A node that has every child has no codeword, and leaves a hole among its siblings. Large families go first, so that small ones fill
    /// the holes.
    fn slots(&self) -> Option<(Vec<u8>, [u8; 256], usize)> {
        let Dictionary { tree, is_word, closing, .. } = self.dictionary;
        let mut parents =
            Vec::from_iter((0..tree.nodes.len()).filter(|&node| tree.nodes[node].children > 0));
        parents.sort_by_key(|&node| Reverse(tree.nodes[node].children));
        let (mut first_slots, mut codewords, mut is_taken) =
            (vec![0; tree.nodes.len()], [0; 256], [false; 256]);
        let mut first_free = 0;
        for parent in parents {
            let words = Vec::from_iter(
                self.children(parent).enumerate().filter(|&(_, child)| is_word[child]),
            );
            let Some(&(first_rank, _)) = words.first() else { continue };
            let fits = |&start: &usize| {
                words
                    .iter()
                    .all(|&(rank, _)| is_taken.get(start + rank - first_rank) == Some(&false))
            };
            let start = (first_free..256).find(fits)?;
            for (rank, child) in words {
                is_taken[start + rank - first_rank] = true;
                codewords[start + rank - first_rank] = closing[child] as u8;
            }
            first_slots[parent] = start.wrapping_sub(first_rank) as u8;
            first_free += is_taken[first_free..].iter().take_while(|&&is_taken| is_taken).count();
        }
        Some((first_slots, codewords, is_taken.iter().rposition(|&is_taken| is_taken)? + 1))
    }
}
