//! Number codecs, against a reference written from the format's description.

use std::io::{Cursor, Read, Seek, SeekFrom, Write};

use proptest::prelude::*;
use tunstall::__private::Kernel;
use tunstall::io::{Reader, Writer};
use tunstall::{DecodeError, EncodeError, frame};
use tunstall_core::NumberType;
use tunstall_tests::numbers::Settings;
use tunstall_tests::{code, noise, seeded, words};

/// Stretches of silence, spikes, extremes that wrap, walks of any loudness, and noise.
fn values(len: usize, seed: u64) -> Vec<u32> {
    let (mut random, mut values) = (fastrand::Rng::with_seed(seed), Vec::new());
    while values.len() < len {
        let (kind, loudness, mut last) = (random.u8(..5), random.u32(..20), random.u32(..));
        for _ in 0..random.usize(1..400) {
            last = match kind {
                0 => last,
                1 => u32::from(random.u8(..50) == 0) * random.u32(..),
                2 => [0, u32::MAX, 0x8000_8080, 0x7FFF_7F7F][random.usize(..4)],
                3 => last.wrapping_add(random.u32(..=2 << loudness)).wrapping_sub(1 << loudness),
                _ => random.u32(..),
            };
            values.push(last);
        }
    }
    values.truncate(len);
    values
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn any_values_with_any_settings(
        number_type in prop::sample::select(NumberType::ALL),
        differences in prop_oneof![Just(0), 0..4usize],
        channels in prop_oneof![Just(1), 1..5usize, 100..200usize],
        quarters in 1..=32u64,
        bits in 8..11,
        len in prop_oneof![0..200usize, 0..20_000usize],
        seed: u64,
    ) {
        let settings = Settings { number_type, differences, channels, quarters };
        let code = code(&format!("{}bits = {bits}", settings.keys()));
        let (size, values) = (number_type.size(), values(len, seed));
        let bytes: Box<[u8]> = values.iter().flat_map(|value| value.to_le_bytes().into_iter().take(size)).collect();
        let wanted = settings.message(&words(code.dictionary()), &values).into_boxed_slice();
        prop_assert!(wanted.len() <= code.coder().max_encoded_len(bytes.len()));
        let mut damaged = wanted.clone();
        damaged[seed as usize % wanted.len()] ^= 1 << (seed >> 61);
        let damaged_outcome = code.coder().with_kernel(Kernel::PLAIN).decode(&damaged);
        for coder in Kernel::available().map(|kernel| code.coder().with_kernel(kernel)) {
            let mut message = vec![0; wanted.len()].into_boxed_slice();
            prop_assert!(coder.encode_into(&bytes, &mut message) == Ok(wanted.len()) && message == wanted);
            let too_short = coder.encode_into(&bytes, &mut message[1..]);
            prop_assert!(matches!(too_short, Err(EncodeError::OutputTooSmall { needed, .. }) if needed == wanted.len()), "too short");
            prop_assert!(*coder.decode(&wanted).unwrap() == *bytes);
            prop_assert!(coder.decode(&wanted[..wanted.len() - 1]).is_err());
            prop_assert!(coder.decode(&damaged) == damaged_outcome);
        }
    }
}

#[test]
fn generated_codecs_take_their_own_types() {
    tunstall::tunstall_codec!(name = Audio, toml = "type = 'i16'\ndifferences = 1\nchannels = 2");
    tunstall::tunstall_codec!(
        name = Tiny,
        toml = "type = 'i16'\ndifferences = 1\nchannels = 2\nlayout = 'compact'"
    );
    tunstall::tunstall_codec!(name = Floats, toml = "type = 'f32'\nbits = 9\nencoder = 'match'");
    let samples: Vec<i16> = (0..1001).map(|at| (at % 2 * 20_000 - at / 7) as i16).collect();
    let message = Audio::encode(&samples).unwrap();
    assert!(message.len() < 300 && Tiny::encode(&samples).unwrap() == message);
    assert!(
        Audio::decode(&message).unwrap() == samples && Tiny::decode(&message).unwrap() == samples
    );
    assert!(matches!(
        Audio::decode_with_limit(&message, 1000),
        Err(DecodeError::OutputTooSmall { needed: 1001, .. })
    ));

    let code = code("type = 'i16'\ndifferences = 1\nchannels = 2");
    assert_eq!(code.number_coder::<i16>().unwrap().encode(&samples).unwrap(), message);
    assert!(
        code.number_coder::<u16>().is_none() && code.coder().fingerprint() == Audio::FINGERPRINT
    );
    assert!(matches!(code.encode(&[1, 2, 3]), Err(EncodeError::PartialValue { .. })));

    let bits = [0x7FC0_1234, 0xFF80_0001, 0x8000_0000, 1, 0x3F80_0000];
    let (mut message, mut decoded) = ([0; Floats::max_encoded_len(5)], [0.0; 5]);
    let len = Floats::encode_into(&bits.map(f32::from_bits), &mut message).unwrap();
    assert_eq!(Floats::decode_prefix(&message, &mut decoded).unwrap().read, len);
    assert_eq!(decoded.map(f32::to_bits), bits);
}

#[test]
fn settings_that_read_messages_differently_have_different_fingerprints() {
    let keys = [
        "type = 'i16'",
        "type = 'u16'",
        "type = 'i16'\ndifferences = 1",
        "type = 'i16'\nchannels = 2",
        "type = 'i16'\nscale = 2",
        "type = 'bit'",
        "type = 'bit'\nbit_order = 'lsb'",
        "",
    ];
    let fingerprints =
        keys.map(|keys| code(&format!("{keys}\nbits = 5\nweights = [3, 1]")).coder().fingerprint());
    assert_eq!(std::collections::BTreeSet::from(fingerprints).len(), keys.len());
}

#[test]
fn frames_find_the_values_after_a_header_of_any_length() {
    let code = code("type = 'i32'\ndifferences = 1");
    let (coders, steps) = ([code.coder()], noise(50_000, 1));
    let walk = steps.iter().scan(0, |sum: &mut i32, &step| {
        *sum += i32::from(step) - 127;
        Some(*sum)
    });
    let values: Vec<u8> = walk.flat_map(i32::to_le_bytes).collect();
    let bare = frame::encode(&coders, &values).unwrap().len();
    for header in 41..45 {
        let file = [&noise(header, 2), &values[..], &[7]].concat();
        let mut writer = Writer::new(Vec::new(), &coders).block_len(30_001);
        writer.write_all(&file).unwrap();
        let mut framed = writer.finish().unwrap();
        assert!(framed.len() < bare + 600 && frame::decode(&coders, &framed).unwrap() == file);

        let (mut reader, mut piece) = (Reader::new(Cursor::new(&framed), &coders), [0; 9]);
        reader.seek(SeekFrom::Start(59_999)).and_then(|_| reader.read_exact(&mut piece)).unwrap();
        assert_eq!(piece, file[59_999..][..9]);

        framed[2000] ^= 1;
        let (mut salvaged, mut reports) = (Vec::new(), 0);
        tunstall::io::salvage(&framed[..], &mut salvaged, &coders, |_| reports += 1).unwrap();
        assert!(
            reports == 1
                && salvaged[..2000] == file[..2000]
                && salvaged[30_001..] == file[30_001..]
        );
    }
}
