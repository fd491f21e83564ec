//! The JavaScript back end. The loops are the `.js` files beside this one; it adds the tables and the names.

use std::fmt::Write;

use super::template::{self, ascii_name, list};
use crate::compiled::Compiled;
use crate::dictionary::Dictionary;
use crate::distribution::{Alphabet, Spelling, SymbolType};
use crate::error::{Fault, SpecError};
use crate::spec::Spec;

/// What each `#include` stands for. One that includes another comes before it.
const PARTS: [(&str, &str); 5] = [
    ("numbers.js", include_str!("numbers.js")),
    ("decoder.js", include_str!("decoder.js")),
    ("take_numbers.js", include_str!("take_numbers.js")),
    ("encoder.js", include_str!("encoder.js")),
    ("put_numbers.js", include_str!("put_numbers.js")),
];

/// Globals that a codec's name must not replace, in the script itself or in the page that loads it.
const GLOBALS: &str = "Array ArrayBuffer Boolean Buffer DataView Date Error Function Infinity JSON Map Math NaN Number Object \
    Promise Proxy Reflect RegExp Set String Symbol TypeError Uint8Array";

/// LoRaWAN network servers take scripts of fewer characters than this.
const FORMATTER_CHARS: usize = 40_960;

/// The table's numbers are in this base. The digits from here up say that more follow.
const BASE: usize = 45;

/// A script that defines the codec of `spec`, under the `name` given or else the spec's.
pub fn javascript(spec: &Spec, name: Option<&str>) -> Result<String, SpecError> {
    let mut name = ascii_name(&spec.codec_name(name)?);
    if GLOBALS.split(' ').any(|global| global == name) {
        name += "Codec";
    }
    Ok(script(&Compiled::new(spec, &Dictionary::build(spec)?), &name, true))
}

/// The decoder of `spec`, as a payload formatter for a LoRaWAN network server.
pub fn lorawan_formatter(spec: &Spec) -> Result<String, SpecError> {
    let dictionary = Dictionary::build(spec)?;
    let script = script(&Compiled::new(spec, &dictionary), "decodePacket", false);
    if script.len() < FORMATTER_CHARS {
        return Ok(script);
    }
    // Each bit halves the table, and the loops take up to a quarter of the room.
    let excess = script.len().div_ceil(FORMATTER_CHARS * 3 / 4).next_power_of_two().ilog2();
    let bits = dictionary.bits().saturating_sub(excess).max(1);
    let message = format!(
        "the formatter has {} characters, and network servers take fewer than {FORMATTER_CHARS}",
        script.len()
    );
    let help = format!("train a smaller dictionary, with `tunstall train --bits {bits}`");
    Err(Fault::new(message).help(help).unplaced())
}

fn script(compiled: &Compiled<'_>, name: &str, has_encoder: bool) -> String {
    let mut features = template::features(compiled);
    features.extend(has_encoder.then_some("ENCODER"));
    let joined = PARTS.iter().fold(include_str!("codec.js").to_owned(), |text, (file, part)| {
        let indented: String =
            part.lines().map(|line| format!("  {line}").trim_end().to_owned() + "\n").collect();
        text.replace(&format!("  // #include {file}\n"), &indented)
    });
    let selected = template::select(&joined, &features);
    let settings: String = template::settings(compiled)
        .into_iter()
        .filter(|(name, ..)| selected.contains(name))
        .map(|(name, value, note)| format!("  var {name} = {value}; // {note}\n"))
        .collect();
    template::fill(
        &selected,
        &[
            ("  // #include settings\n", &settings),
            ("// #include table", &table(compiled.dictionary)),
            ("  // #include names\n\n", &names(compiled.alphabet)),
            ("@ORIGIN@", &template::origin(compiled)),
            ("@FINGERPRINT@", &format!("0x{:016x}", compiled.fingerprint)),
            ("CodecName", name),
        ],
    )
}

/// The words as `codec.js` describes them, in about three characters each.
fn table(dictionary: &Dictionary) -> String {
    // Neither would stay text: one starts an escape, and the other could close a web page's script.
    let digits: Vec<char> = ('#'..='~').filter(|digit| !"\\<".contains(*digit)).collect();
    let (mut text, mut previous): (Vec<char>, &[u8]) = (Vec::new(), &[]);
    for word in dictionary.words() {
        let shared = word.iter().zip(previous).take_while(|(a, b)| a == b).count();
        let symbols = word[shared..].iter().map(|&symbol| usize::from(symbol));
        for mut number in [shared, word.len() - shared].into_iter().chain(symbols) {
            while number >= BASE {
                text.push(digits[BASE + number % BASE]);
                number /= BASE;
            }
            text.push(digits[number]);
        }
        previous = word;
    }
    let lines = text.chunks(92).map(|line| format!("\"{}\"", String::from_iter(line)));
    format!("var TABLE = [{}\n  ];", list(lines, "    "))
}

/// The character or the name of each symbol, unless symbols are bytes.
fn names(alphabet: &Alphabet) -> String {
    if alphabet.symbol_type() == SymbolType::U8 {
        return String::new();
    }
    let highest = alphabet.symbols().last().copied().unwrap_or(0);
    let name = |symbol: u8| alphabet.spelling(symbol).map_or("null".to_owned(), string_literal);
    format!(
        "  // What each symbol stands for.\n  var NAMES = [{}\n  ];\n\n",
        list((0..=highest).map(name), "    ")
    )
}

fn string_literal(spelling: &Spelling) -> String {
    let mut literal = String::from('"');
    for unit in String::from_utf8_lossy(&spelling.raw()).encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ b' '..=b'~') if !b"\"\\<".contains(&byte) => literal.push(byte.into()),
            _ => drop(write!(literal, "\\u{unit:04x}")),
        }
    }
    literal + "\""
}
