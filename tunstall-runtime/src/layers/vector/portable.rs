//! The layers' vector steps in scalar Rust. `dispatch` says what each does.

use crate::ground::bits::BitReader;
use crate::layers::numbers::value::{BLOCK, Sign, Unsigned, Value};
use crate::layers::packer::Packer;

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
    // Adding 1 carries only an escape into bit 4, and the product gathers those bits into its highest byte.
    let of_eight = |eight: u64| {
        (eight.wrapping_add(ONES) >> 4 & ONES).wrapping_mul(0x0102_0408_1020_4080) >> 56
    };
    let eights = symbols.as_chunks().0.iter().map(|&eight| u64::from_le_bytes(eight));
    // Most blocks have none.
    if eights.clone().fold(0, |all, eight| all | eight.wrapping_add(ONES)) & ONES << 4 == 0 {
        return 0;
    }
    eights.rev().fold(0, |found, eight| found << 8 | of_eight(eight))
}

#[inline(always)]
pub(super) fn append_words<const PARTS: usize>(
    packer: &mut Packer<'_>,
    parts: &[u8],
    bits: u32,
    reader: &mut BitReader<'_>,
) {
    /// The codewords that one load gives, at any width.
    const STEP: usize = 3;
    /// More than a step writes.
    const ROOM: usize = 128;
    let (words, bytes) = (parts.as_chunks::<8>().0.as_chunks::<PARTS>().0, reader.bytes);
    let (mut bit, mut written) = (reader.used as usize, packer.written);
    let mut step = Packer { out: &mut [], written: 0, ..*packer };
    'steps: while let (Some(&window), Some(room)) = (
        bytes.get(bit / 8..).and_then(<[u8]>::first_chunk),
        packer.out.get_mut(written..).and_then(<[u8]>::first_chunk_mut::<{ ROOM + 8 }>),
    ) {
        let mut codewords = u64::from_le_bytes(window) >> (bit % 8);
        for _ in 0..STEP {
            let word = words.get(codewords as usize & ((1 << bits) - 1));
            let Some(word) =
                word.map(|word| word.map(u64::from_le_bytes)).filter(|word| word[0] != 0)
            else {
                break 'steps;
            };
            for part in word {
                // The remainder only shows the compiler that this is in bounds.
                let at = step.written % ROOM;
                room[at..at + 8].copy_from_slice(&step.add(part >> 8, u32::from(part as u8)));
            }
            codewords >>= bits;
            bit += bits as usize;
        }
        written += core::mem::take(&mut step.written);
    }
    *reader = BitReader { bytes: &bytes[bit / 8..], used: bit as u32 % 8 };
    packer.written = written + step.written;
    packer.held = step.held;
    packer.held_bits = step.held_bits;
}
