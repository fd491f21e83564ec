//! The encoder's table: the double array, its detours, and the shortcut that suits the dictionary.

use tunstall_runtime::__private::entry::{self, DEAD_BASE};
use tunstall_runtime::__private::{Shortcut, Transitions};

use super::double_array::{DoubleArray, to_bytes};
use super::{runs, strides};
use crate::dictionary::Dictionary;
use crate::dictionary::tree::ROOT;

/// A step over a run costs about as much as this many strides.
const RUN_COST: usize = 3;

pub(crate) fn build(dictionary: &Dictionary, shortcut_bytes: usize) -> Transitions<Vec<u8>> {
    let array = DoubleArray::pack(dictionary);
    // The run time works out the detours of sorted words.
    let mut detours = if dictionary.is_sorted { Vec::new() } else { dictionary.detours.clone() };
    detours.sort_by_key(|detour| array.bases[detour.from]);
    let detours = detours.iter().flat_map(|detour| {
        [
            entry::new(0, false, dictionary.closing[detour.first], array.bases[detour.from]),
            array.entry(detour.resume, false),
        ]
    });
    let shares = shares(dictionary);
    let runs = runs::build(&array, &shares).filter(|(_, table)| table.len() <= shortcut_bytes);
    let shortcut = match (strides::build(&array, &shares, shortcut_bytes), runs) {
        (Some((Shortcut::Strides { len, .. }, _)), Some(runs))
            if shares[0].1 > 1.0 - 1.0 / (RUN_COST * len) as f64 =>
        {
            Some(runs)
        }
        (strides, runs) => strides.or(runs),
    };
    let (shortcut, shortcut_table) = shortcut.unwrap_or((Shortcut::None, Vec::new()));
    Transitions {
        entries: array.serialise(
            |node, begins_word| array.entry(node, begins_word),
            |symbol| entry::new(symbol, false, 0, DEAD_BASE),
        ),
        root_base: array.bases[ROOT],
        period: usual_word_len(dictionary),
        detours: to_bytes(detours),
        shortcut,
        shortcut_table,
    }
}

/// Each symbol's share of the words' text, largest first. Words are about equally likely, so this is about its share of the
/// source, and it needs no distribution.
fn shares(dictionary: &Dictionary) -> Vec<(u8, f64)> {
    let words_beneath = dictionary.words_beneath();
    let mut occurrences = [0; 256];
    for (id, node) in dictionary.tree.nodes.iter().enumerate().skip(1) {
        // A word that is only there so that its symbol can be encoded says nothing of the source.
        if node.depth > 1 || node.children > 0 {
            occurrences[usize::from(node.symbol)] += words_beneath[id];
        }
    }
    let total = occurrences.iter().sum::<usize>().max(1) as f64;
    let mut shares: Vec<(u8, f64)> = (0..=u8::MAX)
        .zip(occurrences)
        .map(|(symbol, count)| (symbol, count as f64 / total))
        .collect();
    shares.sort_by(|a, b| b.1.total_cmp(&a.1));
    shares
}

/// The commonest word length.
fn usual_word_len(dictionary: &Dictionary) -> usize {
    let mut counts = vec![0usize; dictionary.max_word_len() + 1];
    dictionary.words.iter().for_each(|word| counts[word.len()] += 1);
    (1..counts.len()).max_by_key(|&len| counts[len]).unwrap_or(1)
}
