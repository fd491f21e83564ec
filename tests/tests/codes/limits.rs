use std::path::Path;

use tunstall_core::{Spec, limits};

use crate::{analyse, assert_refused, compile};

#[test]
fn weights() {
    assert_refused("weights = [1, 1e-999999]", 1, &["exponent", "400"]);
    assert_refused("weights = [1, '1e99999999999999999999']", 1, &["exponent"]);
    assert_refused(&format!("weights = [1, '1/{}']", "7".repeat(1_000_000)), 1, &["100 digits"]);
    assert_refused(&format!("weights = [1, 0.{}]", "7".repeat(1_000_000)), 1, &["100 digits"]);
    let unlike: Vec<String> = (0..200u128).map(|n| format!("1/{}", u128::MAX - n)).collect();
    assert_refused(&format!("weights = {unlike:?}"), 1, &["common denominator"]);
    assert_eq!(analyse("bits = 6\nweights = [1e400, 1e-400, 1]").words, 63);
}

#[test]
fn near_ties_in_huge_numbers_are_refused_rather_than_ground_through() {
    let toml = "bits = 12\nweights = [1e90, 1e90, 1]\nafter.0x00 = { 0x00 = 1e99, 0x02 = 1 }\nafter.0x01 = { 0x01 = 1e98, 0x02 = 1 }";
    assert_refused(toml, 1, &["nearly equal", "fewer digits"]);
}

#[test]
fn tables() {
    assert_refused("weights = [1000000, 1]\nbits = 16", 2, &["16 MiB", "max_word_len"]);
    assert_refused(
        "weights = [1, 0]\nmethod = 'plural'\nmax_word_len = 8192\nbits = 16",
        4,
        &["16 MiB"],
    );
    assert_eq!(analyse("weights = [1000000, 1]\nbits = 16\nmax_word_len = 255").words, 65536);
    assert_refused("weights = [2, 1]\nbits = 16\nencoder = 'match'", 3, &["encoder = \"table\""]);
}

#[test]
fn sizes() {
    assert_refused(&format!("weights = {:?}", [1; 257]), 1, &["257 symbols", "256"]);
    assert_refused(&format!("words = ['{}']", "a".repeat(limits::WORD_LEN + 1)), 1, &["8192"]);
    assert_refused(&format!("words = [{}]", "'a',".repeat(limits::WORDS + 1)), 1, &["65536"]);
    assert_refused(&"#".repeat(limits::SPEC_BYTES + 1), 1, &["8 MiB"]);
    assert_refused(
        &format!("weights = [{}]", "1,".repeat(limits::SPEC_SEPARATORS)),
        1,
        &["values and lines"],
    );
    assert_refused(&format!("weights = {}", "[".repeat(100_000)), 1, &["invalid TOML"]);
    assert!(
        Spec::from_reader(std::io::repeat(b'#'), "endless")
            .unwrap_err()
            .message()
            .contains("8 MiB")
    );
}

#[test]
fn samples() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::File::create(folder.path().join("huge"))
        .unwrap()
        .set_len(limits::SAMPLE_BYTES as u64 + 1)
        .unwrap();
    let cause = |sample: &str| {
        Spec::from_toml_in(Some(folder.path()), &format!("sample = '{sample}'"))
            .unwrap_err()
            .to_string()
    };
    assert!(cause(".").contains("is a folder"));
    assert!(cause("missing").contains("cannot read the sample"));
    assert!(cause("huge").contains("64 MiB"));
    if Path::new("/dev/zero").exists() {
        assert!(cause("/dev/zero").contains("may never end"));
    }
}

#[test]
fn a_very_deep_tree_needs_no_deep_stack() {
    let build = || compile(Spec::from_toml("weights = [1000000, 1]")).unwrap();
    let source =
        std::thread::Builder::new().stack_size(128 << 10).spawn(build).unwrap().join().unwrap();
    assert!(source.contains("MAX_WORD_LEN : usize = 4095"));
}
