use std::io::{self, BufRead, ErrorKind, Read, Write};

use tunstall::frame::{self, FrameError};
use tunstall::io::{Reader, Writer};

use crate::{BLOCK, busy, coders, mixed, quiet, write};

/// Moves a few bytes a call, and fails every third call.
struct Awkward<T> {
    inner: T,
    calls: usize,
    failure: ErrorKind,
}

impl<T> Awkward<T> {
    fn allowance(&mut self, len: usize) -> io::Result<usize> {
        self.calls += 1;
        if self.calls.is_multiple_of(3) {
            Err(self.failure.into())
        } else {
            Ok(len.min(1 + self.calls % 7))
        }
    }
}

impl<T: Read> Read for Awkward<T> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = self.allowance(out.len())?;
        self.inner.read(&mut out[..len])
    }
}

impl<T: Write> Write for Awkward<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.allowance(bytes.len())?;
        self.inner.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn short_and_interrupted_calls_change_nothing() {
    let (data, parts) = mixed();
    let mut writer = Writer::new(
        Awkward { inner: Vec::new(), calls: 0, failure: ErrorKind::Interrupted },
        &coders(),
    )
    .block_len(BLOCK);
    data.chunks(13).for_each(|piece| writer.write_all(piece).unwrap());
    let framed = writer.finish().unwrap().inner;
    assert_eq!(framed, parts.concat());

    let reader = Reader::new(
        Awkward { inner: &framed[..], calls: 0, failure: ErrorKind::Interrupted },
        &coders(),
    );
    assert_eq!(
        io::BufReader::with_capacity(1, reader).bytes().collect::<io::Result<Vec<_>>>().unwrap(),
        data
    );
}

#[test]
fn a_call_that_would_block_can_be_repeated() {
    let (data, parts) = mixed();
    let mut writer = Writer::new(
        Awkward { inner: Vec::new(), calls: 0, failure: ErrorKind::WouldBlock },
        &coders(),
    )
    .block_len(BLOCK);
    let mut rest = &data[..];
    while !rest.is_empty() {
        rest = &rest[writer.write(rest).unwrap_or(0)..];
    }
    while writer.flush().is_err() {}
    assert_eq!(writer.abandon().inner, parts[..5].concat());

    for parallel in [false, true] {
        let source = Awkward {
            inner: io::Cursor::new(parts.concat()),
            calls: 0,
            failure: ErrorKind::WouldBlock,
        };
        let (mut reader, mut read) =
            (Reader::new(source, &coders()).parallel(parallel), Vec::new());
        while let Err(error) = reader.read_to_end(&mut read) {
            assert_eq!(error.kind(), ErrorKind::WouldBlock);
        }
        assert_eq!(read, data);
    }
}

#[test]
fn flushed_data_can_be_read_before_the_frame_ends() {
    let mut writer = Writer::new(Vec::new(), &coders());
    writer.write_all(b"line\n").unwrap();
    writer.flush().unwrap();
    let (sent, mut line) = (writer.abandon(), String::new());
    let mut reader = Reader::new(&sent[..], &coders());
    reader.read_line(&mut line).unwrap();
    assert_eq!(
        (&line[..], reader.fill_buf().unwrap_err().kind()),
        ("line\n", ErrorKind::UnexpectedEof)
    );
}

#[test]
fn dropping_finishes_the_frame_unless_in_a_panic() {
    let mut framed = Vec::new();
    Writer::new(&mut framed, &coders()).write_all(&quiet(99)).unwrap();
    assert_eq!(frame::decode(&coders(), &framed).unwrap(), quiet(99));

    framed.clear();
    let fail = std::panic::AssertUnwindSafe(|| {
        let _writer = Writer::new(&mut framed, &coders());
        panic!("the source failed");
    });
    assert!(std::panic::catch_unwind(fail).is_err() && frame::decode(&coders(), &framed).is_err());
}

#[test]
fn threads_change_no_byte() {
    let data = [quiet(200_000), busy(100_001)].concat();
    let mut writer = Writer::new(Vec::new(), &coders()).block_len(500).parallel(true);
    data.chunks(77_777).for_each(|piece| writer.write_all(piece).unwrap());
    let (framed, mut read) = (writer.finish().unwrap(), Vec::new());
    assert!(framed == write(&data, 500));
    Reader::new(&framed[..], &coders()).parallel(true).read_to_end(&mut read).unwrap();
    assert!(read == data);
}

#[test]
fn bad_settings_and_a_full_sink_are_errors() {
    for len in [0, frame::MAX_BLOCK_LEN + 1] {
        let error = Writer::new(Vec::new(), &coders()).block_len(len).write(b"x").unwrap_err();
        assert_eq!(error.downcast::<FrameError>().unwrap(), FrameError::BadBlockLen);
    }
    assert_eq!(
        Writer::new(&mut [0; 10][..], &coders()).finish().unwrap_err().kind(),
        ErrorKind::WriteZero
    );
}
