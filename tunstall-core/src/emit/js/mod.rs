//! The JavaScript back end. The loops are the `.js` files beside this one; it adds the tables and the names.

mod fields;

use std::fmt::Write;

use super::list;
use super::template::{self, ascii_name};
use crate::compiled::Compiled;
use crate::dictionary::Dictionary;
use crate::distribution::{Alphabet, Spelling, SymbolType, Values};
use crate::error::{Fault, SpecError};
use crate::spec::Spec;

/// What each `#include` stands for. One that includes another comes before it.
const PARTS: [(&str, &str); 7] = [
    ("put_fields.js", include_str!("put_fields.js")),
    ("formatter.js", include_str!("formatter.js")),
    ("numbers.js", include_str!("numbers.js")),
    ("decoder.js", include_str!("decoder.js")),
    ("take_numbers.js", include_str!("take_numbers.js")),
    ("encoder.js", include_str!("encoder.js")),
    ("put_numbers.js", include_str!("put_numbers.js")),
];

/// Globals that a codec's name must not replace, in the script itself or in the page that loads it.
const GLOBALS: &str = "Array ArrayBuffer Boolean Buffer DataView Date Error Function Infinity JSON Map Math NaN Number Object \
    Promise Proxy Reflect RegExp Set String Symbol TypeError Uint8Array";

/// Globals of a web page that a spec might well be named after. A script may replace them, but the page then lacks them.
const PAGE_GLOBALS: &str = "Animation Atomics Attr Audio Blob Bluetooth Cache Clipboard Comment Credential Crypto Document \
Element Event Fence File Gamepad Geolocation Gyroscope Accelerometer Magnetometer Headers Highlight History Image Intl Iterator Keyboard \
Location Lock Navigation Navigator Node Notification Observable Option Performance Permissions Plugin Position Presentation Profiler \
Range Report Request Response Sanitizer Scheduler Screen Selection Sensor Serial Storage Subscriber Temporal Text Touch URL USB \
Viewport Window Worker Worklet";

/// The words in each string of the table. Fewer are quicker to look up, and take more room.
const FEWEST_WORDS_PER_STRING: usize = 4;

/// LoRaWAN network servers take scripts of fewer characters than this.
const FORMATTER_CHARS: usize = 40_960;

/// The table's numbers are in this base. The digits from here up say that more follow.
const BASE: usize = 45;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Script,
    Module,
    Formatter,
    /// One of the decoders in a formatter for several ports.
    Port,
}

fn variable_name(spec: &Spec, name: Option<&str>) -> Result<String, SpecError> {
    let name = ascii_name(&spec.codec_name(name)?);
    Ok(if GLOBALS.split(' ').any(|global| global == name) { name + "Codec" } else { name })
}

/// The global of a web page that the script of [`javascript`] would replace, if it is a well-known one.
#[doc(hidden)]
pub fn replaced_global(spec: &Spec, name: Option<&str>) -> Option<String> {
    variable_name(spec, name)
        .ok()
        .filter(|name| PAGE_GLOBALS.split(' ').any(|global| global == name))
}

/// A script that defines the codec of `spec`, under the `name` given or else the spec's.
pub fn javascript(spec: &Spec, name: Option<&str>) -> Result<String, SpecError> {
    any_script(spec, &variable_name(spec, name)?, Purpose::Script)
}

fn any_script(spec: &Spec, name: &str, purpose: Purpose) -> Result<String, SpecError> {
    Ok(match spec.fields() {
        Some(found) => fields::script(spec, found, name, purpose),
        None => script(
            &Compiled::new(spec, &template::portable_dictionary(spec)?),
            name,
            purpose,
            8 * FEWEST_WORDS_PER_STRING,
        ),
    })
}

/// An ES module whose default export is the codec of `spec`, and its TypeScript declarations.
pub fn javascript_module(spec: &Spec, name: Option<&str>) -> Result<(String, String), SpecError> {
    if let Some(found) = spec.fields() {
        return Ok((
            any_script(spec, &variable_name(spec, name)?, Purpose::Module)?,
            fields::declarations(spec, found),
        ));
    }
    let (name, dictionary) = (variable_name(spec, name)?, template::portable_dictionary(spec)?);
    let compiled = Compiled::new(spec, &dictionary);
    let names: Vec<String> = compiled.alphabet.spellings().iter().map(string_literal).collect();
    let declarations = template::fill(
        &template::select(include_str!("codec.d.ts"), &template::features(&compiled)),
        &[("@ORIGIN@", &template::origin(&compiled)), ("@NAMES@", &names.join(" | "))],
    );
    Ok((script(&compiled, &name, Purpose::Module, 8 * FEWEST_WORDS_PER_STRING), declarations))
}

/// The decoder of `spec`, as a payload formatter for a LoRaWAN network server.
pub fn lorawan_formatter(spec: &Spec) -> Result<String, SpecError> {
    if spec.fields().is_some() {
        return within_limit(
            any_script(spec, "decodePacket", Purpose::Formatter)?,
            "use fewer fields, or fewer `bits`",
        );
    }
    let dictionary = template::portable_dictionary(spec)?;
    let (compiled, mut words_per_string) =
        (Compiled::new(spec, &dictionary), FEWEST_WORDS_PER_STRING);
    let script = loop {
        let script = script(&compiled, "decodePacket", Purpose::Formatter, words_per_string);
        if script.len() < FORMATTER_CHARS {
            return Ok(script);
        }
        // A formatter that is only just too long gives up its layout and comments.
        let bare = without_layout(&script);
        if words_per_string >= 64 && bare.len() < FORMATTER_CHARS {
            return Ok(bare);
        }
        if words_per_string >= dictionary.words.len() {
            break script;
        }
        words_per_string *= 2;
    };
    // Each bit halves the table, and the loops take up to a quarter of the room.
    let excess = script.len().div_ceil(FORMATTER_CHARS * 3 / 4).next_power_of_two().ilog2();
    let bits = dictionary.bits().saturating_sub(excess).max(1);
    let help = format!("train a smaller dictionary, with `tunstall train --bits {bits}`");
    Err(too_long(&script).help(help).unplaced())
}

/// One payload formatter for several specs, each with the port that its packets arrive on.
pub fn lorawan_formatter_by_port(specs: &[(u8, &Spec)]) -> Result<String, SpecError> {
    let (mut decoders, mut ports) = (String::new(), Vec::new());
    for (number, &(port, spec)) in specs.iter().enumerate() {
        if specs[..number].iter().any(|&(other, _)| other == port) {
            return Err(Fault::new(format!("two specs have port {port}"))
                .help("give each its own")
                .unplaced());
        }
        let script = any_script(spec, &format!("decodePort{port}"), Purpose::Port)?;
        // Of the comment at its top, only the line that names the spec is kept.
        let (top, body) = script.split_at(script.find("\nvar ").unwrap_or(0));
        decoders += &format!("{}{}\n\n", top.lines().nth(3).unwrap_or_default(), body.trim_end());
        ports.push(format!("{port}: decodePort{port}"));
    }
    let script = template::fill(
        include_str!("ports.js"),
        &[("// #include decoders\n", &decoders), ("/* ports */", &ports.join(", "))],
    );
    within_limit(script, "serve fewer specs, or train smaller ones")
}

/// `script`, without its layout if it is otherwise too long for a network server.
fn within_limit(script: String, help: &str) -> Result<String, SpecError> {
    let script = if script.len() < FORMATTER_CHARS { script } else { without_layout(&script) };
    if script.len() < FORMATTER_CHARS {
        Ok(script)
    } else {
        Err(too_long(&script).help(help).unplaced())
    }
}

fn too_long(script: &str) -> Fault {
    Fault::new(format!(
        "the formatter has {} characters, and network servers take fewer than {FORMATTER_CHARS}",
        script.len()
    ))
}

/// The lines of `template` and its parts that these `features` and the `purpose` need.
fn assemble(template: &str, mut features: Vec<&str>, purpose: Purpose) -> String {
    features.extend(matches!(purpose, Purpose::Script | Purpose::Module).then_some("ENCODER"));
    features.extend((purpose == Purpose::Module).then_some("MODULE"));
    let ending = if purpose == Purpose::Port { "" } else { include_str!("ending.js") };
    let joined = PARTS.iter().fold(
        template.replace("// #include ending.js\n", ending),
        |text, (file, part)| {
            let indented: String =
                part.lines().map(|line| format!("  {line}").trim_end().to_owned() + "\n").collect();
            text.replace(&format!("  // #include {file}\n"), &indented)
        },
    );
    template::select(&joined, &features)
}

/// `script` with no indentation, no empty lines, and no comments but those at the top.
fn without_layout(script: &str) -> String {
    let is_kept = |line: &&str| {
        !(line.is_empty() || line.starts_with(' ') && line.trim_start().starts_with("//"))
    };
    script.lines().filter(is_kept).flat_map(|line| [line.trim_start(), "\n"]).collect()
}

fn script(
    compiled: &Compiled<'_>,
    name: &str,
    purpose: Purpose,
    words_per_string: usize,
) -> String {
    let (mut features, mut settings) = (template::features(compiled), template::settings(compiled));
    settings.push(("WORDS_PER_STRING", words_per_string, "in the table"));
    if let Values::Numbers(numbers) = compiled.values
        && let Some(exponent_bits) = numbers.number_type.exponent_bits()
        && (matches!(purpose, Purpose::Formatter | Purpose::Port) || features.contains(&"FLOAT"))
    {
        features.push("GIVES_FLOATS");
        let fraction_bits = compiled.values.unit_bits() - 1 - exponent_bits;
        settings.push(("FRACTION_BITS", fraction_bits as usize, "the width of a float's fraction"));
    }
    let selected = assemble(include_str!("codec.js"), features, purpose);
    let is_used = |name: &str| {
        selected.split(|c: char| c != '_' && !c.is_ascii_alphanumeric()).any(|word| word == name)
    };
    let settings: String = settings
        .into_iter()
        .filter(|(name, ..)| is_used(name))
        .map(|(name, value, note)| format!("  var {name} = {value}; // {note}\n"))
        .collect();
    template::fill(
        &selected,
        &[
            ("  // #include settings\n", &settings),
            ("// #include table", &table(compiled.dictionary, words_per_string)),
            ("  // #include names\n\n", &names(compiled.alphabet)),
            ("@ORIGIN@", &template::origin(compiled)),
            ("@FINGERPRINT@", &format!("0x{:016x}", compiled.fingerprint)),
            ("CodecName", name),
        ],
    )
}

/// The words as `codec.js` describes them, in about three characters each.
fn table(dictionary: &Dictionary, words_per_string: usize) -> String {
    // Neither would stay text: one starts an escape, and the other could close a web page's script.
    let digits: Vec<char> = ('#'..='~').filter(|digit| !"\\<".contains(*digit)).collect();
    let string = |words: &[&[u8]]| {
        let (mut text, mut previous): (String, &[u8]) = (String::new(), &[]);
        for &word in words {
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
        format!("\"{text}\"")
    };
    format!(
        "var TABLE = [{}\n  ];",
        list(Vec::from_iter(dictionary.words()).chunks(words_per_string).map(string), "    ")
    )
}

/// The character or the name of each symbol, unless symbols are bytes.
fn names(alphabet: &Alphabet) -> String {
    if alphabet.symbol_type() == SymbolType::U8 {
        return String::new();
    }
    let highest = alphabet.symbols().last().copied().unwrap_or(0);
    let name = |symbol: u8| alphabet.spelling(symbol).map_or("null".to_owned(), string_expression);
    format!(
        "  // What each symbol stands for.\n  var NAMES = [{}\n  ];\n\n",
        list((0..=highest).map(name), "    ")
    )
}

/// otto cannot read a surrogate pair in a literal.
fn string_expression(spelling: &Spelling) -> String {
    let bytes = spelling.raw();
    if bytes.iter().all(|&byte| byte < 0xF0) {
        return string_literal(spelling);
    }
    format!(
        "decodeURIComponent(\"{}\")",
        String::from_iter(bytes.iter().map(|byte| format!("%{byte:02X}")))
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
