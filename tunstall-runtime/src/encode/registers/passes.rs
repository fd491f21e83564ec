//! The passes over a block. Each is short enough for the processor to overlap its turns.
//!
//! Each function is unsafe because the CPU must have the vector's instructions, and each pointer must be good for the block.

use crate::ground::vector::bytes::{Bytes, LANE, PLACES, WIDEST};
use crate::tables::registers::{TreeLevel, TreeRegisters};

/// A position is stored as this plus its place in its lane, so one past the lane has its top bit set.
pub(super) const BIAS: u8 = 0x70;
/// A block is a multiple of this many positions.
pub(super) const STEP: usize = 2 * WIDEST;
/// The rank of the padding after the input. No node has such a child.
const NO_RANK: u8 = 0x7F;

/// Writes the rank of each of `symbols`, of which there are at least a vector's worth. Returns whether all are known.
#[inline(always)]
pub(super) unsafe fn rank<V: Bytes>(tree: &TreeRegisters, symbols: &[u8], ranks: *mut u8) -> bool {
    let last = symbols.len() - V::LEN;
    // SAFETY: no vector starts after `last`, and a row starts by byte 240. The caller promises the rest.
    unsafe {
        let (mut all, mut next) = (V::splat(0), 0);
        let first_row = LANE * (tree.rank_rows.trailing_zeros() as usize % LANE);
        let other_rows = tree.rank_rows & tree.rank_rows.wrapping_sub(1);
        while next < symbols.len() {
            let at = next.min(last);
            let bytes = V::load(symbols.as_ptr().add(at));
            let (mut found, mut rows) = (in_row(tree, first_row, bytes), other_rows);
            while rows != 0 {
                found = found.or(in_row(tree, LANE * rows.trailing_zeros() as usize, bytes));
                rows &= rows - 1;
            }
            let rank = found.add(V::splat(u8::MAX));
            rank.store(ranks.add(at));
            all = all.or(rank);
            next += V::LEN;
        }
        !all.has_top_bit()
    }
}

/// The entries of `bytes` in the row of ranks that begins at `start`, and 0 for bytes of other rows.
#[inline(always)]
unsafe fn in_row<V: Bytes>(tree: &TreeRegisters, start: usize, bytes: V) -> V {
    debug_assert!(start + LANE <= tree.ranks.len());
    // SAFETY: the caller promises the instructions and the row.
    unsafe {
        let places = bytes.xor(V::splat(start as u8)).saturating_add(V::splat(BIAS));
        V::repeat(tree.ranks.as_ptr().add(start)).shuffle(places)
    }
}

/// Pads the ranks from `end` on, for the rest of a step and the look-ahead after it.
#[inline(always)]
pub(super) unsafe fn pad<V: Bytes>(end: *mut u8) {
    for vector in 0..=STEP / V::LEN {
        // SAFETY: the caller promises the instructions and the room.
        unsafe { V::splat(NO_RANK).store(end.add(vector * V::LEN)) };
    }
}

/// The walks from a vector of positions.
struct Walks<V: Bytes> {
    /// The slot of the longest word so far, and the position after it.
    slot: V,
    jump: V,
    /// Where the current level lists the node, if it does.
    node: V,
    is_listed: V::Mask,
}

impl<V: Bytes> Walks<V> {
    /// Takes each walk one level down, if its node has the child of rank `next`.
    #[inline(always)]
    unsafe fn descend<const ROWS: usize>(&mut self, level: &TreeLevel, next: V) {
        let Self { slot, jump, node, is_listed } = *self;
        // SAFETY: the caller promises the instructions.
        unsafe {
            let goes_on = V::both(is_listed, node.look_up::<ROWS>(&level.children).greater(next));
            *self = Self {
                slot: slot.replace(goes_on, node.look_up::<ROWS>(&level.first_slot).add(next)),
                jump: jump.increment(goes_on),
                node: node.look_up::<ROWS>(&level.first_listed).add(next),
                is_listed: V::both(
                    is_listed,
                    node.look_up::<ROWS>(&level.listed_children).greater(next),
                ),
            };
        }
    }
}

/// For each of `len` positions, writes the slot of the longest word that starts there, and the position after that word.
#[inline(always)]
pub(super) unsafe fn find_words<V: Bytes, const ROWS: usize>(
    tree: &TreeRegisters,
    ranks: *const u8,
    len: usize,
    slots: *mut u8,
    jumps: *mut u8,
) {
    // SAFETY: the caller promises the instructions, and three ranks after the block.
    unsafe {
        let jump = V::repeat(PLACES.as_ptr()).add(V::splat(BIAS + 1));
        let (always, first_slot) = (V::splat(1).greater(V::splat(0)), V::splat(tree.first_slot));
        let mut at = 0;
        while at < len {
            let node = V::load(ranks.add(at));
            let mut walks = Walks { slot: node.add(first_slot), jump, node, is_listed: always };
            walks.descend::<1>(&tree.levels[0], V::load(ranks.add(at + 1)));
            walks.descend::<ROWS>(&tree.levels[1], V::load(ranks.add(at + 2)));
            walks.descend::<ROWS>(&tree.levels[2], V::load(ranks.add(at + 3)));
            walks.slot.store(slots.add(at));
            walks.jump.store(jumps.add(at));
            at += V::LEN;
        }
    }
}

/// Replaces each lane of `jumps` by the positions at which its words start. The places left over have their top bit set.
///
/// Shuffling the jumps by themselves gives jumps of 2, 4, 8 and 16 words. A position past the lane shuffles to 0, and `max` then keeps it.
/// Word number `k` starts where the jumps for the bits of `k` lead from the lane's entry.
#[inline(always)]
pub(super) unsafe fn find_starts<V: Bytes>(jumps: *mut u8, len: usize, entry: &mut V) {
    /// The vectors in flight, which hide each other's latency.
    const TOGETHER: usize = 4;
    let mut at = 0;
    // SAFETY: a block is a whole number of steps, which have at least two vectors. The caller promises the rest.
    unsafe {
        while at + TOGETHER * V::LEN <= len {
            starts_of::<V, TOGETHER>(jumps.add(at), entry);
            at += TOGETHER * V::LEN;
        }
        if at < len {
            starts_of::<V, 2>(jumps.add(at), entry);
        }
    }
}

#[inline(always)]
unsafe fn starts_of<V: Bytes, const VECTORS: usize>(jumps: *mut u8, entry: &mut V) {
    /// For each bit of a place, a top bit at the places that lack it.
    const LACKS_BIT: [u128; 4] = [
        0x0080_0080_0080_0080_0080_0080_0080_0080,
        0x0000_8080_0000_8080_0000_8080_0000_8080,
        0x0000_0000_8080_8080_0000_0000_8080_8080,
        0x0000_0000_0000_0000_8080_8080_8080_8080,
    ];
    // SAFETY: the caller promises the instructions and the vectors.
    unsafe {
        let mut doubled = [[V::splat(0); VECTORS]; 5];
        for (number, vector) in doubled[0].iter_mut().enumerate() {
            *vector = V::load(jumps.add(number * V::LEN));
        }
        for power in 0..4 {
            doubled[power + 1] = doubled[power];
            for vector in &mut doubled[power + 1] {
                *vector = vector.max(vector.shuffle(*vector));
            }
        }
        let mut starts = doubled[4];
        for exits in &mut starts {
            *exits = exits.add(V::splat((LANE as u8).wrapping_neg())).pass_through(entry);
        }
        for (jumps, lacks_bit) in doubled.iter().zip(&LACKS_BIT) {
            let lacks_bit = V::repeat(core::ptr::from_ref(lacks_bit).cast());
            for number in 0..VECTORS {
                starts[number] =
                    starts[number].max(jumps[number].shuffle(starts[number].or(lacks_bit)));
            }
        }
        for (number, vector) in starts.iter().enumerate() {
            vector.store(jumps.add(number * V::LEN));
        }
    }
}

/// Writes the slots at the `starts` to `out`, and returns how many there are.
#[inline(always)]
pub(super) unsafe fn gather<V: Bytes>(
    slots: *const u8,
    starts: *const u8,
    len: usize,
    out: *mut u8,
) -> usize {
    let (mut at, mut count) = (0, 0);
    while at < len {
        // SAFETY: the caller promises the instructions and the block, and `count` is at most `at`.
        unsafe {
            let places = V::load(starts.add(at));
            count += V::load(slots.add(at)).shuffle(places).store_live(places, out.add(count));
        }
        at += V::LEN;
    }
    count
}

/// The last of the `starts` before position `end`, which is past the first lane.
#[inline(always)]
pub(super) unsafe fn last_start(starts: *const u8, end: usize) -> usize {
    let mut lane = (end - 1) / LANE * LANE;
    loop {
        // SAFETY: the lane is within the block. Every whole lane has a start, so at most one earlier lane is read.
        let places = unsafe { *starts.add(lane).cast::<[u8; LANE]>() };
        let limit = BIAS + (end - lane).min(LANE) as u8;
        let last = places
            .into_iter()
            .fold(0, |last, place| if place < limit { last.max(place) } else { last });
        if last >= BIAS {
            return lane + usize::from(last - BIAS);
        }
        lane -= LANE;
    }
}
