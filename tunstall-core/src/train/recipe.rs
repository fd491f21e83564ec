//! The ways of making a dictionary from a sample.

use std::collections::VecDeque;

use tunstall_runtime::__private::SMALL_WORDS;

use super::grow::{Grower, Shape, Starts};
use super::model::{Model, Smoothing};
use super::sample::Item;
use super::small::Counts;
use super::{Preference, draft};
use crate::dictionary::quick::{Goal, Shuffled};
use crate::dictionary::tree::ROOT;
use crate::dictionary::written::WrittenWords;
use crate::dictionary::{Dictionary, textbook, written};
use crate::distribution::{Alphabet, Distribution, Natural, Weights};

/// Starts are pooled over several parses, since each new tree moves them. A large sample has enough with fewer.
const POOLED_SYMBOLS: usize = 2 << 20;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Recipe {
    /// The textbook code of the histogram, with a word for each other byte. Best for few symbols with no memory.
    Textbook,
    /// The tree of the quick trainer, which takes any narrower width that is smaller with its dictionary.
    Quick,
    /// A tree that fits in vector registers.
    Small,
    /// A plural tree, grown from where words began and from a model that fills in where those are too few.
    Grown { smoothing: Smoothing, start_prior: f32 },
}

const fn grown(order: usize, prior: f32, start_prior: f32) -> Recipe {
    Recipe::Grown { smoothing: Smoothing { order, prior }, start_prior }
}

/// From trusting nothing but the histogram to trusting nearly every repeat in the sample.
pub(super) const RECIPES: [Recipe; 7] = [
    Recipe::Textbook,
    grown(0, 0.0, 3000.0),
    grown(0, 0.0, 12.0),
    grown(1, 16.0, 40.0),
    grown(2, 64.0, 150.0),
    grown(24, 64.0, 300.0),
    grown(24, 3.0, 8.0),
];

/// Makes dictionaries from one body of data.
pub(super) struct DictionaryMaker<'a> {
    data: &'a [Item],
    counts: &'a [u64; 256],
    alphabet: &'a Alphabet,
    model: Model<'a>,
}

impl<'a> DictionaryMaker<'a> {
    pub(super) fn new(data: &'a [Item], counts: &'a [u64; 256], alphabet: &'a Alphabet) -> Self {
        Self { data, counts, alphabet, model: Model::new(data) }
    }

    /// `None` if the recipe cannot make a dictionary of that shape. A tree is grown `rounds` times, each from the parses
    /// of those before, and the first from that of `seed`.
    pub(super) fn fit(
        &mut self,
        recipe: Recipe,
        shape: Shape,
        seed: Option<&Dictionary>,
        rounds: usize,
    ) -> Option<Dictionary> {
        let (smoothing, start_prior) = match recipe {
            Recipe::Textbook => return self.textbook(shape),
            Recipe::Quick => return Some(self.quickly(shape)),
            Recipe::Small => {
                let mut counts = Counts::new(self.alphabet.symbols())?;
                counts.add(self.data.iter().flatten().copied());
                return Some(Dictionary::from_tree(
                    counts.grow(SMALL_WORDS.min(1 << shape.bits)).0,
                ));
            }
            Recipe::Grown { smoothing, start_prior } => (smoothing, start_prior),
        };
        self.model.set_smoothing(smoothing);
        let mut parses: VecDeque<Vec<u32>> = VecDeque::new();
        let mut latest: Option<Dictionary> = None;
        for _ in 0..rounds {
            parses.extend(
                latest.as_ref().or(seed).map(|dictionary| word_starts(dictionary, self.data)),
            );
            if parses.len() > (POOLED_SYMBOLS / self.data.len()).clamp(2, 6) {
                parses.pop_front();
            }
            let starts = Starts {
                positions: parses.iter().flatten().copied().collect(),
                parses: parses.len().max(1),
                prior: start_prior,
            };
            latest = Some(Dictionary::from_tree(Grower::grow(
                self.data,
                self.alphabet.symbols(),
                &mut self.model,
                shape,
                starts,
            )));
        }
        latest
    }

    fn quickly(&self, shape: Shape) -> Dictionary {
        let records: Vec<Vec<u8>> = self
            .data
            .split(Item::is_none)
            .map(|record| record.iter().flatten().copied().collect())
            .collect();
        let goal = Goal {
            widths: 1..=shape.bits,
            max_len: shape.max_len,
            ..draft::goal(self.alphabet, Preference::Balance)
        };
        Dictionary::from_tree(
            Shuffled::new(records.iter().map(Vec::as_slice), self.counts.iter().sum())
                .train(&goal)
                .1,
        )
    }

    fn textbook(&self, shape: Shape) -> Option<Dictionary> {
        let seen: Vec<u8> =
            (0..=u8::MAX).filter(|&byte| self.counts[usize::from(byte)] > 0).collect();
        let weights = Weights::new(
            seen.iter().map(|&byte| (byte, Natural::new(self.counts[usize::from(byte)]))).collect(),
        )?;
        let symbols = self.alphabet.symbols();
        let may_detour = symbols.len() > seen.len();
        let singles = if may_detour { symbols } else { &[] };
        let room = shape.words().checked_sub(singles.len()).filter(|&room| room >= seen.len())?;
        let tree =
            textbook::build(&Distribution::new(&seen, weights), room, Some(shape.max_len)).ok()?;
        let mut words: Vec<Vec<u8>> =
            Dictionary::from_tree(tree).words().map(<[u8]>::to_vec).collect();
        words.extend(singles.iter().map(|&symbol| vec![symbol]));
        words.sort();
        words.dedup();
        written::check(&WrittenWords::unlisted(words, may_detour), self.alphabet, None).ok()
    }
}

/// Where each word of `data` begins.
fn word_starts(dictionary: &Dictionary, data: &[Item]) -> Vec<u32> {
    let (mut starts, mut node) = (Vec::new(), None);
    for (position, &item) in (0..).zip(data) {
        node = item.and_then(|symbol| {
            node.and_then(|node| dictionary.child(node, symbol)).or_else(|| {
                starts.push(position);
                dictionary.child(ROOT, symbol)
            })
        });
    }
    starts
}
