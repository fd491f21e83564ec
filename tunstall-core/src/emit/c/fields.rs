//! A spec with fields in C: its struct and its tables.

use std::fmt::Write;

use tunstall_runtime::__private::Field;

use super::{CFiles, prefix, tables};
use crate::emit::template::{self, comment_text};
use crate::fields::{FieldType, Fields};
use crate::spec::{Spec, names};
use crate::tables::arrays::Array;

pub(super) fn files(spec: &Spec, fields: &Fields, name: &str) -> CFiles {
    let prefix = prefix(name);
    let (mut members, mut from_row, mut to_row) = (String::new(), String::new(), String::new());
    for (number, meaning) in fields.meanings.iter().enumerate() {
        let (member, flag) = (names::c_member(&meaning.name), format!("{}_missing", meaning.name));
        let (bits, is_missing) =
            (format!("values.bits[{number}]"), format!("values.is_missing[{number}]"));
        let (kind, value) = match meaning.field_type {
            FieldType::I32 => ("int32_t", format!("{prefix}signed({bits})")),
            FieldType::U32 | FieldType::Time => ("uint32_t", bits.clone()),
        };
        let _ =
            writeln!(members, "    {kind} {member}; /* {} */", comment_text(&meaning.describe()));
        let _ = writeln!(to_row, "        row->{member} = {value};");
        if meaning.is_optional {
            let _ = writeln!(members, "    uint8_t {flag}; /* not 0 if there is no reading */");
            let _ = writeln!(
                from_row,
                "    {bits} = row->{flag} ? 0 : (uint32_t)row->{member};\n    {is_missing} = row->{flag} != 0;"
            );
            let _ = writeln!(to_row, "        row->{flag} = {is_missing};");
        } else {
            let _ =
                writeln!(from_row, "    {bits} = (uint32_t)row->{member};\n    {is_missing} = 0;");
        }
    }

    let of_fields = |name, note, item: fn(&Field) -> u32| {
        Array::new(name, note, fields.predictors.iter().map(|field| item(field) as usize))
    };
    let of_nodes = |name, note, place: usize| {
        Array::new(name, note, fields.nodes.iter().map(|node| node[place].into()))
    };
    let arrays = [
        of_fields(
            "start",
            "For each field: a packet's first value is written as its distance above this.",
            |field| field.start,
        ),
        of_fields("start_bits", "The width of that distance.", |field| field.start_bits.into()),
        of_fields(
            "differences",
            "0 predicts the step, 1 the last value plus the step, and 2 that plus its last change.",
            |field| field.differences.into(),
        ),
        of_fields("step", "The step, modulo 2^32.", |field| field.step),
        of_fields("shift", "The low bits of a residual that are always raw.", |field| {
            field.shift.into()
        }),
        of_fields("is_optional", "Whether a value may be missing.", |field| {
            field.is_optional.into()
        }),
        of_fields("root", "The root of the tree of words that start on the field.", |field| {
            field.root.into()
        }),
        of_nodes("node_symbols", "For each node: a bit for each symbol that has a child.", 0),
        of_nodes("first_child", "Its first child, counted from the root.", 1),
        of_nodes("node_codeword", "What to write if a word ends there.", 2),
    ];
    let values = [
        ("#include \"members.h\"\n", members),
        ("#include \"from_row.h\"\n", from_row),
        ("#include \"to_row.h\"\n", to_row),
        (
            "#include \"settings.h\"\n",
            tables::defines(
                &[
                    ("CODEWORD_BITS", fields.bits as usize, "the width of a codeword"),
                    ("CHECK_BYTES", fields.framing.has_check.into(), "the length of the check"),
                    (
                        "COUNT_BITS",
                        fields.framing.count_bits() as usize,
                        "the width of the count of rows",
                    ),
                    (
                        "FEWEST_ROWS",
                        fields.framing.fewest_rows().into(),
                        "the rows that a count of 0 stands for",
                    ),
                ],
                &prefix,
            ),
        ),
        ("#include \"table.h\"\n", tables::arrays(&arrays, &prefix, "")),
        ("@ORIGIN@", template::origin_of_fields(spec, fields)),
        ("GIVEN_FINGERPRINT", format!("0x{:016x}", fields.fingerprint())),
        ("GIVEN_MAX_ROWS", fields.max_rows().to_string()),
        ("GIVEN_WORST_ROW_LEN", fields.worst_row_len().to_string()),
        ("GIVEN_FIELDS", fields.meanings.len().to_string()),
        ("GIVEN_SEED", format!("0x{:08x}", fields.code().seed)),
    ];
    let has_signed = fields.meanings.iter().any(|meaning| meaning.field_type == FieldType::I32);
    CFiles::new(
        [include_str!("fields.h"), include_str!("fields.c")],
        name,
        &Vec::from_iter(
            [
                (has_signed, "SIGNED"),
                (fields.framing.has_check, "CHECK"),
                (fields.framing.fewest_rows() > 0, "FEW_ROWS"),
            ]
            .into_iter()
            .filter_map(|(is_on, name)| is_on.then_some(name)),
        ),
        &values,
        &[],
    )
}
