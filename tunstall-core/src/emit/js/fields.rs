//! A spec with fields in JavaScript: its table of fields, and its types.

use tunstall_runtime::__private::Field;

use super::{Purpose, assemble};
use crate::emit::list;
use crate::emit::template::{self, comment_text};
use crate::fields::{FieldMeaning, Fields};
use crate::spec::Spec;

/// The words beneath `node` of the tree at `root`, in sorted order.
fn words(fields: &Fields, root: usize, node: usize, word: &str, found: &mut Vec<String>) {
    let [symbols, first_child, _] = fields.nodes[node];
    found.extend((symbols != u8::MAX).then(|| format!("\"{word}\"")));
    for (child, symbol) in
        (root + usize::from(first_child)..).zip((0..8).filter(|symbol| symbols >> symbol & 1 == 1))
    {
        words(fields, root, child, &format!("{word}{symbol}"), found);
    }
}

pub(super) fn script(spec: &Spec, fields: &Fields, name: &str, purpose: Purpose) -> String {
    let describe = |(meaning, predictor): (&FieldMeaning, &Field)| {
        let (FieldMeaning { name, field_type, decimals, is_optional, .. }, mut found) =
            (meaning, Vec::new());
        let Field { start, start_bits, differences, step, shift, root, .. } = *predictor;
        words(fields, root.into(), root.into(), "", &mut found);
        let (start, step) = (field_type.value(start), step.cast_signed());
        format!(
            "\n    {{\n      name: \"{name}\", type: \"{}\", decimals: {decimals}, optional: {is_optional},\n      start: {start}, startBits: {start_bits}, differences: {differences}, step: {step}, shift: {shift},\n      words: [{}\n      ],\n    }},",
            field_type.name(),
            list(found, "        "),
        )
    };
    let table = format!(
        "var FIELDS = [{}\n  ];",
        String::from_iter(fields.meanings.iter().zip(&fields.predictors).map(describe))
    );
    let settings = format!(
        "var CODEWORD_BITS = {};\n  var SEED = 0x{:08x}; // from the fingerprint\n  var CHECK_BYTES = {};\n  var COUNT_BITS = {};\n  var FEWEST_ROWS = {}; // the rows that a count of 0 stands for\n  var MAX_ROWS = {};",
        fields.bits,
        fields.code().seed,
        u8::from(fields.framing.has_check),
        fields.framing.count_bits(),
        fields.framing.fewest_rows(),
        fields.max_rows()
    );
    template::fill(
        &assemble(include_str!("fields.js"), Vec::new(), purpose),
        &[
            ("// #include settings", &settings),
            ("// #include table", &table),
            ("@ORIGIN@", &template::origin_of_fields(spec, fields)),
            ("@FINGERPRINT@", &format!("0x{:016x}", fields.fingerprint())),
            ("GIVEN_WORST_ROW_LEN", &fields.worst_row_len().to_string()),
            ("CodecName", name),
        ],
    )
}

pub(super) fn declarations(spec: &Spec, fields: &Fields) -> String {
    let member = |meaning: &FieldMeaning| {
        let or_null = if meaning.is_optional { " | null" } else { "" };
        format!(
            "  /** {} */\n  {}: number{or_null};\n",
            comment_text(&meaning.describe()),
            meaning.name
        )
    };
    let members = String::from_iter(fields.meanings.iter().map(member));
    template::fill(
        include_str!("fields.d.ts"),
        &[
            ("@ORIGIN@", &template::origin_of_fields(spec, fields)),
            ("  // #include members\n", &members),
        ],
    )
}
