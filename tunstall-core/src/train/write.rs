//! Writes a trained dictionary as a spec.

use std::fmt::Write;

use crate::Code;
use crate::analysis::Figures;
use crate::dictionary::Dictionary;
use crate::dictionary::stored::write::to_bytes;
use crate::distribution::{SymbolType, Values};
use crate::limits;
use crate::spec::{Layout, base64};
use crate::tables::Plan;

const LINE: usize = 116;

/// Words are listed while they take less than this, and are stored in Base64 beyond it.
const MOST_LISTED_BYTES: usize = 16_000;

pub(super) fn spec(
    dictionary: &Dictionary,
    counts: &[u64; 256],
    figures: &Figures,
    plan: Plan<'_>,
) -> String {
    let unit = if let Values::Numbers(_) = plan.values { "value" } else { "symbol" };
    let mut text = format!(
        "# Written by `tunstall train`. Stored messages depend on the words and their order.\n\
         # Expect {:.3} bits per {unit}, as measured on a part of the sample that was not used for training.\n\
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
    text += &words(dictionary).unwrap_or_else(|| stored(dictionary, plan));
    text += "\n[symbols]\n";
    for (byte, count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
        let _ = writeln!(text, "0x{byte:02X} = {count}");
    }
    text
}

impl Code {
    /// Returns a spec that has this dictionary, and no weights. The macro and `tunstall generate` make a codec of it, which has the
    /// same messages.
    pub fn to_toml(&self) -> String {
        let plan = Plan::fast(self.alphabet(), self.values());
        let keys = match self.alphabet().symbol_type() {
            SymbolType::U8 => type_keys(plan),
            other => format!("type = \"{}\"\n", plan.values.type_name(other)),
        };
        format!(
            "# Stored messages depend on this dictionary.\n{keys}{}",
            stored(self.dictionary(), plan)
        )
    }
}

fn type_keys(plan: Plan<'_>) -> String {
    match plan.values {
        Values::Symbols if plan.alphabet.symbols().len() == 256 => {
            "unlisted = \"accept\"\n".to_owned()
        }
        Values::Symbols => String::new(),
        Values::Bits(order) => format!("type = \"bit\"\nbit_order = \"{}\"\n", order.name()),
        Values::Numbers(numbers) => {
            let keys = numbers.keys().into_iter().map(|(key, value)| format!("{key} = {value}\n"));
            format!("type = \"{}\"\n{}", numbers.number_type, keys.collect::<String>())
        }
    }
}

fn stored(dictionary: &Dictionary, plan: Plan<'_>) -> String {
    let digits = base64::encode(&to_bytes(dictionary, plan.alphabet, plan.values));
    let lines: Vec<_> = digits.as_bytes().chunks(LINE).map(String::from_utf8_lossy).collect();
    format!("\ndictionary = \"\"\"\n{}\n\"\"\"\n", lines.join("\n"))
}

fn words(dictionary: &Dictionary) -> Option<String> {
    let mut text = String::from("\nwords = [");
    let mut column = LINE;
    for word in dictionary.words().map(word) {
        if column + word.len() + 2 > LINE {
            text += "\n   ";
            column = 3;
        }
        let _ = write!(text, " {word},");
        column += word.len() + 2;
        if text.len() >= MOST_LISTED_BYTES {
            return None;
        }
    }
    Some(text + "\n]\n")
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
