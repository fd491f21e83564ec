//! A full table with a column for each unit and a row for each node that has children. Strides and grids are both made of one.

use super::entry;

#[derive(Clone, Copy)]
pub(super) struct Columns<'a> {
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
    pub(super) fn new(table: &'a [u8], count: usize, rows: usize) -> Option<Self> {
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

    /// Where a column starts.
    #[inline(always)]
    pub(super) fn start(self, column: u8) -> u32 {
        u32::from(column.min(self.last)) * u32::from(self.rows)
    }

    /// The cell, with its row as the base.
    ///
    /// # Safety
    ///
    /// `start` must be from [`Self::start`], and `row` must be 0 or the base of a cell from this call.
    #[inline(always)]
    pub(super) unsafe fn cell(self, start: u32, row: usize) -> u64 {
        let place = (start + row as u32) as usize;
        // SAFETY: a masked row is below twice `rows`, and `new` found three times that many cells from the last column on.
        let cell = u32::from_le_bytes(*unsafe { self.cells.get_unchecked(place) });
        u64::from(cell) | u64::from(cell & self.row_mask) << 32
    }

    /// The ordinary entry for the row that `cell` leads to.
    #[inline(always)]
    pub(super) fn exit(self, cell: u64) -> u64 {
        self.exits
            .get(entry::base(cell))
            .map_or(entry::new(0, false, 0, entry::DEAD_BASE), |exit| u64::from_le_bytes(*exit))
    }
}
