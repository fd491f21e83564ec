//! The decoder of a [small dictionary](crate::tables::registers).
//!
//! Shuffles look up a whole vector of codewords, and give each word a slot of four bytes. The padding is then squeezed out:
//!
//! ```text
//! codewords   0     3     2     1
//! slots       AAA.  B...  AB..  AAB.
//! output      AAABABAAB
//! ```
//!
//! [`avx512`] has one instruction for that. [`by_lanes`] takes a shuffle from a table, for each four words. With AVX2 it is faster to look two
//! codewords up in memory at once, as [`by_pairs`] does, but that takes a large table.

#[cfg(x86_vectors)]
mod avx512;
mod by_lanes;
#[cfg(x86_vectors)]
mod by_pairs;

use crate::ground::bits::BitReader;
use crate::ground::cpu::{Kernel, Level};
use crate::tables::registers::WordRegisters;
use crate::tables::words::WordShape;

/// With less room than this, setting the registers up costs more than it gains.
const LEAST_ROOM: usize = 192;

/// Decodes whole words while both sides have room to spare and every codeword is assigned. Returns the bytes that it wrote.
#[inline]
pub(super) fn expand(
    table: &WordRegisters,
    #[cfg(x86_vectors)] pairs: &crate::tables::registers::Pairs,
    shape: &WordShape,
    kernel: Kernel,
    reader: &mut BitReader<'_>,
    out: &mut [u8],
) -> usize {
    if out.len() < LEAST_ROOM || shape.bits >= 8 {
        return 0;
    }
    // The caller may have added this much for the tuned loop's excess, and no word may start there.
    let room = out.len() - shape.layout.copy_len();
    let out = &mut out[..room];
    // SAFETY: the kernel proves the CPU's features, and the width is under 8.
    unsafe {
        match kernel.level() {
            Level::Plain | Level::Portable => 0,
            #[cfg(arm_vectors)]
            Level::Neon => {
                by_lanes::expand::<core::arch::aarch64::uint8x16_t>(table, shape, reader, out)
            }
            #[cfg(x86_vectors)]
            Level::Avx2 => {
                let expand = if shape.words == 128 {
                    by_pairs::expand::<true>
                } else {
                    by_pairs::expand::<false>
                };
                let written = expand(pairs.get(table, shape, room), shape.bits, reader, out);
                written + by_lanes::with_avx2(table, shape, reader, &mut out[written..])
            }
            #[cfg(x86_vectors)]
            Level::Avx512 => avx512::expand(table, shape, reader, out),
        }
    }
}
