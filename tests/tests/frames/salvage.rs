use std::io::{Cursor, Seek, SeekFrom, Write};

use tunstall::frame::{self, FrameError};
use tunstall::io::{Damage, Reader, Writer};
use tunstall_tests::{code, draw, noise};

use crate::{BLOCK, Quiet, arrange, coders, mixed, quiet, write};

fn salvage(framed: &[u8]) -> (Vec<u8>, Vec<Damage>) {
    let (mut bytes, mut damage) = (Vec::new(), Vec::new());
    let written =
        tunstall::io::salvage(framed, &mut bytes, &coders(), |found| damage.push(found)).unwrap();
    assert_eq!(written, bytes.len() as u64);
    (bytes, damage)
}

/// How many bytes are reported as doubtful. All others must be right and in their places.
fn doubtful(framed: &[u8]) -> usize {
    let (data, (bytes, damage)) = (mixed().0, salvage(framed));
    assert!(!damage.is_empty());
    let is_doubtful = |at: &usize| {
        damage
            .iter()
            .any(|found| found.output.as_ref().is_some_and(|range| range.contains(&(*at as u64))))
    };
    assert!(
        (0..bytes.len()).filter(|at| !is_doubtful(at)).all(|at| data.get(at) == Some(&bytes[at])),
        "{damage:?}"
    );
    (0..data.len()).filter(|at| *at >= bytes.len() || is_doubtful(at)).count()
}

#[test]
fn whole_frames_are_reported_whole() {
    let (data, parts) = mixed();
    assert_eq!(salvage(&parts.concat().repeat(2)), (data.repeat(2), Vec::new()));
}

#[test]
fn a_flipped_bit_costs_at_most_its_block() {
    let parts = mixed().1;
    let (framed, blocks) = (parts.concat(), parts[0].len()..parts[..5].concat().len());
    for bit in (0..8 * framed.len()).step_by(3) {
        let mut damaged = framed.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(
            doubtful(&damaged) <= if blocks.contains(&(bit / 8)) { BLOCK } else { 0 },
            "bit {bit}"
        );
    }
}

#[test]
fn a_damaged_block_is_decoded_as_far_as_it_goes() {
    let (data, mut parts) = mixed();
    let last_codeword = parts[1].len() - 5;
    parts[1][last_codeword] ^= 1;
    let (bytes, damage) = salvage(&parts.concat());
    assert_eq!((&bytes[..150], &bytes[BLOCK..]), (&data[..150], &data[BLOCK..]));
    assert!(
        matches!(&damage[..], [Damage { cause: FrameError::DamagedBlock { .. }, output: Some(range), .. }] if *range == (0..200))
    );
}

#[test]
fn a_cut_keeps_what_came_before_it() {
    let parts = mixed().1;
    for len in 0..parts.concat().len() {
        let whole_blocks = (2..=5).filter(|&count| parts[..count].concat().len() <= len).count();
        assert!(
            doubtful(&parts.concat()[..len]) <= 670usize.saturating_sub(whole_blocks * BLOCK),
            "{len}"
        );
    }
}

#[test]
fn blocks_go_back_to_their_places() {
    let parts = mixed().1;
    for (order, lost) in [
        (&[0, 1, 3, 4, 5][..], BLOCK),
        (&[0, 1, 2, 3, 5], 70),
        (&[0, 3, 2, 1, 4, 5], 0),
        (&[0, 1, 2, 2, 3, 4, 5], 0),
        (&[0, 1, 1, 2, 3, 4, 5], 0),
        (&[1, 2, 3, 4, 5], 0),
    ] {
        assert_eq!(doubtful(&arrange(&parts, order)), lost, "{order:?}");
    }
}

#[test]
fn lost_and_added_bytes_cost_only_their_block() {
    let framed = mixed().1.concat();
    assert_eq!(doubtful(&[&framed[..45], &framed[55..]].concat()), BLOCK);
    assert_eq!(doubtful(&[&framed[..45], &[0x55; 300], &framed[45..]].concat()), BLOCK);
}

#[test]
fn a_missing_spec_costs_only_its_blocks() {
    let ((data, parts), mut bytes, mut causes) = (mixed(), Vec::new(), Vec::new());
    tunstall::io::salvage(&parts.concat()[..], &mut bytes, &[Quiet::coder()], |found| {
        causes.push(found.cause)
    })
    .unwrap();
    assert_eq!(bytes, [&data[..BLOCK], &[0; BLOCK], &data[2 * BLOCK..]].concat());
    assert!(matches!(
        causes[..],
        [FrameError::UnknownCodec { .. }, FrameError::UnknownCodec { .. }]
    ));
}

/// Frames of a few blocks each, with stored blocks among them, and their bytes. They are one stream, or else joined with `cat`.
fn several_frames(random: &mut fastrand::Rng, is_one_stream: bool) -> (Vec<u8>, Vec<Vec<u8>>) {
    let (mut data, mut framed) = (Vec::new(), Vec::new());
    let mut writer = Writer::new(Vec::new(), &[]);
    for _ in 0..random.usize(2..6) {
        let weights = [[90, 6, 3, 1], [1, 3, 6, 90], [40, 40, 1, 1]][random.usize(..3)];
        let mut piece = draw(&weights, random.usize(1..6000), random.u64(..));
        piece.extend(noise(random.usize(..2) * 700, random.u64(..)));
        writer.start_frame(&[code(&format!("bits = 5\nweights = {weights:?}")).into()]).unwrap();
        writer = writer.block_len(random.usize(300..1200));
        writer.write_all(&piece).unwrap();
        if !is_one_stream {
            framed.extend(
                std::mem::replace(&mut writer, Writer::new(Vec::new(), &[])).finish().unwrap(),
            );
        }
        data.extend(piece);
    }
    let mut framed = if is_one_stream { writer.finish().unwrap() } else { framed };
    let mut frames = Vec::new();
    while let Some(start) = framed.windows(4).rposition(|bytes| bytes == b"\x89TUN") {
        frames.insert(0, framed.split_off(start));
    }
    (data, frames)
}

/// Overwrites, removes or adds a run of bytes, often across the place where two frames meet.
fn damaged(frames: &[Vec<u8>], longest_cut: usize, random: &mut fastrand::Rng) -> Vec<u8> {
    let (mut framed, len) = (frames.concat(), 1 << random.u32(..11));
    let join = frames[..random.usize(..frames.len())].concat().len();
    let start = if random.bool() {
        join.saturating_sub(random.usize(..len))
    } else {
        random.usize(..framed.len())
    };
    let range = start..framed.len().min(start + len);
    match random.u8(..4) {
        0 => framed[range].fill(0),
        1 => framed[range].iter_mut().for_each(|byte| *byte ^= random.u8(1..)),
        2 => drop(framed.splice(start..start, noise(len, random.u64(..)))),
        _ => drop(framed.drain(start..range.end.min(start + longest_cut))),
    }
    framed
}

#[test]
fn after_any_damage_every_byte_not_reported_is_right_and_at_its_offset() {
    for seed in 0..3000 {
        let (mut random, is_one_stream) = (fastrand::Rng::with_seed(seed), seed % 2 == 0);
        let (data, frames) = several_frames(&mut random, is_one_stream);
        // A joined frame that is cut out whole leaves no trace.
        let longest_cut =
            if is_one_stream { 1024 } else { frames.iter().map(Vec::len).min().unwrap() - 1 };
        let framed = damaged(&frames, longest_cut, &mut random);
        let (bytes, damage) = salvage(&framed);
        assert_eq!(damage.is_empty(), frame::decode(&[], &framed).is_ok(), "seed {seed}");

        let ranges = Vec::from_iter(damage.iter().filter_map(|found| found.output.clone()));
        let gaps = || ranges.iter().filter(|range| range.is_empty()).map(|gap| gap.start as usize);
        // The frames of one stream know their places. Between joined ones, the length of a loss may be unknown, which is reported.
        let placed = if is_one_stream { bytes.len() } else { gaps().min().unwrap_or(bytes.len()) };
        let mut expected = data[..placed.min(data.len())].to_vec();
        expected.resize(placed, 0);
        for range in &ranges {
            let range = placed.min(range.start as usize)..placed.min(range.end as usize);
            expected[range.clone()].copy_from_slice(&bytes[range]);
        }
        assert!(expected == bytes[..placed], "seed {seed}: {damage:?}");
        assert!(bytes.len() >= data.len() || gaps().count() > 0, "seed {seed}: {damage:?}");
    }
}

#[test]
fn damage_across_a_join_costs_only_the_blocks_that_it_hit() {
    let data = [quiet(40_000), quiet(50_000)];
    let frames = data.each_ref().map(|data| write(data, 6000));
    let (mut framed, data) = (frames.concat(), data.concat());
    framed[frames[0].len() - 256..][..512].fill(0);
    let bytes = salvage(&framed).0;
    assert!(bytes[..36_000] == data[..36_000] && bytes[46_000..] == data[46_000..]);
}

#[test]
fn frames_of_one_stream_are_refused_out_of_order() {
    let mut random = fastrand::Rng::with_seed(1);
    let three = || {
        std::iter::repeat_with(|| several_frames(&mut random, true))
            .filter(|(_, frames)| frames.len() == 3)
            .take(2)
            .collect::<Vec<_>>()
    };
    let streams = { three }();
    let frames = [streams[0].1.clone(), streams[1].1.clone()].concat();
    let both = [streams[0].0.clone(), streams[1].0.clone()].concat();
    assert!(frame::decode(&[], &frames.concat()).unwrap() == both);
    for order in [
        &[1, 2][..],
        &[0, 2],
        &[0, 1],
        &[1, 0, 2],
        &[0, 2, 1],
        &[0, 1, 1, 2],
        &[0, 4, 5],
        &[0, 3, 4, 5],
    ] {
        let framed = arrange(&frames, order);
        assert!(
            frame::decode(&[], &framed).is_err() && !salvage(&framed).1.is_empty(),
            "{order:?}"
        );
        assert!(
            Reader::new(Cursor::new(&framed), &[]).seek(SeekFrom::End(0)).is_err(),
            "{order:?}"
        );
        assert!(tunstall::io::list_frames(&framed[..], |_| Ok(())).is_err(), "{order:?}");
    }
    assert!(salvage(&arrange(&frames, &[0, 2])).0.len() == streams[0].0.len());
}

#[test]
fn a_released_stream_keeps_its_offsets_when_a_frame_loses_its_start() {
    let mut framed = include_bytes!("../../released/94ee4e9/frames/stream.tun").to_vec();
    let data = frame::decode(&[], &framed).unwrap();
    let second = 1 + framed[1..].windows(5).position(|bytes| bytes == b"\x89TUN\x02").unwrap();
    framed[second..][..4096].fill(0);
    let (bytes, damage) = salvage(&framed);
    let lost: u64 = damage
        .iter()
        .filter_map(|found| found.output.clone())
        .map(|range| range.end - range.start)
        .sum();
    assert!(
        lost == 8 << 20
            && bytes[..8 << 20] == data[..8 << 20]
            && bytes[16 << 20..] == data[16 << 20..]
    );
}
