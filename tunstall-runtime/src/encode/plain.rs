//! The greedy parse, one symbol at a time. Every faster way of encoding is tested against this one.

use crate::ground::bits::BitWriter;
use crate::ground::cpu::Kernel;

/// A node of the dictionary's tree, numbered however its parser likes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct State(pub u64);

impl State {
    /// Where each word begins.
    pub const ROOT: Self = Self(0);

    /// This state's one of `codewords`, for a parser that numbers its states from 0.
    #[inline]
    pub fn pick(self, codewords: &[u16]) -> u16 {
        codewords.get(self.0 as usize).copied().unwrap_or(0)
    }
}

/// What a symbol does at a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// It leads to a child.
    Go(State),
    /// It leads to a leaf: emit this codeword, and start again at the root.
    Emit(u16),
    /// It has no child here: emit this codeword, and offer the same symbol to this state, usually the root.
    Retry(u16, State),
    /// It is not in the alphabet.
    Unknown,
}

/// A dictionary's tree, as the encoder walks it.
pub trait Parser: Sync {
    /// What `symbol` does at `state`.
    fn step(&self, state: State, symbol: u8) -> Step;

    /// The codeword to emit if the input ends at `state`, which is not the root.
    fn close(&self, state: State) -> u16;

    /// Whether [`Self::feed`] is worth calling with many symbols at once.
    fn is_tuned(&self) -> bool {
        false
    }

    /// Whether a symbol that has no child always ends the word at that node, as the end of the input would. Detours do not.
    fn ends_words_in_place(&self) -> bool {
        false
    }

    /// As [`Self::feed`], from the root, for bytes of eight symbols. Returns how many symbols it had a way to take.
    fn feed_bits(
        &self,
        _: &mut State,
        _bytes: &[u8],
        _msb_first: bool,
        _: &mut BitWriter<'_>,
        _: Kernel,
    ) -> u64 {
        0
    }

    /// Walks `symbols` and writes the words that they complete. The error is the position of an unknown symbol.
    #[inline]
    fn feed(
        &self,
        state: &mut State,
        symbols: &[u8],
        writer: &mut BitWriter<'_>,
        _: Kernel,
    ) -> Result<(), usize> {
        walk(self, state, symbols, |codeword| writer.push(codeword))
    }
}

/// Stands in for the parser of a coder that only decodes.
pub struct NoParser;

impl Parser for NoParser {
    fn step(&self, _: State, _: u8) -> Step {
        Step::Unknown
    }

    fn close(&self, _: State) -> u16 {
        0
    }
}

#[inline]
pub(crate) fn walk<P: Parser + ?Sized>(
    parser: &P,
    state: &mut State,
    symbols: &[u8],
    mut emit: impl FnMut(u16),
) -> Result<(), usize> {
    let mut position = 0;
    while let Some(&symbol) = symbols.get(position) {
        let (codeword, consumed) = advance(parser, state, symbol).ok_or(position)?;
        position += usize::from(consumed);
        if let Some(codeword) = codeword {
            emit(codeword);
        }
    }
    Ok(())
}

/// Takes one step: the codeword that it emits, and whether it used up the symbol. `None` for an unknown symbol.
#[inline]
pub(crate) fn advance<P: Parser + ?Sized>(
    parser: &P,
    state: &mut State,
    symbol: u8,
) -> Option<(Option<u16>, bool)> {
    let (next, codeword, consumed) = match parser.step(*state, symbol) {
        Step::Go(child) => (child, None, true),
        Step::Emit(codeword) => (State::ROOT, Some(codeword), true),
        Step::Retry(codeword, next) => (next, Some(codeword), false),
        Step::Unknown => return None,
    };
    *state = next;
    Some((codeword, consumed))
}
