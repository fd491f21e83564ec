//! Checks that words written in a spec make a dictionary under the tree model.

use std::ops::Range;

use super::tree::{Children, NodeId, ROOT, Tree};
use super::{Dictionary, detours};
use crate::distribution::{Alphabet, Distribution};
use crate::error::{Fault, quoted};

/// Words in codeword order, each of a legal length and made of known symbols.
#[derive(Debug, Clone)]
pub(crate) struct WrittenWords {
    pub(crate) words: Vec<Vec<u8>>,
    /// Where each stands in a spec, if it is listed there.
    pub(crate) spans: Vec<Range<usize>>,
    pub(crate) key_span: Range<usize>,
    /// Whether the spec accepts unlisted symbols, which is what detours are for.
    pub(crate) may_detour: bool,
}

impl WrittenWords {
    /// Words that no spec lists.
    pub(crate) fn unlisted(words: Vec<Vec<u8>>, may_detour: bool) -> Self {
        Self { words, spans: Vec::new(), key_span: 0..0, may_detour }
    }
}

/// Bounds the tree of a hostile list of words. A sound dictionary of two symbols or more has under two nodes a word.
const MOST_NODES: usize = 1 << 20;

pub(crate) fn check(
    written: &WrittenWords,
    alphabet: &Alphabet,
    source: Option<&Distribution>,
) -> Result<Dictionary, Fault> {
    let show = |word: &[u8]| quoted(&alphabet.show(word));
    let (tree, nodes) = plant(written, alphabet.symbols())?;
    let mut is_word = vec![false; tree.nodes.len()];
    for (codeword, &node) in nodes.iter().enumerate() {
        let fault = |message: String| {
            Fault::new(message)
                .at(written.spans.get(codeword).unwrap_or(&written.key_span).clone())
                .help("remove it")
        };
        let word = &written.words[codeword];
        if std::mem::replace(&mut is_word[node], true) {
            let first = nodes.iter().position(|&other| other == node).unwrap_or_default();
            return Err(fault(format!(
                "the word {} is a duplicate of codeword {first}",
                show(word)
            )));
        }
        if !tree.has_codeword(node) {
            return Err(fault(format!("the word {} can never be emitted", show(word)))
                .label("for every symbol that can follow it, there is a longer word"));
        }
    }
    let children = tree.children();
    let gaps: Vec<NodeId> =
        (1..tree.nodes.len()).filter(|&node| tree.has_codeword(node) && !is_word[node]).collect();
    match detours::around(&gaps, &tree, &children, written.may_detour) {
        Err(stuck) => Err(unparsable(alphabet, source, &tree, &children, &is_word, stuck)
            .at(written.key_span.clone())),
        Ok(detours) => Ok(Dictionary::numbered(tree, children, &nodes, detours)),
    }
}

/// The tree of all the words' beginnings, and each word's node in it.
fn plant(written: &WrittenWords, symbols: &[u8]) -> Result<(Tree, Vec<NodeId>), Fault> {
    let words = &written.words;
    let mut order = Vec::from_iter(0..words.len());
    order.sort_by(|&a, &b| words[a].cmp(&words[b]));

    let mut tree = Tree::new(symbols);
    let mut nodes = vec![ROOT; words.len()];
    let (mut previous, mut path): (&[u8], Vec<NodeId>) = (&[], Vec::new());
    for codeword in order {
        let word = &words[codeword];
        path.truncate(previous.iter().zip(word).take_while(|(a, b)| a == b).count());
        for &symbol in &word[path.len()..] {
            path.push(match path.last() {
                Some(&parent) => tree.add(parent, symbol),
                None => 1 + symbols.partition_point(|&other| other < symbol),
            });
        }
        if tree.nodes.len() > MOST_NODES {
            return Err(Fault::new("most inputs cannot be parsed with these words")
                .at(written.key_span.clone())
                .help("each beginning of a word must be a word too, unless every symbol can follow it"));
        }
        nodes[codeword] = path[word.len() - 1];
        previous = word;
    }
    Ok((tree, nodes))
}

/// The encoder can reach `stuck`, find no child for the next symbol, and have no codeword to emit.
fn unparsable(
    alphabet: &Alphabet,
    source: Option<&Distribution>,
    tree: &Tree,
    children: &Children,
    is_word: &[bool],
    stuck: NodeId,
) -> Fault {
    let show = |word: &[u8]| quoted(&alphabet.show(word));
    let stem = tree.path(stuck);
    let lacks = |symbol: &&u8| children[stuck].iter().all(|(other, _)| other != *symbol);
    let (input, help) = match alphabet.symbols().iter().find(lacks) {
        Some(&symbol) if !children[stuck].is_empty() => {
            let input = [&stem[..], &[symbol]].concat();
            let help = match tree.missing_children(stuck) {
                1 => format!("add the word {}", show(&input)),
                more => format!(
                    "add the word {}, or {} and {} more like it",
                    show(&stem),
                    show(&input),
                    more - 1
                ),
            };
            (input, help)
        }
        _ => (stem.clone(), format!("add the word {}", show(&stem))),
    };
    let fault = Fault::new(format!(
        "the words miss {}, so an input that begins with it cannot be parsed",
        show(&input)
    ))
    .help(help);
    let Some(source) = source else { return fault };

    // The share of inputs whose first word can be parsed.
    let mut reach = vec![1.0; tree.nodes.len()];
    let mut ends_here = reach.clone();
    for (id, node) in tree.nodes.iter().enumerate().skip(1) {
        let table = if node.parent == ROOT {
            source.plain()
        } else {
            source.after(tree.nodes[node.parent].symbol)
        };
        reach[id] = reach[node.parent] * table[usize::from(node.symbol)];
        ends_here[id] = reach[id];
        ends_here[node.parent] -= reach[id];
    }
    let covered: f64 = ends_here
        .iter()
        .zip(is_word)
        .filter(|(_, is_word)| **is_word)
        .map(|(share, _)| share)
        .sum();
    match (covered * 1e6).round() / 1e6 {
        1.0 => fault,
        covered => fault.label(format!("these words cover only {covered} of the probability")),
    }
}
