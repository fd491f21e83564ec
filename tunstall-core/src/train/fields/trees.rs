//! Grows a tree for each field, from what followed the places where words began on it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::dictionary::Dictionary;
use crate::dictionary::tree::{NodeId, ROOT, Tree};
use crate::fields::{self, LONGEST_WORD};

const SYMBOLS: usize = 8;
/// What follows the symbols of each packet.
const END: u8 = SYMBOLS as u8;
/// How many times the trees are grown, each time from the parses of all the earlier ones.
const ROUNDS: usize = 5;
/// How many observations the model is worth beside a node's own counts, and each field's histogram beside the model's.
const PRIOR: f64 = 24.0;

/// All the packets' symbols, row by row.
struct Sample {
    symbols: Vec<u8>,
    /// The field of each of those.
    fields: Vec<u8>,
    /// For each field and each symbol of the field before it, the probability of each symbol.
    model: Vec<[[f64; SYMBOLS]; SYMBOLS]>,
}

/// `columns[field][packet]` has the symbols of that field. Each tree has up to `room` words.
pub(super) fn grow(columns: &[Vec<Vec<u8>>], room: usize) -> Vec<Dictionary> {
    let sample = Sample::new(columns);
    // At first a word may begin anywhere.
    let mut starts =
        Vec::from_iter((0..sample.symbols.len()).filter(|&at| sample.symbols[at] != END));
    let mut dictionaries = Vec::new();
    for round in 0..ROUNDS {
        let tree_of = |field: usize| {
            let places = starts
                .iter()
                .copied()
                .filter(|&at| usize::from(sample.fields[at]) == field)
                .collect();
            Dictionary::from_tree(sample.tree(field, places, round.max(1) as f64, room))
        };
        dictionaries = (0..columns.len()).map(tree_of).collect();
        if round == 0 {
            starts.clear();
        }
        starts.extend(sample.word_starts(&dictionaries));
    }
    dictionaries
}

/// A child that a tree could have.
struct Offer {
    parent: NodeId,
    symbol: u8,
    probability: f64,
    /// Where the sample goes on after it.
    places: Vec<usize>,
}

impl Sample {
    fn new(columns: &[Vec<Vec<u8>>]) -> Self {
        let (mut symbols, mut fields) = (Vec::new(), Vec::new());
        let mut counts = vec![[[0.0; SYMBOLS]; SYMBOLS]; columns.len()];
        for (packet, first_column) in columns[0].iter().enumerate() {
            let mut last = 0;
            for row in 0..first_column.len() {
                for (field, column) in columns.iter().enumerate() {
                    let symbol = column[packet][row];
                    counts[field][usize::from(last)][usize::from(symbol)] += 1.0;
                    last = symbol;
                    symbols.push(symbol);
                    fields.push(field as u8);
                }
            }
            symbols.push(END);
            fields.push(0);
        }
        let model = counts.iter().map(|pairs| {
            let histogram = blend(
                std::array::from_fn(|symbol| pairs.iter().map(|row| row[symbol]).sum()),
                &[1.0 / SYMBOLS as f64; SYMBOLS],
                1.0,
            );
            pairs.map(|row| blend(row, &histogram, PRIOR))
        });
        Self { symbols, fields, model: model.collect() }
    }

    fn word_starts(&self, dictionaries: &[Dictionary]) -> Vec<usize> {
        let (mut starts, mut word): (_, Option<(&Dictionary, NodeId)>) = (Vec::new(), None);
        for (at, (&symbol, &field)) in self.symbols.iter().zip(&self.fields).enumerate() {
            let longer = word
                .and_then(|(dictionary, node)| Some((dictionary, dictionary.child(node, symbol)?)));
            word = longer.or_else(|| {
                let dictionary = &dictionaries[usize::from(field)];
                let node = dictionary.child(ROOT, symbol)?;
                starts.push(at);
                Some((dictionary, node))
            });
        }
        starts
    }

    /// The children of `node`, which the sample reaches at these `places`. Each place was counted about `repeats` times.
    fn offers(
        &self,
        tree: &Tree,
        first_field: usize,
        node: NodeId,
        (probability, places): (f64, &[usize]),
        repeats: f64,
    ) -> impl Iterator<Item = Offer> + use<> {
        let mut followers: [Vec<usize>; SYMBOLS] = Default::default();
        for &at in places {
            followers
                .get_mut(usize::from(self.symbols[at]))
                .into_iter()
                .for_each(|places| places.push(at + 1));
        }
        let (depth, last) = (tree.nodes[node].depth, tree.nodes[node].symbol);
        let model = &self.model[(first_field + depth) % self.model.len()][usize::from(last)];
        let shares = blend(
            followers.each_ref().map(|places| places.len() as f64),
            model,
            if node == ROOT { 1.0 } else { PRIOR * repeats },
        );
        (0..).zip(followers).map(move |(symbol, places)| Offer {
            parent: node,
            symbol,
            probability: probability * shares[usize::from(symbol)],
            places,
        })
    }

    /// Adds the most probable missing child until there is no room.
    fn tree(&self, field: usize, starts: Vec<usize>, repeats: f64, room: usize) -> Tree {
        let mut tree = Tree::new(fields::alphabet().symbols());
        let (mut offers, mut ranked) = (Vec::<Option<Offer>>::new(), BinaryHeap::new());
        let mut added =
            Vec::from_iter((1..).zip(self.offers(&tree, field, ROOT, (1.0, &starts), repeats)));
        loop {
            for (node, taken) in
                added.drain(..).filter(|&(node, _)| tree.nodes[node].depth < LONGEST_WORD)
            {
                for offer in
                    self.offers(&tree, field, node, (taken.probability, &taken.places), repeats)
                {
                    ranked.push((offer.probability.to_bits(), Reverse(offers.len())));
                    offers.push(Some(offer));
                }
            }
            let Some((_, Reverse(best))) = ranked.pop().filter(|_| tree.words() < room) else {
                return tree;
            };
            // A node's last child is free, since the node then gives up its own codeword.
            let is_last_but_one =
                offers[best].as_ref().is_some_and(|offer| tree.missing_children(offer.parent) == 2);
            let siblings = best / SYMBOLS * SYMBOLS;
            let chosen =
                if is_last_but_one { siblings..siblings + SYMBOLS } else { best..best + 1 };
            added.extend(
                offers[chosen]
                    .iter_mut()
                    .filter_map(Option::take)
                    .map(|offer| (tree.add(offer.parent, offer.symbol), offer)),
            );
        }
    }
}

/// The shares of `counts`, to which the `prior` adds `weight` observations.
fn blend(counts: [f64; SYMBOLS], prior: &[f64; SYMBOLS], weight: f64) -> [f64; SYMBOLS] {
    let total = counts.iter().sum::<f64>() + weight;
    std::array::from_fn(|symbol| (counts[symbol] + weight * prior[symbol]) / total)
}
