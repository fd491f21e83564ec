//! Stores words so that each one which begins or ends another shares its bytes.
//!
//! Most do: a 12-bit code for a biased coin has 100,000 symbols in its words, and a pool that fits the first-level cache.

use crate::dictionary::Dictionary;
use crate::dictionary::lists::Lists;

/// The pool of the words, and each one's offset in it.
pub(crate) fn build(dictionary: &Dictionary) -> (Vec<u8>, Vec<usize>) {
    let words = &dictionary.words;
    // For each word, a longer one that holds it, and where.
    let mut hosts: Vec<Option<(usize, usize)>> = vec![None; words.len()];

    let mut reversed = Lists::new();
    for (codeword, word) in words.iter().enumerate() {
        reversed.push(word);
        reversed.get_mut(codeword).reverse();
    }
    let mut by_end = Vec::from_iter(0..words.len());
    by_end.sort_unstable_by(|&a, &b| reversed[a].cmp(&reversed[b]));
    for pair in by_end.windows(2) {
        let (short, long) = (&reversed[pair[0]], &reversed[pair[1]]);
        if long.starts_with(short) {
            hosts[pair[0]] = Some((pair[1], long.len() - short.len()));
        }
    }
    for (node, children) in dictionary.children.iter().enumerate() {
        if let (true, Some(&(_, child))) = (dictionary.is_word[node], children.first()) {
            hosts[usize::from(dictionary.closing[node])] =
                Some((dictionary.closing[child].into(), 0));
        }
    }

    let mut longest_first = Vec::from_iter(0..words.len());
    longest_first.sort_by_key(|&codeword| usize::MAX - words[codeword].len());
    let (mut pool, mut offsets) = (Vec::new(), vec![0; words.len()]);
    for codeword in longest_first {
        offsets[codeword] = match hosts[codeword] {
            Some((host, within)) => offsets[host] + within,
            None => {
                pool.extend_from_slice(&words[codeword]);
                pool.len() - words[codeword].len()
            }
        };
    }
    (pool, offsets)
}
