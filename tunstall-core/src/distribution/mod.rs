//! Stage 2: the source, as an alphabet and exact probabilities.

mod alphabet;
mod natural;
mod numbers;
mod text;
mod values;

pub(crate) use alphabet::Spelling;
pub use alphabet::{Alphabet, SymbolType};
pub(crate) use natural::Natural;
pub use numbers::{NumberType, Numbers};
pub use values::{BitOrder, Values};

/// One probability for each symbol, indexed by the symbol.
#[derive(Debug, Clone)]
pub(crate) struct Weights {
    pub(crate) exact: Vec<Natural>,
    pub(crate) total: Natural,
    pub(crate) probability: Vec<f64>,
}

impl Weights {
    /// `None` if the weights are all zero.
    pub(crate) fn new(listed: Vec<(u8, Natural)>) -> Option<Self> {
        let total = listed.iter().fold(Natural::ZERO, |sum, (_, weight)| sum + weight);
        if total == Natural::ZERO {
            return None;
        }
        let (mut exact, mut probability) = (vec![Natural::ZERO; 256], vec![0.0; 256]);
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
pub(crate) fn truncated_ratio(part: &Natural, total: &Natural) -> (f64, u64) {
    let shift = 56 + total.bits() - part.bits();
    // It has 56 or 57 bits, unless it is 0.
    let quotient: u64 = part.shifted(shift).divide(total).0.narrow().unwrap_or_default();
    let excess = u64::from(u64::BITS - quotient.leading_zeros()).saturating_sub(53);
    let top = quotient >> excess;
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
