//! Guesses the type of numbers that have no header. It encodes a small sample in each likely way, and trains nothing.

use std::vec::Vec;

use super::shape::{Numbers, Shape};
use crate::NumberType::{self, Bf16, F16, F32, F64, I8, I16, I24, I32, I64, U8, U16};
use crate::array::encode::{self, log2};
use crate::train::{Data, DataType, Sample, spread};

/// A sample has this many pieces of this many bytes.
const PIECES: usize = 4;
const PIECE_BYTES: usize = 4 << 10;
/// The values of each piece that show its channels, and the most channels that are looked for.
const PROBED_VALUES: usize = 64;
const MOST_CHANNELS: usize = 64;
/// Ratios count parts of this.
pub(super) const WHOLE: u64 = 1 << 16;
/// A later guess must take no more than this many hundredths of an earlier one's size.
const PERCENT_TO_WIN: u64 = 97;

/// The size that these `numbers` would give `bytes`, which begin at `start` in the input, in parts of [`WHOLE`].
fn ratio(numbers: Numbers, bytes: &[u8], start: u64) -> u64 {
    let layout = numbers.layout(start, bytes.len().min(PIECES * PIECE_BYTES));
    let (values, row) = (&bytes[layout.leading..], layout.row_bytes().min(bytes.len()).max(1));
    // Each piece starts a row, and has enough rows for the prediction to show.
    let piece_len = (PIECE_BYTES / row).max(8) * row;
    let starts = (0..PIECES).map(|piece| piece * (values.len() / row / PIECES) * row);
    let sample = match values.len() > PIECES * piece_len {
        true => Vec::from_iter(starts.map(|start| &values[start..start + piece_len])).concat(),
        false => values.to_vec(),
    };
    let encoded = encode::block(&numbers.layout(numbers.origin, sample.len()), &sample);
    encoded.map_or(WHOLE, |body| WHOLE * body.as_ref().len() as u64 / sample.len() as u64)
}

/// The entropy of `bytes` taken one by one, in parts of [`WHOLE`].
fn entropy(bytes: impl Iterator<Item = u8>) -> u64 {
    let mut counts = [0u64; 256];
    bytes.for_each(|byte| counts[usize::from(byte)] += 1);
    let total = counts.iter().sum::<u64>().max(1);
    let bits = counts
        .iter()
        .filter(|&&count| count > 0)
        .map(|&count| count * (log2(total) - log2(count)) as u64);
    bits.sum::<u64>() * WHOLE / (log2(256) as u64 * total)
}

/// Whether numbers of that `ratio` surely take less than a dictionary that was trained on the `bytes` would.
pub(super) fn is_clearly_best(ratio: u64, data_type: DataType, bytes: &[u8]) -> bool {
    let percent =
        if matches!(data_type.data, Data::Numbers(Bf16 | F16 | F32 | F64)) { 92 } else { 80 };
    let entropy = entropy(spread(bytes, PIECE_BYTES, PIECES).concat().into_iter());
    // Where a few bytes dominate, as in a bitmap, long words do far better than the entropy.
    data_type.value_len() > 1 && entropy > WHOLE / 4 && 100 * ratio < percent * entropy
}

/// Whether the block that has this `body` is predicted from a base, and is clearly smaller than the entropy of its `bytes`.
pub(super) fn base_beats_entropy(body: &[u8], bytes: &[u8]) -> bool {
    let has_base =
        crate::array::decode::describe(body).is_some_and(|(layout, _)| layout.base.is_some());
    has_base
        && 100 * WHOLE * (body.len() as u64)
            < 90 * entropy(bytes.iter().copied()) * bytes.len() as u64
}

/// Whether `bytes` are clearly more like those `distance` before them than like any others.
pub(super) fn prediction_helps(bytes: &[u8], distance: usize) -> bool {
    let pieces = spread(bytes, 128 + distance, 12);
    let pairs = || {
        pieces.iter().flat_map(|piece| piece.iter().zip(piece.get(distance..).unwrap_or_default()))
    };
    let alone = entropy(pairs().map(|(_, &byte)| byte));
    // Bytes with few values, such as a mask's, gain most from a dictionary with long words.
    alone > WHOLE / 4
        && 100 * entropy(pairs().map(|(&before, &byte)| byte.wrapping_sub(before))) < 92 * alone
}

/// A way to read bytes as values of some size.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Reading {
    skipped: usize,
    is_big_endian: bool,
    channels: usize,
}

impl Reading {
    const PLAIN: Self = Self { skipped: 0, is_big_endian: false, channels: 1 };

    /// Of these `orders`, each some bytes to skip and whether they are big-endian, the one in which values of that `size` are most
    /// like those before them, in up to `most_channels`.
    fn smoothest(
        bytes: &[u8],
        size: usize,
        orders: impl Iterator<Item = (usize, bool)>,
        most_channels: usize,
    ) -> Self {
        let len = (PROBED_VALUES + most_channels + 1) * size;
        let step = bytes.len().saturating_sub(len) / PIECES / size * size;
        let pieces =
            Vec::from_iter((0..PIECES).filter_map(|piece| {
                bytes.get(piece * step + step / size / 2 * size..)?.get(..len)
            }));
        let (mut best, mut least) = (Self::PLAIN, u32::MAX);
        for (skipped, is_big_endian) in orders {
            let value = |bytes: &[u8]| {
                let join = |value: i64, &byte: &u8| value << 8 | i64::from(byte);
                (if is_big_endian {
                    bytes.iter().fold(0, join)
                } else {
                    bytes.iter().rev().fold(0, join)
                }) << (64 - 8 * size)
            };
            let series = Vec::from_iter(
                pieces
                    .iter()
                    .map(|piece| Vec::from_iter(piece[skipped..].chunks_exact(size).map(value))),
            );
            for channels in 1..=if skipped == 0 { most_channels } else { 4 } {
                let pairs = series
                    .iter()
                    .flat_map(|values| values[channels..].iter().zip(&values[..PROBED_VALUES]));
                let bits = pairs.map(|(later, earlier)| {
                    64 - (later.wrapping_sub(*earlier).unsigned_abs() >> (64 - 8 * size))
                        .leading_zeros()
                });
                // A plainer reading is given up only for a third of a bit per value.
                let cost = bits.sum::<u32>();
                if cost + (PIECES * PROBED_VALUES / 3) as u32 <= least {
                    (best, least) = (Self { skipped, is_big_endian, channels }, cost);
                }
            }
        }
        best
    }
}

fn smallest(
    guesses: impl Iterator<Item = Numbers>,
    bytes: &[u8],
    start: u64,
) -> Option<(Numbers, u64)> {
    let tried = guesses.map(|numbers| (numbers, ratio(numbers, bytes, start)));
    tried.reduce(|best, next| if 100 * next.1 <= PERCENT_TO_WIN * best.1 { next } else { best })
}

/// The numbers that `bytes`, which begin at `start` in the input, most likely hold, and their ratio. `None` for text.
pub(super) fn numbers(bytes: &[u8], start: u64, shape: Option<Shape>) -> Option<(Numbers, u64)> {
    const TYPES: [&[NumberType]; 5] =
        [&[U8, I8], &[I16, U16, Bf16, F16], &[I32, F32], &[I24], &[I64, F64]];
    if Sample::from(&spread(bytes, PIECE_BYTES / 4, PIECES).concat()[..]).looks_like_text() {
        return None;
    }
    let guesses = TYPES.into_iter().flat_map(|types| {
        let size = types[0].size();
        let orders = (0..size)
            .flat_map(|skipped| [(skipped, false), (skipped, true)].into_iter().take(size));
        let mut readings =
            std::vec![Reading::PLAIN, Reading::smoothest(bytes, size, orders, MOST_CHANNELS)];
        readings.dedup();
        readings.into_iter().flat_map(move |Reading { skipped, is_big_endian, channels }| {
            types.iter().map(move |&number_type| {
                let mut data_type = DataType::from(Data::Numbers(number_type));
                (data_type.big_endian, data_type.channels) = (is_big_endian, channels);
                Numbers {
                    data_type,
                    shape: shape.unwrap_or(Shape::LINE.with_channels(channels)),
                    origin: start + skipped as u64,
                }
            })
        })
    });
    smallest(guesses, bytes, start)
}

/// The same `numbers`, starting at the best of the first bytes. A file may have a header that we do not know.
pub(super) fn aligned(numbers: Numbers, bytes: &[u8], start: u64) -> Numbers {
    let origins = (0..numbers.data_type.value_len() as u64)
        .map(|skipped| Numbers { origin: numbers.origin + skipped, ..numbers });
    smallest(origins, bytes, start).map_or(numbers, |(numbers, _)| numbers)
}

/// How many channels are interleaved in integers of that type. An array of one axis does not say.
pub(super) fn channels(bytes: &[u8], data_type: DataType) -> usize {
    /// In fewer bytes, looking would take as long as encoding.
    const FEWEST_BYTES: usize = 32 << 10;
    const MOST_CHANNELS: usize = 12;
    let order = [(0, data_type.big_endian)].into_iter();
    let is_float = matches!(data_type.data, Data::Numbers(Bf16 | F16 | F32 | F64));
    if is_float || bytes.len() < FEWEST_BYTES {
        1
    } else {
        Reading::smoothest(bytes, data_type.value_len(), order, MOST_CHANNELS).channels
    }
}
