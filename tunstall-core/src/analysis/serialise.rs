//! The serialised forms that differ from the Rust ones.

use serde::{Serialize, Serializer};

use super::Figures;

pub(crate) fn hexadecimal<S: Serializer>(number: &u64, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&format_args!("{number:#018x}"))
}

/// With the efficiency, and with each key present even if there are no figures.
#[derive(Default, Serialize)]
pub(super) struct FigureKeys {
    mean_word_len: Option<f64>,
    rate: Option<f64>,
    entropy: Option<f64>,
    efficiency: Option<f64>,
    huffman_rate: Option<f64>,
}

impl From<Figures> for FigureKeys {
    fn from(figures: Figures) -> Self {
        Self {
            mean_word_len: Some(figures.mean_word_len),
            rate: Some(figures.rate),
            entropy: Some(figures.entropy),
            efficiency: Some(figures.efficiency()),
            huffman_rate: Some(figures.huffman_rate),
        }
    }
}

pub(super) fn figure_keys<S: Serializer>(
    figures: &Option<Figures>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    figures.map(FigureKeys::from).unwrap_or_default().serialize(serializer)
}
