//! The one model behind every dictionary: a tree whose edges are symbols.

use super::lists::Lists;

/// The symbol and the node of each child of each node.
pub(crate) type Children = Lists<(u8, NodeId)>;

/// An index into [`Tree::nodes`].
pub(crate) type NodeId = usize;

pub(crate) const ROOT: NodeId = 0;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Node {
    pub(crate) parent: NodeId,
    /// The symbol on the edge from the parent.
    pub(crate) symbol: u8,
    pub(crate) depth: usize,
    pub(crate) children: usize,
}

/// Nodes in the order they were added, so a parent precedes its children and no pass needs recursion.
///
/// The root has a child for every symbol. Any node that does needs no codeword; every other node has one.
#[derive(Debug, Clone)]
pub(crate) struct Tree {
    pub(crate) nodes: Vec<Node>,
    alphabet_len: usize,
    words: usize,
    total_len: usize,
}

impl Tree {
    /// A tree with one leaf a symbol, numbered from 1 in the order given.
    pub(crate) fn new(symbols: &[u8]) -> Self {
        let root = Node { parent: ROOT, symbol: 0, depth: 0, children: 0 };
        let mut tree =
            Self { nodes: vec![root], alphabet_len: symbols.len(), words: 1, total_len: 0 };
        for &symbol in symbols {
            tree.add(ROOT, symbol);
        }
        tree
    }

    pub(crate) fn add(&mut self, parent: NodeId, symbol: u8) -> NodeId {
        let depth = self.nodes[parent].depth + 1;
        self.nodes.push(Node { parent, symbol, depth, children: 0 });
        self.nodes[parent].children += 1;
        self.words += 1;
        self.total_len += depth;
        if !self.has_codeword(parent) {
            self.words -= 1;
            self.total_len -= depth - 1;
        }
        self.nodes.len() - 1
    }

    pub(crate) fn has_codeword(&self, node: NodeId) -> bool {
        self.nodes[node].children < self.alphabet_len
    }

    /// How many symbols have no child at `node`.
    pub(crate) fn missing_children(&self, node: NodeId) -> usize {
        self.alphabet_len - self.nodes[node].children
    }

    /// How many nodes have a codeword.
    pub(crate) fn words(&self) -> usize {
        self.words
    }

    /// The symbols in all words together.
    pub(crate) fn total_len(&self) -> usize {
        self.total_len
    }

    pub(crate) fn longest(&self) -> usize {
        self.nodes.iter().map(|node| node.depth).max().unwrap_or(0)
    }

    /// Whether each symbol occurs in a word of more than one symbol.
    pub(crate) fn symbols_in_longer_words(&self) -> [bool; 256] {
        let mut occurs = [false; 256];
        for node in self.nodes.iter().skip(1).filter(|node| node.depth > 1 || node.children > 0) {
            occurs[usize::from(node.symbol)] = true;
        }
        occurs
    }

    /// The symbols from the root to `node`.
    pub(crate) fn path(&self, node: NodeId) -> Vec<u8> {
        let mut at = &self.nodes[node];
        let mut path = vec![0; at.depth];
        while at.depth > 0 {
            path[at.depth - 1] = at.symbol;
            at = &self.nodes[at.parent];
        }
        path
    }

    /// Each node's children, sorted by symbol.
    pub(crate) fn children(&self) -> Children {
        let mut children = Lists::filled(self.nodes.iter().map(|node| node.children), (0, ROOT));
        let mut placed = vec![0; self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate().skip(1) {
            // An insertion sort, since most nodes have few children.
            let (list, mut place) = (children.get_mut(node.parent), placed[node.parent]);
            while place > 0 && list[place - 1].0 > node.symbol {
                list[place] = list[place - 1];
                place -= 1;
            }
            list[place] = (node.symbol, id);
            placed[node.parent] += 1;
        }
        children
    }
}
