//! Whole builds of users' crates.

use std::process::Command;

use crate::scratch_crate::{ScratchCrate, run, target_folder};

pub(crate) const BY_MACRO: &str = "[dependencies]\ntunstall.path = '$CHECKOUT/tunstall'";
/// Only one test needs `serde`. The others have it too, so that all of them share one build of the compiler.
pub(crate) const BY_SCRIPT: &str = "[dependencies]\ntunstall.path = '$CHECKOUT/tunstall'\nserde = { version = '1', features = ['derive'] }\nserde_json = '1'\n[build-dependencies]\ntunstall-build.path = '$CHECKOUT/tunstall-build'";
const SHOW: &str =
    "fn main() { print!(\"{} {}\", Codec::WORDS, Codec::word(0).unwrap().escape_ascii()); }";

fn edits_are_noticed(scratch: &ScratchCrate) {
    scratch.write("specs/codec.toml", "size = 3\nsample = '../data/sample.txt'");
    scratch.write("data/sample.txt", "aaab");
    assert_eq!(scratch.output(), "3 aa");
    let again = scratch.cargo_in("src", &["run"]);
    assert!(again.stdout == "3 aa" && !again.stderr.contains("Compiling"), "{}", again.stderr);

    scratch.write("data/sample.txt", "xxxy");
    assert_eq!(scratch.output(), "3 xx");
    scratch.write("specs/codec.toml", "size = 4\nsample = '../data/sample.txt'");
    assert_eq!(scratch.output(), "4 xxx");
}

#[test]
fn the_macro_rebuilds_only_after_an_edit() {
    let scratch = ScratchCrate::new("by-macro", 2021, BY_MACRO);
    scratch.write(
        "src/main.rs",
        &format!("tunstall::tunstall_codec!(file = \"specs/codec.toml\");\n{SHOW}"),
    );
    edits_are_noticed(&scratch);

    let mut expand = Command::new(env!("CARGO"));
    expand
        .current_dir(&scratch.root)
        .env("CARGO_TARGET_DIR", target_folder())
        .env("RUSTC_BOOTSTRAP", "by_macro");
    let expanded = run(expand.args(["rustc", "--offline", "--", "-Zunpretty=expanded"]));
    assert!(
        expanded.stdout.contains("AFTER_XX") && !expanded.stdout.contains("mes donn"),
        "{}",
        expanded.stderr
    );
}

#[test]
fn the_build_script_rebuilds_only_after_an_edit() {
    let scratch = ScratchCrate::new("by-script", 2024, BY_SCRIPT);
    scratch.write("build.rs", "fn main() -> Result<(), tunstall_build::Error> { tunstall_build::compile(\"specs/codec.toml\").map(drop) }");
    scratch.write(
        "src/main.rs",
        &format!(
            "#![deny(warnings)]\ninclude!(concat!(env!(\"OUT_DIR\"), \"/codec.rs\"));\n{SHOW}"
        ),
    );
    edits_are_noticed(&scratch);

    scratch.write("specs/codec.toml", "weights = [1, -1]");
    let failure = scratch.cargo_in(".", &["build"]).stderr;
    assert!(
        failure.contains("is negative")
            && failure.contains("specs/codec.toml:1:15")
            && !failure.contains("panicked"),
        "{failure}"
    );
}

#[test]
fn a_renamed_dependency_without_std_in_a_workspace_and_a_doctest() {
    let scratch = ScratchCrate::new("outer", 2024, "members = ['inner']");
    scratch.write("src/lib.rs", "");
    let dependency = format!(
        "package = 'tunstall', path = '{}/tunstall'",
        crate::scratch_crate::checkout().display()
    );
    let features = "default-features = false, features = ['macros']";
    scratch.write("inner/Cargo.toml", &format!("[package]\nname = 'inner'\nedition = '2024'\n[dependencies]\nvf = {{ {dependency}, {features} }}"));
    scratch.write("inner/coin.toml", "bits = 4\nweights = [9, 1]");
    let library = "//! ```\n//! inner::reexported!(file = \"coin.toml\");\n//! assert_eq!(Coin::encode_into(&[0; 3], &mut [0; 2]), Ok(2));\n//! ```\n\
        #![no_std]\n#![forbid(unsafe_code)]\n#![deny(warnings, missing_docs)]\n\
        pub use vf::tunstall_codec as reexported;\nvf::tunstall_codec!(file = \"coin.toml\");";
    scratch.write("inner/src/lib.rs", library);
    let outcome = scratch.cargo_in(".", &["test", "--doc", "-p", "inner"]);
    assert!(
        outcome.success && outcome.stdout.contains("1 passed"),
        "{}{}",
        outcome.stdout,
        outcome.stderr
    );
}

#[test]
fn a_mistake_is_one_error() {
    let scratch = ScratchCrate::new("mistakes", 2024, BY_MACRO);
    let uses = "fn main() { let _ = (Keys::decode(&[0; Keys::max_encoded_len(1)]).unwrap().len(), Keys::BITS); }";
    let check = |arguments: &str, spec: &str, more: &str, phrase: &str| {
        scratch.write("keys.toml", spec);
        scratch.write(
            "src/main.rs",
            &format!("tunstall::tunstall_codec!({arguments});\n{uses}\n{more}"),
        );
        let errors = scratch.cargo_in(".", &["build"]).stderr;
        assert!(errors.contains(phrase) && errors.contains("due to 1 previous error"), "{errors}");
    };
    let file = "file = \"keys.toml\"";
    check(file, &format!("bits = 5\nweights = {:?}", [1; 33]), "", "keys.toml:1:8");
    check(file, "weights = [1, 0]\nbits = 16", "", "16 MiB");
    check(
        file,
        "type = 'char'\n[symbols]\na = 0,5",
        "fn _f() { let _ = Keys::encode(\"a\"); }",
        "decimal comma",
    );
    check(
        file,
        "type = 'enum'\n[symbols]\nUp = -1",
        "fn _f() { let _ = Keys::encode(&[KeysSymbol::Up]); }",
        "negative",
    );
    check("file = \"missing/keys.toml\"", "", "", "cannot read the spec");
    check("file = \"$UNSET_VARIABLE/keys.toml\"", "", "", "UNSET_VARIABLE");
    check("name = Keys, toml = \"wieghts = [1]\"", "", "", "did you mean `weights`");
    check(
        "name = Keys, file = concat!(env!(\"X\"), \"/a.toml\")",
        "",
        "",
        "`file = \"$X/a.toml\"`",
    );
    check("file = \"keys.toml\", derive = [Default]", "weights = [1]", "", "this spec has none");
    check("name = Keys, path = \"keys.toml\"", "", "", "unknown argument `path`");
}

#[test]
fn outside_cargo_only_inline_specs_work() {
    let scratch = ScratchCrate::new("no-cargo", 2024, BY_MACRO);
    scratch.write("src/main.rs", "fn main() {}");
    let built = scratch.cargo_in(".", &["build", "--message-format=json"]).stdout;
    let library = built
        .split('"')
        .find(|text| text.contains("libtunstall-") && text.ends_with(".rmeta"))
        .unwrap();
    let check = |arguments: &str| {
        scratch.write("lib.rs", &format!("tunstall::tunstall_codec!({arguments});"));
        let mut rustc = Command::new("rustc");
        rustc.current_dir(&scratch.root).env_remove("CARGO_MANIFEST_DIR").args([
            "lib.rs",
            "--edition=2024",
            "--crate-type=lib",
            "--emit=metadata",
        ]);
        run(rustc
            .arg(format!("--extern=tunstall={library}"))
            .arg("-L")
            .arg(target_folder().join("debug/deps")))
    };
    let (inline, by_file) =
        (check("name = A, toml = \"weights = [1]\""), check("file = \"a.toml\""));
    assert!(inline.success, "{}", inline.stderr);
    assert!(
        by_file.stderr.contains("CARGO_MANIFEST_DIR") && by_file.stderr.contains("toml = "),
        "{}",
        by_file.stderr
    );
}

#[test]
#[ignore = "builds everything again in release mode, so `.ci/release` runs it"]
fn a_release_binary_holds_each_table_once_and_none_of_the_compiler() {
    let scratch = ScratchCrate::new("release", 2024, BY_MACRO);
    scratch.write(
        "codec.toml",
        "# A comment of note.\nwords = ['q', 'z', 'qz', 'qzq', 'qzqz', 'qzqzz']",
    );
    let uses = "let input = std::env::args().next().unwrap().into_bytes();\n\
        print!(\"{:?}\", (Codec::decode(&input), Codec::coder().decode(&input), Codec::word(input[0].into()), Codec::encode(&input)));";
    scratch.write(
        "src/main.rs",
        &format!("tunstall::tunstall_codec!(file = \"codec.toml\");\nfn main() {{ {uses} }}"),
    );
    let built = scratch.cargo_in(".", &["build", "--release"]);
    assert!(built.success, "{}", built.stderr);

    let binary = std::fs::read(
        target_folder().join(format!("release/release{}", std::env::consts::EXE_SUFFIX)),
    )
    .unwrap();
    let count = |text: &[u8]| binary.windows(text.len()).filter(|window| *window == text).count();
    assert_eq!(
        [
            count(b"qzqzz\0\0\x05"),
            count(b"comment of note"),
            count(b"tunstall_core"),
            count(b"winnow")
        ],
        [1, 0, 0, 0]
    );
}

#[test]
fn a_variable_may_hold_the_whole_path() {
    let scratch = ScratchCrate::new(
        "whole_path",
        2024,
        "[dependencies]\ntunstall.path = '$CHECKOUT/tunstall'",
    );
    scratch.write("src/main.rs", "tunstall::tunstall_codec!(file = \"$SPEC\", name = Codec);\nfn main() { print!(\"{}\", Codec::WORDS); }");
    for size in [4, 5] {
        scratch.write(&format!("specs/{size}.toml"), &format!("size = {size}\nweights = [3, 1]"));
        scratch.write(".cargo/config.toml", &format!("env.SPEC = 'specs/{size}.toml'"));
        assert_eq!(scratch.output(), size.to_string());
    }
}

#[test]
fn a_frame_that_holds_its_dictionary_names_the_feature_that_it_needs() {
    let scratch = ScratchCrate::new(
        "no_training",
        2024,
        "[dependencies]\ntunstall.path = '$CHECKOUT/tunstall'",
    );
    let file = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("golden/held.v2.tun");
    scratch.write("src/main.rs", &format!("fn main() {{ print!(\"{{:?}}\", tunstall::frame::decode(&[], include_bytes!({file:?}))); }}"));
    assert_eq!(scratch.output(), "Err(NeedsTrainFeature)");
}
