//! The decoder of a small dictionary in AVX-512, which takes 64 codewords at a time.

use core::arch::x86_64::*;

use crate::ground::bits::BitReader;
use crate::ground::vector::bytes::{Bytes, PLACES};
use crate::tables::registers::WordRegisters;
use crate::tables::words::WordShape;

/// The bytes in a vector, and so the most that 16 words can take.
const LEN: usize = 64;

/// Interleaving works within lanes. This order of the codewords makes its results come out in the order of the input.
const UNDO_INTERLEAVING: [u8; LEN] = {
    let (mut order, mut place) = ([0; LEN], 0);
    while place < LEN {
        order[place] = (place % 16 / 4 * 16 + place / 16 * 4 + place % 4) as u8;
        place += 1;
    }
    order
};

/// # Safety
///
/// The CPU must have these features, and the width must be under 8.
#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
pub(super) unsafe fn expand(
    table: &WordRegisters,
    shape: &WordShape,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    type V = __m512i;
    let (bits, input) = (shape.bits as usize, reader.bytes);
    // SAFETY: every load is of a whole array, or masked to the input that is left. Every store has a vector's room.
    unsafe {
        // Each of a word's four bytes, for the two halves of the codewords.
        let (symbols, nibble, pad) =
            (V::repeat(table.symbols.as_ptr()), V::splat(0x0F), V::splat(table.pad));
        let planes: [[V; 2]; 4] = core::array::from_fn(|place| {
            [0, LEN].map(|half| {
                let pairs = V::load([&table.heads, &table.tails][place / 2][half..].as_ptr());
                let found = symbols.shuffle(pairs.shift_right(4 * (place as u32 % 2)).and(nibble));
                let last_places = V::load(table.last_places[half..].as_ptr());
                found.replace(V::splat(place as u8).greater(last_places), pad)
            })
        });
        // Eight codewords take `bits` bytes, and fit 8 bytes from any bit of the first.
        let places = V::load(PLACES.as_ptr());
        let (eights, within) = (places.shift_right(3).and(V::splat(7)), places.and(V::splat(7)));
        let times_bits = |small: V| _mm512_mullo_epi16(small, _mm512_set1_epi16(bits as i16));
        let (sources, shifts) =
            (times_bits(eights).add(within), times_bits(within).add(V::splat(reader.used as u8)));
        let (order, mask) = (V::load(UNDO_INTERLEAVING.as_ptr()), V::splat((1 << bits) - 1));
        let (has_gaps, highest) =
            (shape.words < 1 << bits, V::splat(shape.words.wrapping_sub(1) as u8));

        let slots_of = |packed: V| {
            let spread =
                _mm512_multishift_epi64_epi8(shifts, _mm512_permutexvar_epi8(sources, packed));
            let codewords = _mm512_permutexvar_epi8(order, spread).and(mask);
            if has_gaps && codewords.greater(highest) != 0 {
                return None;
            }
            let plane = |place: usize| {
                _mm512_permutex2var_epi8(planes[place][0], codewords, planes[place][1])
            };
            let (first, second, third, fourth) = (plane(0), plane(1), plane(2), plane(3));
            let low = (_mm512_unpacklo_epi8(first, second), _mm512_unpacklo_epi8(third, fourth));
            let high = (_mm512_unpackhi_epi8(first, second), _mm512_unpackhi_epi8(third, fourth));
            Some([
                _mm512_unpacklo_epi16(low.0, low.1),
                _mm512_unpackhi_epi16(low.0, low.1),
                _mm512_unpacklo_epi16(high.0, high.1),
                _mm512_unpackhi_epi16(high.0, high.1),
            ])
        };
        let (room, out) = (out.len(), out.as_mut_ptr());
        let squeeze = |slots: V, at: usize| {
            debug_assert!(at + LEN <= room);
            let kept = _mm512_cmpneq_epi8_mask(slots, pad);
            _mm512_mask_compress_epi8(slots, kept, slots).store(out.add(at));
            at + kept.count_ones() as usize
        };

        let (mut read, mut written) = (0, 0);
        // Each vector is looked up before the one ahead of it is stored, so that no load waits for a store's address.
        let slots_at = |read: usize| slots_of(V::load(input.get(read..read + LEN)?.as_ptr()));
        let mut next = slots_at(0);
        while let Some(slots) = next
            && written + 4 * LEN <= room
        {
            read += 8 * bits;
            next = slots_at(read);
            for slots in slots {
                written = squeeze(slots, written);
            }
        }
        // Near either end, each 16 words are checked alone.
        'ends: while let Some(slots) = {
            let left = _bzhi_u64(u64::MAX, (input.len() - read).min(LEN) as u32);
            slots_of(_mm512_maskz_loadu_epi8(left, input.as_ptr().add(read).cast()))
        } {
            for slots in slots {
                if read + 2 * bits >= input.len() || written + LEN > room {
                    break 'ends;
                }
                written = squeeze(slots, written);
                read += 2 * bits;
            }
        }
        reader.bytes = &input[read..];
        written
    }
}
