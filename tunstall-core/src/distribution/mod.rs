//! Stage 2: the source, as an alphabet and exact probabilities.

mod alphabet;
mod values;

use num_bigint::BigUint;

pub(crate) use alphabet::Spelling;
pub use alphabet::{Alphabet, SymbolType};
pub use values::{BitOrder, NumberType, Numbers, Values};

/// One probability for each symbol, indexed by the symbol.
#[derive(Debug, Clone)]
pub(crate) struct Weights {
    pub(crate) exact: Vec<BigUint>,
    pub(crate) total: BigUint,
    pub(crate) probability: Vec<f64>,
}

impl Weights {
    /// `None` if the weights are all zero.
    pub(crate) fn new(listed: Vec<(u8, BigUint)>) -> Option<Self> {
        let total: BigUint = listed.iter().map(|(_, weight)| weight).sum();
        if total == BigUint::ZERO {
            return None;
        }
        let (mut exact, mut probability) = (vec![BigUint::ZERO; 256], vec![0.0; 256]);
        for (symbol, weight) in listed {
            let (mantissa, halvings) = truncated_ratio(&weight, &total);
            // Built from its bits, since `powi` may round differently from host to host. Below 2^-1022 it is 0.
            let scale = f64::from_bits(1023u64.saturating_sub(halvings) << 52);
            probability[usize::from(symbol)] = mantissa * scale;
            exact[usize::from(symbol)] = weight;
        }
        Some(Self { exact, total, probability })
    }
}

/// `part / total` as `mantissa / 2^halvings`, cut to 53 bits. It depends on the ratio alone, so that `3 : 1` and
/// `0.75 : 0.25` give the same floats.
pub(crate) fn truncated_ratio(part: &BigUint, total: &BigUint) -> (f64, u64) {
    let shift = 56 + total.bits() - part.bits();
    let quotient = (part << shift) / total;
    let excess = quotient.bits().saturating_sub(53);
    let top = u64::try_from(quotient >> excess).unwrap_or_default();
    (top as f64 / (1u64 << 52) as f64, (shift - excess).saturating_sub(52))
}

/// A source in which a symbol's probability may depend on the symbol before it.
#[derive(Debug, Clone)]
pub(crate) struct Distribution {
    pub(crate) symbols: Vec<u8>,
    /// The plain weights, then those of each `[after.X]`.
    pub(crate) tables: Vec<Weights>,
    table_after: [usize; 256],
}

impl Distribution {
    pub(crate) fn new(symbols: &[u8], plain: Weights) -> Self {
        Self { symbols: symbols.to_vec(), tables: vec![plain], table_after: [0; 256] }
    }

    pub(crate) fn set_after(&mut self, symbol: u8, weights: Weights) {
        self.table_after[usize::from(symbol)] = self.tables.len();
        self.tables.push(weights);
    }

    pub(crate) fn plain(&self) -> &[f64] {
        &self.tables[0].probability
    }

    /// Which of [`Self::tables`] gives the symbol that follows `symbol`.
    pub(crate) fn table_after(&self, symbol: u8) -> usize {
        self.table_after[symbol as usize]
    }

    pub(crate) fn after(&self, symbol: u8) -> &[f64] {
        &self.tables[self.table_after(symbol)].probability
    }
}
