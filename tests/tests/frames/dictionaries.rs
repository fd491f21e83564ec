//! Frames that hold their dictionaries, and frames of lines.

use std::io::{Cursor, Read, Seek, SeekFrom, Write};

use tunstall::frame::FrameError;
use tunstall::io::{Reader, Writer, salvage};
use tunstall::{Code, frame};
use tunstall_tests::{noise, reference};

use crate::quiet;

fn holding(code: &Code, data: &[u8], block_len: usize, as_lines: bool) -> Vec<u8> {
    let writer = Writer::holding(Vec::new(), &[code]).block_len(block_len);
    let mut writer = if as_lines { writer.lines() } else { writer };
    writer.write_all(data).unwrap();
    writer.finish().unwrap()
}

#[test]
fn no_input_grows_by_more_than_a_frame_of_stored_blocks() {
    for data in [vec![], vec![1], quiet(100), quiet(3000), noise(70_000, 1)] {
        let framed = frame::compress(&data);
        assert!(
            frame::decode(&[], &framed).unwrap() == data
                && framed.len() <= frame::encode(&[], &data).unwrap().len()
        );
    }
    assert!(frame::compress(&quiet(100_000)).len() < 10_000);
}

#[test]
fn joined_frames_are_read_and_sought_with_no_coder() {
    let pieces = [quiet(5000), b"to be or not ".repeat(300)];
    let joined = pieces
        .each_ref()
        .map(|piece| holding(&Code::for_bytes(piece).unwrap(), piece, 700, false))
        .concat();
    for (start, parallel) in [(0, true), (4999, false), (7000, true), (100, false)] {
        let (mut reader, mut rest) =
            (Reader::new(Cursor::new(&joined), &[]).parallel(parallel), Vec::new());
        reader.seek(SeekFrom::Start(start)).and_then(|_| reader.read_to_end(&mut rest)).unwrap();
        assert!(rest == pieces.concat()[start as usize..]);
    }
}

#[test]
fn any_flipped_or_missing_byte_is_refused_and_salvage_loses_one_block() {
    let data = quiet(1500);
    let code = tunstall_tests::code("bits = 6\nweights = [90, 6, 3, 1]");
    let (framed, mut mostly_saved) = (holding(&code, &data, 300, false), 0);
    for at in 0..framed.len() {
        let mut damaged = framed.clone();
        damaged[at] ^= 4;
        assert!(
            frame::decode(&[], &damaged).is_err() && frame::decode(&[], &framed[..at]).is_err(),
            "at {at}"
        );
        let (mut saved, mut reports) = (Vec::new(), 0);
        let outcome = salvage(&damaged[..], &mut saved, &[], |_| reports += 1);
        assert!(outcome.is_err() || reports > 0, "at {at}");
        let blocks = || saved.chunks(300).zip(data.chunks(300));
        mostly_saved += usize::from(blocks().filter(|(saved, block)| saved == block).count() >= 4);
    }
    // Only damage to the dictionary loses more than a block.
    assert!(mostly_saved + code.to_bytes().len() + 40 > framed.len());
}

#[test]
fn lines_come_back_however_they_end_and_are_found_by_number() {
    let lines = Vec::from_iter(
        (0..200).map(|row| "item ".repeat(row % 7) + &"x".repeat(row % 50 / 49 * 900)),
    );
    let code = Code::for_records(&lines).unwrap();
    let mixed = lines.chunks(2).map(|pair| pair.join("\r\n") + "\n").collect();
    for text in [
        lines.join("\n"),
        lines.join("\r\n") + "\r\n",
        format!("\u{feff}{}\r", lines.join("\n")),
        mixed,
    ] {
        for block_len in [333, 1000, 100_000] {
            let framed = holding(&code, text.as_bytes(), block_len, true);
            assert!(frame::decode(&[], &framed).unwrap() == text.as_bytes());
            let mut reader = Reader::new(Cursor::new(&framed), &[]);
            for row in [199, 0, 49, 50, 101] {
                let mut rest = String::new();
                reader
                    .seek_line(row as u64)
                    .and_then(|_| reader.read_to_string(&mut rest))
                    .unwrap();
                assert!(
                    rest == String::from_iter(text.split_inclusive('\n').skip(row)),
                    "row {row}"
                );
            }
        }
    }
}

#[test]
fn dictionaries_past_the_budget_for_tables_still_decode() {
    // Each has words of 12 million symbols in all, which share none of their ends.
    let spines = [1, 2, 3].map(|seed| tunstall_tests::draw(&[1, 1], 4900, seed));
    let codes =
        spines.each_ref().map(|spine| Code::from_bytes(&reference::stored_spine(spine)).unwrap());
    let mut writer = Writer::holding(Vec::new(), &codes.each_ref()).block_len(4900);
    writer.write_all(&spines.concat()).unwrap();
    assert_eq!(writer.summary().stored_bytes, 0);
    let (framed, mut salvaged) = (writer.finish().unwrap(), Vec::new());
    salvage(&framed[..], &mut salvaged, &[], |damage| panic!("{damage:?}")).unwrap();
    assert!(frame::decode(&[], &framed).unwrap() == spines.concat() && salvaged == spines.concat());
}

#[test]
fn a_dictionary_that_is_unsound_or_is_another_is_invalid() {
    let [one, other] = ["[3, 1]", "[1, 3]"]
        .map(|weights| tunstall_tests::code(&format!("bits = 4\nweights = {weights}")));
    let frame_with = |stored: &[u8]| reference::frame_holding(one.coder().fingerprint(), stored);
    assert_eq!(frame::decode(&[], &frame_with(&one.to_bytes())), Ok(Vec::new()));
    for stored in
        [other.to_bytes(), one.to_bytes()[1..].to_vec(), [one.to_bytes(), vec![1]].concat()]
    {
        let outcome = frame::decode(&[], &frame_with(&stored));
        assert!(
            matches!(outcome, Err(FrameError::InvalidDictionary { offset: 19, .. })),
            "{outcome:?}"
        );
    }
}
