//! The form that strides and grids share: a column of cells for each unit, then an exit for each row.

use super::transitions::to_bytes;

/// Past this a table outgrows the second-level cache, and stops paying.
const MOST_BYTES: usize = 300 << 10;

/// The cells in a cache line.
const LINE: usize = 16;

/// The length of a column for this many rows: an odd number of cache lines, so that a row's cells fall in different sets.
pub(super) fn padded(rows: usize) -> usize {
    (rows.div_ceil(LINE) | 1) * LINE
}

pub(super) fn bytes(columns: usize, rows: usize) -> usize {
    (4 * columns + 8) * padded(rows)
}

pub(super) fn fit(columns: usize, rows: usize) -> bool {
    columns <= 256 && bytes(columns, rows) <= MOST_BYTES
}

/// Each column has as many cells as there are `exits`.
pub(super) fn serialise(columns: impl Iterator<Item = Vec<u32>>, mut exits: Vec<u64>) -> Vec<u8> {
    let (rows, mut table) = (padded(exits.len()), Vec::new());
    for mut column in columns {
        column.resize(rows, 0);
        column.iter().for_each(|cell| table.extend_from_slice(&cell.to_le_bytes()));
    }
    exits.resize(rows, 0);
    table.extend(to_bytes(exits));
    table
}
