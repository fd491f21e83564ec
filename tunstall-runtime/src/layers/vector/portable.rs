//! The layers' vector steps in scalar Rust. `dispatch` says what each does.

pub(super) use super::append::append_words;
use crate::layers::numbers::value::{BLOCK, Sign, Unsigned, Value};
use crate::layers::packer::{PART_SYMBOLS, pack, pack_eight};

#[inline]
pub(super) fn running_sums<V: Value>(values: &mut [V], mut sum: V::Unsigned) {
    for element in values {
        sum = sum.wrapping_add(element.to_unsigned());
        *element = V::from_unsigned(sum);
    }
}

#[inline(always)]
pub(super) fn join_block<V: Value>(
    _: &[u8; BLOCK],
    _: &[u8],
    _: u32,
    _: u32,
    _: Sign,
    _: &mut [V; BLOCK],
) -> bool {
    false
}

#[inline(always)]
pub(super) fn find_escapes(symbols: &[u8; BLOCK]) -> u64 {
    const ONES: u64 = u64::MAX / 0xFF;
    // Adding 1 carries only an escape into bit 4.
    let of_eight = |eight: u64| pack_eight(eight.wrapping_add(ONES) >> 4 & ONES);
    let eights = symbols.as_chunks().0.iter().map(|&eight| u64::from_le_bytes(eight));
    // Most blocks have none.
    if eights.clone().fold(0, |all, eight| all | eight.wrapping_add(ONES)) & ONES << 4 == 0 {
        return 0;
    }
    eights.rev().fold(0, |found, eight| found << 8 | of_eight(eight))
}

#[inline]
pub(super) fn pack_part(symbols: &[u8; PART_SYMBOLS]) -> u64 {
    pack(symbols)
}
