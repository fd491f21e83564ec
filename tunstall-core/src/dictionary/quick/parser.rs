//! A tree in a hash table, which parses a sample, counts the uses of each word, and can grow as it goes.
//!
//! A node is named by its slot, and a slot holds only its node's key: the parent's slot and the symbol. So the next look-up does
//! not wait for this one, other than through a branch. A macro runs this unoptimised, so the loop uses no iterator.

use crate::dictionary::tree::{NodeId, ROOT, Tree};

/// The first slots are those of the single symbols.
const SINGLES: usize = 256;
const EMPTY: u32 = u32::MAX;

/// With this many slots a node, few look-ups need a second try.
const SLOTS_PER_NODE: usize = 4;

/// The golden ratio in 32 bits, whose multiples spread evenly.
const SCATTER: u32 = 0x9E37_79B9;

/// How a parse may add to the tree.
#[derive(Clone, Copy)]
pub(super) struct Growth {
    /// The most nodes to add.
    pub(super) room: usize,
    /// How often a word must be followed by a symbol for the two to become a word.
    pub(super) sightings: u8,
    pub(super) max_len: usize,
}

impl Growth {
    pub(super) const NONE: Self = Self { room: 0, sightings: 0, max_len: 0 };
}

/// A tree after a parse of the sample.
pub(super) struct Parsed {
    pub(super) tree: Tree,
    /// How many words went through each node, or ended there. The root has them all.
    pub(super) uses: Vec<u32>,
}

struct Table {
    keys: Vec<u32>,
    /// Takes a hash down to a slot.
    shift: u32,
}

impl Table {
    /// The slot that has `key`, or would have it.
    #[inline(always)]
    fn find(keys: &[u32], shift: u32, key: u32) -> usize {
        let mut slot = SINGLES + ((key as u64 * SCATTER as u64) as u32 >> shift) as usize;
        while keys[slot] != key && keys[slot] != EMPTY {
            slot = if slot + 1 == keys.len() { SINGLES } else { slot + 1 };
        }
        slot
    }

    /// The table of `tree` with room for more nodes, and the slot of each node.
    fn of(tree: &Tree, room: usize) -> (Self, Vec<usize>) {
        let len = (SLOTS_PER_NODE * (tree.nodes.len() + room) * 3 / 4).next_power_of_two();
        let mut table = Self { keys: vec![EMPTY; SINGLES + len], shift: 32 - len.ilog2() };
        let mut slots = vec![0];
        for node in &tree.nodes[1..] {
            let key = (slots[node.parent] as u32) << 8 | u32::from(node.symbol);
            let slot = if node.parent == ROOT {
                node.symbol.into()
            } else {
                Self::find(&table.keys, table.shift, key)
            };
            table.keys[slot] = key;
            slots.push(slot);
        }
        (table, slots)
    }
}

/// Parses each of `pieces` alone. The tree must have all their symbols.
pub(super) fn parse(mut tree: Tree, pieces: &[&[u8]], growth: Growth) -> Parsed {
    let (mut table, mut slots) = Table::of(&tree, growth.room);
    let (keys, shift) = (&mut table.keys[..], table.shift);
    let ends = &mut vec![0u32; keys.len()][..];
    // Sightings are tallied by hash alone. A clash adds a word too soon, and it is cut again if it is not used.
    let tallies = &mut vec![0u8; if growth.room > 0 { 4 << (32 - shift) } else { 0 }][..];
    let full = slots.len() + growth.room;
    let mut may_grow = growth.room > 0;
    for &piece in pieces {
        let mut at = 0;
        while at < piece.len() {
            let (start, mut node) = (at, piece[at] as usize);
            at += 1;
            while at < piece.len() {
                let key = (node as u32) << 8 | piece[at] as u32;
                let slot = Table::find(keys, shift, key);
                if keys[slot] == EMPTY {
                    if !may_grow || at - start >= growth.max_len {
                        break;
                    }
                    let tally = &mut tallies
                        [((key as u64 * SCATTER as u64) as u32 >> (shift - 2)) as usize];
                    *tally += 1;
                    if *tally < growth.sightings {
                        break;
                    }
                    *tally = 0;
                    keys[slot] = key;
                    slots.push(slot);
                    may_grow = slots.len() < full;
                }
                node = slot;
                at += 1;
            }
            ends[node] += 1;
        }
    }
    if slots.len() > tree.nodes.len() {
        let mut nodes: Vec<NodeId> = vec![ROOT; keys.len()];
        slots.iter().enumerate().skip(1).for_each(|(node, &slot)| nodes[slot] = node);
        for &slot in &slots[tree.nodes.len()..] {
            tree.add(nodes[keys[slot] as usize >> 8], keys[slot] as u8);
        }
    }
    let mut uses = vec![0; slots.len()];
    for node in (1..slots.len()).rev() {
        uses[node] += ends[slots[node]];
        uses[tree.nodes[node].parent] += uses[node];
    }
    Parsed { tree, uses }
}
