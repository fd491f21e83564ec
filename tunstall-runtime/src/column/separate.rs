//! Takes the separators out of a batch's codewords, with each kernel's vectors.

use crate::ground::cpu::{Kernel, dispatch};

/// Copies the codewords in `parsed` that are not `separator` to `kept`, and for each that is, its place to `places`. Returns
/// how many it kept. Both need room for all, and 32 more.
#[inline]
pub(super) fn separate(
    kernel: Kernel,
    parsed: &[[u8; 2]],
    separator: u16,
    kept: &mut [u16],
    places: &mut [u16],
) -> usize {
    dispatch!(kernel, separate(parsed, separator, kept, places))
}

mod portable {
    pub(super) fn separate(
        parsed: &[[u8; 2]],
        separator: u16,
        kept: &mut [u16],
        places: &mut [u16],
    ) -> usize {
        separate_rest(parsed, separator, kept, places, 0, 0)
    }

    /// Goes on after `done` codewords, of which `count` were kept.
    #[inline]
    pub(super) fn separate_rest(
        parsed: &[[u8; 2]],
        separator: u16,
        kept: &mut [u16],
        places: &mut [u16],
        done: usize,
        mut count: usize,
    ) -> usize {
        for (place, codeword) in
            parsed.iter().copied().map(u16::from_le_bytes).enumerate().skip(done)
        {
            // Both are written every time, since a branch would be mispredicted at each separator.
            kept[count] = codeword;
            places[place - count] = place as u16;
            count += usize::from(codeword != separator);
        }
        count
    }
}

#[cfg(x86_vectors)]
mod avx2 {
    use core::arch::x86_64::*;

    use crate::ground::vector::avx2::{keep, load};

    #[target_feature(enable = "avx2,popcnt")]
    pub(super) fn separate(
        parsed: &[[u8; 2]],
        separator: u16,
        kept: &mut [u16],
        places: &mut [u16],
    ) -> usize {
        let append = |list: &mut [u16],
                      mut len: usize,
                      elements: __m256i,
                      [low_mask, high_mask]: [u8; 2]| {
            let (low, high) = keep(elements, low_mask, high_mask);
            for (half, mask) in [(low, low_mask), (high, high_mask)] {
                // SAFETY: the slice is 16 bytes.
                unsafe { _mm_storeu_si128(list[len..][..8].as_mut_ptr().cast(), half) };
                len += mask.count_ones() as usize;
            }
            len
        };
        let (mut done, mut count) = (0, 0);
        for group in parsed.as_chunks::<16>().0 {
            let codewords = load(group);
            let found = _mm256_cmpeq_epi16(codewords, _mm256_set1_epi16(separator as i16));
            let [low, _, high, _] =
                _mm256_movemask_epi8(_mm256_packs_epi16(found, found)).to_le_bytes();
            let here: [u16; 16] = core::array::from_fn(|place| (done + place) as u16);
            append(places, done - count, load(&here), [low, high]);
            count = append(kept, count, codewords, [!low, !high]);
            done += 16;
        }
        super::portable::separate_rest(parsed, separator, kept, places, done, count)
    }
}

#[cfg(x86_vectors)]
mod avx512 {
    use core::arch::x86_64::*;

    use crate::ground::vector::avx512::{PLACES, keep, load, store};

    #[target_feature(enable = "avx512bw,avx512vbmi2,popcnt")]
    pub(super) fn separate(
        parsed: &[[u8; 2]],
        separator: u16,
        kept: &mut [u16],
        places: &mut [u16],
    ) -> usize {
        let (mut done, mut count) = (0, 0);
        for group in parsed.as_chunks::<32>().0 {
            let codewords = load(group);
            let chosen = _mm512_cmpneq_epi16_mask(codewords, _mm512_set1_epi16(separator as i16));
            let here = _mm512_add_epi16(load(&PLACES), _mm512_set1_epi16(done as i16));
            store(&mut kept[count..].as_chunks_mut::<32>().0[0], keep(codewords, chosen));
            store(&mut places[done - count..].as_chunks_mut::<32>().0[0], keep(here, !chosen));
            count += chosen.count_ones() as usize;
            done += 32;
        }
        super::portable::separate_rest(parsed, separator, kept, places, done, count)
    }
}
