//! The tables of generated C: plain arrays, each of the narrowest type that holds it.

use super::pool;
use crate::dictionary::Dictionary;
use crate::dictionary::tree::ROOT;
use crate::distribution::Values;
use crate::spec::Layout;

/// The widest copy that most machines make in a few instructions.
const WIDEST_COPY: usize = 64;

#[cfg_attr(not(feature = "export"), expect(dead_code))]
pub(crate) struct Array {
    pub(crate) name: &'static str,
    pub(crate) note: &'static str,
    pub(crate) items: Vec<usize>,
}

impl Array {
    pub(crate) fn new(
        name: &'static str,
        note: &'static str,
        items: impl IntoIterator<Item = usize>,
    ) -> Self {
        let mut items: Vec<usize> = items.into_iter().collect();
        // C has no empty arrays.
        items.resize(items.len().max(1), 0);
        Self { name, note, items }
    }

    /// The bits in an item.
    pub(crate) fn width(&self) -> usize {
        let highest = self.items.iter().copied().max().unwrap_or(0);
        [8, 16].into_iter().find(|width| highest >> width == 0).unwrap_or(32)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.items.len() * self.width() / 8
    }
}

/// The bytes in all the arrays of a codec of bytes, bits or numbers.
#[cfg(feature = "run")]
pub(crate) fn bytes(dictionary: &Dictionary, layout: Layout, values: Values) -> usize {
    let words = words(dictionary, copy_len(dictionary, layout, values));
    tree(dictionary).iter().chain(&words).map(Array::bytes).sum()
}

/// The encoder's tree, numbered level by level so that each node's children are neighbours.
pub(crate) fn tree(dictionary: &Dictionary) -> Vec<Array> {
    let (mut order, mut first_child) = (vec![ROOT], Vec::new());
    while let Some(&node) = order.get(first_child.len()) {
        first_child.push(order.len());
        order.extend(dictionary.children[node].iter().map(|&(_, child)| child));
    }
    first_child.push(order.len());
    let symbols = order.iter().map(|&node| dictionary.tree.nodes[node].symbol.into());
    let codewords = order.iter().map(|&node| dictionary.closing[node].into());
    let mut arrays = vec![
        Array::new(
            "first_child",
            "The tree of words. A node's children end where the next node's start.",
            first_child,
        ),
        Array::new(
            "node_symbol",
            "The symbol that leads to each node. It rises among a node's children.",
            symbols,
        ),
        Array::new("node_codeword", "What to write if a word ends at each node.", codewords),
    ];
    if !dictionary.detours.is_empty() {
        let byte = |nodes: &[usize]| {
            nodes
                .iter()
                .rev()
                .fold(0, |bits, &node| bits << 1 | usize::from(!dictionary.is_word[node]))
        };
        arrays.push(Array::new(
            "has_no_codeword",
            "A bit for each node.",
            order.chunks(8).map(byte),
        ));
    }
    arrays
}

/// The decoder's words, with `spare` bytes after the last.
pub(crate) fn words(dictionary: &Dictionary, spare: usize) -> [Array; 3] {
    let (mut pool, starts) = pool::build(dictionary);
    pool.resize(pool.len() + spare, 0);
    [
        Array::new(
            "pool",
            "The symbols of all the words, which overlap where they can.",
            pool.into_iter().map(usize::from),
        ),
        Array::new("word_start", "Where each codeword's word starts in the pool.", starts),
        Array::new(
            "word_len",
            "The symbols in each codeword's word.",
            dictionary.words().map(<[u8]>::len),
        ),
    ]
}

/// The bytes to copy for each word, which are enough for all but a few. It is 0 for a codec that takes one symbol at a time.
pub(crate) fn copy_len(dictionary: &Dictionary, layout: Layout, values: Values) -> usize {
    if (layout, values) != (Layout::Fast, Values::Symbols) {
        return 0;
    }
    let mut lens: Vec<usize> = dictionary.words().map(<[u8]>::len).collect();
    lens.sort_unstable();
    lens[lens.len() - 1 - lens.len() / 50].next_power_of_two().clamp(8, WIDEST_COPY)
}
