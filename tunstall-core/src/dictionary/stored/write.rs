//! Writing the stored form.

use super::fields::{FieldWriter, golomb_len};
use super::{
    BITS_LSB, BITS_MSB, BYTES, CHARACTERS, END_OF_NAME, HEADER_LEN, MAGIC, NUMBERS, VARIANTS,
    VERSION, checksum,
};
use crate::dictionary::Dictionary;
use crate::dictionary::tree::{NodeId, ROOT};
use crate::distribution::{Alphabet, BitOrder, SymbolType, Values};

pub(crate) fn to_bytes(dictionary: &Dictionary, alphabet: &Alphabet, values: Values) -> Vec<u8> {
    let body = [symbols(alphabet, values), tree(dictionary)].concat();
    let len = (HEADER_LEN + body.len() + 4) as u32;
    let mut bytes = [&MAGIC[..], &[VERSION], &len.to_le_bytes(), &body].concat();
    bytes.extend(checksum(&bytes));
    bytes
}

fn symbols(alphabet: &Alphabet, values: Values) -> Vec<u8> {
    let last = (alphabet.symbols().len() - 1) as u8;
    let named = |code: u8| {
        let names = alphabet
            .spellings()
            .iter()
            .flat_map(|name| name.raw().into_iter().chain([END_OF_NAME]));
        [code, last].into_iter().chain(names).collect()
    };
    match (values, alphabet.symbol_type()) {
        (Values::Numbers(numbers), _) => {
            [&[NUMBERS + numbers.number_type as u8][..], &numbers.to_bytes()].concat()
        }
        (Values::Bits(BitOrder::Msb), _) => vec![BITS_MSB],
        (Values::Bits(BitOrder::Lsb), _) => vec![BITS_LSB],
        (_, SymbolType::U8) if last == u8::MAX => vec![BYTES, last],
        (_, SymbolType::U8) => [&[BYTES, last], alphabet.symbols()].concat(),
        (_, SymbolType::Char) => named(CHARACTERS),
        (_, SymbolType::Enum) => named(VARIANTS),
    }
}

fn tree(dictionary: &Dictionary) -> Vec<u8> {
    let (mut counts, mut ranks) = ([0; 256], [0; 256]);
    for node in dictionary.tree.nodes.iter().filter(|node| node.depth > 1) {
        counts[usize::from(node.symbol)] += 1;
    }
    let mut ranked: Vec<usize> = (0..256).filter(|&symbol| counts[symbol] > 0).collect();
    ranked.sort_by_key(|&symbol| std::cmp::Reverse(counts[symbol]));
    ranked.iter().enumerate().for_each(|(rank, &symbol)| ranks[symbol] = rank);

    // The nodes in the order that they are written, and the gap before each one beneath the first level.
    let mut nodes: Vec<NodeId> = dictionary.children[ROOT].iter().map(|&(_, node)| node).collect();
    let (mut gaps, mut done) = (Vec::new(), 0);
    while let Some(&node) = nodes.get(done) {
        let ranked_child = |&(symbol, child): &(u8, NodeId)| (ranks[usize::from(symbol)], child);
        let mut children: Vec<_> = dictionary.children[node].iter().map(ranked_child).collect();
        children.sort_unstable();
        let mut next_rank = 0;
        for (rank, child) in children {
            gaps.push(rank - next_rank);
            nodes.push(child);
            next_rank = rank + 1;
        }
        done += 1;
    }
    let total_len = |&order: &u32| gaps.iter().map(|&gap| golomb_len(gap, order)).sum::<u32>();
    let order = (0..8).min_by_key(total_len).unwrap_or(0);
    let (has_detours, is_shuffled) = (!dictionary.detours.is_empty(), !dictionary.is_sorted);

    let mut out = FieldWriter::default();
    out.push(order as usize, 3);
    out.push(has_detours.into(), 1);
    out.push(is_shuffled.into(), 1);
    out.push(ranked.len(), 11);
    ranked.iter().for_each(|&symbol| out.push(symbol, 8));
    let mut gaps = gaps.into_iter();
    for &node in &nodes {
        let children = dictionary.children[node].len();
        out.golomb(children, 0);
        gaps.by_ref().take(children).for_each(|gap| out.golomb(gap, order));
        if has_detours && children > 0 && dictionary.tree.has_codeword(node) {
            out.push(dictionary.is_word[node].into(), 1);
        }
    }
    for &node in nodes.iter().filter(|&&node| is_shuffled && dictionary.is_word[node]) {
        out.push(dictionary.closing[node].into(), dictionary.bits());
    }
    out.bytes
}
