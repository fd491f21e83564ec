//! `fill` and `decode_prefix`.

use proptest::prelude::*;
use tunstall::{DecodeError, EncodeError};
use tunstall_tests::{code, draw, noise, seeded};

tunstall::tunstall_codec!(name = Letters, toml = "size = 4\nsymbols = { A = 0.8, B = 0.2 }");

#[test]
fn a_known_packet() {
    let (mut packet, mut symbols) = ([0xEE; 2], [0; 20]);
    let filled = Letters::fill(b"AAABBAABAAA", &mut packet).unwrap();
    assert_eq!((filled.read, filled.written, packet), (8, 2, [0x08, 0x7C]));
    let got = Letters::decode_prefix(&[0x08, 0x7C, 0xFF, 0xFF], &mut symbols).unwrap();
    assert_eq!((got.read, &symbols[..got.written]), (2, &b"AAABBAAB"[..]));
    assert!(matches!(
        Letters::decode_prefix(&[0x01, 0x07], &mut symbols),
        Err(DecodeError::NonZeroPadding { .. })
    ));
}

#[test]
fn a_loop_cannot_spin() {
    for len in [0, 1] {
        let error = Letters::fill(b"AB", &mut vec![0; len]);
        assert!(matches!(error, Err(EncodeError::OutputTooSmall { needed: 2, .. })));
    }
    assert!(matches!(
        Letters::fill(b"AB?", &mut [0; 9]),
        Err(EncodeError::UnknownSymbol { position: 2, .. })
    ));
    assert_eq!(Letters::fill(b"BBBBB?", &mut [0; 2]).unwrap().read, 4);
    assert_eq!(Letters::fill(b"", &mut [9]).unwrap().written, 1);
}

#[test]
fn characters_and_variants() {
    tunstall::tunstall_codec!(
        name = Greek,
        toml = "type = 'char'\nbits = 1\nsymbols = { 'α' = 1, b = 1 }"
    );
    tunstall::tunstall_codec!(
        name = Door,
        toml = "type = 'enum'\nbits = 1\nlayout = 'compact'\nsymbols = { Open = 1, Shut = 1 }"
    );
    let (mut packet, mut characters, mut variants) = ([0; 2], [' '; 9], [DoorSymbol::Open; 9]);
    assert_eq!(Greek::fill("αbααbbbbbα", &mut packet).unwrap().read, "αbααbbbb".len());
    assert_eq!(Greek::decode_prefix(&packet, &mut characters).unwrap().written, 8);
    assert_eq!(String::from_iter(characters), "αbααbbbb ");
    assert_eq!(Door::fill(&[DoorSymbol::Shut; 20], &mut packet).unwrap().read, 8);
    assert_eq!(Door::decode_prefix(&packet, &mut variants).unwrap().written, 8);
    assert_eq!(variants[7..], [DoorSymbol::Shut, DoorSymbol::Open]);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_packet_takes_all_that_fits_and_no_more(
        keys in prop::sample::select(&["", "method = 'plural'", "type = 'bit'", "type = 'i16'\ndifferences = 1\nchannels = 2"][..]),
        bits in 4..13,
        packet_len in 12..300usize,
        seed: u64,
    ) {
        let code = code(&format!("bits = {bits}\n{keys}\nweights = [9, 1]"));
        let (coder, input) = (code.coder(), draw(&[9, 1], 3000, seed));
        let (mut rest, mut out) = (&input[..], vec![0; input.len()]);
        while !rest.is_empty() {
            let mut packet = vec![0xFF; packet_len];
            let filled = coder.fill(rest, &mut packet).unwrap();
            prop_assert_eq!(&packet[..filled.written], coder.encode(&rest[..filled.read]).unwrap());
            // Fewer numbers can need more bytes, so only the next count is sure not to fit.
            let longer = match coder.value_len() {
                1 => (filled.read + 1..=filled.read + 40).chain([rest.len()]).collect(),
                value_len => vec![filled.read + value_len],
            };
            for len in longer.into_iter().filter(|&len| filled.read < len && len <= rest.len()) {
                prop_assert!(coder.encode(&rest[..len]).unwrap().len() > packet_len);
            }
            let got = coder.decode_prefix(&packet, &mut out).unwrap();
            prop_assert_eq!((got.read, &out[..got.written]), (filled.written, &rest[..filled.read]));
            rest = &rest[filled.read..];
        }
    }
}

#[test]
fn rows_keep_their_channels_in_step() {
    tunstall::tunstall_codec!(
        name = Axes,
        toml = "type = 'i16'\ndifferences = 1\nchannels = 3\nbits = 8"
    );
    let mut samples = vec![4, 6, 5, 2, 5, 8, 4, 3, 4, 4, 5, 4, 5, 3, 4, 5, 7];
    samples.resize(300, 5);
    samples.extend(noise(300, 1).into_iter().map(|byte| i16::from(byte % 9)));
    for packet_len in 5..40 {
        let (mut rest, mut out) = (&samples[..], [0; 600]);
        while !rest.is_empty() {
            let mut packet = vec![0; packet_len];
            let read = Axes::fill_rows(rest, &mut packet).unwrap().read;
            assert!(read > 0 && read % 3 == 0);
            assert!(
                rest.get(..read + 3)
                    .is_none_or(|more| Axes::encode(more).unwrap().len() > packet_len)
            );
            assert!(
                Axes::decode_prefix(&packet, &mut out).unwrap().written == read
                    && out[..read] == rest[..read]
            );
            rest = &rest[read..];
        }
    }
    assert!(matches!(
        Axes::fill_rows(&samples, &mut [0; 3]),
        Err(EncodeError::OutputTooSmall { .. })
    ));
    assert!(matches!(Axes::fill_rows(&[1, 2], &mut [0; 30]), Err(EncodeError::PartialRow { .. })));
    assert_eq!(Axes::fill_rows(&[1, 2, 3, 4], &mut [0; 30]).unwrap().read, 3);
}

#[test]
fn a_frame_or_a_column_is_not_taken_for_a_message() {
    let code = code("bits = 8\nmethod = 'plural'\nweights = [9, 1]");
    let (coder, mut out) = (code.coder(), vec![0; 20_000]);
    let rows = [draw(&[9, 1], 90_000, 1)];
    let (frame, column) = (
        tunstall::frame::encode(&[coder], &rows[0]).unwrap(),
        tunstall::column::encode(coder, &rows).unwrap(),
    );
    assert_eq!(
        (coder.decode(&frame), coder.decode(&column)),
        (Err(DecodeError::IsFrame), Err(DecodeError::IsColumn))
    );
    assert_eq!(coder.decode_prefix(&frame, &mut out), Err(DecodeError::IsFrame));
    assert_eq!(coder.decode_prefix(&column, &mut out), Err(DecodeError::IsColumn));
}
