//! The table of strides: a column for each stride and a row for each node that has children. After them stands each row's
//! *exit*, its ordinary entry.

use super::entry;

#[derive(Clone, Copy)]
pub(crate) struct Columns<'a> {
    /// The whole table. The exits at its end keep a masked row within it, even from the last column.
    cells: &'a [[u8; 4]],
    exits: &'a [[u8; 8]],
    rows: u16,
    row_mask: u32,
    last: u8,
}

impl<'a> Columns<'a> {
    /// `None` unless `table` is `count` columns of `rows` cells, and then an exit for each row.
    #[inline]
    pub(crate) fn new(table: &'a [u8], count: usize, rows: usize) -> Option<Self> {
        let last = u8::try_from(count.checked_sub(1)?).ok()?;
        let is_whole =
            (1..=entry::MOST_ROWS).contains(&rows) && table.len() == (4 * count + 8) * rows;
        is_whole.then(|| Self {
            cells: table.as_chunks().0,
            exits: table[4 * count * rows..].as_chunks().0,
            rows: rows as u16,
            row_mask: rows.next_power_of_two() as u32 - 1,
            last,
        })
    }

    /// The cells, and a mask for a row. A masked row of any column is within them.
    #[inline(always)]
    pub(crate) fn cells(self) -> (&'a [[u8; 4]], u32) {
        (self.cells, self.row_mask)
    }

    /// Where a column starts.
    #[inline(always)]
    pub(crate) fn start(self, column: u8) -> u32 {
        u32::from(column.min(self.last)) * u32::from(self.rows)
    }

    /// The ordinary entry for the row that `cell` leads to.
    #[inline(always)]
    pub(crate) fn exit(self, cell: u64) -> u64 {
        self.exits
            .get(entry::base(cell))
            .map_or(entry::new(0, false, 0, entry::DEAD_BASE), |exit| u64::from_le_bytes(*exit))
    }
}
