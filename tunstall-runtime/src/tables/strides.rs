//! The table of strides: a column for each stride and a row for each node that has children. After them stands each row's
//! *exit*, which leads back to the double array.

use super::entry;

#[derive(Clone, Copy)]
pub(crate) struct Columns<'a> {
    /// The whole table. The exits at its end keep a masked row within it, even from the last column.
    cells: &'a [[u8; 4]],
    exits: &'a [u8],
    entries: &'a [[u8; 8]],
    rows: u16,
    row_mask: u32,
    last: u8,
}

impl<'a> Columns<'a> {
    /// `None` unless `table` is `count` columns of `rows` cells, and then an exit for each row.
    #[inline]
    pub(crate) fn new(
        table: &'a [u8],
        entries: &'a [u8],
        count: usize,
        rows: usize,
    ) -> Option<Self> {
        let last = u8::try_from(count.checked_sub(1)?).ok()?;
        let is_whole = (1..=entry::MOST_ROWS).contains(&rows)
            && [4, 8].map(|exit| (4 * count + exit) * rows).contains(&table.len());
        is_whole.then(|| Self {
            cells: table.as_chunks().0,
            exits: &table[4 * count * rows..],
            entries: entries.as_chunks().0,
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
        let row = entry::base(cell);
        let exit = match self.exits.len() == 4 * usize::from(self.rows) {
            true => self.exits.as_chunks().0.get(row).and_then(|&slot| {
                match u32::from_le_bytes(slot).checked_sub(1) {
                    Some(slot) => self.entries.get(slot as usize),
                    None => Some(&[0; 8]),
                }
            }),
            false => self.exits.as_chunks().0.get(row),
        };
        exit.map_or(entry::new(0, false, 0, entry::DEAD_BASE), |exit| u64::from_le_bytes(*exit))
    }
}
