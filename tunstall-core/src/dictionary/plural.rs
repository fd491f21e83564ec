//! The plurally parsable construction, as `docs/constructions.md` describes it.
//!
//! Stored messages depend on every constant and operation here. It uses only `+`, `-`, `*`, `/` and comparisons, which
//! IEEE 754 makes the same on every host. A better construction must be a new method, never a change to this one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::steady_state::SteadyState;
use super::tree::{NodeId, Tree};
use super::{bits_for, check_size, textbook};
use crate::distribution::Distribution;
use crate::error::Fault;

/// How many trees are grown, each from the first symbols of those before.
const ROUNDS: usize = 4;

/// The longest word that the tuned decoder takes, and so the default `max_word_len`.
const DEFAULT_MAX_LEN: usize = 255;

struct Candidate {
    tree: Tree,
    /// Expected bits per symbol.
    rate: f64,
    first: Vec<f64>,
}

impl Candidate {
    fn new(tree: Tree, source: &Distribution) -> Self {
        let SteadyState { first, mean_word_len } = SteadyState::of(&tree, source);
        Self { rate: f64::from(bits_for(tree.words())) / mean_word_len, tree, first }
    }

    fn or_better(self, other: Self) -> Self {
        if other.rate < self.rate { other } else { self }
    }
}

pub(crate) fn build(
    source: &Distribution,
    room: usize,
    max_len: Option<usize>,
) -> Result<Tree, Fault> {
    let textbook = textbook::build(source, room, max_len);
    // A lone symbol leaves nothing to choose.
    if source.symbols.len() == 1 {
        return textbook;
    }
    let grower = Grower::new(source, room);
    let max_len = max_len.unwrap_or(DEFAULT_MAX_LEN);
    let mut first = source.plain().to_vec();
    let mut best = grower.grow(&first, max_len)?;
    let mut latest = best.first.clone();
    for _ in 1..ROUNDS {
        first.iter_mut().zip(&latest).for_each(|(old, new)| *old = (*old + 3.0 * new) / 4.0);
        let grown = grower.grow(&first, max_len)?;
        latest.clone_from(&grown.first);
        best = best.or_better(grown);
    }
    Ok(textbook
        .into_iter()
        .map(|tree| Candidate::new(tree, source))
        .fold(best, Candidate::or_better)
        .tree)
}

struct Grower<'a> {
    source: &'a Distribution,
    room: usize,
    /// For each table of the distribution, the symbols from most to least probable.
    ranked: Vec<Vec<(u8, f64)>>,
}

/// Nodes by the gain of their next child, whose bits sort as it does; of equal gains, the oldest node first.
type Offers = BinaryHeap<(u64, Reverse<NodeId>)>;

impl<'a> Grower<'a> {
    fn new(source: &'a Distribution, room: usize) -> Self {
        let rank = |probability: &[f64]| {
            let mut ranked: Vec<_> = source
                .symbols
                .iter()
                .map(|&symbol| (symbol, probability[usize::from(symbol)]))
                .collect();
            ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
            ranked
        };
        Self {
            source,
            room,
            ranked: source.tables.iter().map(|table| rank(&table.probability)).collect(),
        }
    }

    /// Adds the most probable missing child until there is no room, given how often each symbol comes `first`.
    fn grow(&self, first: &[f64], max_len: usize) -> Result<Candidate, Fault> {
        let mut tree = Tree::new(&self.source.symbols);
        let mut probability = vec![1.0];
        probability.extend(self.source.symbols.iter().map(|&symbol| first[usize::from(symbol)]));
        let offer = |offers: &mut Offers, tree: &Tree, node: NodeId, probability: f64| {
            let gain = probability
                * self.next_children(tree, node).iter().map(|(_, share)| share).sum::<f64>();
            if gain > 0.0 && tree.nodes[node].depth < max_len {
                offers.push((gain.to_bits(), Reverse(node)));
            }
        };
        let mut offers = Offers::new();
        (1..tree.nodes.len()).for_each(|node| offer(&mut offers, &tree, node, probability[node]));

        while tree.words() < self.room {
            let Some((_, Reverse(parent))) = offers.pop() else { break };
            for &(symbol, share) in self.next_children(&tree, parent) {
                let child = tree.add(parent, symbol);
                probability.push(probability[parent] * share);
                offer(&mut offers, &tree, child, probability[child]);
            }
            offer(&mut offers, &tree, parent, probability[parent]);
            check_size(&tree)?;
        }
        Ok(Candidate::new(tree, self.source))
    }

    /// What one more codeword buys at `node`: a child, or the last two, since the node then gives up its own codeword.
    fn next_children(&self, tree: &Tree, node: NodeId) -> &[(u8, f64)] {
        let node = &tree.nodes[node];
        let missing = &self.ranked[self.source.table_after(node.symbol)][node.children..];
        if missing.len() <= 2 { missing } else { &missing[..1] }
    }
}
