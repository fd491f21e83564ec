use proptest::prelude::*;
use tunstall_tests::{code, seeded};

use crate::{analyse, expected};

#[test]
fn rare_symbols_stop_costing_a_codeword_at_every_node() {
    let weights: Vec<u32> = (0..100).map(|rank| 10_000 / (rank * rank + 1)).collect();
    let [textbook, plural] = ["tunstall", "plural"]
        .map(|method| analyse(&format!("method = '{method}'\nweights = {weights:?}")));
    assert!(textbook.prefix_free && !plural.prefix_free);
    assert_eq!(plural.unused_codewords, 0);
    assert!(plural.expected.unwrap().rate < 0.8 * textbook.expected.unwrap().rate);
}

#[test]
fn accept_makes_every_byte_encodable() {
    let every_byte: Vec<u8> = (0..=255).collect();
    let accepting = code("method = 'plural'\nunlisted = 'accept'\nweights = [5, 2, 1]");
    assert_eq!(accepting.decode(&accepting.encode(&every_byte).unwrap()).unwrap(), every_byte);
    assert!(code("method = 'plural'\nweights = [5, 2, 1]").encode(&every_byte).is_err());
}

#[test]
fn memory_is_used() {
    let source = "method = 'plural'\nweights = [1, 1, 1]";
    let sticky = format!(
        "{source}\nafter = {{ 0x00 = {{ 0x00 = 20, 0x01 = 1 }}, 0x01 = {{ 0x01 = 20, 0x02 = 1 }}, 0x02 = {{ 0x02 = 20, 0x00 = 1 }} }}"
    );
    assert!(expected(&sticky).rate < 0.4 && expected(source).rate > 1.58);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn lies_between_the_entropy_and_the_textbook_code(
        weights in prop::collection::vec(prop_oneof![0..4u32, 1..1000u32], 2..12),
        size in 12..600usize,
        max_len in prop::option::of(1..20usize),
        after in prop::option::of((0..50u32, 1..50u32)),
    ) {
        prop_assume!(weights.iter().any(|&weight| weight > 0));
        let limit = max_len.map_or(String::new(), |len| format!("max_word_len = {len}"));
        let memory = after.map_or(String::new(), |(a, b)| format!("after.0x01 = {{ 0x00 = {a}, 0x01 = {b} }}"));
        let [textbook, plural] = ["tunstall", "plural"]
            .map(|method| analyse(&format!("method = '{method}'\nsize = {size}\n{limit}\nweights = {weights:?}\n{memory}")));
        prop_assert!(plural.words <= size && plural.max_word_len <= max_len.unwrap_or(usize::MAX));
        let (textbook, plural) = (textbook.expected.unwrap(), plural.expected.unwrap());
        prop_assert!(plural.rate <= textbook.rate && plural.rate >= plural.entropy - 1e-6);
    }
}
