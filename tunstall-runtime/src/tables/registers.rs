//! The tables of a *small* dictionary, which fit in vector registers.
//!
//! Such a dictionary has at most 16 symbols, 128 words and 4 symbols per word, and each node's children are the first few symbols of
//! one order. A symbol's place in that order is its *rank*.
//!
//! Only shuffles read these tables, and no shuffle can reach outside its register. So they need no check.

/// The most symbols in a small dictionary's alphabet.
pub const SMALL_SYMBOLS: usize = 16;
/// The most words in a small dictionary.
pub const SMALL_WORDS: usize = 128;
/// The most symbols in one of its words.
pub const SMALL_WORD_LEN: usize = 4;

/// The encoder's table.
///
/// Each node with a codeword has a *slot*, and the children of a node have consecutive slots.
pub struct TreeRegisters {
    /// For each byte, one more than its rank, or 0 if it is no symbol.
    pub ranks: [u8; 256],
    /// A bit for each 16 bytes of `ranks` that are not all 0.
    pub rank_rows: u16,
    /// The slot of the root's first child.
    pub first_slot: u8,
    /// The nodes of one, two and three symbols.
    pub levels: [TreeLevel; SMALL_WORD_LEN - 1],
    /// The most nodes that any level lists.
    pub widest: usize,
    /// The codeword of each slot.
    pub codewords: [u8; 256],
    /// The slots from this one on are unused.
    pub slots: usize,
}

/// The nodes of one depth. The first level lists all of them by rank. Of each node's children, the next level lists those up to the last
/// that has children itself.
pub struct TreeLevel {
    /// How many children each node has.
    pub children: [u8; SMALL_WORDS],
    /// The slot of its first child.
    pub first_slot: [u8; SMALL_WORDS],
    /// How many of its children the next level lists.
    pub listed_children: [u8; SMALL_WORDS],
    /// Where the next level lists its first child.
    pub first_listed: [u8; SMALL_WORDS],
}

/// The decoder's table.
pub struct WordRegisters {
    /// The alphabet.
    pub symbols: [u8; SMALL_SYMBOLS],
    /// A byte that is no symbol.
    pub pad: u8,
    /// For each codeword, the places in `symbols` of its word's first two symbols, in 4 bits each.
    pub heads: [u8; SMALL_WORDS],
    /// The same for its last two.
    pub tails: [u8; SMALL_WORDS],
    /// For each codeword, one less than its word's length.
    pub last_places: [u8; SMALL_WORDS],
}

/// One of those tables, if the dictionary has it. A target with no vector loops holds nothing, so its programs leave the table out.
pub(crate) enum Registers<T: 'static> {
    None,
    #[cfg(vectors)]
    Static(&'static T),
    #[cfg(all(vectors, feature = "alloc"))]
    Owned(alloc::boxed::Box<T>),
    #[cfg(not(vectors))]
    #[expect(dead_code)]
    Never(core::convert::Infallible, core::marker::PhantomData<T>),
}

#[cfg_attr(not(vectors), expect(unused_variables))]
impl<T> Registers<T> {
    pub(crate) const fn set(&mut self, table: &'static T) {
        // A constant function may not drop the old value, which is `None`.
        #[cfg(vectors)]
        core::mem::forget(core::mem::replace(self, Self::Static(table)));
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn owned(table: Option<T>) -> Self {
        #[cfg(vectors)]
        if let Some(table) = table {
            return Self::Owned(table.into());
        }
        Self::None
    }

    #[cfg(vectors)]
    #[inline]
    pub(crate) fn get(&self) -> Option<&T> {
        match self {
            Self::None => None,
            Self::Static(table) => Some(table),
            #[cfg(feature = "alloc")]
            Self::Owned(table) => Some(table),
        }
    }
}
