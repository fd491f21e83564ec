//! Cuts a part of the input where its header says that an array begins or ends.

use std::borrow::Cow;
use std::ops::Range;
use std::vec::Vec;

use super::Array;
use super::base::Shift;
use super::part::Part;
use super::shape::Shape;
use crate::train::DataType;

/// Arrays of one type that are all shorter than this share their blocks.
const SHORT_ARRAY: u64 = 2 << 10;

/// The type that a header gives some bytes. The header itself is plain bytes, and `None` means that nothing says.
pub(super) type StatedType = Option<DataType>;

pub(super) struct Stretch {
    /// Within the part.
    pub(super) range: Range<usize>,
    pub(super) stated: StatedType,
    pub(super) shape: Shape,
    /// Where in the input its first value starts, which may be in an earlier part.
    pub(super) origin: u64,
    pub(super) shift: Shift,
}

/// The stretches of the `len` bytes from `start` on. What lies outside the `arrays` has the type `rest`. With a base, the
/// arrays have `shifts`, and the rest is matched by position.
pub(super) fn cut(
    arrays: &[Array],
    shifts: &[Shift],
    rest: StatedType,
    start: u64,
    len: usize,
) -> Vec<Stretch> {
    let (mut stretches, mut was_short) = (Vec::<Stretch>::new(), false);
    // Extends the stretches to the end of these `bytes` of the input.
    let mut extend = |bytes: Range<u64>, stated: StatedType, shape: Shape, shift: Shift| {
        let done = stretches.last().map_or(0, |last| last.range.end);
        let end = bytes.end.saturating_sub(start).min(len as u64) as usize;
        let is_short = bytes.end - bytes.start < SHORT_ARRAY;
        match stretches.last_mut() {
            _ if end <= done => return,
            Some(last)
                if (last.stated, last.shift) == (stated, shift)
                    && (stated.is_none() || is_short && was_short) =>
            {
                (last.range.end, last.shape) = (end, Shape::LINE);
            }
            _ => stretches.push(Stretch {
                range: done..end,
                stated,
                shape,
                origin: bytes.start,
                shift,
            }),
        }
        was_short = is_short;
    };
    let later =
        arrays.iter().enumerate().skip(arrays.partition_point(|array| array.bytes.end <= start));
    for (place, array) in later.take_while(|(_, array)| array.bytes.start < start + len as u64) {
        extend(0..array.bytes.start, rest, Shape::LINE, Some(0));
        extend(
            array.bytes.clone(),
            array.data_type(),
            array.shape,
            shifts.get(place).copied().flatten(),
        );
    }
    extend(0..u64::MAX, rest, Shape::LINE, Some(0));
    stretches
}

/// The bytes of all the stretches that have the `stated` type.
pub(super) fn bytes_of<'a>(
    stated: StatedType,
    stretches: &[Stretch],
    part: Part<'a>,
) -> Cow<'a, [u8]> {
    let alike = stretches.iter().filter(|stretch| stretch.stated == stated);
    match Vec::from_iter(alike.map(|stretch| part.cut(stretch.range.clone())))[..] {
        [only] => only.joined(),
        ref several => {
            Cow::Owned(Vec::from_iter(several.iter().flat_map(|part| [part.0, part.1])).concat())
        }
    }
}
