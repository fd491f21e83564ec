//! The layers' vector steps in AVX2. `dispatch` says what each does.

use core::arch::x86_64::*;

use super::portable;
use crate::layers::numbers::value::{BLOCK, Lane};

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn running_sums<L: Lane>(block: &mut [L; BLOCK], before: L) {
    let size = size_of::<L>();
    let add = |a: __m256i, b: __m256i| match size {
        1 => _mm256_add_epi8(a, b),
        2 => _mm256_add_epi16(a, b),
        _ => _mm256_add_epi32(a, b),
    };
    // A shuffle that repeats the last element of each half.
    let (mut carried, last) = match size {
        1 => (_mm256_set1_epi8(before.into() as i8), _mm256_set1_epi8(0x0F)),
        2 => (_mm256_set1_epi16(before.into() as i16), _mm256_set1_epi16(0x0F0E)),
        _ => (_mm256_set1_epi32(before.into() as i32), _mm256_set1_epi32(0x0F0E_0D0C)),
    };
    for elements in block.chunks_exact_mut(32 / size) {
        // SAFETY: the chunk is 32 bytes, and a `Lane` is a plain integer.
        let mut sums = unsafe { _mm256_loadu_si256(elements.as_ptr().cast()) };
        if size == 1 {
            sums = add(sums, _mm256_slli_si256::<1>(sums));
        }
        if size <= 2 {
            sums = add(sums, _mm256_slli_si256::<2>(sums));
        }
        sums = add(sums, _mm256_slli_si256::<4>(sums));
        sums = add(sums, _mm256_slli_si256::<8>(sums));
        let totals = _mm256_shuffle_epi8(sums, last);
        sums = add(sums, _mm256_permute2x128_si256::<0x08>(totals, totals));
        // SAFETY: as for the load.
        unsafe { _mm256_storeu_si256(elements.as_mut_ptr().cast(), add(sums, carried)) };
        carried = add(carried, add(totals, _mm256_permute2x128_si256::<0x01>(totals, totals)));
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn unpack_bits(bytes: &[u8], msb_first: bool, symbols: &mut [u8]) {
    const ONES: i64 = 0x0101_0101_0101_0101;
    let sources = _mm256_setr_epi64x(0, ONES, 2 * ONES, 3 * ONES);
    let places = _mm256_set1_epi64x(portable::bit_places(msb_first) as i64);
    let ((fours, rest), (groups, tail)) = (bytes.as_chunks::<4>(), symbols.as_chunks_mut::<32>());
    for (&four, group) in fours.iter().zip(groups) {
        let spread = _mm256_shuffle_epi8(_mm256_set1_epi32(i32::from_le_bytes(four)), sources);
        let bits = _mm256_min_epu8(_mm256_and_si256(spread, places), _mm256_set1_epi8(1));
        // SAFETY: the group is 32 bytes.
        unsafe { _mm256_storeu_si256(group.as_mut_ptr().cast(), bits) };
    }
    portable::unpack_bits(rest, msb_first, tail);
}
