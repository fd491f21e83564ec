//! Takes a run of the commonest symbol in one step. [`Shortcut::Runs`] describes the table.

use core::hint::select_unpredictable;

use super::by_symbol::follow;
use super::stepper::Stepper;
use crate::encode::vector::tokens::Runs;
use crate::tables::entry;
use crate::tables::transitions::{Shortcut, TransitionTable};

/// About how many tokens make a word, for sizing blocks.
pub(super) const TOKENS_PER_WORD: usize = 3;

/// Steps over a run of the common symbol and the symbol after it. Such a *token* is `run << 8 | symbol`.
#[derive(Clone, Copy)]
pub(super) struct ByRun<'a> {
    table: &'a [[u8; 8]],
    /// The table from its first place on.
    places: &'a [[u8; 8]],
    pub(super) runs: Runs,
}

impl<'a> ByRun<'a> {
    #[inline]
    pub(super) fn new(table: &'a TransitionTable) -> Option<Self> {
        let Shortcut::Runs { common, span } = table.parts().shortcut else { return None };
        let table = table.parts().shortcut_table.as_chunks().0;
        Some(Self { table, places: table.get(entry::RUN_LENGTHS..)?, runs: Runs { common, span } })
    }
}

impl Stepper for ByRun<'_> {
    type Unit = u16;
    type Prepared = [u8; 2];
    const RECORDS: usize = 2;

    #[inline(always)]
    fn guess(self, token: u16) -> u64 {
        u64::from_le_bytes(self.places[usize::from(token as u8)])
    }

    #[inline(always)]
    fn leave(self, place: u64) -> u64 {
        u64::from_le_bytes(self.table[(entry::base(place) >> 8) - (entry::base(place) & 0xFF)])
    }

    #[inline(always)]
    fn prepare(self, token: u16) -> [u8; 2] {
        token.to_le_bytes()
    }

    #[inline(always)]
    unsafe fn step(self, part: usize, base: usize, [symbol, run]: &[u8; 2]) -> u64 {
        if part == 1 {
            // SAFETY: the base is a chain entry's. The table's check found its row whole, and there is a place for each slot.
            return unsafe { follow(self.places, base, *symbol) };
        }
        let (run, room) = (usize::from(*run), base & 0xFF);
        let over = run.wrapping_sub(room);
        let reached = select_unpredictable(run > room, over, over.wrapping_add(base >> 8));
        // SAFETY: the base is a place's. A run that fits leads at most `room` entries back from the chain's end, which the
        // table's check found within the chains; one that does not leads to one of the first 256.
        u64::from_le_bytes(*unsafe { self.table.get_unchecked(reached) })
    }
}
