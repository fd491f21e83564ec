//! Choosing a dictionary that fits in vector registers.

use crate::{Folder, noise};

/// Eleven letters, each about three fifths as likely as the one before.
fn letters(len: usize) -> Vec<u8> {
    let letter = |ten: &[u8]| b'a' + ten.iter().take_while(|&&byte| byte < 154).count() as u8;
    noise(10 * len).chunks(10).map(letter).collect()
}

/// About normal `bf16` values, of which that many in 256 are zero.
fn weights(zeros: u8) -> Vec<u8> {
    let value = |five: &[u8]| {
        let sum: f32 = five[1..].iter().map(|&byte| f32::from(byte) - 127.4).sum();
        if five[0] < zeros { 0 } else { ((sum / 5000.0).to_bits() >> 16) as u16 }
    };
    noise(500_000).chunks(5).map(value).flat_map(u16::to_le_bytes).collect()
}

#[test]
fn fastest_says_that_a_small_dictionary_refuses_other_bytes() {
    let folder = Folder::new();
    folder.write("letters.bin", letters(40_000));
    let outcome = folder.run("train letters.bin --prefer fastest -o letters.toml");
    assert!(
        outcome.stderr.contains("only the bytes in the sample can be encoded"),
        "{}",
        outcome.stderr
    );
    assert!(folder.run("inspect letters.toml").text().contains("vector registers"));
    folder.pipe("encode --raw --spec letters.toml", b"abz").fails(1, "position 2");

    // One symbol dominates the flips, which needs longer words.
    folder.run("train flips.bin --prefer fastest -o flips.toml").bytes();
    assert!(folder.run("inspect flips.toml --json").text().contains("\"in_registers\": false"));
}

#[test]
fn floats_get_a_window_in_which_zeros_stay_cheap() {
    let folder = Folder::new();
    for zeros in [0, 128] {
        folder.write("weights.bin", weights(zeros));
        let size = |prefer: &str| {
            folder
                .run(&format!(
                    "train weights.bin --type bf16 --prefer {prefer} --force -o weights.toml"
                ))
                .bytes();
            folder.run("encode --raw --spec weights.toml weights.bin").bytes().len() as f64
        };
        assert!(size("size") * 1.03 > size("speed"));
        assert!(
            String::from_utf8(folder.read("weights.toml")).unwrap().contains("top_exponent = ")
        );
    }
    folder.write("bad.toml", "type = 'f16'\ntop_exponent = 32");
    folder.run("inspect bad.toml").fails(1, "from 15 to 31");
    folder.write("bad.toml", "type = 'i16'\ntop_exponent = 20");
    folder.run("inspect bad.toml").fails(1, "is for floats");
}

#[test]
fn with_no_spec_a_byte_that_comes_late_is_still_coded() {
    let (folder, mut input) = (Folder::new(), letters(1 << 16).repeat(144));
    let clean = folder.pipe("encode --prefer fastest", &input).bytes();
    assert!(clean.len() > folder.pipe("encode --prefer size", &input).bytes().len());
    input[8 << 20..].iter_mut().step_by(60_000).for_each(|byte| *byte = b'!');
    let encoded = folder.pipe("encode --prefer fastest", &input).bytes();
    assert!(
        encoded.len() < clean.len() + clean.len() / 50
            && folder.pipe("decode", &encoded).bytes() == input
    );
}
