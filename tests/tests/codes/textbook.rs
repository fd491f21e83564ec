use proptest::prelude::*;
use tunstall_core::TreeNode;
use tunstall_tests::{code, hex, seeded, spec, words};

use crate::{analyse, dictionary, expected, text_words};

#[test]
fn known_answers() {
    let vectors: toml::Table = include_str!("../../vectors.toml").parse().unwrap();
    let cases = vectors["case"].as_array().unwrap();
    assert_eq!(cases.len(), 15);
    for case in cases {
        let toml = format!("size = {}\nsymbols = {}", case["size"], case["symbols"]);
        let wanted: Vec<_> =
            case["words"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect();
        assert_eq!(text_words(&toml), wanted);
        assert_eq!(i64::from(analyse(&toml).bits), case["bits"].as_integer().unwrap());
        assert!(
            (expected(&toml).mean_word_len - case["mean_word_len"].as_float().unwrap()).abs()
                < 1e-6,
            "{toml}"
        );

        let (code, input) = (code(&toml), case["input"].as_str().unwrap().as_bytes());
        let message = code.encode(input).unwrap();
        assert_eq!(hex(&message), case["message"].as_str().unwrap());
        assert_eq!(code.decode(&message).unwrap(), input);
    }
}

#[test]
fn every_spelling_of_a_ratio_gives_one_dictionary() {
    for method in ["tunstall", "plural"] {
        let build = |weights: &str| {
            words(&dictionary(&format!("method = '{method}'\nweights = {weights}")))
        };
        for weights in [
            "[0.6, 0.3, 0.1]",
            "['3/5', '3/10', '1/10']",
            "['60%', '30 %', 1e-1]",
            "[0x3c, 3_0, 10.0]",
            "['1.5/0.25', '3', +1]",
        ] {
            assert_eq!(build(weights), build("[6, 3, 1]"), "{method} {weights}");
        }
    }
}

#[test]
fn ties_ignore_the_order_of_keys() {
    let wanted = ["aa", "ab", "ac", "ba", "bb", "bc", "c"];
    assert_eq!(text_words("size = 7\nsymbols = { a = 1, b = 1, c = 1 }"), wanted);
    assert_eq!(text_words("size = 7\nsymbols = { c = 1, a = 1, b = 1 }"), wanted);
}

#[test]
fn differences_too_small_for_a_float_still_count() {
    let toml = "size = 3\nsymbols = { a = '0.5', b = '0.500000000000000000000000000001' }";
    assert_eq!(text_words(toml), ["a", "ba", "bb"]);
}

#[test]
fn the_dictionary_is_the_largest_that_fits() {
    assert_eq!(analyse("bits = 2\nweights = [0.7, 0.3]").words, 4);
    assert_eq!(analyse("bits = 3\nweights = [0.15, 0.69, 0.15]").words, 7);
    let capped = analyse("max_word_len = 3\nweights = [9, 1]");
    assert_eq!((capped.words, capped.bits), (8, 3));
}

#[test]
fn one_symbol_is_a_source() {
    assert_eq!(text_words("symbols = { a = 1 }"), ["a"]);
    assert_eq!(text_words("max_word_len = 4\nsymbols = { a = 1 }"), ["aaaa"]);
    for toml in [
        "symbols = { a = 1 }",
        "symbols = { a = 1, b = 0 }",
        "method = 'plural'\nsymbols = { a = 1, b = 0 }",
    ] {
        let code = code(toml);
        let input = if toml.contains("b =") { b"aaabba".repeat(50) } else { vec![b'a'; 300] };
        assert_eq!(code.decode(&code.encode(&input).unwrap()).unwrap(), input);
    }
}

#[test]
fn memory_changes_the_probabilities_inside_a_word() {
    let source = "[symbols]\nh = 1\ne = 1\nl = 3\no = 2\n',' = 1\n' ' = 1\nw = 1\nr = 1\nd = 1\n[after.l]\nl = 1\no = 1\nd = 1";
    let [before, after] = [16, 17].map(|size| analyse(&format!("size = {size}\n{source}")));
    assert_eq!([(before.words, before.bits), (after.words, after.bits)], [(9, 4), (17, 5)]);

    let toml = format!("size = 17\n{source}");
    let nodes = TreeNode::all(&spec(&toml), &dictionary(&toml));
    let after_l = |symbol| {
        nodes
            .iter()
            .find(|node| node.parent != 0 && node.symbol == symbol)
            .unwrap()
            .probability
            .unwrap()
    };
    assert!((after_l(b'l') - 1.0 / 12.0).abs() < 1e-12);
    assert_eq!(after_l(b'h'), 0.0);
}

/// The construction word for word, over whole numbers with the common denominator `total^max_len`.
fn naive(weights: &[u32], after_zero: &[u32], size: usize, max_len: usize) -> Vec<Vec<u8>> {
    let total = |table: &[u32]| u128::from(table.iter().sum::<u32>());
    let probability = |word: &[u8]| {
        let tables = (0..word.len())
            .map(|at| if at > 0 && word[at - 1] == 0 { after_zero } else { weights });
        let whole = (total(weights) * total(after_zero)).pow(max_len as u32);
        tables.zip(word).fold(whole, |share, (table, &symbol)| {
            share / total(table) * u128::from(table[usize::from(symbol)])
        })
    };
    let symbols = 0..weights.len() as u8;
    let mut leaves: Vec<Vec<u8>> = symbols.clone().map(|symbol| vec![symbol]).collect();
    while leaves.len() + weights.len() - 1 <= size {
        let open = leaves.iter().filter(|leaf| leaf.len() < max_len);
        let Some(best) =
            open.min_by_key(|leaf| (u128::MAX - probability(leaf), leaf.len(), *leaf)).cloned()
        else {
            break;
        };
        leaves.retain(|leaf| *leaf != best);
        leaves.extend(symbols.clone().map(|symbol| [&best[..], &[symbol]].concat()));
    }
    leaves.sort();
    leaves
}

/// The longest expected word of any complete prefix-free dictionary with this many more expansions.
fn best_mean_len(probabilities: &[f64], leaves: &[f64], expansions: usize) -> f64 {
    let expand = |leaf: usize| {
        // Leaves before this one stay leaves, so each tree is tried once.
        let rest: Vec<f64> = leaves[leaf + 1..]
            .iter()
            .copied()
            .chain(probabilities.iter().map(|p| p * leaves[leaf]))
            .collect();
        leaves[leaf] + best_mean_len(probabilities, &rest, expansions - 1)
    };
    if expansions == 0 { 1.0 } else { (0..leaves.len()).map(expand).fold(0.0, f64::max) }
}

fn tables() -> impl Strategy<Value = (Vec<u32>, Vec<u32>)> {
    let table = |len| {
        prop::collection::vec(0..5u32, len)
            .prop_filter("not all zero", |table| table.iter().any(|&weight| weight > 0))
    };
    (2..5usize).prop_flat_map(move |len| (table(len), table(len)))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn agrees_with_the_naive_construction((weights, after) in tables(), has_memory: bool, size in 4..70usize, max_len in 1..14usize) {
        let after = if has_memory { after } else { weights.clone() };
        let keys: Vec<_> = after.iter().enumerate().map(|(symbol, weight)| format!("0x{symbol:02X} = {weight}")).collect();
        let toml = format!("size = {size}\nmax_word_len = {max_len}\nweights = {weights:?}\n[after.0x00]\n{}", keys.join("\n"));
        prop_assert_eq!(words(&dictionary(&toml)), naive(&weights, &after, size, max_len));
    }

    #[test]
    fn is_prefix_free_and_complete(weights in prop::collection::vec(1..100u32, 2..9), bits in 3..10u32) {
        let toml = format!("bits = {bits}\nweights = {weights:?}");
        let words = words(&dictionary(&toml));
        prop_assert!(words.windows(2).all(|pair| pair[0] < pair[1] && !pair[1].starts_with(&pair[0])));
        let kraft: f64 = words.iter().map(|word| (weights.len() as f64).powi(-(word.len() as i32))).sum();
        prop_assert!((kraft - 1.0).abs() < 1e-9);
        prop_assert!(expected(&toml).rate >= expected(&toml).entropy - 1e-9);
    }

    #[test]
    fn no_dictionary_of_its_size_has_longer_words(weights in prop::collection::vec(1..30u32, 2..4), expansions in 0..7usize) {
        let total: u32 = weights.iter().sum();
        let probabilities: Vec<f64> = weights.iter().map(|&weight| f64::from(weight) / f64::from(total)).collect();
        let toml = format!("size = {}\nweights = {weights:?}", weights.len() + expansions * (weights.len() - 1));
        prop_assert!((expected(&toml).mean_word_len - best_mean_len(&probabilities, &probabilities, expansions)).abs() < 1e-8);
    }
}
