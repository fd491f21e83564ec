//! The encoder of a [small dictionary](crate::tables::registers). It guesses nothing, and loads nothing but its input.
//!
//! It finds the longest word at *every* position, and then which positions the parse really visits. With the words `AAA`, `AAB`, `AB` and `B`:
//!
//! ```text
//! position       0    1    2    3    4    5    6
//! symbol         A    A    B    A    B    B    A
//! longest word   AAB  AB   B    AB   B    B
//! jumps to       3    3    3    5    5    6
//! visited        AAB            AB        B
//! ```
//!
//! [`passes`] has those steps, and [`pack`] writes the codewords.

mod pack;
mod passes;

use core::mem::MaybeUninit;

use super::plain::{State, advance, walk};
use crate::ground::bits::BitWriter;
use crate::ground::cpu::{Kernel, Level};
use crate::ground::vector::bytes::{Bytes, LANE, WIDEST};
use crate::tables::registers::{SMALL_WORD_LEN, TreeRegisters};
use crate::tables::transitions::TransitionTable;
use passes::{BIAS, STEP};

/// The positions that each pass takes before the next pass runs. The scratch then stays in the first-level cache.
const BLOCK: usize = 2048;

/// A byte for each position of a block. The last block may be a vector longer, is rounded up to a step, and has a vector after it.
#[repr(align(64))]
struct Scratch([MaybeUninit<u8>; BLOCK + STEP + 2 * WIDEST]);

/// As [`Parser::feed`](super::plain::Parser::feed). `None`, with nothing done, unless the table, the kernel and the input suit this encoder.
#[inline]
pub(super) fn feed(
    table: &TransitionTable,
    kernel: Kernel,
    state: &mut State,
    symbols: &[u8],
    writer: &mut BitWriter<'_>,
) -> Option<Result<(), usize>> {
    let tree = table.registers.get().filter(|_| symbols.len() >= WIDEST + SMALL_WORD_LEN)?;
    let parse = match kernel.level() {
        Level::Plain | Level::Portable => return None,
        #[cfg(arm_vectors)]
        Level::Neon => with_neon,
        #[cfg(x86_vectors)]
        Level::Avx2 => with_avx2,
        #[cfg(x86_vectors)]
        Level::Avx512 => with_avx512,
    };
    // A word that an earlier call began, and the last word, which a later call may continue, go the plain way.
    let mut done = 0;
    while *state != State::ROOT && done < SMALL_WORD_LEN {
        let Some((codeword, consumed)) = advance(table, state, symbols[done]) else {
            return Some(Err(done));
        };
        codeword.into_iter().for_each(|codeword| writer.push(codeword));
        done += usize::from(consumed);
    }
    if *state == State::ROOT {
        // SAFETY: the kernel proves the CPU's features, and a vector's worth of symbols is left.
        done += unsafe { parse(tree, &symbols[done..], writer) };
    }
    Some(
        walk(table, state, &symbols[done..], |codeword| writer.push(codeword))
            .map_err(|position| done + position),
    )
}

macro_rules! kernels {
    ($($(#[$attribute:meta])* $name:ident: $vector:ty;)*) => {$(
        /// # Safety
        ///
        /// As for [`parse`].
        $(#[$attribute])*
        unsafe fn $name(tree: &TreeRegisters, symbols: &[u8], writer: &mut BitWriter<'_>) -> usize {
            // SAFETY: the caller's promise is the callee's.
            unsafe { parse::<$vector>(tree, symbols, writer) }
        }
    )*};
}

kernels! {
    #[cfg(arm_vectors)]
    with_neon: core::arch::aarch64::uint8x16_t;
    #[cfg(x86_vectors)]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    with_avx2: core::arch::x86_64::__m256i;
    #[cfg(x86_vectors)]
    #[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
    with_avx512: core::arch::x86_64::__m512i;
}

/// Writes words from the root, and returns the symbols that they cover. It stops before the last word, or before a block that has an
/// unknown symbol.
///
/// # Safety
///
/// The CPU must have the vector's instructions, and there must be at least [`WIDEST`] symbols.
#[inline(always)]
unsafe fn parse<V: Bytes>(
    tree: &TreeRegisters,
    symbols: &[u8],
    writer: &mut BitWriter<'_>,
) -> usize {
    debug_assert!(symbols.len() >= WIDEST);
    // Four variables and not one array, so that a sanitizer can see one overrun into the next.
    let mut ranks = Scratch([MaybeUninit::uninit(); _]);
    let mut slots = Scratch([MaybeUninit::uninit(); _]);
    let mut jumps = Scratch([MaybeUninit::uninit(); _]);
    let mut staged = Scratch([MaybeUninit::uninit(); _]);
    let [ranks, slots, jumps, staged] = [&mut ranks, &mut slots, &mut jumps, &mut staged]
        .map(|part| part.0.as_mut_ptr().cast::<u8>());
    let (mut done, mut held) = (0, 0);
    // SAFETY: each pass reads only what the pass before wrote, and a `Scratch` has room for the longest block. Fewer than a vector of
    // slots are held between blocks, and a block adds at most one for each position.
    unsafe {
        // Where the block's first word starts.
        let mut entry = V::splat(BIAS);
        let end = loop {
            let rest = &symbols[done..];
            let is_last = rest.len() <= BLOCK + WIDEST;
            if !passes::rank::<V>(tree, &rest[..rest.len().min(BLOCK + WIDEST)], ranks) {
                entry.store(jumps);
                break done + usize::from(*jumps - BIAS);
            }
            let len = if is_last { rest.len().next_multiple_of(STEP) } else { BLOCK };
            if is_last {
                passes::pad::<V>(ranks.add(rest.len()));
            }
            match tree.widest.div_ceil(LANE) {
                ..=1 => passes::find_words::<V, 1>(tree, ranks, len, slots, jumps),
                2 => passes::find_words::<V, 2>(tree, ranks, len, slots, jumps),
                _ => passes::find_words::<V, 8>(tree, ranks, len, slots, jumps),
            }
            passes::find_starts(jumps, len, &mut entry);
            held += passes::gather::<V>(slots, jumps, len, staged.add(held));
            if is_last {
                // Each position of padding gave a word of its own.
                held -= len - rest.len() + 1;
                break done + passes::last_start(jumps, rest.len());
            }
            held = pack::whole_vectors::<V>(tree, staged, held, writer);
            done += BLOCK;
        };
        pack::all::<V>(tree, staged, held, writer);
        end
    }
}
