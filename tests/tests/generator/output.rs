//! What the emitter writes.

use tunstall_build::{Builder, Error};
use tunstall_core::GenerateOptions;
use tunstall_tests::spec;

fn source(toml: &str) -> String {
    Builder::new().name("Letters").to_source(&spec(toml)).unwrap()
}

#[test]
fn a_small_spec_reads_as_a_state_machine() {
    let generated = source("size = 4\nencoder = 'match'\nsymbols = { A = 0.8, B = 0.2 }");
    insta::assert_snapshot!("letters", generated);

    let trimmed = |text: &str| text.lines().map(str::trim).collect::<Vec<_>>().join("\n");
    let shown = include_str!("../../../docs/generated-code.md")
        .split("```text\n")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    assert!(trimmed(&generated).contains(&trimmed(shown)), "the manual's excerpt is out of date");
}

#[test]
fn auto_takes_the_table_and_adds_a_match_only_where_it_is_free() {
    let forms = |keys: &str| {
        let generated = source(&format!("weights = [3, 1]\n{keys}"));
        (generated.contains("match state"), generated.contains("TransitionTable"))
    };
    assert_eq!([forms("bits = 4"), forms("bits = 12")], [(true, true), (false, true)]);
    assert_eq!(
        [forms("bits = 4\nencoder = 'table'"), forms("bits = 8\nencoder = 'match'")],
        [(false, true), (true, false)]
    );
}

#[test]
fn a_16_bit_codec_is_a_few_hundred_tokens_in_short_lines() {
    fn count(tokens: proc_macro2::TokenStream) -> usize {
        tokens
            .into_iter()
            .map(|token| {
                if let proc_macro2::TokenTree::Group(group) = token {
                    1 + count(group.stream())
                } else {
                    1
                }
            })
            .sum()
    }
    let toml = "name = 'Wide'\nbits = 16\nweights = [6, 3, 1]";
    assert!(
        count(tunstall_core::generate(&spec(toml), &GenerateOptions::default()).unwrap()) < 800
    );
    let generated = source(toml);
    assert!(generated.lines().all(|line| line.len() < 160));
}

#[test]
fn a_user_s_text_stays_in_code_spans() {
    let generated = source("size = 12\ntype = 'char'\nsymbols = { '`' = 9, '<' = 1, \"\\n\" = 1 }");
    assert!(
        generated.contains("/// - Source: `\\n` 0.0909, `<` 0.0909, `` ` `` 0.8182\n"),
        "{generated}"
    );
    assert!(generated.contains("/// After ```` ``` ````."));
    assert_eq!(generated.lines().filter(|line| line.starts_with("    /// ```")).count(), 2);
}

#[test]
fn unchanged_output_is_not_rewritten() {
    let folder = tempfile::tempdir().unwrap();
    let compile = |name: &str| {
        Builder::new()
            .name(name)
            .out_file(folder.path().join("codec.rs"))
            .compile("golden/written.toml")
            .unwrap()
    };
    let file = compile("A");
    std::fs::File::options()
        .write(true)
        .open(&file)
        .unwrap()
        .set_modified(std::time::UNIX_EPOCH)
        .unwrap();
    let is_untouched =
        |name| compile(name).metadata().unwrap().modified().unwrap() == std::time::UNIX_EPOCH;
    assert!(is_untouched("A") && !is_untouched("B"));
}

#[test]
fn bad_options_are_errors() {
    let spec = spec("name = 'A'\nweights = [1]");
    assert!(matches!(
        Builder::new().vis("public").to_source(&spec),
        Err(Error::BadOption { option: "vis", .. })
    ));
    assert!(matches!(
        Builder::new().crate_path("a; b").to_source(&spec),
        Err(Error::BadOption { option: "crate_path", .. })
    ));
    assert!(
        Builder::new().name("match").to_source(&spec).unwrap_err().to_string().contains("keyword")
    );
}
