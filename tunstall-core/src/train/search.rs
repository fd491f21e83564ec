//! Chooses a recipe, a width and a word length by trying them on data that they were not fitted to.

use super::grow::Shape;
use super::recipe::{DictionaryMaker, Recipe};
use super::{Preference, Progress};
use crate::analysis::Figures;
use crate::code::Code;
use crate::dictionary::tree::ROOT;
use crate::dictionary::{Dictionary, bits_for};
use crate::distribution::Values;
use crate::limits;
use crate::spec::Layout;
use crate::tables::{ParserTable, Plan, Tables, arrays, speed};

/// Usually the fastest width: wider tables miss the first-level cache more, and narrower codes have shorter words.
const USUAL_BITS: u32 = 12;

/// Past this the tables crowd the second-level cache, so a wider code has to be asked for.
const WIDEST_BITS: u32 = 14;

/// The longest word that the tuned decoder takes.
const LONGEST: usize = 255;

/// Word lengths within which the decoder copies less, longest first.
const SHORTER: [usize; 6] = [57, 32, 15, 8, 4, 3];

/// How many widths, of those about as small as any, are tried with shorter words.
const SHORTENED_WIDTHS: usize = 3;

/// Words longer than [`LONGEST`] are tried once the mean is this long, since the limit then cuts many short.
const LONG_MEAN: f64 = 32.0;

/// By default, sizes within this factor count as equal.
const BALANCE: f64 = 1.01;

pub(super) struct Limits<'a> {
    pub(super) bits: Option<u32>,
    pub(super) max_table_bytes: usize,
    pub(super) prefer: Preference,
    pub(super) plan: Plan<'a>,
    /// The bits that are stored beside each symbol.
    pub(super) raw_rate: f64,
    /// A recipe whose first code within the limits is to be taken, with no search.
    pub(super) only: Option<Recipe>,
}

impl<'a> Limits<'a> {
    /// The tables of `dictionary` and the plan that gives them, if they are within the budget in Rust and in C. A shortcut gives way first.
    pub(super) fn admit(&self, dictionary: &Dictionary) -> Option<(Tables, Plan<'a>)> {
        let (mut plan, mut tables) = (self.plan, Tables::build(dictionary, self.plan));
        let wanted = self.max_table_bytes;
        if let ParserTable::Transitions(parser) = &tables.parser
            && tables.bytes() > wanted
            && let shortcuts @ 1.. = parser.shortcut_table.len() + tables.pairs.len()
        {
            plan.shortcut_bytes = wanted.saturating_sub(tables.bytes() - shortcuts);
            tables = Tables::build(dictionary, plan);
        }
        (tables.bytes() <= wanted && arrays::bytes(dictionary, plan.layout, plan.values) <= wanted)
            .then_some((tables, plan))
    }
}

pub(super) struct Attempt {
    pub(super) recipe: Recipe,
    pub(super) shape: Shape,
    pub(super) code: Code,
    /// On the held-out data.
    pub(super) figures: Figures,
    /// About the picoseconds that decoding a symbol takes, or `None` if the code is past the limits.
    cost: Option<f64>,
    table_bytes: usize,
}

pub(super) struct Search<'a> {
    pub(super) maker: DictionaryMaker<'a>,
    pub(super) held_out: &'a [Vec<u8>],
    pub(super) recipes: &'a [Recipe],
    pub(super) limits: &'a Limits<'a>,
    pub(super) report: &'a mut dyn FnMut(Progress),
    pub(super) trials: Vec<Attempt>,
}

impl Search<'_> {
    /// The best trial and the least rate of any, or `None` if nothing is within the limits.
    pub(super) fn run(mut self) -> Option<(Attempt, f64)> {
        let narrowest = bits_for(self.limits.plan.alphabet.symbols().len());
        // The compact layout takes three bytes per word, and its pool about one more.
        let affordable = (self.limits.max_table_bytes / 4).max(2).ilog2().clamp(narrowest, 16);
        let bits = self.limits.bits.unwrap_or(USUAL_BITS.min(affordable));
        if let Some(recipe) = self.limits.only {
            let widest = self.limits.bits.unwrap_or(WIDEST_BITS.min(affordable));
            let within_limits = |bits: u32| {
                self.attempt(recipe, Shape::new(bits, LONGEST), None)
                    .filter(|&trial| self.trials[trial].cost.is_some())
            };
            let chosen = (narrowest..=widest).rev().find_map(within_limits)?;
            return Some(self.take(chosen));
        }
        let mut ranked: Vec<usize> = self
            .recipes
            .iter()
            .filter_map(|&recipe| self.attempt(recipe, Shape::new(bits, LONGEST), None))
            .collect();
        ranked.sort_by(|&a, &b| self.rate(a).total_cmp(&self.rate(b)));
        let &Attempt { recipe, figures, .. } = &self.trials[*ranked.first()?];
        if figures.mean_word_len >= LONG_MEAN {
            let shape = Shape::new(bits, limits::WORD_LEN);
            for recipe in self
                .recipes
                .iter()
                .copied()
                .filter(|&other| [Recipe::Textbook, recipe].contains(&other))
            {
                self.attempt(recipe, shape, Some(ranked[0]));
            }
        }
        let textbook = self
            .trials
            .iter()
            .rposition(|trial| trial.recipe == Recipe::Textbook && trial.cost.is_some());

        if self.limits.bits.is_none() {
            let widest =
                if self.limits.prefer == Preference::Size { limits::BITS } else { WIDEST_BITS };
            // Wider trees lean more on their model, so the runners-up may overtake.
            for &leader in ranked.iter().take(3) {
                if self.rate(leader) <= self.rate(ranked[0]) * 1.05 {
                    self.vary_width(leader, bits + 1..=widest.min(affordable + 1));
                }
            }
            self.vary_width(*ranked.first()?, (narrowest..bits).rev());
        }
        let mut starts = self.small_enough();
        // The smallest trial of each width, nearest to the usual width first.
        starts.sort_by(|&a, &b| self.rate(a).total_cmp(&self.rate(b)));
        starts.sort_by_key(|&trial| (self.bits(trial).abs_diff(USUAL_BITS), self.bits(trial)));
        starts.dedup_by_key(|trial| self.bits(*trial));
        if starts.is_empty() {
            // Shorter words may yet bring the tables within the budget.
            starts.push(*ranked.first()?);
        }
        starts.into_iter().take(SHORTENED_WIDTHS).for_each(|start| self.vary_length(start));
        let chosen = match self.choose(textbook) {
            Some(trial) if self.trials[trial].code.dictionary().max_word_len() > 1 => trial,
            singles => {
                let fewer = self.with_fewer_words(recipe);
                singles
                    .into_iter()
                    .chain(fewer)
                    .min_by(|&a, &b| self.rate(a).total_cmp(&self.rate(b)))?
            }
        };
        Some(self.take(chosen))
    }

    /// The last resort for a tight budget: a width with some of its codewords unused. That is the given one, or else the narrowest
    /// that has room for more than single symbols.
    fn with_fewer_words(&mut self, recipe: Recipe) -> Option<usize> {
        const STEPS: usize = 16;
        let Limits { bits: given, plan, .. } = *self.limits;
        let symbols = plan.alphabet.symbols().len();
        let bits = given.unwrap_or(bits_for(symbols + 1));
        (1..STEPS)
            .map(|step| Shape { unused: (step << bits) / STEPS, ..Shape::new(bits, LONGEST) })
            .take_while(|shape| plan.layout == Layout::Compact && shape.words() > symbols)
            .find_map(|shape| {
                self.attempt(recipe, shape, None).filter(|&trial| self.trials[trial].cost.is_some())
            })
    }

    fn take(mut self, trial: usize) -> (Attempt, f64) {
        let least = self.smallest().unwrap_or(f64::INFINITY) + self.limits.raw_rate;
        (self.trials.swap_remove(trial), least)
    }

    /// The fastest of the trials that are about as small as any.
    fn choose(&self, textbook: Option<usize>) -> Option<usize> {
        let cost = |trial: usize| self.trials[trial].cost.unwrap_or(f64::INFINITY);
        let fastest =
            self.small_enough().into_iter().min_by(|&a, &b| cost(a).total_cmp(&cost(b)))?;
        // Bits get the `textbook` code from one line of spec, so training must clearly beat that or give it.
        let is_bits = matches!(self.limits.plan.values, Values::Bits(_))
            && matches!(self.limits.prefer, Preference::Balance | Preference::Size);
        textbook
            .filter(|&textbook| is_bits && self.rate(textbook) < BALANCE * self.rate(fastest))
            .or(Some(fastest))
    }

    /// That of the codewords alone.
    fn rate(&self, trial: usize) -> f64 {
        self.trials[trial].figures.rate - self.limits.raw_rate
    }

    /// Whether a code with a quarter of the words or tables is within 1 % of the least whole size, raw bits included.
    fn is_wasteful(&self, trial: usize) -> bool {
        let allowed = self.trials.iter().filter(|trial| trial.cost.is_some());
        let least = allowed.clone().map(|trial| trial.figures.rate).fold(f64::INFINITY, f64::min);
        let large = &self.trials[trial];
        let is_as_good = |small: &Attempt| {
            (small.shape.bits + 2 <= large.shape.bits || small.table_bytes <= large.table_bytes / 4)
                && small.figures.rate < BALANCE * least
        };
        self.limits.prefer == Preference::Balance && allowed.clone().any(is_as_good)
    }

    /// Tries `widths` in turn, while each is an improvement or the one before was past the limits.
    fn vary_width(&mut self, mut previous: usize, widths: impl Iterator<Item = u32>) {
        for bits in widths {
            let Attempt { recipe, shape, cost, .. } = self.trials[previous];
            if cost.is_none() && bits > shape.bits {
                return;
            }
            let Some(next) = self.attempt(recipe, Shape { bits, ..shape }, Some(previous)) else {
                return;
            };
            let whole_rate = |trial: usize| self.trials[trial].figures.rate;
            let allowance =
                if bits < shape.bits { self.tolerance() } else { self.tolerance() - 0.005 };
            if cost.is_some() && whole_rate(next) > whole_rate(previous) * allowance.max(1.0) {
                return;
            }
            previous = next;
        }
    }

    /// Tries ever shorter words, until that costs too much.
    fn vary_length(&mut self, start: usize) {
        let Attempt { recipe, shape, .. } = self.trials[start];
        let longest = self.trials[start].code.dictionary().max_word_len();
        for max_len in SHORTER.into_iter().filter(|&len| len < longest) {
            let Some(next) = self.attempt(recipe, Shape { max_len, ..shape }, Some(start)) else {
                return;
            };
            if self.trials[next].cost.is_some()
                && self.rate(next) > self.smallest().unwrap_or(f64::INFINITY) * self.tolerance()
            {
                return;
            }
        }
    }

    fn attempt(&mut self, recipe: Recipe, shape: Shape, seed: Option<usize>) -> Option<usize> {
        (self.report)(Progress { tried: self.trials.len(), bits: shape.bits });
        let seed = seed.map(|trial| self.trials[trial].code.dictionary());
        let dictionary = self.maker.fit(recipe, shape, seed, if seed.is_some() { 3 } else { 4 })?;
        let tables = self.limits.admit(&dictionary);
        let code = Code::new(dictionary, Plan { shortcut_bytes: 0, ..self.limits.plan });
        let figures = Figures::measure_each(&code, self.held_out.iter().map(Vec::as_slice))
            .ok()??
            .beside(self.limits.raw_rate);
        let table_bytes = tables.as_ref().map_or(usize::MAX, |(tables, _)| tables.bytes());
        let cost = tables.map(|(tables, _)| {
            let counts = word_lengths(code.dictionary(), self.held_out);
            let symbols: usize = self.held_out.iter().map(Vec::len).sum();
            speed::picoseconds(tables.words.shape.layout, code.dictionary().bits(), &counts) as f64
                / symbols as f64
        });
        self.trials.push(Attempt { recipe, shape, code, figures, cost, table_bytes });
        Some(self.trials.len() - 1)
    }

    fn bits(&self, trial: usize) -> u32 {
        self.trials[trial].shape.bits
    }

    /// Codes within this of the smallest count as equally small, and the fastest of them wins.
    fn tolerance(&self) -> f64 {
        match self.limits.prefer {
            Preference::Size => 1.0,
            Preference::Balance => BALANCE,
            Preference::Speed => 1.055,
            Preference::Fastest => 1.11,
        }
    }

    fn admitted(&self) -> impl Iterator<Item = usize> {
        (0..self.trials.len())
            .filter(|&trial| self.trials[trial].cost.is_some() && !self.is_wasteful(trial))
    }

    fn smallest(&self) -> Option<f64> {
        self.admitted().map(|trial| self.rate(trial)).min_by(f64::total_cmp)
    }

    /// The trials within the limits that are about as small as any.
    fn small_enough(&self) -> Vec<usize> {
        let most = self.smallest().unwrap_or(0.0) * self.tolerance();
        self.admitted().filter(|&trial| self.rate(trial) <= most).collect()
    }
}

/// How many of the words that `records` are parsed into have each length.
fn word_lengths(dictionary: &Dictionary, records: &[Vec<u8>]) -> Vec<usize> {
    let mut counts = vec![0; dictionary.max_word_len() + 1];
    for record in records {
        let mut node = ROOT;
        for &symbol in record {
            node = dictionary.child(node, symbol).unwrap_or_else(|| {
                counts[dictionary.tree.nodes[node].depth] += 1;
                dictionary.child(ROOT, symbol).unwrap_or(ROOT)
            });
        }
        counts[dictionary.tree.nodes[node].depth] += 1;
    }
    counts
}
