//! Incremental coding.

use proptest::prelude::*;
use tunstall::stream::{Decoder, Encoder};
use tunstall::{Codec, DecodeError, EncodeError};
use tunstall_tests::{draw, seeded};

tunstall::tunstall_codec!(name = Tiny, toml = "size = 5\nweights = [6, 3, 1]");
tunstall::tunstall_codec!(name = Wide, toml = "method = 'plural'\nbits = 11\nweights = [20, 3, 1]");
tunstall::tunstall_codec!(
    name = Compact,
    toml = "method = 'plural'\nbits = 8\nlayout = 'compact'\nweights = [6, 3, 1]"
);
tunstall::tunstall_codec!(name = Detouring, file = "golden/detours.toml");
tunstall::tunstall_codec!(
    name = Text,
    toml = "type = 'char'\nbits = 5\nsymbols = { 'é' = 3, b = 1 }"
);

fn encode<C: Codec<Symbol = u8>>(
    mut encoder: Encoder<C>,
    mut input: &[u8],
    piece: usize,
    room: usize,
) -> Vec<u8> {
    let (mut message, mut out) = (Vec::new(), vec![0; room]);
    loop {
        let progress = match input {
            [] => encoder.finish(&mut out).unwrap(),
            _ => encoder.encode(&input[..piece.min(input.len())], &mut out).unwrap(),
        };
        assert!(progress.done || progress.read + progress.written > 0);
        message.extend(&out[..progress.written]);
        input = &input[progress.read..];
        if progress.done {
            return message;
        }
    }
}

/// The symbols, and the input left over.
fn decode<C: Codec<Symbol = u8>>(
    mut decoder: Decoder<C>,
    mut input: &[u8],
    piece: usize,
    room: usize,
) -> (Vec<u8>, &[u8]) {
    let (mut symbols, mut out) = (Vec::new(), vec![0; room]);
    loop {
        let progress = decoder.decode(&input[..piece.min(input.len())], &mut out).unwrap();
        assert!(progress.done || progress.read + progress.written > 0);
        symbols.extend(&out[..progress.written]);
        input = &input[progress.read..];
        if progress.done {
            decoder.finish().unwrap();
            return (symbols, input);
        }
    }
}

fn check<C: Codec<Symbol = u8>>(input: &[u8], piece: usize, room: usize) {
    let (message, count) = (C::encode(input).unwrap(), input.len() as u64);
    assert_eq!(encode(Encoder::<C>::message(count), input, piece, room), message);
    let followed = [&message[..], &[0xFF; 40]].concat();
    assert_eq!(
        decode(Decoder::<C>::message(), &followed, piece, room),
        (input.to_vec(), &[0xFF; 40][..])
    );

    let payload = encode(Encoder::<C>::payload(), input, piece, room);
    assert_eq!([tunstall_tests::reference::leb128(count), payload.clone()].concat(), message);
    assert_eq!(decode(Decoder::<C>::payload(count), &payload, piece, room).0, input);
}

fn check_all(input: &[u8], piece: usize, room: usize) {
    check::<Tiny>(input, piece, room);
    check::<Wide>(input, piece, room);
    check::<Compact>(input, piece, room);
    check::<Detouring>(input, piece, room);
}

#[test]
fn one_byte_in_and_one_byte_out() {
    (0..70).chain([300]).for_each(|len| check_all(&draw(&[6, 3, 1], len, 1), 1, 1));
}

#[test]
fn an_exactly_full_buffer_asks_for_no_more() {
    let input = draw(&[6, 3, 1], 500, 1);
    let message = Wide::encode(&input).unwrap();
    let (mut encoder, mut out) = (Encoder::<Wide>::message(500), vec![0; message.len()]);
    let progress = encoder.encode(&input, &mut out).unwrap();
    assert!(progress.read == 500 && encoder.finish(&mut out[progress.written..]).unwrap().done);
    assert!(Decoder::<Wide>::message().decode(&message, &mut [0; 500]).unwrap().done);
}

#[test]
fn the_state_is_a_few_dozen_bytes() {
    assert!(size_of::<Encoder<Wide>>() <= 56 && size_of::<Decoder<Wide>>() <= 48);
}

#[test]
fn an_unknown_symbol_can_be_left_out() {
    let mut input = draw(&[6, 3, 1], 3000, 1);
    let wanted = encode(Encoder::<Wide>::payload(), &input, 3000, 9000);
    input.insert(1234, 9);
    let (mut encoder, mut out) = (Encoder::<Wide>::payload(), [0; 9000]);
    let before = encoder.encode(&input, &mut out).unwrap();
    assert_eq!(before.read, 1234);
    assert!(matches!(
        encoder.encode(&input[1234..], &mut []),
        Err(EncodeError::UnknownSymbol { symbol: 9, position: 1234, .. })
    ));
    assert_eq!(
        [&out[..before.written], &encode(encoder, &input[1235..], 3000, 9000)].concat(),
        wanted
    );
}

#[test]
fn the_promised_length_is_kept() {
    let mut encoder = Encoder::<Wide>::message(100);
    assert!(matches!(
        encoder.finish(&mut [0; 9]),
        Err(EncodeError::WrongLength { promised: 100, given: 0, .. })
    ));
    assert_eq!(encoder.encode(&[0; 200], &mut [0; 900]).unwrap().read, 100);
    assert!(matches!(encoder.encode(&[0], &mut [0; 9]), Err(EncodeError::WrongLength { .. })));
}

#[test]
fn damage_comes_after_the_symbols_before_it() {
    let (mut decoder, mut out) = (Decoder::<Tiny>::message(), [0; 20]);
    let progress = decoder.decode(&[9, 0b00_111_100], &mut out).unwrap();
    assert_eq!((&out[..progress.written], progress.done), (&[2][..], false));
    assert!(matches!(
        decoder.decode(&[], &mut out),
        Err(DecodeError::UnassignedCodeword { codeword: 7, offset: 1, .. })
    ));
    assert!(matches!(decoder.finish(), Err(DecodeError::Truncated { offset: 2, .. })));

    let mut decoder = Decoder::<Tiny>::message();
    assert!(!decoder.decode(&[1, 0b1000_0100], &mut out).unwrap().done);
    assert!(matches!(decoder.finish(), Err(DecodeError::NonZeroPadding { offset: 1, .. })));
}

#[test]
fn text_is_read_by_its_bytes_and_written_by_characters() {
    let (mut encoder, mut message) = (Encoder::<Text>::message(3), [0; 8]);
    let progress = encoder.encode("ébé", &mut message).unwrap();
    let len = progress.written + encoder.finish(&mut message[progress.written..]).unwrap().written;
    assert_eq!((progress.read, &message[..len]), (5, &Text::encode("ébé").unwrap()[..]));
    let mut out = ['?'; 3];
    assert!(
        Decoder::<Text>::message().decode(&message, &mut out).unwrap().done
            && out == ['é', 'b', 'é']
    );
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_chunking(len in 0..4000usize, piece in prop_oneof![1..9usize, 1..3000usize], room in prop_oneof![1..9usize, 1..3000usize], seed: u64) {
        check_all(&draw(&[20, 3, 1], len, seed), piece, room);
    }
}

#[test]
fn a_finished_encoder_takes_no_more_symbols() {
    tunstall::tunstall_codec!(name = Bases, toml = "bits = 8\nweights = [3, 2, 2, 3]");
    for room in [0, 8] {
        let (mut encoder, mut out) = (Encoder::<Bases>::payload(), [0; 8]);
        encoder.encode(&[0, 1], &mut out).unwrap();
        assert_eq!(encoder.finish(&mut out[..room]).unwrap().done, room > 0);
        assert_eq!(encoder.encode(&[3, 3], &mut out), Err(tunstall::EncodeError::AlreadyFinished));
        assert!(encoder.finish(&mut out).unwrap().done && encoder.symbols() == 2);
    }
}

#[test]
fn a_decoder_that_has_failed_goes_on_failing() {
    tunstall::tunstall_codec!(name = Three, toml = "size = 3\nweights = [3, 1]");
    for damaged in [&[0x81, 0][..], &[2, 3], &[1, 0x42]] {
        let (mut decoder, mut out) = (Decoder::<Three>::message(), [0; 8]);
        let error = Three::decode(damaged).unwrap_err();
        assert!(!decoder.decode(damaged, &mut out).is_ok_and(|progress| progress.done));
        assert_eq!(decoder.decode(&[1, 0, 0], &mut out), Err(error));
        assert!(decoder.finish().is_err());
    }
}
