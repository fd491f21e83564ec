//! What bytes hold, and the one rule by which that is chosen where nothing says.

use super::draft::{Aim, Draft};
use super::numbers::{self, PIECE_BYTES};
use super::{Data, Preference, Sample, TrainError};
use crate::distribution::{BitOrder, NumberType, Numbers, Values};
use crate::sampling::spread;

/// Bytes decode fastest, and a header is more likely right than a guess. So a later candidate must take no more than this many
/// hundredths of the size.
const PERCENT_TO_WIN: u64 = 98;
/// The part of the input on which data types are compared.
const TRIAL_PIECES: usize = 4;
const TRIAL_PIECE_BYTES: usize = 2 * PIECE_BYTES;

/// All that must be known of bytes to train on them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct DataType {
    /// Whether they are symbols, bits or numbers.
    pub data: Data,
    /// For numbers: how many channels are interleaved.
    pub channels: usize,
    /// For numbers: whether each has its most significant byte first.
    pub big_endian: bool,
}

/// How a data type did in a quick trial.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Trial {
    /// The data type.
    pub data_type: DataType,
    /// The settings that were chosen for it.
    pub values: Values,
    /// The encoded size, with the dictionary, divided by the input's.
    pub ratio: f64,
}

impl From<Data> for DataType {
    fn from(data: Data) -> Self {
        Self { data, ..Self::BYTES }
    }
}

impl DataType {
    /// Plain bytes.
    pub const BYTES: Self = Self { data: Data::Bytes, channels: 1, big_endian: false };

    /// The bytes in a value.
    pub fn value_len(self) -> usize {
        if let Data::Numbers(number_type) = self.data { number_type.size() } else { 1 }
    }

    /// Tries plain bytes and the `candidates` on a part of `bytes`, which stand for an input of `whole_len`. The one to use comes first.
    pub fn compare(bytes: &[u8], whole_len: u64, candidates: &[Self]) -> Vec<Trial> {
        let aim = Aim { whole_len, prefer: Preference::Balance, accepts_every_byte: true };
        let trial = |draft: Draft| Trial {
            data_type: draft.data_type,
            values: draft.values,
            ratio: draft.size as f64 / whole_len as f64,
        };
        Draft::compare(bytes, aim, candidates).into_iter().map(trial).collect()
    }

    /// The data types that `bytes` most likely hold, for data that has no header.
    pub fn guesses(bytes: &[u8]) -> Vec<Self> {
        use NumberType::{Bf16, F16, F32, F64, I8, I16, I24, I32, I64, U8, U16, U32};
        let excerpt = spread(bytes, PIECE_BYTES, 4).concat();
        let sample = Sample::from(&excerpt[..]);
        if sample.looks_like_text() {
            return Vec::new();
        }
        let bits = Self::guess_of_bits(bytes);
        let narrow = numbers::guess(bytes, &[I16, U16, Bf16, F16, I32, U32, F32, U8, I8]);
        // Steps and decimals show only once they are looked for, which is too slow to do for every count of channels.
        let scaled = [(I32, 1), (F32, 1), (I64, 1), (F64, 1), (I24, 1), (I24, 2)]
            .map(|(number_type, channels)| Self { channels, ..Data::Numbers(number_type).into() });
        let rate = |data_type: Self| match data_type.data {
            Data::Numbers(number_type) => {
                Some((data_type, numbers::rate(&excerpt, number_type, data_type)?))
            }
            _ => None,
        };
        let best = narrow.into_iter().chain(scaled).filter_map(rate).reduce(|best, next| {
            if 100.0 * next.1 < PERCENT_TO_WIN as f64 * best.1 { next } else { best }
        });
        narrow
            .into_iter()
            .chain(best.map(|(best, _)| best).filter(|&best| Some(best) != narrow))
            .chain(bits)
            .collect()
    }

    /// Packed bits, if `bytes` look like those.
    #[doc(hidden)]
    pub fn guess_of_bits(bytes: &[u8]) -> Option<Self> {
        let sample = Sample::from(&spread(bytes, PIECE_BYTES, 4).concat()[..]);
        (!sample.looks_like_text() && are_like_bits(sample.counts()))
            .then_some(Data::Bits(BitOrder::Msb).into())
    }

    /// The likeliest channels and byte order of values of that type.
    pub fn guess_of_type(bytes: &[u8], number_type: NumberType) -> Option<Self> {
        numbers::guess(bytes, &[number_type])
    }

    /// Returns this type with the best of these counts of `channels`. It takes the first, unless another is clearly better.
    #[must_use]
    pub fn with_best_channels(self, bytes: &[u8], channels: &[usize]) -> Self {
        let (Data::Numbers(number_type), [_, _, ..]) = (self.data, channels) else { return self };
        let rate = |&channels: &usize| {
            Some((channels, numbers::rate(bytes, number_type, Self { channels, ..self })?))
        };
        let best = channels
            .iter()
            .filter_map(rate)
            .reduce(|best, next| if next.1 < 0.99 * best.1 { next } else { best });
        best.map_or(self, |(channels, _)| Self { channels, ..self })
    }

    /// What a codec of this type takes. The settings of numbers are chosen on that many `pieces` of `bytes`.
    pub(super) fn values(
        self,
        bytes: &[u8],
        pieces: usize,
        differences: Option<usize>,
        may_have_unit: bool,
    ) -> Result<Values, TrainError> {
        Ok(match self.data {
            Data::Bytes => Values::Symbols,
            Data::Bits(order) => Values::Bits(order),
            Data::Numbers(number_type) => Values::Numbers(numbers::choose(
                bytes,
                pieces,
                number_type,
                self,
                differences,
                may_have_unit,
            )?),
        })
    }

    /// As [`Self::values`], in a tenth of the time. With `is_small` they are for a small dictionary, whose words are too short for packed bits.
    pub(super) fn quick_values(
        self,
        bytes: &[u8],
        differences: Option<usize>,
        is_small: bool,
    ) -> Option<Values> {
        match self.data {
            Data::Bytes => Some(Values::Symbols),
            Data::Bits(order) => (!is_small).then_some(Values::Bits(order)),
            Data::Numbers(number_type) => {
                numbers::choose_quickly(bytes, number_type, self, differences, is_small)
                    .map(Values::Numbers)
            }
        }
    }

    /// What a codec of these numbers takes, with every other setting at its default.
    #[doc(hidden)]
    pub fn default_values(self) -> Option<Values> {
        let (Data::Numbers(number_type), Self { channels, big_endian, .. }) = (self.data, self)
        else {
            return None;
        };
        let numbers = Numbers { channels, big_endian, ..Numbers::of(number_type) };
        (1..=crate::limits::CHANNELS).contains(&channels).then_some(Values::Numbers(numbers))
    }
}

impl Draft {
    /// The draft of the best of plain bytes and the `candidates`.
    pub fn best(bytes: &[u8], aim: Aim, candidates: &[DataType]) -> Self {
        let winner =
            (!candidates.is_empty()).then(|| Self::compare(bytes, aim, candidates).swap_remove(0));
        match winner {
            Some(winner) if bytes.len() <= TRIAL_PIECES * TRIAL_PIECE_BYTES => winner,
            _ => {
                let data_type = winner.map_or(DataType::BYTES, |winner| winner.data_type);
                Self::new(bytes, aim, data_type)
                    .expect("bytes always have a draft, and the winner had one")
            }
        }
    }

    fn compare(bytes: &[u8], aim: Aim, candidates: &[DataType]) -> Vec<Self> {
        let part = spread(bytes, TRIAL_PIECE_BYTES, TRIAL_PIECES).concat();
        let mut drafts: Vec<Self> = Vec::new();
        for &data_type in [DataType::BYTES].iter().chain(candidates) {
            if drafts.iter().all(|draft| draft.data_type != data_type)
                && let Ok(draft) = Self::new(&part, aim, data_type)
            {
                let wins = drafts
                    .first()
                    .is_some_and(|best| 100 * draft.size <= PERCENT_TO_WIN * best.size);
                drafts.insert(if wins { 0 } else { drafts.len() }, draft);
            }
        }
        drafts
    }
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
