//! A dictionary's tree, for drawing it or following its construction.

use crate::dictionary::Dictionary;
use crate::dictionary::steady_state::{SteadyState, given_first};
use crate::spec::{Method, Spec};

/// A node of a dictionary's tree.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct TreeNode {
    /// The parent's place in the list. The root is its own.
    pub parent: usize,
    /// The symbol that leads here from the parent.
    pub symbol: u8,
    /// The node's codeword, if a word ends here.
    pub codeword: Option<u16>,
    /// How many words start with this node, its own included.
    pub words_beneath: usize,
    /// The probability that a word reaches this node, if the spec has a distribution.
    ///
    /// For a textbook code that is the product of its symbols' probabilities. For others the first symbol's is how often
    /// it begins a word in a long input.
    pub probability: Option<f64>,
}

impl TreeNode {
    /// The nodes of the `dictionary` that was built from `spec`: the root, then the rest in the order they were added.
    pub fn all(spec: &Spec, dictionary: &Dictionary) -> Vec<Self> {
        let tree = &dictionary.tree;
        let probabilities: Option<Vec<f64>> = spec.distribution().map(|source| {
            let first = match spec.method() {
                Method::Tunstall => source.plain().to_vec(),
                _ => SteadyState::of(tree, source).first,
            };
            let below_root = given_first(tree, source)
                .into_iter()
                .skip(1)
                .map(|(symbol, rest)| first[usize::from(symbol)] * rest);
            std::iter::once(1.0).chain(below_root).collect()
        });
        let words_beneath = dictionary.words_beneath();
        let describe = |id: usize| Self {
            parent: tree.nodes[id].parent,
            symbol: tree.nodes[id].symbol,
            codeword: dictionary.is_word[id].then_some(dictionary.closing[id]),
            words_beneath: words_beneath[id],
            probability: probabilities.as_ref().map(|all| all[id]),
        };
        (0..tree.nodes.len()).map(describe).collect()
    }
}
