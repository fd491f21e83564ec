//! The decoder of a small dictionary for vectors that shuffle only within lanes of 16 bytes.

#[cfg(arm_vectors)]
use core::arch::aarch64::*;
#[cfg(x86_vectors)]
use core::arch::x86_64::*;

use crate::ground::aligned::Aligned;
use crate::ground::bits::BitReader;
use crate::ground::vector::bytes::{Bytes, LANE, WIDEST};
use crate::tables::registers::{SMALL_WORD_LEN, WordRegisters};
use crate::tables::words::WordShape;

/// A *key* has the last place of each of four words, in 2 bits each. These are the shuffle that squeezes such words together, and the bytes
/// that it keeps.
static SQUEEZES: Aligned<([[u8; LANE]; 256], [u8; 256])> = {
    let (mut shuffles, mut lens, mut at) = ([[0; LANE]; 256], [0; 256], 0);
    while at < 256 * LANE {
        let (key, place) = (at / LANE, at % LANE);
        if place % 4 <= key >> (place / 4 * 2) & 3 {
            shuffles[key][lens[key] as usize] = place as u8;
            lens[key] += 1;
        }
        at += 1;
    }
    Aligned((shuffles, lens))
};

/// What this decoder needs besides [`Bytes`]. The functions are unsafe in the same way.
pub(super) trait Interleave: Bytes {
    /// Takes bytes from the two vectors in turn: from the low half of each lane, and then from the high.
    unsafe fn interleave_bytes(self, other: Self) -> [Self; 2];
    /// The same with pairs of bytes.
    unsafe fn interleave_pairs(self, other: Self) -> [Self; 2];
    /// Shuffles one lane by `places`, and stores it.
    unsafe fn store_lane(self, lane: usize, places: &[u8; LANE], to: *mut u8);
}

#[cfg(x86_vectors)]
impl Interleave for __m256i {
    crate::ground::vector::bytes::operations! {
        fn interleave_bytes(self, other: Self) -> [Self; 2] { [_mm256_unpacklo_epi8(self, other), _mm256_unpackhi_epi8(self, other)] }
        fn interleave_pairs(self, other: Self) -> [Self; 2] { [_mm256_unpacklo_epi16(self, other), _mm256_unpackhi_epi16(self, other)] }
        fn store_lane(self, lane: usize, places: &[u8; LANE], to: *mut u8) {
            let bytes = if lane == 0 { _mm256_castsi256_si128(self) } else { _mm256_extracti128_si256::<1>(self) };
            _mm_storeu_si128(to.cast(), _mm_shuffle_epi8(bytes, _mm_loadu_si128(places.as_ptr().cast())));
        }
    }
}

#[cfg(arm_vectors)]
impl Interleave for uint8x16_t {
    crate::ground::vector::bytes::operations! {
        fn interleave_bytes(self, other: Self) -> [Self; 2] { [vzip1q_u8(self, other), vzip2q_u8(self, other)] }
        fn interleave_pairs(self, other: Self) -> [Self; 2] {
            let (first, second) = (vreinterpretq_u16_u8(self), vreinterpretq_u16_u8(other));
            [vreinterpretq_u8_u16(vzip1q_u16(first, second)), vreinterpretq_u8_u16(vzip2q_u16(first, second))]
        }
        fn store_lane(self, _lane: usize, places: &[u8; LANE], to: *mut u8) { vqtbl1q_u8(self, Self::load(places.as_ptr())).store(to) }
    }
}

/// # Safety
///
/// As for [`expand`].
#[cfg(x86_vectors)]
#[target_feature(enable = "avx2,bmi1,bmi2")]
pub(super) unsafe fn with_avx2(
    table: &WordRegisters,
    shape: &WordShape,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    // SAFETY: the caller's promise is the callee's.
    unsafe { expand::<__m256i>(table, shape, reader, out) }
}

/// # Safety
///
/// The CPU must have the vector's instructions, and the width must be under 8.
#[inline(always)]
pub(super) unsafe fn expand<V: Interleave>(
    table: &WordRegisters,
    shape: &WordShape,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    let (bits, input) = (shape.bits, reader.bytes);
    // Eight codewords take `bits` bytes, and fit 8 bytes from any bit of the first.
    let halves: [u8; LANE] =
        core::array::from_fn(|place| place as u8 % 8 + place as u8 / 8 * bits as u8);
    let (mut read, mut written) = (0, 0);
    // SAFETY: the loop's condition gives the input and the room. Four words move on by at most a lane.
    unsafe {
        let (symbols, nibble) = (V::repeat(table.symbols.as_ptr()), V::splat(0x0F));
        while read + V::LEN <= input.len() && written + SMALL_WORD_LEN * V::LEN <= out.len() {
            let packed = V::load_lanes(input.as_ptr().add(read), 2 * bits as usize);
            let mut codewords = packed.shuffle(V::repeat(halves.as_ptr())).shift_right(reader.used);
            for (log, ones) in [(2, 1), (1, 0x0000_0001_0000_0001), (0, 0x0001_0001_0001_0001)] {
                let low = ((1 << (bits << log)) - 1) * ones;
                let high =
                    codewords.shift_left((8 - bits) << log).and(V::splat_u64(low << (8 << log)));
                codewords = codewords.and(V::splat_u64(low)).or(high);
            }
            if shape.words < 1 << bits
                && codewords.add(V::splat(128 - shape.words as u8)).has_top_bit()
            {
                break;
            }
            let mut keys = codewords.look_up::<8>(&table.last_places);
            keys = keys.or(keys.shift_right(6));
            keys = keys.or(keys.shift_right(12));
            let mut stored_keys = [0; WIDEST];
            keys.store(stored_keys.as_mut_ptr());

            let (heads, tails) =
                (codewords.look_up::<8>(&table.heads), codewords.look_up::<8>(&table.tails));
            let heads = symbols
                .shuffle(heads.and(nibble))
                .interleave_bytes(symbols.shuffle(heads.shift_right(4).and(nibble)));
            let tails = symbols
                .shuffle(tails.and(nibble))
                .interleave_bytes(symbols.shuffle(tails.shift_right(4).and(nibble)));
            let slots = [heads[0].interleave_pairs(tails[0]), heads[1].interleave_pairs(tails[1])];
            for four in 0..V::LEN / 4 {
                // Volatile, or the compiler takes each key out of the vector, which costs more than a load.
                let key = usize::from(stored_keys.as_ptr().add(4 * four).read_volatile());
                let (shuffles, lens) = &SQUEEZES.0;
                slots[four / 2 % 2][four % 2].store_lane(
                    four / 4,
                    &shuffles[key],
                    out.as_mut_ptr().add(written),
                );
                written += usize::from(lens[key]);
            }
            read += V::LEN / 8 * bits as usize;
        }
    }
    reader.bytes = &input[read..];
    written
}
