//! Estimates how long the decoder takes, so that choosing a layout or a trained code is deterministic.
//!
//! The figures are picoseconds a word on a Zen 4, between those with AVX-512 and with AVX2 where they differ.

use tunstall_runtime::__private::WordLayout;

/// Past this width, each bit makes more look-ups miss the first-level cache.
const CACHED_BITS: u32 = 12;

/// A word that does not fit the copy costs a mispredicted branch, and a little for each symbol.
const LONG_WORD: usize = 4500;
const LONG_WORD_SYMBOL: usize = 25;

/// The time that it takes to decode one word of each of these lengths, of which there are `counts[len]`.
pub(crate) fn picoseconds(layout: WordLayout, bits: u32, counts: &[usize]) -> u64 {
    // A word's time, its growth in percent for each further bit of width, and the longest word that takes no more.
    let (copying, growth, fitting) = match layout {
        WordLayout::Slots { size: 4 } => (330, 12, 3),
        WordLayout::Padded { size: 4, .. } => (335, 14, 4),
        WordLayout::Slots { size: 8 } => (420, 14, 7),
        WordLayout::Padded { size, .. } => (425, 15, size),
        WordLayout::Slots { size } => (580, 16, size - 1),
        WordLayout::Spans { copy: 16 } => (790, 22, 16),
        WordLayout::Spans { copy } => (400 + 25 * copy, 12, copy),
        WordLayout::Packed { .. } => (3000, 0, 0),
    };
    let time =
        |len: usize| copying + if len > fitting { LONG_WORD + LONG_WORD_SYMBOL * len } else { 0 };
    counts.iter().enumerate().map(|(len, &count)| count as u64 * time(len) as u64).sum::<u64>()
        * (100 + growth * u64::from(bits.saturating_sub(CACHED_BITS)))
        / 100
}
