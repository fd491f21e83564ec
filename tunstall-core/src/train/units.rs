//! Finds the decimals that floats were written with, and the step that integers move in. A few values may have neither.

use tunstall_runtime::__private::MOST_DECIMALS;

use super::pieces::{ShortPieces, values};
use crate::dictionary::greatest_common_divisor;
use crate::distribution::{NumberType, Numbers};

/// The values that are looked at.
const SAMPLE_VALUES: usize = 1024;
/// The changes that each give one guess at the step. Eight multiples of a step seldom share a larger one, and few of them are stray.
const CHANGES_PER_GUESS: usize = 8;

/// `plain` with the decimals and the step of the values in `bytes`, if they have either.
pub(super) fn find(bytes: &[u8], plain: Numbers) -> Option<Numbers> {
    plain.number_type.scaled()?;
    let (pieces, size) = (pieces(bytes, plain), plain.number_type.size());
    let integers = |numbers: Numbers, piece: &[u8]| -> Vec<Option<i64>> {
        numbers.as_scaled().map_or(Vec::new(), |form| {
            piece.chunks_exact(size).map(|value| form.integer_of(value)).collect()
        })
    };
    let mut numbers = plain;
    if plain.takes_decimals() {
        let with = |decimals: u8| Numbers { decimals: Some(decimals), ..plain };
        let count = |decimals: u8| {
            pieces
                .iter()
                .map(|piece| integers(with(decimals), piece).iter().flatten().count())
                .sum::<usize>()
        };
        // Seven digits give back nearly any `f32`.
        let counts = Vec::from_iter((0..=if size == 4 { 6 } else { MOST_DECIMALS }).map(count));
        let most = counts
            .iter()
            .copied()
            .max()
            .filter(|&most| 3 * most * size > pieces.iter().map(|piece| piece.len()).sum())?;
        numbers = with(counts.iter().position(|&count| 50 * count >= 49 * most)? as u8);
    }
    numbers.step = common_step(pieces.iter().map(|piece| integers(numbers, piece)), plain.channels);
    (numbers != plain).then_some(numbers)
}

/// The step of 16-bit integers, which no setting undoes. `zero_bits` takes a power of two, so that is not reported.
#[doc(hidden)]
pub fn narrow_step(bytes: &[u8], numbers: Numbers) -> Option<u64> {
    let widen = |bits: u32| {
        Some(if numbers.number_type == NumberType::I16 {
            (bits as i16).into()
        } else {
            bits.into()
        })
    };
    let integers = |piece: &[u8]| values(piece, numbers).map(widen).collect();
    let is_narrow = matches!(numbers.number_type, NumberType::I16 | NumberType::U16);
    is_narrow
        .then(|| common_step(pieces(bytes, numbers).into_iter().map(integers), numbers.channels))
        .filter(|step| !step.is_power_of_two())
}

fn pieces(bytes: &[u8], numbers: Numbers) -> Vec<&[u8]> {
    ShortPieces::new(bytes, numbers, SAMPLE_VALUES).some(numbers, 1)
}

/// The commonest divisor of a few neighbouring changes, or 1 if it is seldom more.
fn common_step(pieces: impl Iterator<Item = Vec<Option<i64>>>, channels: usize) -> u64 {
    let mut changes = Vec::new();
    for integers in pieces {
        let pairs = integers.iter().zip(integers.iter().skip(channels));
        changes.extend(
            pairs
                .filter_map(|(&earlier, &later)| Some(later?.wrapping_sub(earlier?).unsigned_abs()))
                .filter(|&change| change > 0),
        );
    }
    let divisor = |changes: &[u64]| {
        changes.iter().fold(0, |divisor, &change| {
            if divisor == 1 { 1 } else { greatest_common_divisor(change.into(), divisor) }
        }) as u64
    };
    let mut guesses = Vec::from_iter(changes.chunks_exact(CHANGES_PER_GUESS).map(divisor));
    let count = guesses.len();
    guesses.retain(|guess| (2..=Numbers::MOST_STEP).contains(guess));
    guesses.sort_unstable();
    guesses
        .chunk_by(PartialEq::eq)
        .max_by_key(|run| run.len())
        .filter(|run| 5 * run.len() > count)
        .map_or(1, |run| run[0])
}
