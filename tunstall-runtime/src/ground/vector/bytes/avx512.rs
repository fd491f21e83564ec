//! Vectors of bytes in AVX-512.

use core::arch::x86_64::*;

use super::{Bytes, PLACES, operations};

impl Bytes for __m512i {
    const LEN: usize = 64;
    type Mask = u64;

    #[inline(always)]
    unsafe fn both(first: u64, second: u64) -> u64 {
        first & second
    }

    operations! {
        fn load(from: *const u8) -> Self { _mm512_loadu_si512(from.cast()) }
        fn store(self, to: *mut u8) { _mm512_storeu_si512(to.cast(), self) }
        fn splat(byte: u8) -> Self { _mm512_set1_epi8(byte as i8) }
        fn and(self, other: Self) -> Self { _mm512_and_si512(self, other) }
        fn or(self, other: Self) -> Self { _mm512_or_si512(self, other) }
        fn xor(self, other: Self) -> Self { _mm512_xor_si512(self, other) }
        fn add(self, other: Self) -> Self { _mm512_add_epi8(self, other) }
        fn saturating_add(self, other: Self) -> Self { _mm512_adds_epu8(self, other) }
        fn max(self, other: Self) -> Self { _mm512_max_epu8(self, other) }
        fn shift_left(self, bits: u32) -> Self { _mm512_sllv_epi64(self, Self::splat_u64(u64::from(bits % 64))) }
        fn shift_right(self, bits: u32) -> Self { _mm512_srlv_epi64(self, Self::splat_u64(u64::from(bits % 64))) }
        fn shuffle(self, places: Self) -> Self { _mm512_shuffle_epi8(self, places) }
        fn splat_u64(eight: u64) -> Self { _mm512_set1_epi64(eight as i64) }
        fn repeat(from: *const u8) -> Self { _mm512_broadcast_i32x4(_mm_loadu_si128(from.cast())) }
        fn load_lanes(from: *const u8, step: usize) -> Self {
            let low = _mm512_castsi256_si512(__m256i::load_lanes(from, step));
            _mm512_inserti64x4::<1>(low, __m256i::load_lanes(from.add(2 * step), step))
        }
        fn store_lanes(self, to: *mut u8, step: usize) {
            _mm512_castsi512_si256(self).store_lanes(to, step);
            _mm512_extracti64x4_epi64::<1>(self).store_lanes(to.add(2 * step), step);
        }
        fn greater(self, other: Self) -> u64 { _mm512_cmpgt_epi8_mask(self, other) }
        fn replace(self, mask: u64, chosen: Self) -> Self { _mm512_mask_blend_epi8(mask, self, chosen) }
        fn increment(self, mask: u64) -> Self { _mm512_mask_add_epi8(self, mask, self, Self::splat(1)) }
        fn has_top_bit(self) -> bool { _mm512_movepi8_mask(self) != 0 }
        fn shift_each_right(self, bits: Self) -> Self { _mm512_srlv_epi64(self, bits) }
        fn add_elements(self, other: Self, size: usize) -> Self {
            match size {
                1 => self.add(other),
                2 => _mm512_add_epi16(self, other),
                _ => _mm512_add_epi32(self, other),
            }
        }
        fn subtract_elements(self, other: Self, size: usize) -> Self {
            if size == 2 { _mm512_sub_epi16(self, other) } else { _mm512_sub_epi32(self, other) }
        }
        fn shift_elements_left(self, bits: u32, size: usize) -> Self {
            let bits = _mm_cvtsi32_si128(bits as i32);
            if size == 2 { _mm512_sll_epi16(self, bits) } else { _mm512_sll_epi32(self, bits) }
        }
        fn shift_elements_right(self, bits: u32, size: usize) -> Self {
            let bits = _mm_cvtsi32_si128(bits as i32);
            if size == 2 { _mm512_srl_epi16(self, bits) } else { _mm512_srl_epi32(self, bits) }
        }
        fn widen(from: *const u8, size: usize) -> Self {
            match size {
                2 => _mm512_cvtepu8_epi16(__m256i::load(from)),
                _ => _mm512_cvtepu8_epi32(_mm_loadu_si128(from.cast())),
            }
        }
        fn top_bits(self) -> u64 { _mm512_movepi8_mask(self) }
        fn repeat_two_lanes(from: *const u8) -> Self { _mm512_broadcast_i64x4(__m256i::load(from)) }
        fn repeat_last_lane(self) -> Self { _mm512_shuffle_i64x2::<0xFF>(self, self) }
        fn sum_earlier_lanes(self, size: usize) -> Self {
            let zero = Self::splat(0);
            let nearest = _mm512_alignr_epi64::<6>(self, zero).add_elements(_mm512_alignr_epi64::<4>(self, zero), size);
            nearest.add_elements(_mm512_alignr_epi64::<2>(self, zero), size)
        }
        fn pass_through(self, entry: &mut Self) -> Self {
            // The lanes are composed first, so that only one shuffle waits for the vector before.
            let unchanged = Self::repeat(PLACES.as_ptr()).add(Self::splat(0x70));
            let by_twos = self.shuffle(_mm512_alignr_epi64::<6>(self, unchanged));
            let from_start = by_twos.shuffle(_mm512_alignr_epi64::<4>(by_twos, unchanged));
            let entries = _mm512_alignr_epi64::<6>(from_start, unchanged).shuffle(*entry);
            *entry = _mm512_shuffle_i64x2::<0xFF>(from_start, from_start).shuffle(*entry);
            entries
        }
        fn store_live(self, places: Self, to: *mut u8) -> usize {
            let live = !_mm512_movepi8_mask(places);
            _mm512_mask_compress_epi8(self, live, self).store(to);
            live.count_ones() as usize
        }
        fn look_up<const ROWS: usize>(self, table: &[u8; 128]) -> Self {
            match ROWS {
                1 => Self::repeat(table.as_ptr()).shuffle(self),
                2..=4 => _mm512_permutexvar_epi8(self, Self::load(table.as_ptr())),
                _ => _mm512_permutex2var_epi8(Self::load(table.as_ptr()), self, Self::load(table[64..].as_ptr())),
            }
        }
    }
}
