//! The layers' vector steps in AVX2. `dispatch` says what each does.

use core::arch::x86_64::*;

use super::portable;
use crate::ground::bits::BitReader;
use crate::layers::numbers::value::{Unsigned, Value};
use crate::layers::packer::Packer;

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn running_sums<V: Value>(values: &mut [V], before: V::Unsigned) {
    let size = size_of::<V>();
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
    let mut vectors = values.chunks_exact_mut(32 / size);
    for elements in &mut vectors {
        // SAFETY: the chunk is 32 bytes, and any bits are a `Value`.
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
    super::portable::running_sums(
        vectors.into_remainder(),
        V::Unsigned::truncate(_mm256_cvtsi256_si32(carried) as u32),
    );
}

#[target_feature(enable = "bmi1,bmi2")]
pub(super) fn append_words<const PARTS: usize>(
    packer: &mut Packer<'_>,
    parts: &[u8],
    bits: u32,
    reader: &mut BitReader<'_>,
) {
    portable::append_words::<PARTS>(packer, parts, bits, reader);
}
