use tunstall::frame::FrameError;
use tunstall::io::Damage;

use crate::{BLOCK, Quiet, arrange, coders, mixed};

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
