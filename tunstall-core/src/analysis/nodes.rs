//! A dictionary's tree, for drawing it or following its construction.

use crate::dictionary::Dictionary;
use crate::dictionary::greatest_common_divisor;
use crate::dictionary::steady_state::{SteadyState, given_first};
use crate::dictionary::tree::{ROOT, Tree};
use crate::distribution::Distribution;
use crate::spec::{Method, Spec};

/// A node of a dictionary's tree.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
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
    /// For a textbook code that is the product of its symbols' probabilities. For other codes, the first factor is how often the
    /// first symbol begins a word in a long input.
    pub probability: Option<f64>,
    /// The probability as a numerator and a denominator. Only a textbook code has it, and only up to six digits.
    pub fraction: Option<(u32, u32)>,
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
        let fractions = spec
            .distribution()
            .filter(|_| spec.method() == Method::Tunstall)
            .map(|source| fractions(tree, source));
        let mut nodes = Self::without_probabilities(dictionary);
        for (id, node) in nodes.iter_mut().enumerate() {
            node.fraction = fractions.as_ref().and_then(|all| all[id]);
            node.probability = probabilities.as_ref().map(|all| all[id]);
        }
        nodes
    }

    /// The probability that a word ends at each of the `nodes`: that of reaching it, less that of going on.
    #[doc(hidden)]
    pub fn ending_probabilities(nodes: &[Self]) -> Vec<Option<f64>> {
        let mut ending = Vec::from_iter(nodes.iter().map(|node| node.probability));
        for node in nodes.iter().skip(1) {
            let pair = ending[node.parent].zip(node.probability);
            ending[node.parent] = pair.map(|(reached, onward)| (reached - onward).max(0.0));
        }
        ending
    }

    /// The probability of each word of those `nodes`, in the order of the codewords.
    #[doc(hidden)]
    pub fn word_probabilities(nodes: &[Self]) -> Option<Vec<f64>> {
        let ending = nodes.iter().zip(Self::ending_probabilities(nodes));
        let mut words = Vec::from_iter(
            ending.filter_map(|(node, probability)| Some((node.codeword?, probability))),
        );
        words.sort_by_key(|&(codeword, _)| codeword);
        words.into_iter().map(|(_, probability)| probability).collect()
    }

    /// The same nodes, for a dictionary that has no spec.
    pub fn without_probabilities(dictionary: &Dictionary) -> Vec<Self> {
        let (nodes, words_beneath) = (&dictionary.tree.nodes, dictionary.words_beneath());
        let describe = |id: usize| Self {
            parent: nodes[id].parent,
            symbol: nodes[id].symbol,
            codeword: dictionary.is_word[id].then_some(dictionary.closing[id]),
            words_beneath: words_beneath[id],
            fraction: None,
            probability: None,
        };
        (0..nodes.len()).map(describe).collect()
    }
}

fn fractions(tree: &Tree, source: &Distribution) -> Vec<Option<(u32, u32)>> {
    const LARGEST_DENOMINATOR: u128 = 999_999;
    let mut fractions = vec![Some((1, 1))];
    for node in &tree.nodes[1..] {
        let table = if node.parent == ROOT {
            0
        } else {
            source.table_after(tree.nodes[node.parent].symbol)
        };
        let weights = &source.tables[table];
        fractions.push(fractions[node.parent].and_then(|(numerator, denominator): (u32, u32)| {
            let weight = &weights.exact[usize::from(node.symbol)];
            let numerator = weight.narrow::<u128>()?.checked_mul(numerator.into())?;
            let denominator = weights.total.narrow::<u128>()?.checked_mul(denominator.into())?;
            let common = greatest_common_divisor(numerator, denominator);
            (denominator / common <= LARGEST_DENOMINATOR)
                .then(|| ((numerator / common) as u32, (denominator / common) as u32))
        }));
    }
    fractions
}
