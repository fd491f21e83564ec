//! Frames that hold their dictionaries, and frames of lines.

use crate::training::{lines, samples};
use crate::{Folder, flips};

#[test]
fn any_input_comes_back_and_a_tiny_one_barely_grows() {
    let folder = Folder::new();
    for (input, most) in [
        (vec![], 40),
        (vec![7], 60),
        (flips(), 20_000),
        (samples(), 17_000),
        (lines(0..2000).into(), 12_000),
    ] {
        let framed = folder.pipe("encode", &input).bytes();
        assert!(framed.len() <= most, "{} bytes became {}", input.len(), framed.len());
        assert!(
            folder.pipe("encode --threads 2", &input).bytes() == framed
                && folder.pipe("decode", &framed).bytes() == input
        );
    }
}

#[test]
fn a_spec_is_embedded_only_when_asked() {
    let folder = Folder::new();
    let (named, held) = (
        folder.run("encode -s coin.toml flips.bin").bytes(),
        folder.run("encode -s coin.toml --embed flips.bin").bytes(),
    );
    assert!((named[4], held[4]) == (1, 2) && folder.pipe("decode", &held).bytes() == flips());
    folder.pipe("decode", &named).fails(1, "--spec");
    folder.pipe("decode -s coin.toml --raw", &named).fails(1, "frame");
}

#[test]
fn salvage_stops_at_the_wrong_spec() {
    let folder = Folder::new();
    folder.write("other.toml", "weights = [3, 1]");
    let outcome = folder.pipe(
        "decode --salvage -s other.toml",
        &folder.run("encode -s coin.toml flips.bin").bytes(),
    );
    outcome.fails(1, "spec");
    assert!(outcome.stdout.is_empty());
}

#[test]
fn rows_are_fetched_and_searched_however_lines_end() {
    let (folder, text) = (Folder::new(), lines(0..3000));
    let rows: Vec<&str> = text.lines().collect();
    let joined = |test: &dyn Fn(&str) -> bool| {
        String::from_iter(text.split_inclusive('\n').filter(|line| test(line.trim_end())))
    };
    for form in [text.clone(), text.replace('\n', "\r\n"), format!("\u{feff}{}", text.trim_end())] {
        folder.write(
            "rows.tun",
            folder.pipe("encode --lines --block-size 5000", form.as_bytes()).bytes(),
        );
        let decode =
            |flags: &str| folder.run(&format!("decode rows.tun {flags}")).text().replace('\r', "");
        assert!(folder.run("decode rows.tun").text() == form);
        assert_eq!(
            [decode("--rows 0"), decode("--rows 2999")],
            [rows[0], rows[2999]].map(|row| format!("{row}\n"))
        );
        assert_eq!(decode("--rows 10..900"), rows[10..900].join("\n") + "\n");
        assert_eq!(decode(&format!("--equal {}", rows[0])), joined(&|row| row == rows[0]));
        assert_eq!(decode("--prefix /usr/lib/1"), joined(&|row| row.starts_with("/usr/lib/1")));
        folder.run("decode rows.tun --rows 3000").fails(1, "3000");
    }
}

#[test]
fn one_row_needs_no_other_block() {
    let (folder, text) = (Folder::new(), lines(0..3000));
    let mut framed = folder.pipe("encode --lines --block-size 5000", text.as_bytes()).bytes();
    let middle = framed.len() / 2;
    framed[middle] ^= 1;
    folder.write("rows.tun", framed);
    assert_eq!(folder.run("decode rows.tun --rows 2999").text(), lines(2999..3000));
    folder.run("decode rows.tun").fails(1, "damaged");
}

#[test]
fn inspect_knows_frames_and_columns() {
    let folder = Folder::new();
    folder.write("rows.tun", folder.pipe("encode --lines", lines(0..3000).as_bytes()).bytes());
    let report = folder.run("inspect rows.tun").text();
    assert!(report.contains("frame") && report.contains("3000"), "{report}");
    folder.write("bare", include_bytes!("../../../tests/golden/textbook.v1.column"));
    let report = folder.run("inspect bare").text();
    assert!(report.contains("column") && report.contains("0x24fdba7d0dbdabc0"), "{report}");
}

#[test]
fn a_large_trained_dictionary_is_written_in_its_stored_form() {
    let (folder, text) = (Folder::new(), lines(0..20_000));
    let spec = folder.pipe("train --bits 12 -", text.as_bytes()).text();
    assert!(spec.contains("\ndictionary = ") && spec.len() < 12_000);
    folder.write("large.toml", spec);
    assert!(folder.pipe("encode -s large.toml", text.as_bytes()).bytes().len() < text.len() / 4);
}

#[test]
fn the_dictionary_follows_data_that_drifts() {
    /// Independent bytes, each the smaller of two numbers below `range`.
    fn skewed(range: u64, len: usize) -> Vec<u8> {
        let mut state = range;
        let mut next = || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) % range
        };
        let period: Vec<u8> = (0..1 << 21).map(|_| next().min(next()) as u8).collect();
        period.repeat(len.div_ceil(period.len()))[..len].to_vec()
    }
    let (folder, first) = (Folder::new(), skewed(12, 8 << 20));
    // The sizes move by nothing, down and up.
    for (range, dictionaries) in [(12, 1), (6, 2), (40, 2)] {
        let input = [&first[..], &skewed(range, 1 << 20)].concat();
        folder.write("drift.tun", folder.pipe("encode", &input).bytes());
        let report = folder.run("inspect drift.tun").text();
        assert_eq!(
            report.matches("holds the dictionary").count(),
            dictionaries,
            "{range}: {report}"
        );
        assert!(folder.run("decode drift.tun").bytes() == input);
    }
}

#[test]
fn numbers_after_noise_are_noticed_and_lost_frames_are_refused() {
    let phase = Vec::from_iter(
        (0..1 << 19).flat_map(|at: u32| (at.wrapping_mul(2477) as u16).to_le_bytes()),
    );
    let (folder, input) = (Folder::new(), [crate::noise(8 << 20), phase].concat());
    let framed = folder.pipe("encode", &input).bytes();
    assert!(framed.len() < (8 << 20) + 200_000 && folder.pipe("decode", &framed).bytes() == input);
    let second = framed.windows(5).rposition(|bytes| bytes == b"\x89TUN\x04").unwrap();
    folder.pipe("decode", &framed[second..]).fails(1, "a frame is missing");
}

#[test]
fn what_has_come_through_a_pipe_is_written_at_a_pause() {
    use std::io::{Read, Write};

    let (folder, input) = (Folder::new(), flips());
    let mut child = folder.command("encode").spawn().unwrap();
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut reader = tunstall::io::Reader::new(stdout, &[]);
    for piece in [&input[..300], &input[300..]] {
        stdin.write_all(piece).unwrap();
        let mut received = vec![0; piece.len()];
        reader.read_exact(&mut received).unwrap();
        assert!(received == piece);
    }
    drop(stdin);
    assert!(reader.read(&mut [0]).unwrap() == 0 && child.wait().unwrap().success());
}

#[test]
fn salvage_never_replaces_its_input() {
    let folder = Folder::new();
    folder.write("a.tun", "damaged");
    folder.run("decode --salvage a.tun -o a.tun --force").fails(1, "same file");
    assert_eq!(folder.read("a.tun"), b"damaged");
}

#[test]
fn rows_are_found_before_padding() {
    let folder = Folder::new();
    folder.write(
        "rows.tun",
        [folder.pipe("encode --lines", lines(0..300).as_bytes()).bytes(), vec![0; 512]].concat(),
    );
    assert_eq!(folder.run("decode rows.tun --rows 7").text(), lines(7..8));
    folder.run("decode rows.tun --rows 300").fails(1, "trailing data");
}

#[test]
fn lines_in_utf_16_get_a_warning_and_come_back() {
    let (folder, text) =
        (Folder::new(), Vec::from_iter(lines(0..300).encode_utf16().flat_map(u16::to_le_bytes)));
    folder.write("any.toml", "method = 'plural'\nunlisted = 'accept'\nweights = [1]");
    for flags in ["", "-s any.toml --embed"] {
        let outcome = folder.pipe(&format!("encode --lines {flags}"), &text);
        outcome.fails(0, "UTF-16");
        assert!(folder.pipe("decode", &outcome.bytes()).bytes() == text);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_is_told_of_long_repeats_and_shown_text_with_no_bar() {
    let folder = Folder::new();
    let paragraphs: Vec<String> = (0..90).map(|number| lines(9 * number..9 * number + 9)).collect();
    let log = String::from_iter(
        (0..2000).map(|at| &*paragraphs[crate::training::scramble(at) as usize % 90]),
    );
    folder.write("log", &log);
    assert!(folder.on_a_terminal("encode log -o log.tun").contains("LZ compressor"));
    assert!(!folder.on_a_terminal("encode flips.bin -o flips.tun").contains("LZ compressor"));
    assert!(folder.on_a_terminal("decode log.tun").replace('\r', "") == log);
}

#[test]
fn a_given_type_and_channels_replace_the_trial() {
    let folder = Folder::new();
    let wave = |at: i32| (9000.0 * (f64::from(at / 3) / f64::from(20 + at % 3 * 17)).sin()) as i16;
    let motion = Vec::from_iter((0..90_000).flat_map(|at| wave(at).to_le_bytes()));
    let sizes = ["--type i16 --channels 3", "--type i16", "--type bytes"].map(|flags| {
        let frames = folder.pipe(&format!("encode {flags}"), &motion).bytes();
        assert!(folder.pipe("decode", &frames).bytes() == motion);
        frames.len()
    });
    assert!(2 * sizes[0] < sizes[1].min(sizes[2]), "{sizes:?}");

    let swapped = Vec::from_iter(motion.chunks(2).flat_map(|pair| [pair[1], pair[0]]));
    let frames = folder.pipe("encode --type i16 --channels 3 --byte-order big", &swapped).bytes();
    assert!(frames.len().abs_diff(sizes[0]) < 50);
}

#[test]
fn a_range_of_bytes_comes_from_a_file_or_a_pipe() {
    let (folder, flips) = (Folder::new(), crate::flips());
    let mut frames = folder.run("encode flips.bin").bytes();
    folder.write("flips.tun", &frames);
    for (range, wanted) in [
        ("1000..2000", 1000..2000),
        ("60000..=140000", 60_000..140_001),
        ("128K..", 131_072..200_000),
        ("..5", 0..5),
        ("199999", 199_999..200_000),
        ("200000..", 0..0),
        ("7..7", 0..0),
    ] {
        assert!(
            folder.run(&format!("decode flips.tun --bytes {range}")).bytes()
                == flips[wanted.clone()],
            "{range}"
        );
        assert!(
            folder.pipe(&format!("decode --bytes {range}"), &frames).bytes() == flips[wanted],
            "{range}"
        );
    }
    folder.run("decode flips.tun --bytes 5..200001").fails(1, "the data has 200000 bytes");
    folder.pipe("decode --bytes 200001..", &frames).fails(1, "the data has 200000 bytes");
    folder.run("decode flips.tun --bytes 9..5").fails(2, "ascending");
    folder.run("decode flips.tun --bytes 0..9 -o flips.tun -f").fails(1, "the same file");

    // Only the blocks in the range are read.
    let middle = frames.len() / 2;
    frames[middle] ^= 1;
    folder.write("damaged.tun", &frames);
    assert!(folder.run("decode damaged.tun --bytes 199000..").bytes() == flips[199_000..]);
    folder.run("decode damaged.tun --bytes 0..").fails(1, "is damaged");
    folder.write("short.tun", &frames[..middle]);
    assert!(folder.run("decode short.tun --bytes 10..20").bytes() == flips[10..20]);
}

#[test]
fn a_shape_helps_and_inspect_says_how() {
    let (folder, row) = (Folder::new(), crate::noise(4 * 300));
    folder.write("rows.raw", row.repeat(200));
    let (shaped, flat) =
        ("encode --type i32 --shape 200,300 rows.raw", "encode --type i32 rows.raw");
    folder.write("rows.tun", folder.run(shaped).bytes());
    assert!(folder.read("rows.tun").len() * 10 < folder.run(flat).bytes().len());
    assert!(
        folder
            .run("inspect rows.tun")
            .text()
            .contains("i32 values, predicted almost exactly from the row before")
    );

    let wrong = folder.run("encode --type i32 --shape 7x11 rows.raw");
    assert!(wrong.stderr.contains("take 308 bytes"));
    assert!(folder.pipe("decode", &wrong.bytes()).bytes() == folder.read("rows.raw"));
    folder.run("encode --type bit --shape 7,11 rows.raw").fails(2, "is for numbers");
    folder.run("encode --shape 7,0 rows.raw").fails(2, "each axis");
}
