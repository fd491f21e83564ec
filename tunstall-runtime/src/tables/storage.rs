//! Where a table's bytes live.

use core::ops::Deref;

/// Bytes that never change, so that a table checked once stays checked.
pub(crate) enum Storage {
    Static(&'static [u8]),
    /// The bytes are this part of the box.
    #[cfg(feature = "alloc")]
    Owned(alloc::boxed::Box<[u8]>, core::ops::Range<usize>),
}

#[cfg(feature = "alloc")]
impl Storage {
    /// Starts `bytes` on a cache line, as a generated table does.
    pub(crate) fn aligned(bytes: alloc::vec::Vec<u8>) -> Self {
        let line = align_of::<crate::ground::aligned::Aligned<()>>();
        let mut boxed = alloc::vec![0; bytes.len() + line].into_boxed_slice();
        let start = boxed.as_ptr().addr().wrapping_neg() % line;
        let range = start..start + bytes.len();
        boxed[range.clone()].copy_from_slice(&bytes);
        Self::Owned(boxed, range)
    }
}

impl Deref for Storage {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Static(bytes) => bytes,
            #[cfg(feature = "alloc")]
            Self::Owned(bytes, range) => bytes.get(range.clone()).unwrap_or_default(),
        }
    }
}

/// The little-endian number of `width` bytes at `start`.
#[inline]
pub(crate) fn number(bytes: &[u8], start: usize, width: usize) -> Option<usize> {
    Some(
        bytes
            .get(start..start + width)?
            .iter()
            .rev()
            .fold(0, |number, &byte| number << 8 | usize::from(byte)),
    )
}
