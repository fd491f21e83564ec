//! Files and Python's file objects as Rust's readers and writers.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::{PyBlockingIOError, PyOSError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::error::{bad_input, carry, os_error};
use crate::memory::Bytes;

/// A binary file object. Each call takes the interpreter's lock.
pub(crate) struct FileObject(pub(crate) Py<PyAny>);

impl FileObject {
    fn with<T>(&self, call: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> io::Result<T> {
        Python::attach(|py| call(self.0.bind(py))).map_err(carry)
    }
}

impl Read for FileObject {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.with(|file| {
            let read = file.call_method1("read", (out.len(),))?;
            if read.is_none() {
                return Err(PyBlockingIOError::new_err(
                    "the file has no data ready; it must be a blocking one",
                ));
            }
            let bytes: Bytes = read
                .extract()
                .map_err(|_| PyTypeError::new_err("the file must be open in binary mode"))?;
            let bytes = bytes.as_ref();
            let room = out.get_mut(..bytes.len()).ok_or_else(|| {
                PyOSError::new_err("the file gave more bytes than were asked for")
            })?;
            room.copy_from_slice(bytes);
            Ok(bytes.len())
        })
    }
}

impl Seek for FileObject {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (offset, whence): (i128, u8) = match to {
            SeekFrom::Start(offset) => (offset.into(), 0),
            SeekFrom::Current(offset) => (offset.into(), 1),
            SeekFrom::End(offset) => (offset.into(), 2),
        };
        // Not every `seek` returns the position.
        self.with(|file| {
            file.call_method1("seek", (offset, whence))?;
            file.call_method0("tell")?.extract()
        })
    }
}

impl Write for FileObject {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.with(|file| {
            let py = file.py();
            match file
                .call_method1("write", (PyBytes::new(py, bytes),))?
                .extract::<Option<usize>>()?
            {
                Some(written) => Ok(written.min(bytes.len())),
                None if file.is_instance(&py.import("io")?.getattr("RawIOBase")?)? => {
                    Err(PyBlockingIOError::new_err(
                        "the file can take no data now; it must be a blocking one",
                    ))
                }
                // Many file-like classes return nothing.
                None => Ok(bytes.len()),
            }
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.with(|file| file.getattr_opt("flush")?.map_or(Ok(()), |flush| flush.call0().map(drop)))
    }
}

/// An ordinary file that is read at a position of its own. Forked processes share the system's position, and would move one another's.
#[derive(Clone)]
pub(crate) struct OwnPosition {
    file: Arc<File>,
    position: u64,
}

impl OwnPosition {
    pub(crate) fn open(path: Bound<'_, PyAny>) -> PyResult<Self> {
        let file =
            File::open(path.extract::<PathBuf>()?).map_err(|error| match error.raw_os_error() {
                Some(number) => os_error(number, &error, Some(path.unbind())),
                None => bad_input(error),
            })?;
        Ok(Self { file: file.into(), position: 0 })
    }
}

impl Read for OwnPosition {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        #[cfg(unix)]
        let read = std::os::unix::fs::FileExt::read_at(&*self.file, out, self.position)?;
        #[cfg(windows)]
        let read = std::os::windows::fs::FileExt::seek_read(&*self.file, out, self.position)?;
        self.position += read as u64;
        Ok(read)
    }
}

impl Seek for OwnPosition {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.file.metadata()?.len().checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
