//! Plans for wide values that are multiples of a step or have a few decimals, where there are too many of them to list.

use super::sample::{BIT, Plan, Sample, Span};
use crate::__private::MOST_DECIMALS;
use crate::array::int::{Int, Kind, Order};
use crate::array::method::Coding;

/// What a value costs that has more decimals than the others, besides its own bits.
const EXCEPTION_BITS: i32 = 16;

fn common_divisor(mut first: u64, mut second: u64) -> u64 {
    while second != 0 {
        (first, second) = (second, first % second);
    }
    first
}

/// The integer that `value` is with that `power` of ten, if it is exactly one.
fn integer<T: Int>(value: T, power: f64) -> Option<i64> {
    let bits: i64 = value.into();
    let value = if T::BITS == 64 {
        f64::from_bits(bits as u64)
    } else {
        f32::from_bits(bits as u32).into()
    };
    let integer = (value * power + 0.5f64.copysign(value)) as i64;
    let back = integer as f64 / power;
    let is_same = if T::BITS == 64 { back == value } else { back as f32 == value as f32 };
    (is_same && integer.unsigned_abs() <= 1 << 53).then_some(integer)
}

/// The plan of a `sample`, whose values are in order and lack that many `zeros`.
pub(super) fn plan<T: Int>(sample: &Sample<T>, kind: Kind, zeros: u32) -> Option<Plan> {
    if T::BITS < 32 {
        return None;
    }
    let order = Order::new(kind, zeros);
    if !matches!(kind, Kind::Float { .. }) {
        let spans = sample.spans().map(|span| span.map(|value| order.undo(value).into()));
        let plan = with_step(spans.clone(), None)
            .filter(|plan| matches!(plan.coding, Coding::Unit { step, .. } if step > 1 << zeros));
        let step = plan.map_or(1 << zeros, |plan| {
            if let Coding::Unit { step, .. } = plan.coding { step } else { 1 }
        });
        let sloped = (T::BITS == 64 || plan.is_some()).then(|| with_slope(spans, step)).flatten();
        return plan.into_iter().chain(sloped).min_by_key(|plan| plan.cost);
    }
    // An `f32` has too few digits to show more decimals than these.
    let most = if T::BITS == 64 { MOST_DECIMALS } else { 7 };
    let probes = || {
        sample
            .spans()
            .flat_map(|span| [span[3], span[14], span[25]])
            .take(32)
            .map(|value| order.undo(value))
    };
    let powers = core::iter::successors(Some(1.0), |power| Some(10.0 * power));
    let (decimals, power) = (0..=most).zip(powers).find(|&(_, power)| {
        probes().filter(|&value| integer(value, power).is_none()).nth(2).is_none()
    })?;

    let (mut exceptions, mut latest) = (0, 0);
    let mut as_integer = |value: T| {
        let found = integer(order.undo(value), power);
        exceptions += i32::from(found.is_none());
        latest = found.unwrap_or(latest);
        latest
    };
    let spans = alloc::vec::Vec::from_iter(sample.spans().map(|span| span.map(&mut as_integer)));
    let plan = with_step(spans.iter().copied(), Some(decimals))?;
    let for_exceptions =
        exceptions * (EXCEPTION_BITS + T::BITS as i32) * BIT / spans.as_flattened().len() as i32;
    // Prediction from rows and planes is faster, so it is given up only for a clear gain.
    Some(Plan { cost: plan.cost + for_exceptions + BIT / 2, ..plan })
}

fn with_step(spans: impl Iterator<Item = Span<i64>> + Clone, decimals: Option<u8>) -> Option<Plan> {
    let mut step = 0;
    for span in spans.clone() {
        step = span.windows(2).fold(step, |step, pair| {
            if step == 1 { 1 } else { common_divisor(pair[1].abs_diff(pair[0]), step) }
        });
        if step == 1 && decimals.is_none() {
            return None;
        }
    }
    let step = i64::try_from(step.max(1)).ok()?;
    let plan = Sample::along_row(spans.map(|span| span.map(|value| value.div_euclid(step))));
    // With no differences, each value would have to be a multiple itself.
    let differences = if step > 1 { plan.differences.max(1) } else { plan.differences };
    Some(Plan { coding: Coding::Unit { step, decimals, slope: 0 }, differences, ..plan })
}

/// The plan for integers that rise or fall by about the same multiple of `step` each time.
fn with_slope(spans: impl Iterator<Item = Span<i64>> + Clone, step: i64) -> Option<Plan> {
    let mut changes = alloc::vec::Vec::from_iter(
        spans.clone().flat_map(|span| [1, 12, 23].map(|at| span[at].wrapping_sub(span[at - 1]))),
    );
    let half = changes.len() / 2;
    let slope =
        Some(*changes.select_nth_unstable(half).1).filter(|&slope| slope != 0 && step > 0)?;
    let level = |span: Span<i64>| {
        core::array::from_fn(|at| {
            span[at].wrapping_sub(slope.wrapping_mul(at as i64)).div_euclid(step)
        })
    };
    let plan = Some(Sample::along_row(spans.map(level))).filter(|plan| plan.differences == 1)?;
    Some(Plan {
        coding: Coding::Unit { step, decimals: None, slope },
        cost: plan.cost + BIT / 4,
        ..plan
    })
}
