//! Stored data keeps opening, and a spec's dictionary never changes. CI also runs this on a 32-bit big-endian target.

use std::io::{Cursor, Read, Seek, SeekFrom, Write};

use tunstall::column::{self, Column};
use tunstall::io::{Base, Reader, Writer};
use tunstall::{Codec, frame};
use tunstall_core::{Code, Spec};

tunstall::tunstall_codec!(file = "golden/textbook.toml");
tunstall::tunstall_codec!(file = "golden/plural.toml");
tunstall::tunstall_codec!(file = "golden/accepting.toml");
tunstall::tunstall_codec!(file = "golden/memory.toml");
tunstall::tunstall_codec!(file = "golden/written.toml");
tunstall::tunstall_codec!(file = "golden/detours.toml");
tunstall::tunstall_codec!(file = "golden/characters.toml");

fn path(name: &str) -> String {
    format!("{}/golden/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn file(name: &str) -> Vec<u8> {
    std::fs::read(path(name)).unwrap()
}

/// The fingerprint pins every word, through the macro on the host and through a construction on this target.
fn check<C: Codec<Symbol = u8>>(name: &str, fingerprint: u64) {
    let code = Code::build(&Spec::from_file(path(&format!("{name}.toml"))).unwrap()).unwrap();
    let (input, message) = (file("input.bin"), file(&format!("{name}.message")));
    for coder in [C::coder(), code.coder()] {
        assert_eq!(coder.fingerprint(), fingerprint, "{name}");
        assert!(
            coder.encode(&input).unwrap() == message && coder.decode(&message).unwrap() == input,
            "{name}"
        );
    }
}

#[test]
fn messages() {
    check::<Textbook>("textbook", 0x24FD_BA7D_0DBD_ABC0);
    check::<Plural>("plural", 0xB96D_5D50_07F2_973C);
    check::<Accepting>("accepting", 0xAA9A_63B3_3281_6552);
    check::<Memory>("memory", 0x4BBC_C780_4C05_866F);
    check::<Written>("written", 0xED0E_3CDF_915E_30F2);
    check::<Detours>("detours", 0x265D_CAAF_6440_1F90);
}

#[test]
fn characters() {
    assert_eq!(Characters::FINGERPRINT, 0xEFFE_0C04_EEF4_8A97);
    assert_eq!(Characters::encode("aa→éééaaaé→").unwrap(), file("characters.message"));
    assert_eq!(Characters::decode(&file("characters.message")).unwrap(), "aa→éééaaaé→");
}

#[test]
fn frames_of_version_1() {
    let coders = [Textbook::coder(), Plural::coder()];
    let input = [file("input.bin"), (0..=255).collect()].concat();
    let mut writer = Writer::new(Vec::new(), &coders).block_len(1000);
    writer.write_all(&input).unwrap();
    assert!(
        writer.finish().unwrap() == file("blocks.v1.tun")
            && frame::decode(&coders, &file("blocks.v1.tun")).unwrap() == input
    );
    assert_eq!(frame::encode(&coders[..1], &[]).unwrap(), file("empty.v1.tun"));

    let joined = [file("blocks.v1.tun"), file("empty.v1.tun"), file("blocks.v1.tun")].concat();
    let (mut reader, mut tail) = (Reader::new(Cursor::new(joined), &coders), Vec::new());
    reader.seek(SeekFrom::End(-1500)).unwrap();
    reader.read_to_end(&mut tail).unwrap();
    assert_eq!(tail, input[input.len() - 1500..]);
}

#[test]
fn columns_of_version_1() {
    let input = file("input.bin");
    let rows: Vec<&[u8]> = (0..70).map(|row| &input[50 * row..][..row % 41]).collect();
    for (coder, name) in
        [(Textbook::coder(), "textbook.v1.column"), (Accepting::coder(), "accepting.v1.column")]
    {
        let stored = file(name);
        assert!(column::encode(coder, &rows).unwrap() == stored);
        assert!(
            Column::open(coder, &stored)
                .unwrap()
                .iter()
                .map(Result::unwrap)
                .eq(rows.iter().copied())
        );
    }
}

#[test]
fn outliers_and_zero_bits() {
    tunstall::tunstall_codec!(file = "golden/markers.toml");
    tunstall::tunstall_codec!(file = "golden/widened.toml");
    for (name, coder) in [("markers", Markers::coder()), ("widened", Widened::coder())] {
        let (values, message) = (file(&format!("{name}.bin")), file(&format!("{name}.message")));
        assert!(
            coder.encode(&values).unwrap() == message && coder.decode(&message).unwrap() == values,
            "{name}"
        );
    }
}

#[test]
fn stored_dictionaries_of_version_1() {
    for name in ["textbook", "written", "detours", "characters", "bitmap", "markers"] {
        let code = Code::build(&Spec::from_file(path(&format!("{name}.toml"))).unwrap()).unwrap();
        let stored = file(&format!("{name}.v1.dictionary"));
        assert!(code.to_bytes() == stored, "{name}");
        assert_eq!(
            Code::from_bytes(&stored).unwrap().coder().fingerprint(),
            code.coder().fingerprint()
        );
    }
    tunstall::tunstall_codec!(file = "golden/stored.toml");
    assert_eq!(Stored::FINGERPRINT, Detours::FINGERPRINT);
}

#[test]
fn a_window_of_exponents() {
    tunstall::tunstall_codec!(file = "golden/window.toml");
    let (values, message) = (&file("values.bin")[..1000], file("window.message"));
    assert!(
        Window::coder().encode(values).unwrap() == message
            && Window::coder().decode(&message).unwrap() == values
    );
    let stored = Code::from_bytes(&file("window.v1.dictionary")).unwrap();
    assert!(
        stored.decode(&message).unwrap() == values
            && stored.coder().fingerprint() == Window::FINGERPRINT
    );
}

#[test]
fn a_packet_of_rows() {
    tunstall::tunstall_codec!(file = "golden/station.toml");
    let rows = [
        (0, Some(1995), 0),
        (60, Some(1987), 0),
        (120, None, 1),
        (185, None, 0),
        (9000, Some(-40), u32::MAX),
    ];
    let rows = rows.map(|(time, temp_c, status)| StationRow {
        time: 1_698_490_955 + time,
        temp_c,
        status,
    });
    let (stored, mut buffer) = (file("station.packet"), [0; 51]);
    let mut packet = Station::packet(&mut buffer);
    rows.iter().for_each(|row| packet.push(row).unwrap());
    let len = packet.finish();
    assert!(buffer[..len] == stored && Station::rows(&stored).unwrap().eq(rows));
}

#[test]
fn scaled_numbers() {
    tunstall::tunstall_codec!(file = "golden/scaled/prices.toml");
    tunstall::tunstall_codec!(file = "golden/scaled/doubles.toml");
    tunstall::tunstall_codec!(file = "golden/scaled/sound.toml");
    tunstall::tunstall_codec!(file = "golden/scaled/times.toml");
    let values = file("scaled/prices.bin");
    for (name, coder) in [
        ("prices", Prices::coder()),
        ("doubles", Doubles::coder()),
        ("sound", Sound::coder()),
        ("times", Times::coder()),
    ] {
        let message = file(&format!("scaled/{name}.message"));
        assert!(
            coder.encode(&values).unwrap() == message && coder.decode(&message).unwrap() == values,
            "{name}"
        );
    }
    assert_eq!(Prices::decode(&file("scaled/prices.message")).unwrap()[..2], [19.95, 20.0]);
    assert_eq!(
        Code::from_bytes(&file("scaled/prices.v1.dictionary")).unwrap().coder().fingerprint(),
        Prices::FINGERPRINT
    );
}

#[test]
fn frames_of_version_2() {
    assert!(frame::decode(&[], &file("held.v2.tun")).unwrap() == file("markers.bin"));
    let (framed, mut rest) = (file("lines.v2.tun"), Vec::new());
    assert!(frame::decode(&[], &framed).unwrap() == file("lines.txt"));
    let mut reader = Reader::new(Cursor::new(framed), &[]);
    reader.seek_line(99).and_then(|_| reader.read_to_end(&mut rest)).unwrap();
    assert_eq!(rest, b"row 9801");
}

#[test]
fn frames_of_version_3() {
    let wanted = [vec![0; 8 << 20], b"abc".repeat(100_000)].concat();
    assert!(frame::decode(&[], &file("stream.v3.tun")).unwrap() == wanted);
}

/// CI runs this on other targets too. A later release may train other words, and change the number.
#[test]
fn quick_training_is_the_same_on_every_host() {
    let codes = [
        Code::for_bytes(&file("input.bin")),
        Code::for_numbers(&Vec::from_iter((0..3000i32).map(|at| at * at % 4099)), 1),
    ];
    assert_eq!(
        codes.map(|code| code.unwrap().coder().fingerprint()),
        [0xB90B_5443_C934_4945, 0x1D73_2DEE_1E04_A336]
    );
}

#[test]
fn numbers_and_bits() {
    tunstall::tunstall_codec!(file = "golden/walk.toml");
    tunstall::tunstall_codec!(file = "golden/halves.toml");
    tunstall::tunstall_codec!(file = "golden/floats.toml");
    tunstall::tunstall_codec!(file = "golden/bitmap.toml");
    let all = file("values.bin");
    let codecs = [
        ("walk", Walk::coder(), all.len()),
        ("halves", Halves::coder(), 600),
        ("floats", Floats::coder(), 600),
        ("bitmap", Bitmap::coder(), 600),
    ];
    for (name, coder, len) in codecs {
        let message = file(&format!("{name}.message"));
        assert!(
            coder.encode(&all[..len]).unwrap() == message
                && coder.decode(&message).unwrap() == all[..len],
            "{name}"
        );
    }
    let samples: Vec<i16> = all.as_chunks().0.iter().copied().map(i16::from_le_bytes).collect();
    assert!(Walk::decode(&file("walk.message")).unwrap() == samples);

    // The header holds each fingerprint.
    let (coders, odd) = (codecs.map(|(_, coder, _)| coder), &all[1..2001]);
    assert!(frame::decode(&coders, &file("numbers.v1.tun")).unwrap() == odd);
}

#[test]
fn a_frame_with_a_base_decodes() {
    let (base, mut decoded) =
        (Base::new(Cursor::new(file("arrays/weights.npy"))).unwrap(), Vec::new());
    Reader::in_memory(file("arrays/tuned.tun"), &[]).base(&base).read_to_end(&mut decoded).unwrap();
    assert!(decoded == file("arrays/tuned.npy"));
}

#[test]
fn arrays_decode_and_every_host_encodes_them_alike() {
    let mut encoded = Vec::new();
    for name in
        ["field", "picture", "labels", "weights", "prices", "times", "categories", "doubles"]
    {
        let (array, stored) =
            (file(&format!("arrays/{name}.npy")), file(&format!("arrays/{name}.tun")));
        assert!(stored[4] == 4 && frame::decode(&[], &stored).unwrap() == array, "{name}");
        encoded.extend(frame::compress(&array));
    }
    // This one number may change when the encoder learns to choose better.
    assert_eq!(tunstall_tests::reference::crc32(&encoded), 0x752A_5699);
}
