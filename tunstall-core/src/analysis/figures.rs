//! A code's rate, beside the entropy and Huffman's.

use super::huffman;
use crate::dictionary::Dictionary;
use crate::dictionary::steady_state::{SteadyState, frequencies};
use crate::distribution::Distribution;
use crate::spec::Spec;

/// How a code does on a source. Rates are in bits per symbol.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[cfg_attr(feature = "serde", serde(into = "super::serialise::FigureKeys"))]
#[non_exhaustive]
pub struct Figures {
    /// The symbols that a codeword stands for, on average.
    pub mean_word_len: f64,
    /// The code's rate.
    pub rate: f64,
    /// The entropy. For a spec, it allows for `[after.X]` weights. For a sample, it treats the symbols as independent.
    pub entropy: f64,
    /// The rate of the best Huffman code for single symbols.
    pub huffman_rate: f64,
}

impl Figures {
    /// The entropy divided by the rate. On a sample it can be above 1, because that entropy treats the symbols as independent.
    pub fn efficiency(&self) -> f64 {
        self.entropy / self.rate
    }

    /// What to expect of the `dictionary` that was built from `spec` on a long input, if the spec has weights.
    pub fn of(spec: &Spec, dictionary: &Dictionary) -> Option<Self> {
        spec.distribution().map(|source| Self::expected(dictionary, source))
    }

    pub(crate) fn expected(dictionary: &Dictionary, source: &Distribution) -> Self {
        let mean_word_len = SteadyState::of(&dictionary.tree, source).mean_word_len;
        let frequencies = frequencies(source);
        let entropy = source
            .symbols
            .iter()
            .map(|&symbol| frequencies[usize::from(symbol)] * entropy(source.after(symbol)))
            .sum();
        Self {
            mean_word_len,
            rate: f64::from(dictionary.bits()) / mean_word_len,
            entropy,
            huffman_rate: huffman::rate(&frequencies),
        }
    }

    /// The figures of `code` on a `sample`, leaving out the message's header. An empty sample has none.
    ///
    /// For numbers the sample is the values' bytes, and each rate is in bits per value, with the raw bits.
    #[cfg(feature = "run")]
    pub fn measure(code: &crate::Code, sample: &[u8]) -> Result<Option<Self>, crate::EncodeError> {
        if code.values == crate::Values::Symbols {
            return Self::measure_each(code, [sample]);
        }
        let mut symbols = Vec::new();
        let raw_bits = code.values.symbols(sample, &mut |piece| symbols.extend_from_slice(piece));
        Ok(Self::measure_each(code, [&symbols[..]])?
            .map(|figures| figures.beside(raw_bits as f64 / symbols.len() as f64)))
    }

    /// The figures with this many raw bits beside each symbol.
    #[cfg(feature = "run")]
    pub(crate) fn beside(self, raw_rate: f64) -> Self {
        Self {
            rate: self.rate + raw_rate,
            entropy: self.entropy + raw_rate,
            huffman_rate: self.huffman_rate + raw_rate,
            ..self
        }
    }

    /// As [`Self::measure`], with each of `pieces` coded alone.
    #[cfg(feature = "run")]
    pub(crate) fn measure_each<'a>(
        code: &crate::Code,
        pieces: impl IntoIterator<Item = &'a [u8]>,
    ) -> Result<Option<Self>, crate::EncodeError> {
        let (coder, mut words, mut counts) = (code.coder(), 0.0, [0u64; 256]);
        for piece in pieces {
            words += coder.count_words(piece)? as f64;
            piece.iter().for_each(|&symbol| counts[usize::from(symbol)] += 1);
        }
        let len = counts.iter().sum::<u64>() as f64;
        let frequencies = counts.map(|count| count as f64 / len);
        Ok((words > 0.0).then(|| Self {
            mean_word_len: len / words,
            rate: words * f64::from(code.dictionary().bits()) / len,
            entropy: entropy(&frequencies),
            huffman_rate: huffman::rate(&frequencies),
        }))
    }
}

fn entropy(probabilities: &[f64]) -> f64 {
    probabilities.iter().filter(|&&p| p > 0.0).map(|p| -p * p.log2()).sum::<f64>().abs()
}
