//! Parses one block as eight lanes, and rejoins them. A lane that never meets the true walk is simply walked twice, so the
//! time stays linear.

use core::mem::MaybeUninit;

use super::sink::Sink;
use super::stepper::{SHORTEST_BLOCK, Stepper, step_with};
use super::walker::Walker;
use crate::encode::vector::records::{LANES, Lists, ROWS};
use crate::tables::entry;

/// Collecting needs room for a codeword from every row, however few it keeps.
pub(super) const LIST_SLACK: usize = ROWS + 8;

/// About how many words it takes a guess to fall into step.
const RUN_UP_WORDS: usize = 4;

/// Blocks are sized for words of at most this many units, with a third of the lists to spare.
const MOST_UNITS_PER_WORD: usize = 8;

/// Lanes are cut to a whole number of words only if that shortens them by at most one part in this many.
const LEAST_WORDS_TO_ALIGN: usize = 8;

/// How far a way through a block got: the symbols covered, and the entry after them unless it met a dead one.
pub(super) type Covered = (usize, Option<u64>);

pub(super) struct Lanes<'a, 'w> {
    pub(super) lists: &'a mut [MaybeUninit<u16>],
    pub(super) sink: Sink<'a, 'w>,
    /// Blocks are sized for words of the usual length, since long lanes need less rejoining, until one overflows.
    pub(super) has_overflowed: bool,
}

impl Lanes<'_, '_> {
    /// The longest block.
    pub(super) fn most_units<S: Stepper>(&self, units_per_word: usize) -> usize {
        let codewords = self.lists.len() - LANES * LIST_SLACK;
        let sure = (codewords / S::RECORDS).max(SHORTEST_BLOCK);
        if self.has_overflowed {
            sure
        } else {
            sure.max(codewords * units_per_word.min(MOST_UNITS_PER_WORD) * 2 / 3)
        }
    }

    /// Parses all but a few of `units`, or none if they overflow the lists, and returns how many it took and the
    /// stepper's state after them.
    ///
    /// # Safety
    ///
    /// `state` must have come from the stepper.
    #[inline]
    pub(super) unsafe fn parse<S: Stepper>(
        &mut self,
        stepper: S,
        state: u64,
        units: &[S::Unit],
        usual_word_len: usize,
    ) -> Covered {
        let (taken, outcome) = if units.len() < S::FEWEST_FOR_LANES {
            // Only a stepper that meets no dead entries takes several pieces, so a failure has emitted nothing.
            let outcome = units.chunks(SHORTEST_BLOCK).try_fold(state, |state, piece| {
                self.sink.drain();
                // SAFETY: the state is the caller's or the stepper's own.
                unsafe { serial(stepper, state, piece, &mut self.sink) }
            });
            (units.len(), outcome)
        } else {
            // Where every word has one length, only lanes a whole number of words apart ever fall into step.
            let most = units.len() / LANES;
            let lane_len = if usual_word_len <= most / LEAST_WORDS_TO_ALIGN {
                most - most % usual_word_len
            } else {
                most
            };
            let block = &units[..LANES * lane_len];
            // SAFETY: the caller's promise is the callee's.
            (block.len(), unsafe {
                parallel(stepper, state, block, usual_word_len, self.lists, &mut self.sink)
            })
        };
        match outcome {
            Ok(after) => (taken, Some(after)),
            Err(Failure::Dead) => (taken, None),
            Err(Failure::Full) => {
                self.has_overflowed = true;
                (0, Some(state))
            }
        }
    }
}

/// Why a parse emitted nothing.
pub(super) enum Failure {
    /// A lane met a dead entry.
    Dead,
    /// A lane made more codewords than its region of the lists holds.
    Full,
}

/// Parses `units` in one lane. The sink must have room for `RECORDS` codewords a unit.
///
/// # Safety
///
/// `state` must have come from `stepper`.
#[inline]
pub(super) unsafe fn serial<S: Stepper>(
    stepper: S,
    mut state: u64,
    units: &[S::Unit],
    sink: &mut Sink<'_, '_>,
) -> Result<u64, Failure> {
    let (staged, mut len) = (&mut *sink.staged, sink.len);
    for &unit in units {
        let stage = |codeword, emitted| {
            staged[len] = codeword;
            len += emitted;
        };
        // SAFETY: the state is the caller's or the stepper's own.
        state = unsafe { step_with(stepper, state, unit, stage) };
    }
    if entry::is_dead(stepper.leave(state)) {
        return Err(Failure::Dead);
    }
    sink.len = len;
    Ok(state)
}

/// Parses `units` as `LANES` lanes of one length.
///
/// A lane never fills up if its region of `lists` is `RECORDS` a unit plus [`LIST_SLACK`]. The sink needs room for one
/// region and `2 * ROWS` more.
///
/// # Safety
///
/// `state` must have come from `stepper`.
unsafe fn parallel<S: Stepper>(
    stepper: S,
    mut state: u64,
    units: &[S::Unit],
    usual_word_len: usize,
    lists: &mut [MaybeUninit<u16>],
    sink: &mut Sink<'_, '_>,
) -> Result<u64, Failure> {
    let (lane_len, region, steps) = (units.len() / LANES, lists.len() / LANES, ROWS / S::RECORDS);
    let starts: [usize; LANES] = core::array::from_fn(|lane| lane * lane_len);
    let mut walker = Walker::new(stepper);
    // Each lane's guess is where a run-up through the end of the lane before it leads. A step in all lanes at once costs a
    // fraction of one in rejoining.
    let run_up = (RUN_UP_WORDS * usual_word_len).min(steps).min(lane_len - 1);
    // SAFETY: each state is the stepper's own.
    unsafe {
        walker.start_from(starts.map(|start| stepper.guess(units[start + lane_len - run_up - 1])))
    };
    walker.walk(sink.kernel, &units[lane_len - run_up..], lane_len, run_up);
    let guesses =
        core::array::from_fn(|lane| if lane == 0 { state } else { walker.state(lane - 1) });
    // SAFETY: each state is the caller's or the stepper's own.
    unsafe { walker.start_from(guesses) };

    let mut lists = Lists { codewords: lists, ends: core::array::from_fn(|lane| lane * region) };
    for done in (0..lane_len).step_by(steps) {
        if (0..LANES).any(|lane| lists.ends[lane] + ROWS > (lane + 1) * region) {
            return Err(Failure::Full);
        }
        let steps = steps.min(lane_len - done);
        walker.walk(sink.kernel, &units[done..], lane_len, steps);
        sink.kernel.collect(S::EMITS_OWN, walker.records(), S::RECORDS * steps, &mut lists);
    }
    if (0..LANES).any(|lane| entry::is_dead(stepper.leave(walker.state(lane)))) {
        return Err(Failure::Dead);
    }

    for lane in 0..LANES {
        // SAFETY: each state is the caller's or the stepper's own.
        if let Some(wrong) = unsafe {
            rejoin(stepper, &mut state, guesses[lane], &units[starts[lane]..][..lane_len], sink)
        } {
            let right = &lists.codewords[lane * region + wrong..lists.ends[lane]];
            // SAFETY: collecting wrote the lane's region up to its end.
            sink.extend(unsafe { core::slice::from_raw_parts(right.as_ptr().cast(), right.len()) });
            state = walker.state(lane);
        }
    }
    sink.drain();
    Ok(state)
}

/// Parses from the true `state` until the walk from `guess` agrees with it, and returns how many codewords that one had
/// emitted by then. `None` if they never agree.
#[inline]
unsafe fn rejoin<S: Stepper>(
    stepper: S,
    state: &mut u64,
    mut guess: u64,
    units: &[S::Unit],
    sink: &mut Sink<'_, '_>,
) -> Option<usize> {
    let (mut truth, mut wrong) = (*state, 0);
    for piece in units.chunks(ROWS / S::RECORDS) {
        if sink.len >= ROWS {
            sink.drain();
        }
        let (staged, mut len) = (&mut *sink.staged, sink.len);
        for &unit in piece {
            if truth == guess {
                sink.len = len;
                return Some(wrong);
            }
            // SAFETY: each state is the caller's or the stepper's own.
            unsafe {
                guess = step_with(stepper, guess, unit, |_, emitted| wrong += emitted);
                truth = step_with(stepper, truth, unit, |codeword, emitted| {
                    staged[len] = codeword;
                    len += emitted;
                });
            }
        }
        sink.len = len;
    }
    *state = truth;
    None
}
