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
    fn detour(&self, node: u64) -> Option<Step> {
        let base = entry::base(node);
        if self.0.has_detours() && self.0.parts().detours.is_empty() {
            return self.work_out_detour(node);
        }
        let detours = self.0.parts().detours.as_chunks::<16>().0;
        let field = |record: &[u8; 16], half: usize| u64::from_le_bytes(record.as_chunks().0[half]);
        let record = &detours
            [detours.binary_search_by_key(&base, |record| entry::base(field(record, 0))).ok()?];
        Some(Step::Retry(entry::codeword(field(record, 0)), State(field(record, 1))))
    }

    /// Where the words are in sorted order, a node's codeword shows the way to it, so detours need no table.
    #[cold]
    fn work_out_detour(&self, node: u64) -> Option<Step> {
        /// No word is longer, so a table that leads in a circle ends here.
        const DEEPEST: usize = 1 << 13;
        let (base, codeword) = (entry::base(node), entry::codeword(node));
        let mut symbols = (0..=u8::MAX).filter(|&symbol| self.child(base, symbol).is_some());
        let lowest = symbols.next()?;
        if entry::codeword(self.child(base, lowest)?) != codeword {
            // The node has a codeword of its own.
            return None;
        }
        // Such a node has a child for every symbol that leads anywhere.
        let highest = symbols.next_back().unwrap_or(lowest);
        let towards = |from: usize| {
            let mut children = (lowest..=highest).filter_map(|symbol| self.child(from, symbol));
            children.rfind(|&child| entry::codeword(child) <= codeword)
        };
        let root = self.0.parts().root_base;
        let first = towards(root)?;
        let (mut at, mut resume) = (first, entry::new(0, false, 0, root));
        for _ in 0..DEEPEST {
            at = towards(entry::base(at))?;
            resume = self.child(entry::base(resume), entry::symbol(at))?;
            if entry::base(at) == base {
                return Some(Step::Retry(entry::codeword(first), State(resume)));
            }
        }
        None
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
            None => {
                self.detour(state.0).unwrap_or(Step::Retry(entry::codeword(state.0), State::ROOT))
            }
        }
    }

    fn close(&self, state: State) -> u16 {
        entry::codeword(state.0)
    }
}
