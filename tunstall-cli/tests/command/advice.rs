//! The trainer loses nothing in silence: it takes what is smaller, or names it.

use crate::Folder;
use crate::training::{lines, scramble};

fn signal() -> impl Iterator<Item = i32> {
    (0..30_000).map(|at| ((f64::from(at) / 40.0).sin() * 400.0) as i32 + (scramble(at) % 16) as i32)
}

fn halves(values: impl Iterator<Item = i32>) -> Vec<u8> {
    values.flat_map(|value| (value as i16).to_le_bytes()).collect()
}

/// The size of `file` under the spec trained on it, and what `train` said.
fn trained(flags: &str, file: &[u8]) -> (f64, String) {
    let folder = Folder::new();
    let said = folder.pipe(&format!("train --bits 10 {flags} - -o spec.toml"), file).stderr;
    let framed = folder.pipe("encode -s spec.toml", file).bytes();
    assert!(folder.pipe("decode -s spec.toml", &framed).bytes() == file);
    (framed.len() as f64, said)
}

#[test]
fn outliers_and_zero_bits_cost_little() {
    let clean = trained("--type i16", &halves(signal())).0;
    let marked = (0..)
        .zip(signal())
        .map(|(at, value)| if scramble(!at).is_multiple_of(100) { -32_768 } else { value });
    assert!(trained("--type i16", &halves(marked)).0 < 1.25 * clean);
    for shift in [4, 6] {
        let (size, said) = trained("--type i16", &halves(signal().map(|value| value << shift)));
        assert!(size < 1.03 * clean && said.is_empty(), "{said}");
    }
    let sparse = (0..30_000).flat_map(|at| {
        (u32::from(scramble(at).is_multiple_of(50)) * scramble(!at) * 65_521).to_le_bytes()
    });
    assert!(trained("--type u32", &Vec::from_iter(sparse)).0 < 0.07 * 120_000.0);

    let narrow: Vec<u16> =
        (0..30_000).map(|at| ((scramble(at) as f32 - 32_768.0).to_bits() >> 16) as u16).collect();
    let (wide, said) = trained(
        "--type f32",
        &Vec::from_iter(narrow.iter().flat_map(|&bits| (u32::from(bits) << 16).to_le_bytes())),
    );
    assert!(
        wide < 1.03 * trained("--type bf16", &halves(narrow.into_iter().map(i32::from))).0
            && !said.contains("big-endian")
    );
}

#[test]
fn a_step_or_decimal_places_are_used_or_named() {
    let plain = trained("--type i32", &Vec::from_iter(signal().flat_map(i32::to_le_bytes))).0;
    let stepped = Vec::from_iter(signal().flat_map(|value| (value * 10_000).to_le_bytes()));
    let decimal = Vec::from_iter(signal().flat_map(|value| (value as f32 / 100.0).to_le_bytes()));
    for (flag, sample) in [("--type i32", &stepped), ("--type f32", &decimal)] {
        assert!(trained(&format!("{flag} --rust-only"), sample).0 < 1.02 * plain);
        // By default the spec suits every language.
        let outcome = Folder::new().pipe(&format!("train - --bits 8 {flag}"), sample);
        outcome.fails(0, "`--rust-only` uses those");
        Folder::new().pipe("generate - --format c --name Sensor", &outcome.bytes()).bytes();
    }
    let said = trained(
        "--type i16",
        &Vec::from_iter(signal().flat_map(|value| (value as i16 * 10).to_le_bytes())),
    )
    .1;
    assert!(said.contains("steps of 10,"), "{said}");
}

#[test]
fn bytes_are_named_or_taken_where_they_are_smaller() {
    let pruned = halves((0..40_000).map(|at| {
        i32::from(scramble(at).is_multiple_of(10)) * (0x3C00 + scramble(!at) as i32 % 600)
    }));
    let (typed, said) = trained("--type bf16", &pruned);
    assert!(
        said.contains("plain bytes would compress")
            && trained("--type auto", &pruned).0 < typed / 2.0,
        "{said}"
    );
    let page: Vec<u8> = (0..8000)
        .flat_map(|at| {
            *[b"\x5A\x33\xC4\x99", b"\x17\xE2\x6B\x2D", b"\x80\x05\xF1\x46"]
                [scramble(at) as usize % 3]
        })
        .collect();
    assert!(trained("--type bit", &page).1.contains("plain bytes would compress"));
}

#[test]
fn sparse_bits_do_as_well_as_the_textbook_code() {
    let (folder, mut bits) = (Folder::new(), vec![0u8; 200_000]);
    (0..1600).for_each(|at| {
        bits[(scramble(at) << 16 | scramble(!at)) as usize % 200_000] |= 1 << (at % 8)
    });
    folder.write("textbook.toml", "type = 'bit'\nbits = 10\nweights = [999, 1]");
    let textbook = folder.pipe("encode -s textbook.toml", &bits).bytes().len();
    assert!(trained("--type bit", &bits).0 <= 1.01 * textbook as f64);
}

#[test]
fn padding_with_nul_is_not_utf_16() {
    let names =
        String::from_iter(lines(0..300).lines().map(|line| format!("{:\0<16}\n", &line[5..12])));
    Folder::new().pipe("train --lines --bits 9 -", names.as_bytes()).bytes();
}

#[test]
fn a_spec_that_no_longer_suits_the_data_is_noticed() {
    let folder = Folder::new();
    folder.write("stale.toml", "weights = [9, 1]");
    let drifted = Vec::from_iter((0..100_000).map(|at| u8::from(scramble(at) % 10 < 6)));
    assert!(folder.pipe("encode -s stale.toml", &drifted).stderr.contains("train"));
    assert_eq!(folder.run("encode -s coin.toml flips.bin").stderr, "");
}

#[test]
fn slips_in_a_spec_are_explained() {
    let folder = Folder::new();
    folder.pipe("inspect -", b"weights = [9, 1]\nwords = 7").fails(1, "`size = 7`");
    folder.write("sound.wav", [crate::headers::wav(1, 1, 16, 60_000), halves(signal())].concat());
    folder.write("sampled.toml", "type = 'i16'\nbits = 6\nsample = 'sound.wav'");
    assert!(folder.run("inspect sampled.toml").stderr.contains("header"));
}

#[test]
fn shifted_values_that_cross_zero_are_read_in_step() {
    let slow =
        |at: u32| ((f64::from(at) / 700.0).sin() * 400.0) as i32 + 380 + (scramble(at) % 64) as i32;
    let size = |shift: u32| {
        trained(
            "--type i32",
            &Vec::from_iter((0..100_000).flat_map(|at| (slow(at) << shift).to_le_bytes())),
        )
        .0
    };
    assert!(size(8) < 1.01 * size(0));
}

#[test]
fn a_small_gain_is_put_down_to_its_true_cause() {
    let folder = Folder::new();
    let even = crate::noise(200_000);
    let weights =
        Vec::from_iter(even.chunks(2).map(|pair| (pair[0] / 2 + pair[1] / 2).wrapping_add(128)));
    let said = folder.pipe("train - --bits 10 -o weights.toml", &weights).stderr;
    assert!(said.contains("gains little") && !said.contains("random"), "{said}");
    assert!(!folder.pipe("encode -s weights.toml", &weights).stderr.contains("train again"));

    let answers = String::from_iter((0..3000).map(|at| ["Y\n", "N\n"][scramble(at) as usize % 2]));
    folder.pipe("train --lines -", answers.as_bytes()).fails(0, "the records average 1.0 bytes");

    let sound = Vec::from_iter(signal().map(|value| (value / 9 + 128) as u8));
    for header in [crate::headers::wav(1, 1, 8, 30_000), Vec::new()] {
        let said =
            folder.pipe("train --type auto --bits 9 -", &[&header[..], &sound].concat()).stderr;
        assert!(!said.contains("like text") && !said.contains("Chose plain"), "{said}");
    }
}

#[test]
fn a_tight_budget_still_compresses_mostly_zeros_and_its_hint_holds() {
    let folder = Folder::new();
    let bytes = crate::noise(120_000);
    let sparse = bytes.chunks(2).map(|pair| if pair[0] < 40 { pair[1] % 200 } else { 0 });
    folder.write("bitstream.bin", Vec::from_iter(sparse));
    let train = |flags: &str| {
        let said = folder.run(&format!("train bitstream.bin {flags} -fo bitstream.toml")).stderr;
        (folder.run("encode --raw -s bitstream.toml bitstream.bin").bytes().len() / 600, said)
    };
    let (percent, said) = train("--bits 8 --max-table-bytes 4K");
    let hint = said.split('`').find(|part| part.starts_with("--bits 9")).unwrap();
    for flags in [
        hint,
        "--max-table-bytes 4K",
        "--bits 9 --max-table-bytes 4K",
        "--bits 12 --max-table-bytes 4K",
    ] {
        assert!(percent < 45 && train(flags).0 < 60, "{percent} {flags}: {:?}", train(flags));
    }
}
