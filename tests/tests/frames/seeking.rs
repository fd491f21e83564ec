use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom};

use tunstall::frame::FrameError;
use tunstall::io::Reader;

use crate::{BLOCK, coders, mixed, quiet, write};

fn read_some(reader: &mut impl Read, len: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(len).read_to_end(&mut bytes).map(|_| bytes)
}

#[test]
fn it_seeks_as_a_cursor_over_the_data_would() {
    let data = [mixed().0, quiet(1000)].concat();
    let joined = [
        b"prefix".to_vec(),
        write(&[], 9),
        mixed().1.concat(),
        write(&[], 9),
        write(&quiet(1000), 77),
        write(&[], 9),
    ]
    .concat();
    for parallel in [false, true] {
        let mut source = Cursor::new(&joined);
        source.set_position(6);
        let (mut reader, mut model) =
            (Reader::new(source, &coders()).parallel(parallel), Cursor::new(&data));
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let len = random.u64(..500);
            assert_eq!(read_some(&mut reader, len).unwrap(), read_some(&mut model, len).unwrap());
            let to = match random.u8(..3) {
                0 => SeekFrom::Start(random.u64(..1800)),
                1 => SeekFrom::Current(random.i64(-600..100)),
                _ => SeekFrom::End(random.i64(-1800..50)),
            };
            assert_eq!(
                reader.seek(to).map_err(|error| error.kind()),
                model.seek(to).map_err(|_| ErrorKind::InvalidInput)
            );
            assert_eq!(reader.stream_position().unwrap(), model.position());
        }
    }
}

#[test]
fn only_the_block_sought_is_decoded() {
    let (data, mut parts) = mixed();
    for block in [1, 2, 4] {
        parts[block].fill(0xAA);
    }
    let mut reader = Reader::new(Cursor::new(parts.concat()), &coders());
    assert!(reader.seek(SeekFrom::Start(10)).is_err() && read_some(&mut reader, 1).is_err());
    reader.seek(SeekFrom::Start(2 * BLOCK as u64 + 5)).unwrap();
    assert_eq!(read_some(&mut reader, 100).unwrap(), data[2 * BLOCK + 5..][..100]);
}

#[test]
fn a_missing_index_fails_the_seek_and_not_the_reading() {
    let (data, parts) = mixed();
    let framed = parts.concat();
    for len in (parts[..2].concat().len()..framed.len()).step_by(7) {
        let mut reader = Reader::new(Cursor::new(&framed[..len]), &coders());
        let error = reader.seek(SeekFrom::End(0)).unwrap_err().downcast::<FrameError>().unwrap();
        assert!(matches!(error, FrameError::DamagedIndex { .. }), "{error}");
        assert_eq!(read_some(&mut reader, 50).unwrap(), data[..50]);
    }
}

#[test]
fn frames_in_memory_read_and_fail_as_those_of_a_stream_do() {
    let joined = [mixed().1.concat(), write(&quiet(1000), 77)].concat();
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..200 {
        let mut frames = joined.clone();
        match round % 3 {
            0 => frames.truncate(random.usize(..joined.len())),
            1 => frames[random.usize(..joined.len())] ^= 4,
            _ => {}
        }
        let mut readers =
            [Reader::in_memory(&frames, &coders()), Reader::new(Cursor::new(&frames), &coders())];
        for _ in 0..6 {
            let (len, to) = (random.u64(..1500), SeekFrom::Start(random.u64(..1800)));
            let [lent, copied] = readers
                .each_mut()
                .map(|reader| format!("{:?}", (read_some(reader, len), reader.seek(to))));
            assert_eq!(lent, copied);
        }
    }
}
