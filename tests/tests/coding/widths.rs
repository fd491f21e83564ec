//! Every width, as a table, a `match` and the compact layout.

use tunstall::Codec;
use tunstall_tests::draw;
use tunstall_tests::reference::{self, Reference};

include!(concat!(env!("OUT_DIR"), "/widths.rs"));

fn check<C: Codec<Symbol = u8>>() {
    let words: Vec<Vec<u8>> = (0..=u16::MAX).map_while(C::word).map(<[u8]>::to_vec).collect();
    assert_eq!((words.len(), reference::fingerprint(&words)), (C::WORDS, C::FINGERPRINT));
    assert_eq!(words.iter().map(Vec::len).max(), Some(C::MAX_WORD_LEN));
    let reference = Reference::new(&words);
    let data = draw(if C::BITS == 1 { &[3, 1] } else { &[6, 3, 1] }, 6000, C::BITS.into());
    for len in (0..=64).chain([1000, 6000]) {
        let input = &data[..len];
        let message = C::encode(input).unwrap();
        assert_eq!(message, reference.message(input), "{} at {len}", std::any::type_name::<C>());
        assert_eq!(
            C::codewords(input).collect::<Result<Vec<_>, _>>().unwrap(),
            reference.parse(input)
        );
        assert_eq!(C::decode(&message).unwrap(), input);
        assert!(message.len() <= C::max_encoded_len(len));
    }
}

#[test]
fn every_length_round_trips_at_every_width_in_every_form() {
    for_each_width!(check);
    assert_eq!([Table1::BITS, Match7::BITS, Compact16::BITS], [1, 7, 16]);
}
