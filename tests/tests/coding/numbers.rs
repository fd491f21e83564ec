//! Number codecs, against a reference written from the format's description.

use std::io::{Cursor, Read, Seek, SeekFrom, Write};

use proptest::prelude::*;
use tunstall::__private::Kernel;
use tunstall::io::{Reader, Writer};
use tunstall::{DecodeError, EncodeError, frame};
use tunstall_core::NumberType;
use tunstall_tests::numbers::Settings;
use tunstall_tests::{code, noise, seeded, words};

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn any_values_with_any_settings(
        bits in 8..11,
        len in prop_oneof![0..200usize, 0..20_000usize],
        seed: u64,
    ) {
        check(Settings::random(&mut fastrand::Rng::with_seed(seed)), &format!("bits = {bits}"), len, seed);
    }
}

fn check(settings: Settings, dictionary: &str, len: usize, seed: u64) {
    let code = code(&(settings.keys() + dictionary));
    let (size, values) = (settings.number_type.size(), settings.values(len, seed));
    let bytes: Box<[u8]> =
        values.iter().flat_map(|value| value.to_le_bytes().into_iter().take(size)).collect();
    let wanted = settings.message(&words(code.dictionary()), &values).into_boxed_slice();
    assert!(wanted.len() <= code.coder().max_encoded_len(bytes.len()));

    let mut damaged = wanted.clone();
    damaged[seed as usize % wanted.len()] ^= 1 << (seed >> 61);
    let damaged_outcome = code.coder().with_kernel(Kernel::PLAIN).decode(&damaged);
    for coder in Kernel::available().map(|kernel| code.coder().with_kernel(kernel)) {
        let mut message = vec![0; wanted.len()].into_boxed_slice();
        assert!(
            coder.encode_into(&bytes, &mut message) == Ok(wanted.len()) && message == wanted,
            "{settings:?}"
        );
        let too_short = coder.encode_into(&bytes, &mut message[1..]);
        assert!(
            matches!(too_short, Err(EncodeError::OutputTooSmall { needed, .. }) if needed == wanted.len())
        );
        assert!(*coder.decode(&wanted).unwrap() == *bytes, "{settings:?}");
        assert!(coder.decode(&wanted[..wanted.len() - 1]).is_err());
        assert!(coder.decode(&damaged) == damaged_outcome, "{settings:?}");
    }
}

#[test]
fn small_dictionaries_and_windows_of_exponents() {
    for seed in 0..48 {
        let number_type = [NumberType::Bf16, NumberType::F16, NumberType::F32, NumberType::I16]
            [seed as usize % 4];
        let top_exponent = [Some(15), Some(31), None][seed as usize % 3].filter(|_| seed % 4 < 3);
        let zero_bits = if seed < 36 { 0 } else { 3 };
        let settings = Settings {
            number_type,
            differences: 0,
            channels: 1 + seed as usize / 42,
            quarters: 6,
            zero_bits,
            outliers: false,
            top_exponent,
        };
        let is_small = top_exponent.is_some() || seed % 4 == 3;
        let dictionary =
            if is_small { "method = 'plural'\nbits = 7\nmax_word_len = 4" } else { "bits = 9" };
        check(settings, dictionary, 8192 + 32 * seed as usize, seed);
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
        "type = 'i16'\nzero_bits = 2",
        "type = 'i16'\noutliers = true",
        "type = 'i16'\nbyte_order = 'big'",
        "type = 'bit'",
        "type = 'f16'",
        "type = 'f16'\ntop_exponent = 20",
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

#[test]
fn big_endian_bytes_give_the_message_of_their_values() {
    let (little, big) = (
        code("type = 'i32'\ndifferences = 1"),
        code("type = 'i32'\ndifferences = 1\nbyte_order = 'big'"),
    );
    let values = (0..9000i32).map(|at| at * at - 5000);
    let bytes: Vec<u8> = values.clone().flat_map(i32::to_be_bytes).collect();
    let message = little.encode(&Vec::from_iter(values.flat_map(i32::to_le_bytes))).unwrap();
    assert!(big.encode(&bytes).unwrap() == message && big.decode(&message).unwrap() == bytes);
}

#[test]
fn raw_bits_bound_a_count_before_anything_is_allocated() {
    let forged = [&[0x80, 0x80, 0x80, 0x08][..], &[0; 100_000]].concat();
    let code = code("type = 'f32'\nweights = [1000, 1]");
    assert!(matches!(code.coder().decoded_len(&forged), Err(DecodeError::Truncated { .. })));
}

#[test]
fn a_bound_saturates_and_never_wraps() {
    for keys in [
        "type = 'bit'\nbits = 16\nweights = [999, 1]\nmax_word_len = 40",
        "type = 'i8'",
        "type = 'f32'",
        "weights = [999, 1]",
    ] {
        let code = code(keys);
        for len in [usize::MAX / 16, usize::MAX / 8 + 1, usize::MAX / 2, usize::MAX] {
            assert!(code.coder().max_encoded_len(len) >= len, "{keys}");
        }
    }
}

#[test]
fn generic_code_takes_numbers_and_bits() {
    fn round_trip<C: tunstall::ValueCodec<Value: PartialEq>>(values: &[C::Value]) -> bool {
        C::decode(&C::encode(values).unwrap()).unwrap() == values
    }
    tunstall::tunstall_codec!(name = Counts, toml = "type = 'u16'\nbits = 6");
    tunstall::tunstall_codec!(name = Flags, toml = "type = 'bit'\nbits = 4\nweights = [9, 1]");
    assert!(round_trip::<Counts>(&[1, 700, 3]) && round_trip::<Flags>(&[0, 0x10]));
}
