//! The 64-bit entries of a transition table, which is a double-array trie.
//!
//! Rows overlap. A node's child for `symbol` stands at `base + symbol`, and is its child only if the entry there names
//! that symbol; no two rows share a base. From the low end, an entry holds the symbol (8 bits), `0xFF` if the node begins
//! a word and 0 if not (8), the node's codeword (16), and the base of its own row (32).

#![forbid(unsafe_code)]

/// The row to go to when a word has ended: the root's, with a dead entry for each symbol that the tuned loops leave to
/// the plain one.
pub const RESTART_BASE: usize = 0;

/// The row of every leaf. No entry names the symbol that leads to it from here.
pub const LEAF_BASE: usize = 1;

/// A row whose entries all lead back to it, so that one check after many steps finds any dead entry on the way.
pub const DEAD_BASE: usize = 256;

/// How many links of a run table come before its heads: one for each length that a run could have.
pub const RUN_LINKS: usize = 256;

const BEGINS: u64 = 0xFF00;

/// The entry of a node.
#[inline]
pub const fn new(symbol: u8, begins_word: bool, codeword: u16, base: usize) -> u64 {
    symbol as u64
        | if begins_word { BEGINS } else { 0 }
        | (codeword as u64) << 16
        | (base as u64) << 32
}

/// The run table's entry for the same node. In place of a base it has how many of the common symbol can follow (8 bits),
/// and the link that they lead to (24). Its codeword is that of the end of the chain.
#[inline]
pub const fn head(
    symbol: u8,
    begins_word: bool,
    last_codeword: u16,
    room: u8,
    last_link: usize,
) -> u64 {
    new(symbol, begins_word, last_codeword, last_link << 8 | room as usize)
}

/// How many rows a [`cell`] can name.
pub const MOST_ROWS: usize = 1 << 15;

/// What a table of strides or a grid holds: the next row (15 bits), whether a word ended on the way (1), and a codeword (16).
/// For a stride that is the word that ended, and in a grid it is the node's own.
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
