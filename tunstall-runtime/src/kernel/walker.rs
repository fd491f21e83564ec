//! The encoder's inner loop: a few steps in every lane, with a record of each.

use super::lanes::{LANES, Stepper};
use super::{Kernel, entry};

/// Rows of records between one sifting and the next.
pub(super) const ROWS: usize = 64;

/// The low halves of the entries that each lane reached. Row 0 is where it stood before.
pub(super) type Records = [[u32; ROWS + 1]; LANES];

/// Not a power of two, which would put every lane's loads in one bank of the cache.
const TILE: usize = ROWS + 16;

/// The cues of each lane's next units. They are then at fixed distances from one pointer, which leaves a register for each
/// state.
#[repr(align(64))]
struct Tile<S: Stepper>([[S::Cue; TILE]; LANES]);

impl<S: Stepper> Tile<S> {
    /// Takes a walk's worth of units for each lane. The lanes start `stretch` apart.
    #[inline(always)]
    fn fill(&mut self, stepper: S, units: &[S::Unit], stretch: usize) {
        let most = ROWS / S::RECORDS;
        for (lane, cues) in self.0.iter_mut().enumerate() {
            let units = &units[lane * stretch..];
            match units.get(..most) {
                Some(whole) => {
                    // Through a copy, or the compiler fears that the cues overlap the units and uses no vectors.
                    let mut copy = [S::Unit::default(); ROWS];
                    copy[..most].copy_from_slice(whole);
                    cue_each(stepper, &copy[..most], cues);
                }
                None => cue_rest(stepper, units, cues),
            }
        }
    }
}

#[inline(always)]
fn cue_each<S: Stepper>(stepper: S, units: &[S::Unit], cues: &mut [S::Cue]) {
    cues.iter_mut().zip(units).for_each(|(cue, &unit)| *cue = stepper.cue(unit));
}

/// Out of line, or the compiler merges it with the copy of a whole row into one call of `memcpy`.
#[cold]
#[inline(never)]
fn cue_rest<S: Stepper>(stepper: S, units: &[S::Unit], cues: &mut [S::Cue]) {
    cue_each(stepper, units, cues);
}

pub(super) struct Walker<S: Stepper> {
    stepper: S,
    /// Only the high half of a state is needed to go on, and the low half is in the records.
    bases: [usize; LANES],
    tile: Tile<S>,
    records: Records,
    rows: usize,
}

impl<S: Stepper> Walker<S> {
    #[inline]
    pub(super) fn new(stepper: S) -> Self {
        let cue = stepper.cue(S::Unit::default());
        let base = entry::base(stepper.guess(S::Unit::default()));
        Self {
            stepper,
            bases: [base; LANES],
            tile: Tile([[cue; TILE]; LANES]),
            records: [[0; ROWS + 1]; LANES],
            rows: 0,
        }
    }

    /// Apart from `new`, which the compiler can then do in place.
    ///
    /// # Safety
    ///
    /// Each state must have come from the stepper.
    #[inline]
    pub(super) unsafe fn start_from(&mut self, states: [u64; LANES]) {
        for (lane, state) in states.into_iter().enumerate() {
            (self.bases[lane], self.records[lane][self.rows]) = (entry::base(state), state as u32);
        }
    }

    #[inline]
    pub(super) fn state(&self, lane: usize) -> u64 {
        (self.bases[lane] as u64) << 32 | u64::from(self.records[lane][self.rows])
    }

    /// Takes `steps` in each lane. The rows after their records are zero.
    #[inline(never)]
    pub(super) fn walk(
        &mut self,
        kernel: Kernel,
        units: &[S::Unit],
        stretch: usize,
        steps: usize,
    ) -> &Records {
        let (tile, stepper) = (&mut self.tile, self.stepper);
        kernel.widened(
            #[inline(always)]
            move || tile.fill(stepper, units, stretch),
        );
        let (before, steps) = (self.rows.min(ROWS), steps.min(ROWS / S::RECORDS));
        self.records.iter_mut().for_each(|records| records[0] = records[before]);
        let mut bases = self.bases;
        for step in 0..steps {
            // One part of a step in all lanes before the next part, so that each load has time to arrive.
            for part in 0..S::RECORDS {
                for (lane, base) in bases.iter_mut().enumerate() {
                    // SAFETY: the cue is the stepper's, and the base is a starting state's or came from the part before.
                    let next = unsafe { stepper.step(part, *base, &self.tile.0[lane][step]) };
                    let slot = &raw mut self.records[lane][1 + S::RECORDS * step + part];
                    // SAFETY: `slot` comes from a live `&mut`. Volatile, or the compiler gathers the entries into
                    // vectors first, which costs more than the stores that it saves.
                    unsafe { slot.write_volatile(next as u32) };
                    *base = entry::base(next);
                }
            }
        }
        (self.bases, self.rows) = (bases, S::RECORDS * steps);
        if self.rows < ROWS {
            self.records.iter_mut().for_each(|records| records[self.rows + 1..].fill(0));
        }
        &self.records
    }
}
