//! The layers' vector steps in AVX-512. `dispatch` says what each does.

use core::arch::x86_64::*;

pub(super) use super::avx2::{find_escapes, join_block, pack_part};
use crate::ground::bits::BitReader;
use crate::layers::numbers::value::{Unsigned, Value};
use crate::layers::packer::Packer;

#[inline]
#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi")]
pub(super) fn running_sums<V: Value>(values: &mut [V], before: V::Unsigned) {
    let size = size_of::<V>();
    let add = |a: __m512i, b: __m512i| match size {
        1 => _mm512_add_epi8(a, b),
        2 => _mm512_add_epi16(a, b),
        _ => _mm512_add_epi32(a, b),
    };
    // A permutation that repeats the last element, and a shuffle that repeats that of each quarter.
    let (mut carried, last) = match size {
        1 => (_mm512_set1_epi8(before.into() as i8), _mm512_set1_epi8(0x3F)),
        2 => (_mm512_set1_epi16(before.into() as i16), _mm512_set1_epi16(0x3F3E)),
        _ => (_mm512_set1_epi32(before.into() as i32), _mm512_set1_epi32(0x3F3E_3D3C)),
    };
    let zero = _mm512_setzero_si512();
    let mut vectors = values.chunks_exact_mut(64 / size);
    for elements in &mut vectors {
        // SAFETY: the chunk is 64 bytes, and any bits are a `Value`.
        let mut sums = unsafe { _mm512_loadu_si512(elements.as_ptr().cast()) };
        if size == 1 {
            sums = add(sums, _mm512_bslli_epi128::<1>(sums));
        }
        if size <= 2 {
            sums = add(sums, _mm512_bslli_epi128::<2>(sums));
        }
        sums = add(sums, _mm512_bslli_epi128::<4>(sums));
        sums = add(sums, _mm512_bslli_epi128::<8>(sums));
        // Each quarter now has its own sums, and needs the totals of those before it.
        let totals = _mm512_shuffle_epi8(sums, last);
        let earlier = [
            _mm512_alignr_epi64::<6>(totals, zero),
            _mm512_alignr_epi64::<4>(totals, zero),
            _mm512_alignr_epi64::<2>(totals, zero),
        ];
        sums = add(add(sums, earlier[0]), add(earlier[1], earlier[2]));
        // SAFETY: as for the load.
        unsafe { _mm512_storeu_si512(elements.as_mut_ptr().cast(), add(sums, carried)) };
        carried = add(carried, _mm512_permutexvar_epi8(last, sums));
    }
    super::portable::running_sums(
        vectors.into_remainder(),
        V::Unsigned::truncate(_mm512_cvtsi512_si32(carried) as u32),
    );
}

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
        return super::avx2::append_words::<PARTS>(packer, parts, bits, longest, reader);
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
