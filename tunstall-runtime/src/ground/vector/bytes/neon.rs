//! Vectors of bytes in NEON.

use core::arch::aarch64::*;

use super::{Bytes, operations};

impl Bytes for uint8x16_t {
    const LEN: usize = 16;
    type Mask = Self;

    operations! {
        fn load(from: *const u8) -> Self { vld1q_u8(from) }
        fn store(self, to: *mut u8) { vst1q_u8(to, self) }
        fn load_lanes(from: *const u8, _step: usize) -> Self { Self::load(from) }
        fn store_lanes(self, to: *mut u8, _step: usize) { self.store(to) }
        fn splat(byte: u8) -> Self { vdupq_n_u8(byte) }
        fn splat_u64(eight: u64) -> Self { vreinterpretq_u8_u64(vdupq_n_u64(eight)) }
        fn repeat(from: *const u8) -> Self { Self::load(from) }
        fn and(self, other: Self) -> Self { vandq_u8(self, other) }
        fn or(self, other: Self) -> Self { vorrq_u8(self, other) }
        fn xor(self, other: Self) -> Self { veorq_u8(self, other) }
        fn add(self, other: Self) -> Self { vaddq_u8(self, other) }
        fn saturating_add(self, other: Self) -> Self { vqaddq_u8(self, other) }
        fn max(self, other: Self) -> Self { vmaxq_u8(self, other) }
        fn shift_left(self, bits: u32) -> Self {
            vreinterpretq_u8_u64(vshlq_u64(vreinterpretq_u64_u8(self), vdupq_n_s64(bits.into())))
        }
        fn shift_right(self, bits: u32) -> Self {
            vreinterpretq_u8_u64(vshlq_u64(vreinterpretq_u64_u8(self), vdupq_n_s64(-i64::from(bits))))
        }
        fn shuffle(self, places: Self) -> Self { vqtbl1q_u8(self, places.and(Self::splat(0x8F))) }
        fn greater(self, other: Self) -> Self { vcgtq_s8(vreinterpretq_s8_u8(self), vreinterpretq_s8_u8(other)) }
        fn both(first: Self, second: Self) -> Self { first.and(second) }
        fn replace(self, mask: Self, chosen: Self) -> Self { vbslq_u8(mask, chosen, self) }
        fn increment(self, mask: Self) -> Self { vsubq_u8(self, mask) }
        fn has_top_bit(self) -> bool { vmaxvq_u8(self) >= 0x80 }
        fn shift_each_right(self, bits: Self) -> Self {
            vreinterpretq_u8_u64(vshlq_u64(vreinterpretq_u64_u8(self), vnegq_s64(vreinterpretq_s64_u8(bits))))
        }
        fn add_elements(self, other: Self, size: usize) -> Self {
            match size {
                1 => self.add(other),
                2 => vreinterpretq_u8_u16(vaddq_u16(vreinterpretq_u16_u8(self), vreinterpretq_u16_u8(other))),
                _ => vreinterpretq_u8_u32(vaddq_u32(vreinterpretq_u32_u8(self), vreinterpretq_u32_u8(other))),
            }
        }
        fn subtract_elements(self, other: Self, size: usize) -> Self {
            match size {
                2 => vreinterpretq_u8_u16(vsubq_u16(vreinterpretq_u16_u8(self), vreinterpretq_u16_u8(other))),
                _ => vreinterpretq_u8_u32(vsubq_u32(vreinterpretq_u32_u8(self), vreinterpretq_u32_u8(other))),
            }
        }
        fn shift_elements_left(self, bits: u32, size: usize) -> Self {
            match size {
                2 => vreinterpretq_u8_u16(vshlq_u16(vreinterpretq_u16_u8(self), vdupq_n_s16(bits as i16))),
                _ => vreinterpretq_u8_u32(vshlq_u32(vreinterpretq_u32_u8(self), vdupq_n_s32(bits as i32))),
            }
        }
        // NEON shifts right for a negative count.
        fn shift_elements_right(self, bits: u32, size: usize) -> Self { self.shift_elements_left(bits.wrapping_neg(), size) }
        fn widen(from: *const u8, size: usize) -> Self {
            match size {
                2 => vreinterpretq_u8_u16(vmovl_u8(vld1_u8(from))),
                _ => {
                    let four = vcreate_u8(from.cast::<u32>().read_unaligned().into());
                    vreinterpretq_u8_u32(vmovl_u16(vget_low_u16(vmovl_u8(four))))
                }
            }
        }
        fn top_bits(self) -> u64 {
            let bits = Self::splat(0).greater(self).and(Self::splat_u64(0x8040_2010_0804_0201));
            u64::from(vaddv_u8(vget_low_u8(bits))) | u64::from(vaddv_u8(vget_high_u8(bits))) << 8
        }
        fn repeat_two_lanes(from: *const u8) -> Self { Self::load(from) }
        fn repeat_last_lane(self) -> Self { self }
        fn sum_earlier_lanes(self, _size: usize) -> Self { Self::splat(0) }
        fn pass_through(self, entry: &mut Self) -> Self { core::mem::replace(entry, self.shuffle(*entry)) }
        fn store_live(self, places: Self, to: *mut u8) -> usize {
            self.store(to);
            Self::LEN - usize::from(vaddvq_u8(vshrq_n_u8::<7>(places)))
        }
        fn look_up<const ROWS: usize>(self, table: &[u8; 128]) -> Self {
            match ROWS {
                1 => vqtbl1q_u8(Self::load(table.as_ptr()), self),
                2 => vqtbl2q_u8(vld1q_u8_x2(table.as_ptr()), self),
                _ => {
                    let low = vqtbl4q_u8(vld1q_u8_x4(table.as_ptr()), self);
                    vqtbx4q_u8(low, vld1q_u8_x4(table[64..].as_ptr()), self.xor(Self::splat(64)))
                }
            }
        }
    }
}
