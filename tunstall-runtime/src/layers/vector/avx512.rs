//! The layers' vector steps in AVX-512. `dispatch` says what each does.

use core::arch::x86_64::*;

pub(super) use super::avx2::unpack_bits;
use crate::layers::numbers::value::{BLOCK, Lane};

#[inline]
#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi")]
pub(super) fn running_sums<L: Lane>(block: &mut [L; BLOCK], before: L) {
    let size = size_of::<L>();
    let add = |a: __m512i, b: __m512i| match size {
        1 => _mm512_add_epi8(a, b),
        2 => _mm512_add_epi16(a, b),
        _ => _mm512_add_epi32(a, b),
    };
    // A permutation that repeats the last element.
    let (mut carried, last) = match size {
        1 => (_mm512_set1_epi8(before.into() as i8), _mm512_set1_epi8(0x3F)),
        2 => (_mm512_set1_epi16(before.into() as i16), _mm512_set1_epi16(0x3F3E)),
        _ => (_mm512_set1_epi32(before.into() as i32), _mm512_set1_epi32(0x3F3E_3D3C)),
    };
    let zero = _mm512_setzero_si512();
    for elements in block.chunks_exact_mut(64 / size) {
        // SAFETY: the chunk is 64 bytes, and a `Lane` is a plain integer.
        let mut sums = unsafe { _mm512_loadu_si512(elements.as_ptr().cast()) };
        if size == 1 {
            sums = add(sums, _mm512_slli_epi64::<8>(sums));
        }
        if size <= 2 {
            sums = add(sums, _mm512_slli_epi64::<16>(sums));
        }
        sums = add(sums, _mm512_slli_epi64::<32>(sums));
        // Each eight bytes now have their own sums. The sums of their totals go to the eight after.
        let mut totals = _mm512_shuffle_epi8(
            sums,
            _mm512_and_si512(last, _mm512_setr4_epi64(EIGHT, -1, EIGHT, -1)),
        );
        totals = _mm512_alignr_epi64::<7>(totals, zero);
        totals = add(totals, _mm512_alignr_epi64::<7>(totals, zero));
        totals = add(totals, _mm512_alignr_epi64::<6>(totals, zero));
        totals = add(totals, _mm512_alignr_epi64::<4>(totals, zero));
        sums = add(sums, totals);
        // SAFETY: as for the load.
        unsafe { _mm512_storeu_si512(elements.as_mut_ptr().cast(), add(sums, carried)) };
        carried = add(carried, _mm512_permutexvar_epi8(last, sums));
    }
}

/// Keeps a shuffle's places within the low eight bytes.
const EIGHT: i64 = 0x0707_0707_0707_0707;
