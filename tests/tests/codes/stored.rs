//! The stored form of a code, and the spec key that holds it.

use tunstall::{Code, Spec};
use tunstall_tests::{code, reference, specs, words};

/// The checksum that ends a stored form.
fn seal(bytes: &mut [u8]) {
    let (body, checksum) = bytes.split_last_chunk_mut().unwrap();
    *checksum = reference::stored_checksum(body);
}

fn base64(bytes: &[u8]) -> String {
    let digits = Vec::from_iter(('A'..='Z').chain('a'..='z').chain('0'..='9').chain(['+', '/']));
    let four = |three: &[u8]| {
        let bits = (0..3).fold(0, |bits, at| bits << 8 | usize::from(*three.get(at).unwrap_or(&0)));
        Vec::from_iter(
            (0..4)
                .map(|at| if at <= three.len() { digits[bits >> (18 - 6 * at) & 63] } else { '=' }),
        )
    };
    bytes.chunks(3).flat_map(four).collect()
}

#[test]
fn every_kind_of_code_comes_back() {
    for (name, spec) in specs::stored().into_iter().chain(specs::random(60)) {
        let code = Code::build(&spec).unwrap();
        let stored = code.to_bytes();
        let back = Code::from_bytes(&stored).unwrap();
        assert_eq!(back.coder().fingerprint(), code.coder().fingerprint(), "{name}");
        assert!(
            words(back.dictionary()) == words(code.dictionary()) && back.values() == code.values(),
            "{name}"
        );
        assert!(back.to_bytes() == stored, "{name}");
    }
}

#[test]
fn a_spec_can_hold_it() {
    for keys in ["symbols = { A = 8, B = 2 }", "type = 'i16'\ndifferences = 1\noutliers = true"] {
        let code = code(&format!("{keys}\nbits = 6"));
        let settings = if keys.starts_with("type") { keys } else { "" };
        let held = tunstall_tests::code(&format!(
            "{settings}\ndictionary = '{}'",
            base64(&code.to_bytes())
        ));
        assert_eq!(held.coder().fingerprint(), code.coder().fingerprint());
    }
    let stored = base64(&code("type = 'i16'").to_bytes());
    for (toml, cause) in [
        ("dictionary = 'a!'".to_owned(), "Base64"),
        (format!("type = 'u8'\ndictionary = '{stored}'"), "i16"),
    ] {
        let error =
            Spec::from_toml(&toml).and_then(|spec| Code::build(&spec)).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_flipped_missing_or_extra_byte_is_refused() {
    let stored = code("bits = 6\nmethod = 'plural'\nweights = [5, 2, 1]").to_bytes();
    let cause = |bytes: &[u8]| Code::from_bytes(bytes).unwrap_err().to_string();
    for at in 0..stored.len() {
        assert!(cause(&stored[..at]).contains("stored dictionary"));
        let mut flipped = stored.clone();
        flipped[at] ^= 1 << (at % 8);
        let cause = cause(&flipped);
        assert!(cause.contains(if at < 9 { "stored dictionary" } else { "checksum" }), "{cause}");
    }
    assert!(Code::from_bytes(&[&stored[..], &[0]].concat()).is_err());
}

#[test]
fn a_forgery_with_a_good_checksum_is_refused_or_works() {
    let mut accepted = 0;
    for (_, spec) in specs::random(25) {
        let stored = Code::build(&spec).unwrap().to_bytes();
        for bit in (72..8 * (stored.len() - 4)).take(300) {
            let mut forged = stored.clone();
            forged[bit / 8] ^= 1 << (bit % 8);
            seal(&mut forged);
            let Ok(code) = Code::from_bytes(&forged) else { continue };
            let input = code.alphabet().symbols().repeat(4);
            assert_eq!(code.decode(&code.encode(&input).unwrap()).unwrap(), input);
            accepted += 1;
        }
    }
    assert!(accepted > 0, "no forgery got past the checksum");
}
