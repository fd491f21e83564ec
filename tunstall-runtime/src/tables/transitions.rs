//! The encoder's table, checked so that the tuned loops may trust it.

use super::entry;
use super::registers::{Registers, TreeRegisters};
use super::storage::Storage;

/// The parts of a [`TransitionTable`].
pub struct Transitions<B> {
    /// A little-endian [`entry`] for each slot.
    pub entries: B,
    /// The root's row, which differs from the restart row if there are detours.
    pub root_base: usize,
    /// The commonest word length. Where most words have it, word ends repeat with this period.
    pub period: usize,
    /// For each node that lacks both a codeword and some child, by base: an entry with its base and the codeword to emit
    /// instead, then the entry to resume from. It may be left empty if the words are in sorted order.
    pub detours: B,
    /// A cheaper way through the tree, if the dictionary suits one.
    pub shortcut: Shortcut,
    /// The shortcut's table.
    pub shortcut_table: B,
}

/// A cheaper way through the tree than the double array.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shortcut {
    /// There is none.
    None,
    /// A run of one symbol and the symbol after it.
    ///
    /// The edges of the common symbol cut the tree into *chains*. With each chain's entries side by side, following a run is an
    /// addition. The table has three parts:
    ///
    /// 1. [`entry::RUN_LENGTHS`] entries, of which number `n` is the node of `n` common symbols, marked as beginning a word;
    /// 2. an [`entry::place`] for each slot of the double array, which says where its node stands in the third part;
    /// 3. the chains.
    Runs {
        /// The symbol that runs are made of.
        common: u8,
        /// 8, 16 or 32: see [`max_run`](entry::max_run).
        span: usize,
    },
    /// A fixed number of symbols from a tiny alphabet.
    ///
    /// A *row* is a node at which a stride can end. The table has two parts:
    ///
    /// 1. for each possible stride, an [`entry::cell`] for each row, which gives the row that it leads to and any word that it ends;
    /// 2. each row's *exit* in 4 bytes, which leads back to the double array: 0 for the root, or else one more than the node's slot.
    ///
    /// In code that the first release generated, an exit is the slot's 8-byte entry instead.
    Strides {
        /// The alphabet, made up to four by repeats: each of two symbols stands twice, and so does the last of three.
        symbols: [u8; 4],
        /// The symbols in a stride: 2, 4 or 8.
        len: usize,
        /// The cells in a column.
        rows: usize,
    },
    /// A table that only checked-in code from the first release carries. It is taken as `None`.
    #[allow(missing_docs)]
    Grid { first: u8, len: usize, rows: usize },
}

/// A dictionary's tree as a double array.
pub struct TransitionTable {
    parts: Transitions<Storage>,
    pub(crate) registers: Registers<TreeRegisters>,
}

impl TransitionTable {
    /// # Panics
    ///
    /// If an entry points outside its table. In a `static`, that is a compile error.
    pub const fn new(parts: Transitions<&'static [u8]>) -> Self {
        let Transitions { entries, root_base, period, detours, shortcut, shortcut_table } = parts;
        check(entries, shortcut, shortcut_table);
        // Leaving a grid out here leaves it out of the program.
        let (shortcut, shortcut_table) = match shortcut {
            Shortcut::Grid { .. } => (Shortcut::None, [].as_slice()),
            _ => (shortcut, shortcut_table),
        };
        let (entries, detours) = (Storage::Static(entries), Storage::Static(detours));
        let shortcut_table = Storage::Static(shortcut_table);
        let parts = Transitions { entries, root_base, period, detours, shortcut, shortcut_table };
        Self { parts, registers: Registers::None }
    }

    /// Adds the table of a small dictionary.
    #[must_use]
    pub const fn in_registers(mut self, registers: &'static TreeRegisters) -> Self {
        self.registers.set(registers);
        self
    }

    /// # Panics
    ///
    /// If an entry points outside its table.
    #[cfg(feature = "alloc")]
    pub fn owned(
        parts: Transitions<alloc::vec::Vec<u8>>,
        registers: Option<TreeRegisters>,
    ) -> Self {
        let Transitions { entries, root_base, period, detours, shortcut, shortcut_table } = parts;
        check(&entries, shortcut, &shortcut_table);
        let [entries, detours, shortcut_table] =
            [entries, detours, shortcut_table].map(Storage::aligned);
        let parts = Transitions { entries, root_base, period, detours, shortcut, shortcut_table };
        Self { parts, registers: Registers::owned(registers) }
    }

    #[inline]
    pub(crate) fn has_detours(&self) -> bool {
        self.parts.root_base != entry::RESTART_BASE
    }

    #[inline]
    pub(crate) fn parts(&self) -> &Transitions<Storage> {
        &self.parts
    }
}

/// Slice patterns and bytewise comparisons, since the compiler's interpreter is slow and they take it the fewest steps.
const fn check(entries: &[u8], shortcut: Shortcut, shortcut_table: &[u8]) {
    const fn check_bases(mut entries: &[u8], slots: u32) {
        let [low, middle, high, _] = (slots - 256).to_le_bytes();
        while let [_, _, _, _, a, b, c, d, rest @ ..] = entries {
            let is_within =
                *d == 0 && (*c < high || *c == high && (*b < middle || *b == middle && *a <= low));
            assert!(is_within, "a row overruns the table");
            entries = rest;
        }
    }
    assert!(
        matches!(entries.len() as u64 / 8, 256..0x100_0000) && entries.len().is_multiple_of(8),
        "the table has the wrong size"
    );
    let slots = (entries.len() / 8) as u32;
    check_bases(entries, slots);
    let Shortcut::Runs { span, .. } = shortcut else { return };

    assert!(
        shortcut_table.len() as u64 / 8 < 0x100_0000 && matches!(span, 8 | 16 | 32),
        "the run table has the wrong size"
    );
    let (runs_from_root, rest) = shortcut_table.split_at(8 * entry::RUN_LENGTHS);
    let (mut places, chains) = rest.split_at(entries.len());
    check_bases(runs_from_root, slots);
    check_bases(chains, slots);
    let (first, end) = (entry::RUN_LENGTHS as u32 + slots, (shortcut_table.len() / 8) as u32);
    while let [_, _, _, _, room, a, b, c, rest @ ..] = places {
        let last = *a as u32 | (*b as u32) << 8 | (*c as u32) << 16;
        assert!(first + *room as u32 <= last && last < end, "a chain overruns the table");
        places = rest;
    }
}
