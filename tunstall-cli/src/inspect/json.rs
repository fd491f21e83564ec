//! The report for scripts. Keys may be added in later releases, and none is removed.

use serde::Serialize;
use tunstall_core::{Analysis, HuffmanSymbol, TreeNode};

use super::decode::Decoded;
use super::measure::Measured;
use super::parse::Parse;
use super::steps::Step;
use super::{Report, show};

#[derive(Serialize)]
pub(super) struct Json<'a> {
    method: &'static str,
    symbols: usize,
    #[serde(flatten)]
    analysis: &'a Analysis,
    length_ratio: f64,
    neighbours: Vec<Neighbour>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sample: Option<&'a Measured>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parse: Option<&'a Parse>,
    #[serde(skip_serializing_if = "Option::is_none")]
    decode: Option<&'a Decoded>,
    huffman: Vec<Huffman<'a>>,
    #[serde(flatten)]
    construction: Option<Construction>,
}

#[derive(Serialize)]
struct Huffman<'a> {
    symbol: String,
    probability: f64,
    codeword: &'a str,
}

#[derive(Serialize)]
struct Neighbour {
    bits: u32,
    words: usize,
    rate: Option<f64>,
    table_bytes: usize,
}

#[derive(Serialize)]
struct Construction {
    steps: Vec<Expansion>,
    dictionary: Vec<Word>,
}

#[derive(Serialize)]
struct Expansion {
    expanded: Word,
    added: Vec<Word>,
    words: usize,
}

#[derive(Serialize)]
struct Word {
    word: String,
    probability: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fraction: Option<(u32, u32)>,
}

pub(super) fn of<'a>(
    report: &'a Report<'_>,
    nodes: &[TreeNode],
    steps: Option<&[Step]>,
) -> Json<'a> {
    let Report { spec, analysis, .. } = report;
    let neighbour = |(bits, analysis): &(u32, Analysis)| Neighbour {
        bits: *bits,
        words: analysis.words,
        rate: analysis.expected.map(|expected| expected.rate),
        table_bytes: analysis.table_bytes,
    };
    let describe = |node: usize| Word {
        word: show(spec.alphabet(), nodes, node),
        probability: nodes[node].probability,
        fraction: nodes[node].fraction,
    };
    let expansion = |step: &Step| Expansion {
        expanded: describe(step.parent),
        added: step.children.clone().map(describe).collect(),
        words: step.words,
    };
    let huffman = |entry: &'a HuffmanSymbol| Huffman {
        symbol: spec.alphabet().show(&[entry.symbol]),
        probability: entry.probability,
        codeword: &entry.codeword,
    };
    Json {
        method: spec.method().name(),
        symbols: spec.alphabet().symbols().len(),
        analysis,
        length_ratio: report.length_ratio(),
        neighbours: report.neighbours.iter().map(neighbour).collect(),
        sample: report.measured.as_ref(),
        parse: report.parse.as_ref(),
        decode: report.decoded.as_ref(),
        huffman: report.huffman.iter().map(huffman).collect(),
        construction: steps.map(|steps| Construction {
            steps: steps.iter().map(expansion).collect(),
            dictionary: dictionary(report, nodes),
        }),
    }
}

fn dictionary(report: &Report<'_>, nodes: &[TreeNode]) -> Vec<Word> {
    let mut probabilities = TreeNode::word_probabilities(nodes).into_iter().flatten();
    let word = |word: &[u8]| Word {
        word: report.spec.alphabet().show(word),
        probability: probabilities.next(),
        fraction: None,
    };
    report.dictionary.words().map(word).collect()
}
