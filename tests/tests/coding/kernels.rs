//! Each tuned path that this CPU has, against the plain loops and the reference.
//!
//! Buffers are on the heap and of exact size, so that AddressSanitizer sees any access past them.

use proptest::prelude::*;
use tunstall::__private::Kernel;
use tunstall::EncodeError;
use tunstall_core::{Code, Spec};
use tunstall_tests::kernels::{check, check_damaged};
use tunstall_tests::reference::Reference;
use tunstall_tests::{code, draw, noise, seeded, words};

/// A source for each layout of the decoder's table and each shortcut of the encoder's.
const SOURCES: [(&str, &[u32]); 25] = [
    ("max_word_len = 3", &[9, 8, 7, 6, 5, 4, 3, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]),
    ("method = 'plural'\nbits = 9", &[9, 8, 7, 6, 5, 4, 3, 2, 1]),
    ("method = 'plural'\nbits = 13", &[20, 8, 7, 3, 2, 1]),
    ("bits = 15\nmax_word_len = 7", &[3, 3, 2, 2, 1, 1, 1, 1]),
    ("method = 'plural'\nunlisted = 'accept'\nbits = 11", &[9, 8, 7, 6, 5, 4, 3, 2, 1]),
    ("method = 'plural'\nmax_word_len = 3", &[1; 60]),
    ("bits = 10", &[1, 1]),
    ("bits = 5", &[1, 1]),
    ("bits = 11", &[3, 2, 2, 3]),
    ("bits = 7", &[5, 3, 2]),
    ("bits = 12", &[9, 1]),
    ("method = 'plural'\nunlisted = 'accept'", &[87, 8, 4, 1, 1]),
    ("method = 'plural'\nbits = 10\nmax_word_len = 20", &[80, 8, 4, 4, 4]),
    ("bits = 10", &[97, 1, 1, 1]),
    ("bits = 9", &[1000, 1]),
    ("bits = 16\nmax_word_len = 7", &[3, 3, 2, 2, 1, 1, 1, 1]),
    ("bits = 6", &[300, 1]),
    ("bits = 16\nmax_word_len = 16", &[5, 3, 2]),
    ("method = 'plural'\nbits = 11\nmax_word_len = 4", &[9, 8, 7, 6, 5, 4, 3, 2, 1]),
    ("method = 'plural'\nunlisted = 'accept'\nmax_word_len = 8", &[9, 4, 2, 1]),
    (
        "method = 'plural'\nbits = 11",
        &[
            100, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3,
            3, 3, 3,
        ],
    ),
    (
        "method = 'plural'\nbits = 11",
        &[
            9, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
            1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
        ],
    ),
    ("method = 'plural'\nbits = 10", &[25, 5, 5, 5, 5, 5, 5]),
    ("bits = 8", &[1, 1]),
    ("method = 'plural'\nunlisted = 'accept'\nbits = 12", &[1; 250]),
];

#[test]
fn the_sources_have_every_layout_and_shortcut() {
    let describe = |(keys, weights)| {
        let spec = Spec::from_toml(&format!("name = 'A'\n{keys}\nweights = {weights:?}")).unwrap();
        let source = tunstall_build::Builder::new().to_source(&spec).unwrap();
        let source = source.replace([' ', '\n'], "");
        // The width stands between a layout's name and its size.
        source.replace(&format!("::<{},", Code::build(&spec).unwrap().coder().bits()), "")
    };
    let all = SOURCES.map(describe).concat();
    let layouts = "padded4 padded8 slots4 slots8 slots16 spans16 spans32 spans64 ::packed";
    let shortcuts = "Shortcut::None span:8, span:16, span:32, ],len:2, ],len:4, ],len:8,";
    let missing: Vec<_> =
        layouts.split(' ').chain(shortcuts.split(' ')).filter(|form| !all.contains(form)).collect();
    assert_eq!(missing, [""; 0]);
}

#[test]
fn long_inputs_that_suit_the_code_and_that_do_not() {
    for (keys, weights) in SOURCES {
        let code = code(&format!("{keys}\nweights = {weights:?}"));
        let typical = draw(weights, 150_000, 1);
        let rarest = vec![weights.len() as u8 - 1; 30_000];
        let uniform = draw(&vec![1; weights.len()], 30_000, 2);
        check(&code, &typical);
        // Runs never re-join, and rare symbols overflow blocks that were sized for long words.
        check(
            &code,
            &[&typical[..9001], &[0; 40_001], &rarest, &typical[..20_000], &uniform].concat(),
        );
        for len in [95, 96, 97, 255, 256, 257, 258, 1024, 4096, 4097] {
            check(&code, &typical[..len]);
            check(&code, &uniform[..len]);
        }
    }
}

#[test]
fn an_unknown_symbol_is_found_wherever_it_is() {
    for (keys, weights) in SOURCES.into_iter().filter(|(keys, _)| !keys.contains("accept")) {
        let (code, typical) =
            (code(&format!("{keys}\nweights = {weights:?}")), draw(weights, 20_000, 1));
        for position in [0, 1, 50, 2499, 2500, 2501, 12_345, 19_999] {
            let mut input = typical.clone();
            (input[19_999], input[position]) = (200, 99);
            let error = code.encode(&input).unwrap_err();
            assert!(
                matches!(error, EncodeError::UnknownSymbol { symbol: 99, position: found, .. } if found == position as u64),
                "{error}"
            );
            check(&code, &input);
        }
    }
}

#[test]
fn signed_symbols_and_unlisted_ones_among_them() {
    let weights = [1, 3, 9, 20, 9, 3, 1];
    let signed = |symbol: u8| symbol.wrapping_sub(3);
    let symbols: String = (0..)
        .zip(weights)
        .map(|(symbol, weight)| format!("0x{:02X} = {weight}\n", signed(symbol)))
        .collect();
    let text = format!("method = 'plural'\nunlisted = 'accept'\n[symbols]\n{symbols}");
    let (code, typical) = (code(&text), draw(&weights, 70_000, 1));
    for outside in [&[][..], &[0], &[1], &[255, 256], &[5000, 40_000], &[69_990], &[69_999]] {
        let mut input: Vec<u8> = typical.iter().copied().map(signed).collect();
        outside.iter().for_each(|&position| input[position] = [4, 252][position % 2]);
        assert_eq!(
            code.encode(&input).unwrap(),
            Reference::new(&words(code.dictionary())).message(&input)
        );
        check(&code, &input);
    }
}

#[test]
fn detours() {
    for weights in [&[9, 1][..], &[40, 1], &[3, 2, 2], &[5, 4, 3, 2, 1], &[2; 9]] {
        let mut words = words(code(&format!("size = 700\nweights = {weights:?}")).dictionary());
        words.extend((0..=255).map(|byte| vec![byte]));
        words.sort();
        words.dedup();
        // Sorted words have their detours worked out, and others have a table of them.
        if weights.len() % 3 == 0 {
            words.reverse();
        }
        let code = code(&format!("unlisted = 'accept'\nwords = {words:?}"));
        let mut input = draw(weights, 60_000, 1);
        for position in [0, 7, 8, 300, 31_000, 59_999] {
            input[position] = 200;
        }
        assert_eq!(code.encode(&input).unwrap(), Reference::new(&words).message(&input));
        check(&code, &input);
    }
}

#[test]
fn a_long_run_needs_little_stack_even_unoptimised() {
    tunstall::tunstall_codec!(name = Strided, toml = "weights = [9, 1]");
    tunstall::tunstall_codec!(
        name = Running,
        toml = "type = 'enum'\nsymbols = { A = 90, B = 4, C = 3, D = 2, E = 1 }"
    );
    tunstall::tunstall_codec!(
        name = Stepping,
        toml = "type = 'char'\nsymbols = { 'é' = 3, b = 3, c = 2, d = 1, e = 1 }"
    );
    let round_trips = || {
        let (bytes, variants, text) =
            (vec![0; 10 << 20], vec![RunningSymbol::A; 1 << 20], "é".repeat(1 << 18));
        Strided::decode(&Strided::encode(&bytes).unwrap()).unwrap() == bytes
            && Running::decode(&Running::encode(&variants).unwrap()).unwrap() == variants
            && Stepping::decode(&Stepping::encode(&text).unwrap()).unwrap() == text
    };
    assert!(
        std::thread::Builder::new()
            .stack_size(64 << 10)
            .spawn(round_trips)
            .unwrap()
            .join()
            .unwrap()
    );
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn random_specs_and_inputs(
        weights in prop::collection::vec(prop_oneof![1..4u32, 1..300u32], 1..9),
        method in prop_oneof!["tunstall", "plural"],
        size in prop_oneof![8..70usize, 8..3000usize],
        max_len in prop_oneof![1..20usize, Just(300)],
        len in prop_oneof![0..300usize, 0..12_000usize],
        seed: u64,
    ) {
        let code = code(&format!("method = '{method}'\nsize = {size}\nmax_word_len = {max_len}\nweights = {weights:?}"));
        let input = draw(&weights, len, seed);
        let mut message = code.encode(&input).unwrap();
        prop_assert_eq!(&message, &Reference::new(&words(code.dictionary())).message(&input));
        check(&code, &input);

        let at = seed as usize % message.len();
        message[at] ^= 1 << (seed >> 61);
        check_damaged(&code, &message);
        check_damaged(&code, &[&message[..at.min(2)], &noise(len / 4, seed)].concat());
    }
}

/// It writes past the test harness, which would hide the line.
#[test]
#[cfg(target_arch = "x86_64")]
fn the_kernels_left_out_are_named() {
    let names = Vec::from_iter(Kernel::available().map(Kernel::name));
    assert_eq!(
        names.contains(&"avx2"),
        is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2")
    );
    for name in ["avx2", "avx512"].into_iter().filter(|name| !names.contains(name)) {
        let note = format!(
            "note: this CPU lacks {name}, so those kernels are untested; `.ci/avx512` emulates one that has it\n"
        );
        std::io::Write::write_all(&mut std::io::stderr(), note.as_bytes()).unwrap();
    }
}
