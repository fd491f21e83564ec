//! Rust that 94ee4e9 generated still compiles, and its messages, dictionaries, frames and string tables still hold.

#![forbid(unsafe_code)]

use std::io::{Cursor, Read, Seek, SeekFrom};

use tunstall::__private::Kernel;
use tunstall::io::{Reader, salvage};
use tunstall::{Code, Spec, frame};

macro_rules! file {
    ($name:ident, $extension:literal) => {
        &include_bytes!(concat!("codecs/", stringify!($name), $extension))[..]
    };
}

macro_rules! pinned {
    ($($name:ident = $codec:ident,)*) => {$(
        include!(concat!("codecs/", stringify!($name), ".rs"));

        #[test]
        fn $name() {
            let (input, message) = (file!($name, ".input"), file!($name, ".message"));
            let built = Code::build(&Spec::from_reader(file!($name, ".toml"), "pinned").unwrap()).unwrap();
            let loaded = Code::from_bytes(file!($name, ".dictionary")).unwrap();
            assert!(built.to_bytes() == file!($name, ".dictionary"));
            for coder in [$codec::coder(), built.coder(), loaded.coder()] {
                assert_eq!(coder.fingerprint(), $codec::FINGERPRINT);
                for coder in Kernel::available().map(|kernel| coder.with_kernel(kernel)) {
                    assert!(coder.encode(input).unwrap() == message && coder.decode(message).unwrap() == input);
                }
            }
            assert!(frame::decode(&[], file!($name, ".tun")).unwrap() == input);
        }
    )*};
}

pinned! { marked = Marked, shifted = Shifted, network = Network, widened = Widened, stored = Stored, }

include!("strings/phrases.rs");
include!("strings/menu.rs");

#[test]
fn string_tables() {
    let lines = include_str!("strings/phrases.txt").lines();
    assert!(Phrases::iter().map(|text| text.to_string()).eq(lines));
    assert!(Menu::WELCOME == "Hello" && Menu::LOW_BATTERY == "Battery low");
    assert!(Menu::FILE_OPEN == "Öffnen" && Menu::get(Menu::LEN).is_none());
}

#[test]
fn frames_written_with_no_spec() {
    let (text, numbers) = (file!(stored, ".input"), file!(marked, ".input"));
    assert!(frame::decode(&[], include_bytes!("frames/text.tun")).unwrap() == text);
    assert!(frame::decode(&[], include_bytes!("frames/numbers.tun")).unwrap() == numbers);

    let (mut reader, mut rest) =
        (Reader::new(Cursor::new(include_bytes!("frames/lines.tun")), &[]), Vec::new());
    assert_eq!(reader.seek_line(200).unwrap(), 200);
    reader.read_to_end(&mut rest).unwrap();
    assert!(rest.iter().eq(text.split_inclusive(|&byte| byte == b'\n').skip(200).flatten()));
}

#[test]
fn a_stream_of_three_frames() {
    let stream = include_bytes!("frames/stream.tun");
    let (text, numbers) = (file!(stored, ".input"), file!(marked, ".input"));
    let input = [&vec![0; 8 << 20][..], text, &b"abc\n".repeat(2 << 20), numbers].concat();
    let (mut reader, mut tail) = (Reader::new(Cursor::new(stream), &[]), Vec::new());
    assert_eq!(reader.seek(SeekFrom::End(-9000)).unwrap(), input.len() as u64 - 9000);
    reader.read_to_end(&mut tail).unwrap();
    assert!(input.ends_with(&tail) && frame::decode(&[], stream).unwrap() == input);

    let mut salvaged = Vec::new();
    salvage(&stream[..], &mut salvaged, &[], |damage| panic!("{damage:?}")).unwrap();
    assert!(salvaged == input);
}
