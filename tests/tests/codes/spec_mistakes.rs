//! What people type by mistake: warnings where the spec is still valid, and advice where it is not.

use tunstall_core::{Dictionary, Spec};
use tunstall_tests::{spec, words};

use crate::{assert_refused, dictionary};

fn warnings(toml: &str) -> Vec<String> {
    spec(toml).warnings().iter().map(ToString::to_string).collect()
}

#[test]
fn valid_slips_are_warned_of() {
    for (toml, phrase, place) in [
        ("[symbols]\nA = 80\nB = '15%'\nC = '5%'", "counts and percentages are mixed", ":2:5"),
        ("weights = ['80%', 20.0]", "counts and percentages are mixed", ":1:19"),
        (
            "symbols = { A = 1, B = 1 }\n[after.A]\nA = '9%'\nB = '91'",
            "counts and percentages",
            ":4:5",
        ),
        ("type = 'enum'\n[symbols]\nUp = 1\nsize = 7", "belongs above the table", ":4:1"),
        ("[symbols]\n0 = 9\n1 = 2\n0xFF = 1", "write `0x00` for the byte", ":2:1"),
    ] {
        assert!(
            matches!(&warnings(toml)[..], [one] if one.contains(phrase) && one.contains(place)),
            "{toml}"
        );
    }
    assert_eq!(spec("type = 'enum'\n[symbols]\nUp = 1\nsize = 7").alphabet().symbols().len(), 2);
}

#[test]
fn what_is_plainly_meant_is_not() {
    for toml in [
        "weights = ['3/4', '20%', 0.05, 0]",
        "type = 'enum'\n[symbols]\nUp = 1\n'size' = 7",
        "type = 'enum'\nsymbols = { name = 1, size = 7 }",
        "[symbols]\n0 = 9\n1 = 2",
        "[symbols]\n'0' = 9\n0x0A = 2",
        "[symbols]\nE = 9\n3 = 2\n0x23 = 1",
    ] {
        assert_eq!(warnings(toml), [""; 0]);
    }
}

#[test]
fn errors_offer_what_to_write() {
    assert_refused("[symbols]\nA = .75", 2, &["write `0.75`"]);
    assert_refused("weights = [0.5, .5]", 1, &["write `0.5`"]);
    assert_refused("symbols = { A = 3., B = 1 }", 1, &["write `3.0`"]);
    assert_refused("type = 'char'\n[symbols]\nα = 0.7", 3, &["write `\"α\"`"]);
    assert_refused("symbols = { A = 1, * = 1 }", 1, &["write `\"*\"`"]);
    assert_refused("type = 'char'\nsymbols = { 'α' = 1 }\n[after.α]", 3, &["write `\"α\"`"]);
    let weather = "type = 'enum'\nsymbols = { Wet = 1, Dry = 2 }";
    assert_refused(&format!("{weather}\n[after.wet]\nWet = 1"), 3, &["did you mean `Wet`"]);
    assert_refused(&format!("{weather}\n[after.Wet]\nDryy = 1"), 3, &["did you mean `Dry`"]);
    assert_refused(&format!("{weather}\nwords = ['Wet', 'DRY']"), 3, &["did you mean `Dry`"]);
}

#[test]
fn other_spellings_give_the_same_code() {
    let toml = "size = 9\nweights = [3, 1]";
    let wanted = words(&dictionary(toml));
    assert_eq!(words(&dictionary(&format!("method = 'textbook'\n{toml}"))), wanted);
    for unit in [u32::to_le_bytes, u32::to_be_bytes] {
        let wide: Vec<u8> = toml.chars().map(u32::from).flat_map(unit).collect();
        assert_eq!(
            words(&Dictionary::build(&Spec::from_reader(&wide[..], "wide").unwrap()).unwrap()),
            wanted
        );
    }
}
