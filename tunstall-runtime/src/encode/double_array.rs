//! The plain walk through the transition table. A state is the table's entry for the node.

use super::plain::{Parser, State, Step};
use crate::tables::entry;
use crate::tables::transitions::TransitionTable;

pub(super) struct DoubleArray<'a>(pub(super) &'a TransitionTable);

impl DoubleArray<'_> {
    /// The entry of the node that `symbol` leads to from the row at `base`.
    #[inline]
    fn child(&self, base: usize, symbol: u8) -> Option<u64> {
        let child = self.0.parts().entries.as_chunks().0.get(base.checked_add(symbol.into())?)?;
        Some(u64::from_le_bytes(*child))
            .filter(|&child| entry::symbol(child) == symbol && !entry::is_dead(child))
    }

    /// The step at a node that has no codeword, for a symbol that has no child there.
    #[inline]
    fn detour(&self, base: usize) -> Option<Step> {
        let detours = self.0.parts().detours.as_chunks::<16>().0;
        let field = |record: &[u8; 16], half: usize| u64::from_le_bytes(record.as_chunks().0[half]);
        let record = &detours
            [detours.binary_search_by_key(&base, |record| entry::base(field(record, 0))).ok()?];
        Some(Step::Retry(entry::codeword(field(record, 0)), State(field(record, 1))))
    }
}

impl Parser for DoubleArray<'_> {
    #[inline]
    fn step(&self, state: State, symbol: u8) -> Step {
        let base =
            if state == State::ROOT { self.0.parts().root_base } else { entry::base(state.0) };
        match self.child(base, symbol) {
            Some(child) if entry::is_leaf(child) => Step::Emit(entry::codeword(child)),
            Some(child) => Step::Go(State(child)),
            None if self.child(self.0.parts().root_base, symbol).is_none() => Step::Unknown,
            None => self.detour(base).unwrap_or(Step::Retry(entry::codeword(state.0), State::ROOT)),
        }
    }

    fn close(&self, state: State) -> u16 {
        entry::codeword(state.0)
    }
}
