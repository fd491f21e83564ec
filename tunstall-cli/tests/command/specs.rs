//! `train`, `inspect` and `generate`.

use serde_json::Value;

use crate::{Folder, flips};

fn json(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&folder.run(&format!("inspect --json {arguments}")).text()).unwrap()
}

#[test]
fn train_writes_a_spec_that_does_as_it_says() {
    let folder = Folder::new();
    let summary = folder.run("train flips.bin -o flips.toml --bits 10").text();
    assert!(
        ["expected", "entropy", "Huffman"].iter().all(|word| summary.contains(word)),
        "{summary}"
    );
    assert!(
        json(&folder, "flips.toml --sample flips.bin")["sample"]["rate"].as_f64().unwrap() < 0.7
    );
    assert_eq!(folder.pipe("train - --bits 10", &flips()).bytes(), folder.read("flips.toml"));

    folder.run("train flips.bin -o flips.toml --bits 10").bytes();
    folder.run("train flips.bin -o flips.toml --bits 9").fails(1, "--force");
    folder
        .run("train flips.bin -o small.toml --max-table-bytes 1K")
        .fails(0, "only the bytes in the sample");
    assert!(json(&folder, "small.toml")["table_bytes"].as_u64().unwrap() <= 1024);
}

#[test]
fn train_says_when_it_cannot_help() {
    let folder = Folder::new();
    folder.run("train -").fails(1, "empty");
    folder.pipe("train -", b"tiny").fails(1, "too small");
    folder.pipe("train -", &crate::noise(9000)).fails(0, "will not compress");
}

#[test]
fn inspect_gives_the_lecture_s_answers() {
    let folder = Folder::new();
    folder.write("ab.toml", "size = 7\nsymbols = { A = 3, B = 1 }");
    let report = json(&folder, "ab.toml --steps");
    assert_eq!([&report["words"], &report["bits"], &report["unused_codewords"]], [7, 3, 1]);
    assert_eq!(
        [&report["length_ratio"], &report["mean_word_len"], &report["huffman_rate"]],
        [2.5, 3.300_781_25, 1.0]
    );
    assert_eq!(
        (&report["prefix_free"], report["neighbours"].as_array().unwrap().len()),
        (&Value::Bool(true), 5)
    );
    let expanded: Vec<_> = report["steps"]
        .as_array()
        .unwrap()
        .iter()
        .map(|step| step["expanded"]["word"].as_str().unwrap())
        .collect();
    assert_eq!(expanded, ["", "A", "AA", "AAA", "AAAA", "B"]);

    let text = folder.run("inspect ab.toml --steps").text();
    assert!(
        text.contains("Step 5: expand the most probable word, \"B\" 1/4 = 0.2500.")
            && text.contains("longest / shortest    2.5"),
        "{text}"
    );
    folder.run("inspect ab.toml --sample flips.bin").fails(1, "position 0");
}

#[test]
fn pictures_fold_large_trees_and_keep_text_as_text() {
    let folder = Folder::new();
    folder.write("markup.toml", "size = 9\nsymbols = { '<' = 5, '&' = 2, 0x01 = 1 }");
    let small = folder.run("inspect markup.toml --svg -").text();
    assert_eq!(small.matches("class=\"word\"").count(), 9);
    assert!(
        small.contains(">\"&lt;&amp;\"<")
            && small.contains("\\x01")
            && !small.contains(['\u{1}'])
            && !small.contains("<polygon")
    );

    folder.run("inspect coin.toml --svg tree.svg").bytes();
    let large = String::from_utf8(folder.read("tree.svg")).unwrap();
    assert!(large.contains("<polygon") && large.matches("class=\"leader\"").count() <= 64);
    folder.run("inspect markup.toml --svg tree.svg").bytes();
    folder.run("inspect markup.toml --svg flips.bin").fails(1, "--force");
}

#[test]
fn generate_writes_the_build_script_s_code_in_every_process() {
    let folder = Folder::new();
    folder.write("mixed.toml", "method = 'plural'\nweights = [5, 5, 3, 3, 1, 1, 0]");
    let spec = tunstall_core::Spec::from_file(folder.0.path().join("mixed.toml")).unwrap();
    let wanted = tunstall_build::Builder::new().to_source(&spec).unwrap();
    assert!((0..10).all(|_| folder.run("generate mixed.toml").text() == wanted));
    assert!(!wanted.contains(folder.0.path().to_str().unwrap()));

    folder.run("generate coin.toml -o codec.rs").bytes();
    folder.run("generate mixed.toml -o codec.rs --name Other --vis pub(crate)").bytes();
    assert!(
        String::from_utf8(folder.read("codec.rs")).unwrap().contains("pub(crate) struct Other;")
    );
    folder.run("generate mixed.toml -o coin.toml").fails(1, "--force");
}

#[test]
fn the_limits_that_train_offers_accept_every_byte() {
    let folder = Folder::new();
    let warning = folder.run("train flips.bin --bits 8 --max-table-bytes 2K").stderr;
    let offered = warning.split_once("help: `").unwrap().1.split('`').next().unwrap();
    assert!(
        folder.run(&format!("train flips.bin {offered}")).text().contains("unlisted = \"accept\"")
    );
}

#[test]
fn every_subcommand_shows_a_spec_s_warnings() {
    let folder = Folder::new();
    folder.write("mixed.toml", "bits = 4\nweights = [80, '20%']");
    for command in ["inspect", "generate", "encode -s"] {
        folder
            .run(&format!("{command} mixed.toml"))
            .fails(0, "warning: counts and percentages are mixed");
    }
}

#[test]
fn check_writes_nothing_and_fails_on_any_difference() {
    let folder = Folder::new();
    for (flags, stale) in [
        ("-o coin.rs", "coin.rs"),
        ("--format c -o coin.c", "coin.h"),
        ("--format js -o coin.js", "coin.js"),
    ] {
        let (generate, files) = (format!("generate coin.toml {flags}"), folder.files());
        assert!(
            folder.run(&format!("{generate} --check")).code == Some(1) && folder.files() == files
        );
        folder.run(&generate).bytes();
        folder.run(&format!("{generate} --check")).bytes();
        let edited = [folder.read(stale), b"\n".into()].concat();
        folder.write(stale, &edited);
        folder.run(&format!("{generate} --check")).fails(1, stale);
        assert!(folder.read(stale) == edited);
    }
}
