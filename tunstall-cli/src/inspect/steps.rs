//! The construction, one expansion at a time.

use std::io::{self, Write};
use std::ops::Range;

use tunstall_core::{Method, Spec, TreeNode};

use super::{probability, show};

/// Up to this many words, each step also lists the whole dictionary.
const MOST_LISTED_WORDS: usize = 16;

/// Children that one node was given in a row.
pub(super) struct Step {
    pub(super) parent: usize,
    pub(super) children: Range<usize>,
    /// How many words there are afterwards.
    pub(super) words: usize,
    /// Whether the parent then has every child, and so no codeword.
    completes: bool,
}

/// The first step gives the root its children. Written words have no steps.
pub(super) fn of(spec: &Spec, nodes: &[TreeNode]) -> Vec<Step> {
    let (mut steps, mut children) = (Vec::new(), vec![0; nodes.len()]);
    let (mut start, mut words) = (1, 1);
    for siblings in
        nodes[1..].chunk_by(|a, b| a.parent == b.parent).filter(|_| spec.method() != Method::Words)
    {
        let parent = siblings[0].parent;
        children[parent] += siblings.len();
        let completes = children[parent] == spec.alphabet().symbols().len();
        words = words + siblings.len() - usize::from(completes);
        steps.push(Step { parent, children: start..start + siblings.len(), words, completes });
        start += siblings.len();
    }
    steps
}

pub(super) fn write(
    out: &mut impl Write,
    spec: &Spec,
    nodes: &[TreeNode],
    steps: &[Step],
) -> io::Result<()> {
    if steps.is_empty() {
        return writeln!(out, "The spec lists its words, so there are no steps to show.\n");
    }
    let describe = |node: usize| {
        let decimal = probability(nodes[node].probability.unwrap_or(0.0));
        let fraction = nodes[node].fraction.filter(|&(_, denominator)| denominator > 1);
        let fraction = fraction.map_or(String::new(), |(numerator, denominator)| {
            format!("{numerator}/{denominator} = ")
        });
        format!("\"{}\" {fraction}{decimal}", show(spec.alphabet(), nodes, node))
    };
    let (mut mean_word_len, mut words) = (0.0, Vec::new());
    for (number, step) in steps.iter().enumerate() {
        match (number, step.completes && step.children.len() == spec.alphabet().symbols().len()) {
            (0, _) => writeln!(out, "Start with one word for each symbol.")?,
            (_, true) => writeln!(
                out,
                "Step {number}: expand the most probable word, {}.",
                describe(step.parent)
            )?,
            (_, false) => writeln!(out, "Step {number}: extend {}.", describe(step.parent))?,
        }
        writeln!(
            out,
            "  new: {}",
            step.children.clone().map(describe).collect::<Vec<_>>().join(", ")
        )?;
        if step.words <= MOST_LISTED_WORDS {
            words.retain(|&word| !step.completes || word != step.parent);
            words.extend(step.children.clone());
            let mut sorted: Vec<String> = words
                .iter()
                .map(|&word| format!("\"{}\"", show(spec.alphabet(), nodes, word)))
                .collect();
            sorted.sort();
            writeln!(out, "  all: {}", sorted.join(" "))?;
        }
        let bits = step.words.next_power_of_two().trailing_zeros().max(1);
        write!(out, "  {} words in {bits} {}", step.words, if bits == 1 { "bit" } else { "bits" })?;
        // A plural code's first symbols depend on the finished tree, and so would these figures.
        if spec.method() == Method::Tunstall {
            mean_word_len +=
                step.children.clone().filter_map(|child| nodes[child].probability).sum::<f64>();
            write!(
                out,
                "; {mean_word_len:.4} symbols per word, {:.4} bits per symbol",
                f64::from(bits) / mean_word_len
            )?;
        }
        writeln!(out, "\n")?;
    }
    Ok(())
}
