//! Re-Pair: replace the commonest pair of neighbours by a new word, again and again.
//!
//! ```text
//! a b a b a a b      (a, b) comes three times
//! X X a X            and becomes X
//! ```
//!
//! Each position knows its pair, and each pair its positions, so a replacement takes constant time. There is no hashing, which would be slow in
//! the unoptimised build that a macro gets.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tunstall_runtime::__private::MOST_PAIR_DEPTH;

const NONE: usize = usize::MAX;
/// A pair takes two codewords, so it must save more than two.
const LEAST_USES: usize = 3;

/// A word of two shorter ones.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub(super) halves: [usize; 2],
    /// How many codewords of the text it saved.
    pub(super) uses: usize,
}

#[derive(Clone, Copy)]
struct Position {
    word: usize,
    before: usize,
    after: usize,
    /// The candidate that it makes with the word after it.
    candidate: usize,
}

struct Candidate {
    halves: [usize; 2],
    count: usize,
    /// These include any that have since become part of another pair.
    positions: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Word {
    depth: usize,
    /// No pair goes on after the end of a string.
    is_ending: bool,
    /// The candidates that it last made as a first and as a second half.
    latest: [usize; 2],
}

struct Text {
    positions: Vec<Position>,
    candidates: Vec<Candidate>,
    words: Vec<Word>,
}

/// Words 0 to `end` are symbols, and the pairs follow. Returns up to `room` pairs, in the order that they were made, and the text in those.
pub(super) fn replace_pairs(symbols: &[usize], end: usize, room: usize) -> (Vec<Pair>, Vec<usize>) {
    let position = |(at, &word): (usize, &usize)| Position {
        word,
        before: at.wrapping_sub(1),
        after: at + 1,
        candidate: NONE,
    };
    let mut text = Text {
        positions: symbols.iter().enumerate().map(position).collect(),
        candidates: Vec::new(),
        words: (0..=end)
            .map(|word| Word { depth: 0, is_ending: word == end, latest: [NONE; 2] })
            .collect(),
    };
    let mut known = vec![NONE; (end + 1) * (end + 1)];
    for at in 1..symbols.len() {
        let known = &mut known[symbols[at - 1] * (end + 1) + symbols[at]];
        *known = text.count(at - 1, *known);
    }

    let (mut pairs, mut queue, mut queued) = (Vec::new(), BinaryHeap::new(), 0);
    while pairs.len() < room {
        let new = text
            .candidates
            .iter()
            .enumerate()
            .skip(queued)
            .filter(|(_, candidate)| candidate.count >= LEAST_USES);
        queue.extend(new.map(|(number, candidate)| (candidate.count, Reverse(number))));
        queued = text.candidates.len();
        let Some((queued_count, Reverse(best))) = queue.pop() else { break };
        // A count only falls, so one that is still as it was queued is the greatest.
        match text.candidates[best].count {
            count if count == queued_count => pairs.push(text.replace(best)),
            count if count >= LEAST_USES => queue.push((count, Reverse(best))),
            _ => {}
        }
    }
    (
        pairs,
        text.positions.iter().map(|position| position.word).filter(|&word| word != NONE).collect(),
    )
}

impl Text {
    /// Counts the pair that starts `at` a position, if it may become a word. Returns its candidate, which `likely` may already be.
    fn count(&mut self, at: usize, likely: usize) -> usize {
        let halves = [self.positions[at].word, self.positions[self.positions[at].after].word];
        let (first, second) = (self.words[halves[0]], self.words[halves[1]]);
        if first.is_ending || first.depth == MOST_PAIR_DEPTH || second.depth == MOST_PAIR_DEPTH {
            return NONE;
        }
        let is_known = likely != NONE
            && self.candidates[likely].halves[0] == halves[0]
            && self.candidates[likely].halves[1] == halves[1];
        let number = if is_known { likely } else { self.candidates.len() };
        if !is_known {
            self.candidates.push(Candidate { halves, count: 0, positions: Vec::new() });
        }
        let candidate = &mut self.candidates[number];
        candidate.count += 1;
        candidate.positions.push(at);
        self.positions[at].candidate = number;
        number
    }

    fn uncount(&mut self, at: usize) {
        let candidate = std::mem::replace(&mut self.positions[at].candidate, NONE);
        if candidate != NONE {
            self.candidates[candidate].count -= 1;
        }
    }

    fn replace(&mut self, candidate: usize) -> Pair {
        let (halves, word, mut made) =
            (self.candidates[candidate].halves, self.words.len(), Vec::new());
        let (first, second) = (self.words[halves[0]], self.words[halves[1]]);
        self.words.push(Word {
            depth: first.depth.max(second.depth) + 1,
            is_ending: second.is_ending,
            latest: [NONE; 2],
        });
        for at in std::mem::take(&mut self.candidates[candidate].positions) {
            let Position { before, after: removed, candidate: current, .. } = self.positions[at];
            if current != candidate {
                continue;
            }
            self.uncount(at);
            self.uncount(removed);
            let after = self.positions[removed].after;
            self.positions[removed].word = NONE;
            (self.positions[at].word, self.positions[at].after) = (word, after);
            if before != NONE {
                self.uncount(before);
            }
            if after < self.positions.len() {
                self.positions[after].before = at;
            }
            made.push(at);
        }
        // Every new pair has the new word, so its other half is enough to find it.
        for &at in &made {
            let Position { before, after, .. } = self.positions[at];
            if before != NONE && self.positions[before].word != word {
                let other = self.positions[before].word;
                self.words[other].latest[0] = self.count(before, self.words[other].latest[0]);
            }
            if after < self.positions.len() {
                let other = self.positions[after].word;
                self.words[other].latest[1] = self.count(at, self.words[other].latest[1]);
            }
        }
        Pair { halves, uses: made.len() }
    }
}
