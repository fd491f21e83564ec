//! The shared vector steps in scalar Rust.

#[inline]
pub(super) fn widened<R>(job: impl FnOnce() -> R) -> R {
    job()
}

/// The bit of a byte that each of its eight symbols comes from.
#[inline]
pub(super) fn bit_places(msb_first: bool) -> u64 {
    if msb_first { 0x0102_0408_1020_4080 } else { 0x8040_2010_0804_0201 }
}

#[inline]
pub(super) fn unpack_bits(bytes: &[u8], msb_first: bool, symbols: &mut [u8]) {
    const ONES: u64 = u64::MAX / 0xFF;
    for (&byte, eight) in bytes.iter().zip(symbols.as_chunks_mut().0) {
        let spread = (u64::from(byte) * ONES) & bit_places(msb_first);
        // Adding 0x7F carries any set bit into the top of its byte.
        *eight = ((spread + 0x7F * ONES) >> 7 & ONES).to_le_bytes();
    }
}
