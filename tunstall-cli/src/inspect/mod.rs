//! `tunstall inspect`: is this a good code?

mod decode;
mod encoded;
mod fold;
mod json;
mod measure;
mod message;
mod parse;
mod steps;
mod svg;
mod text;

use std::io::{BufWriter, Read, Write};

use anyhow::{Context, Result, bail};
use tunstall_core::{Alphabet, Analysis, Code, Dictionary, HuffmanSymbol, Spec, TreeNode};

use crate::arguments::Inspect;
use crate::files::{Destination, Inputs, Role, is_stream};
use measure::{Measured, measure};
pub use svg::draw_tree;

/// How many widths to compare on each side.
const NEIGHBOURS: u32 = 2;

struct Report<'a> {
    spec: &'a Spec,
    dictionary: &'a Dictionary,
    analysis: Analysis,
    /// The same spec at nearby widths, by the bits that it is given room for.
    neighbours: Vec<(u32, Analysis)>,
    measured: Option<Measured>,
    huffman: Vec<HuffmanSymbol>,
    parse: Option<parse::Parse>,
    decoded: Option<decode::Decoded>,
}

impl Report<'_> {
    fn length_ratio(&self) -> f64 {
        self.analysis.max_word_len as f64 / self.analysis.min_word_len as f64
    }
}

pub(crate) fn run(arguments: &Inspect) -> Result<()> {
    let mut inputs = Inputs::default();
    let mut input = inputs.open(&arguments.spec, Role::Source)?;
    let (start, name) = (input.read_up_to(encoded::MAGIC.len() as u64 + 1)?, input.name.clone());
    let input = start.as_slice().chain(input);
    if let Some(&[letter]) = start.strip_prefix(encoded::MAGIC) {
        if arguments.needs_dictionary() {
            bail!("{name} is compressed data, so the only flag that applies is `--json`");
        }
        let mut out = BufWriter::new(Destination::find(None, &inputs)?.create(false)?);
        encoded::write(&mut out, input, letter, arguments.json)
            .with_context(|| format!("cannot inspect {name}"))?;
        return Ok(out.flush()?);
    }
    let spec = match is_stream(&arguments.spec) {
        true => inputs.spec_from(&arguments.spec, input)?,
        false => inputs.spec(&arguments.spec, Role::Source)?,
    };
    if let Some(fields) = spec.fields() {
        if arguments.needs_dictionary() {
            bail!(
                "{name} has fields, so the only flag that applies is `--json`; to measure it on a CSV file, use `tunstall encode`"
            );
        }
        return crate::readings::inspect(
            fields,
            arguments.json,
            &mut Destination::find(None, &inputs)?.create(false)?,
        );
    }
    let sample =
        arguments.sample.as_deref().map(|path| inputs.open(path, Role::Key)).transpose()?;
    let picture =
        arguments.svg.as_deref().map(|path| Destination::find(Some(path), &inputs)).transpose()?;
    let standard_output = Destination::find(None, &inputs)?;

    let code = Code::build(&spec)?;
    let dictionary = code.dictionary();
    let analysis = Analysis::of(&spec, dictionary)?;
    let measured = sample.map(|input| measure(&spec, &code, input, arguments.lines)).transpose()?;
    let huffman = HuffmanSymbol::all(&spec);
    let report = Report {
        spec: &spec,
        dictionary,
        neighbours: neighbours(&spec, analysis.bits),
        analysis,
        measured,
        parse: arguments
            .parse
            .as_deref()
            .map(|text| parse::of(&spec, &code, &huffman, text))
            .transpose()?,
        decoded: arguments.decode.as_deref().map(|typed| decode::of(&code, typed)).transpose()?,
        huffman,
    };
    let nodes = TreeNode::all(&spec, dictionary);

    if let Some(picture) = picture {
        let takes_standard_output = picture.is_standard_output;
        picture.write_text(&draw_tree(&code, Some(&spec)), arguments.force, |old| {
            old.contains(svg::SIGNATURE)
        })?;
        if takes_standard_output {
            return Ok(());
        }
    }
    let mut out = BufWriter::new(standard_output.create(false)?);
    let steps = arguments.steps.then(|| steps::of(&spec, &nodes));
    if arguments.json {
        writeln!(
            out,
            "{}",
            serde_json::to_string_pretty(&json::of(&report, &nodes, steps.as_deref()))?
        )?;
    } else {
        steps.map(|steps| steps::write(&mut out, &spec, &nodes, &steps)).transpose()?;
        text::write(&mut out, &report, &nodes)?;
    }
    Ok(out.flush()?)
}

/// Widths whose tables would be past the limit are left out.
fn neighbours(spec: &Spec, bits: u32) -> Vec<(u32, Analysis)> {
    let analyse = |bits: u32| {
        let spec = spec.with_bits(bits)?;
        Some((bits, Analysis::of(&spec, &Dictionary::build(&spec).ok()?).ok()?))
    };
    (bits.saturating_sub(NEIGHBOURS)..=bits + NEIGHBOURS).filter_map(analyse).collect()
}

/// The symbols from the root to `node`, for people to read. The middle of a long word is left out.
fn show(alphabet: &Alphabet, nodes: &[TreeNode], mut node: usize) -> String {
    const ENDS: usize = 12;
    let mut word = Vec::new();
    while node != 0 {
        word.push(nodes[node].symbol);
        node = nodes[node].parent;
    }
    word.reverse();

    match word.len().checked_sub(2 * ENDS) {
        Some(hidden @ 8..) => format!(
            "{} …{hidden} more… {}",
            alphabet.show(&word[..ENDS]),
            alphabet.show(&word[ENDS + hidden..])
        ),
        _ => alphabet.show(&word),
    }
}

/// Four significant digits.
fn probability(value: f64) -> String {
    match value {
        0.0 => "0".to_owned(),
        ..0.0001 => format!("{value:.3e}"),
        _ => format!("{value:.*}", (3.0 - value.log10().floor()).max(4.0) as usize),
    }
}
