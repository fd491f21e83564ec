//! Numbers of 24 and 64 bits, steps and decimals, against a reference written from the format's description.

use tunstall::__private::Kernel;
use tunstall::{DecodeError, frame};
use tunstall_core::train::{Data, Sample, TrainOptions, train};
use tunstall_core::{Code, NumberType, Spec, Values};
use tunstall_tests::scaled::Scaled;
use tunstall_tests::{code, spec, words};

#[test]
fn any_values_with_any_settings() {
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (settings, len) = (
            Scaled::random(&mut random),
            random.usize(..[5, 300, 1500, 10_000][seed as usize % 4]),
        );
        let (code, values) = (code(&(settings.keys() + "bits = 8")), settings.values(len, seed));
        let bytes =
            Vec::from_iter(values.iter().flat_map(|value| {
                value.to_le_bytes().into_iter().take(settings.number_type.size())
            }));
        let wanted = settings.message(&words(code.dictionary()), &values);
        assert!(
            code.encode(&bytes).unwrap() == wanted && code.decode(&wanted).unwrap() == bytes,
            "{settings:?} {seed}"
        );
        assert_eq!(Code::from_bytes(&code.to_bytes()).unwrap().values(), code.values());

        let mut damaged = wanted.clone();
        damaged[random.usize(..wanted.len().min([40, usize::MAX][seed as usize / 4 % 2]))] ^=
            1 << random.u8(..8);
        let (outcome, (salvaged, report)) = (code.decode(&damaged), code.coder().salvage(&damaged));
        assert!(outcome == code.coder().with_kernel(Kernel::PLAIN).decode(&damaged));
        assert!(
            outcome.ok() == report.damage.is_none().then_some(salvaged)
                && code.decode(&wanted[..wanted.len() - 1]).is_err()
        );
    }
}

#[test]
fn generated_codecs_take_their_own_types() {
    tunstall::tunstall_codec!(
        name = Times,
        toml = "type = 'i64'\ndifferences = 1\nstep = 1_000_000\nbits = 6\nbyte_order = 'big'"
    );
    tunstall::tunstall_codec!(
        name = Prices,
        toml = "type = 'f32'\ndifferences = 1\ndecimals = 2\nstep = 5\nbits = 6"
    );
    tunstall::tunstall_codec!(name = Sound, toml = "type = 'i24'\nbits = 6");
    let times =
        Vec::from_iter((0..1000).map(|at| {
            if at == 7 { i64::MIN } else { 1_700_000_000_123_456_789 + at / 3 * 1_000_000 }
        }));
    let message = Times::encode(&times).unwrap();
    assert!(message.len() < 400 && Times::decode(&message).unwrap() == times);
    assert!(
        Times::coder()
            .encode(&Vec::from_iter(times.iter().flat_map(|time| time.to_be_bytes())))
            .unwrap()
            == message
    );
    assert!(matches!(
        Times::decode_into(&message, &mut [0; 9]),
        Err(DecodeError::OutputTooSmall { needed: 1000, available: 9, .. })
    ));

    let prices = [19.95, 20.0, -0.0, f32::from_bits(0x7FC0_1234), 19.9, 19.91];
    assert!(
        Prices::decode(&Prices::encode(&prices).unwrap())
            .unwrap()
            .into_iter()
            .map(f32::to_bits)
            .eq(prices.map(f32::to_bits))
    );
    assert_eq!(Sound::decode(&Sound::encode(&[[1, 2, 0x83]]).unwrap()).unwrap(), [[1, 2, 0x83]]);
    let file =
        [&b"odd"[..], &Vec::from_iter(times.iter().flat_map(|time| time.to_be_bytes())), b"rest"]
            .concat();
    let framed = frame::encode(&[Times::coder()], &file).unwrap();
    assert!(framed.len() < 500 && frame::decode(&[Times::coder()], &framed).unwrap() == file);
}

#[test]
fn both_trainers_find_steps_and_decimals_among_strays() {
    let mut random = fastrand::Rng::with_seed(1);
    let walk = Vec::from_iter((0..20_000).scan(500_000i64, |level, _| {
        *level += random.i64(-3..=3);
        Some((*level, random.u8(..100)))
    }));
    let times = walk.iter().flat_map(|&(level, luck)| {
        [i64::MIN, level * 1000 + 1]
            .get(usize::from(luck))
            .unwrap_or(&(level * 1000 + 7))
            .to_le_bytes()
    });
    let prices = walk.iter().flat_map(|&(level, luck)| {
        [f64::NAN, 1.0 / 3.0]
            .get(usize::from(luck))
            .unwrap_or(&((5 * level) as f64 / 100.0))
            .to_le_bytes()
    });
    let counts = walk.iter().flat_map(|&(level, _)| (level as i32 * 30).to_le_bytes());
    let cases = [
        (NumberType::I64, Vec::from_iter(times), (1000, None)),
        (NumberType::F64, prices.collect(), (5, Some(2))),
        (NumberType::I32, counts.collect(), (30, None)),
    ];
    for (number_type, bytes, wanted) in cases {
        let mut options = TrainOptions::default();
        (options.data, options.bits) = (Data::Numbers(number_type), Some(8));
        options.rust_only = number_type == NumberType::I32;
        let thorough = code(&train(&Sample::from(&bytes[..]), &options, |_| {}).unwrap().spec);
        for code in [thorough, Code::for_data(&bytes, options.data, 1).unwrap()] {
            let Values::Numbers(numbers) = code.values() else { panic!() };
            assert_eq!((numbers.step, numbers.decimals), wanted);
            assert!(code.encode(&bytes).unwrap().len() < 20_000 * 5 / 8);
        }
    }
}

#[test]
fn keys_that_a_type_cannot_have_are_refused() {
    for (keys, phrase) in [
        ("'i16'\nstep = 3", "24 bits"),
        ("'f64'\nstep = 3", "with `decimals`"),
        ("'i64'\ndecimals = 1", "`f32` and `f64`"),
        ("'i64'\nstep = 0", "from 1 up"),
    ] {
        let error = Spec::from_toml(&format!("type = {keys}")).unwrap_err();
        assert!(error.message().contains(phrase), "{error}");
    }
    assert!(
        tunstall_core::CFiles::of_codec(&spec("type = 'f64'"), Some("A"))
            .unwrap_err()
            .message()
            .contains("`f64`")
    );
    assert!(
        tunstall_core::javascript(&spec("type = 'i32'\nstep = 3"), Some("A"))
            .unwrap_err()
            .message()
            .contains("`step`")
    );
}
