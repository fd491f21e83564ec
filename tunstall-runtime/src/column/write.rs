//! Writing a column.

use alloc::vec::Vec;

use super::batch::Batch;
use super::encoded::Encoded;
use super::error::ColumnError;
use crate::coder::Coder;

/// A row this long suits the tuned encoder as it is.
const LONG_ROW: usize = 2 << 10;

/// Encodes `rows` as a column.
pub fn encode<R: AsRef<[u8]>>(
    coder: Coder<'_>,
    rows: impl IntoIterator<Item = R>,
) -> Result<Vec<u8>, ColumnError> {
    let loops = coder.byte_loops().ok_or(ColumnError::NotAByteCodec)?;
    let rows = rows.into_iter();
    let mut encoded = Encoded::new(loops, rows.size_hint().0);
    let mut batch = Batch::new(loops);
    for row in rows {
        match (&mut batch, row.as_ref()) {
            (Some(batch), row) if row.len() < LONG_ROW => batch.push(row, &mut encoded)?,
            (batch, row) => {
                batch.iter_mut().try_for_each(|batch| batch.flush(&mut encoded))?;
                encoded.push(row)?;
            }
        }
    }
    batch.iter_mut().try_for_each(|batch| batch.flush(&mut encoded))?;
    encoded.finish(coder.fingerprint())
}
