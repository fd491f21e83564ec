//! A table that spells out every step over a narrow range of symbols, which spares the encoder the double array's check.

use std::cmp::Reverse;

use tunstall_runtime::__private::Shortcut;
use tunstall_runtime::__private::entry::{self, DEAD_BASE, LEAF_BASE, RESTART_BASE};

use super::columns;
use super::transitions::{DoubleArray, Slot};
use crate::dictionary::tree::{NodeId, ROOT};

const LEAF_ROW: usize = 0;
const DEAD_ROW: usize = 1;

/// A grid gains about a tenth, which is worth no more than this many times the double array's size.
const MOST_GROWTH: usize = 5;

/// A source that spreads wider than this has tails, so a range that left any symbol out would be left too often.
const WIDEST_PART: usize = 64;

/// `None` unless the table is small, and the input will seldom leave its range.
pub(super) fn build(
    array: &DoubleArray<'_>,
    words_beneath: &[usize],
) -> Option<(Shortcut, Vec<u8>)> {
    let (dictionary, children) = (array.dictionary, &array.dictionary.children);
    let mut nodes: Vec<NodeId> =
        (1..children.len()).filter(|&node| !children[node].is_empty()).collect();
    let rows = 2 + nodes.len();
    let is_small = |&(_, len): &(u8, usize)| {
        columns::fit(len, rows) && columns::bytes(len, rows) <= MOST_GROWTH * 8 * array.slots.len()
    };
    let usual = dictionary.tree.symbols_in_longer_words();
    let (first, len) = [
        range(|symbol| usual[usize::from(symbol)] || dictionary.child(ROOT, symbol).is_some()),
        range(|symbol| usual[usize::from(symbol)]).filter(|&(_, len)| len <= WIDEST_PART),
    ]
    .into_iter()
    .flatten()
    .find(is_small)?;

    // The busiest rows share cache lines.
    nodes.sort_by_key(|&node| (Reverse(words_beneath[node]), array.entry(node, false)));
    let mut row_of = vec![LEAF_ROW; children.len()];
    nodes.iter().enumerate().for_each(|(place, &node)| row_of[node] = 2 + place);

    let cell = |node: NodeId, begins_word| {
        entry::cell(row_of[node], begins_word, dictionary.closing[node])
    };
    let dead = entry::cell(DEAD_ROW, false, 0);
    let symbols = (0..len).map(|column| first.wrapping_add(column as u8));
    let mut grid: Vec<Vec<u32>> = symbols
        .map(|symbol| match array.slots[RESTART_BASE + usize::from(symbol)] {
            Slot::Node(node) => vec![cell(node, true); rows],
            _ => vec![dead; rows],
        })
        .collect();
    grid.iter_mut().for_each(|column| column[DEAD_ROW] = dead);
    for &node in &nodes {
        for &(symbol, child) in &children[node] {
            grid[usize::from(symbol.wrapping_sub(first))][row_of[node]] = cell(child, false);
        }
    }
    let exits = [LEAF_BASE, DEAD_BASE]
        .map(|base| entry::new(0, false, 0, base))
        .into_iter()
        .chain(nodes.iter().map(|&node| array.entry(node, false)));
    let shortcut = Shortcut::Grid { first, len, rows: columns::padded(rows) };
    Some((shortcut, columns::serialise(grid.into_iter(), exits.collect())))
}

/// The start and length of the shortest range that holds every chosen symbol. It may wrap, as signed values do.
fn range(is_chosen: impl Fn(u8) -> bool) -> Option<(u8, usize)> {
    let chosen: Vec<u8> = (0..=u8::MAX).filter(|&symbol| is_chosen(symbol)).collect();
    let lasts = chosen.last().into_iter().chain(&chosen);
    chosen
        .iter()
        .zip(lasts)
        .map(|(&first, last)| (first, usize::from(last.wrapping_sub(first)) + 1))
        .min_by_key(|&(_, len)| len)
}
