//! The tuned encoder: eight walks through the tree at once.
//!
//! One walk spends its time waiting for loads. So a block of input is cut into eight *lanes*, which take a step each in turn.
//! Only the first lane knows what node it starts at. The others guess that a word began a little before them, and a wrong guess
//! soon falls into step, since both walks start afresh wherever they end a word together:
//!
//! ```text
//! input          A A B A A|A B B A A A      the second lane starts at the bar
//! the guess              A A B, B, A A A    it takes the A before the bar to begin a word
//! the truth      A A B,A A A,B, B, A A A    after one B the two agree
//! ```
//!
//! Afterwards each lane is *rejoined*: its start is walked again from the true node, until that walk meets the guessed one.
//!
//! | file | job |
//! |---|---|
//! | [`blocks`] | cuts the input into blocks, and picks a stepper for each |
//! | [`bits`] | does the same for packed bits |
//! | [`lanes`] | cuts a block into lanes, and rejoins them |
//! | [`walker`] | the inner loop |
//! | [`stepper`] | what a step is: [one symbol](by_symbol), or one of two *shortcuts*, [a run](by_run) and [a stride](by_stride) |
//! | [`sink`] | packs the codewords |

#[forbid(unsafe_code)]
pub(crate) mod sink;

#[allow(unsafe_code)]
mod bits;
#[allow(unsafe_code)]
mod blocks;
#[allow(unsafe_code)]
mod by_run;
#[allow(unsafe_code)]
mod by_stride;
#[allow(unsafe_code)]
mod by_symbol;
#[allow(unsafe_code)]
mod lanes;
#[allow(unsafe_code)]
mod stepper;
#[allow(unsafe_code)]
mod walker;

use super::double_array::DoubleArray;
use super::plain::{Parser, State, Step, walk};
use crate::ground::bits::BitWriter;
use crate::ground::cpu::{IS_HOSTED, Kernel};
use crate::tables::transitions::TransitionTable;

/// A transition table, or what builds one when it is first needed.
pub trait TableSource: Sync {
    /// The table.
    fn table(&self) -> &TransitionTable;
}

impl TableSource for TransitionTable {
    #[inline]
    fn table(&self) -> &Self {
        self
    }
}

impl<T: TableSource> Parser for T {
    #[inline]
    fn step(&self, state: State, symbol: u8) -> Step {
        DoubleArray(self.table()).step(state, symbol)
    }

    fn close(&self, state: State) -> u16 {
        DoubleArray(self.table()).close(state)
    }

    fn is_tuned(&self) -> bool {
        IS_HOSTED
    }

    fn ends_words_in_place(&self) -> bool {
        !self.table().has_detours()
    }

    fn feed_bits(
        &self,
        state: &mut State,
        bytes: &[u8],
        msb_first: bool,
        writer: &mut BitWriter<'_>,
        kernel: Kernel,
    ) -> u64 {
        if !self.is_tuned() || kernel == Kernel::PLAIN {
            0
        } else {
            bits::parse(self.table(), kernel, state, bytes, msb_first, writer)
        }
    }

    fn feed(
        &self,
        state: &mut State,
        symbols: &[u8],
        writer: &mut BitWriter<'_>,
        kernel: Kernel,
    ) -> Result<(), usize> {
        #[cfg(vectors)]
        if self.is_tuned()
            && let Some(outcome) =
                super::registers::feed(self.table(), kernel, state, symbols, writer)
        {
            return outcome;
        }
        if !self.is_tuned() || kernel == Kernel::PLAIN || !blocks::pays(self.table(), symbols.len())
        {
            return walk(self.table(), state, symbols, |codeword| writer.push(codeword));
        }
        blocks::parse(self.table(), kernel, state, symbols, writer)
    }
}
