//! Rust that 1a65ebb generated still compiles, and its messages, dictionaries, frames, packets and string tables still hold.

#![forbid(unsafe_code)]
#![allow(unreachable_pub)]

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

pinned! { prices = Prices, times = Times, sound = Sound, weights = Weights, small = Small, letters = Letters, }

include!("packets/station.rs");
include!("strings/ui.rs");

#[test]
fn packets_of_rows() {
    let mut lines = include_str!("packets/station.csv").lines().skip(1);
    for hex in include_str!("packets/station.packets").lines() {
        let stored = Vec::from_iter(
            (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()),
        );
        let mut buffer = [0; 51];
        let mut packet = Station::packet(&mut buffer);
        for row in Station::rows(&stored).unwrap() {
            let temp_c = row.temp_c.map(|value| format!("{:.2}", f64::from(value) / 100.0));
            let line = format!("{},{},{}", row.time, temp_c.unwrap_or_default(), row.status);
            assert_eq!(lines.next(), Some(&line[..]));
            packet.push(&row).unwrap();
        }
        let len = packet.finish();
        assert_eq!(buffer[..len], stored);
    }
    assert_eq!(lines.next(), None);
}

#[test]
fn a_table_with_languages() {
    assert!(Ui::LOW_BATTERY == "Battery low" && Ui::MENU_OPEN == "Open" && Ui::LEN == 4);
    assert!(Ui::get_in(UiLanguage::De, Ui::MENU_OPEN.index()).unwrap() == "\"Öffnen\"");
    assert!(Ui::get_in(UiLanguage::De, 0).unwrap() == "Battery low");
    assert!(Ui::get_in(UiLanguage::PtBr, 0).unwrap() == "Bateria fraca 🔋");
}

#[test]
fn frames_written_with_no_spec() {
    let frames: [(&[u8], &[u8]); 3] = [
        (include_bytes!("frames/prices.tun"), file!(prices, ".input")),
        (include_bytes!("frames/sound.tun"), file!(sound, ".input")),
        (include_bytes!("frames/weights.tun"), file!(weights, ".input")),
    ];
    for (stored, input) in frames {
        assert!(frame::decode(&[], stored).unwrap() == input);
    }
}

#[test]
fn frames_that_continue_one_another() {
    let stream = include_bytes!("frames/stream.tun");
    let input = [&vec![0; 8 << 20][..], &b"abc\n".repeat(2 << 20), file!(small, ".input")].concat();
    let (mut reader, mut tail) = (Reader::new(Cursor::new(stream), &[]), Vec::new());
    assert_eq!(reader.seek(SeekFrom::End(-9000)).unwrap(), input.len() as u64 - 9000);
    reader.read_to_end(&mut tail).unwrap();
    assert!(input.ends_with(&tail) && frame::decode(&[], stream).unwrap() == input);

    let mut salvaged = Vec::new();
    salvage(&stream[..], &mut salvaged, &[], |damage| panic!("{damage:?}")).unwrap();
    assert!(salvaged == input);
}
