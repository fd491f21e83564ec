//! Gives each type of data a dictionary, and trains it again when the data drifts.
//!
//! The input is taken a *part* at a time, so memory does not grow with it.

use std::io::Write;
use std::sync::Arc;
use std::vec::Vec;

use super::part::Part;
use super::stretches::{self, Known, Stretch};
use super::{Advice, Array, Choice, Compressor, Header, Report, repeats};
use crate::train::{Aim, DataType, Draft, PIECE, spread, why_not_lines};
use crate::{Code, EncodeError, Values, frame, io};

/// Long enough that training takes little beside coding.
pub(super) const PART_BYTES: usize = 8 << 20;
/// A dictionary trained on a full part is taken to serve for this many.
const EXPECTED_PARTS: u64 = 4;
/// A dictionary is checked against each part on this many pieces of it.
const PROBES: usize = 8;
const PROBE_BYTES: usize = 2 * PIECE;
/// It is trained again once its ratio on those has moved by this factor, either way.
const DRIFT: f64 = 1.08;
/// A dictionary that needs only a new histogram is cheap to make, so it follows a smaller move.
const SLIGHT_DRIFT: f64 = 1.02;
/// Above this ratio, a dictionary may be missing what another data type would find.
const POOR_RATIO: f64 = 0.9;
/// What a frame spends on naming and holding a dictionary, besides the dictionary.
const DICTIONARY_OVERHEAD: usize = 48;

/// The dictionary for the data that is `known` alike.
struct Current {
    known: Known,
    /// `None` if no dictionary pays for itself.
    code: Option<Arc<Code>>,
    /// The latest training, whether or not its dictionary paid.
    draft: Draft,
    /// The encoded size divided by the input's, when this was last trained.
    ratio: f64,
    trained_len: usize,
}

impl Current {
    /// Whether `bytes` have a symbol that the dictionary lacks, as only a small one can.
    fn refuses(&self, bytes: &[u8]) -> bool {
        let is_partial = |code: &&Arc<Code>| {
            code.values() == Values::Symbols && code.alphabet().symbols().len() < 256
        };
        let outcome = self
            .code
            .as_ref()
            .filter(is_partial)
            .map(|code| code.coder().encode_into(bytes, &mut []));
        matches!(outcome, Some(Err(EncodeError::UnknownSymbol { .. })))
    }

    /// Whether `ratio` differs from this one's by more than `factor`, either way.
    fn has_moved(&self, ratio: f64, factor: f64) -> bool {
        ratio > factor * self.ratio || self.ratio > factor * ratio
    }
}

pub(super) struct Planner {
    pub(super) settings: Compressor,
    pub(super) header: Option<Header>,
    current: Vec<Current>,
    pub(super) report: Report,
}

impl Planner {
    pub(super) fn new(settings: Compressor) -> Self {
        Self { settings, header: None, current: Vec::new(), report: Report::default() }
    }

    /// Whether a header would be of any use.
    pub(super) fn wants_header(&self) -> bool {
        !self.settings.lines && self.header.as_ref().is_none_or(Header::is_cut_short)
    }

    pub(super) fn code(&self, known: Known) -> Option<&Arc<Code>> {
        self.current.iter().find(|current| current.known == known)?.code.as_ref()
    }

    fn arrays(&self) -> &[Array] {
        self.header.as_ref().map_or(&[], |header| &header.arrays)
    }

    /// Cuts the part that begins at `start`, and sees that each type of data in it has a dictionary that suits it.
    pub(super) fn plan(&mut self, part: Part<'_>, start: u64) -> Vec<Stretch> {
        if self.settings.lines
            && start == 0
            && let Some(cause) = why_not_lines(&part.joined())
        {
            self.report.advise(Advice::NotLines { cause });
        }
        let rest = self.header.as_ref().map(|_| DataType::BYTES);
        let (stretches, mut reviewed) =
            (stretches::cut(self.arrays(), rest, start, part.len()), Vec::new());
        for &Stretch { known, .. } in &stretches {
            if !reviewed.contains(&known) {
                reviewed.push(known);
                let bytes = stretches::values_of(known, &stretches, part);
                // A header is never followed by more of itself.
                let is_recurring = part.len() == PART_BYTES && 2 * bytes.len() > PART_BYTES;
                let whole_len = bytes.len() as u64 * if is_recurring { EXPECTED_PARTS } else { 1 };
                self.review(
                    known,
                    &bytes,
                    Aim { whole_len, prefer: self.settings.prefer, accepts_every_byte: false },
                );
            }
        }
        stretches
    }

    fn review(&mut self, known: Known, bytes: &[u8], aim: Aim) {
        let probe = spread(bytes, PROBE_BYTES, PROBES).concat();
        let old = self
            .current
            .iter()
            .position(|current| current.known == known)
            .map(|place| self.current.swap_remove(place))
            .filter(|old| !old.refuses(bytes));
        let old_code = old.as_ref().and_then(|old| old.code.clone());
        let old_ratio = self.ratio(old_code.as_deref(), &probe);
        // Where a header's type has served well, it needs no second trial.
        let proven = old.as_ref().map(|old| old.draft.data_type).filter(|&data_type| {
            known.is_some() && data_type != DataType::BYTES && old_ratio < POOR_RATIO
        });
        let draft = match old.filter(|old| !self.is_stale(old, old_ratio, bytes, aim)) {
            None => proven
                .and_then(|data_type| Draft::new(bytes, aim, data_type).ok())
                .unwrap_or_else(|| self.train(known, bytes, aim)),
            Some(old) => match old
                .has_moved(old_ratio, SLIGHT_DRIFT)
                .then(|| old.draft.reweighed(bytes, aim))
                .flatten()
            {
                Some(draft) => draft,
                None => return self.current.push(old),
            },
        };

        let code = draft.clone().code();
        let (ratio, stored_len) = (self.ratio(Some(&code), &probe), code.to_bytes().len());
        if !self.report.advice.contains(&Advice::LongRepeats)
            && repeats::are_worth_copying(bytes, ratio.min(old_ratio))
        {
            self.report.advise(Advice::LongRepeats);
        }
        let mut current =
            Current { known, code: old_code, draft, ratio: old_ratio, trained_len: bytes.len() };
        if (old_ratio - ratio) * aim.whole_len as f64 > (stored_len + DICTIONARY_OVERHEAD) as f64 {
            let (values, words) = (code.values(), code.dictionary().words().len());
            self.report.choices.push(Choice { values, words, stored_len });
            current.code = Some(code.into());
            current.ratio = ratio;
        }
        self.current.push(current);
    }

    /// Whether to train again, now that the `old` dictionary has this `ratio` on `bytes`.
    fn is_stale(&self, old: &Current, ratio: f64, bytes: &[u8], aim: Aim) -> bool {
        let is_outgrown = bytes.len() / 4 > old.trained_len;
        let could_do_better = || {
            let size = self.train(old.known, &spread(bytes, PROBE_BYTES, 2).concat(), aim).size;
            DRIFT * (size as f64) < ratio * aim.whole_len as f64
        };
        is_outgrown
            || old.code.is_some() && old.has_moved(ratio, DRIFT)
            || ratio > POOR_RATIO && could_do_better()
    }

    fn train(&self, known: Known, bytes: &[u8], aim: Aim) -> Draft {
        if self.settings.lines {
            return Draft::of_records(frame::lines::split(bytes).1, aim);
        }
        let is_header = known == Some(DataType::BYTES);
        if let Some(Ok(draft)) = self
            .settings
            .data_type
            .filter(|_| !is_header)
            .map(|given| Draft::new(bytes, aim, given))
        {
            return draft;
        }
        let arrays: Vec<&Array> =
            self.arrays().iter().filter(|array| array.data_type() == known).collect();
        Draft::best(
            bytes,
            aim,
            &if is_header { Vec::new() } else { Array::candidates(&arrays, bytes) },
        )
    }

    /// The encoded size of `probe` divided by its length, without what a frame takes for any data.
    fn ratio(&self, code: Option<&Code>, probe: &[u8]) -> f64 {
        let Some(code) = code else { return 1.0 };
        let framed_len = |coders: &[_]| {
            let mut writer = self.settings.configure(io::Writer::new(Vec::new(), coders));
            writer.write_all(probe).and_then(|()| writer.finish()).map_or(0, |framed| framed.len())
                as f64
        };
        1.0 - (framed_len(&[]) - framed_len(&[code.coder()])) / probe.len().max(1) as f64
    }
}
