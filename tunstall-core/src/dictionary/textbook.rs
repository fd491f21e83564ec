//! Tunstall's construction: while there is room, the most probable leaf is replaced by all its children.

use super::check_size;
use super::frontier::Frontier;
use super::tree::{NodeId, Tree};
use crate::distribution::Distribution;
use crate::error::Fault;

pub(crate) fn build(
    source: &Distribution,
    room: usize,
    max_len: Option<usize>,
) -> Result<Tree, Fault> {
    let symbols = &source.symbols;
    // Expanding the only symbol takes no room, so nothing but a length can stop it.
    let max_len = max_len.unwrap_or(if symbols.len() == 1 { 1 } else { usize::MAX });
    let has_room = |tree: &Tree| tree.words() + symbols.len() - 1 <= room;

    let mut tree = Tree::new(symbols);
    let mut frontier = Frontier::new(source);
    if max_len > 1 {
        frontier.add(None, (1..).zip(symbols).map(|(leaf, &symbol)| (leaf, 0, symbol)));
    }
    while has_room(&tree) {
        let Some((class, mut leaves)) = frontier.take_best()? else { break };
        if leaves.len() > 1 {
            leaves.sort_by_cached_key(|&leaf| tree.path(leaf));
        }
        let can_grow = tree.nodes[leaves[0]].depth + 1 < max_len;
        let mut children: Vec<(NodeId, usize, u8)> = Vec::new();
        for leaf in leaves {
            if !has_room(&tree) {
                break;
            }
            let table = source.table_after(tree.nodes[leaf].symbol);
            children.extend(symbols.iter().map(|&symbol| (tree.add(leaf, symbol), table, symbol)));
            check_size(&tree)?;
        }
        if can_grow {
            frontier.add(Some(class), children);
        }
    }
    Ok(tree)
}
