//! Vectors of bytes in AVX2.

use core::arch::x86_64::*;

use super::{Bytes, operations};

impl Bytes for __m256i {
    const LEN: usize = 32;
    type Mask = Self;

    operations! {
        fn load(from: *const u8) -> Self { _mm256_loadu_si256(from.cast()) }
        fn store(self, to: *mut u8) { _mm256_storeu_si256(to.cast(), self) }
        fn splat(byte: u8) -> Self { _mm256_set1_epi8(byte as i8) }
        fn and(self, other: Self) -> Self { _mm256_and_si256(self, other) }
        fn or(self, other: Self) -> Self { _mm256_or_si256(self, other) }
        fn xor(self, other: Self) -> Self { _mm256_xor_si256(self, other) }
        fn add(self, other: Self) -> Self { _mm256_add_epi8(self, other) }
        fn saturating_add(self, other: Self) -> Self { _mm256_adds_epu8(self, other) }
        fn max(self, other: Self) -> Self { _mm256_max_epu8(self, other) }
        fn shift_left(self, bits: u32) -> Self { _mm256_sllv_epi64(self, Self::splat_u64(u64::from(bits % 64))) }
        fn shift_right(self, bits: u32) -> Self { _mm256_srlv_epi64(self, Self::splat_u64(u64::from(bits % 64))) }
        fn shuffle(self, places: Self) -> Self { _mm256_shuffle_epi8(self, places) }
        fn splat_u64(eight: u64) -> Self { _mm256_set1_epi64x(eight as i64) }
        fn repeat(from: *const u8) -> Self { _mm256_broadcastsi128_si256(_mm_loadu_si128(from.cast())) }
        fn load_lanes(from: *const u8, step: usize) -> Self { _mm256_loadu2_m128i(from.add(step).cast(), from.cast()) }
        fn store_lanes(self, to: *mut u8, step: usize) {
            _mm_storeu_si128(to.cast(), _mm256_castsi256_si128(self));
            _mm_storeu_si128(to.add(step).cast(), _mm256_extracti128_si256::<1>(self));
        }
        fn greater(self, other: Self) -> Self { _mm256_cmpgt_epi8(self, other) }
        fn both(first: Self, second: Self) -> Self { first.and(second) }
        fn replace(self, mask: Self, chosen: Self) -> Self { _mm256_blendv_epi8(self, chosen, mask) }
        fn increment(self, mask: Self) -> Self { _mm256_sub_epi8(self, mask) }
        fn has_top_bit(self) -> bool { _mm256_movemask_epi8(self) != 0 }
        fn shift_each_right(self, bits: Self) -> Self { _mm256_srlv_epi64(self, bits) }
        fn add_elements(self, other: Self, size: usize) -> Self {
            match size {
                1 => self.add(other),
                2 => _mm256_add_epi16(self, other),
                _ => _mm256_add_epi32(self, other),
            }
        }
        fn subtract_elements(self, other: Self, size: usize) -> Self {
            if size == 2 { _mm256_sub_epi16(self, other) } else { _mm256_sub_epi32(self, other) }
        }
        fn shift_elements_left(self, bits: u32, size: usize) -> Self {
            let bits = _mm_cvtsi32_si128(bits as i32);
            if size == 2 { _mm256_sll_epi16(self, bits) } else { _mm256_sll_epi32(self, bits) }
        }
        fn shift_elements_right(self, bits: u32, size: usize) -> Self {
            let bits = _mm_cvtsi32_si128(bits as i32);
            if size == 2 { _mm256_srl_epi16(self, bits) } else { _mm256_srl_epi32(self, bits) }
        }
        fn widen(from: *const u8, size: usize) -> Self {
            match size {
                2 => _mm256_cvtepu8_epi16(_mm_loadu_si128(from.cast())),
                _ => _mm256_cvtepu8_epi32(_mm_loadl_epi64(from.cast())),
            }
        }
        fn top_bits(self) -> u64 { (_mm256_movemask_epi8(self) as u32).into() }
        fn repeat_two_lanes(from: *const u8) -> Self { Self::load(from) }
        fn repeat_last_lane(self) -> Self { _mm256_permute2x128_si256::<0x11>(self, self) }
        fn sum_earlier_lanes(self, _size: usize) -> Self { _mm256_permute2x128_si256::<0x08>(self, self) }
        fn pass_through(self, entry: &mut Self) -> Self {
            let first = _mm256_castsi256_si128(*entry);
            let second = _mm_shuffle_epi8(_mm256_castsi256_si128(self), first);
            *entry = _mm256_broadcastsi128_si256(_mm_shuffle_epi8(_mm256_extracti128_si256::<1>(self), second));
            _mm256_set_m128i(second, first)
        }
        fn store_live(self, places: Self, to: *mut u8) -> usize {
            let live = !_mm256_movemask_epi8(places) as u32;
            self.store_lanes(to, (live & 0xFFFF).count_ones() as usize);
            live.count_ones() as usize
        }
    }
}
