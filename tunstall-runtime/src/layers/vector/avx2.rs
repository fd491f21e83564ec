//! The layers' vector steps in AVX2. `dispatch` says what each does.

use core::arch::x86_64::*;

use super::portable;
use crate::ground::bits::BitReader;
use crate::ground::vector::avx2::load;
use crate::layers::numbers::ESCAPE;
use crate::layers::numbers::value::{BLOCK, Sign, Unsigned, Value};
use crate::layers::packer::{PART_SYMBOLS, Packer};

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn running_sums<V: Value>(values: &mut [V], before: V::Unsigned) {
    let size = size_of::<V>();
    let add = |a: __m256i, b: __m256i| match size {
        1 => _mm256_add_epi8(a, b),
        2 => _mm256_add_epi16(a, b),
        4 => _mm256_add_epi32(a, b),
        _ => unreachable!("a value has 1, 2 or 4 bytes"),
    };
    // A shuffle that repeats the last element of each half.
    let (mut carried, last) = match size {
        1 => (_mm256_set1_epi8(before.into() as i8), _mm256_set1_epi8(0x0F)),
        2 => (_mm256_set1_epi16(before.into() as i16), _mm256_set1_epi16(0x0F0E)),
        4 => (_mm256_set1_epi32(before.into() as i32), _mm256_set1_epi32(0x0F0E_0D0C)),
        _ => unreachable!("a value has 1, 2 or 4 bytes"),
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
        let swapped = _mm256_permute2x128_si256::<0x01>(totals, totals);
        sums = add(sums, _mm256_blend_epi32::<0xF0>(_mm256_setzero_si256(), swapped));
        // SAFETY: as for the load.
        unsafe { _mm256_storeu_si256(elements.as_mut_ptr().cast(), add(sums, carried)) };
        carried = add(carried, add(totals, swapped));
    }
    super::portable::running_sums(
        vectors.into_remainder(),
        V::Unsigned::truncate(_mm256_cvtsi256_si32(carried) as u32),
    );
}

/// For each shift, the masks of the three narrow planes, and how far up the last two go.
pub(super) static NARROW_STEPS: [[u64; 5]; 8] = {
    const ONES: u64 = u64::MAX / 0xFF;
    let (mut steps, mut shift) = ([[0; 5]; 8], 0);
    while shift < 8 {
        steps[shift as usize] = [
            (shift >> 2) * 15 * ONES,
            (shift >> 1 & 1) * 3 * ONES,
            (shift & 1) * ONES,
            shift & 4,
            shift & 6,
        ];
        shift += 1;
    }
    steps
};

/// The planes of 4, 2 and 1 bits, as a byte for each value of a block. One that `shift` lacks is read too, and masked out.
#[inline]
#[target_feature(enable = "avx2")]
fn narrow_planes(planes: &[u8; BLOCK], shift: u32) -> [__m256i; 2] {
    let (before_two, before_one) = (shift & 4, shift & 6);
    // SAFETY: the loads of 32, 16 and 8 bytes start by byte 0, 32 and 48.
    let (fours, twos, ones) = unsafe {
        let at = |before: u32| planes.as_ptr().add(8 * before as usize);
        (
            _mm256_loadu_si256(at(0).cast()),
            _mm256_broadcastsi128_si256(_mm_loadu_si128(at(before_two).cast())),
            _mm256_set1_epi64x(at(before_one).cast::<i64>().read_unaligned()),
        )
    };
    let step = |number: usize| _mm256_set1_epi64x(NARROW_STEPS[shift as usize % 8][number] as i64);
    let half = |first: i64| {
        let fours = _mm256_and_si256(_mm256_srlv_epi64(fours, _mm256_set1_epi64x(first)), step(0));
        let twos = _mm256_srlv_epi64(twos, _mm256_setr_epi64x(first, first, first + 2, first + 2));
        let ones =
            _mm256_srlv_epi64(ones, _mm256_setr_epi64x(first, first + 1, first + 2, first + 3));
        let twos = _mm256_sllv_epi64(_mm256_and_si256(twos, step(1)), step(3));
        let ones = _mm256_sllv_epi64(_mm256_and_si256(ones, step(2)), step(4));
        _mm256_or_si256(fours, _mm256_or_si256(twos, ones))
    };
    [half(0), half(4)]
}

/// Values of 16 and 32 bits. The compiler does as well for those of 8.
#[inline]
#[target_feature(enable = "avx2")]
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
    let up = |vector: __m256i, count: u32| {
        by_size!(_mm256_sll_epi16, _mm256_sll_epi32, vector, _mm_cvtsi32_si128(count as i32))
    };
    let down = |vector: __m256i, count: u32| {
        by_size!(_mm256_srl_epi16, _mm256_srl_epi32, vector, _mm_cvtsi32_si128(count as i32))
    };
    // The elements of one vector of the output, from a byte each.
    let widened = |bytes: &[u8; BLOCK], vector: usize| {
        // SAFETY: the vectors of a block take its 64 bytes between them.
        unsafe {
            let bytes = bytes.as_ptr().add(32 / size * vector).cast();
            if size == 2 {
                _mm256_cvtepu8_epi16(_mm_loadu_si128(bytes))
            } else {
                _mm256_cvtepu8_epi32(_mm_loadl_epi64(bytes))
            }
        }
    };
    // SAFETY: any bits are bytes.
    let narrow: [u8; BLOCK] = unsafe { core::mem::transmute(narrow_planes(narrow, shift)) };
    let low_bit = _mm256_set1_epi32(if size == 2 { 0x0001_0001 } else { 1 });
    let mut vectors = [_mm256_setzero_si256(); BLOCK * 4 / 32];
    let vectors = &mut vectors[..BLOCK * size / 32];
    for (number, vector) in vectors.iter_mut().enumerate() {
        *vector =
            _mm256_or_si256(up(widened(symbols, number), shift % 8), widened(&narrow, number));
    }
    for plane in planes[..whole].iter().rev() {
        for (number, vector) in vectors.iter_mut().enumerate() {
            *vector = _mm256_or_si256(up(*vector, 8), widened(plane, number));
        }
    }
    let sign_of = |residual: __m256i| _mm256_and_si256(residual, low_bit);
    let subtract = |a: __m256i, b: __m256i| by_size!(_mm256_sub_epi16, _mm256_sub_epi32, a, b);
    if dropped > 0 {
        for residual in &mut *vectors {
            let low = sign_of(*residual);
            *residual = match sign {
                Sign::None => up(*residual, dropped),
                Sign::Folded => {
                    _mm256_or_si256(up(*residual, dropped), subtract(up(low, dropped), low))
                }
                Sign::Rotated => {
                    _mm256_or_si256(up(_mm256_xor_si256(*residual, low), dropped), low)
                }
            };
        }
    }
    for (&residual, out) in vectors.iter().zip(out.chunks_exact_mut(32 / size)) {
        let difference = match sign {
            Sign::None => residual,
            Sign::Folded => _mm256_xor_si256(
                down(residual, 1),
                subtract(_mm256_setzero_si256(), sign_of(residual)),
            ),
            Sign::Rotated => {
                _mm256_or_si256(down(residual, 1), up(residual, V::Unsigned::BITS - 1))
            }
        };
        // SAFETY: the chunk is 32 bytes, and any bits are a `Value`.
        unsafe { _mm256_storeu_si256(out.as_mut_ptr().cast(), difference) };
    }
    true
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn find_escapes(symbols: &[u8; BLOCK]) -> u64 {
    let (halves, escape) = (symbols.as_chunks::<32>().0, _mm256_set1_epi8(ESCAPE as i8));
    let of_half = |half: usize| {
        u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(load(&halves[half]), escape)) as u32)
    };
    of_half(0) | of_half(1) << 32
}

#[target_feature(enable = "bmi1,bmi2")]
pub(super) fn append_words<const PARTS: usize>(
    packer: &mut Packer<'_>,
    parts: &[u8],
    bits: u32,
    longest: usize,
    reader: &mut BitReader<'_>,
) {
    portable::append_words::<PARTS>(packer, parts, bits, longest, reader);
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn pack_part(symbols: &[u8; PART_SYMBOLS]) -> u64 {
    let from = |start: usize| {
        let symbols: &[u8; 32] = &symbols[start..].as_chunks().0[0];
        u64::from(_mm256_movemask_epi8(_mm256_slli_epi16::<7>(load(symbols))) as u32) << start
    };
    from(0) | from(PART_SYMBOLS - 32)
}
