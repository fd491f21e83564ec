//! Fills in the hand-written C and JavaScript.
//!
//! A template's lines `#if WITH_X`, `#elif WITH_X`, `#else` and `#endif` are settled here, so that the output has nothing that its
//! spec does not use. In JavaScript they stand behind `// `. Every other directive is left for the C compiler.

use std::fmt::Write;

use crate::compiled::Compiled;
use crate::dictionary::Dictionary;
use crate::distribution::{BitOrder, NumberType, SymbolType, Values};
use crate::error::{Fault, SpecError};
use crate::fields::Fields;
use crate::spec::Spec;
use tunstall_runtime::__private::Split;

/// The sections that a codec needs.
pub(super) fn features(compiled: &Compiled<'_>) -> Vec<&'static str> {
    let Compiled { alphabet, dictionary, .. } = compiled;
    let is_char = alphabet.symbol_type() == SymbolType::Char;
    let mut features = vec![
        ("CHARS", is_char),
        ("CHAR_TABLE", is_char && alphabet.is_numbered()),
        ("ENUM", alphabet.symbol_type() == SymbolType::Enum),
        ("BYTES", compiled.values == Values::Symbols && alphabet.symbol_type() == SymbolType::U8),
        ("DETOURS", !dictionary.detours.is_empty()),
        ("UNASSIGNED", dictionary.words.len() < 1 << dictionary.bits()),
    ];
    match compiled.values {
        Values::Symbols => features.push(("SYMBOLS", true)),
        Values::Bits(order) => features.extend([("BITS", true), ("MSB", order == BitOrder::Msb)]),
        Values::Numbers(numbers) => {
            let split = numbers.form().split;
            let is_signed = matches!(split, Split::Shifted { signed: true, .. });
            features.extend([
                ("NUMBERS", true),
                ("FLOAT", numbers.number_type == NumberType::F32),
                ("HALF", matches!(numbers.number_type, NumberType::Bf16 | NumberType::F16)),
                ("SHIFTS", matches!(split, Split::Shifted { .. })),
                ("SIGNED", is_signed),
                ("WINDOW", numbers.top_exponent.is_some()),
                ("FOLDING", is_signed || numbers.differences > 0),
                ("DIFFERENCES", numbers.differences > 0),
                ("CHANNELS", numbers.channels > 1),
                ("ZERO_BITS", numbers.zero_bits > 0),
                ("OUTLIERS", numbers.outliers),
                ("LONE", numbers.outliers || numbers.differences > 0),
            ]);
        }
    }
    features.into_iter().filter_map(|(name, is_needed)| is_needed.then_some(name)).collect()
}

/// The named numbers that the loops of a codec use, with what each is.
pub(super) fn settings(compiled: &Compiled<'_>) -> Vec<(&'static str, usize, &'static str)> {
    let (bits, words) = (compiled.dictionary.bits() as usize, compiled.dictionary.words.len());
    let mut settings = vec![("CODEWORD_BITS", bits, "the width of a codeword")];
    settings.extend((words < 1 << bits).then_some(("WORDS", words, "the codewords in use")));
    let Values::Numbers(numbers) = compiled.values else { return settings };
    let form = numbers.form();
    settings.push(("VALUE_BITS", form.bits as usize, "the width of a value"));
    settings.push(("CHANNELS", form.channels, "the number of interleaved channels"));
    settings.push(("DIFFERENCES", form.differences, "how often the value before is subtracted"));
    match form.split {
        Split::Shifted { quarters, .. } => settings.extend([
            ("SHIFT_BITS", form.bits.ilog2() as usize, "the width of a block's shift"),
            ("QUARTERS", quarters.into(), "four times the mean symbol that a shift aims for"),
        ]),
        Split::Exponent { bits } | Split::Window { bits, .. } => {
            settings.push(("RAW_BITS", (form.bits - bits) as usize, "the sign and the fraction"));
        }
    }
    settings.extend(
        numbers.top_exponent.map(|top| ("TOP_EXPONENT", top.into(), "the exponent of symbol 0")),
    );
    if form.zero_bits > 0 {
        settings.push((
            "ZERO_BITS",
            form.zero_bits as usize,
            "left out of a block where all are 0",
        ));
    }
    settings
}

/// The lines of `template` that these `features` need.
pub(super) fn select(template: &str, features: &[&str]) -> String {
    /// An `#if` that has not yet met its `#endif`.
    struct Section {
        is_ours: bool,
        is_kept: bool,
        was_kept: bool,
    }
    let holds = |condition: &str| {
        condition.split(" || ").any(|term| {
            let name = term.trim_start_matches('!').trim_start_matches("WITH_");
            features.contains(&name) != term.starts_with('!')
        })
    };
    let (mut open, mut text): (Vec<Section>, String) = (Vec::new(), String::new());
    for line in template.lines() {
        let directive = line.trim_start().trim_start_matches("// ");
        let (keyword, condition) = directive.split_once(' ').unwrap_or((directive, ""));
        let is_ours = match (keyword, open.last_mut()) {
            ("#if" | "#ifdef" | "#ifndef", _) => {
                let is_ours = condition.contains("WITH_");
                let is_kept = !is_ours || holds(condition);
                open.push(Section { is_ours, is_kept, was_kept: is_kept });
                is_ours
            }
            ("#elif" | "#else", Some(section)) if section.is_ours => {
                section.is_kept = !section.was_kept && (keyword == "#else" || holds(condition));
                section.was_kept |= section.is_kept;
                true
            }
            ("#endif", _) => open.pop().is_some_and(|section| section.is_ours),
            _ => false,
        };
        let is_extra_blank = line.is_empty() && text.ends_with("\n\n");
        if !is_ours && !is_extra_blank && open.iter().all(|section| section.is_kept) {
            text.extend([line, "\n"]);
        }
    }
    text
}

/// Puts each of `values` in the place of its name, in one pass, so that no value is searched for names.
pub(super) fn fill(template: &str, values: &[(&str, &str)]) -> String {
    let mut places: Vec<(usize, &str, &str)> = Vec::new();
    for &(name, value) in values.iter().chain(&[("@NOTICE@", super::NOTICE)]) {
        places.extend(template.match_indices(name).map(|(at, _)| (at, name, value)));
    }
    places.sort_unstable();
    let (mut text, mut done) = (String::new(), 0);
    for (at, name, value) in places {
        if at >= done {
            text.extend([&template[done..at], value]);
            done = at + name.len();
        }
    }
    text + &template[done..]
}

/// `name` with a character outside ASCII spelled as its number, for compilers that take no other.
pub(super) fn ascii_name(name: &str) -> String {
    let mut ascii = String::new();
    for character in name.trim_start_matches('_').chars() {
        match character.is_ascii() {
            true => ascii.push(character),
            false => drop(write!(ascii, "U{:04X}", u32::from(character))),
        }
    }
    if ascii.starts_with(|first: char| first.is_ascii_alphabetic()) {
        ascii
    } else {
        format!("N{ascii}")
    }
}

/// A user's `text` with nothing that could end a comment, continue a line or close a web page's script.
pub(super) fn comment_text(text: &str) -> String {
    let is_safe =
        |character: char| character.is_ascii_alphanumeric() || " .,-_+()!:;'%".contains(character);
    text.chars().map(|character| if is_safe(character) { character } else { '_' }).collect()
}

/// What a codec came from, for the comment at the top.
pub(super) fn origin(compiled: &Compiled<'_>) -> String {
    let type_name = compiled.values.type_name(compiled.alphabet.symbol_type());
    let file = compiled.origin.as_deref().map_or("an inline spec".to_owned(), comment_text);
    format!("{file}, of type {type_name}, with the fingerprint 0x{:016x}", compiled.fingerprint)
}

/// The same for a spec with `fields`.
pub(super) fn origin_of_fields(spec: &Spec, fields: &Fields) -> String {
    let file = spec.file_name().as_deref().map_or("an inline spec".to_owned(), comment_text);
    format!("{file}, with the fingerprint 0x{:016x}", fields.fingerprint())
}

/// The dictionary of `spec`, unless only Rust can code its values.
pub(super) fn portable_dictionary(spec: &Spec) -> Result<Dictionary, SpecError> {
    let (what, help) = match spec.values() {
        Values::Numbers(numbers) if matches!(numbers.number_type.size(), 3 | 8) => (
            format!("the type `{}`", numbers.number_type),
            "use Rust, or a type of 8, 16 or 32 bits",
        ),
        Values::Numbers(numbers) if numbers.is_scaled() => (
            "`step` or `decimals`".to_owned(),
            "leave those keys out, or train without `--rust-only`",
        ),
        _ => return Dictionary::build(spec),
    };
    Err(Fault::new(format!("generated C and JavaScript do not support {what}"))
        .help(help)
        .unplaced())
}
