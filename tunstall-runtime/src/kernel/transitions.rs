//! The encoder's table, checked so that its steppers may trust it.

use core::hint::select_unpredictable;

use super::entry;
use super::lanes::Stepper;
use crate::storage::Storage;

/// The parts of a [`TransitionTable`].
pub struct Transitions<B> {
    /// A little-endian [`entry`] for each slot.
    pub entries: B,
    /// The root's row, which differs from the restart row if there are detours.
    pub root_base: usize,
    /// The commonest word length.
    pub period: usize,
    /// For each node that lacks both a codeword and some child, by base: an entry with its base and the codeword to emit
    /// instead, then the entry to resume from.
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
    /// A link is a node's ordinary entry. The table has [`entry::RUN_LINKS`] links, of which link `n` is the node of `n`
    /// common symbols, marked as beginning a word; then an [`entry::head`] for each slot; then the links of all nodes, in the
    /// order that the common symbol leads through them.
    Runs {
        /// The symbol that runs are made of.
        common: u8,
        /// 8, 16 or 32: see [`max_run`](super::runs::max_run).
        span: usize,
    },
    /// A fixed number of symbols from a tiny alphabet.
    ///
    /// The table has a column for each such stride, of an [`entry::cell`] for each row, then each row's ordinary entry.
    Strides {
        /// The alphabet. Two symbols stand here twice each, and the last of three does.
        symbols: [u8; 4],
        /// The symbols in a stride: 2, 4 or 8.
        len: usize,
        /// The cells in a column.
        rows: usize,
    },
    /// One symbol a step, from a narrow range.
    ///
    /// The table is as for strides, with a column for each symbol. Row 0 is that of every leaf.
    Grid {
        /// The symbol of the first column. The range may wrap from 255 to 0.
        first: u8,
        /// The columns.
        len: usize,
        /// The cells in a column.
        rows: usize,
    },
}

/// A dictionary's tree as a double array.
pub struct TransitionTable(Transitions<Storage>);

impl TransitionTable {
    /// # Panics
    ///
    /// If an entry points outside its table. In a `static`, that is a compile error.
    pub const fn new(parts: Transitions<&'static [u8]>) -> Self {
        let Transitions { entries, root_base, period, detours, shortcut, shortcut_table } = parts;
        check(entries, shortcut, shortcut_table);
        let (entries, detours) = (Storage::Static(entries), Storage::Static(detours));
        Self(Transitions {
            entries,
            root_base,
            period,
            detours,
            shortcut,
            shortcut_table: Storage::Static(shortcut_table),
        })
    }

    /// # Panics
    ///
    /// If an entry points outside its table.
    #[cfg(feature = "alloc")]
    pub fn owned(parts: Transitions<alloc::vec::Vec<u8>>) -> Self {
        let Transitions { entries, root_base, period, detours, shortcut, shortcut_table } = parts;
        check(&entries, shortcut, &shortcut_table);
        let [entries, detours, shortcut_table] =
            [entries, detours, shortcut_table].map(|bytes| Storage::Owned(bytes.into()));
        Self(Transitions { entries, root_base, period, detours, shortcut, shortcut_table })
    }

    #[inline]
    pub(crate) fn parts(&self) -> &Transitions<Storage> {
        &self.0
    }

    #[inline]
    pub(super) fn by_symbol(&self) -> BySymbol<'_> {
        BySymbol { entries: self.0.entries.as_chunks().0 }
    }

    #[inline]
    pub(super) fn by_run(&self) -> Option<ByRun<'_>> {
        let Shortcut::Runs { common, span } = self.0.shortcut else { return None };
        let table = self.0.shortcut_table.as_chunks().0;
        Some(ByRun { table, heads: table.get(entry::RUN_LINKS..)?, common, span })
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
    let (run_links, rest) = shortcut_table.split_at(8 * entry::RUN_LINKS);
    let (mut heads, links) = rest.split_at(entries.len());
    check_bases(run_links, slots);
    check_bases(links, slots);
    let (first, end) = (entry::RUN_LINKS as u32 + slots, (shortcut_table.len() / 8) as u32);
    while let [_, _, _, _, room, a, b, c, rest @ ..] = heads {
        let last = *a as u32 | (*b as u32) << 8 | (*c as u32) << 16;
        assert!(first + *room as u32 <= last && last < end, "a chain overruns the table");
        heads = rest;
    }
}

/// The entry for `symbol` in the row at `base` if it is there, and the restart row's if not.
///
/// # Safety
///
/// `table` must have 256 entries from `base` on.
#[inline(always)]
unsafe fn follow(table: &[[u8; 8]], base: usize, symbol: u8) -> u64 {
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

impl BySymbol<'_> {
    /// Whether `state`, which safe code may have made up, is one that [`Stepper::step`] can take.
    #[inline]
    pub(super) fn admits(self, state: u64) -> bool {
        entry::base(state) <= self.entries.len() - 256
    }
}

impl Stepper for BySymbol<'_> {
    type Unit = u8;
    type Cue = u8;

    #[inline(always)]
    fn guess(self, symbol: u8) -> u64 {
        u64::from_le_bytes(self.entries[usize::from(symbol)])
    }

    #[inline(always)]
    fn leave(self, state: u64) -> u64 {
        state
    }

    #[inline(always)]
    fn cue(self, symbol: u8) -> u8 {
        symbol
    }

    #[inline(always)]
    unsafe fn step(self, _: usize, base: usize, &symbol: &u8) -> u64 {
        // SAFETY: `check` found the row of every entry whole, and the base is an entry's or an admitted state's.
        unsafe { follow(self.entries, base, symbol) }
    }
}

/// Steps over a run of the common symbol and the symbol after it, given as `run << 8 | symbol`.
#[derive(Clone, Copy)]
pub(super) struct ByRun<'a> {
    table: &'a [[u8; 8]],
    /// The table from its first head on.
    heads: &'a [[u8; 8]],
    pub(super) common: u8,
    pub(super) span: usize,
}

impl Stepper for ByRun<'_> {
    type Unit = u16;
    type Cue = [u8; 2];
    const RECORDS: usize = 2;

    #[inline(always)]
    fn guess(self, token: u16) -> u64 {
        u64::from_le_bytes(self.heads[usize::from(token as u8)])
    }

    #[inline(always)]
    fn leave(self, head: u64) -> u64 {
        u64::from_le_bytes(self.table[(entry::base(head) >> 8) - (entry::base(head) & 0xFF)])
    }

    #[inline(always)]
    fn cue(self, token: u16) -> [u8; 2] {
        token.to_le_bytes()
    }

    #[inline(always)]
    unsafe fn step(self, part: usize, base: usize, [symbol, run]: &[u8; 2]) -> u64 {
        if part == 1 {
            // SAFETY: the base is a link's. `check` found each link's row whole among the entries, and there are as many heads.
            return unsafe { follow(self.heads, base, *symbol) };
        }
        let (run, room) = (usize::from(*run), base & 0xFF);
        let over = run.wrapping_sub(room);
        let place = select_unpredictable(run > room, over, over.wrapping_add(base >> 8));
        // SAFETY: the base is a head's. A run that fits leads at most `room` links back from the last, which `check` found
        // within the links; one that does not leads to one of the first 256.
        u64::from_le_bytes(*unsafe { self.table.get_unchecked(place) })
    }
}
