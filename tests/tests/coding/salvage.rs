//! A flipped bit spoils one word.

use tunstall::{Codec, DecodeError};
use tunstall_tests::draw;

tunstall::tunstall_codec!(name = Gappy, toml = "size = 21\nweights = [6, 3, 1]");
tunstall::tunstall_codec!(name = Full, toml = "method = 'plural'\nweights = [6, 3, 1]");

fn flip_each_bit<C: Codec<Symbol = u8>>() {
    let input = draw(&[6, 3, 1], 300, 1);
    let message = C::encode(&input).unwrap();
    let words: Vec<&[u8]> =
        C::codewords(&input).map(|codeword| C::word(codeword.unwrap()).unwrap()).collect();
    for bit in 0..words.len() * C::BITS as usize {
        let mut damaged = message.clone();
        damaged[2 + bit / 8] ^= 1 << (bit % 8);
        let (recovered, report) = C::salvage(&damaged);

        let hit = bit / C::BITS as usize;
        let start: usize = words[..hit].iter().map(|word| word.len()).sum();
        let after = input.get(start + words[hit].len()..).unwrap_or_default();
        assert_eq!(recovered[..start], input[..start]);
        // Where the damage cannot be seen, the count still cuts the last word.
        let after = if report.damage.is_none() {
            &after[..after.len().saturating_sub(C::MAX_WORD_LEN)]
        } else {
            after
        };
        assert!(
            (0..=C::MAX_WORD_LEN).any(|wrong| recovered
                .get(start + wrong..)
                .is_some_and(|rest| rest.starts_with(after))),
            "bit {bit}"
        );
        assert!(report.damage.is_some() || C::decode(&damaged).is_ok());
        assert_eq!((report.recovered, report.claimed), (recovered.len(), Some(300)));
    }
}

#[test]
fn each_payload_bit_in_turn() {
    flip_each_bit::<Gappy>();
    flip_each_bit::<Full>();
}

#[test]
fn a_whole_message_is_reported_whole() {
    let input = draw(&[6, 3, 1], 100, 1);
    for len in 0..100 {
        let (recovered, report) = Full::salvage(&Full::encode(&input[..len]).unwrap());
        assert_eq!((&recovered[..], report.damage), (&input[..len], None));
    }
}

#[test]
fn a_wrong_count_or_a_cut_costs_no_word_that_arrived() {
    let input = draw(&[6, 3, 1], 100, 1);
    let mut message = Full::encode(&input).unwrap();
    let (recovered, report) = Full::salvage(&message[..10]);
    assert!(
        recovered.len() > 30
            && input.starts_with(&recovered)
            && matches!(report.damage, Some(DecodeError::Truncated { .. }))
    );
    message[0] = 3;
    assert!(Full::salvage(&message).0.starts_with(&input));
}

#[test]
fn skipped_codewords_and_a_short_buffer_are_reported() {
    assert_eq!(Gappy::salvage(&[5, 0xFF, 0xFF]).1.skipped, 3);
    let report = Full::salvage_into(&Full::encode(&[0; 50]).unwrap(), &mut [0; 20]);
    assert!(
        matches!(
            report.damage,
            Some(DecodeError::OutputTooSmall { needed: 50, available: 20, .. })
        ) && report.recovered == 20
    );
}

#[test]
fn numbers_that_are_counted_are_right_and_the_cause_is_true() {
    tunstall::tunstall_codec!(name = Wave, toml = "type = 'i16'\ndifferences = 2\nchannels = 3");
    for (len, step) in [(1000, 1), (20_000, 97)] {
        let values: Vec<i16> =
            (0..len).map(|at| ((at as f32 / 20.0).sin() * 9000.0) as i16).collect();
        let message = Wave::encode(&values).unwrap();
        for room in (0..len).step_by(step) {
            let mut out = vec![0; room];
            let report = Wave::salvage_into(&message, &mut out);
            assert!(
                out[..report.recovered] == values[..report.recovered]
                    && report.recovered + 8192 + 2 * 3 * 64 > room
            );
            assert!(matches!(report.damage, Some(DecodeError::OutputTooSmall { .. })));
        }
        for cut in (0..message.len()).step_by(step) {
            let (recovered, report) = Wave::salvage(&message[..cut]);
            assert!(
                values.starts_with(&recovered) && report.recovered == recovered.len(),
                "cut at {cut}"
            );
            assert!(
                matches!(report.damage, Some(DecodeError::Truncated { .. })),
                "cut at {cut}: {report:?}"
            );
        }
    }
}

#[test]
fn bits_that_are_no_whole_byte_are_damage() {
    let code = tunstall_tests::code("type = 'bit'\nsize = 4\nweights = [8, 2]");
    assert!(code.coder().salvage(&[0x07, 0x3C]).1.damage.is_some());
}
