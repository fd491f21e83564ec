//! Training under one reading of the sample, and the other readings that are worth comparing it with.

use anyhow::Result;
use tunstall_core::train::{Data, Fit, Reading, Sample, TrainOptions, Trained, train};

use crate::{symbols, terminal};

/// The sample, and the bounds that hold for every reading.
pub(super) struct Trainer<'a> {
    pub(super) sample: &'a Sample,
    /// What the sample kept, for quick trials.
    pub(super) bytes: Vec<u8>,
    pub(super) options: TrainOptions,
    /// Whether a header gave the type.
    pub(super) has_header: bool,
}

pub(super) struct Candidate {
    pub(super) reading: Reading,
    pub(super) trained: Trained,
}

impl Candidate {
    /// The encoded size as a share of the input's.
    pub(super) fn share(&self) -> f64 {
        self.trained.held_out.rate / f64::from(self.trained.values.unit_bits())
    }

    /// The reading as the user would ask for it.
    pub(super) fn name(&self) -> String {
        if self.reading == Reading::BYTES {
            "plain bytes".to_owned()
        } else {
            format!("`{}`", symbols::flags(self.reading))
        }
    }
}

impl Trainer<'_> {
    pub(super) fn train(&self, reading: Reading, differences: Option<usize>) -> Result<Candidate> {
        let mut options = self.options.clone();
        Reading {
            data: options.data,
            channels: options.channels,
            big_endian: options.big_endian,
        } = reading;
        options.differences = differences;
        let spinner = terminal::spinner();
        let trained = train(self.sample, &options, |progress| {
            spinner.set_message(format!(
                "trying code {} ({} bits)",
                progress.tried + 1,
                progress.bits
            ))
        });
        spinner.finish_and_clear();
        Ok(Candidate { reading, trained: trained? })
    }

    /// The reading that a quick trial finds smallest, and the share of the input that it would take.
    pub(super) fn smallest(&self, readings: &[Reading]) -> Option<(Reading, f64)> {
        let shares = readings
            .iter()
            .filter_map(|&reading| Some((reading, self.quick_share(&self.bytes, reading)?)));
        shares.reduce(|best, next| if next.1 < 0.99 * best.1 { next } else { best })
    }

    /// Without the dictionary, which a spec does not put in the data.
    pub(super) fn quick_share(&self, bytes: &[u8], reading: Reading) -> Option<f64> {
        let code = Fit::new(bytes, bytes.len() as u64, reading).ok()?.code();
        let whole = &bytes[..bytes.len() - bytes.len() % code.coder().value_len()];
        Some(code.encode(whole).ok()?.len() as f64 / whole.len() as f64)
    }

    /// The readings that might beat `reading`.
    pub(super) fn rivals(&self, reading: Reading) -> Vec<Reading> {
        let mut rivals = Vec::new();
        if let Data::Numbers(number_type) = reading.data {
            rivals.extend(Reading::guess_of_type(&self.bytes, number_type));
        }
        rivals.extend(Reading::guesses(&self.bytes).into_iter().chain([Reading::BYTES]));
        rivals.dedup();
        rivals.retain(|&rival| rival != reading);
        rivals
    }
}
