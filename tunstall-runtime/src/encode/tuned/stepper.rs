//! What the lanes need of a table.

use crate::encode::vector::records::LANES;
use crate::tables::entry;

/// With fewer units, rejoining the lanes costs more than the lanes gain.
pub(super) const SHORTEST_BLOCK: usize = 12 * LANES;

/// A way to move through the tree without branching.
pub(super) trait Stepper: Copy {
    /// What one step consumes.
    type Unit: Copy + Default;

    /// A unit in the form that a step takes with the fewest instructions.
    type Prepared: Copy;

    /// The parts of a step, each of which reaches an entry.
    const RECORDS: usize = 1;

    /// With fewer units, one lane is faster than eight that must be rejoined.
    const FEWEST_FOR_LANES: usize = SHORTEST_BLOCK;

    /// Whether a marked entry emits its own codeword, rather than that of the entry before it.
    const EMITS_OWN: bool = false;

    /// The state that a walk would be in if `unit` had just begun a word. A lane that does not know its true state starts from this.
    fn guess(self, unit: Self::Unit) -> u64;

    /// The transition table's entry for the node that `state` stands for.
    fn leave(self, state: u64) -> u64;

    fn prepare(self, unit: Self::Unit) -> Self::Prepared;

    /// The entry that this part of a step reaches. That of the last part is the new state.
    ///
    /// # Safety
    ///
    /// `prepared` must be from this stepper, and `base` that of a state from it, or of the entry from the part before.
    unsafe fn step(self, part: usize, base: usize, prepared: &Self::Prepared) -> u64;
}

/// Takes one step, and calls `each` with every codeword that it might emit and 1 if it does.
#[inline(always)]
pub(super) unsafe fn step_with<S: Stepper>(
    stepper: S,
    mut state: u64,
    unit: S::Unit,
    mut each: impl FnMut(u16, usize),
) -> u64 {
    let prepared = stepper.prepare(unit);
    for part in 0..S::RECORDS {
        // SAFETY: the state is the caller's or the stepper's own.
        let next = unsafe { stepper.step(part, entry::base(state), &prepared) };
        each(entry::codeword(if S::EMITS_OWN { next } else { state }), entry::begins(next));
        state = next;
    }
    state
}
