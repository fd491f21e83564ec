//! The tables as C arrays, each of the narrowest type that holds it.

use crate::dictionary::Dictionary;
use crate::dictionary::tree::ROOT;
use crate::distribution::Alphabet;
use crate::emit::template::list;
use crate::tables::pool;

/// The widest copy that most machines make in a few instructions.
const WIDEST_COPY: usize = 64;

pub(super) fn array(note: &str, name: &str, items: impl IntoIterator<Item = usize>) -> String {
    let mut items: Vec<usize> = items.into_iter().collect();
    // C has no empty arrays.
    items.resize(items.len().max(1), 0);
    let highest = items.iter().copied().max().unwrap_or(0);
    let width = [8, 16].into_iter().find(|width| highest >> width == 0).unwrap_or(32);
    let (len, items) = (items.len(), list(&items, "    "));
    format!("/* {note} */\nstatic const uint{width}_t {name}[{len}] FLASH = {{{items}\n}};\n")
}

pub(super) fn characters(alphabet: &Alphabet) -> String {
    let characters = alphabet.symbols().iter().filter_map(|&symbol| alphabet.char_of(symbol));
    array(
        "The character of each symbol.",
        "characters",
        characters.map(|character| character as usize),
    )
}

/// The encoder's tree, numbered level by level so that each node's children are neighbours.
pub(super) fn tree(dictionary: &Dictionary) -> String {
    let (mut order, mut first_child) = (vec![ROOT], Vec::new());
    while let Some(&node) = order.get(first_child.len()) {
        first_child.push(order.len());
        order.extend(dictionary.children[node].iter().map(|&(_, child)| child));
    }
    first_child.push(order.len());
    let symbols = order.iter().map(|&node| dictionary.tree.nodes[node].symbol.into());
    let codewords = order.iter().map(|&node| dictionary.closing[node].into());
    let mut arrays = vec![
        array(
            "The tree of words. A node's children end where the next node's start.",
            "first_child",
            first_child,
        ),
        array(
            "The symbol that leads to each node. It rises among a node's children.",
            "node_symbol",
            symbols,
        ),
        array("What to write if a word ends at each node.", "node_codeword", codewords),
    ];
    if !dictionary.detours.is_empty() {
        let byte = |nodes: &[usize]| {
            nodes
                .iter()
                .rev()
                .fold(0, |bits, &node| bits << 1 | usize::from(!dictionary.is_word[node]))
        };
        arrays.push(array("A bit for each node.", "has_no_codeword", order.chunks(8).map(byte)));
    }
    arrays.join("\n")
}

/// The decoder's words, with `spare` bytes after the last.
pub(super) fn words(dictionary: &Dictionary, spare: usize) -> String {
    let (mut pool, starts) = pool::build(dictionary, 0);
    pool.resize(pool.len() + spare, 0);
    [
        array(
            "The symbols of all the words, which overlap where they can.",
            "pool",
            pool.into_iter().map(usize::from),
        ),
        array("Where each codeword's word starts in the pool.", "word_start", starts),
        array(
            "The symbols in each codeword's word.",
            "word_len",
            dictionary.words().map(<[u8]>::len),
        ),
    ]
    .join("\n")
}

/// The bytes to copy for each word: enough for all but a few.
pub(super) fn copy_len(dictionary: &Dictionary) -> usize {
    let mut lens: Vec<usize> = dictionary.words().map(<[u8]>::len).collect();
    lens.sort_unstable();
    lens[lens.len() - 1 - lens.len() / 50].next_power_of_two().clamp(8, WIDEST_COPY)
}
