//! Prediction from a *base*: another file with nearly the same values, such as the model that a fine-tune started from.
//!
//! The block's series then holds the differences from the base's values, and all the other steps work on those.

use super::int::{Int, Order, vectorised};
use super::stream::Input;
#[cfg(feature = "train")]
use super::stream::Output;

/// The bytes of the base that a block is predicted from. There are as many as the block decodes to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Reference {
    pub(crate) offset: u64,
    pub(crate) checksum: u32,
}

impl Reference {
    pub(super) fn read(input: &mut Input<'_>) -> Option<Self> {
        Some(Self { offset: input.number()?, checksum: u32::from_le_bytes(input.array()?) })
    }

    #[cfg(feature = "train")]
    pub(super) fn write(&self, out: &mut Output<'_>) -> Option<()> {
        out.count(self.offset).and(out.bytes(&self.checksum.to_le_bytes()))
    }
}

#[cfg(feature = "train")]
pub(super) fn subtract<T: Int>(values: &[T], base: &[T], order: Order<T>, differences: &mut [T]) {
    let triples = differences.iter_mut().zip(values).zip(base);
    vectorised!(
        triples.for_each(
            move |((out, &value), &base)| *out = order.apply(value).sub(order.apply(base))
        )
    );
}

/// The reverse of `subtract`, in place.
pub(super) fn add<T: Int>(values: &mut [T], base: &[T], order: Order<T>) {
    let pairs = values.iter_mut().zip(base);
    vectorised!(
        pairs.for_each(move |(value, &base)| *value = order.undo(value.add(order.apply(base))))
    );
}
