//! A table that lets the encoder take several symbols of a tiny alphabet in one step.

use tunstall_runtime::__private::{Shortcut, entry};

use super::transitions::{DoubleArray, to_bytes};
use crate::dictionary::tree::{NodeId, ROOT};

/// Past this the table outgrows the second-level cache, and longer strides stop paying.
const MOST_BYTES: usize = 300 << 10;

/// One cache line, so that a row's entries in different columns do not compete for one set.
const COLUMN_PADDING: usize = 16;

/// Any other symbol sends a stretch of input the slow way, so others must be very rare.
const LEAST_COVERAGE: f64 = 0.9999;

/// Where a stride leads from a row, and the word that ends on the way.
type Move = (usize, Option<u16>);

/// `None` unless at most four symbols make up the source, and no two words can end within two of them.
pub(super) fn build(array: &DoubleArray<'_>, shares: &[(u8, f64)]) -> Option<(Shortcut, Vec<u8>)> {
    let dictionary = array.dictionary;
    let covers = |&count: &usize| {
        shares[..count].iter().map(|(_, share)| share).sum::<f64>() >= LEAST_COVERAGE
    };
    let [a, b, c, d] = [0, 1, 2, 3].map(|rank| shares[rank].0);
    let (symbols, ranked) = match (2..=4).find(covers)? {
        2 => ([a, a, b, b], vec![a, b]),
        3 => ([a, b, c, c], vec![a, b, c, c]),
        _ => ([a, b, c, d], vec![a, b, c, d]),
    };

    // A leaf is emitted at once, so only nodes with children have rows.
    let nodes: Vec<NodeId> = (0..dictionary.children.len())
        .filter(|&node| !dictionary.children[node].is_empty())
        .collect();
    let mut row_of = vec![0; dictionary.children.len()];
    nodes.iter().enumerate().for_each(|(row, &node)| row_of[node] = row);
    let rows = nodes.len().next_power_of_two() + COLUMN_PADDING;
    let fits = |columns: usize| columns <= 256 && 4 * columns * rows <= MOST_BYTES;
    if !fits(ranked.len().pow(2)) {
        return None;
    }
    let step = |node: NodeId, symbol: u8| -> Option<Move> {
        let (child, ended) = match dictionary.child(node, symbol) {
            Some(child) => (child, None),
            None => (
                dictionary.child(ROOT, symbol).filter(|_| dictionary.is_word[node])?,
                Some(dictionary.closing[node]),
            ),
        };
        match (dictionary.children[child].is_empty(), ended) {
            (false, _) => Some((row_of[child], ended)),
            (true, None) => Some((0, Some(dictionary.closing[child]))),
            (true, Some(_)) => None,
        }
    };
    let singles: Option<Vec<Vec<Move>>> = ranked
        .iter()
        .map(|&symbol| nodes.iter().map(|&node| step(node, symbol)).collect())
        .collect();
    let (mut columns, mut len) = (doubled(&singles?)?, 2);
    while let Some(longer) = fits(columns.len().pow(2)).then(|| doubled(&columns)).flatten() {
        (columns, len) = (longer, 2 * len);
    }

    let mut table = vec![0; 4 * columns.len() * rows];
    for (column, bytes) in columns.iter().zip(table.chunks_mut(4 * rows)) {
        for (&(row, emitted), slot) in column.iter().zip(bytes.as_chunks_mut().0) {
            *slot = entry::stride(row, emitted).to_le_bytes();
        }
    }
    table.extend(to_bytes(
        nodes.iter().map(|&node| if node == ROOT { 0 } else { array.entry(node, false) }),
    ));
    Some((Shortcut::Strides { symbols, len, rows }, table))
}

/// The columns for strides twice as long, unless two words could end within one.
fn doubled(columns: &[Vec<Move>]) -> Option<Vec<Vec<Move>>> {
    let joined = |first: &Vec<Move>, second: &Vec<Move>| -> Option<Vec<Move>> {
        let mut moves = Vec::with_capacity(first.len());
        for &(row, ended) in first {
            moves.push(match (ended, second[row]) {
                (Some(_), (_, Some(_))) => return None,
                (Some(_), (next, None)) => (next, ended),
                (None, onward) => onward,
            });
        }
        Some(moves)
    };
    columns
        .iter()
        .flat_map(|second| columns.iter().map(move |first| joined(first, second)))
        .collect()
}
