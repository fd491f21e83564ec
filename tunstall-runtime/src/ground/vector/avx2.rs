//! The shared vector steps and helpers in AVX2.

use core::arch::x86_64::*;

use crate::ground::aligned::Aligned;

/// For each 8-bit mask, the byte shuffle that moves the chosen 16-bit elements to the front.
static KEEP: Aligned<[[u8; 16]; 256]> = {
    let mut shuffles = [[0; 16]; 256];
    let mut mask = 0;
    while mask < 256 {
        let (mut element, mut kept) = (0, 0);
        while element < 8 {
            if mask >> element & 1 == 1 {
                (shuffles[mask][kept], shuffles[mask][kept + 1]) = (2 * element, 2 * element + 1);
                kept += 2;
            }
            element += 1;
        }
        mask += 1;
    }
    Aligned(shuffles)
};

/// Moves the chosen elements of each half of `elements` to the front of that half.
#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn keep(elements: __m256i, low_mask: u8, high_mask: u8) -> (__m128i, __m128i) {
    let shuffle = |mask: u8| KEEP.0[usize::from(mask)].as_ptr().cast();
    // SAFETY: each pointer is to 16 bytes.
    let kept = _mm256_shuffle_epi8(elements, unsafe {
        _mm256_loadu2_m128i(shuffle(high_mask), shuffle(low_mask))
    });
    (_mm256_castsi256_si128(kept), _mm256_extracti128_si256::<1>(kept))
}

#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn load<T>(from: &T) -> __m256i {
    const { assert!(size_of::<T>() == 32) };
    // SAFETY: `from` is 32 bytes, and every caller's is an array of integers.
    unsafe { _mm256_loadu_si256(core::ptr::from_ref(from).cast()) }
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
pub(super) fn widened<R>(job: impl FnOnce() -> R) -> R {
    job()
}

#[target_feature(enable = "avx2")]
pub(super) fn unpack_bits(bytes: &[u8], msb_first: bool, symbols: &mut [u8]) {
    const ONES: i64 = 0x0101_0101_0101_0101;
    let sources = _mm256_setr_epi64x(0, ONES, 2 * ONES, 3 * ONES);
    let places = _mm256_set1_epi64x(super::portable::bit_places(msb_first) as i64);
    let ((fours, rest), (groups, tail)) = (bytes.as_chunks::<4>(), symbols.as_chunks_mut::<32>());
    for (&four, group) in fours.iter().zip(groups) {
        let spread = _mm256_shuffle_epi8(_mm256_set1_epi32(i32::from_le_bytes(four)), sources);
        let bits = _mm256_min_epu8(_mm256_and_si256(spread, places), _mm256_set1_epi8(1));
        // SAFETY: the group is 32 bytes.
        unsafe { _mm256_storeu_si256(group.as_mut_ptr().cast(), bits) };
    }
    super::portable::unpack_bits(rest, msb_first, tail);
}
