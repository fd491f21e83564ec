//! A slow encoder of scaled numbers, written from `docs/formats.md` alone, and settings and values to try it on.

use tunstall_core::NumberType::{self, F32, F64, I24, I32, I64, U32, U64};

use crate::numbers::Settings;
use crate::reference::{Bits, leb128};

/// The keys of a spec of scaled numbers.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs)]
pub struct Scaled {
    pub number_type: NumberType,
    pub differences: usize,
    pub channels: usize,
    pub step: i64,
    pub decimals: Option<u32>,
}

impl Scaled {
    /// Any such settings.
    pub fn random(random: &mut fastrand::Rng) -> Self {
        let number_type = [I24, I32, U32, F32, I64, U64, F64, F64][random.usize(..8)];
        let decimals =
            (number_type == F32 || number_type == F64 && random.bool()).then(|| random.u32(..5));
        let needs_step = matches!(number_type, I32 | U32)
            || random.bool() && (number_type != F64 || decimals.is_some());
        let step = if needs_step { [2, 5, 1000, 1 << 40][random.usize(..4)] } else { 1 };
        Self {
            number_type,
            differences: random.usize(..4),
            channels: [1, 1, 3, 700][random.usize(..4)],
            step,
            decimals,
        }
    }

    /// As TOML.
    pub fn keys(&self) -> String {
        let Self { number_type, differences, channels, step, decimals } = self;
        let mut keys =
            format!("type = '{number_type}'\ndifferences = {differences}\nchannels = {channels}\n");
        keys.extend(decimals.map(|decimals| format!("decimals = {decimals}\n")));
        keys.extend((*step > 1).then(|| format!("step = {step}\n")));
        keys
    }

    /// The bits of walks of any loudness, with jumps, markers and special floats among them.
    pub fn values(&self, len: usize, seed: u64) -> Vec<u64> {
        const SPECIAL: [u64; 7] =
            [0, 1, 1 << 63, 1 << 31, 0x7FF8_0000_0000_0123, 0x7FF0_0000_7FC0_0001, u64::MAX];
        let mut random = fastrand::Rng::with_seed(seed);
        let (loudness, mut level) = (random.u32(..50), random.i64(..) >> random.u32(..64));
        let least = if random.bool() { 0 } else { -1 << loudness };
        let value = |_| {
            level = if random.u16(..) < 40 {
                random.i64(..) >> random.u32(..64)
            } else {
                level.wrapping_add(random.i64(least..=1 << loudness).wrapping_mul(self.step))
            };
            let bits = match (random.u8(..60), self.is_single()) {
                (0, _) => SPECIAL[random.usize(..SPECIAL.len())],
                (_, true) => (level as f32 as f64
                    + if seed.is_multiple_of(2) { 0.0 } else { random.f64() })
                .to_bits(),
                _ => self.bits(level),
            };
            bits & u64::MAX >> (64 - 8 * self.number_type.size())
        };
        (0..len).map(value).collect()
    }

    fn is_single(&self) -> bool {
        (self.number_type, self.decimals, self.differences) == (F64, None, 0)
    }

    fn bits(&self, integer: i64) -> u64 {
        match (
            self.number_type,
            self.decimals.map(|decimals| integer as f64 / 10u64.pow(decimals) as f64),
        ) {
            (F32, Some(value)) => (value as f32).to_bits().into(),
            (_, Some(value)) => value.to_bits(),
            (F64, None) if integer < 0 => (integer ^ i64::MAX) as u64,
            _ => integer as u64,
        }
    }

    fn integer(&self, bits: u64) -> Option<i64> {
        if let Some(decimals) = self.decimals {
            let value = if self.number_type == F32 {
                f32::from_bits(bits as u32).into()
            } else {
                f64::from_bits(bits)
            };
            let scaled = value * 10u64.pow(decimals) as f64;
            return Some((scaled + 0.5 * scaled.signum()) as i64).filter(|&integer| {
                integer.unsigned_abs() <= 1 << 53 && self.bits(integer) == bits
            });
        }
        let (magnitude, bias, sign) = ((bits << 1 >> 1) as i64, 896 << 52, (bits >> 63) as i64);
        match self.number_type {
            F64 if self.is_single() => (magnitude == 0
                || (bias + 1..bias + (1 << 60)).contains(&magnitude))
            .then(|| (magnitude - bias).max(0) - (sign << 60)),
            F64 => Some(self.bits(bits as i64) as i64),
            I24 => Some((bits << 40) as i64 >> 40),
            I32 => Some((bits as i32).into()),
            _ => Some(bits as i64),
        }
    }

    fn divide(&self, integer: i64, level: i64) -> Option<i64> {
        Some(integer.wrapping_sub(level))
            .filter(|change| change % self.step == 0)
            .map(|change| change / self.step)
    }

    /// The low bits, and the zero bits among them.
    fn low_bits(&self, values: &[u64]) -> (u32, u32) {
        let mut quotients = Vec::new();
        for channel in 0..self.channels {
            let integers = Vec::from_iter(
                values
                    .iter()
                    .skip(channel)
                    .step_by(self.channels)
                    .filter_map(|&bits| self.integer(bits)),
            );
            let changes = integers.windows(2).filter_map(|pair| self.divide(pair[1], pair[0]));
            quotients.extend(if self.is_single() { integers.clone() } else { changes.collect() });
        }
        let lens = Vec::from_iter(
            quotients.iter().map(|&quotient| 65 - quotient.max(!quotient).leading_zeros()),
        );
        let cost = |&low: &u32| {
            lens.iter().map(|&len| if len > 32 + low { 80 } else { len.max(low) }).sum::<u32>()
        };
        let low = if self.is_single() { 29 } else { (0..=32).min_by_key(cost).unwrap() };
        (low, quotients.iter().map(|quotient| quotient.trailing_zeros()).fold(low, u32::min))
    }

    fn segment(&self, words: &[Vec<u8>], values: &[u64]) -> Vec<u8> {
        let ((low, zeros), channels) = (self.low_bits(values), self.channels);
        let quotient = |at: usize, level: i64| {
            self.divide(self.integer(*values.get(at)?)?, level).filter(|quotient| {
                i32::try_from(quotient >> low).is_ok() && quotient.trailing_zeros() >= zeros
            })
        };
        let (mut head, mut lows, mut narrow, mut latest) =
            (Bits::default(), Bits::default(), vec![0; values.len()], None);
        for channel in 0..channels {
            let mut level = 0;
            for at in (channel..values.len()).step_by(channels) {
                let (integer, is_start) =
                    (self.integer(values[at]), self.differences > 0 && at == channel);
                if let Some(quotient) = quotient(at, level).filter(|_| !is_start) {
                    narrow[at] = (quotient >> low) as u32;
                    lows.push((quotient >> zeros) as u64, low - zeros);
                    level = if self.differences > 0 { integer.unwrap() } else { level };
                    continue;
                }
                let new_level = integer.filter(|_| {
                    !self.is_single() && (is_start || quotient(at + channels, level).is_none())
                });
                let is_repeat = latest.replace(values[at]) == Some(values[at]);
                head.push(
                    at as u64 | u64::from(new_level.is_some()) << 13 | u64::from(is_repeat) << 14,
                    16,
                );
                head.push(
                    values[at],
                    if is_repeat { 0 } else { 8 * self.number_type.size() as u32 },
                );
                narrow[at] =
                    if self.differences > 1 && at >= channels { narrow[at - channels] } else { 0 };
                level = new_level.unwrap_or(level);
            }
        }
        if self.differences > 1 && values.len() >= 2 * channels {
            narrow.copy_within(channels..2 * channels, 0);
        }
        let is_unsigned = self.differences < 2
            && !self.is_single()
            && narrow.iter().all(|&value| value < 1 << 31);
        head.push(
            0xFFFF | u64::from(low) << 16 | u64::from(is_unsigned) << 23 | u64::from(zeros) << 24,
            32,
        );
        let number_type = if self.is_single() { F32 } else { [I32, U32][usize::from(is_unsigned)] };
        let settings = Settings {
            number_type,
            differences: self.differences.max(1) - 1,
            channels,
            quarters: 6,
            zero_bits: 0,
            outliers: false,
            top_exponent: None,
        };
        [
            head.bytes(),
            lows.bytes(),
            settings.message(words, &narrow).split_off(leb128(values.len() as u64).len()),
        ]
        .concat()
    }

    /// The message of values with these bits.
    pub fn message(&self, words: &[Vec<u8>], values: &[u64]) -> Vec<u8> {
        let segments = values
            .chunks(8192 / self.channels * self.channels)
            .flat_map(|values| self.segment(words, values));
        leb128(values.len() as u64).into_iter().chain(segments).collect()
    }
}
