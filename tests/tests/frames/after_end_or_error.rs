//! Readers and writers after their end, after an error, and on a source that grows.

use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use tunstall::frame;
use tunstall::io::{Reader, Writer};

use crate::{BLOCK, coders, quiet, write};

fn rest(reader: &mut impl Read) -> String {
    io::read_to_string(reader).unwrap()
}

#[test]
fn seeks_find_frames_that_were_appended() {
    for parallel in [false, true] {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(&write(b"0123456789", 4)).unwrap();
        let mut reader = Reader::new(file.reopen().unwrap(), &coders()).parallel(parallel);
        reader.rewind().unwrap();

        file.write_all(&write(b"abcdefghij", 4)).unwrap();
        reader.seek(SeekFrom::Start(15)).unwrap();
        assert_eq!(rest(&mut reader), "fghij");

        reader.seek(SeekFrom::Start(26)).unwrap();
        assert_eq!(rest(&mut reader), "");
        file.write_all(&write(b"ABCD", 4)).unwrap();
        assert_eq!(rest(&mut reader), "");
        file.write_all(&write(b"EFGHIJ", 4)).unwrap();
        assert_eq!(rest(&mut reader), "GHIJ");
        assert_eq!(reader.seek(SeekFrom::End(-11)).unwrap(), 19);
        assert_eq!(rest(&mut reader), "jABCDEFGHIJ");
    }
}

/// Takes five bytes at every second call.
#[derive(Default)]
struct Congested {
    taken: Vec<u8>,
    is_ready: bool,
}

impl Write for Congested {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.flush()?;
        self.taken.write(&bytes[..bytes.len().min(5)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.is_ready = !self.is_ready;
        if self.is_ready { Ok(()) } else { Err(ErrorKind::WouldBlock.into()) }
    }
}

#[test]
fn finishing_can_be_tried_again_and_ends_the_frame_once() {
    let (data, mut sink) = (quiet(150), Congested::default());
    let mut writer = Writer::new(&mut sink, &coders());
    writer.write_all(&data).unwrap();
    while let Err(error) = writer.try_finish() {
        assert_eq!(error.kind(), ErrorKind::WouldBlock);
        assert!(writer.write(&[0]).unwrap_err().to_string().contains("finished"));
    }
    drop(writer);
    assert_eq!(sink.taken, frame::encode(&coders(), &data).unwrap());
}

#[test]
fn a_full_block_is_sent_at_once_and_the_summary_tells_of_stored_ones() {
    let mut writer = Writer::new(Vec::new(), &coders()).block_len(BLOCK);
    writer.write_all(&quiet(BLOCK)).unwrap();
    let mut received = [0; BLOCK];
    Reader::new(&writer.get_ref()[..], &coders()).read_exact(&mut received).unwrap();
    assert_eq!(received[..], quiet(BLOCK));

    writer.write_all(&[0, 1, 77, 78]).and_then(|()| writer.try_finish()).unwrap();
    let summary = writer.summary();
    assert_eq!(
        (summary.bytes, summary.stored_bytes, summary.first_unknown),
        (204, 4, Some((202, 77)))
    );
}

#[test]
fn a_single_frame_leaves_what_follows_it() {
    for (parallel, trailer) in [(false, b"TRAILER!".to_vec()), (true, write(b"another frame", 4))] {
        let joined = [write(b"0123456789", 4), trailer.clone()].concat();
        let mut reader = Reader::new(&joined[..], &coders()).parallel(parallel).single_frame();
        assert_eq!([rest(&mut reader), rest(&mut reader)], ["0123456789", ""]);
        assert_eq!(reader.into_inner(), trailer);

        let mut reader =
            Reader::new(Cursor::new(&joined), &coders()).parallel(parallel).single_frame();
        assert_eq!(reader.seek(SeekFrom::End(-3)).unwrap(), 7);
        assert_eq!(rest(&mut reader), "789");
        assert_eq!(joined[reader.into_inner().position() as usize..], trailer);
    }
}
