//! A table that lets the encoder take several symbols of a tiny alphabet in one step.

use tunstall_runtime::__private::{Shortcut, entry};

use super::double_array::DoubleArray;
use crate::dictionary::tree::{NodeId, ROOT};

/// Any other symbol sends a block of input the slow way, so others must be very rare.
const LEAST_COVERAGE: f64 = 0.9999;

/// Past this a table outgrows the second-level cache, and stops paying.
const MOST_BYTES: usize = 300 << 10;

/// The cells in a cache line.
const LINE: usize = 16;

/// Where a stride leads from a row, and the word that ends on the way.
type Move = (usize, Option<u16>);

/// `None` unless at most four symbols make up the source, and no two words can end within two of them.
pub(super) fn build(
    array: &DoubleArray<'_>,
    shares: &[(u8, f64)],
    most_bytes: usize,
) -> Option<(Shortcut, Vec<u8>)> {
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
    let fits = |count: usize| {
        count <= 256 && 4 * (count + 1) * padded(nodes.len()) <= most_bytes.min(MOST_BYTES)
    };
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

    let cell = |&(row, emitted): &Move| entry::cell(row, emitted.is_some(), emitted.unwrap_or(0));
    let exits =
        nodes.iter().map(|&node| if node == ROOT { 0 } else { array.slot(node) as u32 + 1 });
    let (rows, mut table) = (padded(nodes.len()), Vec::new());
    for mut column in columns
        .iter()
        .map(|column| column.iter().map(cell).collect::<Vec<_>>())
        .chain([exits.collect()])
    {
        column.resize(rows, 0);
        column.iter().for_each(|cell| table.extend_from_slice(&cell.to_le_bytes()));
    }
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

/// The length of a column for this many rows: an odd number of cache lines, so that a row's cells fall in different sets.
fn padded(rows: usize) -> usize {
    (rows.div_ceil(LINE) | 1) * LINE
}
