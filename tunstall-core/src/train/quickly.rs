//! Codes trained in milliseconds, and the choice between ways to read the data, which they settle by trial.

use super::numbers::{self, PIECE_BYTES, spread};
use super::{Data, DataType, Sample, TrainError};
use crate::code::Code;
use crate::dictionary::quick::{Goal, SAMPLE_SYMBOLS, Shuffled};
use crate::dictionary::tree::Tree;
use crate::dictionary::{Dictionary, bits_for, plural};
use crate::distribution::{Alphabet, BitOrder, Distribution, Natural, NumberType, Values, Weights};
use crate::limits;
use crate::tables::Plan;
use tunstall_runtime::Number;

/// Past this the tables crowd the second-level cache, and the sample is too short for them.
const WIDEST_BITS: u32 = 14;

/// The longest word that the tuned decoder takes.
const LONGEST: usize = 255;

/// The pieces on which the settings of numbers are chosen, and on which readings are compared.
const SETTINGS_PIECES: usize = 8;

/// Bytes decode fastest, so another data type must take no more than this many hundredths of their size.
const PERCENT_OF_BYTES: u64 = 98;

/// Symbols seem independent if their histogram's tree takes no more than this many hundredths of the grown one's size.
const PERCENT_OF_GROWN: u64 = 102;

/// Numbers are mostly raw bits, which a larger and slower dictionary cannot shrink. So where the input is longer than the sample, and speed
/// counts, halving the dictionary is worth one part in this many of the further raw bits.
const RAW_BITS_PER_HALVING: u64 = 200;

impl Code {
    /// Trains a code for `rows` that are each coded alone, as those of a column are.
    ///
    /// It takes milliseconds, and makes the rows and [the stored form](Self::to_bytes) smallest together. The code accepts every
    /// byte. The same rows give the same words on every host, though a later release may train others.
    pub fn for_records(rows: &[impl AsRef<[u8]>]) -> Result<Self, TrainError> {
        let rows = rows.iter().map(AsRef::as_ref);
        Ok(Draft::of_records(rows.clone(), rows.map(|row| row.len() as u64).sum()).code())
    }

    /// As [`Self::for_records`], for one long input.
    pub fn for_bytes(bytes: &[u8]) -> Result<Self, TrainError> {
        Self::for_data(bytes, Data::Bytes, 1)
    }

    /// As [`Self::for_bytes`], for `values` that take turns between `channels` series. It chooses the other settings.
    /// For over a million values it gives up a little size for smaller and faster tables.
    pub fn for_numbers<T: Number>(values: &[T], channels: usize) -> Result<Self, TrainError> {
        let number_type = NumberType::ALL.iter().find(|number_type| number_type.name() == T::NAME);
        let little_endian = |value: &T| {
            Into::<u32>::into(value.to_unsigned()).to_le_bytes().into_iter().take(size_of::<T>())
        };
        let bytes: Vec<u8> = values.iter().flat_map(little_endian).collect();
        Self::for_data(&bytes, Data::Numbers(*number_type.ok_or(TrainError::BadNumbers)?), channels)
    }

    /// As [`Self::for_numbers`], for little-endian values of any type, such as `bf16`, or for packed bits.
    pub fn for_data(bytes: &[u8], data: Data, channels: usize) -> Result<Self, TrainError> {
        Ok(Draft::new(bytes, bytes.len() as u64, DataType { data, channels, big_endian: false })?
            .code())
    }
}

fn goal(alphabet: &Alphabet, widest: u32) -> Goal<'_> {
    // The stored form spends less on a word where there are few symbols to choose from.
    let word_bits = if alphabet.symbols().len() <= 16 { |_| 5 } else { |_| 7 };
    Goal {
        symbols: alphabet.symbols(),
        widths: 1..=widest,
        max_len: LONGEST,
        word_bits,
        halving_bits: 0,
        rounds: 1,
    }
}

/// A quickly trained tree, before its tables are built.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct Draft {
    /// How the data was read.
    pub data_type: DataType,
    /// About the bytes that the whole input and the stored form would take.
    pub size: u64,
    values: Values,
    alphabet: Alphabet,
    tree: Tree,
    /// Whether the symbols seem independent, so that their histogram gives about as good a tree as any.
    is_independent: bool,
}

impl Draft {
    /// Trains on `bytes`, which stand for an input of `whole_len`.
    pub fn new(bytes: &[u8], whole_len: u64, data_type: DataType) -> Result<Self, TrainError> {
        let values = match data_type.data {
            Data::Bytes => Values::Symbols,
            Data::Bits(order) => Values::Bits(order),
            Data::Numbers(number_type) => {
                let chosen = numbers::choose(bytes, SETTINGS_PIECES, number_type, data_type, None);
                let (channels, big_endian) = (data_type.channels, data_type.big_endian);
                // Too few values to choose by still get a code.
                let plain =
                    crate::Numbers { channels, big_endian, ..crate::Numbers::of(number_type) };
                Values::Numbers(if (1..=limits::CHANNELS).contains(&channels) {
                    chosen.unwrap_or(plain)
                } else {
                    chosen?
                })
            }
        };
        let alphabet = values.alphabet().unwrap_or_else(|| Alphabet::of_bytes(0..=u8::MAX));
        Ok(Self::with(bytes, whole_len, data_type, values, alphabet, WIDEST_BITS))
    }

    /// Trains on `rows` that are each coded alone, and stand for `whole_len` bytes of such.
    pub fn of_records<'a>(rows: impl Iterator<Item = &'a [u8]>, whole_len: u64) -> Self {
        let alphabet = Alphabet::of_bytes(0..=u8::MAX);
        let (bits, tree) = Shuffled::new(rows, whole_len).train(&goal(&alphabet, WIDEST_BITS));
        Self {
            data_type: DataType::BYTES,
            size: bits / 8,
            values: Values::Symbols,
            alphabet,
            tree,
            is_independent: false,
        }
    }

    /// About the bytes that `bytes` would take if a code like `code`, and no wider, were trained on them.
    pub fn size_if_retrained(code: &Code, bytes: &[u8]) -> u64 {
        let seen = (0..=u8::MAX)
            .filter(|byte| bytes.contains(byte) || code.alphabet().symbols().contains(byte));
        let alphabet = code.values.alphabet().unwrap_or_else(|| Alphabet::of_bytes(seen));
        Self::with(
            bytes,
            bytes.len() as u64,
            DataType::BYTES,
            code.values,
            alphabet,
            code.dictionary().bits(),
        )
        .size
    }

    fn with(
        bytes: &[u8],
        whole_len: u64,
        data_type: DataType,
        values: Values,
        alphabet: Alphabet,
        widest: u32,
    ) -> Self {
        let (symbols, sample_raw_bits) = sample_symbols(bytes, data_type, values);
        let whole_symbols =
            (8 * whole_len / u64::from(values.unit_bits())).max(symbols.len() as u64);
        let raw_bits = (u128::from(sample_raw_bits) * u128::from(whole_symbols)
            / symbols.len().max(1) as u128) as u64;
        let sample = Shuffled::new([&symbols[..]].into_iter(), whole_symbols);
        let halving_bits = raw_bits.saturating_sub(sample_raw_bits) / RAW_BITS_PER_HALVING;
        let goal = Goal { halving_bits, ..goal(&alphabet, widest) };
        let grown = sample.train(&goal);
        let by_weights = tree_of_histogram(&symbols, &alphabet, bits_for(grown.1.words()))
            .map(|tree| sample.measure(tree, &goal));
        let is_independent =
            by_weights.as_ref().is_some_and(|(size, _)| 100 * size <= PERCENT_OF_GROWN * grown.0);
        let (coded_bits, tree) = by_weights.filter(|(size, _)| *size < grown.0).unwrap_or(grown);
        Self {
            data_type,
            size: (coded_bits + raw_bits) / 8,
            values,
            alphabet,
            tree,
            is_independent,
        }
    }

    /// The same settings, width and estimate of size, with the histogram of other `bytes`. That takes a fraction of the time of
    /// training. `None` unless the symbols seemed independent.
    pub fn reweighed(&self, bytes: &[u8]) -> Option<Self> {
        let (symbols, _) =
            self.is_independent.then(|| sample_symbols(bytes, self.data_type, self.values))?;
        let tree = tree_of_histogram(&symbols, &self.alphabet, bits_for(self.tree.words()))?;
        Some(Self { tree, alphabet: self.alphabet.clone(), ..*self })
    }

    /// The smallest of plain bytes and `readings`. They are compared on a part of `bytes`.
    pub fn best(bytes: &[u8], whole_len: u64, data_types: &[DataType]) -> Self {
        let part = spread(bytes, 2 * PIECE_BYTES, SETTINGS_PIECES / 2).concat();
        let part = if data_types.is_empty() { bytes } else { &part };
        let fit = |bytes: &[u8], data_type: DataType| Self::new(bytes, whole_len, data_type).ok();
        let plain = fit(part, DataType::BYTES).expect("any bytes can be trained on");
        let rival = data_types
            .iter()
            .filter_map(|&data_type| fit(part, data_type))
            .min_by_key(|fit| fit.size);
        let winner = rival
            .filter(|rival| 100 * rival.size <= PERCENT_OF_BYTES * plain.size)
            .unwrap_or(plain);
        if part.len() == bytes.len() {
            winner
        } else {
            fit(bytes, winner.data_type).unwrap_or(winner)
        }
    }

    /// Builds the tables.
    pub fn code(self) -> Code {
        Code::new(Dictionary::from_tree(self.tree), Plan::fast(&self.alphabet, self.values))
    }
}

/// The symbols of pieces from all over `bytes`, and the raw bits that go beside them.
fn sample_symbols(bytes: &[u8], data_type: DataType, values: Values) -> (Vec<u8>, u64) {
    let len = PIECE_BYTES * data_type.channels.div_ceil(16);
    let count = (SAMPLE_SYMBOLS * values.unit_bits() as usize / 8).div_ceil(len);
    let (mut symbols, mut raw_bits) = (Vec::new(), 0);
    for piece in spread(bytes, len, count) {
        raw_bits += values.symbols(piece, &mut |piece| symbols.extend_from_slice(piece));
    }
    (symbols, raw_bits)
}

/// The `plural` tree, which counting cannot match where symbols are skewed and nearly independent.
fn tree_of_histogram(symbols: &[u8], alphabet: &Alphabet, bits: u32) -> Option<Tree> {
    let mut counts = [0u32; 256];
    symbols.iter().for_each(|&symbol| counts[usize::from(symbol)] += 1);
    let weights = alphabet
        .symbols()
        .iter()
        .map(|&symbol| (symbol, Natural::new(counts[usize::from(symbol)])));
    let source = Distribution::new(alphabet.symbols(), Weights::new(weights.collect())?);
    plural::build(&source, 1 << bits, Some(LONGEST)).ok()
}

/// Whether bytes of these `counts` are skewed, and about as likely as if their bits were independent.
fn are_like_bits(counts: &[u64; 256]) -> bool {
    let entropy = |counts: &[u64]| {
        let total = counts.iter().sum::<u64>() as f64;
        let bits = |&count: &u64| count as f64 * numbers::log2(total / count as f64);
        counts.iter().filter(|&&count| count > 0).map(bits).sum::<f64>()
    };
    let ones: u64 =
        (0..=u8::MAX).zip(counts).map(|(byte, count)| u64::from(byte.count_ones()) * count).sum();
    let bits = 8 * counts.iter().sum::<u64>();
    entropy(&[ones, bits - ones]) < f64::min(1.05 * entropy(counts), 0.95 * bits as f64)
}

impl DataType {
    /// The readings besides bytes that are worth a trial, where nothing says what `bytes` hold.
    pub fn guesses(bytes: &[u8]) -> Vec<Self> {
        use NumberType::{Bf16, F16, F32, I8, I16, I32, U8, U16, U32};
        let sample = Sample::from(&spread(bytes, PIECE_BYTES, 4).concat()[..]);
        if sample.looks_like_text() {
            return Vec::new();
        }
        let bits = are_like_bits(sample.counts())
            .then_some(Self { data: Data::Bits(BitOrder::Msb), ..Self::BYTES });
        numbers::guess(bytes, &[I16, U16, Bf16, F16, I32, U32, F32, U8, I8])
            .into_iter()
            .chain(bits)
            .collect()
    }

    /// The likeliest channels and byte order of values of that type.
    pub fn guess_of_type(bytes: &[u8], number_type: NumberType) -> Option<Self> {
        numbers::guess(bytes, &[number_type])
    }

    /// The best of these counts of `channels` for this data type, the earliest unless another is clearly better.
    #[must_use]
    pub fn with_best_channels(self, bytes: &[u8], channels: &[usize]) -> Self {
        let Data::Numbers(number_type) = self.data else { return self };
        let rate = |&channels: &usize| {
            numbers::rate(bytes, number_type, Self { channels, ..self })
                .map(|rate| (channels, rate))
        };
        let best = channels
            .iter()
            .filter_map(rate)
            .reduce(|best, next| if next.1 < 0.99 * best.1 { next } else { best });
        best.map_or(self, |(channels, _)| Self { channels, ..self })
    }
}
