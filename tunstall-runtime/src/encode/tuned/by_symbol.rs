//! Takes one symbol per step, through the double array.

use core::hint::select_unpredictable;

use super::stepper::Stepper;
use crate::tables::entry;
use crate::tables::transitions::TransitionTable;

/// The entry for `symbol` in the row at `base` if it is there, and the restart row's if not.
///
/// # Safety
///
/// `table` must have 256 entries from `base` on.
#[inline(always)]
pub(super) unsafe fn follow(table: &[[u8; 8]], base: usize, symbol: u8) -> u64 {
    let at = |base: usize| {
        // SAFETY: the row at `base` is whole, and so the table has at least the 256 entries of the restart row.
        u64::from_le_bytes(*unsafe { table.get_unchecked(base + usize::from(symbol)) })
    };
    let (restart, child) = (at(entry::RESTART_BASE), at(base));
    select_unpredictable(entry::symbol(child) == symbol, child, restart)
}

/// Steps over one symbol at a time.
#[derive(Clone, Copy)]
pub(super) struct BySymbol<'a> {
    entries: &'a [[u8; 8]],
}

impl<'a> BySymbol<'a> {
    #[inline]
    pub(super) fn new(table: &'a TransitionTable) -> Self {
        Self { entries: table.parts().entries.as_chunks().0 }
    }

    /// Whether `state`, which safe code may have made up, is one that [`Stepper::step`] can take.
    #[inline]
    pub(super) fn admits(self, state: u64) -> bool {
        entry::base(state) <= self.entries.len() - 256
    }
}

impl Stepper for BySymbol<'_> {
    type Unit = u8;
    type Prepared = u8;

    #[inline(always)]
    fn guess(self, symbol: u8) -> u64 {
        u64::from_le_bytes(self.entries[usize::from(symbol)])
    }

    #[inline(always)]
    fn leave(self, state: u64) -> u64 {
        state
    }

    #[inline(always)]
    fn prepare(self, symbol: u8) -> u8 {
        symbol
    }

    #[inline(always)]
    unsafe fn step(self, _: usize, base: usize, &symbol: &u8) -> u64 {
        // SAFETY: the base is an entry's or an admitted state's. The table's constructor checked that 256 entries follow each
        // entry's base, and `admits` checks the same of a state.
        unsafe { follow(self.entries, base, symbol) }
    }
}
