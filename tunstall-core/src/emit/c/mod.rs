//! The C back end. The loops are the `.c` files beside this one; it adds the tables and the names.

mod fields;
mod strings;
mod tables;

use std::collections::BTreeSet;

use super::template::{self, ascii_name};
use crate::compiled::Compiled;

use crate::distribution::{NumberType, Spelling, SymbolType, Values};
use crate::error::SpecError;
use crate::spec::{Spec, names};
use crate::strings::Strings;
use crate::tables::arrays::{self, Array};

/// What each `#include` of a `.c` file stands for. One that includes another comes before it.
const PARTS: [(&str, &str); 10] = [
    ("put_fields.c", include_str!("put_fields.c")),
    ("take_fields.c", include_str!("take_fields.c")),
    ("flash.c", include_str!("flash.c")),
    ("numbers.c", include_str!("numbers.c")),
    ("encoder.c", include_str!("encoder.c")),
    ("put_symbols.c", include_str!("put_symbols.c")),
    ("put_numbers.c", include_str!("put_numbers.c")),
    ("decoder.c", include_str!("decoder.c")),
    ("take_symbols.c", include_str!("take_symbols.c")),
    ("take_numbers.c", include_str!("take_numbers.c")),
];

const OWN_HEADER: &str = "#include \"codec.h\"\n";

/// A codec or a table of strings in C.
#[derive(Debug, Clone)]
pub struct CFiles {
    header: String,
    source: String,
    #[doc(hidden)]
    pub warning: Option<String>,
}

impl CFiles {
    /// The codec of `spec`, under the `name` given or else the spec's.
    pub fn of_codec(spec: &Spec, name: Option<&str>) -> Result<Self, SpecError> {
        let name = spec.codec_name(name)?;
        if let Some(found) = spec.fields() {
            return Ok(fields::files(spec, found, &name));
        }
        let dictionary = template::portable_dictionary(spec)?;
        let compiled = Compiled::new(spec, &dictionary);
        let (mut features, mut settings) =
            (template::features(&compiled), template::settings(&compiled));
        let value_type = value_type(&compiled);
        let copy = if value_type == "uint8_t" {
            arrays::copy_len(&dictionary, compiled.plan.layout, compiled.values)
        } else {
            0
        };
        if copy > 0 {
            features.push("FAST");
            features.extend((dictionary.max_word_len() > copy).then_some("LONG_WORDS"));
            settings.push(("COPY", copy, "the bytes that a 64-bit machine copies at once"));
        }
        let (value_bits, channels) = match compiled.values {
            Values::Numbers(numbers) => (compiled.values.unit_bits(), numbers.channels),
            _ => (8, 1),
        };
        let variants = compiled
            .alphabet
            .spellings()
            .iter()
            .filter(|spelling| matches!(spelling, Spelling::Variant(_)));
        let constants: Vec<String> =
            variants.map(|variant| names::upper_snake_case(&variant.to_string())).collect();
        let (prefix, remedy) =
            (prefix(&name), "Use fewer bits, or train with --max-table-bytes 32K or less.");
        let define = |arrays: &[Array]| tables::arrays(arrays, &prefix, remedy);
        let values = [
            ("#include \"settings.h\"\n", tables::defines(&settings, &prefix)),
            ("#include \"characters.h\"\n", define(&[tables::characters(compiled.alphabet)])),
            ("#include \"tree.h\"\n", define(&arrays::tree(&dictionary))),
            ("#include \"words.h\"\n", define(&arrays::words(&dictionary, copy))),
            ("value_t", value_type),
            ("unsigned_t", format!("uint{value_bits}_t")),
            ("sum_t", if value_bits == 32 { "uint64_t" } else { "uint32_t" }.to_owned()),
            ("@ORIGIN@", template::origin(&compiled)),
            ("GIVEN_FINGERPRINT", format!("0x{:016x}", compiled.fingerprint)),
            ("GIVEN_CHANNELS", channels.to_string()),
            ("GIVEN_MAX_ENCODED_LEN", max_encoded_len(&compiled)),
        ];
        Ok(Self::new(
            [include_str!("codec.h"), include_str!("codec.c")],
            &name,
            &features,
            &values,
            &constants,
        ))
    }

    /// The table of `strings`, under the `name` given or else their file's.
    pub fn of_strings(strings: &Strings, name: Option<&str>) -> Result<Self, SpecError> {
        Ok(strings::files(strings, &strings.table_name(name)?))
    }

    /// The `.h` file.
    pub fn header(&self) -> &str {
        &self.header
    }

    /// The `.c` file, which includes the header by that file name. With `None` it holds the header itself.
    pub fn source(&self, header_name: Option<&str>) -> String {
        let include = header_name.map(|name| format!("#include \"{name}\"\n"));
        self.source.replacen(OWN_HEADER, include.as_deref().unwrap_or(&self.header), 1)
    }

    fn new(
        templates: [&str; 2],
        name: &str,
        features: &[&str],
        values: &[(&str, String)],
        constants: &[String],
    ) -> Self {
        let lower = prefix(name);
        let upper = lower.to_ascii_uppercase();
        let mut values: Vec<(&str, &str)> =
            values.iter().map(|(name, value)| (*name, value.as_str())).collect();
        values.extend([("CODEC_", upper.as_str()), ("codec_", &lower)]);
        let [header, source] = templates.map(|template| {
            let joined = PARTS.iter().fold(template.to_owned(), |text, (file, part)| {
                text.replace(&format!("#include \"{file}\"\n"), part)
            });
            template::fill(&template::select(&joined, features), &values)
        });
        let enumerators = enumerators(&upper, constants, &[&header, &source]);
        Self { header: header.replacen(" GIVEN_NAMES ", &enumerators, 1), source, warning: None }
    }
}

/// The body of an enum of `constants`. One whose name is taken, by the `files` or by `stdint.h`, gets `_` after it.
fn enumerators(prefix: &str, constants: &[String], files: &[&str]) -> String {
    let words =
        files.iter().flat_map(|file| file.split(|c: char| c != '_' && !c.is_ascii_alphanumeric()));
    let mut taken: BTreeSet<String> =
        words.filter(|word| word.starts_with(prefix)).map(str::to_owned).collect();
    let is_standard = |name: &str| {
        ["INT", "UINT", "SIZE_", "PTRDIFF_", "SIG_", "WCHAR_", "WINT_"]
            .iter()
            .any(|start| name.starts_with(start))
            && ["_MIN", "_MAX", "_WIDTH"].iter().any(|end| name.ends_with(end))
    };
    let mut lines = Vec::new();
    for (index, constant) in constants.iter().enumerate() {
        let mut name = ascii_name(&format!("{prefix}{constant}"));
        while is_standard(&name) || !taken.insert(name.clone()) {
            name.push('_');
        }
        lines.push(format!("\n    {name} = {index}"));
    }
    lines.join(",") + "\n"
}

/// What every name in lower case starts with. Private macros have it too, so that no constant of the user's can be one of them.
fn prefix(name: &str) -> String {
    ascii_name(&names::upper_snake_case(name)).to_ascii_lowercase() + "_"
}

fn value_type(compiled: &Compiled<'_>) -> String {
    match compiled.values {
        Values::Numbers(numbers) if numbers.number_type == NumberType::F32 => "float".to_owned(),
        Values::Numbers(numbers) => {
            let sign = if numbers.number_type.name().starts_with('i') { "" } else { "u" };
            format!("{sign}int{}_t", compiled.values.unit_bits())
        }
        _ if compiled.alphabet.symbol_type() == SymbolType::Char => "uint32_t".to_owned(),
        _ => "uint8_t".to_owned(),
    }
}

/// An expression in `count`. It divides before it multiplies, and in `unsigned long`, so that a 16-bit `int` does not overflow.
fn max_encoded_len(compiled: &Compiled<'_>) -> String {
    let (bits, shortest) = (compiled.dictionary.bits(), compiled.dictionary.min_word_len());
    match compiled.values {
        Values::Symbols => format!("(((count) / {}ul + 1) * {bits} + 10)", 8 * shortest),
        Values::Bits(_) => format!("(((count) / {shortest}ul + 1) * {bits} + 10)"),
        Values::Numbers(numbers) => {
            let value_bits = numbers.form().most_value_bits(bits);
            format!("(((count) / 8ul + 1) * {value_bits} + (count) / 64ul + 12)")
        }
    }
}
