use tunstall_core::Figures;
use tunstall_tests::{code, draw};

use crate::{analyse, expected};

#[test]
fn the_lecture_example() {
    let analysis = analyse("size = 7\nweights = [3, 1]");
    assert_eq!((analysis.words, analysis.bits, analysis.unused_codewords), (7, 3, 1));
    assert_eq!((analysis.min_word_len, analysis.max_word_len, analysis.prefix_free), (2, 5, true));
    let figures = analysis.expected.unwrap();
    assert!(
        (figures.entropy - 0.811_278).abs() < 1e-6
            && (figures.efficiency() - 0.892_617).abs() < 1e-6
    );
    assert_eq!(figures.huffman_rate, 1.0);
    assert!((expected("weights = [4, 2, 1, 1]").huffman_rate - 1.75).abs() < 1e-9);
}

#[test]
fn a_plural_code_does_as_expected_on_a_long_input() {
    for (weights, bits) in [
        (&[50, 20, 10, 10, 5, 3, 1, 1][..], 5),
        (&[90, 5, 3, 2], 8),
        (&[9, 8, 7, 6, 5, 4, 3, 2, 1], 10),
    ] {
        let toml = format!("method = 'plural'\nbits = {bits}\nweights = {weights:?}");
        let measured =
            Figures::measure(&code(&toml), &draw(weights, 1_000_000, 1)).unwrap().unwrap();
        assert!((measured.rate / expected(&toml).rate - 1.0).abs() < 0.004, "{toml}");
    }
}

#[test]
fn a_source_with_memory_does_as_expected_on_a_long_input() {
    let (plain, after_zero) = (draw(&[1, 2, 2], 1_000_000, 1), draw(&[8, 1, 1], 1_000_000, 2));
    let mut chain = plain;
    for at in 1..chain.len() {
        if chain[at - 1] == 0 {
            chain[at] = after_zero[at];
        }
    }
    for method in ["tunstall", "plural"] {
        let toml = format!(
            "method = '{method}'\nbits = 6\nweights = [1, 2, 2]\nafter.0x00 = {{ 0x00 = 8, 0x01 = 1, 0x02 = 1 }}"
        );
        let (expected, measured) =
            (expected(&toml), Figures::measure(&code(&toml), &chain).unwrap().unwrap());
        assert!(
            (measured.rate / expected.rate - 1.0).abs() < 0.004
                && (expected.entropy - 1.221_928).abs() < 1e-6,
            "{method}"
        );
    }
}
