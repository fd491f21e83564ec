use std::io::Read;

use tunstall::frame::{self, FrameError};
use tunstall::io::Reader;
use tunstall_tests::reference::{self, Block, leb128};

use crate::{BLOCK, Quiet, arrange, coders, mixed, write};

/// The error, which each reader must agree on, having handed over only right bytes.
fn error(framed: &[u8]) -> FrameError {
    let wanted = frame::decode(&coders(), framed).unwrap_err();
    for parallel in [false, true] {
        let (mut reader, mut read) =
            (Reader::new(framed, &coders()).parallel(parallel), Vec::new());
        for _ in 0..2 {
            assert_eq!(
                reader.read_to_end(&mut read).unwrap_err().downcast::<FrameError>().unwrap(),
                wanted
            );
        }
        assert!(mixed().0.starts_with(&read));
    }
    wanted
}

#[test]
fn every_flipped_bit_is_caught() {
    let parts = mixed().1;
    let (framed, blocks) = (parts.concat(), parts[0].len()..parts[..5].concat().len());
    for bit in 0..8 * framed.len() {
        let mut damaged = framed.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        let error = error(&damaged);
        assert!(
            matches!(error, FrameError::DamagedBlock { .. }) || !blocks.contains(&(bit / 8)),
            "bit {bit}: {error}"
        );
    }
}

#[test]
fn every_cut_is_caught() {
    let framed = mixed().1.concat();
    for len in 0..framed.len() {
        assert!(
            matches!(error(&framed[..len]), FrameError::Truncated { offset, .. } if offset == len as u64)
        );
    }
}

#[test]
fn lost_repeated_and_reordered_blocks_are_caught() {
    let parts = mixed().1;
    for order in [
        &[0, 2, 3, 4, 5][..],
        &[0, 1, 3, 4, 5],
        &[0, 1, 2, 3, 5],
        &[0, 1, 1, 2, 3, 4, 5],
        &[0, 1, 3, 2, 4, 5],
    ] {
        assert!(
            matches!(error(&arrange(&parts, order)), FrameError::MisplacedBlock { .. }),
            "{order:?}"
        );
    }
}

#[test]
fn a_block_from_another_frame_is_caught_by_the_end_mark() {
    let [a, b] = [7, 8].map(|byte| write(&[byte; BLOCK], BLOCK));
    let spliced = [&a[..a.len() - 29], &b[b.len() - 29..]].concat();
    assert!(matches!(frame::decode(&coders(), &spliced), Err(FrameError::DamagedIndex { .. })));
}

#[test]
fn the_header_names_other_causes() {
    let mut framed = mixed().1.concat();
    let unknown = frame::decode(&[Quiet::coder()], &framed).unwrap_err();
    assert!(
        matches!(unknown, FrameError::UnknownCodec { fingerprint, .. } if fingerprint == crate::Busy::FINGERPRINT)
    );
    assert!(matches!(
        error(&[&framed[..], b"junk"].concat()),
        FrameError::NotAFrame { offset: 1.., .. }
    ));
    assert!(matches!(error(b"plain text"), FrameError::NotAFrame { offset: 0, .. }));
    framed[4] = 5;
    assert!(matches!(error(&framed), FrameError::UnsupportedVersion { version: 5, .. }));
}

#[test]
fn forged_blocks_with_good_checksums_are_refused() {
    let huge = [leb128(1 << 63), vec![0; 9]].concat();
    let past_limit = Quiet::encode(&vec![0; frame::MAX_BLOCK_LEN + 1]).unwrap();
    for (tag, body) in [(1, huge), (1, past_limit), (1, vec![5, 0, 0]), (0, vec![]), (9, vec![1])] {
        let forged =
            reference::frame(&[Quiet::FINGERPRINT], &[Block { tag, body, len: 5 }]).concat();
        assert!(matches!(error(&forged), FrameError::InvalidBlock { .. }));
    }
}
