//! The encoder's vector steps in AVX2. `dispatch` says what each does.

use core::arch::x86_64::*;

use super::lanes::{LANES, Lists, ROWS, Records, Stepper};
use super::runs::{self, GROUP};
use super::strides::ByStride;
use super::transitions::ByRun;
use crate::storage::Aligned;

#[inline]
pub(super) fn is_available() -> bool {
    #[cfg(feature = "std")]
    use std::is_x86_feature_detected as has;
    #[cfg(not(feature = "std"))]
    macro_rules! has {
        ($feature:literal) => {
            cfg!(target_feature = $feature)
        };
    }
    [has!("avx2"), has!("bmi1"), has!("bmi2"), has!("popcnt")] == [true; 4]
}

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
fn keep(elements: __m256i, low_mask: u8, high_mask: u8) -> (__m128i, __m128i) {
    let shuffle = |mask: u8| KEEP.0[usize::from(mask)].as_ptr().cast();
    // SAFETY: each pointer is to 16 bytes.
    let kept = _mm256_shuffle_epi8(elements, unsafe {
        _mm256_loadu2_m128i(shuffle(high_mask), shuffle(low_mask))
    });
    (_mm256_castsi256_si128(kept), _mm256_extracti128_si256::<1>(kept))
}

#[inline]
#[target_feature(enable = "avx2")]
fn load<T>(from: &T) -> __m256i {
    const { assert!(size_of::<T>() == 32) };
    // SAFETY: `from` is 32 bytes, and every caller's is an array of integers.
    unsafe { _mm256_loadu_si256(core::ptr::from_ref(from).cast()) }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn sift<S: Stepper>(records: &Records, rows: usize, lists: &mut Lists<'_>) {
    let last_end = lists.codewords.len().checked_sub(ROWS);
    assert!(rows <= ROWS && last_end.is_some_and(|last| lists.ends.iter().all(|&end| end <= last)));
    let (list, mut ends) = (lists.codewords.as_mut_ptr(), lists.ends);
    for group in 0..rows.div_ceil(8) {
        // Turn eight rows, which each hold one step of all lanes, into eight steps of each lane and a mask of its word ends.
        let row = |step: usize| load(&records.0[8 * group + step]);
        let emitted = |step: usize| row(step + usize::from(S::EMITS_OWN));
        let pair = |step: usize| {
            _mm256_blend_epi16::<0xAA>(_mm256_srli_epi32::<16>(emitted(step)), emitted(step + 1))
        };
        let (low01, high01) =
            (_mm256_unpacklo_epi32(pair(0), pair(2)), _mm256_unpackhi_epi32(pair(0), pair(2)));
        let (low23, high23) =
            (_mm256_unpacklo_epi32(pair(4), pair(6)), _mm256_unpackhi_epi32(pair(4), pair(6)));
        let codewords = [
            _mm256_unpacklo_epi64(low01, low23),
            _mm256_unpackhi_epi64(low01, low23),
            _mm256_unpacklo_epi64(high01, high23),
            _mm256_unpackhi_epi64(high01, high23),
        ];
        let mut masks = _mm256_setzero_si256();
        for step in 0..8 {
            // A stride's entry has only bit 15 for a mark, where the others have the whole byte.
            let marks =
                if S::EMITS_OWN { _mm256_srai_epi16::<15>(row(step + 1)) } else { row(step + 1) };
            masks =
                _mm256_or_si256(masks, _mm256_and_si256(marks, _mm256_set1_epi32(0x100 << step)));
        }
        let masks = _mm256_shuffle_epi8(masks, _mm256_set1_epi32(0x0D09_0501));
        let masks = _mm_cvtsi128_si64(_mm_blend_epi32::<2>(
            _mm256_castsi256_si128(masks),
            _mm256_extracti128_si256::<1>(masks),
        ));
        let mask = |lane: usize| (masks >> (8 * lane)) as u8;
        for low in 0..LANES / 2 {
            let high = low + LANES / 2;
            let (low_mask, high_mask) = (mask(low), mask(high));
            let kept = keep(codewords[low], low_mask, high_mask);
            // SAFETY: each list had room for `ROWS` codewords, and each of the at most `ROWS / 8` groups takes up to 8.
            unsafe {
                _mm_storeu_si128(list.add(ends[low]).cast(), kept.0);
                _mm_storeu_si128(list.add(ends[high]).cast(), kept.1);
            }
            ends[low] += low_mask.count_ones() as usize;
            ends[high] += high_mask.count_ones() as usize;
        }
    }
    lists.ends = ends;
}

#[target_feature(enable = "avx2")]
pub(super) fn pack(codewords: &[u16], bits: u32, out: &mut [u8]) -> usize {
    let (step, width) = (bits as usize, i64::from(bits));
    let (low16, low32) = (_mm256_set1_epi32(0xFFFF), _mm256_set1_epi64x(0xFFFF_FFFF));
    let (one, two) = (_mm256_set1_epi32(bits as i32), _mm256_set1_epi64x(2 * width));
    // A shift by 64 gives zero, which clears the half that must not move.
    let (up, down) = (
        _mm256_setr_epi64x(4 * width, 64, 4 * width, 64),
        _mm256_setr_epi64x(0, 64 - 4 * width, 0, 64 - 4 * width),
    );
    let (mut packed, mut out) = (0, out);
    for group in codewords.as_chunks::<16>().0 {
        if out.len() < step + 16 {
            break;
        }
        let ones = load(group);
        let twos = _mm256_or_si256(
            _mm256_and_si256(ones, low16),
            _mm256_sllv_epi32(_mm256_srli_epi32::<16>(ones), one),
        );
        let fours = _mm256_or_si256(
            _mm256_and_si256(twos, low32),
            _mm256_sllv_epi64(_mm256_srli_epi64::<32>(twos), two),
        );
        let eights = _mm256_or_si256(
            _mm256_srlv_epi64(fours, down),
            _mm256_sllv_epi64(_mm256_bsrli_epi128::<8>(fours), up),
        );
        // SAFETY: `out` has `step + 16` bytes. The high half goes second, over the low half's zeros.
        unsafe {
            _mm_storeu_si128(out.as_mut_ptr().cast(), _mm256_castsi256_si128(eights));
            _mm_storeu_si128(
                out.as_mut_ptr().add(step).cast(),
                _mm256_extracti128_si256::<1>(eights),
            );
        }
        (packed, out) = (packed + 16, &mut out[2 * step..]);
    }
    packed
}

#[inline]
#[target_feature(enable = "avx2,popcnt")]
fn gather(group: &[u8; GROUP], chosen: u32, position: u8, out: &mut [u16; GROUP]) {
    let places: [u8; GROUP] = core::array::from_fn(|place| place as u8);
    let (symbols, positions) =
        (load(group), _mm256_or_si256(load(&places), _mm256_set1_epi8(position as i8)));
    let masks = chosen.to_le_bytes();
    let (first, third) = keep(_mm256_unpacklo_epi8(symbols, positions), masks[0], masks[2]);
    let (second, fourth) = keep(_mm256_unpackhi_epi8(symbols, positions), masks[1], masks[3]);
    for (marks, before) in
        [(first, 0), (second, chosen << 24), (third, chosen << 16), (fourth, chosen << 8)]
    {
        // SAFETY: at most 24 marks come before these 8, and `out` holds 32.
        unsafe {
            _mm_storeu_si128(out.as_mut_ptr().add(before.count_ones() as usize).cast(), marks)
        };
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn tokenise(symbols: &[u8], stepper: ByRun<'_>, tokens: &mut [u16]) -> (usize, usize) {
    let differing = |group: &[u8; GROUP], common: u8| {
        !_mm256_movemask_epi8(_mm256_cmpeq_epi8(load(group), _mm256_set1_epi8(common as i8))) as u32
    };
    runs::tokenise(symbols, stepper, tokens, differing, |group, chosen, position, out| {
        gather(group, chosen, position, out)
    })
}

/// The portable loops, compiled for wider vectors.
#[target_feature(enable = "avx2")]
pub(super) fn number(symbols: &[u8], stepper: ByStride<'_>, strides: &mut [u8]) -> usize {
    stepper.number(symbols, strides)
}
