//! WAV, `.npy` and safetensors files.

use crate::Folder;
use crate::training::samples;

fn chunk(name: &str, body: &[u8]) -> Vec<u8> {
    [name.as_bytes(), &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

fn format(tag: u16, channels: u16, bits: u16) -> Vec<u8> {
    [tag, channels, 8000, 0, 0, 0, channels * bits / 8, bits].map(u16::to_le_bytes).concat()
}

pub(crate) fn wav(tag: u16, channels: u16, bits: u16, len: u32) -> Vec<u8> {
    [
        b"RIFF\0\0\0\0WAVE",
        &chunk("fmt ", &format(tag, channels, bits))[..],
        b"data",
        &len.to_le_bytes(),
    ]
    .concat()
}

pub(crate) fn npy(description: &str, shape: &str, is_fortran: bool) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let text =
        format!("{{'descr': '{description}', 'fortran_order': {order}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\0", &(text.len() as u16).to_le_bytes()[..], text.as_bytes()].concat()
}

/// Takes each tensor's type, values and bytes.
pub(crate) fn safetensors(tensors: &[(&str, usize, usize)]) -> Vec<u8> {
    let mut end = 0;
    let entry = |(dtype, values, len): &(&str, usize, usize)| {
        end += len;
        format!(
            r#""t{end}":{{"dtype":"{dtype}","shape":[{values}],"data_offsets":[{},{end}]}}"#,
            end - len
        )
    };
    let text = format!("{{ {}}}", Vec::from_iter(tensors.iter().map(entry)).join(","));
    [&(text.len() as u64).to_le_bytes(), text.as_bytes()].concat()
}

#[test]
fn each_header_gives_the_type_the_channels_and_the_values_alone() {
    let (folder, values) = (Folder::new(), samples());
    let wanted = folder.pipe("train --type i16 --channels 2 --bits 9 -", &values).text();
    let (unknown, after) = (u32::MAX.to_le_bytes(), chunk("LIST", &[0x55; 9001]));
    let extensible =
        [format(0xFFFE, 2, 16), vec![22, 0, 16, 0, 3, 0, 0, 0, 1, 0], vec![0; 14]].concat();
    let sizes = [0, 40_000u64, 0].map(u64::to_le_bytes).concat();
    let files = [
        [
            b"RIFF\0\0\0\0WAVE",
            &chunk("JUNK", &[7; 70_002])[..],
            &chunk("fmt ", &extensible),
            &chunk("data", &values),
            &after,
        ]
        .concat(),
        [
            b"RF64",
            &unknown[..],
            b"WAVE",
            &chunk("ds64", &sizes),
            &chunk("fmt ", &format(1, 2, 16)),
            b"data",
            &unknown,
            &values,
            &after,
        ]
        .concat(),
        [npy("<i2", "(10000, 2)", false), values.clone()].concat(),
        [npy("<i2", "(2, 10000)", true), values.clone()].concat(),
    ];
    for file in files {
        assert!(folder.pipe("train --type i16 --bits 9 -", &file).text() == wanted);
    }
    let swapped: Vec<u8> = values.chunks(2).flat_map(|pair| [pair[1], pair[0]]).collect();
    let chosen = folder
        .pipe("train --type auto --bits 9 -", &[npy(">i2", "(10000, 2)", false), swapped].concat());
    assert!(
        chosen.stderr.contains("Chose `--type i16 --channels 2 --byte-order big`"),
        "{}",
        chosen.stderr
    );
}

#[test]
fn another_type_in_the_header_is_named() {
    let folder = Folder::new();
    for (header, phrase) in [
        (npy("<f4", "(10000,)", false), "--type f32"),
        (wav(1, 1, 24, 39_999), "--type i24"),
        (npy("<M8[ns]", "(5000,)", false), "--type i64"),
        (npy("<c16", "(2500,)", false), "no number codec takes"),
    ] {
        let outcome = folder.pipe("train --type i16 --bits 9 -", &[header, samples()].concat());
        assert!(
            outcome.stderr.contains("warning") && outcome.stderr.contains(phrase),
            "{}",
            outcome.stderr
        );
    }
}

#[test]
fn a_broken_header_is_named_and_the_file_comes_back() {
    let folder = Folder::new();
    let headers = [
        wav(1, 0, 16, 9),
        b"RIFF\0\0\0\0WAVEJUNK\xF0\xFF\xFF\xFF".to_vec(),
        npy("<i2", "(4294967296, 4294967296)", false),
        npy("<i2", &"(".repeat(50_000), false),
        safetensors(&[("F32", 7, 9)]),
        b"\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x7F{\"a".to_vec(),
    ];
    for file in headers.map(|header| [header, samples()[..999].to_vec()].concat()) {
        let outcome = folder.pipe("encode", &file);
        assert!(outcome.stderr.contains("is broken"), "{}", outcome.stderr);
        assert!(folder.pipe("decode", &outcome.bytes()).bytes() == file);
    }
}

#[test]
fn each_tensor_is_read_at_its_own_offset_as_its_own_type() {
    let folder = Folder::new();
    let weight =
        |at: u32| (crate::training::scramble(at) as f32 - 32_768.0).to_bits().to_le_bytes();
    let halves: Vec<u8> = (0..60_000).flat_map(|at| weight(at).into_iter().skip(2)).collect();
    let counts: Vec<u8> = (0..30_000u32).flat_map(|at| (at * at / 999).to_le_bytes()).collect();
    let alone =
        [("BF16", 60_000, &halves), ("I32", 30_000, &counts)].map(|(dtype, values, bytes)| {
            folder
                .pipe("encode", &[&safetensors(&[(dtype, values, 120_000)]), &bytes[..]].concat())
                .bytes()
                .len()
        });
    let file = [
        safetensors(&[("U8", 3, 3), ("BF16", 60_000, 120_000), ("I32", 30_000, 120_000)]),
        vec![1, 2, 3],
        halves,
        counts,
    ]
    .concat();
    let framed = folder.pipe("encode", &file).bytes();
    assert!(
        alone[0] < 85_000 && alone[1] < 15_000 && framed.len() < (alone[0] + alone[1]) * 103 / 100
    );
    assert!(folder.pipe("decode", &framed).bytes() == file);

    folder.write("model", &file[..]);
    folder.run("train --type bf16 --bits 9 model -o model.toml").bytes();
    assert!(
        folder.run("encode -s model.toml model").bytes().len() < alone[0] * 103 / 100 + 120_000
    );
}

#[test]
fn no_header_makes_a_file_much_larger_or_brings_a_needless_warning() {
    let folder = Folder::new();
    let size = |parts: &[&[u8]]| {
        let outcome = folder.pipe("encode", &parts.concat());
        assert_eq!(outcome.stderr, "");
        outcome.bytes().len()
    };
    let counts = Vec::from_iter((0..30_000u64).flat_map(|at| (at * 1000).to_le_bytes()));
    let wide =
        Vec::from_iter((0..80_000u32).flat_map(|at| (at * 37).to_le_bytes().into_iter().take(3)));
    let swapped = Vec::from_iter(samples().chunks(2).flat_map(|pair| [pair[1], pair[0]]));
    let big_format = [1u16, 2, 0, 8000, 0, 0, 4, 16].map(u16::to_be_bytes).concat();
    let rifx =
        [&b"RIFX\0\0\0\0WAVEfmt \0\0\0\x10"[..], &big_format, b"data", &40_000u32.to_be_bytes()]
            .concat();
    for (header, values, bare) in [
        (npy("<i8", "(30000,)", false), &counts, &counts),
        (safetensors(&[("I64", 30_000, 240_000)]), &counts, &counts),
        (wav(1, 1, 24, 240_000), &wide, &wide),
        (npy("<i2", "(20000,)", false), &samples(), &samples()),
        (rifx, &swapped, &samples()),
    ] {
        assert!(
            size(&[&header, values]) <= size(&[bare]) * 101 / 100 + header.len() + 60,
            "{}",
            header.escape_ascii()
        );
    }
}

#[test]
fn a_header_of_17_mib_is_read() {
    let short = safetensors(&[("I16", 20_000, 40_000)]);
    let text = [&short[8..], &vec![b' '; 17 << 20]].concat();
    let file = [&(text.len() as u64).to_le_bytes()[..], &text, &samples()].concat();
    let outcome = Folder::new().pipe("train --type auto --bits 9 -", &file);
    assert!(outcome.stderr.contains("Trained on 40000 bytes"), "{}", outcome.stderr);
}
