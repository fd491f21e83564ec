//! What layers and columns work with.

use crate::decode::WordTable;
use crate::encode::plain::Parser;
use crate::ground::cpu::Kernel;

/// A dictionary's tables, and the loops to run on them.
#[derive(Clone, Copy)]
pub struct Loops<'a> {
    pub(crate) parser: &'a dyn Parser,
    pub(crate) table: &'a WordTable,
    pub(crate) min_word_len: usize,
    pub(crate) kernel: Kernel,
}

impl Loops<'_> {
    /// The width of a codeword.
    #[inline]
    pub(crate) fn bits(&self) -> u32 {
        self.table.shape().bits
    }
}
