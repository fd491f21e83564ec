//! Generated code in crates with other habits: strict lints, rustfmt, old editions, variables and derives.

use tunstall_build::Builder;
use tunstall_tests::{noise, spec};

use crate::builds::{BY_MACRO, BY_SCRIPT};
use crate::scratch_crate::{ScratchCrate, target_folder};

/// A spec for each form that generated code takes.
const FORMS: [&str; 14] = [
    "weights = [1]",
    "size = 2\nweights = [1, 1]",
    "bits = 6\nsymbols = { a = 5, A = 3, ' ' = 1 }",
    "bits = 8\nmethod = 'plural'\nencoder = 'match'\nweights = [5, 3, 1, 1]",
    "bits = 14\nweights = [30, 1, 1]\nmax_word_len = 40",
    "bits = 6\nlayout = 'compact'\nweights = [3, 1]",
    "bits = 4\ntype = 'char'\nsymbols = { 'é' = 3, b = 1 }",
    "bits = 4\ntype = 'enum'\nsymbols = { Up = 3, GoDown = 1, On = 1 }",
    "type = 'enum'\nsymbols = { ONLY = 1 }",
    "bits = 3\nweights = [80, '20%']",
    "type = 'i16'\nbits = 6\ndifferences = 2\nchannels = 3",
    "type = 'f16'\nbits = 6\nencoder = 'match'",
    "type = 'bit'\nbits = 6\nweights = [9, 1]",
    "bits = 6\nmax_word_len = 4\nweights = [9, 1, 1]",
];

fn generated(vis: &str) -> String {
    let source = |(number, toml)| {
        Builder::new().name(format!("Form{number}")).vis(vis).to_source(&spec(toml)).unwrap()
    };
    FORMS.into_iter().enumerate().map(source).collect()
}

#[track_caller]
fn assert_passes(scratch: &ScratchCrate, arguments: &[&str]) -> String {
    let outcome = scratch.cargo_in(".", arguments);
    assert!(outcome.success, "{}{}", outcome.stdout, outcome.stderr);
    outcome.stderr
}

#[test]
fn no_lint_level_stops_the_build_and_rustfmt_has_nothing_to_change() {
    let scratch = ScratchCrate::new("strict", 2024, BY_MACRO);
    let lints = "warnings, unused, unused_imports, dead_code, deprecated, unreachable_pub, unused_qualifications, \
        non_camel_case_types, non_upper_case_globals, missing_docs, missing_debug_implementations, unsafe_code, \
        unused_results, trivial_casts, trivial_numeric_casts, unnameable_types, redundant_imports, let_underscore_drop, \
        clippy::all, clippy::pedantic, clippy::nursery, clippy::allow_attributes, clippy::indexing_slicing";
    let by_macro = |(number, toml): (usize, &str)| {
        format!("tunstall::tunstall_codec!(name = Form{number}, toml = {toml:?});\n")
    };
    scratch
        .write("src/by_macro.rs", &FORMS.into_iter().enumerate().map(by_macro).collect::<String>());
    scratch.write("src/public.rs", &generated("pub"));
    scratch.write("src/restricted.rs", &generated("pub(crate)"));
    let root = format!(
        "//! Strict.\n#![forbid({lints})]\nmod by_macro;\nmod public;\nmod restricted;\nfn main() {{}}"
    );
    scratch.write("src/main.rs", &root);
    assert!(
        assert_passes(&scratch, &["build"]).contains("warning: counts and percentages are mixed")
    );
    let messages = scratch.cargo_in(".", &["build", "--message-format=json"]).stdout;
    assert!(
        messages
            .lines()
            .any(|line| line.contains("compiler-message") && line.contains("are mixed"))
    );
    assert_passes(&scratch, &["clippy"]);

    scratch.write("src/main.rs", "mod public;\n");
    assert_passes(&scratch, &["fmt", "--check"]);
}

#[test]
fn edition_2015() {
    let scratch = ScratchCrate::new("old", 2015, BY_MACRO);
    scratch.write("src/forms.rs", &generated("pub"));
    scratch.write("a.toml", FORMS[7]);
    let main = "#[macro_use] extern crate tunstall;\nmod inner { include!(\"forms.rs\"); tunstall_codec!(file = \"a.toml\"); }\n\
        fn main() { print!(\"{} {}\", inner::Form6::WORDS, inner::A::WORDS); }";
    scratch.write("src/main.rs", main);
    assert_eq!(scratch.output(), "16 15");
}

#[test]
fn a_library_keeps_none_of_a_sample_found_through_a_relative_variable() {
    let scratch = ScratchCrate::new("sampled", 2024, BY_MACRO);
    scratch.write(".cargo/config.toml", "[env]\nSPECS = 'specs'");
    scratch.write("specs/coin.toml", "bits = 4\nsample = 'flips.txt'");
    scratch.write(
        "specs/flips.txt",
        &noise(2 << 20, 1).iter().map(|byte| ['a', 'b'][usize::from(byte & 1)]).collect::<String>(),
    );
    scratch.write("src/lib.rs", "tunstall::tunstall_codec!(file = \"$SPECS/coin.toml\");");
    assert_passes(&scratch, &["build"]);
    assert!(target_folder().join("debug/libsampled.rlib").metadata().unwrap().len() < 1 << 20);
}

#[test]
fn derives_and_warnings_in_the_macro_and_the_build_script() {
    let scratch = ScratchCrate::new("derived", 2024, BY_SCRIPT);
    scratch.write("door.toml", "type = 'enum'\nbits = 4\n[symbols]\nAjar = 1\nShut = 9\nname = 1");
    scratch.write("build.rs", "fn main() { tunstall_build::Builder::new().derive(\"Default, Clone\").derive(\"serde::Serialize\").compile(\"door.toml\").unwrap(); }");
    let main = "include!(concat!(env!(\"OUT_DIR\"), \"/door.rs\"));\n\
        tunstall::tunstall_codec!(name = Gate, derive = [Default, serde::Serialize], toml = \"type = 'enum'\\nsymbols = { Up = 2, Down = 1 }\");\n\
        fn main() { print!(\"{}\", serde_json::json!([DoorSymbol::default(), GateSymbol::default()])); }";
    scratch.write("src/main.rs", main);
    assert!(assert_passes(&scratch, &["build"]).contains("`name` is read as a variant"));
    assert_eq!(scratch.output(), r#"["Shut","Up"]"#);
}
