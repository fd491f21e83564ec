//! A code's rate on records that are each coded alone.

use tunstall_runtime::column::{self, ColumnError};

use super::Figures;
use crate::Code;

/// How a code does on records. Rates are in bits per byte of the records.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct RecordFigures {
    /// The figures of the codewords alone.
    pub codewords: Figures,
    /// The rate of a column of the records, with its index.
    pub column_rate: f64,
    /// The rate of a message for each record, with its count and padding.
    pub message_rate: f64,
}

impl RecordFigures {
    /// The figures of `code` on `records`. There are none if all are empty.
    pub fn measure<R: AsRef<[u8]>>(
        code: &Code,
        records: &[R],
    ) -> Result<Option<Self>, ColumnError> {
        let records = || records.iter().map(R::as_ref);
        let column = column::encode(code.coder(), records())?;
        // The column has met any unknown byte.
        let messages: usize = records()
            .filter_map(|record| code.encode(record).ok())
            .map(|message| message.len())
            .sum();
        let rate =
            |bytes: usize| 8.0 * bytes as f64 / records().map(<[u8]>::len).sum::<usize>() as f64;
        Ok(Figures::measure_each(code, records()).ok().flatten().map(|codewords| Self {
            codewords,
            column_rate: rate(column.len()),
            message_rate: rate(messages),
        }))
    }
}
