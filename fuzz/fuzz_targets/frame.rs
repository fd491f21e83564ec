//! Every way of reading frames agrees on any bytes, and on forged records whose checksums hold.

#![no_main]

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use tunstall::frame;
use tunstall::io::Reader;
use tunstall_tests::reference::{self, Block};

tunstall::tunstall_codec!(file = "../tests/golden/textbook.toml");
tunstall::tunstall_codec!(file = "../tests/golden/plural.toml");

fn check(framed: &[u8]) {
    let coders = [Textbook::coder(), Plural::coder()];
    let decoded = frame::decode(&coders, framed);
    let mut read = Vec::new();
    assert_eq!(
        Reader::new(framed, &coders).read_to_end(&mut read).ok().map(|_| &read),
        decoded.as_ref().ok()
    );

    let (mut salvaged, mut is_whole) = (Vec::new(), true);
    tunstall::io::salvage(framed, &mut salvaged, &coders, |_| is_whole = false).unwrap();
    assert_eq!(is_whole.then_some(&salvaged), decoded.as_ref().ok());

    let (mut reader, mut tail) = (Reader::new(Cursor::new(framed), &coders), Vec::new());
    let outcome: io::Result<usize> = reader
        .seek(SeekFrom::Start(read.len() as u64 / 2))
        .and_then(|_| reader.read_to_end(&mut tail));
    assert!(decoded.is_err() || outcome.is_ok() && tail == read[read.len() / 2..]);
}

/// Each piece of `bytes` is a block's tag, the length that the index claims for it, its turn in the frame, and its body.
fn forge(bytes: &[u8]) -> Vec<u8> {
    let pieces: Vec<&[u8]> =
        bytes.split(|&byte| byte == 0xAA).filter(|piece| piece.len() >= 3).take(20).collect();
    let blocks: Vec<Block> = pieces
        .iter()
        .map(|piece| Block { tag: piece[0], len: piece[1].into(), body: piece[3..].to_vec() })
        .collect();
    let parts = reference::frame(&[Textbook::FINGERPRINT, Plural::FINGERPRINT], &blocks);
    let turn = |place: usize| {
        place + pieces.get(place.wrapping_sub(1)).map_or(0, |piece| usize::from(piece[2]))
    };
    (0..parts.len()).flat_map(|place| parts[turn(place) % parts.len()].clone()).collect()
}

/// A frame that holds `bytes` as its dictionary, with their length and checksum made right, and any fingerprint that they then have.
fn forge_dictionary(bytes: &[u8]) -> Vec<u8> {
    let stored = reference::sealed(bytes);
    let fingerprint =
        tunstall::Code::from_bytes(&stored).map_or(0, |code| code.coder().fingerprint());
    let framed = reference::frame_holding(fingerprint, &stored);
    assert_eq!(
        frame::decode(&[], &framed).is_ok(),
        fingerprint != 0 && stored.len() * 1024 >= symbols_in(&stored)
    );
    framed
}

fn symbols_in(stored: &[u8]) -> usize {
    tunstall::Code::from_bytes(stored)
        .map_or(0, |code| code.dictionary().words().map(<[u8]>::len).sum())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check(bytes);
    check(&forge(bytes));
    check(&forge_dictionary(bytes));
});
