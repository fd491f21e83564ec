//! `encode` with no spec: it trains as it goes, and the frames hold the dictionaries.
//!
//! The input is taken a *part* at a time, so memory does not grow with it. Each kind of data has a dictionary. A part that
//! brings a new kind, or that a dictionary has stopped suiting, starts a new frame.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::rc::Rc;
use std::time::Duration;

use anyhow::Result;
use indicatif::ProgressBar;
use tunstall::frame;
use tunstall::io::Writer;
use tunstall_core::train::{Data, DataType, Draft, why_not_lines};
use tunstall_core::{Code, NumberType};

use super::repeats;
use super::stretches::{self, DataKind, Stretch};
use crate::arguments::Encode;
use crate::containers::{self, Header};
use crate::files::{Input, Output};
use crate::{symbols, terminal};

/// Long enough that training takes little beside coding.
const PART_BYTES: usize = 8 << 20;

/// A dictionary trained on a full part is taken to serve for this many.
const EXPECTED_PARTS: u64 = 4;

/// A dictionary is checked against each part on this many pieces of it.
const PROBES: usize = 8;
const PROBE_BYTES: usize = 16 << 10;

/// It is trained again once its size on those has moved by this factor, either way.
const DRIFT: f64 = 1.08;

/// One that needs only a new histogram is cheap to make, so it follows a smaller move.
const SLIGHT_DRIFT: f64 = 1.02;

/// Above this share of the input, a dictionary may be missing what another reading would find.
const POOR_SHARE: f64 = 0.9;
/// What has come through a pipe is written once that has been silent for this long. The output then depends on the timing, so
/// it is longer than a busy machine's hiccups.
const PAUSE: Duration = Duration::from_millis(500);

/// The dictionary for one kind of data.
struct Choice {
    kind: DataKind,
    /// `None` if no dictionary pays for itself.
    code: Option<Rc<Code>>,
    /// The latest training, whether or not its dictionary paid.
    fit: Draft,
    /// The share of its size that the data took when this was last trained.
    share: f64,
    /// The bytes that it was trained on.
    trained_len: usize,
}

impl Choice {
    /// Whether `share` differs from this one's by more than `factor`, either way.
    fn has_moved(&self, share: f64, factor: f64) -> bool {
        share > factor * self.share || self.share > factor * share
    }

    /// Whether to train again, now that there are `len` bytes to train on and `probe` takes `share` of its size.
    fn is_stale(&self, len: usize, share: f64, probe: &[u8]) -> bool {
        let is_outgrown = len / 4 > self.trained_len;
        let could_do_better = || {
            let trial = &probe[..probe.len().min(2 * PROBE_BYTES)];
            let size = Draft::best(trial, len as u64, &DataType::guesses(trial)).size;
            DRIFT * (size as f64) < share * len as f64
        };
        is_outgrown
            || self.code.is_some() && self.has_moved(share, DRIFT)
            || share > POOR_SHARE && could_do_better()
    }

    /// A fit to the histogram of `bytes`, if their `share` has moved enough for that and a histogram suits such data.
    fn reweighed(&self, share: f64, bytes: &[u8]) -> Option<Draft> {
        self.has_moved(share, SLIGHT_DRIFT).then(|| self.fit.reweighed(bytes))?
    }
}

struct Planner<'a> {
    header: Header,
    arguments: &'a Encode,
    progress: ProgressBar,
    choices: Vec<Choice>,
    has_named_repeats: bool,
}

pub(super) fn configured<'c, W: Write>(
    writer: Writer<'c, W>,
    arguments: &Encode,
    parallel: bool,
) -> Writer<'c, W> {
    let writer = writer.block_len(arguments.block_size).parallel(parallel);
    if arguments.lines { writer.lines() } else { writer }
}

/// Returns the bytes read.
pub(super) fn encode(
    mut input: Input,
    output: &mut Output,
    arguments: &Encode,
    parallel: bool,
) -> Result<u64> {
    let (name, len, progress) = (input.name.clone(), input.len, input.progress.clone());
    let (header, taken) = if arguments.lines {
        (Header::None, Vec::new())
    } else {
        containers::read(&mut input, len, &name)?
    };
    let mut input = taken.as_slice().chain(input.telling_of_silence(PAUSE));
    let mut planner =
        Planner { header, arguments, progress, choices: Vec::new(), has_named_repeats: false };
    let (mut part, mut read) = (Part { buffer: vec![0; PART_BYTES], done: 0, len: 0 }, 0);
    let mut next_part = |part: &mut Part, planner: &mut Planner<'_>| -> io::Result<Vec<Stretch>> {
        part.refill(&mut input)?;
        let start = read - part.done as u64;
        if read == 0 && arguments.lines {
            planner.progress.suspend(|| warn_if_not_lines(&part.buffer[..part.len]));
        }
        read = start + part.len as u64;
        let mut stretches = if part.is_empty() {
            Vec::new()
        } else {
            planner.plan(&part.buffer[..part.len], start)
        };
        stretches.retain(|stretch| stretch.range.end > part.done);
        Ok(stretches)
    };
    let mut stretches = next_part(&mut part, &mut planner)?;
    let mut earlier = None;
    loop {
        let mut codes: Vec<Rc<Code>> =
            stretches.iter().filter_map(|stretch| planner.code(stretch.kind)).collect();
        codes.sort_by_key(|code| code.coder().fingerprint());
        codes.dedup_by(|a, b| Rc::ptr_eq(a, b));
        let held: Vec<&Code> = codes.iter().map(Rc::as_ref).collect();
        let mut writer = configured(Writer::holding(&mut *output, &held), arguments, parallel);
        earlier.iter().for_each(|earlier| writer.follow(earlier));
        // Where each stretch's code stands in this frame, if all of them are in it.
        let places = |stretches: &[Stretch], planner: &Planner<'_>| -> Option<Vec<_>> {
            let place = |code: Rc<Code>| {
                codes.iter().position(|held| Rc::ptr_eq(held, &code)).map(|place| place..place + 1)
            };
            stretches
                .iter()
                .map(|stretch| planner.code(stretch.kind).map_or(Some(0..0), place))
                .collect()
        };
        let mut write = || {
            while let Some(places) = places(&stretches, &planner).filter(|_| !part.is_empty()) {
                for (stretch, places) in stretches.iter().zip(places) {
                    writer.choose_from(places)?;
                    writer.write_all(
                        &part.buffer[stretch.range.start.max(part.done)..stretch.range.end],
                    )?;
                }
                if part.len < PART_BYTES {
                    writer.flush()?;
                }
                stretches = next_part(&mut part, &mut planner)?;
            }
            writer.end(part.is_empty())
        };
        let outcome = write();
        earlier = Some(writer.hand_over());
        outcome?;
        if part.is_empty() {
            return Ok(read);
        }
    }
}

pub(super) fn warn_if_not_lines(start: &[u8]) {
    if let Some(cause) = why_not_lines(start) {
        terminal::say(&format!(
            "warning: {cause}\n  = note: the file will come back as it is, but `decode` cannot pick out its rows"
        ));
    }
}

/// A part of the input. After a pause, the bytes that have been written stay in it, to be trained on with the next.
struct Part {
    buffer: Vec<u8>,
    done: usize,
    len: usize,
}

impl Part {
    /// Whether the input has ended.
    fn is_empty(&self) -> bool {
        self.done == self.len
    }

    /// Reads until the buffer is full, or the input ends or pauses.
    fn refill(&mut self, input: &mut impl Read) -> io::Result<()> {
        self.len %= PART_BYTES;
        self.done = self.len;
        while self.len < PART_BYTES {
            match input.read(&mut self.buffer[self.len..]) {
                Ok(0) => break,
                Ok(read) => self.len += read,
                Err(error) if error.kind() == io::ErrorKind::WouldBlock && !self.is_empty() => {
                    break;
                }
                Err(error)
                    if matches!(
                        error.kind(),
                        io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock
                    ) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl Planner<'_> {
    fn code(&self, kind: DataKind) -> Option<Rc<Code>> {
        self.choices.iter().find(|choice| choice.kind == kind)?.code.clone()
    }

    /// Cuts the part that begins at `start`, and sees that each kind of data in it has a dictionary that suits it.
    fn plan(&mut self, part: &[u8], start: u64) -> Vec<Stretch> {
        let (stretches, mut kinds) = (stretches::cut(&self.header, start, part.len()), Vec::new());
        for Stretch { kind, .. } in stretches.iter().filter(|_| !part.is_empty()) {
            if !kinds.contains(kind) {
                kinds.push(*kind);
                let bytes = match stretches::values_of(*kind, &stretches, part)[..] {
                    [only] => Cow::Borrowed(only),
                    ref several => Cow::Owned(several.concat()),
                };
                // A header is never followed by more of itself.
                let is_recurring = part.len() == PART_BYTES && 2 * bytes.len() > PART_BYTES;
                self.review(
                    *kind,
                    &bytes,
                    bytes.len() as u64 * if is_recurring { EXPECTED_PARTS } else { 1 },
                );
            }
        }
        stretches
    }

    /// `bytes` stand for `expected_len` bytes of their `kind`.
    fn review(&mut self, kind: DataKind, bytes: &[u8], expected_len: u64) {
        let gap = (bytes.len() / PROBES).next_multiple_of(4).max(PROBE_BYTES);
        let probe = bytes
            .chunks(gap)
            .map(|piece| &piece[..piece.len().min(PROBE_BYTES)])
            .collect::<Vec<_>>()
            .concat();
        let old = self
            .choices
            .iter()
            .position(|choice| choice.kind == kind)
            .map(|place| self.choices.swap_remove(place));
        let old_code = old.as_ref().and_then(|old| old.code.clone());
        let old_share = self.share(old_code.as_deref(), &probe);
        let fit = match old.filter(|old| !old.is_stale(bytes.len(), old_share, &probe)) {
            None => self.train(kind, bytes, expected_len),
            Some(old) => match old.reweighed(old_share, bytes) {
                Some(fit) => fit,
                None => return self.choices.push(old),
            },
        };
        let code = fit.clone().code();
        let (share, stored_len) = (self.share(Some(&code), &probe), code.to_bytes().len());
        if terminal::is_watched()
            && !self.has_named_repeats
            && repeats::are_worth_copying(bytes, share.min(old_share))
        {
            self.has_named_repeats = true;
            let note = "note: this data has long repeats, which a code cannot use; an LZ compressor such as zstd will make it much smaller";
            self.progress.suspend(|| terminal::say(note));
        }
        /// What a frame spends on naming and holding a dictionary, besides the dictionary.
        const OVERHEAD: usize = 48;
        if (old_share - share) * expected_len as f64 <= (stored_len + OVERHEAD) as f64 {
            return self.choices.push(Choice {
                kind,
                code: old_code,
                fit,
                share: old_share,
                trained_len: bytes.len(),
            });
        }
        let data = if self.arguments.lines {
            "lines".to_owned()
        } else {
            symbols::describe_values(code.values())
        };
        let words = code.dictionary().words().len();
        self.progress.suspend(|| {
            terminal::say_on_terminal(&format!(
                "Chose {data}: {words} words, stored in {stored_len} bytes"
            ))
        });
        self.choices.push(Choice {
            kind,
            code: Some(code.into()),
            fit,
            share,
            trained_len: bytes.len(),
        });
    }

    fn train(&self, kind: DataKind, bytes: &[u8], expected_len: u64) -> Draft {
        if self.arguments.lines {
            return Draft::of_records(frame::rows(bytes), expected_len);
        }
        let data_types = match kind {
            None => DataType::guesses(bytes),
            Some(DataType { data: Data::Bytes, .. }) => Vec::new(),
            Some(data_type) => {
                let mut data_types = vec![
                    data_type
                        .with_best_channels(bytes, &stretches::channels(&self.header, data_type)),
                ];
                // Integers may hold channels, or packed bits, of which the header says nothing.
                if !matches!(
                    data_type.data,
                    Data::Numbers(NumberType::Bf16 | NumberType::F16 | NumberType::F32)
                ) {
                    data_types.extend(DataType::guesses(bytes));
                    data_types.dedup();
                }
                data_types
            }
        };
        Draft::best(bytes, expected_len, &data_types)
    }

    /// The share of its length that `probe` takes in a frame, without what a frame takes for any data.
    fn share(&self, code: Option<&Code>, probe: &[u8]) -> f64 {
        let framed_len = |code: Option<&Code>| {
            let coders = Vec::from_iter(code.map(Code::coder));
            let mut writer = configured(Writer::new(Vec::new(), &coders), self.arguments, false);
            writer.write_all(probe).and_then(|()| writer.finish()).map_or(0, |framed| framed.len())
                as f64
        };
        code.map_or(1.0, |code| {
            1.0 - (framed_len(None) - framed_len(Some(code))) / probe.len().max(1) as f64
        })
    }
}
