//! The report for scripts. Keys may be added in later releases, and none is removed.

use serde_json::{Value, json};
use tunstall_core::{Analysis, Figures, TreeNode};

use super::steps::Step;
use super::{Report, ending_probabilities, show};

pub(super) fn of(report: &Report<'_>, nodes: &[TreeNode], steps: Option<&[Step]>) -> Value {
    let Report { spec, analysis, .. } = report;
    let neighbour = |(bits, analysis): &(u32, Analysis)| json!({ "bits": bits, "words": analysis.words, "rate": analysis.expected.map(|expected| expected.rate), "table_bytes": analysis.table_bytes });
    let mut all = json!({
        "method": spec.method().name(),
        "symbols": spec.alphabet().symbols().len(),
        "words": analysis.words,
        "bits": analysis.bits,
        "unused_codewords": analysis.unused_codewords,
        "min_word_len": analysis.min_word_len,
        "max_word_len": analysis.max_word_len,
        "length_ratio": report.length_ratio(),
        "prefix_free": analysis.prefix_free,
        "table_bytes": analysis.table_bytes,
        "fingerprint": format!("{:#018x}", analysis.fingerprint),
    });
    add_figures(&mut all, analysis.expected.as_ref());
    all["neighbours"] = report.neighbours.iter().map(neighbour).collect();
    if let Some(super::Measured { symbols, figures: measured, .. }) = &report.measured {
        all["sample"] = json!({ "symbols": symbols });
        add_figures(&mut all["sample"], Some(measured));
    }
    if let Some(steps) = steps {
        let describe = |node: usize| json!({ "word": show(spec, nodes, node), "probability": nodes[node].probability });
        let step = |step: &Step| json!({ "expanded": describe(step.parent), "added": Value::from_iter(step.children.clone().map(describe)), "words": step.words });
        all["steps"] = steps.iter().map(step).collect();
        all["dictionary"] = dictionary(report, nodes);
    }
    all
}

fn add_figures(object: &mut Value, figures: Option<&Figures>) {
    object["mean_word_len"] = figures.map(|figures| figures.mean_word_len).into();
    object["rate"] = figures.map(|figures| figures.rate).into();
    object["entropy"] = figures.map(|figures| figures.entropy).into();
    object["efficiency"] = figures.map(Figures::efficiency).into();
    object["huffman_rate"] = figures.map(|figures| figures.huffman_rate).into();
}

fn dictionary(report: &Report<'_>, nodes: &[TreeNode]) -> Value {
    let mut words: Vec<Value> = report
        .dictionary
        .words()
        .map(|word| json!({ "word": report.spec.alphabet().show(word) }))
        .collect();
    for (node, probability) in nodes.iter().zip(ending_probabilities(nodes)) {
        if let Some(codeword) = node.codeword {
            words[usize::from(codeword)]["probability"] = probability.into();
        }
    }
    words.into()
}
