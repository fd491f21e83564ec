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

impl WordRegisters {
    /// The bytes in the table of pairs, for codewords of that width.
    pub const fn pairs_len(bits: u32) -> usize {
        9 << (2 * bits)
    }

    /// Writes the *table of pairs*, which lets a CPU without wide shuffles decode two codewords per look-up. It has 8 bytes for the symbols
    /// of each two codewords, and then a byte for the length of each two. That is 0 unless both are among the first `words`.
    pub fn write_pairs(&self, bits: u32, words: usize, out: &mut [u8]) {
        let word = |codeword: usize| {
            let (places, len) = (
                u16::from_le_bytes([self.heads[codeword], self.tails[codeword]]),
                self.last_places[codeword] % 4 + 1,
            );
            let add = |symbols: u64, place: u8| {
                symbols << 8 | u64::from(self.symbols[usize::from(places >> (4 * place) & 15)])
            };
            ((0..len).rev().fold(0, add), len)
        };
        let all: [(u64, u8); SMALL_WORDS] = core::array::from_fn(word);
        let (symbols, lens) = out.split_at_mut(8 << (2 * bits));
        let rows = symbols.as_chunks_mut().0.chunks_mut(1 << bits).zip(lens.chunks_mut(1 << bits));
        for ((symbols, lens), second) in rows.zip(&all[..words]) {
            for ((symbols, len), first) in symbols.iter_mut().zip(lens).zip(&all[..words]) {
                *symbols = (first.0 | second.0 << (8 * first.1)).to_le_bytes();
                *len = first.1 + second.1;
            }
        }
    }
}

/// Where a decoder finds its table of pairs.
#[cfg(x86_vectors)]
pub(crate) enum Pairs {
    /// It is empty if the codec has none.
    Static(&'static [u8]),
    /// The table, and the symbols that were asked for without it.
    #[cfg(feature = "std")]
    Lazy(
        alloc::boxed::Box<(
            std::sync::OnceLock<super::storage::Storage>,
            core::sync::atomic::AtomicUsize,
        )>,
    ),
}

#[cfg(x86_vectors)]
impl Pairs {
    /// For a table that is built at run time.
    #[cfg(feature = "alloc")]
    pub(crate) fn lazy() -> Self {
        #[cfg(feature = "std")]
        return Self::Lazy(alloc::boxed::Box::default());
        #[cfg(not(feature = "std"))]
        Self::Static(&[])
    }

    /// The table, if there is one by now, for a call that wants up to `len` symbols.
    #[inline]
    #[cfg_attr(not(feature = "std"), expect(unused_variables))]
    pub(crate) fn get(
        &self,
        registers: &WordRegisters,
        shape: &super::words::WordShape,
        len: usize,
    ) -> &[u8] {
        match self {
            Self::Static(table) => table,
            #[cfg(feature = "std")]
            Self::Lazy(lazy) => {
                /// Building the table takes about as long as it saves on this many symbols.
                const REPAYING_SYMBOLS: usize = 256 << 10;
                let (table, asked) = &**lazy;
                if table.get().is_none()
                    && asked
                        .fetch_add(len, core::sync::atomic::Ordering::Relaxed)
                        .saturating_add(len)
                        < REPAYING_SYMBOLS
                {
                    return &[];
                }
                table.get_or_init(|| {
                    let mut bytes = alloc::vec![0; WordRegisters::pairs_len(shape.bits)];
                    registers.write_pairs(shape.bits, shape.words.min(SMALL_WORDS), &mut bytes);
                    super::storage::Storage::aligned(bytes)
                })
            }
        }
    }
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
        #[allow(clippy::forget_non_drop, reason = "with `alloc` it has a destructor")]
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
