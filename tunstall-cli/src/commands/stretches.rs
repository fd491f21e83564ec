//! Cuts a part of the input where its header says that the type changes.

use std::ops::Range;

use tunstall_core::train::{Data, DataType};

use crate::containers::{self, Array, Header};

/// What bytes are known to be. `None` means that only a trial can tell.
pub(super) type DataKind = Option<DataType>;

pub(super) struct Stretch {
    /// Within the part.
    pub(super) range: Range<usize>,
    pub(super) kind: DataKind,
    /// The bytes at its start that end a value begun in the part before.
    skipped: usize,
}

/// The stretches of the `len` bytes from `start` on.
pub(super) fn cut(header: &Header, start: u64, len: usize) -> Vec<Stretch> {
    let arrays = match header {
        Header::None | Header::Broken { .. } => {
            return vec![Stretch { range: 0..len, kind: None, skipped: 0 }];
        }
        Header::Sound { arrays, .. } => {
            &arrays[arrays.partition_point(|array| array.bytes.end <= start)..]
        }
    };
    let mut stretches: Vec<Stretch> = Vec::new();
    let mut extend_to = |end: u64, kind: DataKind, skipped: usize| {
        let (done, end) = (
            stretches.last().map_or(0, |last| last.range.end),
            end.saturating_sub(start).min(len as u64) as usize,
        );
        match stretches.last_mut() {
            _ if end <= done => {}
            Some(last) if last.kind == kind => last.range.end = end,
            _ => stretches.push(Stretch { range: done..end, kind, skipped }),
        }
    };
    for array in arrays.iter().take_while(|array| array.bytes.start < start + len as u64) {
        let begun = start.saturating_sub(array.bytes.start) as usize;
        let kind = array.number_type.is_ok().then(|| array.data_type());
        extend_to(array.bytes.start, Some(DataType::BYTES), 0);
        // A trial of an unknown type takes the values to start where the bytes do.
        extend_to(
            array.bytes.end,
            kind,
            begun.wrapping_neg() % kind.map_or(4, |_| value_len(kind)),
        );
    }
    extend_to(u64::MAX, Some(DataType::BYTES), 0);
    stretches
}

fn value_len(kind: DataKind) -> usize {
    match kind {
        Some(DataType { data: Data::Numbers(number_type), .. }) => number_type.size(),
        _ => 1,
    }
}

/// The whole values of each stretch of that `kind`.
pub(super) fn values_of<'a>(
    kind: DataKind,
    stretches: &[Stretch],
    part: &'a [u8],
) -> Vec<&'a [u8]> {
    let values = |stretch: &Stretch| {
        let bytes = part[stretch.range.clone()].get(stretch.skipped..).unwrap_or_default();
        &bytes[..bytes.len() - bytes.len() % value_len(kind)]
    };
    stretches.iter().filter(|stretch| stretch.kind == kind).map(values).collect()
}

/// The counts of channels to try for that `reading`.
pub(super) fn channels(header: &Header, data_type: DataType) -> Vec<usize> {
    let arrays: &[Array] = if let Header::Sound { arrays, .. } = header { arrays } else { &[] };
    containers::channels_of(arrays.iter().filter(|array| array.data_type() == data_type))
}
