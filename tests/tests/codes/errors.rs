use std::path::Path;

use tunstall_core::{GenerateOptions, Spec};

use crate::assert_refused;

#[test]
fn an_error_says_where_what_and_how_to_mend_it() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("keys.toml"),
        format!("name = 'Keys'\nbits = 5\nweights = {:?}", [1; 33]),
    )
    .unwrap();
    let error = Spec::from_file_in(folder.path(), Path::new("keys.toml")).unwrap_err();
    insta::assert_snapshot!(error, @r"
    33 symbols do not fit in 5-bit codewords
     --> keys.toml:2:8
      |
    2 | bits = 5
      |        ^ room for 32 words
      |
      = help: use `bits = 6` or more
    ");
}

#[test]
fn keys() {
    assert_refused("", 1, &["empty"]);
    assert_refused("# nothing yet\n", 1, &["empty"]);
    assert_refused("bits = 4", 1, &["no source"]);
    assert_refused("weights = [1]\nmax_word_length = 3", 2, &["did you mean `max_word_len`"]);
    assert_refused("weights = [1]\nBits = 3", 2, &["did you mean `bits`"]);
    assert_refused("[symbol]\na = 1", 1, &["did you mean `symbols`"]);
    assert_refused("weights = [1]\nbits = 3\nsize = 8", 3, &["cannot be used together"]);
    assert_refused("weights = [1]\nsample = 'x'", 2, &["cannot be used together"]);
    assert_refused("[symbols]\na = 1\nbits = 3", 3, &["move it above"]);
    assert_refused("type = 'enum'\n[symbols]\nA = 1\nbits = 3", 4, &["move it above"]);
}

#[test]
fn values() {
    for bits in ["0", "17", "-1", "'twelve'", "1.5", "99999999999999999999999"] {
        assert_refused(&format!("weights = [1]\nbits = {bits}"), 2, &["1 to 16"]);
    }
    assert_refused("weights = [1, 1, 1]\nsize = 2", 2, &["size = 3"]);
    assert_refused("weights = [1]\nmax_word_len = 0", 2, &["1 to 8192"]);
    assert_refused("weights = [1]\nmethod = 'huffman'", 2, &["\"tunstall\" or \"plural\""]);
    assert_refused("weights = [1]\nunlisted = 'accept'", 2, &["method = \"plural\""]);
    assert_refused(
        "weights = [1]\nmethod = 'plural'\nunlisted = 'accept'\nbits = 7",
        4,
        &["256", "bits = 8"],
    );
    assert_refused("type = 'char'\nweights = [1]", 2, &["[symbols]"]);
}

#[test]
fn weights() {
    let refused = |weight: &str, phrase: &str| {
        assert_refused(&format!("[symbols]\na = 1\nb = {weight}"), 3, &[phrase])
    };
    for weight in ["-1", "-0.5", "'-1/2'", "'−3%'"] {
        refused(weight, "negative");
    }
    for weight in ["nan", "'half'", "''", "'1/2/3'", "'1e'", "'1_0'"] {
        refused(weight, "not a number");
    }
    for weight in ["0,5", "'0,5'", "'12,5%'"] {
        refused(weight, "decimal comma");
    }
    refused("inf", "not a finite number");
    refused("'1/0'", "divides by zero");
    refused("3/4", "\"3/4\"");
    refused("75%", "\"75%\"");
    refused("true", "a weight");
    assert_refused("weights = [0,5, 0,25, 0,25]", 1, &["decimal commas"]);
    assert_refused("\nweights = [0, 0.0, '0%']", 2, &["all the weights are zero"]);
    assert_refused("weights = [0.5, 0.3]", 1, &["sum to 0.8"]);
    assert_refused("weights = ['60%', '43%']", 1, &["sum to 1.03"]);
    for sound in ["[0.5, 0.48]", "[0.5, 0.52]", "[1, 0.5]", "[1,2,3]", "[-0.0, 1]"] {
        Spec::from_toml(&format!("weights = {sound}")).unwrap();
    }
}

#[test]
fn symbols() {
    assert_refused("[symbols]\n10 = 1", 2, &["0x0A", "`weights`"]);
    assert_refused("[symbols]\n'é' = 1", 2, &["type = \"char\""]);
    assert_refused("[symbols]\n0x100 = 1", 2, &["not a byte"]);
    assert_refused("[symbols]\nA = 1\n0x41 = 1", 3, &["`A` and `0x41`", "two spellings"]);
    assert_refused("[symbols]\nA = 1\nA = 2", 3, &["duplicate"]);
    assert_refused("[symbols]\n“a” = 1", 2, &["typographic quotes"]);
    assert_refused("[symbols]\na\u{a0}= 1", 2, &["U+00A0"]);
    assert_refused("type = 'char'\n[symbols]\nab = 1", 3, &["not one character"]);
    assert_refused("type = 'enum'\n[symbols]\n'two words' = 1", 3, &["not a Rust identifier"]);
    assert_refused("type = 'enum'\n[symbols]\nSelf = 1", 3, &["keyword"]);
    assert_refused("[symbols]\na = 1\n[after.b]\na = 1", 3, &["`b` is not in the distribution"]);
    assert_refused("[symbols]\na = 1\n[after.a]\nb = 1", 3, &["`b` is not in the distribution"]);
    assert_refused("[symbols]\na = 1\n[after.a]\na = 0", 3, &["zero"]);
}

#[test]
fn names() {
    for (name, phrase) in [
        ("fn", "keyword"),
        ("Self", "keyword"),
        ("A; struct B", "identifier"),
        ("", "identifier"),
        ("my_code", "`MyCode`"),
    ] {
        assert_refused(&format!("weights = [1]\nname = '{name}'"), 2, &[phrase]);
    }
    let folder = tempfile::tempdir().unwrap();
    let named = |file: &str| {
        std::fs::write(folder.path().join(file), "weights = [1]").unwrap();
        tunstall_core::generate(
            &Spec::from_file(folder.path().join(file)).unwrap(),
            &GenerateOptions::default(),
        )
    };
    for (file, name) in [
        ("quality4.toml", "Quality4"),
        ("my sensor-v2.toml", "MySensorV2"),
        ("DNA_été.toml", "DnaÉté"),
        ("fn.toml", "Fn"),
    ] {
        assert!(named(file).unwrap().to_string().contains(&format!("struct {name} ;")), "{file}");
    }
    assert!(named("2024.toml").unwrap_err().to_string().contains("add `name ="));
}

#[test]
fn control_characters_never_reach_a_terminal() {
    for toml in [
        "[symbols]\n\"\\u001b[2J\" = 1",
        "[symbols]\na = \u{1b}[2J",
        "method = \"\\u001b\\u202e\"\nweights = [1]",
    ] {
        let error = Spec::from_toml(toml).unwrap_err().to_string();
        assert!(!error.contains(['\u{1b}', '\u{202e}']), "{error:?}");
    }
}

#[test]
fn the_mark_stands_under_the_fault_and_the_line_stays_text() {
    let drawn = |toml: &str| -> Vec<String> {
        let error = tunstall_core::Spec::from_toml(toml).unwrap_err().to_string();
        error.lines().skip(1).take(4).map(String::from).collect()
    };
    assert_eq!(
        drawn(&format!("{}type = 'char'\nsymbols = {{\t'漢' = -1 }} # \u{202E}", "\n".repeat(8))),
        [
            "  --> <inline spec>:10:19",
            "   |",
            "10 | symbols = {    '漢' = -1 } # \u{FFFD}",
            "   |                       ^^",
        ]
    );
    let long = drawn(&format!("weights = [{}-1, {}]", "1, ".repeat(100), "1, ".repeat(100)));
    assert!(long[2].starts_with("1 | ...1, 1, ") && long[2].len() < 160);
    assert_eq!(long[2].find("-1"), long[3].find("^^"));
    assert!(!drawn("bits = \u{1B}[2J")[2].contains('\u{1B}'));
}
