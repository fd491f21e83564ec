//! The encoder's vector steps in AVX-512. `dispatch` says what each does.

use core::arch::x86_64::*;

use super::records::{Lists, ROWS, Records};
use super::tokens::{self, GROUP, Runs};
use crate::ground::vector::avx512::{PLACES, keep, load, store};

#[target_feature(enable = "avx512bw,avx512vbmi2,popcnt")]
pub(super) fn collect<const EMITS_OWN: bool>(
    records: &Records,
    rows: usize,
    lists: &mut Lists<'_>,
) {
    let evens = _mm512_slli_epi16::<1>(load(&PLACES));
    let odds = _mm512_or_si512(evens, _mm512_set1_epi16(1));
    // A load that starts half a record early has each mark beside the codeword of the record before.
    let (skipped, codewords, marks) = if EMITS_OWN { (4, odds, evens) } else { (2, evens, odds) };
    // The earlier rows of all lanes go first, since a wide load waits until the stores that it covers have landed.
    for group in (0..ROWS / 32).take_while(|group| 32 * group < rows) {
        for (records, end) in records.iter().zip(&mut lists.ends) {
            let [low, high] = [0, 16].map(|start| {
                let steps = &records[32 * group + start..][..17];
                // SAFETY: the load skips at most one of those 17 records.
                unsafe { _mm512_loadu_si512(steps.as_ptr().byte_add(skipped).cast()) }
            });
            let chosen = _mm512_movepi16_mask(_mm512_permutex2var_epi16(low, marks, high));
            let kept = keep(_mm512_permutex2var_epi16(low, codewords, high), chosen);
            store(&mut lists.codewords[*end..][..32].as_chunks_mut::<32>().0[0], kept);
            *end += chosen.count_ones() as usize;
        }
    }
}

#[target_feature(enable = "avx512bw,avx512vbmi2")]
pub(super) fn pack(codewords: &[u16], bits: u32, out: &mut [u8]) -> usize {
    const SELECT: i32 = 0xCA;
    let (step, width) = (bits as usize, i64::from(bits));
    let (one, one_gap) = (_mm512_set1_epi32((1 << bits) - 1), _mm512_set1_epi32(16 - bits as i32));
    let (two, two_gap) =
        (_mm512_set1_epi64((1 << (2 * bits)) - 1), _mm512_set1_epi64(32 - 2 * width));
    // A shift by 64 gives zero, which clears the half that must not move.
    let (up, down) = (
        _mm512_setr4_epi64(4 * width, 64, 4 * width, 64),
        _mm512_setr4_epi64(0, 64 - 4 * width, 0, 64 - 4 * width),
    );
    let filled = ((1 << bits) - 1) * 0x0001_0001_0001_0001;
    let mut packed = 0;
    for group in codewords.as_chunks::<32>().0 {
        let Some(slot) = out.get_mut(packed / 8 * step..).and_then(<[u8]>::first_chunk_mut::<64>)
        else {
            break;
        };
        let ones = load(group);
        let twos = _mm512_ternarylogic_epi32::<SELECT>(one, ones, _mm512_srlv_epi32(ones, one_gap));
        let fours =
            _mm512_ternarylogic_epi64::<SELECT>(two, twos, _mm512_srlv_epi64(twos, two_gap));
        let eights = _mm512_or_si512(
            _mm512_srlv_epi64(fours, down),
            _mm512_sllv_epi64(_mm512_bsrli_epi128::<8>(fours), up),
        );
        store(slot, _mm512_mask_compress_epi8(eights, filled, eights));
        packed += 32;
    }
    let rest = out.get_mut(packed / 8 * step..).unwrap_or_default();
    packed + super::avx2::pack(&codewords[packed..], bits, rest)
}

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
pub(super) fn tokenise(symbols: &[u8], runs: Runs, tokens: &mut [u16]) -> (usize, usize) {
    let differing = |group: &[u8; GROUP], common: u8| {
        _mm512_cmpneq_epi8_mask(load(group), _mm512_set1_epi8(common as i8))
    };
    let places = load::<[u8; GROUP]>(&core::array::from_fn(|place| place as u8));
    tokens::tokenise(symbols, runs, tokens, differing, |group, chosen, position, out| {
        let kept = _mm512_mask_compress_epi8(places, chosen, places);
        let marks = |kept: __m256i| {
            let wide = _mm512_cvtepu8_epi16(kept);
            let start = _mm512_set1_epi16(i16::from(position) << 8);
            let positions = _mm512_or_si512(_mm512_slli_epi16::<8>(wide), start);
            _mm512_mask_permutexvar_epi8(positions, 0x5555_5555_5555_5555, wide, load(group))
        };
        let halves = out.as_chunks_mut::<32>().0;
        store(&mut halves[0], marks(_mm512_castsi512_si256(kept)));
        if chosen.count_ones() > 32 {
            store(&mut halves[1], marks(_mm512_extracti64x4_epi64::<1>(kept)));
        }
    })
}
