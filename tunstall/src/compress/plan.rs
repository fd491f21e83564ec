//! Decides how each stretch of the input is coded: numbers with the built-in dictionaries, and other data with a trained one.
//!
//! The input is taken a *part* at a time, so memory does not grow with it.

use std::io::{self, Read};
use std::sync::Arc;
use std::vec::Vec;

use super::base::{self, Block, Shift};
use super::part::Part;
use super::shape::{Numbers, Shape};
use super::stretches::{self, StatedType, Stretch};
use super::trained::{Task, Trained};
use super::{Advice, Array, Compressor, Header, Report, guess, repeats};
use crate::array::encode;
use crate::io::Base;
use crate::train::{Aim, Data, DataType, Draft, Preference, why_not_lines};
use crate::{Code, NumberType, framing};

/// Long enough that training takes little beside coding.
pub(super) const PART_BYTES: usize = 8 << 20;
/// A dictionary trained on a full part is taken to serve for this many.
const EXPECTED_PARTS: u64 = 4;
/// A file's header that is no longer than this is stored, since a dictionary would save too little to be worth its time.
const SHORT_HEADER: usize = 1 << 10;

#[derive(Clone)]
pub(super) enum Way {
    Stored,
    Trained(Arc<Code>),
    BuiltIn(Numbers),
}

/// What a trained dictionary must beat: these numbers with the built-in dictionaries, or with none, the bytes as they are.
struct Rival {
    numbers: Option<Numbers>,
    ratio: f64,
}

pub(super) struct Planner {
    pub(super) settings: Compressor,
    pub(super) header: Option<Header>,
    pub(super) report: Report,
    pub(super) base: Option<Base>,
    /// One for each of the header's arrays, if there is a base.
    shifts: Vec<Shift>,
    trained: Vec<(StatedType, Trained)>,
}

impl Planner {
    pub(super) fn new(settings: Compressor, base: Option<Base>) -> Self {
        Self {
            settings,
            header: None,
            report: Report::default(),
            base,
            shifts: Vec::new(),
            trained: Vec::new(),
        }
    }

    /// Reads the header that the input may begin with.
    pub(super) fn read_header(&mut self, start: Part<'_>) -> io::Result<()> {
        self.header = Header::read(&mut start.0.chain(start.1))?.0;
        if let Some((header, base)) = self.header.as_ref().zip(self.base.as_ref()) {
            self.shifts = base::shifts(header, base)?;
        }
        Ok(())
    }

    /// Whether a header would be of any use.
    pub(super) fn wants_header(&self) -> bool {
        !self.settings.lines && self.header.as_ref().is_none_or(Header::is_cut_short)
    }

    fn arrays(&self) -> &[Array] {
        self.header.as_ref().map_or(&[], |header| &header.arrays)
    }

    /// Cuts the part that begins at `start` into stretches, and chooses the way for each.
    pub(super) fn plan(&mut self, part: Part<'_>, start: u64) -> io::Result<Vec<(Stretch, Way)>> {
        let wants_advice = self.settings.advises && self.settings.lines && start == 0;
        if let Some(cause) = wants_advice.then(|| why_not_lines(&part.joined())).flatten() {
            self.report.advise(Advice::NotLines { cause });
        }
        let rest = self.header.as_ref().map(|_| DataType::BYTES);
        let stretches = stretches::cut(self.arrays(), &self.shifts, rest, start, part.len());
        // Stretches of one type share a dictionary.
        let mut codes: Vec<(StatedType, Option<Arc<Code>>)> = Vec::new();
        let mut ways = Vec::new();
        for stretch in &stretches {
            let (bytes, position) =
                (part.cut(stretch.range.clone()).joined(), start + stretch.range.start as u64);
            let (numbers, is_settled) =
                self.numbers(stretch, &bytes, position, part.len() == PART_BYTES);
            if !is_settled
                && let Some(numbers) = self.near_base(numbers, stretch, &bytes, position)?
            {
                ways.push(Way::BuiltIn(numbers));
                continue;
            }
            if !is_settled && codes.iter().all(|(stated, _)| *stated != stretch.stated) {
                let ratio =
                    numbers.map_or(1.0, |numbers| self.built_in_ratio(numbers, &bytes, position));
                let alike = stretches::bytes_of(stretch.stated, &stretches, part);
                codes.push((
                    stretch.stated,
                    self.code(stretch.stated, &alike, part.len(), Rival { numbers, ratio }),
                ));
            }
            let code = codes
                .iter()
                .find(|(stated, _)| !is_settled && *stated == stretch.stated)
                .and_then(|(_, code)| code.clone());
            ways.push(code.map(Way::Trained).or(numbers.map(Way::BuiltIn)).unwrap_or(Way::Stored));
        }
        Ok(stretches.into_iter().zip(ways).collect())
    }

    /// The `numbers`, or else plain bytes, if the base predicts pieces of the stretch better than a dictionary is likely to.
    fn near_base(
        &self,
        numbers: Option<Numbers>,
        stretch: &Stretch,
        bytes: &[u8],
        position: u64,
    ) -> io::Result<Option<Numbers>> {
        const PIECES: usize = 8;
        const PIECE_BYTES: usize = 4 << 10;
        if self.base.is_none() {
            return Ok(None);
        }
        let data_type = Data::Numbers(NumberType::U8).into();
        let numbers =
            numbers.unwrap_or(Numbers { data_type, shape: Shape::LINE, origin: stretch.origin });
        let mut helped = 0;
        for start in (0..bytes.len()).step_by(bytes.len().div_ceil(PIECES).max(PIECE_BYTES)) {
            let (piece, position) =
                (&bytes[start..bytes.len().min(start + PIECE_BYTES)], position + start as u64);
            let layout = numbers.layout(position, piece.len());
            let body =
                Block::new(layout, piece.into(), position, self.base.as_ref(), stretch.shift)
                    .encode()?;
            let is_helped =
                body.is_some_and(|body| guess::base_beats_entropy(body.as_ref(), piece));
            helped += if is_helped { 1 } else { -1 };
        }
        Ok((helped >= 0).then_some(numbers))
    }

    /// The type that the caller or the file's header gives to data that has the `stated` one.
    fn data_type(&self, stated: StatedType) -> Option<DataType> {
        let is_plain = self.settings.lines || stated == Some(DataType::BYTES);
        if is_plain { Some(DataType::BYTES) } else { self.settings.data_type.or(stated) }
    }

    /// The numbers that a stretch holds, if any, and whether they are so plainly the best way that nothing need be trained.
    /// Its `bytes` begin at `position` in the input.
    fn numbers(
        &self,
        stretch: &Stretch,
        bytes: &[u8],
        position: u64,
        is_full: bool,
    ) -> (Option<Numbers>, bool) {
        let may_settle = self.settings.prefer != Preference::Size;
        let Some(data_type) = self.data_type(stretch.stated) else {
            let guessed = guess::numbers(bytes, position, self.settings.shape)
                .filter(|&(_, ratio)| ratio < guess::WHOLE);
            let is_clear = guessed.is_some_and(|(numbers, ratio)| {
                guess::is_clearly_best(ratio, numbers.data_type, bytes)
            });
            return (guessed.map(|(numbers, _)| numbers), may_settle && is_clear);
        };
        if !matches!(data_type.data, Data::Numbers(_)) {
            return (None, false);
        }
        let has_stated_size =
            stretch.stated.is_some_and(|stated| stated.value_len() == data_type.value_len());
        let shape =
            self.settings.shape.or(has_stated_size.then_some(stretch.shape)).unwrap_or(Shape::LINE);
        let has_one_axis = self.settings.data_type.is_none() && shape == Shape::LINE;
        let channels =
            if has_one_axis { guess::channels(bytes, data_type) } else { data_type.channels };
        let mut numbers =
            Numbers { data_type, shape: shape.with_channels(channels), origin: stretch.origin };
        if stretch.stated.is_none()
            && (is_full
                || !(position + bytes.len() as u64 - stretch.origin)
                    .is_multiple_of(data_type.value_len() as u64))
        {
            numbers = guess::aligned(numbers, bytes, position);
        }
        let is_clear = data_type.value_len() > 1
            || guess::prediction_helps(bytes, numbers.layout(position, 0).channels);
        (Some(numbers), may_settle && is_clear)
    }

    fn built_in_ratio(&self, numbers: Numbers, mut bytes: &[u8], position: u64) -> f64 {
        // A stream that is flushed often asks this each time.
        const TRIED_BYTES: usize = 512 << 10;
        let len = if self.settings.prefer == Preference::Size {
            bytes.len()
        } else {
            bytes.len().min(TRIED_BYTES)
        };
        let encoded_len = numbers
            .blocks(position..position + len as u64, self.settings.array_block_len())
            .map(|layout| {
                let block = bytes.split_off(..layout.len).unwrap_or_default();
                encode::block(&layout, block).map_or(block.len(), |body| body.as_ref().len())
            });
        encoded_len.sum::<usize>() as f64 / len as f64
    }

    /// The dictionary for `bytes` of the `stated` type, if one beats its `rival`. They are from a part of `part_len`.
    fn code(
        &mut self,
        stated: StatedType,
        bytes: &[u8],
        part_len: usize,
        rival: Rival,
    ) -> Option<Arc<Code>> {
        if stated == Some(DataType::BYTES) && bytes.len() <= SHORT_HEADER {
            return None;
        }
        // A header is never followed by more of itself.
        let is_recurring = part_len == PART_BYTES && 2 * bytes.len() > PART_BYTES;
        let whole_len = bytes.len() as u64 * if is_recurring { EXPECTED_PARTS } else { 1 };
        let aim = Aim { whole_len, prefer: self.settings.prefer, accepts_every_byte: false };

        let place = self.trained.iter().position(|(other, _)| *other == stated);
        let mut trained = place.map(|place| self.trained.swap_remove(place).1).unwrap_or_default();
        let ratio_without = rival.ratio;
        let train = &|bytes: &[u8]| {
            self.train(stated, rival.numbers.map(|numbers| numbers.data_type), bytes, aim)
        };
        let found =
            trained.code_for(&Task { settings: self.settings, bytes, aim, ratio_without, train });
        self.trained.push((stated, trained));

        let ratio = found.as_ref().map_or(ratio_without, |&(_, ratio)| ratio);
        let is_new_advice =
            self.settings.advises && !self.report.advice.contains(&Advice::LongRepeats);
        if is_new_advice && repeats::are_worth_copying(bytes, ratio) {
            self.report.advise(Advice::LongRepeats);
        }
        found.map(|(code, _)| code)
    }

    fn train(
        &self,
        stated: StatedType,
        guessed: Option<DataType>,
        bytes: &[u8],
        aim: Aim,
    ) -> Draft {
        if self.settings.lines {
            return Draft::of_records(framing::lines::split(bytes).1, aim);
        }
        let given = self
            .data_type(stated)
            .filter(|_| self.settings.data_type.is_some() || stated == Some(DataType::BYTES));
        if let Some(Ok(draft)) = given.map(|given| Draft::new(bytes, aim, given)) {
            return draft;
        }
        let arrays =
            Vec::from_iter(self.arrays().iter().filter(|array| array.data_type() == stated));
        let candidates = match aim.prefer {
            Preference::Size => Array::candidates(&arrays, bytes),
            // Bytes that are a little like their neighbours may need both differences and a dictionary of their own.
            _ => guessed
                .filter(|guessed| guessed.value_len() == 1)
                .into_iter()
                .chain(DataType::guess_of_bits(bytes))
                .collect(),
        };
        Draft::best(bytes, aim, &candidates)
    }
}
