//! The report for people.

use std::io::{self, Write};

use tunstall_core::{Figures, Layout, Method, TreeNode, Values};

use super::{Measured, Report, probability, show};
use crate::symbols::{describe_values, unit};

const MOST_LISTED_WORDS: usize = 32;

pub(super) fn row(
    out: &mut impl Write,
    name: &str,
    value: impl std::fmt::Display,
) -> io::Result<()> {
    writeln!(out, "  {name:<22}{value}")
}

pub(super) fn write(
    out: &mut impl Write,
    report: &Report<'_>,
    nodes: &[TreeNode],
) -> io::Result<()> {
    let Report { spec, analysis, .. } = report;
    writeln!(out, "Dictionary")?;
    if spec.values() != Values::Symbols {
        row(out, "takes", describe_values(spec.values()))?;
    }
    row(out, "method", spec.method().name())?;
    row(out, "symbols", spec.alphabet().symbols().len())?;
    row(out, "words", analysis.words)?;
    row(out, "width", format_args!("{} bits", analysis.bits))?;
    row(out, "unused codewords", analysis.unused_codewords)?;
    row(
        out,
        "word lengths",
        format_args!("{} to {}", analysis.min_word_len, analysis.max_word_len),
    )?;
    row(out, "longest / shortest", (report.length_ratio() * 100.0).round() / 100.0)?;
    row(out, "prefix-free", if analysis.prefix_free { "yes" } else { "no" })?;
    row(out, "table bytes", analysis.table_bytes)?;
    let loops = match (analysis.in_registers, spec.layout()) {
        (true, _) => "the dictionary is held in vector registers",
        (_, Layout::Compact) => "plain, for the compact layout",
        _ => "words are looked up in memory",
    };
    row(out, "loops", loops)?;
    row(out, "fingerprint", format_args!("{:#018x}", analysis.fingerprint))?;

    if let Some(expected) = &analysis.expected {
        let caveat = match (spec.values(), spec.method()) {
            (Values::Numbers(_), _) => ", not counting the low bits that are stored as they are",
            (_, Method::Words) => ", if its symbols were independent (the words may do better)",
            _ => "",
        };
        writeln!(out, "\nExpected on the spec's source{caveat}")?;
        figures(out, "expected word length", "symbol", expected)?;
    }
    if let Some(Measured { symbols, figures: measured, records }) = &report.measured {
        writeln!(out, "\nMeasured on the sample's {symbols} {}s", unit(spec.values()))?;
        figures(out, "mean word length", unit(spec.values()), measured)?;
        if let Some(records) = records {
            row(out, "lines, each alone", records.lines)?;
            row(
                out,
                "as a column",
                format_args!("{:.4} bits per symbol, with its index", records.column_rate),
            )?;
            row(
                out,
                "as a message each",
                format_args!("{:.4} bits per symbol", records.message_rate),
            )?;
        }
    } else if let Values::Numbers(_) = spec.values() {
        writeln!(out, "\n`--sample` measures the whole rate, in bits per value.")?;
    } else if spec.method() == Method::Words {
        writeln!(out, "\n`--sample` measures the words on real data.")?;
    }
    neighbours(out, report)?;
    if analysis.words <= MOST_LISTED_WORDS {
        words(out, report, nodes)?;
    }
    if (1..=MOST_LISTED_WORDS).contains(&report.huffman.len())
        && !matches!(spec.values(), Values::Numbers(_))
    {
        huffman(out, report)?;
    }
    report.parse.iter().try_for_each(|parse| super::parse::write(out, parse))?;
    report.decoded.iter().try_for_each(|decoded| super::decode::write(out, decoded))
}

fn figures(
    out: &mut impl Write,
    length_name: &str,
    unit: &str,
    figures: &Figures,
) -> io::Result<()> {
    row(out, length_name, format_args!("{:.4} symbols", figures.mean_word_len))?;
    row(out, "rate", format_args!("{:.4} bits per {unit}", figures.rate))?;
    row(out, "entropy", format_args!("{:.4} bits per {unit}", figures.entropy))?;
    let context = if figures.efficiency() > 1.0 {
        "; above 100 % because this entropy treats the symbols as independent"
    } else {
        ""
    };
    row(
        out,
        "efficiency",
        format_args!(
            "{:.1} %, the entropy divided by the rate{context}",
            100.0 * figures.efficiency()
        ),
    )?;
    let excess = 100.0 * (figures.rate / figures.huffman_rate - 1.0);
    let verdict = if excess > 0.0 { "larger" } else { "smaller" };
    row(
        out,
        "Huffman's rate",
        format_args!(
            "{:.4} bits per {unit}; this code is {:.1} % {verdict}",
            figures.huffman_rate,
            excess.abs()
        ),
    )
}

fn neighbours(out: &mut impl Write, report: &Report<'_>) -> io::Result<()> {
    if report.spec.method() == Method::Words {
        return writeln!(out, "\nA spec that lists its words has no other widths.");
    }
    writeln!(out, "\nNeighbouring widths\n  bits   words     rate  table bytes")?;
    for (bits, analysis) in &report.neighbours {
        let rate = analysis.expected.map_or(f64::NAN, |expected| expected.rate);
        let marker =
            if analysis.fingerprint == report.analysis.fingerprint { "  this code" } else { "" };
        writeln!(
            out,
            "  {bits:>4}  {:>6}  {rate:>7.4}  {:>11}{marker}",
            analysis.words, analysis.table_bytes
        )?;
    }
    Ok(())
}

fn words(out: &mut impl Write, report: &Report<'_>, nodes: &[TreeNode]) -> io::Result<()> {
    let ending = TreeNode::ending_probabilities(nodes);
    let mut words: Vec<(u16, usize)> =
        nodes.iter().enumerate().filter_map(|(id, node)| Some((node.codeword?, id))).collect();
    words.sort_unstable();
    writeln!(out, "\nWords\n  codeword  probability  word")?;
    for (codeword, node) in words {
        let codeword = format!("{codeword:0width$b}", width = report.analysis.bits as usize);
        writeln!(
            out,
            "  {codeword:>8}  {:<11}  \"{}\"",
            ending[node].map_or("-".to_owned(), probability),
            show(report.spec.alphabet(), nodes, node)
        )?;
    }
    Ok(())
}

fn huffman(out: &mut impl Write, report: &Report<'_>) -> io::Result<()> {
    writeln!(out, "\nHuffman's code, for comparison\n  codeword  probability  symbol")?;
    for entry in &report.huffman {
        let symbol = report.spec.alphabet().show(&[entry.symbol]);
        writeln!(
            out,
            "  {:>8}  {:<11}  \"{symbol}\"",
            entry.codeword,
            probability(entry.probability)
        )?;
    }
    Ok(())
}
