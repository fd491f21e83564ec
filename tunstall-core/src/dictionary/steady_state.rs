//! How a greedy parse behaves far into a long input.
//!
//! A word ends only where the next symbol has no child, so the symbol that begins the next word does not follow the
//! plain distribution. First symbols form a Markov chain, whose fixed point this finds.
//!
//! The `plural` method decides by these figures, so the operations and their order are part of the stored format.

use super::tree::{ROOT, Tree};
use crate::distribution::Distribution;

const SETTLED: f64 = 1e-10;
const MOST_ROUNDS: usize = 10_000;
const MOST_PRODUCTS: usize = 4_000_000;

pub(crate) struct SteadyState {
    /// How often each symbol begins a word.
    pub(crate) first: Vec<f64>,
    /// The expected symbols per word.
    pub(crate) mean_word_len: f64,
}

/// For each node, its word's first symbol, and the probability of the rest given that symbol.
pub(crate) fn given_first(tree: &Tree, source: &Distribution) -> Vec<(u8, f64)> {
    let mut reach = vec![(0, 1.0); tree.nodes.len()];
    for (id, node) in tree.nodes.iter().enumerate().skip(1) {
        reach[id] = if node.parent == ROOT {
            (node.symbol, 1.0)
        } else {
            let (first, above) = reach[node.parent];
            (first, above * source.after(tree.nodes[node.parent].symbol)[node.symbol as usize])
        };
    }
    reach
}

impl SteadyState {
    pub(crate) fn of(tree: &Tree, source: &Distribution) -> Self {
        // From each node a symbol is drawn by some table. It begins the next word unless it leads to a child.
        let mut draws = Matrix::new(source.tables.len());
        let mut continues = Matrix::new(256);
        let mut word_len = [0.0; 256];
        for (node, &(first, probability)) in
            tree.nodes.iter().zip(&given_first(tree, source)).skip(1)
        {
            word_len[first as usize] += probability;
            draws.add(first, source.table_after(node.symbol), probability);
            if node.parent != ROOT {
                continues.add(first, node.symbol as usize, probability);
            }
        }
        let symbols: Vec<usize> =
            source.symbols.iter().map(|&symbol| usize::from(symbol)).collect();
        let products =
            draws.cells.len() + continues.cells.len() + source.tables.len() * symbols.len();

        let mut first = source.plain().to_vec();
        for _ in 0..MOST_ROUNDS.min(MOST_PRODUCTS / products) {
            let mut drawn = [0.0; 256];
            for (table, share) in source.tables.iter().zip(draws.weighted_by(&first)) {
                for &symbol in &symbols {
                    drawn[symbol] += share * table.probability[symbol];
                }
            }
            let continued = continues.weighted_by(&first);
            let (mut change, mut total) = (0.0, 0.0);
            for &symbol in &symbols {
                // Moving only half way lets a periodic chain settle too.
                let next = (first[symbol] + (drawn[symbol] - continued[symbol]).max(0.0)) / 2.0;
                change += (next - first[symbol]).abs();
                total += next;
                first[symbol] = next;
            }
            symbols.iter().for_each(|&symbol| first[symbol] /= total);
            if change < SETTLED {
                break;
            }
        }
        let mean_word_len = symbols.iter().map(|&symbol| first[symbol] * word_len[symbol]).sum();
        Self { first, mean_word_len }
    }
}

/// A sparse matrix with a row for each first symbol.
struct Matrix {
    columns: usize,
    /// One more than the place in `cells`, or 0.
    places: Vec<u32>,
    cells: Vec<(usize, usize, f64)>,
}

impl Matrix {
    fn new(columns: usize) -> Self {
        Self { columns, places: vec![0; 256 * columns], cells: Vec::new() }
    }

    fn add(&mut self, row: u8, column: usize, value: f64) {
        let place = &mut self.places[row as usize * self.columns + column];
        if *place == 0 {
            self.cells.push((row as usize, column, 0.0));
            *place = self.cells.len() as u32;
        }
        self.cells[*place as usize - 1].2 += value;
    }

    fn weighted_by(&self, rows: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.columns];
        let columns = &mut sums[..];
        for &(row, column, value) in &self.cells {
            columns[column] += rows[row] * value;
        }
        sums
    }
}

/// How often each byte occurs in a long input.
pub(crate) fn frequencies(source: &Distribution) -> Vec<f64> {
    // Where each symbol is a word, how often one begins a word is how often it occurs.
    SteadyState::of(&Tree::new(&source.symbols), source).first
}
