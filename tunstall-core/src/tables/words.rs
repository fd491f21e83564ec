//! The decoder's table, in the layout that suits the lengths of the words.

use std::ops::Range;

use tunstall_runtime::__private::{WordLayout, WordShape};

use super::pool;
use crate::dictionary::Dictionary;
use crate::spec::Layout;

/// Each size of copy, and about the cycles that the decoder takes for a word with it.
const COPY_CYCLES: [(usize, usize); 5] = [(8, 2), (16, 3), (32, 4), (48, 6), (64, 7)];

/// A word longer than the copy costs a mispredicted branch.
const LONG_WORD_CYCLES: usize = 16;

/// Past this, slots would crowd the second-level cache, and a pool is smaller.
const MOST_SLOT_BYTES: usize = 256 << 10;

pub(crate) struct WordBytes {
    pub(crate) shape: WordShape,
    pub(crate) index: Vec<u8>,
    pub(crate) pool: Vec<u8>,
}

fn shape(dictionary: &Dictionary, layout: WordLayout) -> WordShape {
    WordShape {
        bits: dictionary.bits(),
        words: dictionary.words.len(),
        longest: dictionary.max_word_len(),
        layout,
    }
}

pub(super) fn symbols(dictionary: &Dictionary, layout: Layout) -> WordBytes {
    let longest = dictionary.max_word_len();
    let slot = [4, 8, 16]
        .into_iter()
        .find(|&size| longest < size && size << dictionary.bits() <= MOST_SLOT_BYTES);
    if let (Layout::Fast, Some(size)) = (layout, slot) {
        let mut index = vec![0; size << dictionary.bits()];
        for (slot, word) in index.chunks_mut(size).zip(&dictionary.words) {
            slot[..word.len()].copy_from_slice(word);
            slot[size - 1] = word.len() as u8;
        }
        return WordBytes {
            shape: shape(dictionary, WordLayout::Slots { size }),
            index,
            pool: Vec::new(),
        };
    }
    let (pool, offsets) = pool::build(dictionary);
    let spans: Vec<_> = offsets
        .iter()
        .zip(&dictionary.words)
        .map(|(&offset, word)| offset..offset + word.len())
        .collect();
    pooled(dictionary, layout, pool, &spans)
}

/// The words in UTF-8, where symbol `n` is `characters[n]`.
pub(super) fn text(dictionary: &Dictionary, layout: Layout, characters: &[char]) -> WordBytes {
    let (symbols, offsets) = pool::build(dictionary);
    let (mut text, mut boundaries) = (String::new(), vec![0]);
    for symbol in symbols {
        text.push(characters[usize::from(symbol)]);
        boundaries.push(text.len());
    }
    let span =
        |(&offset, word): (&usize, &Vec<u8>)| boundaries[offset]..boundaries[offset + word.len()];
    let spans: Vec<_> = offsets.iter().zip(&dictionary.words).map(span).collect();
    pooled(dictionary, layout, text.into_bytes(), &spans)
}

fn pooled(
    dictionary: &Dictionary,
    layout: Layout,
    mut pool: Vec<u8>,
    spans: &[Range<usize>],
) -> WordBytes {
    let width = |largest: usize| (usize::BITS - (largest | 1).leading_zeros()).div_ceil(8) as usize;
    let (len_bytes, mut offset_bytes) =
        (width(spans.iter().map(Range::len).max().unwrap_or(0)), width(pool.len()));
    let is_tuned = layout == Layout::Fast && len_bytes == 1 && offset_bytes <= 3;
    if is_tuned {
        offset_bytes = 3;
    }
    let mut index = Vec::new();
    for span in spans {
        index.extend_from_slice(&span.len().to_le_bytes()[..len_bytes]);
        index.extend_from_slice(&span.start.to_le_bytes()[..offset_bytes]);
    }
    if !is_tuned {
        return WordBytes {
            shape: shape(dictionary, WordLayout::Packed { len_bytes, offset_bytes }),
            index,
            pool,
        };
    }
    let cost = |&(copy, cycles): &(usize, usize)| {
        cycles * spans.len()
            + LONG_WORD_CYCLES * spans.iter().filter(|span| span.len() > copy).count()
    };
    let copy = COPY_CYCLES.into_iter().min_by_key(cost).map_or(64, |(copy, _)| copy);
    index.resize(4 << dictionary.bits(), 0);
    pool.resize(pool.len() + copy, 0);
    WordBytes { shape: shape(dictionary, WordLayout::Spans { copy }), index, pool }
}
