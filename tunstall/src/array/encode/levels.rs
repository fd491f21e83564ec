//! Lists the values that occur, so that each can be coded as its place in the list.
//!
//! That undoes a common step, decimals, a scale and an offset, without having to find out which it was.

use alloc::vec::Vec;

use crate::array::decode::MOST_LEVELS;
use crate::array::holes::Holes;
use crate::array::int::{Int, Kind, Order, change_each};
use crate::array::scratch::Scratch;

/// A sample must have this many different values more than once.
const FEWEST_REPEATS: usize = 8;

/// What a sample says of levels.
#[derive(Default)]
pub(super) struct Hint {
    /// Values repeat, but few are neighbours.
    pub(super) has_gaps: bool,
    /// A few values are much commoner than the rest, as some categories are.
    pub(super) has_favourites: bool,
}

impl Hint {
    /// All `values` end in that many `zeros`.
    pub(super) fn of<T: Int>(values: &[T], zeros: u32, holes: &Holes<T>) -> Self {
        if T::BITS == 8 {
            return Self::default();
        }
        // Wide values gain most, so they get a longer look.
        let wanted = if T::BITS == 64 {
            (values.len() / 16).clamp(128, 2048)
        } else {
            (values.len() / 32).clamp(128, 512)
        };
        let places = (0..values.len())
            .step_by((values.len() / wanted) | 1)
            .filter(|&at| !holes.touch(at..at + 1));
        let mut sample = Vec::from_iter(places.map(|at| values[at] >> zeros));
        sample.sort_unstable();
        let counts = || sample.chunk_by(T::eq).map(<[T]>::len);
        let repeats = counts().filter(|&count| count > 1).count();
        let neighbours = sample.windows(2).filter(|pair| pair[1].sub(pair[0]).into() == 1).count();
        let are_few = repeats >= FEWEST_REPEATS || 4 * counts().count() < sample.len();
        Self {
            has_gaps: are_few && 3 * neighbours <= repeats,
            has_favourites: are_few
                && counts().max().is_some_and(|most| most * counts().count() > 8 * sample.len()),
        }
    }
}

pub(super) struct Levels<T> {
    /// As ordered integers.
    pub(super) list: Vec<T>,
    pub(super) places: Scratch<i16>,
}

impl<T: Int> Levels<T> {
    /// The levels in order. `None` if there are too many to pay.
    pub(super) fn find(values: &[T], kind: Kind) -> Option<Self> {
        let most = (values.len() / if T::BITS == 64 { 2 } else { 8 }).min(MOST_LEVELS - 1);
        let (mut list, places) = number(values, most)?;
        let order = Order::new(kind, 0);
        change_each(&mut list, |level| order.apply(level));
        let (keys, mut levels) = (list.clone(), Self { list, places });
        levels.sort_by(&keys);
        Some(levels)
    }

    /// Sorts the levels by how often they occur, which suits places that nothing predicts. Returns false if the list would then
    /// cost too much.
    pub(super) fn put_commonest_first(&mut self) -> bool {
        if 64 * self.list.len() > self.places.len() {
            return false;
        }
        let mut rarity = alloc::vec![0i32; self.list.len()];
        self.places.iter().for_each(|&place| rarity[usize::from(place.cast_unsigned())] -= 1);
        self.sort_by(&rarity);
        true
    }

    fn sort_by<K: Int>(&mut self, keys: &[K]) {
        let mut sorted = Vec::from_iter(keys.iter().copied().zip(0..=u16::MAX));
        sorted.sort_unstable();
        let mut ranks = Scratch::<i16>::new(1 << 16);
        let ranks: &mut [i16; 1 << 16] = (&mut ranks[..]).try_into().expect("it has that length");
        for (rank, &(_, old)) in (0..=u16::MAX).zip(&sorted) {
            ranks[usize::from(old)] = rank.cast_signed();
        }
        self.list = sorted.iter().map(|&(_, old)| self.list[usize::from(old)]).collect();
        self.places.iter_mut().for_each(|place| *place = ranks[usize::from(place.cast_unsigned())]);
    }
}

/// Numbers at most that many different `values`, in the order in which they first occur. Returns them, and each value's number.
fn number<T: Int>(values: &[T], most: usize) -> Option<(Vec<T>, Scratch<i16>)> {
    /// Crafted values could share a slot, so a longer search gives up.
    const LONGEST_SEARCH: usize = 64;
    // A slot holds one more than a number, or 0 if it is free. A 16-bit value is its own slot.
    let slot_bits = if T::BITS == 16 { 16 } else { (4 * most + 4).ilog2().min(17) };
    let (mut slots, mut numbers) =
        (Scratch::<i16>::new(1 << slot_bits), Scratch::<i16>::new(values.len()));
    let slots = &mut slots[..];
    slots.fill(0);
    let mut found = alloc::vec![T::ZERO];
    for (number, &value) in numbers.iter_mut().zip(values) {
        let bits = value.into().cast_unsigned();
        let home = if T::BITS == 16 {
            bits & 0xFFFF
        } else {
            (bits ^ bits >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - slot_bits)
        } as usize;
        let mut held = slots[home].cast_unsigned();
        if held == 0 || T::BITS > 16 && found[usize::from(held)] != value {
            let mut tried = (home..home + LONGEST_SEARCH).map(|slot| slot & ((1 << slot_bits) - 1));
            let slot = tried.find(|&slot| {
                slots[slot] == 0 || found[usize::from(slots[slot].cast_unsigned())] == value
            })?;
            if slots[slot] == 0 {
                slots[slot] = (found.len() <= most).then_some(found.len() as i16)?;
                found.push(value);
            }
            held = slots[slot].cast_unsigned();
        }
        *number = (held - 1).cast_signed();
    }
    found.remove(0);
    Some((found, numbers))
}
