//! Training under one reading of the sample, and the other readings that are worth comparing it with.

use anyhow::Result;
use tunstall_core::train::{Data, DataType, Draft, Sample, TrainOptions, Trained, train};

use crate::{symbols, terminal};

/// The sample, and the bounds that hold for every data_type.
pub(super) struct Trainer<'a> {
    pub(super) sample: &'a Sample,
    /// What the sample kept, for quick trials.
    pub(super) bytes: Vec<u8>,
    pub(super) options: TrainOptions,
    /// Whether a header gave the type.
    pub(super) has_header: bool,
}

pub(super) struct Candidate {
    pub(super) data_type: DataType,
    pub(super) trained: Trained,
}

impl Candidate {
    /// The encoded size as a share of the input's.
    pub(super) fn share(&self) -> f64 {
        self.trained.held_out.rate / f64::from(self.trained.values.unit_bits())
    }

    /// The reading as the user would ask for it.
    pub(super) fn name(&self) -> String {
        if self.data_type == DataType::BYTES {
            "plain bytes".to_owned()
        } else {
            format!("`{}`", symbols::flags(self.data_type))
        }
    }
}

impl Trainer<'_> {
    pub(super) fn train(
        &self,
        data_type: DataType,
        differences: Option<usize>,
    ) -> Result<Candidate> {
        let mut options = self.options.clone();
        DataType {
            data: options.data,
            channels: options.channels,
            big_endian: options.big_endian,
        } = data_type;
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
        Ok(Candidate { data_type, trained: trained? })
    }

    /// The reading that a quick trial finds smallest, and the share of the input that it would take.
    pub(super) fn smallest(&self, data_types: &[DataType]) -> Option<(DataType, f64)> {
        let shares = data_types
            .iter()
            .filter_map(|&data_type| Some((data_type, self.quick_share(&self.bytes, data_type)?)));
        shares.reduce(|best, next| if next.1 < 0.99 * best.1 { next } else { best })
    }

    /// Without the dictionary, which a spec does not put in the data.
    pub(super) fn quick_share(&self, bytes: &[u8], data_type: DataType) -> Option<f64> {
        let code = Draft::new(bytes, bytes.len() as u64, data_type).ok()?.code();
        let whole = &bytes[..bytes.len() - bytes.len() % code.coder().value_len()];
        Some(code.encode(whole).ok()?.len() as f64 / whole.len() as f64)
    }

    /// The readings that might beat `reading`.
    pub(super) fn rivals(&self, data_type: DataType) -> Vec<DataType> {
        let mut rivals = Vec::new();
        if let Data::Numbers(number_type) = data_type.data {
            rivals.extend(DataType::guess_of_type(&self.bytes, number_type));
        }
        rivals.extend(DataType::guesses(&self.bytes).into_iter().chain([DataType::BYTES]));
        rivals.dedup();
        rivals.retain(|&rival| rival != data_type);
        rivals
    }
}
