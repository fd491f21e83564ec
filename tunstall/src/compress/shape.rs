//! An array's shape, and how its values are cut into blocks.

use std::ops::Range;

use crate::array::layout::{Grid, Layout, MOST_CHANNELS};
use crate::train::DataType;

/// A shorter row is too short for vectors, so it is joined with the next axis.
const SHORTEST_ROW: u64 = 8;

/// The lengths of the last axes, which are all that prediction uses. The first varies fastest, and a missing one is endless.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Shape([u64; 4]);

impl Shape {
    pub(super) const LINE: Self = Self([u64::MAX; 4]);

    /// The last of `axes` varies fastest. The first is taken as endless, so that several such arrays may follow one another.
    pub(super) fn of(axes: impl DoubleEndedIterator<Item = u64>) -> Self {
        let (mut lengths, mut axes) = (Self::LINE.0, axes.rev().filter(|&len| len > 1).peekable());
        for length in &mut lengths {
            *length = axes.next().filter(|_| axes.peek().is_some()).unwrap_or(u64::MAX);
        }
        Self(lengths)
    }

    /// With a last axis of that many `channels`, unless it has one.
    pub(super) fn with_channels(self, channels: usize) -> Self {
        let [first, second, third, _] = self.0;
        if channels < 2 || first == channels as u64 {
            self
        } else {
            Self([channels as u64, first, second, third])
        }
    }

    /// The channels, the values of one channel in a row, and the rows in a plane.
    fn parts(self) -> [u64; 3] {
        let has_channels = self.0[0] <= MOST_CHANNELS as u64;
        let [channels, row, rows, planes] =
            if has_channels { self.0 } else { [1, self.0[0], self.0[1], self.0[2]] };
        if row < SHORTEST_ROW {
            [channels, row.saturating_mul(rows), planes]
        } else {
            [channels, row, rows]
        }
    }
}

/// Numbers that the built-in dictionaries will code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Numbers {
    pub(super) data_type: DataType,
    pub(super) shape: Shape,
    /// Where in the input the first value starts.
    pub(super) origin: u64,
}

impl Numbers {
    /// The bytes of the most whole planes that fit `limit`, or else of the most rows, or else of the most values.
    fn block_len(&self, limit: usize) -> u64 {
        let units = self.shape.parts().into_iter().scan(
            self.data_type.value_len() as u64,
            |unit, count| {
                *unit = unit.saturating_mul(count);
                Some(*unit)
            },
        );
        let unit = units.take_while(|&unit| unit <= limit as u64).last().unwrap_or(1);
        limit as u64 / unit * unit
    }

    /// The latest start of a block that is not after `position` in the input.
    pub(super) fn block_start(&self, position: u64, limit: usize) -> u64 {
        position - position.saturating_sub(self.origin) % self.block_len(limit)
    }

    /// The layout of each block of at most `limit` bytes that these `bytes` of the input are cut into.
    pub(super) fn blocks(
        self,
        mut bytes: Range<u64>,
        limit: usize,
    ) -> impl Iterator<Item = Layout> {
        std::iter::from_fn(move || {
            let start = Some(bytes.start).filter(|&start| start < bytes.end)?;
            let next = if start < self.origin {
                self.origin
            } else {
                self.block_start(start, limit) + self.block_len(limit)
            };
            bytes.start = next.min(bytes.end).min(start + limit as u64);
            Some(self.layout(start, (bytes.start - start) as usize))
        })
    }

    /// The layout of a block of `len` bytes that begins at `start` in the input.
    pub(super) fn layout(&self, start: u64, len: usize) -> Layout {
        let [channels, row, rows] = self.shape.parts();
        let group_len = channels * self.data_type.value_len() as u64;
        let leading =
            ((self.origin % group_len + group_len - start % group_len) % group_len).min(len as u64);
        let per_channel = (len as u64 - leading) / group_len;
        // Where there is no row or plane before, the channel before takes its place.
        let distance = |distance: u64| match distance.min(per_channel) {
            distance if distance < per_channel * channels => distance as usize,
            _ => Grid::LINE.row,
        };
        let (row, plane) = (distance(row), distance(row.saturating_mul(rows)));
        Layout {
            len,
            leading: leading as usize,
            type_number: Layout::type_number(self.data_type.data.name()),
            is_big_endian: self.data_type.big_endian,
            channels: channels as usize,
            grid: Grid { row, plane: if plane == row { Grid::LINE.plane } else { plane } },
            base: None,
        }
    }
}
