//! The tuned encoder's outer loop: it cuts the input into blocks and picks a way through each.

use core::mem::MaybeUninit;

use super::by_run::{ByRun, TOKENS_PER_WORD};
use super::by_stride::ByStride;
use super::by_symbol::BySymbol;
use super::lanes::{self, Covered, LIST_SLACK, Lanes};
use super::sink::{CARRY, Sink};
use super::stepper::{SHORTEST_BLOCK, Stepper};
use crate::encode::double_array::DoubleArray;
use crate::encode::plain::{State, walk};
use crate::encode::vector::records::{LANES, ROWS};
use crate::ground::bits::BitWriter;
use crate::ground::cpu::Kernel;
use crate::tables::entry;
use crate::tables::transitions::{Shortcut, TransitionTable};

/// How far to go one symbol per step after a shortcut did not pay.
const SHORTCUT_PAUSE: usize = 8 << 10;

/// What each lane's scratch holds. Longer lanes need rejoining less often, and all of it must fit 32 KiB of stack, so a table
/// has room only for the units of its own shortcut.
struct Room {
    codewords: usize,
    tokens: usize,
    strides: usize,
}

const FOR_SYMBOLS: Room = Room { codewords: 1280, tokens: 0, strides: 0 };
const FOR_RUNS: Room = Room { codewords: 576, tokens: 768, strides: 0 };
const FOR_STRIDES: Room = Room { codewords: 576, tokens: 0, strides: 1536 };

/// Up to this many symbols, zeroing that much scratch would cost more than it gains.
const FEW_SYMBOLS: usize = 4096;
const FOR_FEW_SYMBOLS: Room = Room { codewords: 320, tokens: 0, strides: 0 };
const FOR_FEW_RUNS: Room = Room { codewords: 96, tokens: 64, strides: 0 };
const FOR_FEW_STRIDES: Room = Room { codewords: 96, tokens: 0, strides: 128 };

/// A token costs about as much as this many symbols taken one by one.
const TOKEN_COST: usize = 2;

/// Whether [`parse`] beats the plain walk on `len` symbols. Where words are long, that one's branches are predicted, and it
/// runs ahead of its loads.
#[inline]
pub(crate) fn pays(table: &TransitionTable, len: usize) -> bool {
    len >= SHORTEST_BLOCK || table.parts().shortcut == Shortcut::None
}

/// As [`Parser::feed`](crate::encode::plain::Parser::feed).
pub(crate) fn parse(
    table: &TransitionTable,
    kernel: Kernel,
    state: &mut State,
    symbols: &[u8],
    writer: &mut BitWriter<'_>,
) -> Result<(), usize> {
    macro_rules! with_room {
        ($room:ident) => {
            with_scratch::<
                { LANES * ($room.codewords + LIST_SLACK) },
                { $room.codewords + LIST_SLACK + 2 * ROWS + 2 * CARRY },
                { LANES * $room.tokens },
                { LANES * $room.strides },
            >(table, kernel, state, symbols, writer)
        };
    }
    match (symbols.len(), table.parts().shortcut) {
        (..SHORTEST_BLOCK, _) => short(table, state, symbols, writer),
        (..=FEW_SYMBOLS, Shortcut::Runs { .. }) => with_room!(FOR_FEW_RUNS),
        (..=FEW_SYMBOLS, Shortcut::Strides { .. }) => with_room!(FOR_FEW_STRIDES),
        (..=FEW_SYMBOLS, _) => with_room!(FOR_FEW_SYMBOLS),
        (_, Shortcut::Runs { .. }) => with_room!(FOR_RUNS),
        (_, Shortcut::Strides { .. }) => with_room!(FOR_STRIDES),
        _ => with_room!(FOR_SYMBOLS),
    }
}

/// One lane and no scratch to speak of, for a whole input of under [`SHORTEST_BLOCK`] symbols.
fn short(
    table: &TransitionTable,
    state: &mut State,
    symbols: &[u8],
    writer: &mut BitWriter<'_>,
) -> Result<(), usize> {
    if let (State::ROOT, [first, rest @ ..]) = (*state, symbols) {
        let (stepper, staged) = (BySymbol::new(table), &mut [0; SHORTEST_BLOCK]);
        let mut sink = Sink { kernel: Kernel::PORTABLE, staged, len: 0, writer };
        // SAFETY: the state is the stepper's own.
        if let Ok(after) = unsafe { lanes::serial(stepper, stepper.guess(*first), rest, &mut sink) }
        {
            *state = sink.settle(State(after));
            return Ok(());
        }
    }
    walk(&DoubleArray(table), state, symbols, |codeword| writer.push(codeword))
}

#[inline(never)]
fn with_scratch<
    const LISTS: usize,
    const STAGED: usize,
    const TOKENS: usize,
    const STRIDES: usize,
>(
    table: &TransitionTable,
    kernel: Kernel,
    state: &mut State,
    symbols: &[u8],
    writer: &mut BitWriter<'_>,
) -> Result<(), usize> {
    let sink = Sink { kernel, staged: &mut [0; STAGED], len: 0, writer };
    let lanes = Lanes { lists: &mut [MaybeUninit::uninit(); LISTS], sink, has_overflowed: false };
    let usual_word_len = table.parts().period.clamp(1, u16::MAX.into());
    Job {
        table,
        usual_word_len,
        symbols,
        lanes,
        tokens: &mut [0; TOKENS],
        strides: &mut [0; STRIDES],
        paused_until: 0,
    }
    .run(state)
}

struct Job<'a, 'w> {
    table: &'a TransitionTable,
    usual_word_len: usize,
    symbols: &'a [u8],
    lanes: Lanes<'a, 'w>,
    tokens: &'a mut [u16],
    strides: &'a mut [u8],
    /// The position from which to try the shortcut again.
    paused_until: usize,
}

impl Job<'_, '_> {
    fn run(&mut self, state: &mut State) -> Result<(), usize> {
        let by_symbol = BySymbol::new(self.table);
        let mut position = 0;
        while let rest @ [first, ..] = &self.symbols[position..] {
            self.lanes.sink.drain();
            let (covered, after) = if *state == State::ROOT {
                (1, Some(by_symbol.guess(*first)).filter(|&entry| !entry::is_dead(entry)))
            } else if !by_symbol.admits(state.0) {
                (1, None)
            } else if rest.len() >= SHORTEST_BLOCK && (position == 0 || entry::begins(state.0) == 0)
            {
                // SAFETY: the state was admitted.
                unsafe { self.finish_word(by_symbol, state.0, rest) }
            } else if let Some((covered, after)) = self.shortcut(position) {
                (covered, if covered == 0 { Some(state.0) } else { after })
            } else {
                let len = self.block_len(rest);
                let len = self
                    .paused_until
                    .checked_sub(position + 1)
                    .map_or(len, |pause| len.min(pause + SHORTEST_BLOCK));
                // SAFETY: the state was admitted.
                unsafe { self.lanes.parse(by_symbol, state.0, &rest[..len], self.usual_word_len) }
            };
            match after {
                Some(after) => *state = State(after),
                None => self.plain(state, &rest[..covered]).map_err(|offset| position + offset)?,
            }
            position += covered;
        }
        self.lanes.sink.drain();
        *state = self.lanes.sink.settle(*state);
        Ok(())
    }

    /// Blocks are of one size, so that the last is not a short one.
    fn block_len(&self, rest: &[u8]) -> usize {
        rest.len() / rest.len().div_ceil(self.lanes.most_units::<BySymbol<'_>>(self.usual_word_len))
    }

    /// Reports an unknown symbol, or takes a detour.
    #[cold]
    fn plain(&mut self, state: &mut State, symbols: &[u8]) -> Result<(), usize> {
        self.lanes.sink.flush();
        walk(&DoubleArray(self.table), state, symbols, |codeword| {
            self.lanes.sink.writer.push(codeword)
        })
    }

    /// Walks on until the next word has begun. A lane guesses that it starts one symbol into a word. If the block truly starts so,
    /// the guess is right even where all words have one length, and a wrong one would never fall into step.
    unsafe fn finish_word(
        &mut self,
        stepper: BySymbol<'_>,
        mut state: u64,
        symbols: &[u8],
    ) -> Covered {
        for (done, &symbol) in symbols.iter().enumerate() {
            // SAFETY: the state is the caller's or the stepper's own.
            let next = unsafe { stepper.step(0, entry::base(state), &symbol) };
            if entry::is_dead(next) {
                return (done + 1, None);
            }
            if entry::begins(next) == 1 {
                self.lanes.sink.extend(&[entry::codeword(state)]);
                return (done + 1, Some(next));
            }
            state = next;
        }
        (symbols.len(), Some(state))
    }

    /// Takes the table's shortcut from one symbol into a word, unless the input here does not suit it.
    fn shortcut(&mut self, position: usize) -> Option<Covered> {
        if position < self.paused_until || self.symbols.len() - position < SHORTEST_BLOCK {
            return None;
        }
        let progress = match self.table.parts().shortcut {
            Shortcut::None | Shortcut::Grid { .. } => return None,
            Shortcut::Runs { .. } => self.by_runs(ByRun::new(self.table)?, position),
            Shortcut::Strides { .. } => self.by_strides(ByStride::new(self.table)?, position),
        };
        if progress.is_none() {
            self.paused_until = position + SHORTCUT_PAUSE;
        }
        progress
    }

    fn by_runs(&mut self, stepper: ByRun<'_>, position: usize) -> Option<Covered> {
        let room = self.tokens.len().min(self.lanes.most_units::<ByRun<'_>>(TOKENS_PER_WORD));
        let (count, covered) = self.lanes.sink.kernel.tokenise(
            &self.symbols[position..],
            stepper.runs,
            &mut self.tokens[..room],
        );
        if count == 0 || covered < TOKEN_COST * count {
            return None;
        }
        let first = stepper.guess(self.symbols[position - 1].into());
        // SAFETY: `first` is the stepper's own.
        let (mut taken, mut after) =
            unsafe { self.lanes.parse(stepper, first, &self.tokens[..count], 1) };
        // The few tokens that did not make up a step in every lane still stand for many symbols.
        if let Some(place) = after.filter(|_| (1..LANES).contains(&(count - taken)))
            // SAFETY: the place is the stepper's own.
            && let (rest, Some(last)) = unsafe { self.lanes.parse(stepper, place, &self.tokens[taken..count], 1) }
        {
            (taken, after) = (taken + rest, Some(last));
        }
        Some((
            covered
                - self.tokens[taken..count]
                    .iter()
                    .map(|token| usize::from(token >> 8) + 1)
                    .sum::<usize>(),
            after.map(|after| stepper.leave(after)),
        ))
    }

    /// Strides start from the root, so they read the word's first symbol again.
    fn by_strides(&mut self, stepper: ByStride<'_>, position: usize) -> Option<Covered> {
        let units_per_word = self.usual_word_len / stepper.len.max(1);
        let room = self.strides.len().min(self.lanes.most_units::<ByStride<'_>>(units_per_word));
        let (symbols, strides) = (&self.symbols[position - 1..], &mut self.strides[..room]);
        let count = self.lanes.sink.kernel.widened(
            #[inline(always)]
            || stepper.number(symbols, strides),
        );
        if count == 0 {
            return None;
        }
        // SAFETY: the state is the stepper's own.
        let (taken, after) = unsafe {
            self.lanes.parse(stepper, stepper.guess(0), &self.strides[..count], self.usual_word_len)
        };
        Some(((taken * stepper.len).saturating_sub(1), after.map(|after| stepper.leave(after))))
    }
}
