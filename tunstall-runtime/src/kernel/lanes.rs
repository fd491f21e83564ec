//! Walks eight stretches of the input at once, since one walk spends its time waiting for a load.
//!
//! Only the first stretch knows its state; the others guess. Afterwards the start of each is walked again from the true
//! state, until that walk and the guessed one agree. From there on the guess was the greedy parse. A stretch where they
//! never agree is simply walked twice, so the time stays linear.

use super::entry;
use super::sink::Sink;

pub(super) const LANES: usize = 8;

/// With fewer units, mending the seams between lanes costs more than the lanes gain.
pub(super) const SHORTEST_BLOCK: usize = 12 * LANES;

/// Rows of records between one sifting and the next.
pub(super) const ROWS: usize = 64;

/// Sifting needs room for a codeword from every row, however few it keeps.
pub(super) const LIST_SLACK: usize = ROWS + 8;

/// The low halves of the entries that each lane reached. Row 0 is where it stood before.
#[repr(align(32))]
pub(super) struct Records(pub(super) [[u32; LANES]; ROWS + 1]);

/// Each lane's codewords, in a region of its own.
pub(super) struct Lists<'a> {
    pub(super) codewords: &'a mut [u16],
    pub(super) ends: [usize; LANES],
}

/// A way to move through the tree without branching.
pub(super) trait Stepper: Copy {
    /// What one step consumes.
    type Unit: Copy + Default;

    /// How many entries of a step are recorded: the last, or both.
    const RECORDS: usize = 1;

    /// Whether a marked entry emits its own codeword, rather than that of the entry before it.
    const EMITS_OWN: bool = false;

    /// The state after `unit`, if that is as far into a word as a block starts.
    fn guess(self, unit: Self::Unit) -> u64;

    /// The transition table's entry for the node that `state` stands for.
    fn leave(self, state: u64) -> u64;

    /// The entries that a step passes through, the new state last.
    ///
    /// # Safety
    ///
    /// `base` must be that of a state from this stepper.
    unsafe fn step(self, base: usize, unit: Self::Unit) -> [u64; 2];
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
    // SAFETY: the caller's promise is the callee's.
    for &next in &unsafe { stepper.step(entry::base(state), unit) }[2 - S::RECORDS..] {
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
    let mut walker = Walker {
        stepper,
        states: guesses,
        tile: [[S::Unit::default(); TILE]; LANES],
        records: Records([[0; LANES]; ROWS + 1]),
    };

    let mut lists = Lists { codewords: lists, ends: core::array::from_fn(|lane| lane * region) };
    for done in (0..stretch).step_by(steps) {
        if (0..LANES).any(|lane| lists.ends[lane] + ROWS > (lane + 1) * region) {
            return Err(Failure::Full);
        }
        let rows = S::RECORDS * steps.min(stretch - done);
        // SAFETY: each state is the caller's or the stepper's own.
        unsafe { walker.walk(&units[done..], &starts, rows / S::RECORDS) };
        walker.records.0[rows + 1..=rows.next_multiple_of(8)].fill([0; LANES]);
        sink.kernel.sift::<S>(&walker.records, rows, &mut lists);
    }
    if walker.states.into_iter().any(|state| entry::is_dead(stepper.leave(state))) {
        return Err(Failure::Dead);
    }

    for lane in 0..LANES {
        // SAFETY: each state is the caller's or the stepper's own.
        if let Some(wrong) = unsafe {
            mend(stepper, &mut state, guesses[lane], &units[starts[lane]..][..stretch], sink)
        } {
            sink.extend(&lists.codewords[lane * region + wrong..lists.ends[lane]]);
            state = walker.states[lane];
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

/// Not a power of two, which would put every lane's loads in one bank of the cache.
const TILE: usize = ROWS + 8;

struct Walker<S: Stepper> {
    stepper: S,
    states: [u64; LANES],
    /// A copy of each lane's next units. They are then at fixed distances from one pointer, which leaves a register for
    /// each state.
    tile: [[S::Unit; TILE]; LANES],
    records: Records,
}

impl<S: Stepper> Walker<S> {
    /// Takes `steps` in each lane, from its place in `starts`.
    #[inline(never)]
    unsafe fn walk(&mut self, units: &[S::Unit], starts: &[usize; LANES], steps: usize) {
        let most = ROWS / S::RECORDS;
        for (row, &start) in self.tile.iter_mut().zip(starts) {
            match units.get(start..start + most) {
                Some(whole) => row[..most].copy_from_slice(whole),
                None => copy_rest(&units[start..], row),
            }
        }
        self.records.0[0] = self.states.map(|state| state as u32);
        // Only the high half of a state is needed to go on, and the low half is in the records.
        let (stepper, mut bases) = (self.stepper, self.states.map(entry::base));
        for step in 0..steps.min(most) {
            for (lane, base) in bases.iter_mut().enumerate() {
                // SAFETY: each state is the caller's or the stepper's own.
                let entries = unsafe { stepper.step(*base, self.tile[lane][step]) };
                for record in 0..S::RECORDS {
                    let slot = &raw mut self.records.0[1 + S::RECORDS * step + record][lane];
                    // SAFETY: `slot` comes from a live `&mut`. Volatile, or the compiler gathers each row into a vector
                    // first, which costs more than the stores that it saves.
                    unsafe { slot.write_volatile(entries[2 - S::RECORDS + record] as u32) };
                }
                *base = entry::base(entries[1]);
            }
        }
        let last = self.records.0[S::RECORDS * steps];
        self.states =
            core::array::from_fn(|lane| (bases[lane] as u64) << 32 | u64::from(last[lane]));
    }
}

/// Out of line, or the compiler merges it with the copy of a whole tile into one call of `memcpy`.
#[cold]
#[inline(never)]
fn copy_rest<T: Copy>(rest: &[T], row: &mut [T]) {
    row[..rest.len()].copy_from_slice(rest);
}
