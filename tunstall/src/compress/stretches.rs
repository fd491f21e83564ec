//! Cuts a part of the input where its header says that the type changes.

use std::borrow::Cow;
use std::ops::Range;
use std::vec::Vec;

use super::Array;
use super::part::Part;
use crate::train::DataType;

/// A multiple of the length of every type of value.
const EVERY_VALUE_LEN: usize = 24;

/// What is known of some bytes. `None` means that only a trial can tell.
pub(super) type Known = Option<DataType>;

pub(super) struct Stretch {
    /// Within the part.
    pub(super) range: Range<usize>,
    pub(super) known: Known,
    /// The bytes at its start that end a value begun in the part before.
    skipped: usize,
}

/// The stretches of the `len` bytes from `start` on. What lies outside the `arrays` is known to be `rest`.
pub(super) fn cut(arrays: &[Array], rest: Known, start: u64, len: usize) -> Vec<Stretch> {
    let mut stretches: Vec<Stretch> = Vec::new();
    // Extends the stretches to the end of these `bytes` of the input.
    let mut extend = |bytes: Range<u64>, known: Known| {
        let done = stretches.last().map_or(0, |last| last.range.end);
        let end = bytes.end.saturating_sub(start).min(len as u64) as usize;
        // A trial of an unknown type takes the values to start where the bytes do.
        let (done_bytes, value_len) =
            (start.saturating_sub(bytes.start), known.map_or(EVERY_VALUE_LEN, DataType::value_len));
        let skipped = (done_bytes.next_multiple_of(value_len as u64) - done_bytes) as usize;
        match stretches.last_mut() {
            _ if end <= done => {}
            Some(last) if last.known == known => last.range.end = end,
            _ => stretches.push(Stretch { range: done..end, known, skipped }),
        }
    };
    let later = &arrays[arrays.partition_point(|array| array.bytes.end <= start)..];
    for array in later.iter().take_while(|array| array.bytes.start < start + len as u64) {
        extend(0..array.bytes.start, rest);
        extend(array.bytes.clone(), array.data_type());
    }
    extend(0..u64::MAX, rest);
    stretches
}

/// The whole values of all the stretches that are `known` alike.
pub(super) fn values_of<'a>(known: Known, stretches: &[Stretch], part: Part<'a>) -> Cow<'a, [u8]> {
    let values = |Stretch { range, skipped, .. }: &Stretch| {
        let (start, len) = (range.start + skipped, range.len().saturating_sub(*skipped));
        part.cut(start..start + len - len % known.map_or(1, DataType::value_len))
    };
    match Vec::from_iter(stretches.iter().filter(|stretch| stretch.known == known).map(values))[..]
    {
        [only] => only.joined(),
        ref several => {
            Cow::Owned(Vec::from_iter(several.iter().flat_map(|part| [part.0, part.1])).concat())
        }
    }
}
