//! Chooses how to cut numbers, by estimating what each way would take.

use super::{Sample, TrainError, TrainOptions};
use crate::distribution::{NumberType, Numbers, Values};
use crate::limits;

/// The scales tried, in quarters. A larger one has shorter words, and so must gain [`LEAST_GAIN`] to be taken.
const SCALES: [u8; 6] = [4, 6, 8, 12, 16, 24];
const LEAST_GAIN: f64 = 0.002;

/// About what a trained dictionary takes over the entropy of its symbols.
const DICTIONARY_EXCESS: f64 = 1.025;

/// With fewer symbols, nothing can be held out.
const FEWEST_SYMBOLS: u64 = 32;

/// An estimate looks at up to this many pieces from across the sample.
const PIECES: usize = 32;
const PIECE_BYTES: usize = 32 << 10;

/// A way to read a sample as numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Guess {
    /// The type and the settings.
    pub numbers: Numbers,
    /// The bits that each byte of the sample would take.
    pub rate: f64,
}

pub(super) fn choose(
    sample: &Sample,
    number_type: NumberType,
    options: &TrainOptions,
) -> Result<Numbers, TrainError> {
    let TrainOptions { channels, differences, .. } = *options;
    if !(1..=limits::CHANNELS).contains(&channels) || differences > Some(limits::DIFFERENCES) {
        return Err(TrainError::BadNumbers);
    }
    let orders = differences.map_or(0..=limits::DIFFERENCES, |order| order..=order);
    let ways = orders.flat_map(|differences| {
        SCALES.map(|quarters| Numbers { number_type, differences, channels, quarters })
    });
    best(&pieces(sample, PIECES), ways, LEAST_GAIN)
        .map(|guess| guess.numbers)
        .ok_or(TrainError::BadNumbers)
}

/// The likeliest way to read `sample` as numbers, of those with a few channels. Compare its rate with that of a byte code.
pub fn guess_numbers(sample: &Sample) -> Option<Guess> {
    use NumberType::{Bf16, F16, F32, I8, I16, I32, U8, U16, U32};
    const CHANNELS: [usize; 8] = [1, 2, 3, 4, 6, 8, 12, 16];
    // The simplest go first, and a later one must be clearly better.
    let ways = CHANNELS.into_iter().flat_map(|channels| {
        [F32, Bf16, F16, I16, U16, I32, U32, U8, I8].into_iter().flat_map(move |number_type| {
            // With differences a float is taken as an integer.
            let most = if number_type.exponent_bits().is_some() { 0 } else { 2 };
            (0..=most).map(move |differences| Numbers {
                number_type,
                differences,
                channels,
                quarters: Numbers::USUAL_QUARTERS,
            })
        })
    });
    best(&pieces(sample, PIECES / 8), ways, 0.02)
}

/// Whether the values would take much less with their bytes reversed.
pub fn looks_big_endian(sample: &Sample, numbers: Numbers) -> bool {
    let rate = |pieces: &[Vec<u8>]| {
        let ways = (0..=limits::DIFFERENCES).map(|differences| Numbers { differences, ..numbers });
        best(pieces, ways, 0.0).map_or(0.0, |guess| guess.rate)
    };
    let mut pieces = pieces(sample, PIECES / 4);
    let as_given = rate(&pieces);
    pieces
        .iter_mut()
        .flat_map(|piece| piece.chunks_exact_mut(numbers.number_type.size()))
        .for_each(<[u8]>::reverse);
    rate(&pieces) < 0.9 * as_given
}

fn pieces(sample: &Sample, most: usize) -> Vec<Vec<u8>> {
    let runs = sample.runs();
    let all: Vec<&[u8]> = runs.iter().flat_map(|run| run.chunks(PIECE_BYTES)).collect();
    all.iter().step_by(all.len().div_ceil(most).max(1)).map(|piece| piece.to_vec()).collect()
}

fn best(pieces: &[Vec<u8>], ways: impl Iterator<Item = Numbers>, least_gain: f64) -> Option<Guess> {
    ways.filter_map(|numbers| estimate(pieces, numbers))
        .reduce(|best, next| if next.rate < best.rate * (1.0 - least_gain) { next } else { best })
}

/// The raw bits, and the entropy of each symbol given the one before.
fn estimate(pieces: &[Vec<u8>], numbers: Numbers) -> Option<Guess> {
    let (mut pairs, mut last, mut raw_bits) = (vec![[0u32; 256]; 256], 0, 0);
    for piece in pieces {
        raw_bits += Values::Numbers(numbers).symbols(piece, &mut |symbols| {
            for symbol in symbols.iter().copied().map(usize::from) {
                pairs[last][symbol] += 1;
                last = symbol;
            }
        });
    }
    let (mut symbols, mut coded_bits) = (0, 0.0);
    for followers in &pairs {
        let total: u32 = followers.iter().sum();
        symbols += u64::from(total);
        // Each pair that occurs is charged a byte, so that a small sample is not taken to be predictable.
        let bits = |count: f64| count * (f64::from(total) / count).log2() + 8.0;
        coded_bits += followers
            .iter()
            .filter(|&&count| count > 0)
            .map(|&count| bits(count.into()))
            .sum::<f64>();
    }
    let bytes = symbols as f64 * numbers.number_type.size() as f64;
    (symbols >= FEWEST_SYMBOLS).then(|| Guess {
        numbers,
        rate: (raw_bits as f64 + DICTIONARY_EXCESS * coded_bits) / bytes,
    })
}
