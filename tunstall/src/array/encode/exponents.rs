//! Plans for noisy floats, such as a model's weights. Only their exponents can be compressed.

use super::sample::{BIT, Plan, Sample};
use crate::array::int::{Int, Kind, Order};
use crate::array::method::Coding;

/// About what each symbol takes with the dictionary of exponents, in eighths of a bit. The last is the escape, with its exponent.
const COSTS: [i32; 16] = [62, 33, 18, 16, 21, 28, 36, 43, 50, 55, 58, 60, 62, 62, 62, 136];

/// The best window of exponents for a `sample`, whose values are in order and lack that many `zeros`.
pub(super) fn plan<T: Int>(sample: &Sample<T>, kind: Kind, zeros: u32) -> Option<Plan> {
    let Kind::Float { exponent_bits } = kind else { return None };
    let (order, fraction_bits, mut counts) =
        (Order::new(kind, zeros), T::BITS - 1 - exponent_bits, [0; 256]);
    for value in sample.values().step_by(2) {
        let exponent = ((order.undo(value) & T::MAX) >> fraction_bits).into();
        // An `f64` is coded with the exponent that it would have as an `f32`.
        counts[if T::BITS == 64 { (exponent - 896).clamp(0, 255) } else { exponent } as usize] += 1;
    }
    let total: i32 = counts.iter().sum();
    let cost = |top: usize| {
        let gain = |symbol: usize| counts[top - symbol] * (COSTS[15] - COSTS[symbol]);
        total * COSTS[15] - (0..15.min(top + 1)).map(gain).sum::<i32>()
    };
    let commonest = (0..256).max_by_key(|&exponent| counts[exponent])?;
    let tops = (commonest..commonest + 8)
        .map(|top| top.clamp(if T::BITS == 64 { 15 } else { 0 }, (1 << exponent_bits.min(8)) - 1));
    let top = tops.min_by_key(|&top| cost(top))?;
    let zeros = zeros.min(fraction_bits);
    Some(Plan {
        // Scaled numbers drop their zeros by themselves.
        coding: Coding::Exponents { top: top as u8, zeros: if T::BITS == 64 { 0 } else { zeros } },
        differences: 0,
        cost: cost(top) * (BIT / 8) / total + (fraction_bits + 1 - zeros) as i32 * BIT,
    })
}
