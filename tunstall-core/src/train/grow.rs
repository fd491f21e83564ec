//! Grows a tree from the likeliest continuations of the places where words began.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::model::{ContextId, Followers, Model, NO_CONTEXT, blend, split};
use super::sample::Item;
use crate::dictionary::tree::{NodeId, ROOT, Tree};
use crate::limits;

/// The bounds on a tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) bits: u32,
    pub(super) max_len: usize,
    /// How many codewords to leave without a word.
    pub(super) unused: usize,
}

impl Shape {
    pub(super) fn new(bits: u32, max_len: usize) -> Self {
        Self { bits, max_len, unused: 0 }
    }

    pub(super) fn words(self) -> usize {
        (1 << self.bits) - self.unused
    }
}

/// Where words began in earlier parses of the sample.
pub(super) struct Starts {
    pub(super) positions: Vec<u32>,
    /// How many parses `positions` holds: the same place may count once for each.
    pub(super) parses: usize,
    /// How many observations the model's prediction is worth beside one parse's.
    pub(super) prior: f32,
}

struct Growing {
    probability: f32,
    context: ContextId,
    /// The starts whose words go on past this node.
    followers: Followers,
    /// The children worth having that are not yet in the tree, the likeliest last.
    wanted: Vec<(f32, u8)>,
}

pub(super) struct Grower<'a, 'm> {
    sample: &'a [Item],
    symbols: &'a [u8],
    model: &'a mut Model<'m>,
    shape: Shape,
    starts: Starts,
    tree: Tree,
    nodes: Vec<Growing>,
    offers: BinaryHeap<(u32, Reverse<NodeId>)>,
}

impl<'a, 'm> Grower<'a, 'm> {
    pub(super) fn grow(
        sample: &'a [Item],
        symbols: &'a [u8],
        model: &'a mut Model<'m>,
        shape: Shape,
        starts: Starts,
    ) -> Tree {
        let (tree, nodes, offers) = (Tree::new(symbols), Vec::new(), BinaryHeap::new());
        let mut grower = Self { sample, symbols, model, shape, starts, tree, nodes, offers };
        grower.plant();
        // A step adds up to two words.
        let most_symbols = limits::TABLE_BYTES - 2 * limits::WORD_LEN;
        while grower.tree.words() < shape.words() && grower.tree.total_len() <= most_symbols {
            let Some((_, Reverse(parent))) = grower.offers.pop() else { break };
            grower.extend(parent);
        }
        grower.tree
    }

    fn plant(&mut self) {
        let all = 0..self.starts.positions.len();
        let followers = split(self.sample, &mut self.starts.positions, all);
        let mut shares = [0.0; 256];
        let rest = blend(&followers, 1.0, 0.0, self.starts.parses as f32, &mut shares);
        self.model.predict(NO_CONTEXT, rest, &mut shares);
        self.nodes.push(Growing {
            probability: 1.0,
            context: NO_CONTEXT,
            followers,
            wanted: Vec::new(),
        });
        for &symbol in self.symbols {
            self.study(ROOT, symbol, shares[usize::from(symbol)]);
        }
    }

    fn extend(&mut self, parent: NodeId) {
        let Some((probability, symbol)) = self.nodes[parent].wanted.pop() else { return };
        self.tree.add(parent, symbol);
        self.study(parent, symbol, probability);
        // The last child is free, since the parent then gives up its codeword.
        if self.tree.missing_children(parent) == 1
            && let Some((probability, symbol)) = self.nodes[parent].wanted.pop()
        {
            self.tree.add(parent, symbol);
            self.study(parent, symbol, probability);
        }
        self.offer(parent);
    }

    /// Works out which children the next node of the tree wants.
    fn study(&mut self, parent: NodeId, symbol: u8, probability: f32) {
        let node = self.nodes.len();
        let mut growing = Growing {
            probability,
            context: NO_CONTEXT,
            followers: Followers::default(),
            wanted: Vec::new(),
        };
        if self.tree.nodes[node].depth < self.shape.max_len {
            growing.context = self.model.advance(self.nodes[parent].context, symbol);
            let range = self.starts_under(parent, symbol);
            growing.followers = split(self.sample, &mut self.starts.positions, range);
            growing.wanted = self.wanted(&growing);
        }
        self.nodes.push(growing);
        self.offer(node);
    }

    fn starts_under(&self, parent: NodeId, symbol: u8) -> Range<usize> {
        let followers = &self.nodes[parent].followers;
        followers.find(symbol).map_or(0..0, |place| followers.symbols[place].1.clone())
    }

    fn wanted(&self, node: &Growing) -> Vec<(f32, u8)> {
        let mut shares = [0.0; 256];
        let prior = self.starts.prior * self.starts.parses as f32;
        let rest = blend(&node.followers, node.probability, 0.9, prior, &mut shares);
        self.model.predict(node.context, rest, &mut shares);
        // Far rarer than the average word: keeping such children in mind would only cost time and memory.
        let floor =
            if self.symbols.len() <= 4 { 0.0 } else { 1.0 / (64 << self.shape.bits) as f32 };
        let shares = self.symbols.iter().map(|&symbol| (shares[usize::from(symbol)], symbol));
        let mut wanted: Vec<_> = shares.filter(|&(share, _)| share >= floor).collect();
        wanted.sort_by(|a, b| a.0.total_cmp(&b.0));
        wanted
    }

    fn offer(&mut self, node: NodeId) {
        if let Some(&(gain, _)) = self.nodes[node].wanted.last() {
            self.offers.push((gain.to_bits(), Reverse(node)));
        }
    }
}
