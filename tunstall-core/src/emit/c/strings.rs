//! A table of strings in C.

use tunstall_runtime::__private::STRINGS_PER_GROUP;

use super::{CFiles, prefix, tables};
use crate::emit::template::comment_text;
use crate::strings::{Packed, Strings};
use crate::tables::arrays::Array;

/// The largest array that avr-gcc accepts.
const AVR_ARRAY_BYTES: usize = i16::MAX as usize;

pub(super) fn files(strings: &Strings, name: &str) -> CFiles {
    let (prefix, packed) = (prefix(name), Packed::of(&strings.texts));
    let Packed { symbols, offset_bytes, codewords_at, ends_from, end, stack_len, .. } = packed;
    let bits = packed.bits as usize;
    let features = [
        ("NAMES", !strings.constants.is_empty()),
        ("LANGUAGES", !strings.languages.is_empty()),
        ("CHARSET", strings.has_charset),
        ("ALPHABET", symbols > 0),
        ("OFFSETS", offset_bytes > 0),
        ("PAIRS", stack_len > 0),
        ("ONE_BYTE", bits == 8),
        ("WIDE_READS", bits != 8),
        // A codeword starts at a multiple of the greatest power of 2 that divides its width.
        ("TWO_BYTES", bits + 8 - (1 << bits.trailing_zeros().min(3)) <= 16),
    ];
    let features = Vec::from_iter(
        features.into_iter().filter_map(|(name, is_needed)| is_needed.then_some(name)),
    );
    let settings = [
        ("CODEWORD_BITS", bits, "the width of a codeword"),
        ("CODEWORD_MASK", (1 << bits) - 1, "that many ones"),
        ("SYMBOLS", symbols, "the bytes in the alphabet, or 0 for plain text"),
        ("ENDS_FROM", ends_from, "the lowest codeword that ends a string"),
        ("END", end, "the codeword that is the end itself"),
        ("GROUP", STRINGS_PER_GROUP, "the strings that share an offset"),
        ("OFFSET_BYTES", offset_bytes, "the length of an offset, which counts codewords"),
        ("CODEWORDS_AT", codewords_at, "the byte at which the codewords start"),
        (
            "FIRST_STRING",
            if symbols > 0 { 2 * (end - symbols) } else { 0 },
            "the codewords that the pairs take",
        ),
    ];
    let note = "The alphabet, an offset for each group but the first, and the codewords of the pairs and the strings.";
    let table = Array::new("table", note, packed.bytes.iter().map(|&byte| byte.into()));
    let codewords = 8 * packed.bytes.len() / bits;
    let upper = prefix.to_ascii_uppercase();
    let languages = strings.languages.iter().map(|language| {
        format!("\n    {upper}LANGUAGE_{},", language.words.join("_").to_ascii_uppercase())
    });
    let values = [
        ("#include \"settings.h\"\n", tables::defines(&settings, &prefix)),
        (
            "#include \"table.h\"\n",
            tables::arrays(
                &[table],
                &prefix,
                "Split the languages into several tables, and give each the same --keys.",
            ),
        ),
        (
            "position_t",
            if codewords * (bits % 8).max(1) < 1 << 16 { "uint16_t" } else { "uint32_t" }
                .to_owned(),
        ),
        ("@ORIGIN@", comment_text(&strings.origin())),
        ("GIVEN_LEN", strings.len().to_string()),
        ("GIVEN_MAX_LEN", strings.max_len().to_string()),
        ("GIVEN_TABLE_BYTES", packed.bytes.len().max(1).to_string()),
        ("GIVEN_STACK_BYTES", (2 * stack_len).to_string()),
        (" GIVEN_LANGUAGES ", format!("{}\n    {upper}LANGUAGES\n", String::from_iter(languages))),
    ];
    let warning = (packed.bytes.len() > AVR_ARRAY_BYTES).then(|| {
        let remedy = match strings.languages.len() {
            0 => "split the strings into several tables",
            _ => "generate a table for each language or for a few, and give each the same `--keys FILE` so that their indexes agree",
        };
        format!("this table has {} bytes, and an AVR takes at most {AVR_ARRAY_BYTES}\n  = help: for an AVR, {remedy}", packed.bytes.len())
    });
    let files = CFiles::new(
        [include_str!("strings.h"), include_str!("strings.c")],
        name,
        &features,
        &values,
        &strings.constants,
    );
    CFiles { warning, ..files }
}
