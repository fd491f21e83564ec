//! Tables that let the encoder cross a run of the commonest symbol in one step.
//!
//! That symbol's edges cut the tree into chains. With each chain stored in order, following `n` of them is an addition.

use tunstall_runtime::__private::Shortcut;
use tunstall_runtime::__private::entry::{self, DEAD_BASE, RUN_LENGTHS, max_run};

use super::double_array::{DoubleArray, to_bytes};
use crate::dictionary::tree::{NodeId, ROOT};

/// Past this the tables outgrow the second-level cache, and checking them adds seconds to a user's build.
const MOST_NODES: usize = 40_000;

/// `None` unless one symbol makes up most of the source, and has a long enough word of its own.
pub(super) fn build(array: &DoubleArray<'_>, shares: &[(u8, f64)]) -> Option<(Shortcut, Vec<u8>)> {
    let (dictionary, (common, share)) = (array.dictionary, shares[0]);
    let nodes = &dictionary.tree.nodes;
    if share < 2.0 / 3.0 || nodes.len() > MOST_NODES {
        return None;
    }
    let chain_from = |first: NodeId| {
        std::iter::successors(Some(first), |&node| dictionary.child(node, common))
            .collect::<Vec<_>>()
    };
    let root_chain = chain_from(ROOT);
    let span = [32, 16, 8].into_iter().find(|&span| max_run(span) < root_chain.len())?;

    let dead = entry::new(0, false, 0, DEAD_BASE);
    let runs_from_root = (0..RUN_LENGTHS).map(|run| {
        if (1..=max_run(span)).contains(&run) { array.entry(root_chain[run], true) } else { dead }
    });
    // The first chain is a dead one, too long for any run to leave.
    let (chains_start, mut chains) =
        (RUN_LENGTHS + array.slots.len(), vec![dead; max_run(span) + 1]);
    // For each node, how many nodes follow it in its chain, where the last stands, and the codeword at the end of its chain.
    let mut places = vec![(0, 0, 0); nodes.len()];
    for first in
        (1..nodes.len()).filter(|&node| nodes[node].symbol != common || nodes[node].parent == ROOT)
    {
        let chain = chain_from(first);
        let last_codeword = dictionary.closing[chain[chain.len() - 1]];
        for (done, &node) in chain.iter().enumerate() {
            let room = u8::try_from(chain.len() - 1 - done).unwrap_or(u8::MAX);
            places[node] = (room, chains_start + chains.len() + usize::from(room), last_codeword);
            chains.push(array.entry(node, false));
        }
    }
    let place = |node: NodeId, begins_word: bool| {
        let (room, chain_end, last_codeword) = places[node];
        entry::place(nodes[node].symbol, begins_word, last_codeword, room, chain_end)
    };
    let dead_place = |symbol: u8| {
        entry::place(symbol, false, 0, max_run(span) as u8, chains_start + max_run(span))
    };
    Some((
        Shortcut::Runs { common, span },
        [to_bytes(runs_from_root), array.serialise(place, dead_place), to_bytes(chains)].concat(),
    ))
}
