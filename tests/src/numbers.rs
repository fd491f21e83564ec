//! A slow encoder of numbers, written from `docs/formats.md` alone, and settings and values to try it on.

use tunstall_core::NumberType::{self, Bf16, F16, F32, I8, I16, I32};

use crate::reference::{Bits, Reference, leb128, width};

/// The keys of a number spec.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs)]
pub struct Settings {
    pub number_type: NumberType,
    pub differences: usize,
    pub channels: usize,
    /// Four times the scale.
    pub quarters: u64,
    pub zero_bits: u32,
    pub outliers: bool,
    pub top_exponent: Option<u64>,
}

impl Settings {
    fn exponent_bits(&self) -> Option<u32> {
        match (self.number_type, self.differences) {
            (Bf16 | F32, 0) => Some(8),
            (F16, 0) => Some(5),
            _ => None,
        }
    }

    /// Any settings that a spec may have, without narrowing.
    pub fn random(random: &mut fastrand::Rng) -> Self {
        let mut settings = Self {
            number_type: NumberType::ALL[random.usize(..=F32 as usize)],
            differences: random.usize(..6).saturating_sub(2),
            channels: [1, 1, random.usize(2..14), random.usize(100..200)][random.usize(..4)],
            quarters: random.u64(1..=32),
            zero_bits: 0,
            outliers: false,
            top_exponent: None,
        };
        let raw_bits =
            8 * settings.number_type.size() as u32 - settings.exponent_bits().unwrap_or(0);
        settings.zero_bits = random.u32(1..raw_bits) * u32::from(random.bool());
        settings.outliers = settings.exponent_bits().is_none() && random.bool();
        settings.top_exponent = settings
            .exponent_bits()
            .filter(|_| random.bool())
            .map(|bits| random.u64(15..1 << bits));
        settings
    }

    /// Stretches of silence, spikes, extremes that wrap, walks of any loudness, and noise. Most have the zero bits.
    pub fn values(&self, len: usize, seed: u64) -> Vec<u32> {
        let (mut random, mut values) = (fastrand::Rng::with_seed(seed), Vec::new());
        while values.len() < len {
            let (kind, loudness, mut last) = (random.u8(..5), random.u32(..20), random.u32(..));
            let zeros = self.zero_bits * u32::from(random.u8(..4) > 0);
            for _ in 0..random.usize(1..400 * self.channels.isqrt()) {
                last = match kind {
                    0 => last,
                    1 => u32::from(random.u8(..50) == 0) * random.u32(..),
                    2 => [0, u32::MAX, 0x8000_8080, 0x7FFF_7F7F][random.usize(..4)],
                    3 => {
                        last.wrapping_add(random.u32(..=2 << loudness)).wrapping_sub(1 << loudness)
                    }
                    _ => random.u32(..),
                };
                values.push(last << zeros);
            }
        }
        values.truncate(len);
        values
    }

    /// As TOML.
    pub fn keys(&self) -> String {
        let Self {
            number_type,
            differences,
            channels,
            quarters,
            zero_bits,
            outliers,
            top_exponent,
        } = self;
        let mut keys = format!(
            "type = '{number_type}'\ndifferences = {differences}\nchannels = {channels}\nzero_bits = {zero_bits}\n"
        );
        if self.exponent_bits().is_none() {
            keys += &format!("scale = {}\noutliers = {outliers}\n", *quarters as f64 / 4.0);
        }
        keys.extend(top_exponent.map(|top| format!("top_exponent = {top}\n")));
        keys
    }

    fn residual(&self, values: &[u32], at: usize) -> u64 {
        fn difference(values: &[u32], at: usize, back: usize, order: usize) -> i64 {
            match order {
                0 => values[at].into(),
                _ => {
                    difference(values, at, back, order - 1)
                        - difference(values, at - back, back, order - 1)
                }
            }
        }
        let (range, order) =
            (1i64 << (8 * self.number_type.size()), self.differences.min(at / self.channels));
        let value = difference(values, at, self.channels, order).rem_euclid(range);
        let is_negative = value >= range / 2;
        (match self.exponent_bits() {
            Some(_) => 2 * value % range + i64::from(is_negative),
            None if order == 0 && ![I8, I16, I32].contains(&self.number_type) => value,
            None if is_negative => 2 * (range - value) - 1,
            None => 2 * value,
        }) as u64
    }

    fn lone(&self, number: u64, out: &mut Bits) {
        let top = number.max(1).ilog2();
        out.push(top.into(), (8 * self.number_type.size()).ilog2());
        out.push(number, top.max(1));
    }

    /// A block's shift, its residuals without any zero bits, and whether it had those.
    fn prepare(&self, mut block: Vec<u64>) -> (u32, Vec<u64>, bool) {
        let value_bits = 8 * self.number_type.size() as u32;
        let is_folded = self.differences > 0 || [I8, I16, I32].contains(&self.number_type);
        let magnitude = |residual: u64| match self.exponent_bits() {
            Some(_) => residual / 2,
            None if is_folded => residual.div_ceil(2),
            None => residual,
        };
        let has_zeros = self.zero_bits > 0
            && block.iter().all(|&residual| magnitude(residual) % (1 << self.zero_bits) == 0);
        let dropped = if has_zeros { self.zero_bits } else { 0 };
        let sign = u64::from(self.exponent_bits().is_some());
        block.iter_mut().for_each(|residual| *residual = *residual >> dropped | *residual & sign);
        if let Some(bits) = self.exponent_bits() {
            return (value_bits - bits - dropped, block, has_zeros);
        }
        let fits = |shift: u32, cap: u64| {
            3 * block.iter().map(|&residual| residual.min(cap)).sum::<u64>()
                <= (self.quarters * block.len() as u64) << shift
        };
        let mut shift =
            (0..value_bits).find(|&shift| fits(shift, u64::MAX)).unwrap_or(value_bits - 1);
        while self.outliers && shift > 0 && fits(shift - 1, 15 << (shift - 1)) {
            shift -= 1;
        }
        (shift, block, has_zeros)
    }

    /// Those outside the window, if there is one.
    fn exponents(&self, block: &[u64], shift: u32, out: &mut Bits) {
        let (Some(top), Some(bits)) = (self.top_exponent, self.exponent_bits()) else { return };
        let exponents = block.iter().map(|residual| residual >> shift);
        let outside =
            Vec::from_iter(exponents.filter(|exponent| !(top - 14..=top).contains(exponent)));
        let are_listed = outside.iter().any(|&exponent| exponent > 0);
        out.push(are_listed.into(), (!outside.is_empty()).into());
        for &exponent in outside.iter().filter(|_| are_listed) {
            out.push((exponent > 0).into(), 1);
            out.push(exponent, if exponent > 0 { bits } else { 0 });
        }
    }

    /// The message of the low bits of `values`.
    pub fn message(&self, words: &[Vec<u8>], values: &[u32]) -> Vec<u8> {
        let (value_bits, firsts) =
            (8 * self.number_type.size() as u32, self.differences * self.channels);
        let (reference, mut out) = (Reference::new(words), Bits::default());
        (0..firsts.min(values.len())).for_each(|at| self.lone(self.residual(values, at), &mut out));
        let residuals: Vec<u64> =
            (firsts..values.len()).map(|at| self.residual(values, at)).collect();
        let blocks_of = |stripe: &[u64]| -> Vec<Vec<u64>> {
            (0..self.channels.min(stripe.len()))
                .map(|channel| stripe[channel..].iter().copied().step_by(self.channels).collect())
                .collect()
        };
        let blocks: Vec<_> = residuals
            .chunks(64 * self.channels)
            .flat_map(blocks_of)
            .map(|block| self.prepare(block))
            .collect();
        let highest = if self.exponent_bits().is_some() { 255 } else { 15 };
        for chunk in blocks.chunks(128) {
            for &(shift, _, has_zeros) in chunk {
                out.push(shift.into(), if highest == 15 { value_bits.ilog2() } else { 0 });
                out.push(has_zeros.into(), self.zero_bits.min(1));
            }
            out.pad();
            chunk
                .iter()
                .filter(|(_, block, _)| block.len() == 64)
                .for_each(|(shift, block, _)| planes(block, *shift, &mut out));
            let symbols: Vec<u8> = chunk
                .iter()
                .flat_map(|(shift, block, _)| {
                    block.iter().map(move |residual| match self.top_exponent {
                        Some(top) => {
                            top.checked_sub(residual >> shift).map_or(15, |below| below.min(15))
                        }
                        None => (residual >> shift).min(highest),
                    } as u8)
                })
                .collect();
            reference
                .parse(&symbols)
                .into_iter()
                .for_each(|codeword| out.push(codeword.into(), width(words)));
            for (shift, block, _) in chunk {
                block
                    .iter()
                    .filter(|_| block.len() < 64)
                    .for_each(|&residual| out.push(residual, *shift));
                self.exponents(block, *shift, &mut out);
                for quotient in block
                    .iter()
                    .map(|residual| residual >> shift)
                    .filter(|&quotient| highest == 15 && quotient >= 15)
                {
                    if self.outliers {
                        self.lone(quotient - 15, &mut out);
                        continue;
                    }
                    let top = (quotient - 14).ilog2();
                    out.push(0, top);
                    out.push(1, 1);
                    out.push(quotient - 14, top);
                }
            }
            out.pad();
        }
        [leb128(values.len() as u64), out.bytes()].concat()
    }
}

fn planes(block: &[u64], shift: u32, out: &mut Bits) {
    let mut done = 0;
    while let Some(width) = [8, 4, 2, 1].into_iter().find(|width| done + width <= shift) {
        let bytes = 8 * width as usize;
        (0..bytes)
            .flat_map(|byte| block[byte..].iter().step_by(bytes))
            .for_each(|residual| out.push(residual >> done, width));
        done += width;
    }
}
