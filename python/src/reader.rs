//! Decompression.

use std::io::{self, Read, Seek, SeekFrom};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tunstall::Coder;
use tunstall::io::Reader as FrameReader;

use crate::base::Base;
use crate::error::{bad_input, from_io};
use crate::frames::{Codes, Decoder, Frames};
use crate::memory::{Bytes, WritableBytes, new_bytes};
use crate::signals::Interruptible;
use crate::streams::{FileObject, OwnPosition};

const WRONG_LENGTH: &str = "the data does not have the length that its index gives";

/// A block of the default length fits this much room, and is then decoded in place.
const STEP: usize = 1 << 20;

/// Reads the decoded bytes of frames. It keeps a file that was opened by its path, for other threads.
#[pyclass(module = "tunstall._native")]
pub(crate) struct Reader(Interruptible<Frames>, Option<OwnPosition>);

impl Reader {
    fn new<R: Decoder + 'static>(
        base: Option<&Base>,
        codes: Codes,
        open: impl for<'c> FnOnce(&[Coder<'c>]) -> FrameReader<'c, R>,
    ) -> Self {
        let frames = Frames::new(codes, |codes| {
            Box::new(
                base.into_iter().fold(open(&codes.coders()), |reader, base| reader.base(&base.0)),
            )
        });
        Self(Interruptible::new(frames), None)
    }

    fn of_own_file(file: OwnPosition, base: Option<&Base>, codes: Codes) -> Self {
        Self(Self::new(base, codes, |coders| FrameReader::new(file.clone(), coders)).0, Some(file))
    }
}

#[pymethods]
impl Reader {
    #[staticmethod]
    fn of_buffer(data: Bytes, base: Option<&Base>, codes: Codes) -> Self {
        Self::new(base, codes, |coders| FrameReader::in_memory(data, coders))
    }

    #[staticmethod]
    fn of_file(file: Py<PyAny>, base: Option<&Base>, codes: Codes) -> Self {
        Self::new(base, codes, |coders| FrameReader::new(FileObject(file), coders))
    }

    /// It reads without the interpreter's lock, which a file object needs for each block.
    #[staticmethod]
    fn of_path(path: Bound<'_, PyAny>, base: Option<&Base>, codes: Codes) -> PyResult<Self> {
        Ok(Self::of_own_file(OwnPosition::open(path)?, base, codes))
    }

    /// Another reader of the same open file, with no codes. Its path may name another file by now.
    fn for_another_thread(&self, base: Option<&Base>) -> PyResult<Self> {
        let file = self.1.clone().ok_or_else(|| bad_input("threads need an ordinary file"))?;
        Ok(Self::of_own_file(file, base, Codes::default()))
    }

    /// The decoded bytes that are left, according to the frames' indexes.
    fn remaining(&mut self, py: Python<'_>) -> PyResult<u64> {
        let reader = &mut self.0;
        let remaining = || {
            let here = reader.stream_position()?;
            match reader.seek(SeekFrom::End(0)) {
                Ok(end) => reader.seek(SeekFrom::Start(here)).map(|_| end.saturating_sub(here)),
                Err(error) if error.get_ref().is_some_and(|cause| cause.is::<PyErr>()) => {
                    Err(error)
                }
                // Reading on names the true fault, such as data that is cut short. It keeps nothing in memory.
                Err(error) => io::copy(reader, &mut io::sink()).and(Err(error)),
            }
        };
        py.detach(remaining).map_err(from_io)
    }

    /// Reads the rest, which must be `len` bytes.
    fn read_rest<'py>(&mut self, py: Python<'py>, len: u64) -> PyResult<Bound<'py, PyBytes>> {
        new_bytes(py, len, |unwritten| {
            py.detach(|| {
                let mut filled = 0;
                while let read @ 1.. =
                    self.0.read(&mut unwritten.first(filled + STEP)[filled..]).map_err(from_io)?
                {
                    filled += read;
                }
                // Reading past the end checks the end mark.
                match (filled as u64 == len, self.0.read(&mut [0]).map_err(from_io)?) {
                    (true, 0) => Ok(()),
                    _ => Err(bad_input(WRONG_LENGTH)),
                }
            })
        })
    }

    /// Fills `buffer`, unless the data ends first, and returns the bytes read.
    fn fill_buffer(&mut self, py: Python<'_>, mut buffer: WritableBytes) -> PyResult<usize> {
        let out = buffer.as_mut();
        py.detach(|| {
            let mut filled = 0;
            while let read @ 1.. = self.0.read(&mut out[filled..])? {
                filled += read;
            }
            Ok(filled)
        })
        .map_err(from_io)
    }

    /// Fills all of `buffer`, for which the indexes have promised enough data.
    fn read_exactly(&mut self, py: Python<'_>, mut buffer: WritableBytes) -> PyResult<()> {
        let (out, mut filled) = (buffer.as_mut(), 0);
        py.detach(|| {
            while filled < out.len() {
                match self.0.read(&mut out[filled..]).map_err(from_io)? {
                    0 => return Err(bad_input(WRONG_LENGTH)),
                    read => filled += read,
                }
            }
            Ok(())
        })
    }

    /// As `fill_buffer`, but waits for at most one block.
    fn read_once(&mut self, py: Python<'_>, mut buffer: WritableBytes) -> PyResult<usize> {
        let out = buffer.as_mut();
        py.detach(|| self.0.read(out)).map_err(from_io)
    }

    #[pyo3(signature = (offset, whence = 0))]
    fn seek(&mut self, py: Python<'_>, offset: i64, whence: i32) -> PyResult<u64> {
        let to = match whence {
            0 => SeekFrom::Start(
                offset.try_into().map_err(|_| bad_input("cannot seek to before the start"))?,
            ),
            1 => SeekFrom::Current(offset),
            2 => SeekFrom::End(offset),
            _ => return Err(PyValueError::new_err("whence must be 0, 1 or 2")),
        };
        py.detach(|| self.0.seek(to)).map_err(from_io)
    }

    fn tell(&mut self) -> PyResult<u64> {
        self.0.stream_position().map_err(from_io)
    }
}
