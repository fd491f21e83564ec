//! Huffman's code for the same source, to compare with.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::dictionary::steady_state::frequencies;
use crate::spec::Spec;

/// One symbol of a Huffman code.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct HuffmanSymbol {
    /// The symbol.
    pub symbol: u8,
    /// How often it occurs in a long input.
    pub probability: f64,
    /// Its bits, as the characters `0` and `1`.
    pub codeword: String,
}

impl HuffmanSymbol {
    /// The canonical Huffman code for the source of `spec`, with the shortest codewords first. It leaves out symbols that never
    /// occur, and is empty if the spec has no weights.
    pub fn all(spec: &Spec) -> Vec<Self> {
        let probabilities = spec.distribution().map_or(Vec::new(), frequencies);
        let mut symbols = Vec::from_iter(
            lengths(&probabilities).into_iter().zip(0..=u8::MAX).filter(|&(len, _)| len > 0),
        );
        symbols.sort_unstable();
        let mut codeword = String::new();
        let next = |(len, symbol): (usize, u8)| {
            // Add one to the codeword before, and pad with zeros.
            if let Some(last_zero) = codeword.rfind('0') {
                codeword.replace_range(last_zero.., "1");
            }
            codeword = format!("{codeword:0<len$}");
            Self {
                symbol,
                probability: probabilities[usize::from(symbol)],
                codeword: codeword.clone(),
            }
        };
        symbols.into_iter().map(next).collect()
    }
}

/// The bits per symbol that Huffman's code takes.
pub(super) fn rate(probabilities: &[f64]) -> f64 {
    let bits = |(len, probability): (usize, &f64)| len as f64 * probability;
    lengths(probabilities).into_iter().zip(probabilities).map(bits).sum::<f64>().max(1.0)
}

/// The length of each symbol's codeword, or 0 if it never occurs. Of equal weights, the oldest are merged first.
fn lengths(probabilities: &[f64]) -> Vec<usize> {
    let occurring = probabilities.iter().enumerate().filter(|&(_, &probability)| probability > 0.0);
    // The bits of a positive float sort as the float does.
    let mut groups = BinaryHeap::from_iter(
        occurring
            .map(|(symbol, probability)| Reverse((probability.to_bits(), symbol, vec![symbol]))),
    );
    let mut lengths = vec![0; probabilities.len()];
    for age in probabilities.len().. {
        let Some(Reverse((weight, _, mut symbols))) = groups.pop() else { break };
        let Some(Reverse((other_weight, _, others))) = groups.pop() else {
            // A lone symbol still takes a bit.
            lengths[symbols[0]] = lengths[symbols[0]].max(1);
            break;
        };
        symbols.extend(others);
        symbols.iter().for_each(|&symbol| lengths[symbol] += 1);
        groups.push(Reverse((
            (f64::from_bits(weight) + f64::from_bits(other_weight)).to_bits(),
            age,
            symbols,
        )));
    }
    lengths
}
