//! Room for fields that only grow, such as times and counters. A range that was fitted to the sample would soon be left behind.

use super::Row;
use crate::fields::{FieldMeaning, FieldType};

/// A spec should serve for this many seconds after its sample, which is 30 years.
const LIFETIME: i64 = 30 * 366 * 24 * 3600;
/// If a log has no time, its counters get room for this many times their rise in the sample.
const UNTIMED_SAMPLES: i64 = 4096;
/// A field that has risen less often may be a month or a mode, which will fall again.
const FEWEST_RISES: usize = 32;
/// A counter may fall when its device restarts, but at most once in this many rises.
const RISES_PER_FALL: usize = 100;
const NAMES_OF_YEARS: [&str; 3] = ["year", "yy", "yyyy"];

fn values(meanings: &[FieldMeaning], rows: &[Row], field: usize) -> Vec<i64> {
    rows.iter()
        .filter_map(|row| row[field])
        .map(|bits| meanings[field].field_type.value(bits))
        .collect()
}

fn bounds(values: &[i64]) -> Option<(i64, i64)> {
    values.iter().copied().min().zip(values.iter().copied().max())
}

/// The `start` and `start_bits` that will last for the `field` with that number, if it only grows.
pub(super) fn lasting_range(
    meanings: &[FieldMeaning],
    rows: &[Row],
    field: usize,
) -> Option<(u32, u8)> {
    let (meaning, own) = (&meanings[field], values(meanings, rows, field));
    let (least, most) = bounds(&own)?;
    let changes = || own.windows(2).map(|pair| pair[1] - pair[0]);
    let (rises, falls) =
        (changes().filter(|&change| change > 0), changes().filter(|&change| change < 0).count());
    let is_counter = rises.clone().count() >= FEWEST_RISES.max(RISES_PER_FALL * falls);

    let (start, end) = match meaning.field_type {
        // A clock that was reset has a few times near 1970.
        FieldType::Time => (least.max(most - LIFETIME / 10), most + LIFETIME),
        _ if NAMES_OF_YEARS.contains(&meaning.name.as_str()) => (least, most + 30),
        _ if is_counter => {
            let time = meanings.iter().position(|meaning| meaning.field_type == FieldType::Time);
            let times = time.and_then(|time| bounds(&values(meanings, rows, time)));
            let samples =
                times.map_or(UNTIMED_SAMPLES, |(first, last)| LIFETIME / (last - first).max(1) + 1);
            let room = rises.sum::<i64>().saturating_mul(samples);
            // It may start again from 0, which costs at most a bit where it has come less far than it will go.
            (if (0..=room).contains(&least) { 0 } else { least }, most.saturating_add(room))
        }
        _ => return None,
    };
    let highest: i64 =
        if meaning.field_type == FieldType::I32 { i32::MAX.into() } else { u32::MAX.into() };
    let values = (end.min(highest - 1).max(start) - start + 1).cast_unsigned();
    Some((start as u32, (values.ilog2() + 1).min(32) as u8))
}
