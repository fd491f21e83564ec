//! Chooses how to cut numbers, by estimating what each way would take.

use tunstall_runtime::__private::ESCAPE;

use super::pieces::{ShortPieces, values};
use super::{Data, DataType, TrainError, units};
use crate::distribution::{NumberType, Numbers, Values};
use crate::limits;
use crate::sampling::{PIECE, spread};

/// The scales tried, in quarters. A larger one has shorter words, and so must gain [`LEAST_GAIN`] to be taken.
const SCALES: [u8; 6] = [4, 6, 8, 12, 16, 24];
const LEAST_GAIN: f64 = 0.002;

/// `outliers` and `zero_bits` slow the encoder, and another type or more channels are a guess. Each must gain this much.
const CLEAR_GAIN: f64 = 0.015;

/// About what a trained dictionary takes over the entropy of its symbols.
pub(super) const DICTIONARY_EXCESS: f64 = 1.025;

/// With fewer symbols, nothing can be held out.
const FEWEST_SYMBOLS: u64 = 32;

/// An estimate looks at pieces of this length from across the sample.
pub(super) const PIECE_BYTES: usize = 2 * PIECE;

/// Without a header to say so, no more channels than this are tried.
const MOST_GUESSED_CHANNELS: usize = 16;

/// The least that the settings of a small dictionary are chosen on.
const SHORT_SAMPLE_VALUES: usize = 6144;
/// The scales tried for a small dictionary, in quarters. A smaller one would need words of more than four symbols.
const SMALL_SCALES: [u8; 2] = [6, 12];

/// Settings, and the bits that each byte of the sample would take under them.
#[derive(Clone, Copy)]
struct Estimate {
    numbers: Numbers,
    rate: f64,
}

/// `may_have_unit` allows a step or decimals on a type that needs no narrowing otherwise.
pub(super) fn choose(
    bytes: &[u8],
    pieces: usize,
    number_type: NumberType,
    data_type: DataType,
    differences: Option<usize>,
    may_have_unit: bool,
) -> Result<Numbers, TrainError> {
    let plain =
        plain_settings(number_type, data_type, differences).ok_or(TrainError::BadNumbers)?;
    // A piece must reach well past the first values of its channels.
    let len = PIECE_BYTES * plain.channels.div_ceil(MOST_GUESSED_CHANNELS);
    let pieces = spread(bytes, len, (pieces * PIECE_BYTES).div_ceil(len));
    let settled = starts(bytes, plain, may_have_unit)
        .filter_map(|start| settle(&|_, _| pieces.clone(), start, differences, false));
    best(settled, CLEAR_GAIN).map(|estimate| estimate.numbers).ok_or(TrainError::BadNumbers)
}

/// `plain`, and the same with any step or decimals that the values have.
fn starts(bytes: &[u8], plain: Numbers, may_have_unit: bool) -> impl Iterator<Item = Numbers> {
    [plain]
        .into_iter()
        .chain((may_have_unit || plain.is_scaled()).then(|| units::find(bytes, plain)).flatten())
}

/// About the bits that each byte would take under the best settings.
pub(super) fn rate(bytes: &[u8], number_type: NumberType, data_type: DataType) -> Option<f64> {
    quick_estimate(bytes, plain_settings(number_type, data_type, None)?, None, false)
        .map(|estimate| estimate.rate)
}

/// About the bits that `pieces` would take if every exponent were a symbol. `None` unless the settings have a window.
pub(super) fn bits_without_window(pieces: &[&[u8]], numbers: Numbers) -> Option<f64> {
    numbers.top_exponent?;
    let len: usize = pieces.iter().map(|piece| piece.len()).sum();
    Some(estimate(pieces, Numbers { top_exponent: None, ..numbers })?.rate * len as f64)
}

/// As [`choose`], but on a short sample. With `is_small`, the settings are for a small dictionary.
pub(super) fn choose_quickly(
    bytes: &[u8],
    number_type: NumberType,
    data_type: DataType,
    differences: Option<usize>,
    is_small: bool,
) -> Option<Numbers> {
    quick_estimate(
        bytes,
        plain_settings(number_type, data_type, differences)?,
        differences,
        is_small,
    )
    .map(|estimate| estimate.numbers)
}

fn quick_estimate(
    bytes: &[u8],
    plain: Numbers,
    differences: Option<usize>,
    is_small: bool,
) -> Option<Estimate> {
    // A longer input repays a longer look, and so does a dictionary that is slow to train anyway.
    let least = if is_small { SHORT_SAMPLE_VALUES } else { 4 * SHORT_SAMPLE_VALUES };
    let short =
        ShortPieces::new(bytes, plain, (bytes.len() / 16).clamp(least, 8 * SHORT_SAMPLE_VALUES));
    let pieces = |numbers: Numbers, share: usize| short.some(numbers, share);
    best(
        starts(bytes, plain, true)
            .filter_map(|start| settle(&pieces, start, differences, is_small)),
        CLEAR_GAIN,
    )
}

/// Chooses one setting at a time: the differences, the zero bits, the outliers and the scale. `pieces` gives the sample for some
/// settings. Its second argument says that one piece in that many would be enough.
fn settle<'a>(
    pieces: &dyn Fn(Numbers, usize) -> Vec<&'a [u8]>,
    plain: Numbers,
    differences: Option<usize>,
    is_small: bool,
) -> Option<Estimate> {
    let best_of = |ways: &[Numbers], share: usize, least_gain: f64| {
        let estimates =
            ways.iter().filter_map(|&numbers| estimate(&pieces(numbers, share), numbers));
        Some(best(estimates, least_gain)?.numbers)
    };
    let top_exponent = is_small.then(|| top_exponent(&pieces(plain, 1), plain)).flatten();
    let zero_bits = usual_zero_bits(&pieces(plain, 4), plain);
    // Outliers are allowed for at first, so that a few do not decide the other settings.
    let orders = differences.map_or(0..=limits::DIFFERENCES, |order| order..=order);
    let ways = Vec::from_iter(orders.map(|differences| {
        allowed(Numbers { differences, zero_bits, outliers: true, top_exponent, ..plain })
    }));
    let mut numbers = best_of(&ways, 1, LEAST_GAIN)?;
    if numbers.zero_bits > 0 {
        numbers = best_of(&[Numbers { zero_bits: 0, ..numbers }, numbers], 2, CLEAR_GAIN)?;
    }
    if numbers.scale().is_some() {
        numbers = best_of(&[Numbers { outliers: false, ..numbers }, numbers], 1, CLEAR_GAIN)?;
        let (scales, share, least_gain) = if is_small {
            (&SMALL_SCALES[..], 4, CLEAR_GAIN / 2.0)
        } else {
            (&SCALES[..], 1, LEAST_GAIN)
        };
        numbers = best_of(
            &Vec::from_iter(scales.iter().map(|&quarters| Numbers { quarters, ..numbers })),
            share,
            least_gain,
        )?;
    }
    estimate(&pieces(numbers, 2), numbers)
}

/// The top of the window that has most of the exponents in `pieces`, if they are floats. Of equal windows it takes the middle one.
fn top_exponent(pieces: &[&[u8]], numbers: Numbers) -> Option<u8> {
    let (tops, mut counts) = (numbers.top_exponents()?, [0u32; 256]);
    for piece in pieces {
        Values::Numbers(numbers).symbols(piece, &mut |exponents| {
            exponents.iter().for_each(|&exponent| counts[usize::from(exponent)] += 1)
        });
    }
    let covered =
        |&top: &u8| counts[usize::from(top - (ESCAPE - 1))..=top.into()].iter().sum::<u32>();
    let most = tops.clone().map(|top| covered(&top)).max()?;
    let equals = Vec::from_iter(tops.filter(|top| covered(top) == most));
    Some(equals[equals.len() / 2])
}

/// The default settings, if the data type and the differences are within the limits.
fn plain_settings(
    number_type: NumberType,
    data_type: DataType,
    differences: Option<usize>,
) -> Option<Numbers> {
    let DataType { channels, big_endian, .. } = data_type;
    let is_sound =
        (1..=limits::CHANNELS).contains(&channels) && differences <= Some(limits::DIFFERENCES);
    is_sound.then_some(Numbers {
        channels,
        big_endian: big_endian && number_type.size() > 1,
        ..Numbers::of(number_type)
    })
}

/// The likeliest way to read `bytes` as numbers: as one of `types`, with a few channels, in either byte order.
pub(super) fn guess(bytes: &[u8], types: &[NumberType]) -> Option<DataType> {
    let pieces = spread(bytes, PIECE_BYTES / 2, 4);
    let best_in_order = |big_endian: bool| {
        let best_of_type = |&number_type: &NumberType| {
            let plain = Numbers { big_endian, outliers: true, ..Numbers::of(number_type) };
            let plain = Numbers { zero_bits: usual_zero_bits(&pieces, plain), ..plain };
            // Differences take any value as an integer, so one type of each size stands for the others.
            let is_first_of_size =
                types.iter().find(|other| other.size() == number_type.size()) == Some(&number_type);
            let differenced = (1..=MOST_GUESSED_CHANNELS)
                .filter(|_| is_first_of_size)
                .map(|channels| Numbers { differences: 1, channels, ..plain });
            best(
                [plain]
                    .into_iter()
                    .chain(differenced)
                    .filter_map(|numbers| estimate(&pieces, allowed(numbers))),
                CLEAR_GAIN,
            )
        };
        best(types.iter().filter_map(best_of_type), CLEAR_GAIN)
    };
    // Values read one byte out of step can pass for big-endian ones, so that order must win by far.
    let Numbers { number_type, channels, big_endian, .. } =
        best([false, true].into_iter().filter_map(best_in_order), 0.1)?.numbers;
    Some(DataType { data: Data::Numbers(number_type), channels, big_endian })
}

/// Without what a spec of that type may not have.
fn allowed(numbers: Numbers) -> Numbers {
    let zero_bits = numbers.zero_bits.min(numbers.most_zero_bits());
    let top_exponent = numbers.top_exponent.filter(|_| numbers.scale().is_none());
    Numbers {
        zero_bits,
        top_exponent,
        outliers: numbers.outliers && numbers.scale().is_some(),
        ..numbers
    }
}

/// The count of low bits whose leaving out would save most, from the stretches in which they never change.
fn usual_zero_bits(pieces: &[&[u8]], numbers: Numbers) -> u32 {
    // Narrowing leaves zero bits out by itself, or takes them as a step.
    if numbers.is_scaled() {
        return 0;
    }
    let mut stretches = [0; 33];
    for stretch in pieces.iter().flat_map(|piece| piece.chunks(64 * numbers.number_type.size())) {
        let first = values(stretch, numbers).next().unwrap_or(0);
        let changes = values(stretch, numbers).fold(0, |all, value| all | (value ^ first));
        stretches[changes.trailing_zeros() as usize] += 1;
    }
    (0..32)
        .rev()
        .max_by_key(|&count| count * stretches[count..32].iter().sum::<usize>())
        .unwrap_or(0) as u32
}

/// The earliest of `estimates`, unless a later one is smaller by `least_gain`.
fn best(estimates: impl Iterator<Item = Estimate>, least_gain: f64) -> Option<Estimate> {
    estimates
        .reduce(|best, next| if next.rate < best.rate * (1.0 - least_gain) { next } else { best })
}

/// The raw bits, and the entropy of each symbol given the one before.
fn estimate(pieces: &[&[u8]], numbers: Numbers) -> Option<Estimate> {
    let row_len =
        if numbers.scale().is_some() || numbers.top_exponent.is_some() { 16 } else { 256 };
    let (mut pairs, mut last, mut raw_bits) = (vec![0u32; row_len * row_len], 0, 0);
    for piece in pieces {
        raw_bits += Values::Numbers(numbers).symbols(piece, &mut |symbols| {
            let count = |last: usize, &symbol: &u8| {
                pairs[last * row_len + usize::from(symbol)] += 1;
                symbol.into()
            };
            last = symbols.iter().fold(last, count);
        });
    }
    let (mut symbols, mut coded_bits) = (0, 0.0);
    for followers in pairs.chunks(row_len) {
        let total: u32 = followers.iter().sum();
        symbols += u64::from(total);
        // Each pair that occurs is charged a byte, so that a small sample is not taken to be predictable.
        let bits = |count: f64| count * log2(f64::from(total) / count) + 8.0;
        coded_bits += followers
            .iter()
            .filter(|&&count| count > 0)
            .map(|&count| bits(count.into()))
            .sum::<f64>();
    }
    let values: usize = pieces.iter().map(|piece| piece.len() / numbers.number_type.size()).sum();
    // The first values of each channel give no symbol, and are charged in full.
    let size = numbers.number_type.size() as f64;
    let first_bits = 8.0
        * size
        * (values as u64 - symbols).min((numbers.form().differences * numbers.channels) as u64)
            as f64;
    let rate = (raw_bits as f64 + DICTIONARY_EXCESS * coded_bits + first_bits)
        / (symbols as f64 * size + first_bits / 8.0);
    (symbols >= FEWEST_SYMBOLS).then_some(Estimate { numbers, rate })
}

/// For 1 or more, to about five digits. The library's own may round differently from host to host.
pub(super) fn log2(value: f64) -> f64 {
    let exponent = (value.to_bits() >> 52) - 1023;
    let mantissa = value / (1u64 << exponent) as f64;
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let series =
        [7.0, 5.0, 3.0, 1.0].into_iter().fold(0.0, |sum, odd| sum * ratio * ratio + 1.0 / odd);
    exponent as f64 + 2.0 * std::f64::consts::LOG2_E * ratio * series
}
