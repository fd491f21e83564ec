//! Lets written words accept every byte without a codeword at every node.
//!
//! Where 254 bytes never occur, giving each inner node a codeword just in case costs a binary source a tenth of its size.
//! So under `unlisted = "accept"` a node may go without one if it has a child for each symbol that occurs in any longer
//! word. Should another symbol come there, the encoder emits the first symbol that it holds as a word of its own, and
//! parses again from the second.

use super::find_child;
use super::tree::{Children, NodeId, ROOT, Tree};

/// The way on from a node that has neither a codeword nor a child for the next symbol.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Detour {
    pub(crate) from: NodeId,
    /// The word of the node's first symbol.
    pub(crate) first: NodeId,
    /// The node of its other symbols.
    pub(crate) resume: NodeId,
}

/// A detour for each of `gaps`, or the first that has none.
pub(super) fn around(
    gaps: &[NodeId],
    tree: &Tree,
    children: &Children,
    allowed: bool,
) -> Result<Vec<Detour>, NodeId> {
    match gaps {
        [] => return Ok(Vec::new()),
        [first, ..] if !allowed => return Err(*first),
        _ => {}
    }
    let mut first = vec![ROOT; tree.nodes.len()];
    let mut tail = vec![Some(ROOT); tree.nodes.len()];
    for (id, node) in tree.nodes.iter().enumerate().skip(1) {
        (first[id], tail[id]) = match node.parent {
            ROOT => (id, Some(ROOT)),
            parent => (
                first[parent],
                tail[parent].and_then(|tail| find_child(&children[tail], node.symbol)),
            ),
        };
    }
    let usual = tree.symbols_in_longer_words().iter().filter(|&&occurs| occurs).count();
    let detour = |&from: &NodeId| match tail[from] {
        Some(resume) if resume != ROOT && children[from].len() == usual => {
            Ok(Detour { from, first: first[from], resume })
        }
        _ => Err(from),
    };
    gaps.iter().map(detour).collect()
}
