//! Runs of one value, such as a fill value, NaN or an empty background. They are listed, and left out.

use alloc::vec::Vec;
use core::ops::Range;

use super::int::Int;
use super::method::Gaps;
#[cfg(feature = "train")]
use super::stream::Output;
use super::stream::{Input, Message};

/// The length of a stretch of values, and then that of a hole.
const LENGTHS: Message = Message { channels: 2, ..Message::COUNTS };

#[derive(Default)]
pub(super) struct Holes<T> {
    pub(super) fill: T,
    /// In order. None is empty.
    pub(super) runs: Vec<Range<u32>>,
}

impl<T: Int> Holes<T> {
    /// Each stretch of values among `len`, with the hole after it.
    #[inline(always)]
    pub(super) fn stretches(
        &self,
        len: usize,
    ) -> impl Iterator<Item = (Range<usize>, Range<usize>)> {
        let holes = self
            .runs
            .iter()
            .map(|run| run.start as usize..run.end as usize)
            .chain(core::iter::once(len..len));
        holes.scan(0, |start, hole| Some((core::mem::replace(start, hole.end)..hole.start, hole)))
    }

    /// The values among `len` that are in no hole.
    pub(super) fn values_outside(&self, len: usize) -> usize {
        len - self.runs.iter().map(ExactSizeIterator::len).sum::<usize>()
    }

    pub(super) fn read(
        input: &mut Input<'_>,
        gaps: Gaps,
        len: usize,
        plane: usize,
    ) -> Option<Self> {
        let listed_len = match gaps {
            Gaps::None => return Some(Self::default()),
            Gaps::Listed => len,
            Gaps::Repeated => len.is_multiple_of(plane).then_some(plane.min(len))?,
        };
        let fill = input.value()?;
        let mut lengths = alloc::vec![0i32; input.message_len(2 * listed_len)?];
        input.message(LENGTHS, &mut lengths)?;
        let (pairs, []) = lengths.as_chunks() else { return None };
        let (mut runs, mut end) = (Vec::with_capacity(pairs.len()), 0u32);
        for pair in pairs {
            let [before, own] = pair.map(i32::cast_unsigned);
            let start = end.checked_add(before)?;
            end =
                start.checked_add(own).filter(|&end| start < end && end as usize <= listed_len)?;
            runs.push(start..end);
        }
        for _ in 1..if runs.is_empty() { 0 } else { len / listed_len } {
            let last_plane = runs.len() - pairs.len();
            runs.extend_from_within(last_plane..);
            runs[last_plane + pairs.len()..]
                .iter_mut()
                .for_each(|run| *run = run.start + plane as u32..run.end + plane as u32);
        }
        Some(Self { fill, runs })
    }
}

#[cfg(feature = "train")]
impl<T: Int> Holes<T> {
    /// Land does not move, so the holes of one plane often serve for all.
    pub(super) fn gaps(&self, len: usize, plane: usize) -> Gaps {
        let in_plane = self.runs.partition_point(|run| (run.start as usize) < plane);
        let is_moved = |(run, later): (&Range<u32>, &Range<u32>)| {
            *later == (run.start + plane as u32..run.end + plane as u32)
        };
        let has_whole_planes =
            plane < len && len.is_multiple_of(plane) && self.runs.len() == in_plane * (len / plane);
        match self.runs[..] {
            [] => Gaps::None,
            _ if has_whole_planes && self.runs.iter().zip(&self.runs[in_plane..]).all(is_moved) => {
                Gaps::Repeated
            }
            _ => Gaps::Listed,
        }
    }

    pub(super) fn write(
        &self,
        gaps: Gaps,
        len: usize,
        plane: usize,
        out: &mut Output<'_>,
    ) -> Option<()> {
        let listed = match gaps {
            Gaps::None => return Some(()),
            Gaps::Listed => self.runs.len(),
            Gaps::Repeated => self.runs.len() / (len / plane),
        };
        let lengths = Vec::from_iter(
            self.stretches(len)
                .take(listed)
                .map(|(values, hole)| [values.len() as i32, hole.len() as i32]),
        );
        out.value(self.fill)?;
        out.message(LENGTHS, lengths.as_flattened())
    }

    pub(super) fn touch(&self, range: Range<usize>) -> bool {
        let next = self.runs.partition_point(|run| run.end as usize <= range.start);
        self.runs.get(next).is_some_and(|run| (run.start as usize) < range.end)
    }
}
