//! The leaves that the textbook construction may still expand, in exact order of probability.
//!
//! Big integers are slow, above all in the unoptimised build that a macro gets. So leaves known to tie travel as one
//! group, a heap orders groups by a floating-point logarithm, and only groups too close to the best for that to be
//! trusted are compared exactly. The logarithm never decides an order that exact arithmetic would not.

use std::cmp::{Ordering, Reverse};
use std::collections::{BTreeMap, BinaryHeap};

use super::tree::NodeId;
use crate::distribution::{Distribution, Natural, truncated_ratio};
use crate::error::Fault;

/// Far above the rounding error of a cost, which is a sum of at most 8,192 terms, each good to about 1e-16.
const TOLERANCE: f64 = 1e-9;

/// Bounds the time of exact comparisons, in products of two 64-bit digits.
const EXACT_WORK: u64 = 1 << 28;

/// One of the distinct probabilities that a symbol can have.
struct Factor<'a> {
    weight: &'a Natural,
    total: &'a Natural,
    cost: f64,
}

/// The probability and length shared by leaves that were expanded together.
#[derive(Default)]
struct Class {
    /// How many times each factor occurs in the probability.
    powers: BTreeMap<usize, i32>,
    /// The probability's negative logarithm.
    cost: f64,
    len: usize,
}

#[derive(Clone, Copy)]
pub(super) struct ClassId(usize);

/// Leaves whose parents share a class and whose last symbols share a factor.
struct Group {
    parent: usize,
    factor: usize,
    cost: f64,
    leaves: Vec<NodeId>,
}

pub(super) struct Frontier<'a> {
    factors: Vec<Factor<'a>>,
    /// For each table of the distribution, each symbol's factor.
    factor_of: Vec<[usize; 256]>,
    classes: Vec<Class>,
    groups: Vec<Group>,
    /// Groups by cost, whose bits sort as it does since it is never negative.
    distant: BinaryHeap<Reverse<(u64, usize)>>,
    /// Groups in exact order, the best last.
    contenders: Vec<usize>,
    work: u64,
}

impl<'a> Frontier<'a> {
    pub(super) fn new(source: &'a Distribution) -> Self {
        let (mut factors, mut known) = (Vec::new(), BTreeMap::new());
        let mut factor_of = vec![[0; 256]; source.tables.len()];
        for (table, row) in source.tables.iter().zip(&mut factor_of) {
            for &symbol in &source.symbols {
                let (weight, total) = (&table.exact[usize::from(symbol)], &table.total);
                row[usize::from(symbol)] = *known.entry((weight, total)).or_insert_with(|| {
                    let (mantissa, halvings) = truncated_ratio(weight, total);
                    let cost = (halvings as f64 - mantissa.log2()).abs();
                    factors.push(Factor { weight, total, cost });
                    factors.len() - 1
                });
            }
        }
        let classes = vec![Class::default()];
        Self {
            factors,
            factor_of,
            classes,
            groups: Vec::new(),
            distant: BinaryHeap::new(),
            contenders: Vec::new(),
            work: 0,
        }
    }

    /// Adds the children of a class, or of the root: each a node, the table that weighs it, and its symbol.
    pub(super) fn add(
        &mut self,
        parent: Option<ClassId>,
        leaves: impl IntoIterator<Item = (NodeId, usize, u8)>,
    ) {
        let parent = parent.map_or(0, |ClassId(class)| class);
        let mut by_factor: BTreeMap<usize, Vec<NodeId>> = BTreeMap::new();
        for (leaf, table, symbol) in leaves {
            by_factor.entry(self.factor_of[table][symbol as usize]).or_default().push(leaf);
        }
        for (factor, leaves) in by_factor {
            let cost = self.classes[parent].cost + self.factors[factor].cost;
            self.distant.push(Reverse((cost.to_bits(), self.groups.len())));
            self.groups.push(Group { parent, factor, cost, leaves });
        }
    }

    /// Removes the most probable leaves: the shortest, if leaves of several lengths tie.
    pub(super) fn take_best(&mut self) -> Result<Option<(ClassId, Vec<NodeId>)>, Fault> {
        while let Some(&Reverse((_, group))) = self.distant.peek() {
            if self.contenders.last().is_some_and(|&best| self.clearly_better(best, group)) {
                break;
            }
            self.distant.pop();
            self.admit(group)?;
        }
        let Some(best) = self.contenders.pop() else { return Ok(None) };
        let Group { parent, factor, cost, ref mut leaves } = self.groups[best];
        let mut powers = self.classes[parent].powers.clone();
        *powers.entry(factor).or_default() += 1;
        self.classes.push(Class { powers, cost, len: self.classes[parent].len + 1 });
        Ok(Some((ClassId(self.classes.len() - 1), std::mem::take(leaves))))
    }

    /// Puts a group in its place among the contenders, or merges it with one that it ties with.
    fn admit(&mut self, group: usize) -> Result<(), Fault> {
        let (mut low, mut high) = (0, self.contenders.len());
        while low < high {
            let middle = (low + high) / 2;
            let rival = self.contenders[middle];
            let len = |group: usize| self.classes[self.groups[group].parent].len;
            let shorter_first = len(rival).cmp(&len(group));
            match self.compare_probability(group, rival)?.then(shorter_first) {
                Ordering::Greater => low = middle + 1,
                Ordering::Less => high = middle,
                Ordering::Equal => {
                    let leaves = std::mem::take(&mut self.groups[group].leaves);
                    self.groups[rival].leaves.extend(leaves);
                    return Ok(());
                }
            }
        }
        self.contenders.insert(low, group);
        Ok(())
    }

    fn clearly_better(&self, a: usize, b: usize) -> bool {
        let cost = self.groups[a].cost;
        cost + TOLERANCE * (1.0 + cost) < self.groups[b].cost
    }

    fn compare_probability(&mut self, a: usize, b: usize) -> Result<Ordering, Fault> {
        if self.clearly_better(a, b) {
            return Ok(Ordering::Greater);
        }
        if self.clearly_better(b, a) {
            return Ok(Ordering::Less);
        }
        let (a, b) = (&self.groups[a], &self.groups[b]);
        if a.cost.is_infinite() {
            return Ok(Ordering::Equal);
        }
        // What is left of a / b once common factors cancel.
        let mut powers = self.classes[a.parent].powers.clone();
        let below = self.classes[b.parent].powers.iter().map(|(&factor, &power)| (factor, -power));
        for (factor, power) in below.chain([(a.factor, 1), (b.factor, -1)]) {
            *powers.entry(factor).or_default() += power;
        }
        powers.retain(|&factor, power| {
            *power != 0 && self.factors[factor].weight != self.factors[factor].total
        });
        match (powers.values().any(|&power| power > 0), powers.values().any(|&power| power < 0)) {
            (true, true) => self.compare_with_one(&powers),
            (only_above, only_below) => Ok(only_below.cmp(&only_above)),
        }
    }

    fn compare_with_one(&mut self, powers: &BTreeMap<usize, i32>) -> Result<Ordering, Fault> {
        let bits = |(&factor, power): (&usize, &i32)| {
            self.factors[factor].total.bits() * u64::from(power.unsigned_abs())
        };
        self.work =
            self.work.saturating_add((powers.iter().map(bits).sum::<u64>() / 64).saturating_pow(2));
        if self.work > EXACT_WORK {
            return Err(Fault::new("these weights give words so nearly equal in probability that ordering them would take too long")
                .help("round the weights to fewer digits"));
        }
        let (mut above, mut below) = (Natural::new(1u8), Natural::new(1u8));
        for (&factor, &power) in powers {
            let Factor { weight, total, .. } = self.factors[factor];
            let (up, down) = if power > 0 { (weight, total) } else { (total, weight) };
            above = &above * &up.pow(power.unsigned_abs());
            below = &below * &down.pow(power.unsigned_abs());
        }
        Ok(above.cmp(&below))
    }
}
