//! Writes a trained dictionary as a spec.

use std::fmt::Write;

use crate::analysis::Figures;
use crate::dictionary::Dictionary;
use crate::distribution::Values;
use crate::limits;
use crate::spec::Layout;
use crate::tables::Plan;

const LINE: usize = 116;

/// Room for the keys and the distribution.
const OVERHEAD: usize = 16 << 10;

pub(super) fn spec(
    dictionary: &Dictionary,
    counts: &[u64; 256],
    figures: &Figures,
    plan: Plan<'_>,
) -> String {
    let unit = if let Values::Numbers(_) = plan.values { "value" } else { "symbol" };
    let mut text = format!(
        "# Written by `tunstall train`. Stored messages depend on the words and their order.\n\
         # Expect {:.3} bits a {unit}, as measured on a part of the sample that was held out.\n\
         {}method = \"plural\"\nbits = {}\nmax_word_len = {}\n",
        figures.rate,
        type_keys(plan),
        dictionary.bits(),
        dictionary.max_word_len(),
    );
    if plan.shortcut_bytes < limits::TABLE_BYTES {
        let _ = writeln!(text, "shortcut_bytes = {}", plan.shortcut_bytes);
    }
    text += if plan.layout == Layout::Compact { "layout = \"compact\"\n" } else { "" };
    text += &words(dictionary);
    text += "\n[symbols]\n";
    for (byte, count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
        let _ = writeln!(text, "0x{byte:02X} = {count}");
    }
    text
}

fn type_keys(plan: Plan<'_>) -> String {
    match plan.values {
        Values::Symbols if plan.alphabet.symbols().len() == 256 => {
            "unlisted = \"accept\"\n".to_owned()
        }
        Values::Symbols => String::new(),
        Values::Bits(order) => format!("type = \"bit\"\nbit_order = \"{}\"\n", order.name()),
        Values::Numbers(numbers) => {
            let scale = numbers.scale().map_or(String::new(), |scale| format!("scale = {scale}\n"));
            format!(
                "type = \"{}\"\ndifferences = {}\nchannels = {}\n{scale}",
                numbers.number_type, numbers.differences, numbers.channels
            )
        }
    }
}

pub(super) fn fits_a_spec(dictionary: &Dictionary) -> bool {
    let text = words(dictionary);
    text.len() + OVERHEAD <= limits::SPEC_BYTES
        && crate::spec::count_separators(&text) + OVERHEAD <= limits::SPEC_SEPARATORS
}

fn words(dictionary: &Dictionary) -> String {
    let mut text = String::from("\nwords = [");
    let mut column = LINE;
    for word in dictionary.words().map(word) {
        if column + word.len() + 2 > LINE {
            text += "\n   ";
            column = 3;
        }
        let _ = write!(text, " {word},");
        column += word.len() + 2;
    }
    text + "\n]\n"
}

/// A string where the word is ASCII, since a macro parses that several times faster than an array.
fn word(word: &[u8]) -> String {
    if !word.is_ascii() {
        return format!("{word:?}");
    }
    let mut text = String::from('"');
    for &byte in word {
        match byte {
            b'"' | b'\\' => text.extend(['\\', byte.into()]),
            b'\n' => text += "\\n",
            b' '..=b'~' => text.push(byte.into()),
            _ => drop(write!(text, "\\u{byte:04X}")),
        }
    }
    text + "\""
}
