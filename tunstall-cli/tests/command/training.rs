//! Training on lines, folders, numbers and bits.

use crate::Folder;
use crate::headers::{npy, safetensors, wav};

pub(crate) fn scramble(number: u32) -> u32 {
    (number ^ number >> 3).wrapping_mul(0x9E37_79B9).rotate_left(13).wrapping_mul(0x85EB_CA6B) >> 16
}

pub(crate) fn lines(numbers: std::ops::Range<u32>) -> String {
    let line = |number| {
        format!(
            "/usr/{}/{}.h\n",
            ["lib", "share", "include"][scramble(number) as usize % 3],
            scramble(!number) % 500
        )
    };
    numbers.map(line).collect()
}

/// Two channels, far apart.
pub(crate) fn samples() -> Vec<u8> {
    let sample = |at: u32| {
        (at % 2 * 9000) as i16
            + ((f64::from(at) / 300.0).sin() * 8000.0) as i16
            + (scramble(at) % 9) as i16
    };
    (0..20_000).flat_map(|at| sample(at).to_le_bytes()).collect()
}

fn figure(report: &str, name: &str) -> f64 {
    let line = report.lines().rfind(|line| line.trim_start().starts_with(name)).unwrap();
    line.split_whitespace().find_map(|word| word.parse().ok()).unwrap()
}

#[test]
fn lines_predict_unseen_rows_and_no_word_crosses_one() {
    let folder = Folder::new();
    folder.write("seen.txt", lines(0..2000));
    folder.write("unseen.txt", lines(2000..4000));
    let summary = folder.run("train --lines seen.txt --bits 10 -o rows.toml").text();
    let report = folder.run("inspect rows.toml --sample unseen.txt --lines").text();
    assert!((figure(&summary, "column") / figure(&report, "as a column") - 1.0).abs() < 0.1);
    assert!(summary.contains("The dictionary adds"));
    assert!(!String::from_utf8(folder.read("rows.toml")).unwrap().contains("h/"));
    assert!(folder.run("train seen.txt --bits 10").stderr.contains("train with `--lines`"));
}

#[test]
fn lines_as_people_save_them() {
    let (folder, text) = (Folder::new(), lines(0..100));
    let train = |bytes: &[u8]| folder.pipe("train --lines --bits 9 -", bytes);
    let wanted = train(text.as_bytes()).text();
    for form in [
        text.replace('\n', "\r\n"),
        format!("\u{feff}{text}"),
        text.trim_end().to_owned(),
        format!("\n{}", text.replace('\n', "\n\n")),
    ] {
        assert!(train(form.as_bytes()).text() == wanted);
    }
    for mark in ["", "\u{feff}"] {
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            train(&format!("{mark}{text}").encode_utf16().flat_map(unit).collect::<Vec<_>>())
                .fails(1, "UTF-16");
        }
    }
    train(text.replace('\n', "\r").as_bytes()).fails(1, "CR alone");

    std::fs::create_dir_all(folder.0.path().join("records/more")).unwrap();
    folder.run("train records").fails(1, "no file in");
    for (number, line) in text.lines().enumerate() {
        folder
            .write(&format!("records/{}{number:03}", if number < 50 { "" } else { "more/" }), line);
    }
    assert!(folder.run("train records --bits 9").text() == wanted);
}

#[test]
fn numbers_are_suggested_trained_and_checked() {
    let (folder, samples) = (Folder::new(), samples());
    assert!(folder.pipe("train --bits 9 -", &samples).stderr.contains("`--type i16 --channels 2`"));
    let swapped: Vec<u8> = samples.chunks(2).flat_map(|pair| [pair[1], pair[0]]).collect();
    assert!(
        folder
            .pipe("train --type i16 --channels 2 --bits 9 -", &swapped)
            .stderr
            .contains("big-endian")
    );
    assert!(
        folder
            .pipe("train --type i16 --bits 9 -", lines(0..100).as_bytes())
            .stderr
            .contains("looks like text")
    );
    folder.run("train --channels 2 flips.bin").fails(2, "are for numbers");

    folder.write("bare", &samples);
    let trained = folder.run("train --type i16 --channels 2 --bits 9 bare -o audio.toml");
    assert_eq!(trained.stderr, "");
    let rate = figure(&trained.text(), "expected");
    assert!(
        rate < 7.0
            && (figure(&folder.run("inspect audio.toml --sample bare").text(), "rate") / rate
                - 1.0)
                .abs()
                < 0.05
    );

    let headers = [
        wav(1, 2, 16, 40_000),
        npy("<i2", "(10000, 2)", false),
        safetensors(&[("I16", 20_000, 40_000)]),
    ];
    let bare = folder.run("encode -s audio.toml bare").bytes().len();
    for header in headers {
        let file = [&header[..], &samples].concat();
        assert!(
            folder.pipe("train --type i16 --channels 2 --bits 9 -", &file).bytes()
                == folder.read("audio.toml")
        );
        let file = [&file[..], &[1]].concat();
        let framed = folder.pipe("encode -s audio.toml --threads 2", &file).bytes();
        assert!(
            framed.len() < bare + 300
                && folder.pipe("decode -s audio.toml", &framed).bytes() == file
        );
    }
    folder.pipe("encode -s audio.toml --raw", &[1, 2, 3]).fails(1, "2-byte values");
}

#[test]
fn bits_are_trained_and_sampled() {
    let folder = Folder::new();
    folder.write(
        "bitmap",
        (0..5000)
            .map(|at| u8::from(scramble(at) % 5 < 2) << (scramble(!at) % 8))
            .collect::<Vec<_>>(),
    );
    folder.write("sampled.toml", "type = 'bit'\nsample = 'bitmap'");
    folder.run("train --type bit --bits 10 bitmap -o trained.toml").bytes();
    for spec in ["trained.toml", "sampled.toml"] {
        let framed = folder.run(&format!("encode -s {spec} bitmap")).bytes();
        assert!(
            framed.len() < 1700
                && folder.pipe(&format!("decode -s {spec}"), &framed).bytes()
                    == folder.read("bitmap")
        );
    }
}

#[test]
fn a_preference_trades_size_for_speed_within_its_bounds() {
    let folder = Folder::new();
    folder.write(
        "sample",
        (0..60_000).map(|at| (scramble(at) | 0x8000).trailing_zeros() as u8).collect::<Vec<_>>(),
    );
    let [size, usual, speed] = ["--prefer size", "", "--prefer speed"].map(|flag| {
        figure(&folder.run(&format!("train sample --bits 11 {flag}")).stderr, "expected")
    });
    assert!(
        size <= usual && usual <= 1.011 * size && usual < speed && speed <= 1.06 * size,
        "{size} {usual} {speed}"
    );
}
