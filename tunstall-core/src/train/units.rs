//! Finds numbers that were scaled up from whole counts, which no setting undoes.

use super::numbers::{PIECE_BYTES, values};
use super::{Data, DataType};
use crate::dictionary::greatest_common_divisor;
use crate::distribution::{NumberType, Numbers};
use crate::sampling::spread;

/// An `f32` has about seven digits.
const MOST_PLACES: i32 = 6;

/// A unit that all the values are whole multiples of.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    /// Integers differ by multiples of this.
    Step(u64),
    /// Floats have this many decimal places.
    Places(i32),
}

impl Unit {
    /// The unit of the values in `bytes`, with the values divided by it, and how to read those.
    pub fn find(bytes: &[u8], numbers: Numbers) -> Option<(Self, Vec<u8>, DataType)> {
        let part = spread(bytes, 4 * PIECE_BYTES, 16).concat();
        let all = values(&part, numbers);
        let (unit, counts): (Self, Vec<i64>) = match numbers.number_type {
            NumberType::Bf16 | NumberType::F16 => return None,
            NumberType::F32 => (0..=MOST_PLACES).find_map(|places| {
                let counts = all.clone().map(|bits| in_places(f32::from_bits(bits), places));
                Some((Self::Places(places), counts.collect::<Option<_>>()?))
            })?,
            number_type => {
                let unused = if number_type.name().starts_with('i') {
                    64 - 8 * number_type.size()
                } else {
                    0
                };
                let integers = all.map(|bits| i64::from(bits) << unused >> unused);
                let least = integers.clone().min()?;
                let step = integers
                    .clone()
                    .fold(0, |step, value| greatest_common_divisor((value - least) as u128, step))
                    as i64;
                // `zero_bits` already takes a power of two.
                if step.count_ones() <= 1 {
                    return None;
                }
                (Self::Step(step as u64), integers.map(|value| value.div_euclid(step)).collect())
            }
        };
        let divided = counts.into_iter().flat_map(|count| (count as i32).to_le_bytes()).collect();
        Some((
            unit,
            divided,
            DataType {
                data: Data::Numbers(NumberType::I32),
                channels: numbers.channels,
                big_endian: false,
            },
        ))
    }
}

/// The value times 10^`places`, if that is whole to within the rounding of an `f32`.
fn in_places(value: f32, places: i32) -> Option<i64> {
    /// Beyond this, every `f32` is within its rounding of a whole number.
    const LARGEST: f64 = (1 << 21) as f64;
    let scaled = f64::from(value) * 10f64.powi(places);
    let is_whole = (scaled - scaled.round()).abs() <= scaled.abs() * f64::from(f32::EPSILON);
    (is_whole && scaled.abs() < LARGEST).then_some(scaled.round() as i64)
}
