//! Grows a [small dictionary](crate::tables::registers) in microseconds, from how often each symbol follows each other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tunstall_runtime::__private::{SMALL_SYMBOLS, SMALL_WORD_LEN};

use super::numbers::log2;
use crate::dictionary::tree::{NodeId, Tree};

/// How many trees are grown, each from where the words of the one before begin.
const ROUNDS: usize = 3;
/// One shuffle looks up a level that has no more nodes with children than this.
const PARENTS_PER_LEVEL: usize = 16;
/// How many observations the histogram is worth beside the counts after one symbol.
const PRIOR: f64 = 64.0;
/// What each count that is not zero adds to an entropy, in bits, so that a short sample does not seem predictable.
const BITS_PER_COUNT: f64 = 3.0;

/// A figure for each symbol, by its place in the alphabet.
type Row<T> = [T; SMALL_SYMBOLS];

/// The counts of a sample that has at most 16 symbols.
pub(super) struct Counts {
    symbols: Vec<u8>,
    places: [u8; 256],
    /// For each two symbols, how often each came next.
    triples: Box<[Row<u32>; SMALL_SYMBOLS * SMALL_SYMBOLS]>,
    /// The last two symbols, in 4 bits each.
    context: u8,
}

impl Counts {
    /// `None` if there are too many `symbols`.
    pub(super) fn new(symbols: &[u8]) -> Option<Self> {
        let mut places = [0; 256];
        (0..=u8::MAX).zip(symbols).for_each(|(place, &symbol)| places[usize::from(symbol)] = place);
        (1..=SMALL_SYMBOLS).contains(&symbols.len()).then(|| Self {
            symbols: symbols.to_vec(),
            places,
            triples: Box::new([[0; _]; _]),
            context: 0,
        })
    }

    pub(super) fn add(&mut self, sample: impl IntoIterator<Item = u8>) {
        let mut context = self.context;
        for symbol in sample {
            let place = self.places[usize::from(symbol)] % SMALL_SYMBOLS as u8;
            self.triples[usize::from(context)][usize::from(place)] += 1;
            context = context << 4 | place;
        }
        self.context = context;
    }

    fn pairs(&self) -> Row<Row<u32>> {
        std::array::from_fn(|last| sum(self.triples.iter().skip(last).step_by(SMALL_SYMBOLS)))
    }

    pub(super) fn len(&self) -> u64 {
        sum(self.triples.iter()).into_iter().map(u64::from).sum()
    }

    /// The bits of the sample's entropy: with no context, and given up to two symbols before each.
    pub(super) fn entropies(&self) -> (f64, f64) {
        let bits = |rows: &[Row<u32>]| {
            let of_row = |row: &Row<u32>| {
                let total = f64::from(row.iter().sum::<u32>());
                let bits = |&count: &u32| {
                    f64::from(count) * log2(total / f64::from(count)) + BITS_PER_COUNT
                };
                row.iter().filter(|&&count| count > 0).map(bits).sum::<f64>()
            };
            rows.iter().filter(|&row| *row != [0; _]).map(of_row).sum::<f64>()
        };
        let pairs = self.pairs();
        let alone = bits(&[sum(pairs.iter())]);
        (alone, alone.min(bits(&pairs)).min(bits(&*self.triples)))
    }

    /// A tree of at most `room` words, and the symbols that a word is expected to have.
    pub(super) fn grow(&self, room: usize) -> (Tree, f64) {
        let pairs = self.pairs();
        let counts = sum(pairs.iter());
        let total = f64::from(counts.iter().sum::<u32>().max(1));
        let shares = counts.map(|count| f64::from(count) / total);
        let after = pairs.map(|row| {
            let total = f64::from(row.iter().sum::<u32>()) + PRIOR;
            std::array::from_fn(|next| (f64::from(row[next]) + PRIOR * shares[next]) / total)
        });
        let mut ranked = Vec::from_iter(0..self.symbols.len());
        ranked.sort_by_key(|&place| Reverse(counts[place]));
        let grower = Grower { counts: self, after, ranked, room };

        let (mut first, mut grown) = (shares, grower.grow(&shares));
        for _ in 1..ROUNDS {
            let next = grower.next_first(&grown, &first).0;
            first = std::array::from_fn(|place| (first[place] + 3.0 * next[place]) / 4.0);
            grown = grower.grow(&first);
        }
        let settled =
            (0..ROUNDS).fold((first, 1.0), |(first, _), _| grower.next_first(&grown, &first));
        (grown, settled.1)
    }
}

fn sum<'a>(rows: impl Iterator<Item = &'a Row<u32>>) -> Row<u32> {
    rows.fold([0; _], |sum, row| std::array::from_fn(|place| sum[place] + row[place]))
}

struct Grower<'a> {
    counts: &'a Counts,
    /// The probability of each symbol after each.
    after: Row<Row<f64>>,
    /// The places of the symbols, from the commonest.
    ranked: Vec<usize>,
    room: usize,
}

impl Grower<'_> {
    fn place(&self, tree: &Tree, node: NodeId) -> usize {
        self.counts.places[usize::from(tree.nodes[node].symbol)].into()
    }

    /// What one more codeword buys at `node`: a child, or the last two, since the node then gives up its own codeword.
    fn next_children(&self, tree: &Tree, node: NodeId) -> &[usize] {
        let missing = &self.ranked[tree.nodes[node].children..];
        if missing.len() <= 2 { missing } else { &missing[..1] }
    }

    /// Adds the most probable missing child until there is no room, given how often each symbol comes `first` in a word.
    fn grow(&self, first: &Row<f64>) -> Tree {
        let mut tree = Tree::new(&self.counts.symbols);
        let mut reached =
            Vec::from_iter([1.0].into_iter().chain(first[..self.ranked.len()].iter().copied()));
        let (mut offers, mut parents) = (BinaryHeap::new(), [0; SMALL_WORD_LEN]);
        let offer = |tree: &Tree, node: NodeId, reached: f64| {
            let after = &self.after[self.place(tree, node)];
            let gain = reached
                * self.next_children(tree, node).iter().map(|&place| after[place]).sum::<f64>();
            (gain > 0.0 && tree.nodes[node].depth < SMALL_WORD_LEN)
                .then_some((gain.to_bits(), Reverse(node)))
        };
        offers.extend((1..tree.nodes.len()).filter_map(|node| offer(&tree, node, reached[node])));
        while tree.words() < self.room
            && let Some((_, Reverse(parent))) = offers.pop()
        {
            if tree.nodes[parent].children == 0 {
                parents[tree.nodes[parent].depth] += 1;
                if parents[tree.nodes[parent].depth] > PARENTS_PER_LEVEL {
                    continue;
                }
            }
            for &place in self.next_children(&tree, parent) {
                let child = tree.add(parent, self.counts.symbols[place]);
                reached.push(reached[parent] * self.after[self.place(&tree, parent)][place]);
                offer(&tree, child, reached[child])
                    .into_iter()
                    .for_each(|offer| offers.push(offer));
            }
            offer(&tree, parent, reached[parent]).into_iter().for_each(|offer| offers.push(offer));
        }
        tree
    }

    /// How often each symbol comes first in the word after one that began as `first` says, and that word's expected length.
    fn next_first(&self, tree: &Tree, first: &Row<f64>) -> (Row<f64>, f64) {
        let (mut reached, mut next) = (vec![0.0; tree.nodes.len()], [0.0; SMALL_SYMBOLS]);
        for (id, node) in tree.nodes.iter().enumerate().skip(1) {
            let place = self.place(tree, id);
            reached[id] = match node.depth {
                1 => first[place],
                _ => reached[node.parent] * self.after[self.place(tree, node.parent)][place],
            };
            // Every symbol after a node starts a word, unless it is a child.
            next.iter_mut()
                .zip(self.after[place])
                .for_each(|(next, share)| *next += reached[id] * share);
            if node.depth > 1 {
                next[place] -= reached[id];
            }
        }
        (next.map(|share| share.max(0.0)), reached.iter().sum::<f64>().max(1.0))
    }
}
