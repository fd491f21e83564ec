//! `char` and `enum` codecs.

use tunstall::{Codec, DecodeError, EncodeError, Symbol};
use tunstall_tests::draw;

tunstall::tunstall_codec!(name = Bytes, toml = "weights = [8, 4, 2, 1]");
tunstall::tunstall_codec!(
    name = Ascii,
    toml = "type = 'char'\nsymbols = { A = 8, C = 4, G = 2, T = 1 }"
);
tunstall::tunstall_codec!(
    name = Mixed,
    toml = "type = 'char'\nsymbols = { '🦀' = 1, a = 8, '→' = 2, 'é' = 4 }"
);
tunstall::tunstall_codec!(
    name = Packed,
    toml = "type = 'char'\nlayout = 'compact'\nsymbols = { '🦀' = 1, a = 8, '→' = 2, 'é' = 4 }"
);
tunstall::tunstall_codec!(
    name = Kind,
    toml = "type = 'enum'\nsymbols = { type = 1, Idle = 8, match = 2, Move = 4 }"
);

/// `alphabet` is in sorted order, so the messages must be those of the byte codec.
fn check<C: Codec<Symbol: PartialEq + std::fmt::Debug>>(alphabet: [C::Symbol; 4])
where
    <C::Symbol as Symbol>::Owned: PartialEq + std::fmt::Debug,
{
    let spell = |numbers: &[u8]| {
        numbers.iter().map(|&number| alphabet[usize::from(number)]).collect::<Vec<_>>()
    };
    let own = |numbers: &[u8]| spell(numbers).into_iter().collect::<<C::Symbol as Symbol>::Owned>();
    for len in (0..40).chain([1024, 1025, 30_000]) {
        let numbers = draw(&[8, 4, 2, 1], len, 3);
        let message = C::encode(&own(&numbers)).unwrap();
        assert_eq!(message, Bytes::encode(&numbers).unwrap());
        assert!(C::codewords(&own(&numbers)).eq(Bytes::codewords(&numbers)));
        assert_eq!(
            (C::decode(&message), C::salvage(&message).0),
            (Ok(own(&numbers)), own(&numbers))
        );

        let mut decoded = vec![alphabet[3]; len];
        assert_eq!((C::decode_into(&message, &mut decoded), decoded), (Ok(len), spell(&numbers)));
        for damaged in [&message[..message.len() - 1], &[&message[..], &[0, 0]].concat()] {
            assert_eq!(C::decode(damaged).unwrap_err(), Bytes::decode(damaged).unwrap_err());
        }
    }
    assert!(matches!(
        C::decode_with_limit(&Bytes::encode(&[0; 9]).unwrap(), 8),
        Err(DecodeError::OutputTooSmall { .. })
    ));
    assert!(C::word(4096).is_none());
}

#[test]
fn every_symbol_type_gives_the_same_messages() {
    check::<Ascii>(['A', 'C', 'G', 'T']);
    check::<Mixed>(['a', 'é', '→', '🦀']);
    check::<Packed>(['a', 'é', '→', '🦀']);
    check::<Kind>([KindSymbol::Idle, KindSymbol::Move, KindSymbol::r#match, KindSymbol::r#type]);
}

#[test]
fn words_are_of_the_symbol_type() {
    let last = Bytes::WORDS as u16 - 1;
    assert_eq!(Bytes::word(last), Some(&[3, 3, 3][..]));
    assert_eq!(
        (Ascii::word(last), Mixed::word(last), Packed::word(last)),
        (Some("TTT"), Some("🦀🦀🦀"), Some("🦀🦀🦀"))
    );
    assert_eq!(Kind::word(last), Some(&[KindSymbol::r#type; 3][..]));
}

#[test]
fn an_unknown_character_is_placed_by_characters() {
    let found = |error| match error {
        EncodeError::UnknownSymbol { symbol, position, .. } => {
            (char::from_u32(symbol).unwrap(), position)
        }
        other => panic!("{other}"),
    };
    assert_eq!(found(Mixed::encode(&("é".repeat(9000) + "x")).unwrap_err()), ('x', 9000));
    assert_eq!(found(Ascii::encode("ACé").unwrap_err()), ('é', 2));
    assert_eq!(found(Ascii::encode("ACxé").unwrap_err()), ('x', 2));
}
