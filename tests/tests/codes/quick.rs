//! The quick trainer.

use tunstall::{Code, column};
use tunstall_tests::{draw, noise};

fn rows(count: usize) -> Vec<String> {
    (0..count)
        .map(|row| {
            format!(
                "https://example.org/{}/{}",
                ["news", "shop", "wiki"][row % 3],
                row * row % 9973
            )
        })
        .collect()
}

#[test]
fn the_dictionary_grows_with_what_it_serves() {
    let sizes = [30, 20_000].map(|count| {
        let rows = rows(count);
        let code = Code::for_records(&rows).unwrap();
        let (stored, words) = (code.to_bytes().len(), code.dictionary().words().len());
        assert!(stored < words * 3 / 2);
        (stored, stored + column::encode(code.coder(), &rows).unwrap().len(), rows.concat().len())
    });
    assert!(
        sizes[0].0 < 400 && sizes[0].1 < sizes[0].2 && sizes[1].1 < sizes[1].2 / 5,
        "{sizes:?}"
    );
}

#[test]
fn every_byte_is_accepted_whatever_the_sample() {
    let input = noise(2000, 1);
    let codes = [&[][..], &[7], &[0; 50_000], &input].map(Code::for_bytes);
    for code in codes
        .into_iter()
        .chain([Code::for_records(&[""; 3]), Code::for_records(&[""; 0])])
        .map(Result::unwrap)
    {
        assert_eq!(code.decode(&code.encode(&input).unwrap()).unwrap(), input);
    }
}

#[test]
fn skewed_bytes_come_near_their_entropy() {
    let input = draw(&[9, 1], 400_000, 1);
    let code = Code::for_bytes(&input).unwrap();
    let rate =
        8.0 * (code.encode(&input).unwrap().len() + code.to_bytes().len()) as f64 / 400_000.0;
    assert!(rate < 0.469 * 1.25, "{rate}");
}

#[test]
fn numbers_find_their_settings() {
    let values: Vec<i16> = (0..30_000)
        .map(|at| (at % 2 * 999 + ((at as f32 / 90.0).sin() * 900.0) as i16) << 4)
        .collect();
    let code = Code::for_numbers(&values, 2).unwrap();
    let coder = code.number_coder::<i16>().unwrap();
    let message = coder.encode(&values).unwrap();
    assert!(message.len() < 30_000 * 3 / 8 && coder.decode(&message).unwrap() == values);
    assert!(Code::for_numbers(&values, 0).is_err());
}

#[test]
fn many_numbers_get_no_large_dictionary_for_a_tiny_gain() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut weight = || (0..4).map(|_| random.f32() - 0.5).sum::<f32>();
    let weights: Vec<f32> = (0..2 << 20).map(|_| weight()).collect();
    let code = Code::for_numbers(&weights, 1).unwrap();
    assert!(code.dictionary().bits() <= 12, "{} bits", code.dictionary().bits());
    let bytes: Vec<u8> = weights[..10_000].iter().flat_map(|weight| weight.to_le_bytes()).collect();
    assert!(code.encode(&bytes).unwrap().len() < bytes.len() * 85 / 100);
}

#[test]
fn for_data_takes_floats_and_bits_and_refuses_impossible_channels() {
    use tunstall::train::{Data, TrainError};
    use tunstall::{BitOrder, NumberType};

    let exponents = tunstall_tests::draw(&[8, 4, 2, 1], 20_000, 1);
    let fractions = tunstall_tests::noise(20_000, 2);
    let floats = Vec::from_iter(
        exponents
            .iter()
            .zip(fractions)
            .flat_map(|(exponent, fraction)| [fraction, 0x3C - exponent]),
    );
    let bits =
        Vec::from_iter(tunstall_tests::draw(&[99, 1], 20_000, 3).into_iter().map(|bit| bit << 3));
    for (bytes, data, most) in [
        (&floats, Data::Numbers(NumberType::Bf16), 28_000),
        (&bits, Data::Bits(BitOrder::Lsb), 1000),
    ] {
        let code = Code::for_data(bytes, data, 1).unwrap();
        let message = code.encode(bytes).unwrap();
        assert!(
            message.len() < most && code.decode(&message).unwrap() == *bytes,
            "{}",
            message.len()
        );
    }
    assert_eq!(
        Code::for_data(&floats, Data::Numbers(NumberType::I16), 0).err(),
        Some(TrainError::BadNumbers)
    );
}
