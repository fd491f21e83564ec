//! The decoder's AVX-512 loop for short words: line up a vector of slots, squeeze out their padding, and store once.

use core::arch::x86_64::*;
use core::ops::Range;

use crate::decode::copy::{Kind, WordCopy, width};
use crate::decode::eight::Eight;
use crate::tables::words::WordView;

const VECTOR: usize = 64;

/// Less does not repay the call.
pub(crate) const SHORTEST_INPUT: usize = 64;

/// Decodes while the input has a load's worth and the output a vector's. Returns where the output got to.
///
/// # Safety
///
/// The table must have been checked for this width and layout, which has slots of 4 or 8. `out` must be writable.
#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi2,bmi1,bmi2,popcnt")]
pub(crate) unsafe fn run<const BITS: u32, L: WordCopy>(
    &table: &WordView<'_>,
    input: &mut &[u8],
    out: Range<*mut u8>,
) -> *mut u8 {
    let (size, bytes, bits) = (L::COPY, *input, width::<BITS>(&table));
    let (step, has_gaps) = (VECTOR / size / 8 * bits as usize, table.words < 1 << bits);
    let second = step.saturating_sub(bits as usize);
    let reach = second + Eight::reach(bits);
    let (mut at, mut read) = (out.start, 0);
    let (Some(last_read), Some(last_at)) =
        (bytes.len().checked_sub(reach), out.end.addr().checked_sub(VECTOR))
    else {
        return at;
    };
    // Each byte's place in its slot, where its slot's length stands, and a bit for each slot's first byte.
    let (places, length_places, firsts) = if size == 4 {
        let length_places = _mm512_setr4_epi32(0x0303_0303, 0x0707_0707, 0x0B0B_0B0B, 0x0F0F_0F0F);
        (_mm512_set1_epi32(0x0302_0100), length_places, 0x1111_1111_1111_1111)
    } else {
        let (low, high) = (0x0707_0707_0707_0707, 0x0F0F_0F0F_0F0F_0F0F);
        (
            _mm512_set1_epi64(0x0706_0504_0302_0100),
            _mm512_setr4_epi64(low, high, low, high),
            0x0101_0101_0101_0101,
        )
    };
    let pads = _mm512_set1_epi8(table.pad as i8);
    while read <= last_read && at.addr() <= last_at {
        // SAFETY: the later of the two has its reach. With slots of 8 they are the same.
        let (low, high) =
            unsafe { (Eight::read(bytes, read, bits), Eight::read(bytes, read + second, bits)) };
        if has_gaps && (low.any_unassigned(table.words) || high.any_unassigned(table.words)) {
            break;
        }
        // SAFETY: the caller vouches for the table.
        let (low, high) = unsafe {
            (half::<L>(table, low, 0), half::<L>(table, high, if size == 4 { 0 } else { 4 }))
        };
        let slots = _mm512_inserti64x4::<1>(_mm512_castsi256_si512(low), high);
        let chosen = match L::KIND {
            Kind::Padded => _mm512_cmpneq_epi8_mask(slots, pads) | firsts,
            _ => _mm512_cmplt_epu8_mask(places, _mm512_shuffle_epi8(slots, length_places)),
        };
        // SAFETY: `out` has a vector's room at `at`, and no more bytes than that are chosen.
        unsafe {
            _mm512_storeu_si512(at.cast(), _mm512_mask_compress_epi8(slots, chosen, slots));
            at = at.add(chosen.count_ones() as usize);
        }
        read += step;
    }
    *input = &bytes[read..];
    at
}

/// Half a vector of slots, from the codeword at `first` on.
///
/// # Safety
///
/// As for [`run`], and `eight` must have the table's width.
#[inline]
#[target_feature(enable = "avx512bw,avx512vl,bmi1,bmi2")]
unsafe fn half<L: WordCopy>(table: WordView<'_>, eight: Eight, first: usize) -> __m256i {
    let mut slots = _mm256_setzero_si256();
    for place in 0..VECTOR / 2 / L::COPY {
        // SAFETY: every codeword of the width has a slot of that many bytes.
        slots = unsafe {
            let slot = table.index.as_ptr().add(eight.codeword(first + place) * L::COPY);
            match L::COPY {
                4 => _mm256_mask_set1_epi32(slots, 1 << place, slot.cast::<i32>().read_unaligned()),
                _ => _mm256_mask_set1_epi64(slots, 1 << place, slot.cast::<i64>().read_unaligned()),
            }
        };
    }
    slots
}
