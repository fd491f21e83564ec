//! Stores words so that each one which begins or ends another shares its bytes.
//!
//! Most do: a 12-bit code for a biased coin has 100,000 symbols in its words, and a pool that fits the first-level cache.

use crate::dictionary::Dictionary;

/// The pool of the words of at least `shortest` symbols, and each one's offset in it.
pub(crate) fn build(dictionary: &Dictionary, shortest: usize) -> (Vec<u8>, Vec<usize>) {
    let words = &dictionary.words;
    // For each word, a longer one that holds it, and where.
    let mut hosts: Vec<Option<(usize, usize)>> = vec![None; words.len()];

    let reverse = |(codeword, word): (usize, &Vec<u8>)| {
        let mut reversed = word.clone();
        reversed.reverse();
        (reversed, codeword)
    };
    let mut reversed: Vec<(Vec<u8>, usize)> = words.iter().enumerate().map(reverse).collect();
    reversed.sort_unstable();
    for pair in reversed.windows(2) {
        let ((short, guest), (long, host)) = (&pair[0], &pair[1]);
        if long.starts_with(short) {
            hosts[*guest] = Some((*host, long.len() - short.len()));
        }
    }
    for (node, children) in dictionary.children.iter().enumerate() {
        if let (true, Some(&(_, child))) = (dictionary.is_word[node], children.first()) {
            hosts[usize::from(dictionary.closing[node])] =
                Some((dictionary.closing[child].into(), 0));
        }
    }

    let mut longest_first: Vec<usize> =
        (0..words.len()).filter(|&codeword| words[codeword].len() >= shortest).collect();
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
