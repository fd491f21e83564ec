//! Prediction from the row before and from the plane before.
//!
//! With the shares *f* of the plane and *g* of the row, the prediction is *f*(behind) + *g*(above − *f*(behind and above)). No value
//! depends on one in its own row, so both directions use vectors. Differences along the row are left to the message.

use core::ops::Range;

use super::int::Int;
use super::layout::Grid;

/// How much of each neighbour is subtracted: 0 for none, 1 for a half, 2 for three quarters, and 3 for all.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Weights {
    pub(super) row: u8,
    pub(super) plane: u8,
}

/// The weight that subtracts all of a value.
#[cfg(feature = "train")]
pub(super) const WHOLE: u8 = 3;

impl Weights {
    pub(super) fn from_byte(byte: u8) -> Option<Self> {
        (byte < 16).then_some(Self { row: byte & 3, plane: byte >> 2 })
    }

    #[cfg(feature = "train")]
    pub(super) fn to_byte(self) -> u8 {
        self.row | self.plane << 2
    }
}

/// A weight as arithmetic with no branch.
#[derive(Clone, Copy)]
pub(super) struct Share<T> {
    all: T,
    part: T,
    shift: u32,
}

impl<T: Int> Share<T> {
    #[inline(always)]
    pub(super) fn new(weight: u8) -> Self {
        let mask = |is_on: bool| if is_on { !T::ZERO } else { T::ZERO };
        Self {
            all: mask(weight > 0),
            part: mask(weight == 1 || weight == 2),
            shift: u32::from(weight & 3),
        }
    }

    #[inline(always)]
    pub(super) fn of(self, value: T) -> T {
        (value & self.all).sub(value >> self.shift & self.part)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Predictor {
    pub(super) grid: Grid,
    pub(super) weights: Weights,
}

impl Predictor {
    /// The end of the piece that starts at `start`, within which the same neighbours are in reach.
    #[inline(always)]
    fn piece_end(self, start: usize, end: usize) -> usize {
        let Grid { row, plane } = self.grid;
        [row, plane, row + plane].into_iter().filter(|&edge| edge > start).fold(end, usize::min)
    }

    /// Calls `join` on each of `values`, which stand from `start` on, and its prediction from the `known` ones.
    #[inline(always)]
    fn piece<'a, T: Int>(
        self,
        known: &[T],
        start: usize,
        values: impl ExactSizeIterator<Item = (&'a mut T, T)>,
        join: impl Fn(T, T) -> T,
    ) {
        let (Grid { row, plane }, len) = (self.grid, values.len());
        let has_plane = self.weights.plane > 0 && start >= plane;
        let has_row = self.weights.row > 0 && start >= row + if has_plane { plane } else { 0 };
        let (of_row, of_plane) = (Share::new(self.weights.row), Share::new(self.weights.plane));
        let earlier = |distance: usize| &known[start - distance..][..len];
        if has_plane && has_row {
            let neighbours = earlier(row).iter().zip(earlier(plane)).zip(earlier(row + plane));
            for ((out, value), ((&above, &behind), &both)) in values.zip(neighbours) {
                *out =
                    join(value, of_plane.of(behind).add(of_row.of(above.sub(of_plane.of(both)))));
            }
        } else if has_plane || has_row {
            let (share, distance) = if has_row { (of_row, row) } else { (of_plane, plane) };
            values
                .zip(earlier(distance))
                .for_each(|((out, value), &other)| *out = join(value, share.of(other)));
        } else {
            values.for_each(|(out, value)| *out = value);
        }
    }

    /// Writes what the prediction leaves of the `values` in a `stretch`.
    #[cfg(feature = "train")]
    #[inline(always)]
    pub(super) fn subtract<T: Int>(
        self,
        values: &[T],
        mut stretch: Range<usize>,
        mut out: &mut [T],
    ) {
        while !stretch.is_empty() {
            let end = self.piece_end(stretch.start, stretch.end);
            let room;
            (room, out) = out.split_at_mut(end - stretch.start);
            self.piece(
                values,
                stretch.start,
                room.iter_mut().zip(values[stretch.start..end].iter().copied()),
                T::sub,
            );
            stretch.start = end;
        }
    }

    /// The reverse of `subtract`, in place. All that comes before the `stretch` must be done.
    #[inline(always)]
    pub(super) fn add<T: Int>(self, values: &mut [T], mut stretch: Range<usize>) {
        let Weights { row, plane } = self.weights;
        let nearest = [(row, self.grid.row), (plane, self.grid.plane)]
            .into_iter()
            .filter(|&(weight, _)| weight > 0);
        let Some(longest) = nearest.map(|(_, distance)| distance).min() else { return };
        while !stretch.is_empty() {
            let end = self.piece_end(stretch.start, stretch.end.min(stretch.start + longest));
            let (known, rest) = values[..end].split_at_mut(stretch.start);
            let with_own_value = rest.iter_mut().map(|out| {
                let value = *out;
                (out, value)
            });
            self.piece(known, stretch.start, with_own_value, T::add);
            stretch.start = end;
        }
    }
}
