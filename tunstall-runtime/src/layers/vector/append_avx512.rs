//! The loop for packed bits in AVX-512. No other instruction set can squeeze bytes together, so the others use [`super::append`].

use core::arch::x86_64::*;

use crate::ground::bits::BitReader;
use crate::layers::packer::Packer;

/// Eight parts at a time: shift each to the bit where it starts, pass the bytes left unfinished on to the next, and squeeze the
/// finished bytes together.
#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
pub(super) fn append_words<const PARTS: usize>(
    packer: &mut Packer<'_>,
    parts: &[u8],
    bits: u32,
    longest: usize,
    reader: &mut BitReader<'_>,
) {
    let (bytes, step) = (reader.bytes, 8 / PARTS);
    if parts.len() != (8 * PARTS) << bits || bits == 15 {
        return super::append::with_bmi::<PARTS>(packer, parts, bits, longest, reader);
    }
    let (zero, sevens, last) = (_mm512_setzero_si512(), _mm512_set1_epi64(7), _mm512_set1_epi64(7));
    let (mut bit, mut written) = (reader.used as usize, packer.written);
    let (mut held, mut held_bits) =
        (_mm512_set1_epi64(packer.held as i64), _mm512_set1_epi64(packer.held_bits.into()));
    while let (Some(input), Some(room)) = (
        bytes.get(bit / 8..).and_then(<[u8]>::first_chunk::<17>),
        packer.out.get_mut(written..).and_then(<[u8]>::first_chunk_mut::<64>),
    ) {
        let mut halves = [_mm256_setzero_si256(); 2];
        for place in 0..step {
            // Four codewords fit one load from any bit that they can start at.
            let start = bit % 8 + place / 4 * 4 * bits as usize;
            // SAFETY: four codewords take at most 8 bytes, so this ends within the 17. Every codeword of the width has its parts.
            unsafe {
                let four = u64::from_le_bytes(*input.as_ptr().add(start / 8).cast()) >> (start % 8);
                let word = parts
                    .as_ptr()
                    .add(8 * PARTS * _bzhi_u64(four >> (place as u32 % 4 * bits), bits) as usize);
                let (half, slot) = (&mut halves[place * PARTS / 4], place * PARTS % 4);
                *half = match PARTS {
                    1 => _mm256_mask_set1_epi64(
                        *half,
                        1 << slot,
                        word.cast::<i64>().read_unaligned(),
                    ),
                    2 => _mm256_mask_broadcast_i32x4(
                        *half,
                        0xF << (2 * slot),
                        _mm_loadu_si128(word.cast()),
                    ),
                    _ => _mm256_loadu_si256(word.cast()),
                };
            }
        }
        let mut eight = _mm512_inserti64x4::<1>(_mm512_castsi256_si512(halves[0]), halves[1]);
        let missing = _mm512_testn_epi64_mask(eight, eight) & (u8::MAX / ((1 << PARTS) - 1));
        if missing != 0 {
            eight = _mm512_maskz_mov_epi64(!missing & (missing - 1), eight);
        }

        let lens = _mm512_and_si512(eight, _mm512_set1_epi64(0xFF));
        let mut ends = _mm512_add_epi64(lens, _mm512_alignr_epi64::<7>(lens, zero));
        ends = _mm512_add_epi64(ends, _mm512_alignr_epi64::<6>(ends, zero));
        ends = _mm512_add_epi64(ends, _mm512_alignr_epi64::<4>(ends, zero));
        ends = _mm512_add_epi64(ends, held_bits);
        let starts = _mm512_and_si512(_mm512_sub_epi64(ends, lens), sevens);
        let shifted = _mm512_sllv_epi64(_mm512_srli_epi64::<8>(eight), starts);
        let finished_bits = _mm512_andnot_si512(sevens, _mm512_add_epi64(starts, lens));

        // A part that finishes no byte passes on what it was given.
        let mut unfinished = _mm512_srlv_epi64(shifted, finished_bits);
        let mut passes = _mm512_testn_epi64_mask(finished_bits, finished_bits);
        unfinished =
            _mm512_or_si512(unfinished, _mm512_maskz_alignr_epi64::<7>(passes, unfinished, zero));
        passes &= passes << 1 | 1;
        unfinished =
            _mm512_or_si512(unfinished, _mm512_maskz_alignr_epi64::<6>(passes, unfinished, zero));
        passes &= passes << 2 | 3;
        unfinished =
            _mm512_or_si512(unfinished, _mm512_maskz_alignr_epi64::<4>(passes, unfinished, zero));
        passes &= passes << 4 | 15;
        unfinished = _mm512_mask_or_epi64(unfinished, passes, unfinished, held);

        let all = _mm512_or_si512(shifted, _mm512_alignr_epi64::<7>(unfinished, held));
        let left_out = _mm512_sllv_epi64(_mm512_set1_epi8(-1), finished_bits);
        let chosen = _mm512_testn_epi8_mask(left_out, left_out);
        // SAFETY: the room is 64 bytes.
        unsafe {
            _mm512_storeu_si512(
                room.as_mut_ptr().cast(),
                _mm512_mask_compress_epi8(all, chosen, all),
            )
        };
        written += chosen.count_ones() as usize;
        held = _mm512_permutexvar_epi64(last, unfinished);
        held_bits = _mm512_and_si512(_mm512_permutexvar_epi64(last, ends), sevens);
        if missing != 0 {
            bit += missing.trailing_zeros() as usize / PARTS * bits as usize;
            break;
        }
        bit += step * bits as usize;
    }
    *reader = BitReader { bytes: &bytes[bit / 8..], used: bit as u32 % 8 };
    packer.written = written;
    packer.held = _mm512_cvtsi512_si32(held) as u64;
    packer.held_bits = _mm512_cvtsi512_si32(held_bits) as u32;
}
