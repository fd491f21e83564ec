//! Finds a fill value and its runs.

use alloc::vec::Vec;

use crate::array::holes::Holes;
use crate::array::int::{Int, Kind, vectorised};
use crate::array::scratch::Scratch;

/// The places at which a run is looked for, and at how many of them the fill value must be found.
const PROBES: usize = 128;
const FEWEST_FINDS: usize = 4;
const LONG_RUN: u32 = 8;

/// A bit for each of up to 64 `values` that `is_wanted`.
#[inline(always)]
pub(super) fn bits_where<T: Int>(values: &[T], is_wanted: impl Fn(T) -> bool) -> u64 {
    let mut flags = [0u8; 64];
    match values.first_chunk::<64>() {
        // The same loop, but with a length that the compiler knows.
        Some(whole) => {
            flags.iter_mut().zip(whole).for_each(|(flag, &value)| *flag = is_wanted(value).into())
        }
        None => {
            flags.iter_mut().zip(values).for_each(|(flag, &value)| *flag = is_wanted(value).into())
        }
    }
    // The product gathers the low bits of eight bytes in its top byte.
    let gathered =
        |eight: [u8; 8]| u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rev().fold(0, |bits, &eight| bits << 8 | gathered(eight))
}

#[inline(always)]
pub(super) fn places(mut bits: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let place = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}

/// The value that a sample finds most often in a run. For floats, zeros need no run, because they are far from any other value.
fn fill_value<T: Int>(values: &[T], kind: Kind) -> Option<T> {
    let is_fill = |four: &&[T]| {
        four[0] == four[1] && four[0] == four[3]
            || four[0] == T::ZERO && matches!(kind, Kind::Float { .. })
    };
    let mut found = Vec::from_iter(
        values.windows(4).step_by((values.len() / PROBES) | 1).filter(is_fill).map(|four| four[0]),
    );
    found.sort_unstable();
    let commonest = found.chunk_by(T::eq).max_by_key(|same| same.len())?;
    // Where many values come in runs, the data is calm or has steps, and prediction serves it better.
    let stands_out = 2 * commonest.len() > found.len();
    (commonest.len() >= FEWEST_FINDS && stands_out).then_some(commonest[0])
}

/// Clears the runs that are surely shorter than [`LONG_RUN`], since a branch for each would be slow. The last may go on after the
/// `bits`, and the first may have begun before them.
#[inline(always)]
fn without_short_runs(bits: u64, has_begun: bool) -> u64 {
    let starts = [1, 2, 4].into_iter().fold(bits, |bits, step| bits & bits >> step);
    let long = [1, 2, 4].into_iter().fold(starts, |bits, step| bits | bits << step);
    let first = if has_begun { bits & !bits.wrapping_add(1) } else { 0 };
    long | first | !u64::MAX.unbounded_shr(bits.leading_ones())
}

/// No hole goes on from one `plane` into the next.
pub(super) fn find_holes<T: Int>(values: &[T], kind: Kind, plane: usize) -> Holes<T> {
    let Some(fill) = fill_value(values, kind) else { return Holes::default() };
    // A narrow integer costs less than listing it would.
    let shortest = if matches!(kind, Kind::Float { .. })
        || fill.into().unsigned_abs() > 1 << 12 && T::BITS > 16
    {
        1
    } else {
        LONG_RUN
    };
    let mut runs = Vec::new();
    vectorised!(for (first, plane) in (0..).step_by(plane).zip(values.chunks(plane)) {
        let (mut start, mut is_inside) = (0, false);
        for (at, group) in (first..).step_by(64).zip(plane.chunks(64)) {
            let bits = bits_where(group, |value| value == fill);
            let bits =
                if shortest == LONG_RUN { without_short_runs(bits, is_inside) } else { bits };
            for edge in
                places(bits ^ (bits << 1 | u64::from(is_inside))).map(|place| at + place as u32)
            {
                if is_inside && edge - start >= shortest {
                    runs.push(start..edge);
                }
                (start, is_inside) = (edge, !is_inside);
            }
        }
        if is_inside {
            runs.push(start..first + plane.len() as u32);
        }
    });
    Holes { fill, runs }
}

/// The `values` with each hole given the value before it. Those at the start get the first value, so that they add no new one.
pub(super) fn cover<T: Int>(values: &[T], holes: &Holes<T>) -> Scratch<T> {
    let first = holes.stretches(values.len()).find(|(stretch, _)| !stretch.is_empty());
    let (mut covered, mut before) =
        (Scratch::new(values.len()), first.map_or(T::ZERO, |(stretch, _)| values[stretch.start]));
    let out = &mut covered[..];
    out.copy_from_slice(values);
    vectorised!(for (stretch, hole) in holes.stretches(values.len()) {
        before = values[stretch].last().copied().unwrap_or(before);
        out[hole].fill(before);
    });
    covered
}
