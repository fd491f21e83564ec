//! Generated code compiles wherever it is put, under whatever lints. CI runs clippy on this too.

#![forbid(unsafe_code)]
#![deny(
    warnings,
    missing_docs,
    unreachable_pub,
    unused_qualifications,
    unused_results,
    clippy::pedantic,
    clippy::nursery
)]

use tunstall::Codec;

/// Beside a user's own versions of the prelude's names, and of the names inside generated code.
#[allow(dead_code, unused_macros)]
mod shadowed {
    struct Result;
    struct Option;
    struct Vec;
    struct String;
    struct Ok;
    struct Some;
    struct None;
    struct Debug;
    trait Clone {}
    mod core {}
    mod std {}

    tunstall::tunstall_codec!(name = State, toml = "size = 5\nweights = [3, 1]");
    tunstall::tunstall_codec!(
        name = Machine,
        toml =
            "bits = 3\ntype = 'enum'\nsymbols = { Ok = 3, None = 1, ALL = 1, lower = 1, fn = 1 }"
    );
    tunstall::tunstall_codec!(
        name = WORDS,
        toml = "bits = 3\ntype = 'char'\nsymbols = { 'é' = 3, '`' = 1 }"
    );
    include!(concat!(env!("OUT_DIR"), "/textbook.rs"));
    include!(concat!(env!("OUT_DIR"), "/renamed.rs"));
}

mod unused {
    tunstall::tunstall_codec!(name = Never, vis = , toml = "bits = 3\ntype = 'enum'\nsymbols = { A = 3, B = 1 }");
    include!(concat!(env!("OUT_DIR"), "/textbook.rs"));
}

use tunstall as renamed;

tunstall::tunstall_codec!(file = "golden/textbook.toml", name = First, vis = pub(crate));
renamed::tunstall_codec!(name = Second, crate = renamed, file = "golden/textbook.toml",);
tunstall::tunstall_codec!(file = "$OUT_DIR/made.toml");

/// Text that would break out of a string, a comment, a code span or a fence.
mod hostile {
    tunstall::tunstall_codec!(
        name = Hostile,
        toml = r#"
            type = "char"
            size = 40
            symbols = { '"' = 1, '`' = 30, '*' = 1, '/' = 1, '<' = 1, '\' = 1, "\n" = 1, "\u202E" = 1, "\u0000" = 1, "'" = 1 }
        "#
    );
}

#[test]
fn macro_and_build_script_give_one_codec() {
    assert_eq!([First::FINGERPRINT, Second::FINGERPRINT], [shadowed::Textbook::FINGERPRINT; 2]);
    let input = tunstall_tests::draw(&[6, 3, 1], 5000, 1);
    assert_eq!(First::encode(&input), shadowed::Textbook::encode(&input));
    assert_eq!((shadowed::Renamed::BITS, Made::WORDS), (9, 8));
}

#[test]
fn in_a_function_and_through_the_trait() {
    tunstall::tunstall_codec!(name = Local, toml = "size = 4\nsymbols = { A = 0.8, B = 0.2 }");
    fn encode<C: Codec<Symbol = u8>>(symbols: &[u8]) -> Vec<u8> {
        C::encode(symbols).unwrap()
    }
    assert_eq!(encode::<Local>(b"AAABBAA"), [0x07, 0x3C]);
}

#[test]
fn awkward_names_and_text_still_work() {
    use shadowed::MachineSymbol as Symbol;
    let variants = [Symbol::ALL, Symbol::None, Symbol::r#fn];
    assert_eq!(
        shadowed::Machine::decode(&shadowed::Machine::encode(&variants).unwrap()).unwrap(),
        variants
    );
    let text = "```*/<\"\\\n\u{202e}\0'";
    assert_eq!(hostile::Hostile::decode(&hostile::Hostile::encode(text).unwrap()).unwrap(), text);
}
