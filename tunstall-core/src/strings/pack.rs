//! Packs strings as the run time's `PairTable` reads them, with as many pairs as make the whole table smallest.

use tunstall_runtime::__private::STRINGS_PER_GROUP;

use super::pairing::{Pair, replace_pairs};
use crate::dictionary::bits_for;
use crate::dictionary::stored::fields::FieldWriter;
use crate::limits;

/// What ends each string of a plain table. UTF-8 has no such byte.
const PLAIN_END: u8 = 0xFF;

/// The fields of the run time's `PairTable`.
pub(crate) struct Packed {
    pub(crate) bytes: Vec<u8>,
    pub(crate) bits: u32,
    pub(crate) symbols: usize,
    pub(crate) offset_bytes: usize,
    pub(crate) codewords_at: usize,
    pub(crate) ends_from: usize,
    pub(crate) end: usize,
    /// The most second halves that wait while a word is spelled out.
    #[cfg_attr(not(feature = "export"), expect(dead_code))]
    pub(crate) stack_len: usize,
}

/// What the size of a table depends on.
#[derive(Clone, Copy)]
struct Counts {
    symbols: usize,
    pairs: usize,
    /// Those of the pairs and of the strings.
    codewords: usize,
    offsets: usize,
}

impl Counts {
    fn bits(&self) -> u32 {
        bits_for(self.symbols + self.pairs + 1)
    }

    fn offset_bytes(&self) -> usize {
        bits_for(self.codewords).div_ceil(8) as usize
    }

    fn codewords_at(&self) -> usize {
        self.symbols + self.offsets * self.offset_bytes()
    }

    /// A spare byte at the end lets C read every codeword with the same number of bytes.
    fn len(&self) -> usize {
        self.codewords_at() + (self.codewords * self.bits() as usize).div_ceil(8) + 1
    }
}

impl Packed {
    /// The smaller of the compressed table and the plain one.
    pub(crate) fn of(texts: &[Vec<u8>]) -> Self {
        let mut occurs = [false; 256];
        texts.iter().flatten().for_each(|&byte| occurs[usize::from(byte)] = true);
        let alphabet = Vec::from_iter((0..=u8::MAX).filter(|&byte| occurs[usize::from(byte)]));
        let (mut places, end, mut symbols) = ([0; 256], alphabet.len(), Vec::new());
        alphabet.iter().enumerate().for_each(|(place, &byte)| places[usize::from(byte)] = place);
        for text in texts {
            symbols.extend(text.iter().map(|&byte| places[usize::from(byte)]));
            symbols.push(end);
        }

        let (pairs, words) = replace_pairs(&symbols, end, limits::WORDS - end - 1);
        let mut counts = Counts {
            symbols: end,
            pairs: 0,
            codewords: symbols.len(),
            offsets: texts.len().saturating_sub(1) / STRINGS_PER_GROUP,
        };
        let mut best = counts;
        for pair in &pairs {
            counts = Counts {
                pairs: counts.pairs + 1,
                codewords: counts.codewords + 2 - pair.uses,
                ..counts
            };
            best = if counts.len() < best.len() { counts } else { best };
        }
        if alphabet.is_empty() || symbols.len() <= best.len() && !occurs[usize::from(PLAIN_END)] {
            let bytes =
                texts.iter().flat_map(|text| text.iter().copied().chain([PLAIN_END])).collect();
            let end = PLAIN_END.into();
            return Self {
                bytes,
                bits: 8,
                symbols: 0,
                offset_bytes: 0,
                codewords_at: 0,
                ends_from: end,
                end,
                stack_len: 0,
            };
        }
        Self::with_pairs(alphabet, &pairs, words, best)
    }

    /// `words` may have more pairs than `counts` allows, and those are split again.
    fn with_pairs(
        mut bytes: Vec<u8>,
        pairs: &[Pair],
        mut words: Vec<usize>,
        counts: Counts,
    ) -> Self {
        let (first_pair, kept) = (counts.symbols + 1, &pairs[..counts.pairs]);
        let (mut is_ending, mut stack_lens) = (
            Vec::from_iter((0..first_pair).map(|word| word == counts.symbols)),
            vec![0; first_pair],
        );
        for &Pair { halves: [first, second], .. } in kept {
            is_ending.push(is_ending[second]);
            stack_lens.push(usize::max(stack_lens[first] + 1, stack_lens[second]));
        }
        let mut order = Vec::from_iter(0..is_ending.len());
        order.sort_by_key(|&word| (is_ending[word], word == counts.symbols));
        let mut numbers = vec![0; order.len()];
        order.iter().enumerate().for_each(|(number, &word)| numbers[word] = number);

        let mut codewords = Vec::from_iter(
            order
                .iter()
                .filter_map(|word| kept.get(word.checked_sub(first_pair)?))
                .flat_map(|pair| pair.halves),
        );
        let mut strings = 0;
        words.reverse();
        while let Some(word) = words.pop() {
            if word >= is_ending.len() {
                words.extend(pairs[word - first_pair].halves.iter().rev());
                continue;
            }
            codewords.push(word);
            strings += usize::from(is_ending[word]);
            if is_ending[word] && strings % STRINGS_PER_GROUP == 0 && !words.is_empty() {
                bytes.extend_from_slice(
                    &(codewords.len() as u32).to_le_bytes()[..counts.offset_bytes()],
                );
            }
        }
        let mut fields = FieldWriter::default();
        codewords.iter().for_each(|&word| fields.push(numbers[word], counts.bits()));
        bytes.extend(fields.bytes.into_iter().chain([0]));
        debug_assert_eq!(bytes.len(), counts.len());
        Self {
            bytes,
            bits: counts.bits(),
            symbols: counts.symbols,
            offset_bytes: if counts.offsets > 0 { counts.offset_bytes() } else { 0 },
            codewords_at: counts.codewords_at(),
            ends_from: is_ending.iter().filter(|&&is_ending| !is_ending).count(),
            end: order.len() - 1,
            stack_len: stack_lens.into_iter().max().unwrap_or(0),
        }
    }
}
