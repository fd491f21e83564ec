//! The layers' vector steps in AVX-512. `dispatch` says what each does.

use core::arch::x86_64::*;

pub(super) use super::avx2::pack_part;
use crate::ground::bits::BitReader;
use crate::ground::vector::avx512::load;
use crate::layers::numbers::ESCAPE;
use crate::layers::numbers::value::{BLOCK, Sign, Unsigned, Value};
use crate::layers::packer::Packer;

#[inline]
#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi")]
pub(super) fn running_sums<V: Value>(values: &mut [V], before: V::Unsigned) {
    let size = size_of::<V>();
    let add = |a: __m512i, b: __m512i| match size {
        1 => _mm512_add_epi8(a, b),
        2 => _mm512_add_epi16(a, b),
        4 => _mm512_add_epi32(a, b),
        _ => unreachable!("a value has 1, 2 or 4 bytes"),
    };
    // A permutation that repeats the last element, and a shuffle that repeats that of each quarter.
    let (mut carried, last) = match size {
        1 => (_mm512_set1_epi8(before.into() as i8), _mm512_set1_epi8(0x3F)),
        2 => (_mm512_set1_epi16(before.into() as i16), _mm512_set1_epi16(0x3F3E)),
        4 => (_mm512_set1_epi32(before.into() as i32), _mm512_set1_epi32(0x3F3E_3D3C)),
        _ => unreachable!("a value has 1, 2 or 4 bytes"),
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

/// The planes of 4, 2 and 1 bits, as a byte for each value of a block. One that `shift` lacks is read too, and masked out.
#[inline]
#[target_feature(enable = "avx512bw")]
fn narrow_planes(planes: &[u8; BLOCK], shift: u32) -> __m512i {
    // SAFETY: the loads of 32, 16 and 8 bytes start by byte 0, 32 and 48.
    let (fours, twos, ones) = unsafe {
        let at = |before: u32| planes.as_ptr().add(8 * before as usize);
        (
            _mm512_broadcast_i64x4(_mm256_loadu_si256(at(0).cast())),
            _mm512_broadcast_i32x4(_mm_loadu_si128(at(shift & 4).cast())),
            _mm512_set1_epi64(at(shift & 6).cast::<i64>().read_unaligned()),
        )
    };
    let step = |number: usize| {
        _mm512_set1_epi64(super::avx2::NARROW_STEPS[shift as usize % 8][number] as i64)
    };
    let fours =
        _mm512_and_si512(_mm512_srlv_epi64(fours, load(&[0u64, 0, 0, 0, 4, 4, 4, 4])), step(0));
    let twos =
        _mm512_and_si512(_mm512_srlv_epi64(twos, load(&[0u64, 0, 2, 2, 4, 4, 6, 6])), step(1));
    let ones =
        _mm512_and_si512(_mm512_srlv_epi64(ones, load(&[0u64, 1, 2, 3, 4, 5, 6, 7])), step(2));
    _mm512_or_si512(
        fours,
        _mm512_or_si512(_mm512_sllv_epi64(twos, step(3)), _mm512_sllv_epi64(ones, step(4))),
    )
}

/// Values of 16 and 32 bits. Its stores are as wide as the loads of [`running_sums`], which would otherwise wait for them to reach the cache.
#[inline]
#[target_feature(enable = "avx512bw")]
pub(super) fn join_block<V: Value>(
    symbols: &[u8; BLOCK],
    planes: &[u8],
    shift: u32,
    dropped: u32,
    sign: Sign,
    out: &mut [V; BLOCK],
) -> bool {
    let size = size_of::<V>();
    let (planes, whole) = (planes.as_chunks::<BLOCK>().0, shift as usize / 8);
    let Some(narrow) = planes.get(whole).filter(|_| matches!(size, 2 | 4)) else { return false };
    macro_rules! by_size {
    ($half:ident, $full:ident, $($argument:expr),*) => { if size == 2 { $half($($argument),*) } else { $full($($argument),*) } };
}
    let up = |vector: __m512i, count: u32| {
        by_size!(_mm512_sll_epi16, _mm512_sll_epi32, vector, _mm_cvtsi32_si128(count as i32))
    };
    let down = |vector: __m512i, count: u32| {
        by_size!(_mm512_srl_epi16, _mm512_srl_epi32, vector, _mm_cvtsi32_si128(count as i32))
    };
    let subtract = |a: __m512i, b: __m512i| by_size!(_mm512_sub_epi16, _mm512_sub_epi32, a, b);
    // The elements of one vector of the output, from a byte each.
    let widened = |bytes: &[u8; BLOCK], vector: usize| {
        // SAFETY: the vectors of a block take its 64 bytes between them.
        unsafe {
            let bytes = bytes.as_ptr().add(64 / size * vector);
            if size == 2 {
                _mm512_cvtepu8_epi16(_mm256_loadu_si256(bytes.cast()))
            } else {
                _mm512_cvtepu8_epi32(_mm_loadu_si128(bytes.cast()))
            }
        }
    };
    // SAFETY: any bits are bytes.
    let narrow: [u8; BLOCK] = unsafe { core::mem::transmute(narrow_planes(narrow, shift)) };
    let mut vectors = [_mm512_setzero_si512(); 4];
    let vectors = &mut vectors[..size];
    for (number, vector) in vectors.iter_mut().enumerate() {
        *vector =
            _mm512_or_si512(up(widened(symbols, number), shift % 8), widened(&narrow, number));
    }
    for plane in planes[..whole].iter().rev() {
        for (number, vector) in vectors.iter_mut().enumerate() {
            *vector = _mm512_or_si512(up(*vector, 8), widened(plane, number));
        }
    }
    let low_bit = _mm512_set1_epi32(if size == 2 { 0x0001_0001 } else { 1 });
    for (&residual, out) in vectors.iter().zip(out.chunks_exact_mut(64 / size)) {
        let low = _mm512_and_si512(residual, low_bit);
        let halved = |residual: __m512i| down(up(residual, dropped), 1);
        let difference = match sign {
            Sign::None => up(residual, dropped),
            Sign::Folded if dropped == 0 => {
                _mm512_xor_si512(down(residual, 1), subtract(_mm512_setzero_si512(), low))
            }
            Sign::Folded => {
                let ones = subtract(_mm512_setzero_si512(), low);
                _mm512_xor_si512(
                    down(
                        _mm512_or_si512(up(residual, dropped), subtract(up(low, dropped), low)),
                        1,
                    ),
                    ones,
                )
            }
            Sign::Rotated => _mm512_or_si512(
                halved(_mm512_xor_si512(residual, low)),
                up(residual, V::Unsigned::BITS - 1),
            ),
        };
        // SAFETY: the chunk is 64 bytes, and any bits are a `Value`.
        unsafe { _mm512_storeu_si512(out.as_mut_ptr().cast(), difference) };
    }
    true
}

#[inline]
#[target_feature(enable = "avx512bw")]
pub(super) fn find_escapes(symbols: &[u8; BLOCK]) -> u64 {
    _mm512_cmpeq_epi8_mask(load(symbols), _mm512_set1_epi8(ESCAPE as i8))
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
