//! Chooses the part of a tree that fits a legible picture.

use std::collections::BinaryHeap;

use tunstall_core::TreeNode;

const MOST_ROWS: usize = 64;
const MOST_DEPTH: usize = 12;

/// In a tree too large to draw whole, the children drawn under the root and under any other node.
const ROOT_CHILDREN: usize = 10;
const OTHER_CHILDREN: usize = 4;

/// Something to draw, which ends a row unless it is a branch.
pub(super) enum Shape {
    Branch {
        node: usize,
        children: Vec<Shape>,
    },
    Leaf {
        node: usize,
    },
    /// The word of a node that also has children.
    Stop {
        node: usize,
    },
    /// A node with all that is under it.
    Folded {
        node: usize,
        words: usize,
    },
    /// A node's lightest children, with all that is under them.
    Others {
        symbols: usize,
        words: usize,
        probability: Option<f64>,
    },
}

struct Folder<'a> {
    nodes: &'a [TreeNode],
    /// Each node's children, the heaviest first.
    children: Vec<Vec<usize>>,
    is_open: Vec<bool>,
    is_whole: bool,
}

pub(super) fn fold(nodes: &[TreeNode]) -> Shape {
    let mut children = vec![Vec::new(); nodes.len()];
    for (id, node) in nodes.iter().enumerate().skip(1).rev() {
        children[node.parent].push(id);
    }
    // Words are about equally likely, so their number shows a branch's weight even where it comes from context.
    let weight = |node: usize| nodes[node].words_beneath;
    children.iter_mut().for_each(|list| {
        list.sort_by_key(|&child| (usize::MAX - weight(child), nodes[child].symbol))
    });
    let mut folder = Folder {
        nodes,
        children,
        is_open: vec![false; nodes.len()],
        is_whole: nodes[0].words_beneath <= MOST_ROWS,
    };

    let (mut candidates, mut rows) = (BinaryHeap::from([(0, 0, 0)]), 1);
    while let Some((_, node, depth)) = candidates.pop() {
        let (shown, others) = folder.split(node);
        let added = shown.len()
            + usize::from(!others.is_empty())
            + usize::from(nodes[node].codeword.is_some());
        if !shown.is_empty() && depth < MOST_DEPTH && rows + added - 1 <= MOST_ROWS {
            rows += added - 1;
            candidates.extend(shown.iter().map(|&child| (weight(child), child, depth + 1)));
            folder.is_open[node] = true;
        }
    }
    folder.shape(0)
}

impl Folder<'_> {
    /// The children to draw, and the others.
    fn split(&self, node: usize) -> (&[usize], &[usize]) {
        let (all, most) =
            (&self.children[node], if node == 0 { ROOT_CHILDREN } else { OTHER_CHILDREN });
        all.split_at(if self.is_whole || all.len() <= most + 1 { all.len() } else { most })
    }

    /// It recurses at most [`MOST_DEPTH`] deep.
    fn shape(&self, node: usize) -> Shape {
        let (shown, others) = self.split(node);
        if !self.is_open[node] {
            return if shown.is_empty() {
                Shape::Leaf { node }
            } else {
                Shape::Folded { node, words: self.nodes[node].words_beneath }
            };
        }
        let mut shown = shown.to_vec();
        shown.sort_by_key(|&child| self.nodes[child].symbol);
        let stop = self.nodes[node].codeword.map(|_| Shape::Stop { node });
        let others = (!others.is_empty()).then(|| Shape::Others {
            symbols: others.len(),
            words: others.iter().map(|&child| self.nodes[child].words_beneath).sum(),
            probability: others.iter().map(|&child| self.nodes[child].probability).sum(),
        });
        Shape::Branch {
            node,
            children: stop
                .into_iter()
                .chain(shown.into_iter().map(|child| self.shape(child)))
                .chain(others)
                .collect(),
        }
    }
}
