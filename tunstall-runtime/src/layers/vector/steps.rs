//! The layers' vector steps, for any vector of bytes. `dispatch` says what each does.
//!
//! Each generic function is unsafe because the CPU must have the vector's instructions.

use crate::ground::vector::bytes::{Bytes, PLACES};
use crate::layers::numbers::ESCAPE;
use crate::layers::numbers::value::{BLOCK, Sign, Unsigned, Value};
use crate::layers::packer::PART_SYMBOLS;

/// The most vectors that a block takes: those of 32-bit values, in the narrowest vectors.
const MOST_VECTORS: usize = 16;

/// `element` in every place of a vector, for elements of `size` bytes.
#[inline(always)]
unsafe fn splat_element<B: Bytes>(element: u32, size: usize) -> B {
    let ones = u64::MAX / ((1 << (8 * size)) - 1);
    // SAFETY: the caller promises the instructions.
    unsafe { B::splat_u64(ones * u64::from(element)) }
}

/// Within each lane, it adds the sums to themselves, moved up by 1, 2, 4 and 8 elements. Then it adds the totals of the earlier lanes.
#[inline(always)]
unsafe fn running_sums<B: Bytes, V: Value>(values: &mut [V], before: V::Unsigned) {
    let size = size_of::<V>();
    let (mut vectors, mut after) = (values.chunks_exact_mut(B::LEN / size), [0; BLOCK]);
    // SAFETY: the caller promises the instructions. Each chunk is a vector long, and any bits are a `Value`.
    unsafe {
        let last_element: B = splat_element(0x0F0E_0D0C >> (32 - 8 * size), size);
        let mut carried: B = splat_element(before.into(), size);
        for elements in &mut vectors {
            let mut sums = B::load(elements.as_ptr().cast());
            for distance in [1u8, 2, 4, 8] {
                if usize::from(distance) >= size {
                    let earlier_places =
                        B::repeat(PLACES.as_ptr()).add(B::splat(distance.wrapping_neg()));
                    sums = sums.add_elements(sums.shuffle(earlier_places), size);
                }
            }
            sums = sums.add_elements(sums.shuffle(last_element).sum_earlier_lanes(size), size);
            sums.add_elements(carried, size).store(elements.as_mut_ptr().cast());
            carried = carried.add_elements(sums.shuffle(last_element).repeat_last_lane(), size);
        }
        carried.store(after.as_mut_ptr());
    }
    let before = V::Unsigned::truncate(u32::from_le_bytes(after.as_chunks().0[0]));
    super::portable::running_sums(vectors.into_remainder(), before);
}

/// The planes of 4, 2 and 1 bits, as a byte for each value of a block. A plane that `shift` lacks is
/// read too, and masked out, since the shift is hard to predict.
#[inline(always)]
unsafe fn narrow_planes<B: Bytes>(planes: &[u8; BLOCK], shift: u32) -> [u8; BLOCK] {
    let mut narrow = [0; BLOCK];
    for (number, out) in narrow.chunks_exact_mut(B::LEN).enumerate() {
        // SAFETY: the caller promises the instructions, and the chunk is a vector long.
        unsafe {
            let fours = narrow_plane::<B, 4>(planes, shift, number);
            let twos = narrow_plane::<B, 2>(planes, shift, number);
            fours.or(twos).or(narrow_plane::<B, 1>(planes, shift, number)).store(out.as_mut_ptr());
        }
    }
    narrow
}

/// The bits that the plane of one `WIDTH` gives to the vector of that `number`.
#[inline(always)]
unsafe fn narrow_plane<B: Bytes, const WIDTH: usize>(
    planes: &[u8; BLOCK],
    shift: u32,
    number: usize,
) -> B {
    /// For each width and each shift: the plane's mask, and the bits that wider planes have taken. Loading is quicker than computing.
    static STEPS: [[[u64; 2]; 8]; 3] = {
        let (mut steps, mut at) = ([[[0; 2]; 8]; 3], 0);
        while at < 24 {
            let (width, shift) = (1 << (at / 8), at as u64 % 8);
            let mask = shift / width % 2 * ((1 << width) - 1) * (u64::MAX / 0xFF);
            steps[at / 8][at % 8] = [mask, shift & !(2 * width - 1)];
            at += 1;
        }
        steps
    };
    // For each eight values, the place of their bits in a byte of the plane.
    let places: &[u64; 8] = const {
        &match WIDTH {
            4 => [0, 0, 0, 0, 4, 4, 4, 4],
            2 => [0, 0, 2, 2, 4, 4, 6, 6],
            _ => [0, 1, 2, 3, 4, 5, 6, 7],
        }
    };
    let [mask, taken] = STEPS[WIDTH / 2][shift as usize % 8];
    let start = 8 * ((shift as usize % 8) & !(2 * WIDTH - 1));
    debug_assert!(start + 8 * WIDTH <= BLOCK && (number + 1) * B::LEN <= BLOCK);
    // SAFETY: the caller promises the instructions. The planes of 32, 16 and 8 bytes start by byte 0, 32 and 48.
    unsafe {
        let plane = planes.as_ptr().add(start + number * B::LEN % (8 * WIDTH));
        let repeated = match WIDTH {
            4 => B::repeat_two_lanes(plane),
            2 => B::repeat(plane),
            _ => B::splat_u64(plane.cast::<u64>().read_unaligned()),
        };
        let places = B::load(places.as_ptr().cast::<u8>().add(number * B::LEN));
        let bits = repeated.shift_each_right(places).and(B::splat_u64(mask));
        if WIDTH == 4 { bits } else { bits.shift_left(taken as u32) }
    }
}

/// Values of 16 and 32 bits. The compiler does as well for those of 8. Its stores are as wide as the loads of [`running_sums`], which
/// would otherwise wait for them to reach the cache.
#[inline(always)]
unsafe fn join_block<B: Bytes, V: Value>(
    symbols: &[u8; BLOCK],
    planes: &[u8],
    shift: u32,
    dropped: u32,
    sign: Sign,
    out: &mut [V; BLOCK],
) -> bool {
    let (size, per_vector) = (size_of::<V>(), B::LEN / size_of::<V>());
    let (planes, whole) = (planes.as_chunks::<BLOCK>().0, shift as usize / 8);
    let Some(narrow) = planes.get(whole).filter(|_| matches!(size, 2 | 4)) else { return false };
    // SAFETY: the caller promises the instructions. The vectors take the 64 bytes of each plane between them, and the 64 values of
    // `out`. Any bits are a `Value`.
    unsafe {
        let (zero, narrow) = (B::splat(0), narrow_planes::<B>(narrow, shift));
        let residuals = &mut [zero; MOST_VECTORS][..BLOCK / per_vector];
        for (number, residual) in residuals.iter_mut().enumerate() {
            let high = B::widen(symbols.as_ptr().add(number * per_vector), size);
            let low = B::widen(narrow.as_ptr().add(number * per_vector), size);
            *residual = high.shift_elements_left(shift % 8, size).or(low);
        }
        for plane in planes[..whole].iter().rev() {
            for (number, residual) in residuals.iter_mut().enumerate() {
                let low = B::widen(plane.as_ptr().add(number * per_vector), size);
                *residual = residual.shift_elements_left(8, size).or(low);
            }
        }
        let one: B = splat_element(1, size);
        if dropped > 0 {
            for residual in &mut *residuals {
                let (negative, moved) =
                    (residual.and(one), residual.shift_elements_left(dropped, size));
                *residual = match sign {
                    Sign::None => moved,
                    Sign::Folded => moved.or(negative
                        .shift_elements_left(dropped, size)
                        .subtract_elements(negative, size)),
                    Sign::Rotated => {
                        residual.xor(negative).shift_elements_left(dropped, size).or(negative)
                    }
                };
            }
        }
        for (&residual, out) in residuals.iter().zip(out.chunks_exact_mut(per_vector)) {
            let halved = residual.shift_elements_right(1, size);
            let difference = match sign {
                Sign::None => residual,
                Sign::Folded => halved.xor(zero.subtract_elements(residual.and(one), size)),
                Sign::Rotated => {
                    halved.or(residual.shift_elements_left(V::Unsigned::BITS - 1, size))
                }
            };
            difference.store(out.as_mut_ptr().cast());
        }
    }
    true
}

/// A bit for each of `bytes` that is `least` or more. None may be past 127, and there must be at least a vector of them.
#[inline(always)]
unsafe fn at_least<B: Bytes, const LEN: usize>(bytes: &[u8; LEN], least: u8) -> u64 {
    let mut found = 0;
    for number in 0..LEN.div_ceil(B::LEN) {
        let start = (number * B::LEN).min(LEN - B::LEN);
        // SAFETY: the caller promises the instructions, and a vector remains from `start`.
        found |=
            unsafe { B::load(bytes.as_ptr().add(start)).add(B::splat(0x80 - least)).top_bits() }
                << start;
    }
    found
}

/// A module with the steps for one instruction set. A part of packed bits is too short for the widest vector.
macro_rules! instruction_set {
    ($name:ident, $features:literal, $vector:ty, $vector_for_parts:ty, $append_words:path) => {
        pub(super) mod $name {
            use super::*;
            pub(in super::super) use $append_words as append_words;

            #[inline]
            #[target_feature(enable = $features)]
            pub(in super::super) fn running_sums<V: Value>(values: &mut [V], before: V::Unsigned) {
                // SAFETY: this function has the vector's instructions.
                unsafe { super::running_sums::<$vector, V>(values, before) }
            }

            #[inline]
            #[target_feature(enable = $features)]
            pub(in super::super) fn join_block<V: Value>(
                symbols: &[u8; BLOCK],
                planes: &[u8],
                shift: u32,
                dropped: u32,
                sign: Sign,
                out: &mut [V; BLOCK],
            ) -> bool {
                // SAFETY: this function has the vector's instructions.
                unsafe {
                    super::join_block::<$vector, V>(symbols, planes, shift, dropped, sign, out)
                }
            }

            #[inline]
            #[target_feature(enable = $features)]
            pub(in super::super) fn find_escapes(symbols: &[u8; BLOCK]) -> u64 {
                // SAFETY: this function has the vector's instructions.
                unsafe { at_least::<$vector, BLOCK>(symbols, ESCAPE) }
            }

            #[inline]
            #[target_feature(enable = $features)]
            pub(in super::super) fn pack_part(symbols: &[u8; PART_SYMBOLS]) -> u64 {
                // SAFETY: this function has the vector's instructions.
                unsafe { at_least::<$vector_for_parts, PART_SYMBOLS>(symbols, 1) }
            }
        }
    };
}

#[cfg(arm_vectors)]
use {super::append, core::arch::aarch64::uint8x16_t};
#[cfg(x86_vectors)]
use {
    super::{append, append_avx512},
    core::arch::x86_64::{__m256i, __m512i},
};

#[cfg(arm_vectors)]
instruction_set!(neon, "neon", uint8x16_t, uint8x16_t, append::append_words);
#[cfg(x86_vectors)]
instruction_set!(avx2, "avx2", __m256i, __m256i, append::with_bmi);
#[cfg(x86_vectors)]
instruction_set!(
    avx512,
    "avx512bw,avx512vl,avx512vbmi",
    __m512i,
    __m256i,
    append_avx512::append_words
);
