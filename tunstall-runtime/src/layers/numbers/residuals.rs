//! From values to *residuals*, the unsigned numbers that are cut in two, and back.

use super::form::{Block, Form, Split};
use super::value::{BLOCK, Lane, Value};
use crate::ground::cpu::Kernel;

const MOST_DIFFERENCES: usize = 3;

/// What the values before one contribute to its difference of that `order`. `before(1)` is the latest.
#[inline(always)]
fn prediction<L: Lane>(order: usize, before: impl Fn(usize) -> L) -> L {
    match order {
        0 => L::default(),
        1 => before(1),
        2 => (before(1) << 1).wrapping_sub(before(2)),
        _ => {
            let step = before(1).wrapping_sub(before(2));
            (step << 1).wrapping_add(step).wrapping_add(before(3))
        }
    }
}

#[inline(always)]
fn lane_at<V: Value>(values: &[V], at: usize) -> V::Lane {
    values.get(at).copied().unwrap_or_default().to_lane()
}

#[inline]
fn prediction_at<V: Value>(form: &Form, values: &[V], at: usize, order: usize) -> V::Lane {
    prediction(order, |back| lane_at(values, at - back * form.channels))
}

#[inline]
fn difference_at<V: Value>(form: &Form, values: &[V], at: usize, order: usize) -> V::Lane {
    lane_at(values, at).wrapping_sub(prediction_at(form, values, at, order))
}

/// Makes a difference of that `order` unsigned, with its predictable bits on top.
#[inline(always)]
fn to_residual<L: Lane>(split: Split, order: usize, difference: L) -> L {
    match split {
        Split::Exponent { .. } => difference << 1 | difference >> (L::BITS - 1),
        Split::Shifted { signed, .. } if signed || order > 0 => difference.fold(),
        Split::Shifted { .. } => difference,
    }
}

#[inline(always)]
fn from_residual<L: Lane>(split: Split, order: usize, residual: L) -> L {
    match split {
        Split::Exponent { .. } => residual >> 1 | residual << (L::BITS - 1),
        Split::Shifted { signed, .. } if signed || order > 0 => residual.unfold(),
        Split::Shifted { .. } => residual,
    }
}

/// The plain way: the residual of one value, after `order` differences.
#[inline]
pub(super) fn take_one<V: Value>(form: &Form, values: &[V], at: usize, order: usize) -> V::Lane {
    to_residual(form.split, order, difference_at(form, values, at, order))
}

/// The reverse of [`take_one`], once the values before are there.
#[inline]
pub(super) fn restore_one<V: Value>(
    form: &Form,
    values: &mut [V],
    at: usize,
    order: usize,
    residual: V::Lane,
) {
    let lane = from_residual(form.split, order, residual)
        .wrapping_add(prediction_at(form, values, at, order));
    if let Some(value) = values.get_mut(at) {
        *value = V::from_lane(lane);
    }
}

/// The residuals of a block, and zeros after them.
#[inline(always)]
pub(super) fn take<V: Value>(
    form: &Form,
    values: &[V],
    block: Block,
    residuals: &mut [V::Lane; BLOCK],
) {
    let Form { differences, channels, split, .. } = *form;
    if block.len < BLOCK {
        for (place, residual) in residuals.iter_mut().enumerate() {
            *residual = if place < block.len {
                take_one(form, values, block.start + place * channels, differences)
            } else {
                V::Lane::default()
            };
        }
        return;
    }
    let mut series = &values[block.start - differences * channels..];
    let mut gathered;
    if channels > 1 {
        gathered = [V::default(); MOST_DIFFERENCES + BLOCK];
        gathered[..differences + BLOCK]
            .iter_mut()
            .enumerate()
            .for_each(|(place, value)| *value = series[place * channels]);
        series = &gathered;
    }
    match differences {
        0 => subtract::<V, 0>(series, residuals),
        1 => subtract::<V, 1>(series, residuals),
        2 => subtract::<V, 2>(series, residuals),
        _ => subtract::<V, 3>(series, residuals),
    }
    residuals
        .iter_mut()
        .for_each(|residual| *residual = to_residual(split, differences, *residual));
}

#[inline(always)]
fn subtract<V: Value, const ORDER: usize>(series: &[V], differences: &mut [V::Lane; BLOCK]) {
    let series = &series[..ORDER + BLOCK];
    for (place, difference) in differences.iter_mut().enumerate() {
        let before = |back: usize| series[place + ORDER - back].to_lane();
        *difference = before(0).wrapping_sub(prediction(ORDER, before));
    }
}

/// The reverse of [`take`], once [`sum_up`] has followed. With one channel, summing many blocks at once is faster.
#[inline(always)]
pub(super) fn restore<V: Value>(
    form: &Form,
    kernel: Kernel,
    values: &mut [V],
    block: Block,
    residuals: &mut [V::Lane; BLOCK],
) {
    let Form { differences, channels, split, .. } = *form;
    if form.channels == 1 {
        let differences =
            residuals.map(|residual| V::from_lane(from_residual(split, differences, residual)));
        match values[block.start..].first_chunk_mut() {
            Some(out) => *out = differences,
            None => values[block.start..].copy_from_slice(&differences[..block.len]),
        }
    } else if block.len == BLOCK {
        residuals
            .iter_mut()
            .for_each(|residual| *residual = from_residual(split, differences, *residual));
        for order in (0..differences).rev() {
            kernel.running_sums(
                residuals,
                difference_at(form, values, block.start - channels, order),
            );
        }
        let out = &mut values[block.start..][..=(BLOCK - 1) * channels];
        residuals
            .iter()
            .enumerate()
            .for_each(|(place, &lane)| out[place * channels] = V::from_lane(lane));
    } else {
        for (place, &residual) in residuals.iter().enumerate().take(block.len) {
            restore_one(form, values, block.start + place * channels, differences, residual);
        }
    }
}

/// Finishes the blocks from the index `start` to the end of `values`.
#[inline(always)]
pub(super) fn sum_up<V: Value>(form: &Form, kernel: Kernel, values: &mut [V], start: usize) {
    if form.channels == 1 {
        for order in (0..form.differences).rev() {
            let before = difference_at(form, values, start - 1, order);
            kernel.running_sums(&mut values[start..], before);
        }
    }
}
