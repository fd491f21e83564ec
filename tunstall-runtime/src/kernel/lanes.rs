//! Walks eight stretches of the input at once, since one walk spends its time waiting for a load.
//!
//! Only the first stretch knows its state; the others guess. Afterwards the start of each is walked again from the true
//! state, until that walk and the guessed one agree. From there on the guess was the greedy parse. A stretch where they
//! never agree is simply walked twice, so the time stays linear.

use super::entry;
use super::sink::Sink;
use super::walker::{ROWS, Walker};

pub(super) const LANES: usize = 8;

/// With fewer units, mending the seams between lanes costs more than the lanes gain.
pub(super) const SHORTEST_BLOCK: usize = 12 * LANES;

/// Sifting needs room for a codeword from every row, however few it keeps.
pub(super) const LIST_SLACK: usize = ROWS + 8;

/// Each lane's codewords, in a region of its own.
pub(super) struct Lists<'a> {
    pub(super) codewords: &'a mut [u16],
    pub(super) ends: [usize; LANES],
}

/// A way to move through the tree without branching.
pub(super) trait Stepper: Copy {
    /// What one step consumes.
    type Unit: Copy + Default;

    /// A unit in the form that a step takes with the fewest instructions.
    type Cue: Copy;

    /// The parts of a step, each of which reaches an entry.
    const RECORDS: usize = 1;

    /// Whether a marked entry emits its own codeword, rather than that of the entry before it.
    const EMITS_OWN: bool = false;

    /// The state after `unit`, if that is as far into a word as a block starts.
    fn guess(self, unit: Self::Unit) -> u64;

    /// The transition table's entry for the node that `state` stands for.
    fn leave(self, state: u64) -> u64;

    fn cue(self, unit: Self::Unit) -> Self::Cue;

    /// The entry that this part of a step reaches. That of the last part is the new state.
    ///
    /// # Safety
    ///
    /// `cue` must be from this stepper, and `base` that of a state from it, or of the entry from the part before.
    unsafe fn step(self, part: usize, base: usize, cue: &Self::Cue) -> u64;
}

/// Why a parse emitted nothing.
pub(super) enum Failure {
    /// A lane met a dead entry.
    Dead,
    /// A lane made more codewords than its region of the lists holds.
    Full,
}

/// Takes one step, and calls `each` with every codeword that it might emit and 1 if it does.
#[inline(always)]
unsafe fn step_with<S: Stepper>(
    stepper: S,
    mut state: u64,
    unit: S::Unit,
    mut each: impl FnMut(u16, usize),
) -> u64 {
    let cue = stepper.cue(unit);
    for part in 0..S::RECORDS {
        // SAFETY: the state is the caller's or the stepper's own.
        let next = unsafe { stepper.step(part, entry::base(state), &cue) };
        each(entry::codeword(if S::EMITS_OWN { next } else { state }), entry::begins(next));
        state = next;
    }
    state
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
        let stage = |codeword, emitted| (staged[len], len) = (codeword, len + emitted);
        // SAFETY: the state is the caller's or the stepper's own.
        state = unsafe { step_with(stepper, state, unit, stage) };
    }
    if entry::is_dead(stepper.leave(state)) {
        return Err(Failure::Dead);
    }
    sink.len = len;
    Ok(state)
}

/// Parses `units` as `LANES` stretches of one length.
///
/// A lane never fills up if its region of `lists` is `RECORDS` a unit plus [`LIST_SLACK`]. The sink needs room for one
/// region and `2 * ROWS` more.
///
/// # Safety
///
/// `state` must have come from `stepper`.
pub(super) unsafe fn parallel<S: Stepper>(
    stepper: S,
    mut state: u64,
    units: &[S::Unit],
    lists: &mut [u16],
    sink: &mut Sink<'_, '_>,
) -> Result<u64, Failure> {
    let (stretch, region, steps) = (units.len() / LANES, lists.len() / LANES, ROWS / S::RECORDS);
    let starts: [usize; LANES] = core::array::from_fn(|lane| lane * stretch);
    let guesses =
        starts.map(|start| if start == 0 { state } else { stepper.guess(units[start - 1]) });
    let mut walker = Walker::new(stepper);
    // SAFETY: each state is the caller's or the stepper's own.
    unsafe { walker.start_from(guesses) };

    let mut lists = Lists { codewords: lists, ends: core::array::from_fn(|lane| lane * region) };
    for done in (0..stretch).step_by(steps) {
        if (0..LANES).any(|lane| lists.ends[lane] + ROWS > (lane + 1) * region) {
            return Err(Failure::Full);
        }
        let steps = steps.min(stretch - done);
        let records = walker.walk(sink.kernel, &units[done..], stretch, steps);
        sink.kernel.sift::<S>(records, S::RECORDS * steps, &mut lists);
    }
    if (0..LANES).any(|lane| entry::is_dead(stepper.leave(walker.state(lane)))) {
        return Err(Failure::Dead);
    }

    for lane in 0..LANES {
        // SAFETY: each state is the caller's or the stepper's own.
        if let Some(wrong) = unsafe {
            mend(stepper, &mut state, guesses[lane], &units[starts[lane]..][..stretch], sink)
        } {
            sink.extend(&lists.codewords[lane * region + wrong..lists.ends[lane]]);
            state = walker.state(lane);
        }
        sink.drain();
    }
    Ok(state)
}

/// Parses from the true `state` until the walk from `guess` agrees with it, and returns how many codewords that one had
/// emitted by then. `None` if they never agree.
#[inline]
unsafe fn mend<S: Stepper>(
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
                    (staged[len], len) = (codeword, len + emitted)
                });
            }
        }
        sink.len = len;
    }
    *state = truth;
    None
}
