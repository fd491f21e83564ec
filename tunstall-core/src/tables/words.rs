//! The decoder's table, in the layout that suits the lengths of the words.

use std::ops::Range;

use tunstall_runtime::__private::{WordLayout, WordShape};

use super::{pool, speed};
use crate::dictionary::Dictionary;
use crate::spec::Layout;

/// Past this, slots would crowd the second-level cache, and a pool is smaller.
const MOST_SLOT_BYTES: usize = 256 << 10;

const SPANS: [usize; 3] = [16, 32, 64];

/// A tuned layout has one byte for a length, and three for an offset.
const LONGEST_TUNED: usize = 255;
const LARGEST_TUNED_POOL: usize = (1 << 24) - 1;

pub(crate) struct WordBytes {
    pub(crate) shape: WordShape,
    pub(crate) index: Vec<u8>,
    pub(crate) pool: Vec<u8>,
}

impl WordBytes {
    fn new(dictionary: &Dictionary, layout: WordLayout, index: Vec<u8>, pool: Vec<u8>) -> Self {
        let shape = WordShape {
            bits: dictionary.bits(),
            words: dictionary.words.len(),
            longest: dictionary.max_word_len(),
            layout,
        };
        Self { shape, index, pool }
    }

    pub(crate) fn len(&self) -> usize {
        self.index.len() + self.pool.len()
    }
}

pub(crate) fn symbols(dictionary: &Dictionary, layout: Layout) -> WordBytes {
    let bits = dictionary.bits();
    let slots = [4, 8, 16].into_iter().filter(|&size| size << bits <= MOST_SLOT_BYTES);
    let pad = unused_after_first(dictionary);
    let padded = slots
        .clone()
        .filter(|size| (dictionary.max_word_len()..=8).contains(size))
        .filter_map(|size| Some(WordLayout::Padded { size, pad: pad? }));
    let layouts = slots
        .filter(|&size| dictionary.max_word_len() < size)
        .map(|size| WordLayout::Slots { size })
        .chain(padded);
    let chosen = fastest(layouts, bits, dictionary.words.iter().map(<[u8]>::len))
        .filter(|_| layout == Layout::Fast);
    match chosen {
        Some(WordLayout::Slots { size }) => in_slots(dictionary, size),
        Some(WordLayout::Padded { size, pad }) => in_padded_slots(dictionary, size, pad),
        spans => in_pool(dictionary, spans),
    }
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
        |(&offset, word): (&usize, &[u8])| boundaries[offset]..boundaries[offset + word.len()];
    let spans: Vec<_> = offsets.iter().zip(dictionary.words()).map(span).collect();
    let chosen = fastest([], dictionary.bits(), spans.iter().map(Range::len))
        .filter(|_| layout == Layout::Fast);
    indexed(dictionary, chosen, text.into_bytes(), &spans)
}

/// The fastest of `slots` and the spans, if words are about equally likely. `None` if no tuned layout takes these lengths.
fn fastest(
    slots: impl IntoIterator<Item = WordLayout>,
    bits: u32,
    lengths: impl Iterator<Item = usize>,
) -> Option<WordLayout> {
    let mut counts = [0; LONGEST_TUNED + 1];
    for len in lengths {
        *counts.get_mut(len)? += 1;
    }
    let layouts = slots.into_iter().chain(SPANS.map(|copy| WordLayout::Spans { copy }));
    layouts.min_by_key(|&layout| speed::picoseconds(layout, bits, &counts))
}

fn unused_after_first(dictionary: &Dictionary) -> Option<u8> {
    let mut is_used = [false; 256];
    for node in dictionary.tree.nodes.iter().filter(|node| node.depth > 1) {
        is_used[usize::from(node.symbol)] = true;
    }
    (0..=u8::MAX).find(|&byte| !is_used[usize::from(byte)])
}

fn in_slots(dictionary: &Dictionary, size: usize) -> WordBytes {
    let mut index = vec![0; size << dictionary.bits()];
    for (slot, word) in index.chunks_mut(size).zip(dictionary.words()) {
        slot[..word.len()].copy_from_slice(word);
        slot[size - 1] = word.len() as u8;
    }
    WordBytes::new(dictionary, WordLayout::Slots { size }, index, Vec::new())
}

fn in_padded_slots(dictionary: &Dictionary, size: usize, pad: u8) -> WordBytes {
    let (mut index, mut lengths) =
        (vec![pad; size << dictionary.bits()], vec![0; 1 << dictionary.bits()]);
    for ((slot, len), word) in index.chunks_mut(size).zip(&mut lengths).zip(dictionary.words()) {
        slot[..word.len()].copy_from_slice(word);
        *len = word.len() as u8;
    }
    WordBytes::new(dictionary, WordLayout::Padded { size, pad }, index, lengths)
}

fn in_pool(dictionary: &Dictionary, layout: Option<WordLayout>) -> WordBytes {
    let (pool, offsets) = pool::build(dictionary);
    let spans: Vec<_> = offsets
        .iter()
        .zip(dictionary.words())
        .map(|(&offset, word)| offset..offset + word.len())
        .collect();
    indexed(dictionary, layout, pool, &spans)
}

/// In the `layout` of spans if there is one and it reaches the whole pool, and otherwise packed.
fn indexed(
    dictionary: &Dictionary,
    layout: Option<WordLayout>,
    mut pool: Vec<u8>,
    spans: &[Range<usize>],
) -> WordBytes {
    let index = |len_bytes: usize, offset_bytes: usize| {
        let mut index = Vec::new();
        for span in spans {
            index.extend_from_slice(&span.len().to_le_bytes()[..len_bytes]);
            index.extend_from_slice(&span.start.to_le_bytes()[..offset_bytes]);
        }
        index
    };
    if let Some(layout @ WordLayout::Spans { copy }) =
        layout.filter(|_| pool.len() <= LARGEST_TUNED_POOL)
    {
        let mut index = index(1, 3);
        index.resize(4 << dictionary.bits(), 0);
        pool.resize(pool.len() + copy, 0);
        return WordBytes::new(dictionary, layout, index, pool);
    }
    let width = |largest: usize| (usize::BITS - (largest | 1).leading_zeros()).div_ceil(8) as usize;
    let (len_bytes, offset_bytes) =
        (width(spans.iter().map(Range::len).max().unwrap_or(0)), width(pool.len()));
    WordBytes::new(
        dictionary,
        WordLayout::Packed { len_bytes, offset_bytes },
        index(len_bytes, offset_bytes),
        pool,
    )
}
