//! A slow encoder of numbers, written from `docs/formats.md` alone.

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
}

impl Settings {
    fn exponent_bits(&self) -> Option<u32> {
        match (self.number_type, self.differences) {
            (Bf16 | F32, 0) => Some(8),
            (F16, 0) => Some(5),
            _ => None,
        }
    }

    /// As TOML.
    pub fn keys(&self) -> String {
        let Self { number_type, differences, channels, quarters } = self;
        let scale = self
            .exponent_bits()
            .map_or(format!("scale = {}", *quarters as f64 / 4.0), |_| String::new());
        format!(
            "type = '{number_type}'\ndifferences = {differences}\nchannels = {channels}\n{scale}\n"
        )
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

    /// The message of the low bits of `values`.
    pub fn message(&self, words: &[Vec<u8>], values: &[u32]) -> Vec<u8> {
        let (value_bits, firsts) =
            (8 * self.number_type.size() as u32, self.differences * self.channels);
        let (reference, mut out) = (Reference::new(words), Bits::default());
        for residual in (0..firsts.min(values.len())).map(|at| self.residual(values, at)) {
            let top = residual.max(1).ilog2();
            out.push(top.into(), value_bits.ilog2());
            out.push(residual, top.max(1));
        }
        let residuals: Vec<u64> =
            (firsts..values.len()).map(|at| self.residual(values, at)).collect();
        let blocks_of = |stripe: &[u64]| -> Vec<Vec<u64>> {
            (0..self.channels.min(stripe.len()))
                .map(|channel| stripe[channel..].iter().copied().step_by(self.channels).collect())
                .collect()
        };
        let shift_of = |block: &[u64]| match self.exponent_bits() {
            Some(bits) => value_bits - bits,
            None => (0..value_bits)
                .find(|shift| {
                    3 * block.iter().sum::<u64>() <= (self.quarters * block.len() as u64) << shift
                })
                .unwrap_or(value_bits - 1),
        };
        let blocks: Vec<_> = residuals
            .chunks(64 * self.channels)
            .flat_map(blocks_of)
            .map(|block| (shift_of(&block), block))
            .collect();
        let highest = if self.exponent_bits().is_some() { 255 } else { 15 };
        for chunk in blocks.chunks(128) {
            for (shift, _) in chunk.iter().filter(|_| highest == 15) {
                out.push((*shift).into(), value_bits.ilog2());
            }
            out.pad();
            chunk
                .iter()
                .filter(|(_, block)| block.len() == 64)
                .for_each(|(shift, block)| planes(block, *shift, &mut out));
            let symbols: Vec<u8> = chunk
                .iter()
                .flat_map(|(shift, block)| {
                    block.iter().map(move |residual| (residual >> shift).min(highest) as u8)
                })
                .collect();
            reference
                .parse(&symbols)
                .into_iter()
                .for_each(|codeword| out.push(codeword.into(), width(words)));
            for (shift, block) in chunk {
                block
                    .iter()
                    .filter(|_| block.len() < 64)
                    .for_each(|&residual| out.push(residual, *shift));
                for quotient in block
                    .iter()
                    .map(|residual| residual >> shift)
                    .filter(|&quotient| highest == 15 && quotient >= 15)
                {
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
