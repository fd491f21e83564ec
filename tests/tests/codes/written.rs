use tunstall_tests::code;

use crate::{assert_refused, text_words};

const ABC: &str = "symbols = { a = 0.6, b = 0.3, c = 0.1 }";

#[test]
fn words_keep_their_order_and_need_no_distribution() {
    assert_eq!(text_words("words = ['b', [97, 98], 'aa']"), ["b", "ab", "aa"]);
    // The input ends at `a`, under which the lowest codeword is that of `ab`.
    assert_eq!(code("words = ['b', 'ab', 'aa']").encode(b"aaa").unwrap(), [3, 0b01_10]);
}

#[test]
fn a_gap_names_the_missing_word_and_the_coverage() {
    assert_refused(&format!("{ABC}\nwords = ['b', 'c', 'aa', 'ab']"), 2, &["`ac`", "0.94"]);
    assert_refused(&format!("{ABC}\nwords = ['a', 'b']"), 2, &["`c`", "0.9 "]);
    assert_refused("words = ['a', 'b', 'c', 'abc']", 1, &["`aba`", "add the word `ab`"]);
}

#[test]
fn a_prefix_is_a_word_only_where_the_encoder_can_stop() {
    assert_eq!(
        code(&format!("{ABC}\nwords = ['a', 'b', 'c', 'aa']")).encode(b"aaab").unwrap(),
        [4, 0b01_00_11]
    );
    assert_refused("words = [\n'a',\n'aa', 'ab', 'b']", 2, &["`a` can never be emitted"]);
}

#[test]
fn other_faults_point_at_the_word() {
    assert_refused("words = ['a', 'b',\n'a']", 2, &["duplicate of codeword 0"]);
    assert_refused("words = ['a',\n'']", 2, &["cannot be empty"]);
    assert_refused("words = ['a',\n'é']", 2, &["not ASCII"]);
    assert_refused("words = [[0],\n[256]]", 2, &["0 to 255"]);
    assert_refused(
        &format!("{ABC}\nwords = ['a', 'b', 'c',\n'd']"),
        3,
        &["`d` is not in the distribution"],
    );
    assert_refused("max_word_len = 1\nwords = ['b', 'aa', 'ab']", 2, &["`max_word_len` is 1"]);
    assert_refused("bits = 1\nwords = ['b', 'aa', 'ab']", 1, &["3 words", "bits = 2"]);
    assert_refused("words = []", 1, &["no symbol"]);
}

#[test]
fn only_accept_allows_a_detour_and_only_round_unusual_symbols() {
    let singles: String = (0..256).map(|byte| format!("[{byte}], ")).collect();
    let with = |keys: &str, longer: &str| format!("{keys}\nwords = [{singles}{longer}]");
    let detouring = code(&with("unlisted = 'accept'", "'aaa', 'aab', 'ab'"));
    assert_eq!(detouring.coder().count_words(b"aab").unwrap(), 1);
    assert_eq!(detouring.coder().count_words(b"aa!").unwrap(), 3);

    assert_refused(&with("", "'aaa', 'aab', 'ab'"), 2, &["add the word `aa`"]);
    assert_refused(&with("unlisted = 'accept'", "'aaa', 'ab'"), 2, &["add the word `aa`"]);
    assert_refused("unlisted = 'accept'\nwords = ['a', 'b']", 2, &["`\\x00`"]);
}
