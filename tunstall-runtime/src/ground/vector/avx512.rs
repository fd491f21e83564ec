//! The shared vector steps and helpers in AVX-512.

use core::arch::x86_64::*;

#[inline]
#[target_feature(enable = "avx512f")]
pub(crate) fn load<T>(from: &T) -> __m512i {
    const { assert!(size_of::<T>() == 64) };
    // SAFETY: `from` is 64 bytes, and every caller's is an array of integers.
    unsafe { _mm512_loadu_si512(core::ptr::from_ref(from).cast()) }
}

#[inline]
#[target_feature(enable = "avx512f")]
pub(crate) fn store<T>(to: &mut T, value: __m512i) {
    const { assert!(size_of::<T>() == 64) };
    // SAFETY: `to` is 64 bytes, and every caller's is an array of integers.
    unsafe { _mm512_storeu_si512(core::ptr::from_mut(to).cast(), value) }
}

/// The place of each 16-bit element.
pub(crate) const PLACES: [u16; 32] = {
    let (mut places, mut place) = ([0; 32], 0);
    while place < 32 {
        places[place] = place as u16;
        place += 1;
    }
    places
};

/// Moves the chosen 16-bit elements to the front. Zen 4 is slow to do that straight to memory, or with zeros for the rest.
#[inline]
#[target_feature(enable = "avx512f,avx512vbmi2")]
pub(crate) fn keep(elements: __m512i, chosen: u32) -> __m512i {
    _mm512_mask_compress_epi16(elements, chosen, elements)
}

#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,bmi1,bmi2")]
pub(super) fn widened<R>(job: impl FnOnce() -> R) -> R {
    job()
}

#[target_feature(enable = "avx512bw")]
pub(super) fn unpack_bits(bytes: &[u8], msb_first: bool, symbols: &mut [u8]) {
    let sources = load::<[u8; 64]>(&core::array::from_fn(|place| place as u8 / 8));
    let places = _mm512_set1_epi64(super::portable::bit_places(msb_first) as i64);
    let ((eights, rest), (groups, tail)) = (bytes.as_chunks::<8>(), symbols.as_chunks_mut::<64>());
    for (&eight, group) in eights.iter().zip(groups) {
        let spread = _mm512_shuffle_epi8(_mm512_set1_epi64(i64::from_le_bytes(eight)), sources);
        store(group, _mm512_min_epu8(_mm512_and_si512(spread, places), _mm512_set1_epi8(1)));
    }
    super::portable::unpack_bits(rest, msb_first, tail);
}
