//! Takes one symbol a step with a single load, for a narrow range of symbols.

use super::columns::Columns;
use super::entry;
use super::lanes::Stepper;

/// Symbols checked at a time. A piece with any outside the range is left whole.
const PIECE: usize = 256;

#[derive(Clone, Copy)]
pub(super) struct ByGrid<'a> {
    columns: Columns<'a>,
    first: u8,
    last_column: u8,
}

impl<'a> ByGrid<'a> {
    #[inline]
    pub(super) fn new(table: &'a [u8], first: u8, len: usize, rows: usize) -> Option<Self> {
        Some(Self { columns: Columns::new(table, len, rows)?, first, last_column: (len - 1) as u8 })
    }

    /// How many of `symbols` are known to be within the range.
    #[inline(always)]
    pub(super) fn reach(self, symbols: &[u8]) -> usize {
        let is_within = |piece: &[u8]| {
            piece.iter().fold(0, |most, symbol| symbol.wrapping_sub(self.first).max(most))
                <= self.last_column
        };
        let (pieces, rest) = symbols.as_chunks::<PIECE>();
        for (done, piece) in pieces.iter().enumerate() {
            if !is_within(piece) {
                return done * PIECE;
            }
        }
        symbols.len() - if is_within(rest) { 0 } else { rest.len() }
    }
}

impl Stepper for ByGrid<'_> {
    type Unit = u8;
    type Cue = u32;

    #[inline(always)]
    fn guess(self, symbol: u8) -> u64 {
        // SAFETY: the cue is this table's, and the row is 0.
        unsafe { self.step(0, 0, &self.cue(symbol)) }
    }

    /// All leaves share a row, so the codeword is the cell's.
    #[inline(always)]
    fn leave(self, cell: u64) -> u64 {
        entry::new(0, false, entry::codeword(cell), entry::base(self.columns.exit(cell)))
    }

    #[inline(always)]
    fn cue(self, symbol: u8) -> u32 {
        self.columns.start(symbol.wrapping_sub(self.first))
    }

    #[inline(always)]
    unsafe fn step(self, _: usize, row: usize, &start: &u32) -> u64 {
        // SAFETY: the caller's promise is the callee's.
        unsafe { self.columns.cell(start, row) }
    }
}
