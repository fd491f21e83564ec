//! Decodes a block. Whatever its bytes, that takes memory and time in proportion to the length that it states.

use super::base;
use super::holes::Holes;
use super::int::{Int, Kind, Order, change_each, sum_up, tilt, vectorised, write_each};
use super::layout::{self, Grid, Layout};
use super::method::{Coding, Method, window_base};
use super::predict::{Predictor, Weights};
use super::scratch::Scratch;
use super::stream::{Input, Message};

/// A list of levels may have levels of its own, but those may not.
pub(super) const DEEPEST_LEVELS: u32 = 2;
/// A place has 16 bits.
pub(super) const MOST_LEVELS: usize = u16::MAX as usize;

/// The layout of the block that has this `body`, and how its values are coded.
pub(crate) fn describe(body: &[u8]) -> Option<(Layout, Method)> {
    let mut input = Input(body);
    let layout = Layout::read(&mut input)?;
    input.bytes(layout.len - layout.value_bytes().len())?;
    input.bytes(layout.base.is_some().into())?;
    Some((layout, Method::read(&mut input)?))
}

/// `out` has the length of the block's layout. So has `base`, if the layout refers to one.
pub(crate) fn block(body: &[u8], base: &[u8], out: &mut [u8]) -> Option<()> {
    let mut input = Input(body);
    let layout = Layout::read(&mut input).filter(|layout| layout.len == out.len())?;
    let (leading, rest) = out.split_at_mut(layout.leading);
    let (values, trailing) = rest.split_at_mut(layout.value_bytes().len());
    for odd in [leading, trailing] {
        odd.copy_from_slice(input.bytes(odd.len())?);
    }
    match layout.value_len() {
        1 => of_type::<i8>(&mut input, &layout, base, values),
        2 => of_type::<i16>(&mut input, &layout, base, values),
        3 | 4 => of_type::<i32>(&mut input, &layout, base, values),
        _ => of_type::<i64>(&mut input, &layout, base, values),
    }?;
    input.0.is_empty().then_some(())
}

fn of_type<T: Int>(
    input: &mut Input<'_>,
    layout: &Layout,
    base: &[u8],
    bytes: &mut [u8],
) -> Option<()> {
    let (kind, zeros) = match layout.base {
        Some(_) => (Kind::Signed, input.count(T::BITS as usize - 1)? as u32),
        None => (layout.kind(), 0),
    };
    let mut woven = |out: &mut [T]| {
        if layout.channels == 1 {
            series(input, kind, layout.grid, 0, out)?;
        } else {
            let mut planar = Scratch::new(out.len());
            series(input, kind, layout.grid, 0, &mut planar)?;
            layout::weave(&planar, layout.channels, out);
        }
        if layout.base.is_some() {
            base::add(out, layout.values_of(base, &mut None), Order::new(layout.kind(), zeros));
        }
        Some(())
    };
    if let Some(out) = bytemuck::try_cast_slice_mut(bytes).ok().filter(|_| layout.is_native()) {
        return woven(out);
    }
    let mut values = Scratch::new(layout.values());
    woven(&mut values)?;
    layout.store(&mut values, bytes);
    Some(())
}

/// Reads values, whose levels are `depth` lists deep.
fn series<T: Int>(
    input: &mut Input<'_>,
    kind: Kind,
    grid: Grid,
    depth: u32,
    out: &mut [T],
) -> Option<()> {
    let method = Method::read(input)?;
    let holes = Holes::<T>::read(input, method.holes, out.len(), grid.plane)?;
    if method.has_levels {
        let count = input
            .count(MOST_LEVELS.min(out.len()))
            .filter(|&count| count > 0 && depth < DEEPEST_LEVELS)?;
        let (mut levels, mut places) = (Scratch::<T>::new(count), Scratch::<i16>::new(out.len()));
        series(input, Kind::Signed, Grid::LINE, depth + 1, &mut levels)?;
        sum_up(&mut levels);
        let order = Order::new(kind, 0);
        change_each(&mut levels, |level| order.undo(level));

        values(input, &method, Kind::Signed, grid, &holes, &mut places)?;
        let (levels, places) = (&levels[..], &places[..]);
        let highest = vectorised!(
            places.iter().fold(0, |highest, &place| place.cast_unsigned().max(highest))
        );
        let last = levels.len().checked_sub(1).filter(|&last| usize::from(highest) <= last)?;
        write_each(places, out, move |place| levels[usize::from(place.cast_unsigned()).min(last)]);
    } else {
        values(input, &method, kind, grid, &holes, out)?;
    }
    vectorised!(holes.stretches(out.len()).for_each(|(_, hole)| out[hole].fill(holes.fill)));
    Some(())
}

/// Reads the values outside the `holes`.
fn values<T: Int, F: Int>(
    input: &mut Input<'_>,
    method: &Method,
    kind: Kind,
    grid: Grid,
    holes: &Holes<F>,
    out: &mut [T],
) -> Option<()> {
    if !method.suits::<T>(kind) {
        return None;
    }
    let mut apart = (!holes.runs.is_empty()).then(|| Scratch::new(holes.values_outside(out.len())));
    let residuals = apart.as_deref_mut().unwrap_or(out);
    match method.coding {
        Coding::Sparse { .. } => sparse(input, method, residuals),
        _ => input.message(method.message(kind), residuals),
    }?;
    let as_they_are = Order::new(Kind::Signed, 0);
    let (weights, order, base) = match method.coding {
        Coding::Predicted { weights, zeros } | Coding::Sparse { weights, zeros } => {
            (weights, Order::new(kind, zeros), 0)
        }
        Coding::Offset { base, zeros, .. } => (Weights::default(), Order::new(kind, zeros), base),
        Coding::Exponents { top, .. } => {
            (Weights::default(), as_they_are, window_base::<T>(kind, top))
        }
        Coding::Unit { .. } => (Weights::default(), as_they_are, 0),
    };
    let (predictor, mut apart) = (Predictor { grid, weights }, apart.as_deref());
    vectorised!(for (stretch, hole) in holes.stretches(out.len()) {
        if let Some(residuals) = apart.as_mut().and_then(|rest| rest.split_off(..stretch.len())) {
            out[stretch.clone()].copy_from_slice(residuals);
        }
        predictor.add(out, stretch);
        // A hole takes the value before it, so that the values around it still get a fair prediction.
        let before = hole.start.checked_sub(1).map_or(T::ZERO, |at| out[at]);
        out[hole].fill(before);
    });
    let base = T::truncate(base);
    if !order.changes_nothing() || base != T::ZERO {
        change_each(out, move |value| order.undo(value.add(base)));
    }
    if let Coding::Unit { slope, .. } = method.coding
        && slope != 0
    {
        tilt(out, T::truncate(slope));
    }
    Some(())
}

fn sparse<T: Int>(input: &mut Input<'_>, method: &Method, out: &mut [T]) -> Option<()> {
    let count = input.message_len(out.len())?;
    let (mut gaps, mut others) = (Scratch::<i32>::new(count), Scratch::<T>::new(count));
    input.message(Message::COUNTS, &mut gaps)?;
    input.message(method.message(Kind::Signed), &mut others)?;
    // The first sum is made as the gaps are filled.
    let (mut rest, mut level) = (&mut *out, T::ZERO);
    for (&gap, &other) in gaps.iter().zip(&*others) {
        rest.split_off_mut(..gap.cast_unsigned() as usize)?.fill(level);
        *rest.split_off_first_mut()? = level.add(other);
        level = if method.differences > 0 { level.add(other) } else { level };
    }
    rest.fill(level);
    if method.differences == 2 {
        sum_up(out);
    }
    Some(())
}
