//! The encoder's vector steps in AVX2. `dispatch` says what each does.

use core::arch::x86_64::*;

use super::records::{Lists, ROWS, Records};
use super::tokens::{self, GROUP, Runs};
use crate::ground::vector::avx2::{keep, load};

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn collect<const EMITS_OWN: bool>(
    records: &Records,
    rows: usize,
    lists: &mut Lists<'_>,
) {
    for (records, end) in records.iter().zip(&mut lists.ends) {
        let (list, mut len) = (lists.codewords[*end..][..ROWS].as_mut_ptr(), 0);
        for group in (0..ROWS / 16).take_while(|group| 16 * group < rows) {
            // Each step's codeword, and its mark in the sign bit.
            let [(low, low_marks), (high, high_marks)] = [0, 8].map(|start| {
                let steps: *const u32 = records[16 * group + start..][..9].as_ptr();
                // SAFETY: both loads are within those nine records.
                unsafe {
                    if EMITS_OWN {
                        let own = _mm256_loadu_si256(steps.add(1).cast());
                        (_mm256_srli_epi32::<16>(own), _mm256_slli_epi32::<16>(own))
                    } else {
                        let straddling = _mm256_loadu_si256(steps.byte_add(2).cast());
                        (_mm256_and_si256(straddling, _mm256_set1_epi32(0xFFFF)), straddling)
                    }
                }
            });
            let [low_mask, high_mask] = [low_marks, high_marks]
                .map(|marks| _mm256_movemask_ps(_mm256_castsi256_ps(marks)) as u8);
            let codewords =
                _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packus_epi32(low, high));
            let kept = keep(codewords, low_mask, high_mask);
            for (kept, mask) in [(kept.0, low_mask), (kept.1, high_mask)] {
                // SAFETY: the list has room for `ROWS` codewords, and each eight rows before these took up to eight.
                unsafe { _mm_storeu_si128(list.add(len).cast(), kept) };
                len += mask.count_ones() as usize;
            }
        }
        *end += len;
    }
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
fn gather(group: &[u8; GROUP], chosen: u64, position: u8, out: &mut [u16; GROUP]) {
    let places: [u8; 32] = core::array::from_fn(|place| place as u8);
    let (masks, mut len) = (chosen.to_le_bytes(), 0);
    for (half, symbols) in group.as_chunks::<32>().0.iter().enumerate() {
        let start = _mm256_set1_epi8((position | (32 * half as u8)) as i8);
        let (symbols, positions) = (load(symbols), _mm256_or_si256(load(&places), start));
        let masks = &masks[4 * half..][..4];
        let (first, third) = keep(_mm256_unpacklo_epi8(symbols, positions), masks[0], masks[2]);
        let (second, fourth) = keep(_mm256_unpackhi_epi8(symbols, positions), masks[1], masks[3]);
        for (marks, mask) in [first, second, third, fourth].into_iter().zip(masks) {
            // SAFETY: `out` has room for every symbol of the group, and each eight before these took up to eight.
            unsafe { _mm_storeu_si128(out.as_mut_ptr().add(len).cast(), marks) };
            len += mask.count_ones() as usize;
        }
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) fn tokenise(symbols: &[u8], runs: Runs, tokens: &mut [u16]) -> (usize, usize) {
    let differing = |group: &[u8; GROUP], common: u8| {
        !group.as_chunks::<32>().0.iter().rev().fold(0, |mask, half| {
            let same = _mm256_cmpeq_epi8(load(half), _mm256_set1_epi8(common as i8));
            mask << 32 | u64::from(_mm256_movemask_epi8(same) as u32)
        })
    };
    tokens::tokenise(symbols, runs, tokens, differing, |group, chosen, position, out| {
        gather(group, chosen, position, out)
    })
}
