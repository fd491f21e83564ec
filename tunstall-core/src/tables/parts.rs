//! The words of a `bit` spec as packed bits. See the run time's `PackedBits` for the format.

use tunstall_runtime::__private::PART_SYMBOLS;

use crate::dictionary::Dictionary;

/// Another part costs every word about as much as it would to take one word in this many the plain way.
const LONG_WORD_COST: usize = 12;

pub(crate) fn build(dictionary: &Dictionary) -> Vec<u8> {
    let words = &dictionary.words;
    let cost = |&parts: &usize| {
        parts * words.len()
            + LONG_WORD_COST * words.iter().filter(|word| word.len() > parts * PART_SYMBOLS).count()
    };
    let parts = [1, 2, 4].into_iter().min_by_key(cost).unwrap_or(1);
    let mut table = vec![[0; 8]; parts << dictionary.bits()];
    for (slot, word) in table
        .chunks_mut(parts)
        .zip(words.iter())
        .filter(|(_, word)| word.len() <= parts * PART_SYMBOLS)
    {
        for (part, symbols) in slot.iter_mut().zip(word.chunks(PART_SYMBOLS)) {
            let bits = symbols.iter().rev().fold(0, |bits, &symbol| bits << 1 | u64::from(symbol));
            *part = (bits << 8 | symbols.len() as u64).to_le_bytes();
        }
    }
    table.into_flattened()
}
