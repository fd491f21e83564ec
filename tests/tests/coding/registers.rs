//! The loops of small dictionaries, against the plain loops and the reference.

use std::io::Write;

use tunstall::__private::Kernel;
use tunstall::EncodeError;
use tunstall_core::{Analysis, Code};
use tunstall_tests::kernels::{check, check_damaged};
use tunstall_tests::reference::Reference;
use tunstall_tests::{draw, noise, spec, words};

fn is_small(text: &str) -> bool {
    let spec = spec(text);
    Analysis::of(&spec, Code::build(&spec).unwrap().dictionary()).unwrap().in_registers
}

/// Any small dictionary: its symbols are any bytes, and any of its nodes may have children.
fn random_dictionary(seed: u64) -> (Code, Vec<u8>) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut symbols = Vec::from_iter(0..=255u8);
    random.shuffle(&mut symbols[..[16, 40, 256][seed as usize % 3]]);
    symbols.truncate(random.usize(2..=16));
    let mut nodes = Vec::from_iter(symbols.iter().map(|&symbol| (vec![symbol], 0)));
    let words = |nodes: &[(Vec<u8>, usize)]| {
        Vec::from_iter(
            nodes.iter().filter(|node| node.1 < symbols.len()).map(|node| node.0.clone()),
        )
    };
    let (room, eagerness) = ([128, random.usize(..128)][random.usize(..2)], random.u8(..));
    let mut at = 0;
    for _ in 0..600 {
        at = if random.u8(..) < eagerness { at } else { random.usize(..nodes.len()) };
        let (word, children) = nodes[at].clone();
        if word.len() < 4 && children < symbols.len() && words(&nodes).len() < room {
            nodes.push(([word, vec![symbols[children]]].concat(), 0));
            nodes[at].1 += 1;
        }
    }
    let mut words = words(&nodes);
    random.shuffle(&mut words);
    let text = format!("words = {words:?}");
    assert!(is_small(&text), "{text}");
    (tunstall_tests::code(&text), symbols)
}

fn text_of(code: &Code, len: usize, seed: u64) -> Vec<u8> {
    let (words, mut random) = (words(code.dictionary()), fastrand::Rng::with_seed(seed));
    std::iter::repeat_with(|| words[random.usize(..words.len())].clone())
        .flatten()
        .take(len)
        .collect()
}

#[test]
fn only_small_dictionaries_with_the_fast_layout_get_them() {
    let small =
        "method = 'plural'\nbits = 7\nmax_word_len = 4\nweights = [30, 20, 9, 8, 4, 3, 1, 1]";
    assert!(is_small(small) && is_small("size = 4\nsymbols = { A = 0.8, B = 0.2 }"));
    for other in [
        small.replace('7', "8"),
        small.replace("len = 4", "len = 5"),
        format!("layout = 'compact'\n{small}"),
    ] {
        assert!(!is_small(&other), "{other}");
    }
    assert!(
        is_small("words = ['A', 'B', 'C', 'AB', 'BB']")
            && !is_small("words = ['A', 'B', 'C', 'AB', 'BA']")
    );
    assert!(!is_small(&format!("bits = 5\nweights = {:?}", [1; 17])));
}

#[test]
fn random_dictionaries_at_many_lengths() {
    // Other CPUs are tested in an emulator, where each dictionary takes a second.
    for seed in 0..if cfg!(target_arch = "x86_64") { 150 } else { 20 } {
        let (code, _) = random_dictionary(seed);
        let input = text_of(&code, 4400, seed);
        assert_eq!(
            code.encode(&input).unwrap(),
            Reference::new(&words(code.dictionary())).message(&input)
        );
        for len in [64, 200, 2050, 4150].map(|len| len + seed as usize) {
            check(&code, &input[..len]);
        }
        let mut message = code.encode(&input).unwrap();
        check_damaged(&code, &[&message[..2], &noise(message.len(), seed)].concat());
        check_damaged(&code, &message[..message.len() / 2]);
        message[seed as usize] ^= 0x55;
        check_damaged(&code, &message);
    }
}

#[test]
fn a_generated_codec_at_every_length() {
    tunstall::tunstall_codec!(
        name = Small,
        toml =
            "method = 'plural'\nbits = 7\nmax_word_len = 4\nweights = [30, 20, 9, 8, 4, 3, 1, 1]"
    );
    let input = draw(&[30, 20, 9, 8, 4, 3, 1, 1], 700, 1);
    for len in 0..input.len() {
        let wanted = Small::coder().with_kernel(Kernel::PLAIN).encode(&input[..len]).unwrap();
        for coder in Kernel::available().map(|kernel| Small::coder().with_kernel(kernel)) {
            let (mut message, mut decoded) = (vec![0; wanted.len()], vec![0; len]);
            assert!(
                coder.encode_into(&Box::<[u8]>::from(&input[..len]), &mut message)
                    == Ok(wanted.len())
                    && message == wanted
            );
            assert!(
                coder.decode_into(&message, &mut decoded) == Ok(len) && decoded == input[..len]
            );
            let too_short = coder.encode_into(&input[..len], &mut vec![0; wanted.len() / 2]);
            assert!(
                matches!(too_short, Err(EncodeError::OutputTooSmall { needed, .. }) if needed == wanted.len())
            );
        }
    }
}

#[test]
fn an_unknown_symbol_is_found_wherever_it_is() {
    for (seed, position) in (0..).zip([0, 1, 63, 64, 2047, 2048, 2050, 2111, 2112, 4100, 4999]) {
        let (code, symbols) = random_dictionary(seed);
        let mut input = text_of(&code, 5000, seed);
        input[position] =
            (0..=255).map(|step| symbols[0] ^ step).find(|byte| !symbols.contains(byte)).unwrap();
        assert!(
            matches!(code.encode(&input), Err(EncodeError::UnknownSymbol { position: found, .. }) if found == position as u64)
        );
        check(&code, &input);
    }
}

#[test]
fn words_and_bytes_may_straddle_the_pieces_of_an_input() {
    for seed in 0..12 {
        let (code, _) = random_dictionary(seed);
        let (input, coders) = (text_of(&code, 60_000, seed), [code.coder()]);
        assert!(code.decode(&code.encode(&input).unwrap()).unwrap() == input);
        let mut writer = tunstall::io::Writer::new(Vec::new(), &coders).block_len(7001);
        writer.write_all(&input).unwrap();
        assert!(tunstall::frame::decode(&coders, &writer.finish().unwrap()).unwrap() == input);
    }
    // Characters reach the loops in pieces, which start inside a word and inside a byte.
    tunstall::tunstall_codec!(
        name = Letters,
        toml = "type = 'char'\nmethod = 'plural'\nbits = 7\nmax_word_len = 4\nsymbols = { 'é' = 5, b = 3, c = 2, d = 1, e = 1 }"
    );
    let numbers = draw(&[3, 2, 1, 1, 5], 50_000, 1);
    let text = String::from_iter(
        numbers.iter().map(|&number| ['b', 'c', 'd', 'e', 'é'][usize::from(number)]),
    );
    let code = tunstall_tests::code(
        "type = 'char'\nmethod = 'plural'\nbits = 7\nmax_word_len = 4\nsymbols = { 'é' = 5, b = 3, c = 2, d = 1, e = 1 }",
    );
    assert!(
        Letters::encode(&text).unwrap()
            == Reference::new(&words(code.dictionary())).message(&numbers)
    );
}

#[test]
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
fn arm_has_its_kernel() {
    assert_eq!(Kernel::best().name(), "neon");
}
