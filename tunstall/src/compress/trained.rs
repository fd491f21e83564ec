//! The dictionary that is trained for one type of data, and when it is trained again.

use std::io::Write;
use std::sync::Arc;
use std::vec::Vec;

use super::Compressor;
use crate::train::{Aim, Draft, PIECE, spread};
use crate::{Code, EncodeError, Values, io};

/// A dictionary is checked against each part on this many pieces of it.
const PROBES: usize = 8;
const PROBE_BYTES: usize = 2 * PIECE;
/// It is trained again once its ratio on those has moved by this factor, either way.
const DRIFT: f64 = 1.08;
/// Above this ratio, a dictionary may be missing what a new one would find.
const POOR_RATIO: f64 = 0.9;
/// What a frame spends on naming and holding a dictionary, besides the dictionary.
const DICTIONARY_OVERHEAD: usize = 48;

#[derive(Default)]
pub(super) struct Trained {
    /// `None` if no dictionary has paid for itself.
    code: Option<Arc<Code>>,
    /// The encoded size divided by the input's, at the latest training.
    ratio: f64,
    /// The bytes that the latest training had.
    trained_len: usize,
}

/// Data that may need a dictionary.
pub(super) struct Task<'a> {
    pub(super) settings: Compressor,
    pub(super) bytes: &'a [u8],
    pub(super) aim: Aim,
    /// The ratio that the data gets with no trained dictionary.
    pub(super) ratio_without: f64,
    pub(super) train: &'a dyn Fn(&[u8]) -> Draft,
}

impl Trained {
    /// The dictionary for a `task`, if one beats having none, and its ratio. That is the last one unless a new one pays for itself.
    pub(super) fn code_for(&mut self, task: &Task<'_>) -> Option<(Arc<Code>, f64)> {
        if self.code.as_ref().is_some_and(|code| refuses(code, task.bytes)) {
            *self = Self::default();
        }
        let probe = spread(task.bytes, PROBE_BYTES, PROBES).concat();
        let mut ratio = self.code.as_ref().map_or(1.0, |code| measure(code, &probe, task.settings));
        if self.is_stale(ratio, task) {
            let code = (task.train)(task.bytes).code();
            let new_ratio = measure(&code, &probe, task.settings);
            let saved = (ratio.min(task.ratio_without) - new_ratio) * task.aim.whole_len as f64;
            if saved > (code.to_bytes().len() + DICTIONARY_OVERHEAD) as f64 {
                (self.code, ratio) = (Some(code.into()), new_ratio);
            }
            (self.ratio, self.trained_len) = (ratio, task.bytes.len());
        }
        self.code.clone().filter(|_| ratio < task.ratio_without).map(|code| (code, ratio))
    }

    /// Whether to train again, now that the dictionary has this `ratio`.
    fn is_stale(&self, ratio: f64, task: &Task<'_>) -> bool {
        let is_outgrown = task.bytes.len() / 4 > self.trained_len;
        let has_drifted =
            self.code.is_some() && (ratio > DRIFT * self.ratio || self.ratio > DRIFT * ratio);
        let could_do_better = || {
            let size = (task.train)(&spread(task.bytes, PROBE_BYTES, 2).concat()).size;
            DRIFT * (size as f64) < ratio.min(task.ratio_without) * task.aim.whole_len as f64
        };
        is_outgrown || has_drifted || ratio > POOR_RATIO && could_do_better()
    }
}

/// Whether `bytes` have a symbol that the dictionary lacks, as only a small one can.
fn refuses(code: &Code, bytes: &[u8]) -> bool {
    let is_partial = code.values() == Values::Symbols && code.alphabet().symbols().len() < 256;
    is_partial
        && matches!(
            code.coder().encode_into(bytes, &mut []),
            Err(EncodeError::UnknownSymbol { .. })
        )
}

/// The encoded size of `probe` divided by its length, without what a frame takes for any data.
fn measure(code: &Code, probe: &[u8], settings: Compressor) -> f64 {
    let framed_len = |coders: &[_]| {
        let mut writer = settings.configure(io::Writer::new(Vec::new(), coders));
        writer.write_all(probe).and_then(|()| writer.finish()).map_or(0, |framed| framed.len())
            as f64
    };
    1.0 - (framed_len(&[]) - framed_len(&[code.coder()])) / probe.len().max(1) as f64
}
