//! Walks eight stretches of the input at once, since one walk spends its time waiting for a load.
//!
//! Only the first stretch knows its state. The others guess that a word has just begun; afterwards the start of each is
//! walked again from the true state, until that walk and the guessed one agree. From there on the guess was the greedy
//! parse. A stretch where they never agree is simply walked twice, so the time stays linear.

use super::sink::Sink;
use super::{Vectors, entry};

pub(super) const LANES: usize = 8;

/// Rows of records between one sifting and the next.
pub(super) const ROWS: usize = 64;

/// The low halves of the entries that each lane reached. Row 0 is where it stood before.
#[repr(align(32))]
pub(super) struct Records(pub(super) [[u32; LANES]; ROWS + 1]);

/// Each lane's codewords, in a region of its own.
pub(super) struct Lists<'a> {
    pub(super) codewords: &'a mut [u16],
    pub(super) ends: [usize; LANES],
}

/// Sifting needs room for a codeword from every row, however few it keeps.
pub(super) const LIST_SLACK: usize = ROWS + 8;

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
    unsafe fn step(self, base: usize, unit: &Self::Unit) -> [u64; 2];
}

/// Takes one step, and calls `each` with every codeword that it might emit and 1 if it does.
#[inline(always)]
unsafe fn step_with<S: Stepper>(
    stepper: S,
    mut state: u64,
    unit: &S::Unit,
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
#[inline(always)]
pub(super) unsafe fn serial<S: Stepper>(
    stepper: S,
    mut state: u64,
    units: &[S::Unit],
    sink: &mut Sink<'_, '_>,
) -> Result<u64, Failure> {
    let (staged, mut len) = (&mut *sink.staged, sink.len);
    for unit in units {
        // SAFETY: the state is the caller's or the stepper's own.
        state = unsafe {
            step_with(stepper, state, unit, |codeword, emitted| {
                staged[len] = codeword;
                len += emitted;
            })
        };
    }
    if entry::is_dead(stepper.leave(state)) {
        return Err(Failure::Dead);
    }
    sink.len = len;
    Ok(state)
}

/// Why a parse emitted nothing.
pub(super) enum Failure {
    /// A lane met a dead entry.
    Dead,
    /// A lane made more codewords than its part of the lists holds.
    Full,
}

/// Parses `units` as `LANES` stretches of one length.
///
/// A lane never fills up if its part of `lists` is `RECORDS` a unit plus [`LIST_SLACK`]. The sink needs room for one part
/// and `2 * ROWS` more.
///
/// # Safety
///
/// `state` must have come from `stepper`.
#[inline(always)]
pub(super) unsafe fn parallel<S: Stepper, V: Vectors>(
    (stepper, vectors): (S, V),
    mut state: u64,
    units: &[S::Unit],
    lists: &mut [u16],
    sink: &mut Sink<'_, '_>,
) -> Result<u64, Failure> {
    let stretch = units.len() / LANES;
    let region = lists.len() / LANES;
    let guesses: [u64; LANES] = core::array::from_fn(|lane| {
        if lane == 0 { state } else { stepper.guess(units[lane * stretch - 1]) }
    });
    let mut lists = Lists { codewords: lists, ends: core::array::from_fn(|lane| lane * region) };
    let mut states = guesses;
    let mut records = Records([[0; LANES]; ROWS + 1]);
    let mut tile = [[S::Unit::default(); TILE]; LANES];

    let mut done = 0;
    while done < stretch {
        let steps = (ROWS / S::RECORDS).min(stretch - done);
        if (0..LANES).any(|lane| lists.ends[lane] + ROWS > (lane + 1) * region) {
            return Err(Failure::Full);
        }
        // Copied so that all lanes are at fixed distances from one pointer, which leaves a register for each state.
        for (lane, row) in tile.iter_mut().enumerate() {
            let source = &units[lane * stretch + done..];
            match source.get(..ROWS / S::RECORDS) {
                Some(whole) => row[..ROWS / S::RECORDS].copy_from_slice(whole),
                None => row[..source.len()].copy_from_slice(source),
            }
        }
        // SAFETY: each state is the caller's or the stepper's own.
        unsafe { walk_tile(stepper, &mut states, &tile, steps, &mut records) };
        let rows = S::RECORDS * steps;
        records.0[rows + 1..=rows.next_multiple_of(8)].fill([0; LANES]);
        vectors.sift::<S>(&records, rows, &mut lists);
        done += steps;
    }
    if states.into_iter().any(|state| entry::is_dead(stepper.leave(state))) {
        return Err(Failure::Dead);
    }

    for lane in 0..LANES {
        let (mut guess, mut kept) = (guesses[lane], lane * region);
        let mut pieces = units[lane * stretch..][..stretch].chunks(ROWS / S::RECORDS);
        while let Some(piece) = pieces.next().filter(|_| state != guess) {
            if sink.len >= ROWS {
                sink.drain(vectors);
            }
            let (staged, mut len) = (&mut *sink.staged, sink.len);
            for unit in piece {
                // SAFETY: each state is the caller's or the stepper's own.
                unsafe {
                    guess = step_with(stepper, guess, unit, |_, emitted| kept += emitted);
                    state = step_with(stepper, state, unit, |codeword, emitted| {
                        staged[len] = codeword;
                        len += emitted;
                    });
                }
                if state == guess {
                    break;
                }
            }
            sink.len = len;
        }
        if state == guess {
            sink.extend(&lists.codewords[kept..lists.ends[lane]]);
            state = states[lane];
        }
        sink.drain(vectors);
    }
    Ok(state)
}

/// Not a power of two, which would put every lane's loads in one bank of the cache.
const TILE: usize = ROWS + 8;

#[inline(never)]
unsafe fn walk_tile<S: Stepper>(
    stepper: S,
    states: &mut [u64; LANES],
    tile: &[[S::Unit; TILE]; LANES],
    steps: usize,
    records: &mut Records,
) {
    records.0[0] = states.map(|state| state as u32);
    let mut at = states.map(entry::base);
    for step in 0..steps.min(ROWS / S::RECORDS) {
        for lane in 0..LANES {
            // SAFETY: each state is the caller's or the stepper's own.
            let entries = unsafe { stepper.step(at[lane], &tile[lane][step]) };
            for record in 0..S::RECORDS {
                let slot = &raw mut records.0[1 + S::RECORDS * step + record][lane];
                // SAFETY: `slot` comes from a live `&mut`. Volatile, or the compiler gathers each row into a vector
                // first, which costs more than the stores that it saves.
                unsafe { slot.write_volatile(entries[2 - S::RECORDS + record] as u32) };
            }
            // Only the high half is needed to go on, and the low half is in the records.
            at[lane] = entry::base(entries[1]);
        }
    }
    let last = records.0[S::RECORDS * steps];
    *states = core::array::from_fn(|lane| (at[lane] as u64) << 32 | u64::from(last[lane]));
}
