//! Chooses the prediction, by trying each on a few short spans of values.

use alloc::vec::Vec;

use crate::array::holes::Holes;
use crate::array::int::{Int, Order, vectorised};
use crate::array::layout::Grid;
use crate::array::method::Coding;
use crate::array::predict::{Share, WHOLE, Weights};

/// The residuals that a span gives. It has two more values, for the differences.
const SPAN: usize = 32;
pub(super) type Span<T> = [T; SPAN + 2];

/// One span is taken for this many values, within these bounds.
const VALUES_PER_SPAN: usize = 1024;
const FEWEST_SPANS: usize = 6;
const MOST_SPANS: usize = 48;

/// Costs count bits in units of this.
pub(super) const BIT: i32 = 256;
/// A residual takes about this much more than the logarithm of the mean size.
const OVERHEAD: i32 = 5 * BIT / 2;
/// Under this cost most residuals are 0, and long words pay.
const CALM: i32 = OVERHEAD - BIT / 10;
/// The residuals are listed one by one if at most one in this many is not zero, or if they are large, one in the second number.
const SPARSE_SHARES: (usize, usize) = (10, 4);

/// The logarithm of a positive number in units of [`BIT`], to within a tenth of a bit.
#[inline(always)]
pub(crate) fn log2(number: u64) -> i32 {
    let top = (number | 1).ilog2();
    top as i32 * BIT + ((number << (63 - top)) >> 55 & 0xFF) as i32
}

/// About the cost of each of the `residuals`, which are a span's.
#[inline(always)]
fn cost_of<T: Int>(residuals: &[T]) -> i32 {
    // Even a span of zeros takes some bits.
    log2(T::sum_of_sizes(&residuals[..SPAN]) + 10) - log2(SPAN as u64) + OVERHEAD
}

#[inline(always)]
fn differences<T: Int>(span: &Span<T>) -> Span<T> {
    let mut differences = [T::ZERO; _];
    for (place, difference) in differences[..=SPAN].iter_mut().enumerate() {
        *difference = span[place + 1].sub(span[place]);
    }
    differences
}

/// A way to code values, and about what each then takes.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub(super) coding: Coding,
    pub(super) differences: usize,
    pub(super) cost: i32,
}

impl Plan {
    pub(super) fn is_calm(&self) -> bool {
        self.cost < CALM && !matches!(self.coding, Coding::Sparse { .. })
    }

    pub(super) fn is_unpredicted(&self) -> bool {
        matches!(self.coding, Coding::Offset { .. })
    }
}

/// A span, and the same places one row, one plane and both before it.
struct Neighbourhood<T> {
    own: Span<T>,
    above: Span<T>,
    behind: Span<T>,
    both: Span<T>,
}

impl<T: Int> Neighbourhood<T> {
    /// What the `weights` leave after 0, 1 and 2 differences.
    #[inline(always)]
    fn residuals(&self, weights: Weights) -> [Span<T>; 3] {
        let (of_row, of_plane) = (Share::new(weights.row), Share::new(weights.plane));
        let mut left = self.own;
        for (place, left) in left.iter_mut().enumerate() {
            let above = self.above[place].sub(of_plane.of(self.both[place]));
            *left = left.sub(of_plane.of(self.behind[place])).sub(of_row.of(above));
        }
        let once = differences(&left);
        [left, once, differences(&once)]
    }
}

pub(super) struct Sample<T> {
    spans: Vec<Neighbourhood<T>>,
    /// How many of the spans have all their neighbours. The others follow them, and are from the first row or plane.
    surrounded: usize,
    has_rows: bool,
    has_planes: bool,
}

impl<T: Int> Sample<T> {
    /// Takes spans from all over `values`, outside the `holes` if it can.
    pub(super) fn take<F: Int>(values: &[T], Grid { row, plane }: Grid, holes: &Holes<F>) -> Self {
        let len = size_of::<Span<u8>>();
        let (has_rows, has_planes) = (row + len <= values.len(), row + plane + len <= values.len());
        let (row, plane) = (if has_rows { row } else { 0 }, if has_planes { plane } else { 0 });
        let span_at = |start: usize| match values[start..].first_chunk() {
            Some(&span) => span,
            None => core::array::from_fn(|place| {
                values.get(place).or(values.last()).copied().unwrap_or_default()
            }),
        };
        let room = values.len().saturating_sub(row + plane + len) as u64 + 1;
        // Multiples of the golden ratio fall in step with no period of the data.
        let starts = (1u32..).map(|number| {
            row + plane + ((u64::from(number.wrapping_mul(0x9E37_79B9)) * room) >> 32) as usize
        });
        let wanted = (values.len() / VALUES_PER_SPAN).clamp(FEWEST_SPANS, MOST_SPANS);
        let mut chosen = Vec::from_iter(
            starts
                .clone()
                .take(16 * wanted)
                .filter(|&start| !holes.touch(start..start + len))
                .take(wanted),
        );
        if chosen.len() < wanted / 4 + 1 {
            let next_value = |start| {
                holes
                    .runs
                    .get(holes.runs.partition_point(|run| run.end as usize <= start))
                    .map_or(start, |run| run.end as usize)
            };
            chosen.extend(
                starts
                    .take(wanted)
                    .map(|start| next_value(start).min(row + plane + room as usize - 1)),
            );
        }
        // With few channels or planes, the first is much of the block, and must do with the same differences as the others.
        let surrounded = chosen.len();
        let first = surrounded * (row + plane).min(values.len() / 2)
            / (values.len() - row - plane).max(values.len() / 2).max(1);
        let early = (0..first).map(|number| (row + plane) / first * number);
        chosen.extend(early.filter(|&start| !holes.touch(start..start + len)));
        let before =
            |start: usize, distance| start.checked_sub(distance).map_or([T::ZERO; _], span_at);
        let around = |start: usize| Neighbourhood {
            own: span_at(start),
            above: before(start, row),
            behind: before(start, plane),
            both: before(start, row + plane),
        };
        Self { spans: chosen.into_iter().map(around).collect(), surrounded, has_rows, has_planes }
    }

    pub(super) fn put_in_order(&mut self, order: Order<T>) {
        vectorised!(for Neighbourhood { own, above, behind, both } in &mut self.spans {
            for span in [own, above, behind, both] {
                span.iter_mut().for_each(|value| *value = order.apply(*value));
            }
        });
    }

    pub(super) fn spans(&self) -> impl Iterator<Item = &Span<T>> + Clone {
        self.spans.iter().map(|span| &span.own)
    }

    pub(super) fn values(&self) -> impl Iterator<Item = T> + Clone {
        self.spans().flatten().copied()
    }

    /// The best number of differences with these `weights`.
    fn with_weights(&self, weights: Weights) -> Plan {
        let mut costs = [0; 3];
        vectorised!(for span in &self.spans {
            for (cost, residuals) in costs.iter_mut().zip(&span.residuals(weights)) {
                *cost += cost_of(residuals);
            }
        });
        let (differences, cost) =
            costs.into_iter().enumerate().min_by_key(|&(_, cost)| cost).unwrap_or_default();
        Plan {
            coding: Coding::Predicted { weights, zeros: 0 },
            differences,
            cost: cost / self.spans.len() as i32,
        }
    }

    /// The best of these `spans` of integers, with differences alone.
    pub(super) fn along_row(spans: impl Iterator<Item = Span<T>>) -> Plan {
        let spans =
            spans.map(|own| Neighbourhood { own, above: own, behind: own, both: own }).collect();
        Self { spans, surrounded: 0, has_rows: false, has_planes: false }
            .with_weights(Weights::default())
    }

    pub(super) fn best_plan(&self) -> Plan {
        let (mut best, mut weights) = (self.with_weights(Weights::default()), Weights::default());
        let mut consider = |trial: Weights, weights: &mut Weights| {
            let plan = self.with_weights(trial);
            if plan.cost < best.cost {
                (best, *weights) = (plan, trial);
            }
        };
        if self.has_rows {
            (1..=WHOLE).for_each(|row| consider(Weights { row, ..weights }, &mut weights));
        }
        if self.has_planes {
            (1..=WHOLE).for_each(|plane| consider(Weights { plane, ..weights }, &mut weights));
        }
        if let Weights { row: tried, plane: 1.. } = weights {
            (0..=WHOLE)
                .filter(|&row| row != tried)
                .for_each(|row| consider(Weights { row, ..weights }, &mut weights));
        }
        let offset = self.offset_plan();
        if offset.cost <= best.cost + BIT / 16 { offset } else { best }
    }

    /// The better of the distances from the values' middle and from their least.
    fn offset_plan(&self) -> Plan {
        let mut some =
            Vec::from_iter(self.spans().flat_map(|span| [span[0], span[11], span[22], span[33]]));
        let half = some.len() / 2;
        let middle = *some.select_nth_unstable(half).1;
        let (least, mut costs) = (vectorised!(self.values().fold(T::MAX, T::min)), [0; 2]);
        vectorised!(for span in self.spans() {
            let (mut from_middle, mut from_least) = (*span, *span);
            from_middle.iter_mut().for_each(|value| *value = value.sub(middle));
            // A distance that has no sign takes a bit less.
            from_least.iter_mut().for_each(|value| *value = value.sub(least) >> 1 & T::MAX);
            costs = [costs[0] + cost_of(&from_middle), costs[1] + cost_of(&from_least)];
        });
        let [from_middle, from_least] = costs.map(|cost| cost / self.spans.len() as i32);
        // Halving loses too much of small distances to judge them.
        let is_signed =
            from_middle < from_least || from_middle < OVERHEAD + BIT / 2 && middle != least;
        let coding = Coding::Offset { is_signed, base: middle.into(), zeros: 0 };
        Plan {
            coding,
            differences: 0,
            cost: if from_middle < OVERHEAD + BIT / 2 {
                from_middle
            } else {
                from_middle.min(from_least)
            },
        }
    }

    /// A prediction that leaves hardly anything, if there is one.
    pub(super) fn exact_plan(&self) -> Option<Plan> {
        let total = self.surrounded * SPAN;
        let shares = |has_any: bool| 0..=u8::from(has_any);
        let all_weights = shares(self.has_planes).flat_map(|plane| {
            shares(self.has_rows).map(move |row| Weights { row: WHOLE * row, plane: WHOLE * plane })
        });
        let trials = all_weights.filter_map(|weights| {
            // For each number of differences, the residuals that are not zero, and those that are large.
            let mut counts = [(0, 0); 3];
            vectorised!(for span in &self.spans[..self.surrounded] {
                for ((others, large), residuals) in counts.iter_mut().zip(&span.residuals(weights))
                {
                    *others += residuals[..SPAN]
                        .iter()
                        .map(|&value| u8::from(value != T::ZERO))
                        .sum::<u8>() as usize;
                    *large += residuals[..SPAN]
                        .iter()
                        .map(|&value| u8::from(value.add(T::truncate(8)) >> 4 != T::ZERO))
                        .sum::<u8>() as usize;
                }
                if counts.iter().all(|&(others, _)| others * SPARSE_SHARES.1 > total) {
                    break;
                }
            });
            // Of equal counts, one difference also serves the first row and plane, which the sample lacks.
            let (differences, (others, large)) = [1, 0, 2]
                .map(|differences| (differences, counts[differences]))
                .into_iter()
                .min_by_key(|&(_, (others, _))| others)?;
            let share = if 2 * large > others { SPARSE_SHARES.1 } else { SPARSE_SHARES.0 };
            let coding = Coding::Sparse { weights, zeros: 0 };
            // Of equal plans the later is taken, because a sample may miss where a row or a plane ends.
            (others * share <= total).then_some(Plan { coding, differences, cost: others as i32 })
        });
        trials.reduce(|best, next| if next.cost <= best.cost { next } else { best })
    }
}
