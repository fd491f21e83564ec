//! The entries of the encoder's table, which holds the dictionary's tree as a *double array*.
//!
//! Give each node a row with a place for every symbol, and most places stay empty. So the rows are slid into one another
//! until their children fall in each other's gaps. Where a row starts is its *base*. For the words `a`, `ab`, `ac`, `b`,
//! `ba` and `c`:
//!
//! ```text
//! the root's row, base 0    a   b   c
//! the row of a,   base 2            .   ab  ac
//! the row of b,   base 5                        ba  .   .
//!                          ---------------------------------
//! slot                      0   1   2   3   4   5   6   7
//! the entry's symbol        a   b   c   b   c   a
//! the entry's base          2   5   -   -   -   -
//! ```
//!
//! A node's child for a symbol is at `base + symbol`, if the entry there names that symbol. From `a`, the symbol `b` leads
//! to slot 3, which names `b`. The symbol `a` leads to slot 2, which names `c`, so there is no word `aa`. No two rows share
//! a base, so the name cannot match by chance.
//!
//! From the low end, an entry holds the symbol (8 bits), `0xFF` if the node begins a word and 0 if not (8), the node's
//! codeword (16), and the base of its own row (32).
//!
//! A *dead* entry stands for anything that the tuned loops leave to the plain one, such as an unknown symbol. Every step
//! from it leads to another, so one check after many steps finds it.

/// The row to go to when a word has ended: the root's, with a dead entry for each symbol that the tuned loops leave to
/// the plain one.
pub const RESTART_BASE: usize = 0;

/// The row of every leaf. No entry names the symbol that leads to it from here.
pub const LEAF_BASE: usize = 1;

/// The row of every dead entry.
pub const DEAD_BASE: usize = 256;

/// The length of the first part of a table of runs: an entry for each length that a run could have.
pub const RUN_LENGTHS: usize = 256;

const BEGINS: u64 = 0xFF00;

/// The entry of a node.
#[inline]
pub const fn new(symbol: u8, begins_word: bool, codeword: u16, base: usize) -> u64 {
    symbol as u64
        | if begins_word { BEGINS } else { 0 }
        | (codeword as u64) << 16
        | (base as u64) << 32
}

/// A node's *place* in a table of runs. Instead of a base it has how many of the common symbol can follow (8 bits), and where
/// the entry that they lead to stands (24). Its codeword is that of the end of its chain.
#[inline]
pub const fn place(
    symbol: u8,
    begins_word: bool,
    last_codeword: u16,
    room: u8,
    chain_end: usize,
) -> u64 {
    new(symbol, begins_word, last_codeword, chain_end << 8 | room as usize)
}

/// The longest run that a step takes. A `span` of common symbols that starts at a multiple of its length always ends one.
pub const fn max_run(span: usize) -> usize {
    2 * span - 2
}

/// How many rows a [`cell`] can name.
pub const MOST_ROWS: usize = 1 << 15;

/// What a table of strides holds: the next row (15 bits), whether a word ended on the way (1), and that word's codeword (16).
#[inline]
pub const fn cell(row: usize, ends_word: bool, codeword: u16) -> u32 {
    row as u32 | (ends_word as u32) << 15 | (codeword as u32) << 16
}

/// The bits that each symbol has in a stride's number. Its value there is its last place in `symbols`, halved for one bit.
#[inline]
pub const fn stride_bits(symbols: [u8; 4]) -> usize {
    if symbols[0] == symbols[1] { 1 } else { 2 }
}

#[inline(always)]
pub(crate) const fn symbol(entry: u64) -> u8 {
    entry as u8
}

/// 1 if the node begins a word, so that reaching it ends the word before.
#[inline(always)]
pub(crate) const fn begins(entry: u64) -> usize {
    (entry >> 15) as usize & 1
}

#[inline(always)]
pub(crate) const fn codeword(entry: u64) -> u16 {
    (entry >> 16) as u16
}

#[inline(always)]
pub(crate) const fn base(entry: u64) -> usize {
    (entry >> 32) as usize
}

#[inline]
pub(crate) const fn is_leaf(entry: u64) -> bool {
    base(entry) == LEAF_BASE
}

#[inline]
pub(crate) const fn is_dead(entry: u64) -> bool {
    base(entry) == DEAD_BASE
}
