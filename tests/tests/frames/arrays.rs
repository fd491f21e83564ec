//! Arrays, which the built-in dictionaries code.

use std::collections::BTreeSet;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};

use fastrand::Rng;
use tunstall::compress::Compressor;
use tunstall::frame::{self, FrameError};
use tunstall::io::{Reader, list_frames, salvage};
use tunstall::train::{Data, DataType};
use tunstall_tests::arrays::{self, built_in, width};
use tunstall_tests::reference::{frame_of_array, leb128};

fn compressor(name: &str, shape: &[usize]) -> Compressor {
    Compressor::new().data_type(Data::named(name).unwrap()).shape(shape)
}

/// How the blocks of a frame are coded.
fn ways(framed: &[u8]) -> Vec<String> {
    let mut ways = Vec::new();
    list_frames(framed, |frame| {
        ways.extend(frame.array_blocks.into_keys());
        Ok(())
    })
    .unwrap();
    ways
}

/// The body of a frame's first block, if that is of an array.
fn first_body(framed: &[u8]) -> Option<&[u8]> {
    let len = u32::from_le_bytes([framed[17], framed[18], framed[19], 0]) as usize;
    (framed[4..6] == [4, 0] && framed[11] == 0xFC).then(|| &framed[22..22 + len])
}

#[test]
fn every_value_comes_back_whatever_the_shape_claims() {
    let mut seen = BTreeSet::new();
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        let (name, mut shape, mut bytes) = arrays::random(random);
        let mut data_type = DataType::from(Data::named(name).unwrap());
        data_type.big_endian = random.u8(..4) == 0;
        if data_type.big_endian {
            bytes.chunks_mut(width(name) as usize / 8).for_each(<[u8]>::reverse);
        }
        let mut settings = Compressor::new().data_type(data_type);
        match random.u8(..10) {
            0 => {
                shape = Vec::from_iter(
                    (0..random.u8(..6)).map(|_| [0, 1, 2, 9, 33, usize::MAX][random.usize(..6)]),
                )
            }
            1 => drop(bytes.drain(..random.usize(..9).min(bytes.len()))),
            2 => settings = settings.block_len(random.usize(100..3000)),
            _ => {}
        }
        let framed = settings.shape(&shape).compress(&bytes).unwrap();
        assert!(frame::decode(&[], &framed).unwrap() == bytes, "seed {seed}");
        assert!(tunstall_tests::frames::read(&framed, &[]) == bytes, "seed {seed}");
        seen.extend(ways(&framed));
    }
    let all = Vec::from_iter(seen).join("\n");
    for phrase in [
        "plane before",
        "row before",
        "almost exactly",
        "exponents",
        "decimals",
        "step",
        "levels",
        "fill",
        "big-endian",
        "channels",
    ] {
        assert!(all.contains(phrase), "no array was coded with {phrase}");
    }
}

#[test]
fn a_forged_block_gives_an_error_or_its_stated_length() {
    for seed in 0..150 {
        let random = &mut Rng::with_seed(seed);
        let (name, shape, bytes) = arrays::random(random);
        let framed = compressor(name, &shape).compress(&bytes).unwrap();
        let Some(body) = first_body(&framed) else { continue };
        assert!(frame_of_array(body, bytes.len()) == framed);
        for _ in 0..25 {
            let mut forged = body.to_vec();
            let at =
                random.usize(..body.len().min([16, 60, usize::MAX][random.clone().usize(..3)]));
            forged[at] =
                [random.u8(..), random.u8(..20), body[at] ^ 1 << random.u8(..8)][random.usize(..3)];
            let outcome = frame::decode(&[], &frame_of_array(&forged, bytes.len()));
            assert!(outcome.is_err() || outcome.unwrap().len() == bytes.len());
        }
        assert!(frame::decode(&[], &frame_of_array(&body[..body.len() - 1], bytes.len())).is_err());
    }
}

#[test]
fn holes_and_places_must_lie_within_their_bounds() {
    let message = |name: &str, keys: &str, values: &[i64]| {
        let bytes = values
            .iter()
            .flat_map(|value| value.to_le_bytes().into_iter().take(width(name) as usize / 8));
        built_in(0, name, keys).encode(&Vec::from_iter(bytes)).unwrap()
    };
    // Four values of the type `i16`, not predicted.
    let decode = |steps: u8, parts: &[Vec<u8>]| {
        let body = [&leb128(8)[..], &[3, 1, 0, 0, 0, 0, 0, 0, steps], &parts.concat()].concat();
        frame::decode(&[], &frame_of_array(&body, 8))
    };
    let with_holes = |lengths: &[i64], values: &[i64]| {
        decode(
            2,
            &[vec![9, 0], message("u32", "channels = 2", lengths), message("i16", "", values)],
        )
    };
    let with_levels = |places: &[i64]| {
        decode(1, &[vec![2, 0, 0, 0, 0], message("i16", "", &[5, 2]), message("i16", "", places)])
    };
    assert_eq!(with_holes(&[1, 2], &[4, 5]).unwrap(), [4, 0, 9, 0, 9, 0, 5, 0]);
    assert_eq!(with_levels(&[1, 0, 0, 1]).unwrap(), [7, 0, 5, 0, 5, 0, 7, 0]);
    let outcomes = [
        with_holes(&[3, 2], &[]),
        with_holes(&[0, 2, -1, 2], &[]),
        with_holes(&[0, -1], &[]),
        with_holes(&[1, 0], &[1, 2, 3, 4]),
        with_holes(&[1, 2], &[4]),
        with_levels(&[1, 0, 2, 1]),
        with_levels(&[1, 0, -1, 1]),
    ];
    for outcome in outcomes {
        assert!(matches!(outcome, Err(FrameError::InvalidBlock { .. })), "{outcome:?}");
    }
}

#[test]
fn plain_patterns_cost_almost_nothing() {
    let (random, shape) = (&mut Rng::with_seed(1), [200, 300]);
    let bits = |name: &str, value: &mut dyn FnMut(u64, u64) -> u64| {
        let values = (0..200 * 300).map(|at| value(at / 300, at % 300).to_le_bytes());
        let bytes = Vec::from_iter(
            values.flat_map(|bytes| bytes.into_iter().take(width(name) as usize / 8)),
        );
        8.0 * compressor(name, &shape).compress(&bytes).unwrap().len() as f64 / 60_000.0
    };
    let row = Vec::from_iter((0..300).map(|_| random.u64(..)));
    assert!(bits("f64", &mut |_, _| 1.5f64.to_bits()) < 0.02);
    assert!(bits("f64", &mut |row, _| (row as f64 / 7.0).to_bits()) < 0.64);
    assert!(bits("f32", &mut |_, column| row[column as usize]) < 0.32);
    assert!(bits("u16", &mut |row, column| (row / 31 * 40 + column / 23) * 97) < 0.2);
    assert!(bits("i64", &mut |_, _| row[random.usize(..200)]) < 8.7);

    // Small `f16` weights, whose exponents are near the lowest.
    assert!(
        bits("f16", &mut |_, _| random.u64(..) & 0x83FF
            | (9 - random.u64(..).trailing_zeros().min(9) as u64) << 10)
            < 14.2
    );

    let heights =
        Vec::from_iter((0..60_000u64).map(|at| at / 300 * 9 + at % 300 * 5 + random.u64(..40)));
    let as_integers = bits("i16", &mut |row, column| heights[(300 * row + column) as usize]);
    let scaled = bits("f64", &mut |row, column| {
        (heights[(300 * row + column) as usize] as f64 * 0.0123 + 7.3).to_bits()
    });
    assert!(scaled < 1.15 * as_integers, "{scaled} {as_integers}");
}

#[test]
fn long_arrays_keep_whole_planes_and_can_be_sought_and_salvaged() {
    let (plane, random) = (301 * 257, &mut Rng::with_seed(1));
    let first = Vec::from_iter((0..plane).map(|_| random.i32(..1 << 20)));
    let bytes = Vec::from_iter(
        (0..30 * plane).flat_map(|at| (first[at % plane] + (at / plane) as i32).to_le_bytes()),
    );
    let settings = compressor("i32", &[30, 301, 257]);
    let mut framed = settings.compress(&bytes).unwrap();
    assert!(
        framed.len() < bytes.len() * 2 / 5
            && settings.threads(2).compress(&bytes).unwrap() == framed
    );
    let mut writer = settings.writer(Vec::new());
    bytes.chunks(999_983).for_each(|piece| writer.write_all(piece).unwrap());
    let (in_pieces, report) = writer.finish().unwrap();
    assert!(in_pieces == framed && report.choices.iter().all(|choice| choice.stored_len == 0));

    let (mut reader, mut some) = (Reader::new(Cursor::new(&framed), &[]), [0; 99]);
    reader.seek(SeekFrom::Start(8_500_001)).and_then(|_| reader.read_exact(&mut some)).unwrap();
    assert_eq!(some, bytes[8_500_001..][..99]);

    let (middle, mut salvaged, mut lost) = (framed.len() / 2 + 999, Vec::new(), Vec::new());
    framed[middle] ^= 1;
    salvage(&framed[..], &mut salvaged, &[], |damage| lost.extend(damage.output.clone())).unwrap();
    let (start, end) = (lost[0].start as usize, lost[0].end as usize);
    assert!(lost.len() == 1 && start % (4 * plane) == 0 && end - start == 3 * 4 * plane);
    assert!(salvaged[..start] == bytes[..start] && salvaged[end..] == bytes[end..]);
}

#[test]
fn the_built_in_tables_are_what_the_compiler_makes_of_their_specs() {
    for name in ["usual", "calm", "exponents"] {
        let path = format!("../tunstall/src/array/dictionaries/{name}");
        let spec = tunstall::Spec::from_file(format!("{path}.toml")).unwrap();
        let source = tunstall_build::Builder::new()
            .crate_path("crate")
            .vis("pub(super)")
            .to_source(&spec)
            .unwrap();
        let stored = std::fs::read_to_string(format!("{path}.rs")).unwrap();
        // The second line has the generator's version.
        assert!(source.lines().skip(2).eq(stored.lines().skip(2)), "generate {name}.rs again");
    }
}
