//! Encodes a block. Every choice is made in integers or in exactly rounded floats, so all hosts write the same bytes.

mod exponents;
mod fill;
mod levels;
mod sample;
mod units;

use alloc::vec::Vec;

use super::base::{self, Reference};
use super::decode::DEEPEST_LEVELS;
use super::holes::Holes;
use super::int::{Int, Kind, Order, change_each, tilt, vectorised, write_each};
use super::layout::{self, Grid, Layout};
use super::method::{Coding, Gaps, Method, window_base};
use super::predict::{Predictor, Weights};
use super::scratch::Scratch;
use super::stream::{Message, Output};
use levels::{Hint, Levels};
pub(crate) use sample::log2;
use sample::{Plan, Sample};

/// The body of a block.
pub(crate) struct Body {
    room: Scratch<i8>,
    len: usize,
}

impl AsRef<[u8]> for Body {
    fn as_ref(&self) -> &[u8] {
        bytemuck::cast_slice(&self.room[..self.len])
    }
}

/// Encodes `bytes`. `None` if that would not make them smaller.
pub(crate) fn block(layout: &Layout, bytes: &[u8]) -> Option<Body> {
    block_as_laid_out(layout, bytes, &[])
}

/// As [`block`], but predicts the `bytes` from as many of a `base`, if that helps. Those begin at `offset` in their file.
pub(crate) fn block_with_base(
    layout: &Layout,
    bytes: &[u8],
    base: &[u8],
    offset: u64,
) -> Option<Body> {
    let reference = Reference { offset, checksum: crc32fast::hash(base) };
    let predicted = block_as_laid_out(&Layout { base: Some(reference), ..*layout }, bytes, base);
    if predicted.as_ref().is_some_and(|body| is_surely_smaller(body.len, layout, bytes)) {
        return predicted;
    }
    [block(layout, bytes), predicted].into_iter().flatten().min_by_key(|body| body.len)
}

/// Whether `len` is well under what these `bytes` would take with no base, to judge by a few pieces of them.
fn is_surely_smaller(len: usize, layout: &Layout, bytes: &[u8]) -> bool {
    const PIECES: usize = 4;
    const PIECE_BYTES: usize = 8 << 10;
    let (values, row) = (&bytes[layout.value_bytes()], layout.row_bytes());
    let (piece_len, step) = ((PIECE_BYTES / row).max(2) * row, values.len() / row / PIECES * row);
    if step < 2 * piece_len {
        return false;
    }
    let sample =
        Vec::from_iter((0..PIECES).map(|piece| &values[piece * step..][..piece_len])).concat();
    let alone = block(&Layout { len: sample.len(), leading: 0, ..*layout }, &sample)
        .map_or(sample.len(), |body| body.len);
    10 * len as u64 * (sample.len() as u64) < 9 * alone as u64 * bytes.len() as u64
}

fn block_as_laid_out(layout: &Layout, bytes: &[u8], base: &[u8]) -> Option<Body> {
    let values = Some(layout.value_bytes()).filter(|values| !values.is_empty())?;
    let mut room = Scratch::new(bytes.len() - 1);
    let mut out = Output(bytemuck::cast_slice_mut(&mut room));
    layout.write(&mut out)?;
    out.bytes(&bytes[..values.start])?;
    out.bytes(&bytes[values.end..])?;
    match layout.value_len() {
        1 => of_type::<i8>(layout, bytes, base, &mut out),
        2 => of_type::<i16>(layout, bytes, base, &mut out),
        3 | 4 => of_type::<i32>(layout, bytes, base, &mut out),
        _ => of_type::<i64>(layout, bytes, base, &mut out),
    }?;
    let len = bytes.len() - 1 - out.0.len();
    Some(Body { room, len })
}

fn of_type<T: Int>(layout: &Layout, bytes: &[u8], base: &[u8], out: &mut Output<'_>) -> Option<()> {
    let (mut loaded, mut differences, mut planar) = (None, None, None);
    let (mut values, mut kind): (&[T], _) = (layout.values_of(bytes, &mut loaded), layout.kind());
    if layout.base.is_some() {
        let zeros = common_zeros(values.iter().copied().take(64), values);
        out.count(zeros.into())?;
        let differences = differences.insert(Scratch::new(values.len()));
        base::subtract(
            values,
            layout.values_of(base, &mut None),
            Order::new(kind, zeros),
            differences,
        );
        (values, kind) = (differences, Kind::Signed);
    }
    if layout.channels > 1 {
        let planar = planar.insert(Scratch::new(values.len()));
        layout::separate(values, layout.channels, planar);
        values = planar;
    }
    series(values, kind, layout.grid, 0, out)
}

/// How many low bits are zero in all `values`. `some` of them usually show that none are.
fn common_zeros<T: Int>(some: impl Iterator<Item = T>, values: &[T]) -> u32 {
    let zeros = |all: T| all.into().trailing_zeros().min(T::BITS - 1);
    match zeros(some.fold(T::ZERO, |all, value| all | value)) {
        0 => 0,
        _ => zeros(vectorised!(values.iter().fold(T::ZERO, |all, &value| all | value))),
    }
}

/// Writes values, whose levels are `depth` lists deep.
fn series<T: Int>(
    values: &[T],
    kind: Kind,
    grid: Grid,
    depth: u32,
    out: &mut Output<'_>,
) -> Option<()> {
    let holes = fill::find_holes(values, kind, grid.plane);
    let filled = (!holes.runs.is_empty()).then(|| fill::cover(values, &holes));
    let whole = Series { values: filled.as_deref().unwrap_or(values), kind, grid, holes: &holes };
    let (sample, zeros) = whole.sample();
    if let Some(plan) = sample.exact_plan() {
        return whole.write(plan.method(zeros), out, |_| Some(()));
    }
    let hint = if depth < DEEPEST_LEVELS {
        Hint::of(whole.values, zeros, &holes)
    } else {
        Hint::default()
    };
    if hint.has_gaps
        && let Some(levels) = Levels::find(whole.values, kind)
    {
        return whole.write_levels(levels, depth, out);
    }
    let plan = sample.best_plan();
    if hint.has_favourites
        && plan.is_unpredicted()
        && let Some(levels) = Levels::find(whole.values, kind)
    {
        return whole.write_levels(levels, depth, out);
    }
    let rivals = [exponents::plan(&sample, kind, zeros), units::plan(&sample, kind, zeros)];
    let plan = rivals
        .into_iter()
        .flatten()
        .fold(plan, |best, rival| if rival.cost < best.cost { rival } else { best });
    whole.write(plan.method(zeros), out, |_| Some(()))
}

/// Values in which each hole has the value before it.
#[derive(Clone, Copy)]
struct Series<'a, T, F> {
    values: &'a [T],
    kind: Kind,
    grid: Grid,
    holes: &'a Holes<F>,
}

impl<T: Int, F: Int> Series<'_, T, F> {
    /// A sample, and how many low bits are zero in all values.
    fn sample(&self) -> (Sample<T>, u32) {
        let mut sample = Sample::take(self.values, self.grid, self.holes);
        let zeros = common_zeros(sample.values(), self.values);
        sample.put_in_order(Order::new(self.kind, zeros));
        (sample, zeros)
    }

    fn write_levels(&self, mut levels: Levels<T>, depth: u32, out: &mut Output<'_>) -> Option<()> {
        let plan_of = |places: &[i16]| Sample::take(places, self.grid, self.holes).best_plan();
        let mut plan = plan_of(&levels.places);
        if plan.is_unpredicted() && levels.put_commonest_first() {
            plan = plan_of(&levels.places);
        }
        let places = Series {
            values: &levels.places,
            kind: Kind::Signed,
            grid: self.grid,
            holes: self.holes,
        };
        places.write(Method { has_levels: true, ..plan.method(0) }, out, |out| {
            out.count(levels.list.len() as u64)?;
            subtract_neighbours(&mut levels.list);
            series(&levels.list, Kind::Signed, Grid::LINE, depth + 1, out)
        })
    }

    /// Writes the method and the holes, then any `levels`, and then the values.
    fn write(
        &self,
        method: Method,
        out: &mut Output<'_>,
        levels: impl FnOnce(&mut Output<'_>) -> Option<()>,
    ) -> Option<()> {
        let (len, plane) = (self.values.len(), self.grid.plane);
        let mut method = Method { holes: self.holes.gaps(len, plane), ..method };
        if let Coding::Offset { is_signed: false, base, zeros } = &mut method.coding {
            let order = Order::new(self.kind, *zeros);
            *base = vectorised!(
                self.values.iter().fold(T::MAX, |least, &value| least.min(order.apply(value)))
            )
            .into();
        }
        method.write(out)?;
        self.holes.write(method.holes, len, plane, out)?;
        levels(out)?;

        let residuals = match method.coding {
            Coding::Predicted { weights, zeros } | Coding::Sparse { weights, zeros } => {
                self.residuals(Order::new(self.kind, zeros), T::ZERO, weights)
            }
            Coding::Offset { base, zeros, .. } => {
                self.residuals(Order::new(self.kind, zeros), T::truncate(base), Weights::default())
            }
            Coding::Unit { slope, .. } if slope != 0 => {
                let mut level = Scratch::new(len);
                level.copy_from_slice(self.values);
                tilt(&mut level, T::ZERO.sub(T::truncate(slope)));
                let outside = Series { values: &level, ..*self }.residuals(
                    Order::new(Kind::Signed, 0),
                    T::ZERO,
                    Weights::default(),
                );
                outside.or(Some(level))
            }
            Coding::Exponents { top, .. } => self.residuals(
                Order::new(Kind::Signed, 0),
                T::truncate(window_base::<T>(self.kind, top)),
                Weights::default(),
            ),
            Coding::Unit { .. } => {
                self.residuals(Order::new(Kind::Signed, 0), T::ZERO, Weights::default())
            }
        };
        let residuals = residuals.as_deref().unwrap_or(self.values);
        match method.coding {
            Coding::Sparse { .. } => write_sparse(residuals, &method, out),
            _ => out.message(method.message(self.kind), residuals),
        }
    }

    /// What is left of the values outside the holes. `None` if that is the values as they are.
    fn residuals(&self, order: Order<T>, base: T, weights: Weights) -> Option<Scratch<T>> {
        let len = self.values.len();
        // The decoder has no value to give the holes at the very start.
        let leading = self
            .holes
            .stretches(len)
            .take_while(|(values, _)| values.is_empty())
            .last()
            .map_or(0, |(_, hole)| hole.end);
        let ordered = (!order.changes_nothing() || base != T::ZERO || leading > 0).then(|| {
            let mut ordered = Scratch::new(len);
            write_each(self.values, &mut ordered, move |value| order.apply(value).sub(base));
            change_each(&mut ordered[..leading], |_| T::ZERO);
            ordered
        });
        if weights == Weights::default() && self.holes.runs.is_empty() {
            return ordered;
        }
        let (values, predictor) =
            (ordered.as_deref().unwrap_or(self.values), Predictor { grid: self.grid, weights });
        let mut residuals = Scratch::new(self.holes.values_outside(len));
        let mut room = &mut residuals[..];
        vectorised!(for (stretch, _) in self.holes.stretches(len) {
            let own = room.split_off_mut(..stretch.len()).unwrap_or_default();
            predictor.subtract(values, stretch, own);
        });
        Some(residuals)
    }
}

fn subtract_neighbours<T: Int>(values: &mut [T]) {
    let mut before = T::ZERO;
    values.iter_mut().for_each(|value| *value = value.sub(core::mem::replace(&mut before, *value)));
}

fn write_sparse<T: Int>(residuals: &[T], method: &Method, out: &mut Output<'_>) -> Option<()> {
    let mut differences = Scratch::new(residuals.len());
    let own = &mut differences[..];
    own.copy_from_slice(residuals);
    (0..method.differences).for_each(|_| vectorised!(subtract_neighbours(own)));

    let (mut gaps, mut others, mut next) = (Vec::new(), Vec::new(), 0);
    vectorised!(for (start, group) in (0..).step_by(64).zip(own.chunks(64)) {
        for place in fill::places(fill::bits_where(group, |value| value != T::ZERO)) {
            gaps.push((start + place - next) as i32);
            others.push(group[place]);
            next = start + place + 1;
        }
    });
    out.message(Message::COUNTS, &gaps)?;
    out.message(method.message(Kind::Signed), &others)
}

impl Plan {
    fn method(self, zeros: u32) -> Method {
        let mut coding = self.coding;
        if let Coding::Predicted { zeros: own, .. }
        | Coding::Sparse { zeros: own, .. }
        | Coding::Offset { zeros: own, .. } = &mut coding
        {
            *own = zeros;
        }
        Method {
            holes: Gaps::None,
            has_levels: false,
            coding,
            differences: self.differences,
            is_calm: self.is_calm(),
        }
    }
}
