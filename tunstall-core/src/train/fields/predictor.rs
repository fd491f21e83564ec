//! Chooses how one field is predicted, by estimating what each way would take.

use tunstall_runtime::__private::{Cut, FIELD_ESCAPE, Field};

use crate::fields::FieldMeaning;
use crate::spec::fields::MOST_SHIFT;
use crate::train::numbers::log2;

/// A field's values in one packet.
type Values = Vec<Option<u32>>;

/// About what a tree of 64 words takes over the entropy of its symbols.
const TREE_EXCESS: f64 = 1.08;
/// A first value's range may leave out one in this many of the lowest values, and as many of the highest.
const OUTLIER_SHARE: usize = 50;

/// The symbols of a packet's `values` after the first, and the bits that go beside them.
pub(super) fn symbols(field: &Field, values: &[Option<u32>]) -> (Vec<u8>, u64) {
    let (mut history, mut symbols, mut bits) = (field.begin(), Vec::new(), 0);
    for (row, &value) in values.iter().enumerate() {
        if row > 0 {
            let (symbol, raw_bits) = match field.cut(&history, value) {
                Cut::Short { symbol, raw_bits, .. } => (symbol, raw_bits),
                Cut::Escape(residual) => (FIELD_ESCAPE, field.escape_bits(residual)),
            };
            symbols.push(symbol);
            bits += u64::from(raw_bits);
        }
        field.remember(&mut history, value, row == 0);
    }
    (symbols, bits)
}

/// About the bits that each value takes, after a packet's first.
fn cost(field: &Field, packets: &[Values]) -> f64 {
    let (mut counts, mut raw_bits) = ([0u32; 8], 0);
    for (symbols, bits) in packets.iter().map(|values| symbols(field, values)) {
        symbols.iter().for_each(|&symbol| counts[usize::from(symbol)] += 1);
        raw_bits += bits;
    }
    let total = f64::from(counts.iter().sum::<u32>().max(1));
    let entropy: f64 = counts
        .iter()
        .filter(|&&count| count > 0)
        .map(|&count| f64::from(count) * log2(total / f64::from(count)))
        .sum();
    (raw_bits as f64 + TREE_EXCESS * entropy) / total
}

fn median(mut values: Vec<i64>) -> u32 {
    values.sort_unstable();
    values.get(values.len() / 2).map_or(0, |&value| value as u32)
}

/// The best predictor for a field that had these values, and its cost.
pub(super) fn choose(meaning: &FieldMeaning, packets: &[Values]) -> (Field, f64) {
    let present = Vec::from_iter(
        packets.iter().flatten().flatten().map(|&bits| meaning.field_type.value(bits)),
    );
    let changes = packets
        .iter()
        .flat_map(|values| values.windows(2))
        .filter_map(|pair| Some(pair[1]?.wrapping_sub(pair[0]?).cast_signed().into()));
    let (level, change) = (median(present.clone()), median(changes.collect()));
    let first = start(&present, meaning.is_optional);
    // A shift past the values' whole range only adds raw bits.
    let range =
        present.iter().max().zip(present.iter().min()).map_or(0, |(most, least)| most - least);
    let shifts = 0..=((range | 1).ilog2() as u8).min(MOST_SHIFT);
    let ways =
        [(1, change), (0, level), (2, change)].into_iter().flat_map(|(differences, step)| {
            shifts.clone().map(move |shift| Field { differences, step, shift, ..first })
        });
    ways.map(|field| (field, cost(&field, packets)))
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or((first, 0.0))
}

/// How to write a packet's first value. A field may drift out of the sample's range, so each way is fitted to one half of the `values` and
/// tried on the other.
fn start(values: &[i64], is_optional: bool) -> Field {
    let plain = Field { is_optional, ..Field::default() };
    let fit = |values: &[i64], way: Option<(usize, u8)>| {
        let mut sorted = values.to_vec();
        sorted.sort_unstable();
        let (Some((trim, spare_bits)), Some(_)) = (way, values.first()) else {
            // Every first value is an escape, which takes the bits of its distance from the latest value.
            return Field { start: values.last().map_or(0, |&last| last as u32), ..plain };
        };
        let skipped = trim * sorted.len() / OUTLIER_SHARE;
        let (least, most) = (sorted[skipped], sorted[sorted.len() - 1 - skipped]);
        let start_bits = ((most - least + 1).ilog2() as u8 + 1 + spare_bits).min(32);
        let spare = ((1 << start_bits) - 2 - (most - least)).max(0);
        Field { start: (least - spare / 2) as u32, start_bits, ..plain }
    };
    let (earlier, later) = values.split_at(values.len() / 2);
    let bits = |field: Field, values: &[i64]| {
        values.iter().map(|&value| u64::from(field.first_bits(Some(value as u32)))).sum::<u64>()
    };
    let ways = [Some((0, 0)), Some((0, 1)), Some((1, 0)), Some((1, 1)), None];
    let best = ways
        .into_iter()
        .min_by_key(|&way| bits(fit(earlier, way), later) + bits(fit(later, way), earlier));
    fit(values, best.flatten())
}
