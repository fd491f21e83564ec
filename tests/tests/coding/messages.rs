//! The message format's errors and bounds.

use tunstall::{DecodeError, EncodeError};
use tunstall_tests::draw;
use tunstall_tests::reference::leb128;

tunstall::tunstall_codec!(name = Five, toml = "size = 5\nsymbols = { 0 = 3, 1 = 1 }");
tunstall::tunstall_codec!(name = Wide, toml = "weights = [6, 3, 1]");

#[test]
fn each_kind_of_damage_says_where() {
    assert_eq!(Five::decode(&[0x0A, 0xA0, 0x06]).unwrap(), b"0000100101");
    let error = |message: &[u8]| Five::decode(message).unwrap_err();
    assert!(matches!(error(&[]), DecodeError::Truncated { offset: 0, .. }));
    assert!(matches!(error(&[0x0B, 0xA0]), DecodeError::Truncated { offset: 2, .. }));
    assert!(matches!(
        error(&[0x0A, 0xA0, 0x0E]),
        DecodeError::UnassignedCodeword { codeword: 7, offset: 2, .. }
    ));
    assert!(matches!(error(&[0x0A, 0xA0, 0x86]), DecodeError::NonZeroPadding { offset: 2, .. }));
    assert!(matches!(error(&[0x0A, 0xA0, 0x06, 0]), DecodeError::TrailingData { offset: 3, .. }));
    assert!(matches!(error(&[0, 0]), DecodeError::TrailingData { offset: 1, .. }));
    assert!(matches!(error(&[0x80, 0]), DecodeError::InvalidCount { offset: 1, .. }));
    assert!(matches!(error(&[0xFF; 12]), DecodeError::InvalidCount { offset: 9, .. }));
}

#[test]
fn every_truncation_is_an_error() {
    let message = Wide::encode(&draw(&[6, 3, 1], 2000, 1)).unwrap();
    for len in 0..message.len() {
        assert!(
            matches!(Wide::decode(&message[..len]), Err(DecodeError::Truncated { .. })),
            "{len}"
        );
    }
}

#[test]
fn exact_buffers_work_and_one_byte_less_is_an_error() {
    for len in [1, 9, 200, 5000] {
        let input = draw(&[6, 3, 1], len, 1);
        let message = Wide::encode(&input).unwrap();
        let mut buffer = vec![0; message.len()];
        assert_eq!(
            (Wide::encode_into(&input, &mut buffer), &buffer),
            (Ok(message.len()), &message)
        );
        for room in [0, message.len() / 2, message.len() - 1] {
            let error = Wide::encode_into(&input, &mut buffer[..room]).unwrap_err();
            assert!(
                matches!(error, EncodeError::OutputTooSmall { needed, available, .. } if (needed, available) == (message.len(), room))
            );
        }

        let mut decoded = vec![0xEE; len + 100];
        assert!(matches!(
            Wide::decode_into(&message, &mut decoded[..len - 1]),
            Err(DecodeError::OutputTooSmall { .. })
        ));
        assert_eq!(
            (Wide::decode_into(&message, &mut decoded), Wide::decoded_len(&message)),
            (Ok(len), Ok(len))
        );
        assert_eq!(decoded, [input, vec![0xEE; 100]].concat());
    }
}

#[test]
fn the_bound_is_constant_and_reached() {
    const BOUND: usize = Five::max_encoded_len(200);
    assert_eq!(Five::encode(&[b'1'; 200]).unwrap().len(), BOUND);
    assert_eq!(Five::max_encoded_len(0), 1);
    assert!(Wide::max_encoded_len(usize::MAX) > usize::MAX / 8);
}

#[test]
fn a_count_that_the_payload_cannot_hold_allocates_nothing() {
    for count in [1 << 63, u64::MAX, 1 << 40, 1000] {
        let message = [leb128(count), vec![0; 20]].concat();
        assert!(matches!(Wide::decode(&message), Err(DecodeError::Truncated { .. })));
        assert!(matches!(Wide::decoded_len(&message), Err(DecodeError::Truncated { .. })));
    }
}

#[test]
fn callers_can_cap_the_decoded_size() {
    let message = Wide::encode(&[0; 1000]).unwrap();
    assert_eq!(Wide::decode_with_limit(&message, 1000).unwrap().len(), 1000);
    assert!(matches!(
        Wide::decode_with_limit(&message, 999),
        Err(DecodeError::OutputTooSmall { needed: 1000, available: 999, .. })
    ));
}

#[test]
fn an_unknown_symbol_ends_the_codewords() {
    let mut codewords = Five::codewords(b"010x1");
    assert_eq!(codewords.next(), Some(Ok(3)));
    let error = codewords.next().unwrap().unwrap_err();
    assert_eq!(
        error.to_string(),
        "symbol 120 (0x78, 'x') at position 3 is not in the codec's alphabet"
    );
    assert_eq!((codewords.next(), Five::word(5)), (None, None));
}
