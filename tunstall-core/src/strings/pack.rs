//! Trains a tree on the strings themselves, and packs it with them as the run time's `StringTable` reads it.

use tunstall_runtime::__private::STRINGS_PER_GROUP;

use crate::dictionary::quick::{Goal, Shuffled};
use crate::dictionary::stored::fields::FieldWriter;
use crate::dictionary::tree::{ROOT, Tree};
use crate::dictionary::{bits_for, find_child};

/// The symbol after each string, which words take in like any other. UTF-8 has no such byte.
const END: u8 = 0xFF;

/// Nor has it this one. With it in the alphabet no node has every child, so the trainer counts each node as a word. Its own
/// codeword is left for the empty word.
const UNUSED: u8 = 0xFE;

/// Reading a word takes time by the square of its length.
const LONGEST_WORD: usize = 32;

/// With a symbol, an entry is then within the 25 bits that the run time reads at once.
const WIDEST_BITS: u32 = 15;

/// More rounds gain under 0.1 % each.
const ROUNDS: usize = 8;

/// The fields of the run time's `StringTable`.
pub(crate) struct Packed {
    pub(crate) bytes: Vec<u8>,
    pub(crate) bits: u32,
    pub(crate) symbol_bits: u32,
    pub(crate) offset_bits: u32,
    pub(crate) ends_from: usize,
    pub(crate) offsets_at: usize,
    pub(crate) codewords_at: usize,
}

impl Packed {
    /// The smaller of the compressed table and the plain one.
    pub(crate) fn of(texts: &[String]) -> Self {
        let mut symbols = Vec::new();
        for text in texts {
            symbols.extend_from_slice(text.as_bytes());
            symbols.push(END);
        }
        let mut occurs = [false; 256];
        symbols.iter().for_each(|&symbol| occurs[usize::from(symbol)] = true);
        let highest = (0..UNUSED).rfind(|&symbol| occurs[usize::from(symbol)]).unwrap_or(0);
        let alphabet: Vec<u8> =
            (0..=END).filter(|&symbol| symbol >= UNUSED || occurs[usize::from(symbol)]).collect();

        let end = usize::from(highest) + 1;
        let as_bytes: Vec<usize> = symbols.iter().map(|&symbol| end.min(symbol.into())).collect();
        let plain = Self::new(&[], 0, end, bits_for(end + 1), &as_bytes);
        let compressed = Self::compressed(&symbols, &alphabet, bits_for(end));
        if compressed.bytes.len() < plain.bytes.len() { compressed } else { plain }
    }

    fn compressed(symbols: &[u8], alphabet: &[u8], symbol_bits: u32) -> Self {
        let goal = Goal {
            symbols: alphabet,
            widths: 1..=WIDEST_BITS,
            max_len: LONGEST_WORD,
            word_bits: |bits| u64::from(bits) + 8,
            halving_bits: 0,
            halving_percent: 0,
            rounds: ROUNDS,
        };
        let records = symbols.split_inclusive(|&symbol| symbol == END);
        let tree = Shuffled::new(records, symbols.len() as u64).train(&goal).1;
        let (mut words, is_used) = parse(&tree, symbols);

        // Nothing else will ever be coded, so a node that no string reached is left out.
        let mut kept: Vec<usize> = (1..tree.nodes.len()).filter(|&node| is_used[node]).collect();
        kept.sort_by_key(|&node| tree.nodes[node].symbol == END);
        let mut codewords = vec![0; tree.nodes.len()];
        (1..).zip(&kept).for_each(|(codeword, &node)| codewords[node] = codeword);
        words.iter_mut().for_each(|word| *word = codewords[*word]);

        let entries: Vec<(usize, u8)> = kept
            .iter()
            .map(|&node| (codewords[tree.nodes[node].parent], tree.nodes[node].symbol))
            .collect();
        let ends_from = 1 + entries.partition_point(|&(_, symbol)| symbol != END);
        Self::new(&entries, symbol_bits, ends_from, bits_for(kept.len() + 1), &words)
    }

    /// `entries` has the parent and the symbol of each word from codeword 1.
    fn new(
        entries: &[(usize, u8)],
        symbol_bits: u32,
        ends_from: usize,
        bits: u32,
        codewords: &[usize],
    ) -> Self {
        let starts = (1..codewords.len()).filter(|&at| codewords[at - 1] >= ends_from);
        let offsets: Vec<usize> =
            starts.skip(STRINGS_PER_GROUP - 1).step_by(STRINGS_PER_GROUP).collect();
        let offset_bits = bits_for(offsets.last().map_or(0, |last| last + 1));

        let mut fields = FieldWriter::default();
        for &(parent, symbol) in entries {
            fields.push(parent, bits);
            fields.push(symbol.into(), symbol_bits);
        }
        offsets.iter().for_each(|&offset| fields.push(offset, offset_bits));
        codewords.iter().for_each(|&codeword| fields.push(codeword, bits));
        let offsets_at = entries.len() * (bits + symbol_bits) as usize;
        let codewords_at = offsets_at + offsets.len() * offset_bits as usize;
        let bytes = fields.bytes;
        Self { bytes, bits, symbol_bits, offset_bits, ends_from, offsets_at, codewords_at }
    }
}

/// The node of each word, and whether any word went through each node. No word goes on after [`END`].
fn parse(tree: &Tree, symbols: &[u8]) -> (Vec<usize>, Vec<bool>) {
    let children = tree.children();
    let (mut words, mut is_used, mut node) = (Vec::new(), vec![false; children.len()], ROOT);
    for &symbol in symbols {
        node = find_child(&children[node], symbol).unwrap_or_else(|| {
            words.push(node);
            find_child(&children[ROOT], symbol).unwrap_or(ROOT)
        });
        is_used[node] = true;
    }
    words.extend((node != ROOT).then_some(node));
    (words, is_used)
}
