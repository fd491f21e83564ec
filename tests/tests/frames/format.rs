use std::io::{Cursor, Read};

use tunstall::frame::{self, FrameError};
use tunstall::io::{Base, Reader};
use tunstall_tests::noise;

use crate::{BLOCK, Busy, Quiet, busy, coders, mixed, quiet, write};

#[test]
fn the_bytes_are_those_of_the_specification() {
    let (data, parts) = mixed();
    assert_eq!(write(&data, BLOCK), parts.concat());
    assert_eq!(frame::decode(&[Busy::coder(), Quiet::coder()], &parts.concat()).unwrap(), data);
}

#[test]
fn noise_barely_grows() {
    for len in [0, 1, 100, 65_536, 65_537, 1_000_000] {
        // Uniform symbols of the alphabet can be encoded, but would grow under this code.
        tunstall::tunstall_codec!(
            name = Skewed,
            toml = "method = 'plural'\nunlisted = 'accept'\nweights = [9, 1]"
        );
        let data = noise(len, 1);
        for coder in [Quiet::coder(), Skewed::coder()] {
            let framed = frame::encode(&[coder], &data).unwrap();
            assert!(framed.len() <= len + len / 1000 + 64, "{len}");
            assert!(frame::decode(&[coder], &framed).unwrap() == data);
        }
    }
}

#[test]
fn several_codecs_follow_a_source_that_drifts() {
    let data = [quiet(131_072), busy(131_072)].concat();
    let size = |coders: &[_]| frame::encode(coders, &data).unwrap().len();
    assert!(3 * size(&coders()) < size(&coders()[..1]).min(size(&coders()[1..])));
}

#[test]
fn joined_frames_are_one_stream() {
    let joined = [
        write(&quiet(500), BLOCK),
        write(&[], BLOCK),
        frame::encode(&[Busy::coder()], &busy(300)).unwrap(),
    ]
    .concat();
    assert_eq!(frame::decode(&coders(), &joined).unwrap(), [quiet(500), busy(300)].concat());
}

#[test]
fn a_full_index_starts_another_frame_that_must_follow() {
    let data = vec![9; 1 << 18];
    let framed = write(&data, 1);
    assert!(frame::decode(&coders(), &framed).unwrap() == data);
    let first = &framed[..framed.windows(5).rposition(|bytes| bytes == b"\x89TUN\x03").unwrap()];
    assert!(matches!(frame::decode(&coders(), first), Err(FrameError::Truncated { .. })));
}

#[test]
fn limits() {
    let framed = write(&quiet(1000), BLOCK);
    assert!(frame::decode_with_limit(&coders(), &framed, 1000).is_ok());
    assert!(matches!(
        frame::decode_with_limit(&coders(), &framed, 999),
        Err(FrameError::TooLarge { limit: 999, .. })
    ));
    assert_eq!(
        frame::encode(&[Quiet::coder(); frame::MAX_CODECS + 1], &[]),
        Err(FrameError::TooManyCodecs)
    );
}

fn files_beneath(folder: &std::path::Path, extension: &str) -> Vec<std::path::PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let found = paths
        .flat_map(|path| if path.is_dir() { files_beneath(&path, extension) } else { vec![path] });
    found.filter(|path| path.extension().is_some_and(|other| other == extension)).collect()
}

#[test]
fn a_reader_written_from_the_manual_reads_every_pinned_frame() {
    let pinned = |extension| {
        ["golden", "released"].map(|folder| files_beneath(folder.as_ref(), extension)).concat()
    };
    let specs = pinned("toml").into_iter().filter_map(|path| tunstall::Spec::from_file(path).ok());
    let codes = Vec::from_iter(specs.filter_map(|spec| tunstall::Code::build(&spec).ok()));
    let coders = Vec::from_iter(codes.iter().map(tunstall::Code::coder));
    // The one base that a pinned frame needs.
    let base = std::fs::read("golden/arrays/weights.npy").unwrap();
    let opened = Base::new(Cursor::new(base.clone())).unwrap();
    assert!(pinned("tun").len() > 30);
    for path in pinned("tun") {
        let file = std::fs::read(&path).unwrap();
        let mut decoded = Vec::new();
        Reader::in_memory(&file, &coders).base(&opened).read_to_end(&mut decoded).unwrap();
        assert!(
            tunstall_tests::frames::read_with_base(&file, &codes, &base) == decoded,
            "{path:?}"
        );
    }
}
