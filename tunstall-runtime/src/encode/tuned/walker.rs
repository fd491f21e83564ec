//! The encoder's inner loop: a few steps in every lane, with a record of each.

use super::stepper::Stepper;
use crate::encode::vector::records::{LANES, ROWS, Records};
use crate::ground::cpu::Kernel;
use crate::tables::entry;

/// Not a power of two, which would put every lane's loads in one bank of the cache.
const LANE_GAP: usize = ROWS + 16;

/// Each lane's next units, prepared. They are then at fixed distances from one pointer, which leaves a register for each
/// state.
#[repr(align(64))]
struct NextUnits<S: Stepper>([[S::Prepared; LANE_GAP]; LANES]);

impl<S: Stepper> NextUnits<S> {
    /// Takes a walk's worth of units for each lane. The lanes start `lane_len` apart.
    #[inline(always)]
    fn fill(&mut self, stepper: S, units: &[S::Unit], lane_len: usize) {
        let most = ROWS / S::RECORDS;
        for (lane, slots) in self.0.iter_mut().enumerate() {
            let units = &units[lane * lane_len..];
            match units.get(..most) {
                Some(whole) => {
                    // Through a copy, or the compiler fears that the two overlap and uses no vectors.
                    let mut copy = [S::Unit::default(); ROWS];
                    copy[..most].copy_from_slice(whole);
                    prepare_each(stepper, &copy[..most], slots);
                }
                None => prepare_rest(stepper, units, slots),
            }
        }
    }
}

#[inline(always)]
fn prepare_each<S: Stepper>(stepper: S, units: &[S::Unit], slots: &mut [S::Prepared]) {
    slots.iter_mut().zip(units).for_each(|(prepared, &unit)| *prepared = stepper.prepare(unit));
}

/// Out of line, or the compiler merges it with the copy of a whole row into one call of `memcpy`.
#[cold]
#[inline(never)]
fn prepare_rest<S: Stepper>(stepper: S, units: &[S::Unit], slots: &mut [S::Prepared]) {
    prepare_each(stepper, units, slots);
}

pub(super) struct Walker<S: Stepper> {
    stepper: S,
    /// Only the high half of a state is needed to go on, and the low half is in the records.
    bases: [usize; LANES],
    next_units: NextUnits<S>,
    records: Records,
    rows: usize,
}

impl<S: Stepper> Walker<S> {
    #[inline]
    pub(super) fn new(stepper: S) -> Self {
        let prepared = stepper.prepare(S::Unit::default());
        let base = entry::base(stepper.guess(S::Unit::default()));
        Self {
            stepper,
            bases: [base; LANES],
            next_units: NextUnits([[prepared; LANE_GAP]; LANES]),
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
            self.bases[lane] = entry::base(state);
            self.records[lane][self.rows] = state as u32;
        }
    }

    #[inline]
    pub(super) fn state(&self, lane: usize) -> u64 {
        (self.bases[lane] as u64) << 32 | u64::from(self.records[lane][self.rows])
    }

    /// Takes `steps` in each lane.
    #[inline(never)]
    pub(super) fn walk(
        &mut self,
        kernel: Kernel,
        units: &[S::Unit],
        lane_len: usize,
        steps: usize,
    ) {
        let (next_units, stepper) = (&mut self.next_units, self.stepper);
        kernel.widened(
            #[inline(always)]
            move || next_units.fill(stepper, units, lane_len),
        );
        let (before, steps) = (self.rows.min(ROWS), steps.min(ROWS / S::RECORDS));
        self.records.iter_mut().for_each(|records| records[0] = records[before]);
        let mut bases = self.bases;
        for step in 0..steps {
            // One part of a step in all lanes before the next part, so that each load has time to arrive.
            for part in 0..S::RECORDS {
                for (lane, base) in bases.iter_mut().enumerate() {
                    // SAFETY: the stepper prepared the unit, and the base is a starting state's or came from the part before.
                    let next = unsafe { stepper.step(part, *base, &self.next_units.0[lane][step]) };
                    let slot = &raw mut self.records[lane][1 + S::RECORDS * step + part];
                    // SAFETY: `slot` comes from a live `&mut`. Volatile, or the compiler gathers the entries into
                    // vectors first, which costs more than the stores that it saves.
                    unsafe { slot.write_volatile(next as u32) };
                    *base = entry::base(next);
                }
            }
        }
        self.bases = bases;
        self.rows = S::RECORDS * steps;
    }

    /// The records of the latest walk, with zeros after them.
    #[inline]
    pub(super) fn records(&mut self) -> &Records {
        if self.rows < ROWS {
            self.records.iter_mut().for_each(|records| records[self.rows + 1..].fill(0));
        }
        &self.records
    }
}
