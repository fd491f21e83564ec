//! Predicts a sample's next symbol from the symbols before it.
//!
//! A context's counts are blended with the prediction of the context one symbol shorter, which keeps a small sample
//! from being memorised. Contexts are counted only when first asked for.

use std::ops::Range;

use super::sample::Item;

/// How far a model trusts its sample.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Smoothing {
    /// The most symbols of context.
    pub(super) order: usize,
    /// How many observations the shorter context's prediction is worth.
    pub(super) prior: f32,
}

/// Taken off each count, since something seen once was probably chance.
const DISCOUNT: f32 = 0.8;

pub(super) type ContextId = usize;

pub(super) const NO_CONTEXT: ContextId = 0;

/// What comes at some positions of the sample.
#[derive(Default)]
pub(super) struct Followers {
    /// Each symbol, and where the positions after it now stand.
    pub(super) symbols: Vec<(u8, Range<usize>)>,
    /// How many positions there are, with those at which a record ends.
    total: usize,
}

impl Followers {
    pub(super) fn find(&self, symbol: u8) -> Option<usize> {
        self.symbols.binary_search_by_key(&symbol, |(symbol, _)| *symbol).ok()
    }
}

/// Sorts `positions[range]` by the symbol there, and moves each position on by one.
pub(super) fn split(sample: &[Item], positions: &mut [u32], range: Range<usize>) -> Followers {
    let mut keyed: Vec<(u8, u32)> = positions[range.clone()]
        .iter()
        .filter_map(|&at| Some(((*sample.get(at as usize)?)?, at + 1)))
        .collect();
    let mut followers = Followers { symbols: Vec::new(), total: range.len() };
    if keyed.len() < 64 {
        keyed.sort_unstable();
        let mut start = range.start;
        for run in keyed.chunk_by(|a, b| a.0 == b.0) {
            followers.symbols.push((run[0].0, start..start + run.len()));
            start += run.len();
        }
        positions[range].iter_mut().zip(keyed).for_each(|(position, (_, at))| *position = at);
        return followers;
    }
    let mut next = [0; 256];
    keyed.iter().for_each(|&(symbol, _)| next[usize::from(symbol)] += 1);
    let mut start = range.start;
    for (symbol, slot) in (0..=u8::MAX).zip(&mut next).filter(|(_, count)| **count > 0) {
        followers.symbols.push((symbol, start..start + *slot));
        (*slot, start) = (start, start + *slot);
    }
    for (symbol, at) in keyed {
        positions[next[usize::from(symbol)]] = at;
        next[usize::from(symbol)] += 1;
    }
    followers
}

struct Context {
    len: usize,
    /// The context without its oldest symbol.
    shorter: ContextId,
    followers: Followers,
    /// The context after each follower, once it has been asked for.
    longer: Vec<Option<ContextId>>,
}

pub(super) struct Model<'a> {
    sample: &'a [Item],
    positions: Vec<u32>,
    contexts: Vec<Context>,
    smoothing: Smoothing,
}

impl<'a> Model<'a> {
    pub(super) fn new(sample: &'a [Item]) -> Self {
        let smoothing = Smoothing { order: 0, prior: 0.0 };
        let mut model = Self {
            sample,
            positions: (0..sample.len() as u32).collect(),
            contexts: Vec::new(),
            smoothing,
        };
        model.count(0, NO_CONTEXT, 0..sample.len());
        model
    }

    /// The counts do not depend on the smoothing, so they are kept.
    pub(super) fn set_smoothing(&mut self, smoothing: Smoothing) {
        self.smoothing = smoothing;
    }

    fn count(&mut self, len: usize, shorter: ContextId, range: Range<usize>) -> ContextId {
        let followers = split(self.sample, &mut self.positions, range);
        self.contexts.push(Context {
            len,
            shorter,
            longer: vec![None; followers.symbols.len()],
            followers,
        });
        self.contexts.len() - 1
    }

    /// The longest known context once `symbol` has followed `context`. It recurses at most `order` deep.
    pub(super) fn advance(&mut self, context: ContextId, symbol: u8) -> ContextId {
        let Context { len, shorter, ref followers, .. } = self.contexts[context];
        let seen = followers.find(symbol);
        let place = seen
            .filter(|&place| len < self.smoothing.order && followers.symbols[place].1.len() > 1);
        if let Some(longer) = place.and_then(|place| self.contexts[context].longer[place]) {
            return longer;
        }
        let fallback =
            if context == NO_CONTEXT { NO_CONTEXT } else { self.advance(shorter, symbol) };
        let Some(place) = place else { return fallback };
        let longer = self.count(
            len + 1,
            fallback,
            self.contexts[context].followers.symbols[place].1.clone(),
        );
        self.contexts[context].longer[place] = Some(longer);
        longer
    }

    /// Adds `weight` times each symbol's probability after `context` to `shares`.
    pub(super) fn predict(&self, mut context: ContextId, mut weight: f32, shares: &mut [f32; 256]) {
        while context != NO_CONTEXT {
            weight = blend(
                &self.contexts[context].followers,
                weight,
                DISCOUNT,
                self.smoothing.prior,
                shares,
            );
            context = self.contexts[context].shorter;
        }
        blend(&self.contexts[NO_CONTEXT].followers, weight, 0.0, 0.0, shares);
    }
}

/// Spreads `weight` over the followers by their counts, and returns what the discounts and the prior leave.
pub(super) fn blend(
    followers: &Followers,
    weight: f32,
    discount: f32,
    prior: f32,
    shares: &mut [f32; 256],
) -> f32 {
    if followers.total == 0 {
        return weight;
    }
    let unit = weight / (followers.total as f32 + prior);
    for (symbol, range) in &followers.symbols {
        shares[usize::from(*symbol)] += (range.len() as f32 - discount) * unit;
    }
    (prior + discount * followers.symbols.len() as f32) * unit
}
