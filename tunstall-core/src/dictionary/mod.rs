//! Stage 3: a distribution, or a list of words, becomes a [`Dictionary`].

mod detours;
mod frontier;
pub(crate) mod lists;
pub(crate) mod plural;
#[cfg(feature = "run")]
pub(crate) mod quick;
pub(crate) mod steady_state;
pub(crate) mod stored;
pub(crate) mod textbook;
pub(crate) mod tree;
pub(crate) mod written;

use crate::error::{Fault, SpecError};
use crate::limits;
use crate::spec::{Content, Method, Spec};
pub(crate) use detours::Detour;
use lists::Lists;
use tree::{Children, NodeId, ROOT, Tree};

/// The words of a code, in codeword order. A spec gives the same dictionary on every host and in every release.
///
/// ```
/// use tunstall_core::{Dictionary, Spec};
///
/// let dictionary = Dictionary::build(&Spec::from_toml("size = 4\nsymbols = { A = 0.8, B = 0.2 }")?)?;
/// assert!(dictionary.words().eq([&b"AAA"[..], b"AAB", b"AB", b"B"]));
/// assert_eq!(dictionary.bits(), 2);
/// # Ok::<(), tunstall_core::SpecError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Dictionary {
    pub(crate) tree: Tree,
    pub(crate) children: Children,
    /// What the encoder emits if a word ends at each node: its own codeword, or the lowest beneath it.
    pub(crate) closing: Vec<u16>,
    pub(crate) is_word: Vec<bool>,
    pub(crate) words: Lists<u8>,
    /// Whether codewords number the words in sorted order.
    pub(crate) is_sorted: bool,
    pub(crate) detours: Vec<Detour>,
}

impl Dictionary {
    /// Builds the dictionary that `spec` describes.
    pub fn build(spec: &Spec) -> Result<Self, SpecError> {
        let (room, max_len) = (spec.settings.room, spec.settings.max_word_len);
        let built = match &spec.content {
            Content::Words(words, source) => written::check(words, &spec.alphabet, source.as_ref()),
            Content::Fields(_) => {
                let fault = Fault::new(
                    "this spec has fields, so it codes packets of rows and has no single dictionary",
                );
                return Err(fault.help("generate Rust, C or JavaScript from it, or give it alone to `tunstall encode` or `decode`").unplaced());
            }
            Content::Stored(dictionary, _) => Ok(Self::clone(dictionary)),
            Content::Distribution(source) if spec.method() == Method::Plural => {
                plural::build(source, room, max_len).map(Self::from_tree)
            }
            Content::Distribution(source) => {
                textbook::build(source, room, max_len).map(Self::from_tree)
            }
        };
        built.map_err(|fault| spec.report(fault))
    }

    /// Numbers the words of `tree` in sorted order.
    pub(crate) fn from_tree(tree: Tree) -> Self {
        let children = tree.children();
        let nodes = in_sorted_order(&children, |node| tree.has_codeword(node));
        Self::numbered(tree, children, &nodes, Vec::new())
    }

    /// `nodes` are those of the words, in codeword order.
    fn numbered(tree: Tree, children: Children, nodes: &[NodeId], detours: Vec<Detour>) -> Self {
        let (mut closing, mut is_word) =
            (vec![u16::MAX; tree.nodes.len()], vec![false; tree.nodes.len()]);
        for (codeword, &node) in nodes.iter().enumerate() {
            (closing[node], is_word[node]) = (codeword as u16, true);
        }
        let mut lowest = closing.clone();
        for node in (1..tree.nodes.len()).rev() {
            let parent = tree.nodes[node].parent;
            lowest[parent] = lowest[parent].min(lowest[node]);
            if !is_word[node] {
                closing[node] = lowest[node];
            }
        }
        let words = spell(&tree, &children, nodes, &closing);
        let is_sorted = words.iter().is_sorted();
        Self { tree, children, closing, is_word, words, is_sorted, detours }
    }

    /// The words, in codeword order. See [`Alphabet`](crate::Alphabet) for how symbols become bytes.
    pub fn words(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        self.words.iter()
    }

    /// The width of a codeword.
    pub fn bits(&self) -> u32 {
        bits_for(self.words.len())
    }

    /// The symbols in the longest word.
    pub fn max_word_len(&self) -> usize {
        self.tree.longest()
    }

    /// Whether no word is the beginning of another.
    pub fn is_prefix_free(&self) -> bool {
        self.tree.nodes.iter().filter(|node| node.children == 0).count() == self.words.len()
    }

    /// The symbols in the shortest word.
    pub fn min_word_len(&self) -> usize {
        self.words.iter().map(<[u8]>::len).min().unwrap_or(1)
    }

    /// For each node, the words that start with it.
    pub(crate) fn words_beneath(&self) -> Vec<usize> {
        let mut counts: Vec<usize> =
            self.is_word.iter().map(|&is_word| usize::from(is_word)).collect();
        for (id, node) in self.tree.nodes.iter().enumerate().skip(1).rev() {
            counts[node.parent] += counts[id];
        }
        counts
    }

    pub(crate) fn child(&self, node: NodeId, symbol: u8) -> Option<NodeId> {
        find_child(&self.children[node], symbol)
    }
}

/// The nodes that `is_wanted`, in the sorted order of their words.
fn in_sorted_order(children: &Children, is_wanted: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
    let (mut nodes, mut pending) = (Vec::new(), vec![ROOT]);
    while let Some(node) = pending.pop() {
        if node != ROOT && is_wanted(node) {
            nodes.push(node);
        }
        pending.extend(children[node].iter().rev().map(|&(_, child)| child));
    }
    nodes
}

/// The words of `nodes`, each of which has its place among them in `codewords`.
fn spell(tree: &Tree, children: &Children, nodes: &[NodeId], codewords: &[u16]) -> Lists<u8> {
    let mut words = Lists::filled(nodes.iter().map(|&node| tree.nodes[node].depth), 0);
    let mut path = Vec::new();
    for node in in_sorted_order(children, |_| true) {
        path.truncate(tree.nodes[node].depth - 1);
        path.push(tree.nodes[node].symbol);
        let codeword = usize::from(codewords[node]);
        if nodes[codeword] == node {
            words.get_mut(codeword).copy_from_slice(&path);
        }
    }
    words
}

pub(crate) fn find_child(children: &[(u8, NodeId)], symbol: u8) -> Option<NodeId> {
    children
        .binary_search_by_key(&symbol, |&(symbol, _)| symbol)
        .ok()
        .map(|place| children[place].1)
}

/// The width that numbers `words` words.
pub(crate) fn bits_for(words: usize) -> u32 {
    words.next_power_of_two().trailing_zeros().max(1)
}

pub(crate) fn greatest_common_divisor(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// Stops a construction before its words outgrow the limits.
fn check_size(tree: &Tree) -> Result<(), Fault> {
    if tree.total_len() <= limits::TABLE_BYTES {
        return Ok(());
    }
    let message = format!(
        "the tables for this code would pass the limit of {} MiB",
        limits::TABLE_BYTES >> 20
    );
    Err(Fault::new(message)
        .label(format!("its words grow to {} symbols or more", tree.longest()))
        .help("add `max_word_len = 255`, or use fewer bits"))
}
