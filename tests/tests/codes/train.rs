use tunstall_core::train::{Sample, TrainError, TrainOptions, Trained, train};
use tunstall_core::{Figures, Layout};
use tunstall_tests::{code, draw, noise};

use crate::analyse;

fn train_with(data: &[u8], set: impl FnOnce(&mut TrainOptions)) -> Result<Trained, TrainError> {
    let mut options = TrainOptions::default();
    set(&mut options);
    train(&Sample::from(data), &options, |_| {})
}

fn measure(trained: &Trained, data: &[u8]) -> Figures {
    Figures::measure(&code(&trained.spec), data).unwrap().unwrap()
}

fn prose(seed: u64) -> Vec<u8> {
    let words = ["the ", "sensor ", "reads ", "\"low\" ", "and\n", "high\\ ", "é "];
    draw(&[9, 5, 4, 3, 2, 1, 1], 8000, seed)
        .into_iter()
        .flat_map(|word| words[usize::from(word)].bytes())
        .collect()
}

fn accepts_every_byte(trained: &Trained) -> bool {
    let (code, data) = (code(&trained.spec), noise(3000, 1));
    code.encode(&data).is_ok_and(|message| code.decode(&message).unwrap() == data)
}

#[test]
fn context_beats_the_order_0_entropy_on_unseen_data() {
    let trained = train_with(&prose(1), |_| {}).unwrap();
    let measured = measure(&trained, &prose(2));
    assert!(
        measured.rate < 0.4 * measured.entropy
            && (measured.rate / trained.held_out.rate - 1.0).abs() < 0.1
    );
    assert!(accepts_every_byte(&trained) && trained.table_bytes <= 1 << 20);
    assert_eq!(trained.table_bytes, analyse(&trained.spec).table_bytes);
    assert_eq!(trained.spec, train_with(&prose(1), |_| {}).unwrap().spec);
}

#[test]
fn a_biased_coin_accepts_every_byte_at_little_cost() {
    let trained = train_with(&draw(&[85, 15], 100_000, 1), |_| {}).unwrap();
    let measured = measure(&trained, &draw(&[85, 15], 200_000, 2));
    assert!(accepts_every_byte(&trained) && measured.rate < 1.05 * measured.entropy);
}

#[test]
fn budgets_and_widths_are_honoured() {
    let sensor = draw(&[40, 20, 10, 8, 6, 4, 3, 2, 1, 1, 1, 1, 1, 1, 1, 1], 30_000, 1);
    for (budget, layout) in [
        (300, Layout::Compact),
        (2048, Layout::Compact),
        (20_000, Layout::Compact),
        (70_000, Layout::Fast),
    ] {
        let trained = train_with(&sensor, |options| options.max_table_bytes = budget).unwrap();
        assert!(
            analyse(&trained.spec).table_bytes <= budget && trained.held_out.rate < 4.1,
            "{budget}"
        );
        assert_eq!(
            (trained.layout, trained.accepts_every_byte),
            (layout, accepts_every_byte(&trained))
        );
    }
    for bits in [4, 8, 9] {
        let trained = train_with(&sensor, |options| options.bits = Some(bits)).unwrap();
        assert_eq!((analyse(&trained.spec).bits, accepts_every_byte(&trained)), (bits, bits > 8));
    }
    assert!(matches!(
        train_with(&sensor, |options| options.bits = Some(3)),
        Err(TrainError::BadWidth { least: 4, .. })
    ));
    assert!(matches!(
        train_with(&sensor, |options| options.max_table_bytes = 10),
        Err(TrainError::BudgetTooSmall { .. })
    ));
}

#[test]
fn odd_samples() {
    assert!(train_with(b"", |_| {}).unwrap_err().to_string().contains("empty"));
    assert!(train_with(b"tiny", |_| {}).unwrap_err().to_string().contains("too small"));
    assert_eq!(train_with(&noise(20_000, 1), |_| {}).unwrap().held_out.rate, 8.0);
    for accept_every_byte in [true, false] {
        let constant =
            train_with(&[7; 5000], |options| options.accept_every_byte = accept_every_byte)
                .unwrap();
        assert!(measure(&constant, &[7; 5000]).rate < 0.1);
    }
}

#[test]
fn a_large_sample_is_drawn_from_all_of_its_input() {
    let mut sample = Sample::new();
    for part in [b"ab", b"cd", b"ef"] {
        sample.extend(&part.repeat(4 << 20));
    }
    let mut options = TrainOptions::default();
    options.bits = Some(9);
    let trained = train(&sample, &options, |_| {}).unwrap();
    assert!(
        [b"ab", b"cd", b"ef"].iter().all(|part| measure(&trained, &part.repeat(5000)).rate < 0.5)
    );
}

#[test]
fn the_quick_trainer_keeps_the_same_bounds() {
    let (input, mut options) =
        (tunstall_tests::draw(&[50, 30, 15, 5], 100_000, 1), TrainOptions::default());
    options.quick = true;
    options.max_table_bytes = 3000;
    let mut trials = 0;
    let trained = train(&Sample::from(&input[..]), &options, |_| trials += 1).unwrap();
    let message = tunstall_tests::code(&trained.spec).encode(&input).unwrap();
    assert!(
        trained.table_bytes <= 3000 && trials < 6 && message.len() < 25_000,
        "{trials} {}",
        message.len()
    );
}

#[test]
fn a_budget_too_tight_for_a_full_dictionary_gets_one_with_fewer_words() {
    let sample =
        [Vec::from_iter(0..150), b"a phrase that comes again and again. ".repeat(100)].concat();
    let mut options = TrainOptions::default();
    options.max_table_bytes = 1600;
    let trained = train(&Sample::from(&sample[..]), &options, |_| {}).unwrap();
    assert!(trained.c_table_bytes <= 1600 && (151..256).contains(&trained.words));
    assert!(trained.held_out.rate < 6.0);
}
