//! The tuned encoder's outer loop: it cuts the input into blocks and picks a way through each.

use super::lanes::{self, Failure, LANES, LIST_SLACK, ROWS, Stepper};
use super::sink::{CARRY, Sink};
use super::strides::ByStride;
use super::transitions::{ByRun, BySymbol};
use super::{Kernel, Shortcut, TransitionTable, Vectors, entry, portable, runs};
use crate::bits::BitWriter;
use crate::parser::{State, walk};

/// With fewer units, mending the seams between lanes costs more than the lanes gain.
const SHORTEST_BLOCK: usize = 12 * LANES;

/// How far to go one symbol a step after a shortcut did not pay.
const SHORTCUT_PAUSE: usize = 8 << 10;

/// What a call works in. It is zeroed, so short inputs take less, and a shortcut has only the kind of unit it needs.
struct Scratch<const LISTS: usize, const STAGED: usize, const TOKENS: usize, const STRIDES: usize>;

/// As [`Parser::feed`](crate::parser::Parser::feed).
pub(crate) fn parse(
    table: &TransitionTable,
    kernel: Kernel,
    state: &mut State,
    symbols: &[u8],
    writer: &mut BitWriter<'_>,
) -> Result<(), usize> {
    macro_rules! with_scratch {
        (codewords: $codewords:literal, tokens: $tokens:literal, strides: $strides:literal) => {
            Scratch::<
                { LANES * ($codewords + LIST_SLACK) },
                { $codewords + LIST_SLACK + 2 * ROWS + 2 * CARRY },
                { LANES * $tokens },
                { LANES * $strides },
            >::run(table, kernel, state, symbols, writer)
        };
    }
    match (symbols.len(), table.parts().shortcut) {
        (..SHORTEST_BLOCK, _) => with_scratch!(codewords: 0, tokens: 0, strides: 0),
        (..=4096, Shortcut::None) => with_scratch!(codewords: 128, tokens: 0, strides: 0),
        (..=4096, _) => with_scratch!(codewords: 64, tokens: 64, strides: 128),
        (_, Shortcut::None) => with_scratch!(codewords: 1280, tokens: 0, strides: 0),
        (_, Shortcut::Runs { .. }) => with_scratch!(codewords: 640, tokens: 896, strides: 0),
        (_, Shortcut::Strides { .. }) => with_scratch!(codewords: 640, tokens: 0, strides: 1792),
    }
}

impl<const LISTS: usize, const STAGED: usize, const TOKENS: usize, const STRIDES: usize>
    Scratch<LISTS, STAGED, TOKENS, STRIDES>
{
    #[inline(never)]
    fn run(
        table: &TransitionTable,
        kernel: Kernel,
        state: &mut State,
        symbols: &[u8],
        writer: &mut BitWriter<'_>,
    ) -> Result<(), usize> {
        let sink = Sink { staged: &mut [0; STAGED], len: 0, writer };
        let lanes = Lanes {
            period: table.parts().period.max(1),
            lists: &mut [0; LISTS],
            sink,
            has_overflowed: false,
        };
        let job =
            Job { table, symbols, lanes, tokens: &mut [0; TOKENS], strides: &mut [0; STRIDES] };
        match kernel.0 {
            // SAFETY: the kernel proves the CPU's features.
            #[cfg(target_arch = "x86_64")]
            super::Level::Avx2 => unsafe { with_avx2(job, state) },
            _ => with_portable(job, state),
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn with_avx2(job: Job<'_, '_>, state: &mut State) -> Result<(), usize> {
    job.run(super::avx2::Avx2::new(), state)
}

#[inline(never)]
fn with_portable(job: Job<'_, '_>, state: &mut State) -> Result<(), usize> {
    job.run(portable::Portable, state)
}

/// How far a way through a block got: the symbols covered, and the entry after them unless it met a dead one.
type Progress = (usize, Option<u64>);

struct Job<'a, 'w> {
    table: &'a TransitionTable,
    symbols: &'a [u8],
    lanes: Lanes<'a, 'w>,
    tokens: &'a mut [u16],
    strides: &'a mut [u8],
}

impl Job<'_, '_> {
    #[inline(always)]
    fn run(mut self, vectors: impl Vectors, state: &mut State) -> Result<(), usize> {
        let by_symbol = self.table.by_symbol();
        let (mut position, mut paused_until) = (0, 0);
        while let rest @ [first, ..] = &self.symbols[position..] {
            let (covered, after) = if *state == State::ROOT {
                (1, Some(by_symbol.guess(*first)).filter(|&entry| !entry::is_dead(entry)))
            } else if !by_symbol.admits(state.0) {
                (1, None)
            } else if rest.len() >= SHORTEST_BLOCK && (position == 0 || entry::begins(state.0) == 0)
            {
                // SAFETY: the state was admitted.
                unsafe { self.to_next_word(by_symbol, state.0, rest) }
            } else if let Some(progress) =
                self.shortcut(vectors, state.0, position, &mut paused_until)
            {
                progress
            } else {
                let len = if position < paused_until {
                    rest.len().min(paused_until - position + SHORTEST_BLOCK)
                } else {
                    rest.len()
                };
                // SAFETY: the state was admitted.
                unsafe {
                    self.lanes.parse((by_symbol, vectors), state.0, &rest[..len], self.lanes.period)
                }
            };
            match after {
                Some(after) => *state = State(after),
                None => self.plain(state, &rest[..covered]).map_err(|offset| position + offset)?,
            }
            self.lanes.sink.drain(vectors);
            position += covered;
        }
        self.lanes.sink.flush();
        // These loops emit a word only on seeing the symbol after it, but the plain one emits a leaf at once.
        if entry::is_leaf(state.0) {
            self.lanes.sink.writer.push(entry::codeword(core::mem::replace(state, State::ROOT).0));
        }
        Ok(())
    }

    /// Reports an unknown symbol, or takes a detour.
    #[cold]
    fn plain(&mut self, state: &mut State, symbols: &[u8]) -> Result<(), usize> {
        self.lanes.sink.flush();
        walk(self.table, state, symbols, |codeword| self.lanes.sink.writer.push(codeword))
    }

    /// Starts a block one symbol into a word, as the lanes guess that they do.
    #[inline(always)]
    unsafe fn to_next_word(
        &mut self,
        stepper: BySymbol<'_>,
        mut state: u64,
        symbols: &[u8],
    ) -> Progress {
        for (done, symbol) in symbols.iter().enumerate() {
            // SAFETY: the state is the caller's or the stepper's own.
            let [_, next] = unsafe { stepper.step(entry::base(state), symbol) };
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

    /// Takes the table's shortcut from a `state` that is one symbol into a word, unless the input here does not suit it.
    #[inline(always)]
    fn shortcut(
        &mut self,
        vectors: impl Vectors,
        state: u64,
        position: usize,
        paused_until: &mut usize,
    ) -> Option<Progress> {
        if position < *paused_until || self.symbols.len() - position < SHORTEST_BLOCK {
            return None;
        }
        let progress = match (self.table.by_run(), self.table.by_stride()) {
            (Some(stepper), _) => self.by_runs((stepper, vectors), position),
            (_, Some(stepper)) => self.by_strides((stepper, vectors), position),
            _ => return None,
        };
        match progress {
            Some((0, _)) => Some((0, Some(state))),
            Some(progress) => Some(progress),
            None => {
                *paused_until = position + SHORTCUT_PAUSE;
                None
            }
        }
    }

    #[inline(always)]
    fn by_runs(&mut self, way: (ByRun<'_>, impl Vectors), position: usize) -> Option<Progress> {
        let (stepper, vectors) = way;
        let room = self.tokens.len().min(self.lanes.most_units::<ByRun<'_>>(4));
        let (count, covered) = runs::tokenise(
            vectors,
            &self.symbols[position..],
            stepper.common,
            stepper.span,
            &mut self.tokens[..room],
        );
        // A token costs about as much as two symbols.
        if count == 0 || covered < 2 * count {
            return None;
        }
        let head = stepper.guess(self.symbols[position - 1].into());
        // SAFETY: the head is the stepper's own.
        let (taken, after) = unsafe { self.lanes.parse_all(way, head, &self.tokens[..count], 1) };
        Some((
            covered
                - self.tokens[taken..count]
                    .iter()
                    .map(|token| usize::from(token >> 8) + 1)
                    .sum::<usize>(),
            after,
        ))
    }

    /// Strides start from the root, so they read the word's first symbol again.
    #[inline(always)]
    fn by_strides(
        &mut self,
        way: (ByStride<'_>, impl Vectors),
        position: usize,
    ) -> Option<Progress> {
        let (stepper, period) = (way.0, self.lanes.period);
        let room =
            self.strides.len().min(self.lanes.most_units::<ByStride<'_>>(period / stepper.len));
        let count = stepper.number(&self.symbols[position - 1..], &mut self.strides[..room]);
        if count == 0 {
            return None;
        }
        // SAFETY: the state is the stepper's own.
        let (taken, after) =
            unsafe { self.lanes.parse_all(way, stepper.guess(0), &self.strides[..count], period) };
        Some(((taken * stepper.len).saturating_sub(1), after))
    }
}

struct Lanes<'a, 'w> {
    period: usize,
    lists: &'a mut [u16],
    sink: Sink<'a, 'w>,
    /// Blocks are sized for words of the usual length, since long stretches have fewer seams, until one overflows.
    has_overflowed: bool,
}

impl Lanes<'_, '_> {
    /// The longest block, if a word usually takes that many units.
    #[inline(always)]
    fn most_units<S: Stepper>(&self, units_per_word: usize) -> usize {
        let codewords = self.lists.len() - LANES * LIST_SLACK;
        let sure = (codewords / S::RECORDS).max(SHORTEST_BLOCK);
        if self.has_overflowed { sure } else { sure.max(codewords * units_per_word.min(8) * 2 / 3) }
    }

    /// Parses a block from the start of `units`, and returns how many it took.
    #[inline(always)]
    unsafe fn parse<S: Stepper>(
        &mut self,
        way: (S, impl Vectors),
        state: u64,
        units: &[S::Unit],
        period: usize,
    ) -> Progress {
        // Blocks of one size, so that the last is not a short one.
        let len = units.len() / units.len().div_ceil(self.most_units::<S>(period));
        // SAFETY: the caller's promise is the callee's.
        unsafe { self.parse_all(way, state, &units[..len], period) }
    }

    /// Parses all but a few of `units`, or none if they overflow the lists, and returns how many it took.
    ///
    /// # Safety
    ///
    /// `state` must have come from the stepper.
    #[inline(always)]
    unsafe fn parse_all<S: Stepper>(
        &mut self,
        way: (S, impl Vectors),
        state: u64,
        units: &[S::Unit],
        period: usize,
    ) -> Progress {
        // Lanes a whole number of periods apart are in step even where every word has that length.
        let most = units.len() / LANES;
        let stretch = if period <= most / 8 { most - most % period } else { most };
        // SAFETY: the caller's promise is the callees'.
        let (taken, outcome) = unsafe {
            match units.len() {
                ..SHORTEST_BLOCK => {
                    (units.len(), lanes::serial(way.0, state, units, &mut self.sink))
                }
                _ => (
                    LANES * stretch,
                    lanes::parallel(
                        way,
                        state,
                        &units[..LANES * stretch],
                        self.lists,
                        &mut self.sink,
                    ),
                ),
            }
        };
        match outcome {
            Ok(after) => (taken, Some(way.0.leave(after))),
            Err(Failure::Dead) => (taken, None),
            Err(Failure::Full) => {
                self.has_overflowed = true;
                (0, Some(state))
            }
        }
    }
}
