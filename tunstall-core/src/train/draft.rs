//! The quick trainer, which takes milliseconds.

use std::borrow::Cow;

use super::numbers::{self, DICTIONARY_EXCESS, PIECE_BYTES};
use super::pieces::ShortPieces;
use super::small::Counts;
use super::{Data, DataType, Preference, TrainError};
use crate::code::Code;
use crate::dictionary::quick::{Goal, SAMPLE_SYMBOLS, Shuffled};
use crate::dictionary::tree::Tree;
use crate::dictionary::{Dictionary, bits_for, plural};
use crate::distribution::{Alphabet, Distribution, Natural, NumberType, Values, Weights};
use crate::sampling::spread;

use crate::tables::Plan;
use tunstall_runtime::__private::{SMALL_SYMBOLS, SMALL_WORDS, bytes_of};
use tunstall_runtime::Number;

/// Past this the tables crowd the second-level cache, and the sample is too short for them.
const WIDEST_BITS: u32 = 14;

/// The longest word that the tuned decoder takes.
const LONGEST: usize = 255;

/// Where speed is preferred, halving the dictionary is worth this many hundredths of its codewords' size.
const PERCENT_PER_HALVING: u64 = 2;
/// Numbers are mostly raw bits, which a larger and slower dictionary cannot shrink. So where the input is longer than the sample, and speed
/// counts, halving the dictionary is worth one part in this many of the further raw bits.
const RAW_BITS_PER_HALVING: u64 = 200;

/// The bits that the stored form takes for a word, where there are at most 16 symbols.
const FEW_SYMBOLS_WORD_BITS: u64 = 5;
/// The least and the most symbols that a small dictionary is grown from.
const SMALL_SAMPLE_SYMBOLS: (usize, usize) = (8 << 10, 128 << 10);
/// A grown dictionary takes about this divided by its width over the entropy of its symbols: 3.5 % at 12 bits.
const EXCESS_TIMES_WIDTH: f64 = 0.42;

impl Code {
    /// Trains a code for `rows` that are each coded alone, as those of a column are.
    ///
    /// It takes milliseconds, and minimises the total size of the rows and [the stored dictionary](Self::to_bytes). The code accepts every
    /// byte. The same rows give the same words on every host, though a later release may train others.
    pub fn for_records(rows: &[impl AsRef<[u8]>]) -> Result<Self, TrainError> {
        let rows = rows.iter().map(AsRef::as_ref);
        Ok(Draft::of_records(rows.clone(), Aim::of(rows.map(<[u8]>::len).sum())).code())
    }

    /// As [`Self::for_records`], for one long input.
    pub fn for_bytes(bytes: &[u8]) -> Result<Self, TrainError> {
        Self::for_data(bytes, Data::Bytes, 1)
    }

    /// As [`Self::for_bytes`], for `values` with that many interleaved `channels`. It chooses the other settings.
    /// It takes a dictionary that fits in vector registers where that costs under 1.5 %, and then needs only microseconds.
    pub fn for_numbers<T: Number>(values: &[T], channels: usize) -> Result<Self, TrainError> {
        let number_type =
            NumberType::ALL.iter().find(|number_type| number_type.rust_name() == T::NAME);
        let (number_type, mut bytes) =
            (*number_type.ok_or(TrainError::BadNumbers)?, Cow::Borrowed(bytes_of(values)));
        if cfg!(target_endian = "big") && number_type != NumberType::I24 {
            bytes.to_mut().chunks_exact_mut(size_of::<T>()).for_each(<[u8]>::reverse);
        }
        Self::for_data(&bytes, Data::Numbers(number_type), channels)
    }

    /// As [`Self::for_numbers`], for little-endian values of any type, such as `bf16`, or for packed bits.
    pub fn for_data(bytes: &[u8], data: Data, channels: usize) -> Result<Self, TrainError> {
        Ok(Draft::new(bytes, Aim::of(bytes.len()), DataType { channels, ..data.into() })?.code())
    }
}

/// What a quickly trained code is for.
#[doc(hidden)]
#[derive(Debug, Clone, Copy)]
pub struct Aim {
    /// The bytes of input that the sample stands for, over which the dictionary must pay for itself.
    pub whole_len: u64,
    pub prefer: Preference,
    /// Whether a code of bytes must accept those that the sample lacks.
    pub accepts_every_byte: bool,
}

impl Aim {
    pub fn of(len: usize) -> Self {
        Self { whole_len: len as u64, prefer: Preference::Balance, accepts_every_byte: true }
    }
}

pub(super) fn goal(alphabet: &Alphabet, prefer: Preference) -> Goal<'_> {
    // The stored form spends less on a word where there are few symbols to choose from.
    let word_bits = if alphabet.symbols().len() <= 16 { |_| FEW_SYMBOLS_WORD_BITS } else { |_| 7 };
    Goal {
        symbols: alphabet.symbols(),
        widths: 1..=WIDEST_BITS,
        max_len: LONGEST,
        word_bits,
        halving_bits: 0,
        halving_percent: if matches!(prefer, Preference::Speed | Preference::Fastest) {
            PERCENT_PER_HALVING
        } else {
            0
        },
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
    pub(super) values: Values,
    alphabet: Alphabet,
    tree: Tree,
}

impl Draft {
    /// Trains on `rows` that are each coded alone.
    pub fn of_records<'a>(rows: impl Iterator<Item = &'a [u8]>, aim: Aim) -> Self {
        let alphabet = Alphabet::of_bytes(0..=u8::MAX);
        let (bits, tree) = Shuffled::new(rows, aim.whole_len).train(&goal(&alphabet, aim.prefer));
        Self { data_type: DataType::BYTES, size: bits / 8, values: Values::Symbols, alphabet, tree }
    }

    /// Trains on `bytes` of that `data_type`.
    pub fn new(bytes: &[u8], aim: Aim, data_type: DataType) -> Result<Self, TrainError> {
        let is_enough = |small: &Self, least: u64| {
            small.size as f64 <= aim.prefer.small_allowance() * least as f64
        };
        match (aim.prefer != Preference::Size).then(|| Self::small(bytes, aim, data_type)).flatten()
        {
            Some((small, estimate)) if is_enough(&small, estimate) => Ok(small),
            small => {
                let large = Self::large(bytes, aim, data_type)?;
                Ok(small
                    .map(|(small, _)| small.measured(bytes, aim))
                    .filter(|small| is_enough(small, large.size))
                    .unwrap_or(large))
            }
        }
    }

    /// A small dictionary if the data allows one, and an estimate of the size that the best large one would give.
    fn small(bytes: &[u8], aim: Aim, data_type: DataType) -> Option<(Self, u64)> {
        let values = data_type.quick_values(bytes, None, true)?;
        let alphabet =
            values.alphabet().or_else(|| (!aim.accepts_every_byte).then(|| few_bytes(bytes))?)?;
        let (mut counts, mut raw_bits) = (Counts::new(alphabet.symbols())?, 0);
        let wanted = (bytes.len() / 64).clamp(SMALL_SAMPLE_SYMBOLS.0, SMALL_SAMPLE_SYMBOLS.1);
        let (pieces, without_window) = match values {
            Values::Numbers(numbers) => {
                let pieces = ShortPieces::new(bytes, numbers, wanted).some(numbers, 1);
                let bits = numbers::bits_without_window(&pieces, numbers);
                (pieces, bits)
            }
            _ => (spread(bytes, wanted / 32, 32), None),
        };
        for piece in pieces {
            raw_bits += values.symbols(piece, &mut |symbols| counts.add(symbols.iter().copied()));
        }
        let (tree, word_len) = counts.grow(SMALL_WORDS);
        let len = Some(counts.len() as f64).filter(|&len| len > 0.0)?;
        let times = (8 * aim.whole_len / u64::from(values.unit_bits())) as f64 / len;
        let size = |bits: f64, words: usize| {
            (times * bits) as u64 / 8 + words as u64 * FEW_SYMBOLS_WORD_BITS / 8
        };

        let (alone, in_context) = counts.entropies();
        let at_width = |bits: u32| {
            // A word's first symbol has no context.
            let first_share = (in_context / len / f64::from(bits)).min(1.0);
            let entropy = in_context + first_share * (alone - in_context);
            let excess = EXCESS_TIMES_WIDTH / f64::from(bits);
            let with_window = raw_bits as f64 + entropy * (1.0 + excess);
            let without_window =
                without_window.map(|total| total + entropy * (1.0 + excess - DICTIONARY_EXCESS));
            size(without_window.map_or(with_window, |total| total.min(with_window)), 1 << bits)
        };
        // The large dictionary would be no wider than it pays to be.
        let unsampled = times - (SAMPLE_SYMBOLS as f64 / len).min(times);
        let halving = (unsampled * raw_bits as f64) as u64 / 8 / RAW_BITS_PER_HALVING;
        let width = (bits_for(SMALL_WORDS)..=WIDEST_BITS)
            .min_by_key(|&bits| at_width(bits) + u64::from(bits) * halving)?;
        let estimate = (4..=width).map(at_width).min()?;
        let size = size(
            raw_bits as f64 + len / word_len * f64::from(bits_for(tree.words())),
            tree.words(),
        );
        Some((Self { data_type, size, values, alphabet, tree }, estimate))
    }

    /// With the size that parsing gives, on the sample that a large dictionary is trained on.
    fn measured(self, bytes: &[u8], aim: Aim) -> Self {
        let (symbols, raw_bits) = sample_symbols(bytes, self.data_type, self.values);
        let (sample, raw_bits) = scaled_up(&symbols, raw_bits, self.values, aim.whole_len);
        let (coded_bits, tree) = sample.measure(self.tree, &goal(&self.alphabet, aim.prefer));
        Self { size: (coded_bits + raw_bits) / 8, tree, ..self }
    }

    fn large(
        bytes: &[u8],
        Aim { whole_len, prefer, .. }: Aim,
        data_type: DataType,
    ) -> Result<Self, TrainError> {
        // Too few values to choose settings by still get a code.
        let values = data_type
            .quick_values(bytes, None, false)
            .or_else(|| data_type.default_values())
            .ok_or(TrainError::BadNumbers)?;
        let alphabet = values.alphabet().unwrap_or_else(|| Alphabet::of_bytes(0..=u8::MAX));
        let (symbols, sample_raw_bits) = sample_symbols(bytes, data_type, values);
        let (sample, raw_bits) = scaled_up(&symbols, sample_raw_bits, values, whole_len);
        let halving_bits = raw_bits.saturating_sub(sample_raw_bits) / RAW_BITS_PER_HALVING;
        let halving_bits = if prefer == Preference::Size { 0 } else { halving_bits };
        let goal = Goal { halving_bits, ..goal(&alphabet, prefer) };
        let grown = sample.train(&goal);
        let by_weights = tree_of_histogram(&symbols, &alphabet, bits_for(grown.1.words()))
            .map(|tree| sample.measure(tree, &goal));
        let (coded_bits, tree) = by_weights.filter(|(size, _)| *size < grown.0).unwrap_or(grown);
        Ok(Self { data_type, size: (coded_bits + raw_bits) / 8, values, alphabet, tree })
    }

    /// The code of this tree.
    pub fn code(self) -> Code {
        Code::new(Dictionary::from_tree(self.tree), Plan::fast(&self.alphabet, self.values))
    }
}

/// The bytes that occur, if a small dictionary could have them all.
fn few_bytes(bytes: &[u8]) -> Option<Alphabet> {
    let mut occurs = [false; 256];
    for piece in bytes.chunks(PIECE_BYTES / 4) {
        piece.iter().for_each(|&byte| occurs[usize::from(byte)] = true);
        if occurs.iter().filter(|&&occurs| occurs).count() > SMALL_SYMBOLS {
            return None;
        }
    }
    (!bytes.is_empty())
        .then(|| Alphabet::of_bytes((0..=u8::MAX).filter(|&byte| occurs[usize::from(byte)])))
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

/// A sample's `symbols` and its `raw_bits`, as they stand for an input of `whole_len` bytes.
fn scaled_up(symbols: &[u8], raw_bits: u64, values: Values, whole_len: u64) -> (Shuffled<'_>, u64) {
    let whole_symbols = (8 * whole_len / u64::from(values.unit_bits())).max(symbols.len() as u64);
    let raw_bits = u128::from(raw_bits) * u128::from(whole_symbols) / symbols.len().max(1) as u128;
    (Shuffled::new([symbols].into_iter(), whole_symbols), raw_bits as u64)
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
