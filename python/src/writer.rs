//! Compression.

use std::io::{self, BufWriter, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use pyo3::types::PyBytes;

use tunstall::compress::{self, MOST_THREADS};
use tunstall::train::{Data, DataType, Preference};

use crate::base::Base;
use crate::error::{bad_input, from_io};
use crate::memory::Bytes;
use crate::signals::Interruptible;
use crate::streams::FileObject;

/// Each write to a file object takes the interpreter's lock, so it gets this much at once.
const WRITE_BYTES: usize = 1 << 20;

/// The settings for compressing.
#[pyclass(frozen, module = "tunstall._native")]
pub(crate) struct Compressor(compress::Compressor);

/// The type that has this `name`, in that byte order.
pub(crate) fn data_type(name: &str, is_big_endian: bool) -> PyResult<DataType> {
    let mut data_type = DataType::from(Data::read(name).map_err(bad_input)?);
    data_type.big_endian = is_big_endian;
    Ok(data_type)
}

/// The number of threads that the argument `threads` asks for.
#[pyfunction]
pub(crate) fn thread_count(threads: i64) -> PyResult<usize> {
    match threads {
        0 => Ok(std::thread::available_parallelism().map_or(1, usize::from)),
        1..=MOST_THREADS => Ok(count(threads)),
        _ => Err(bad_input(format!("threads is 1 to {MOST_THREADS}, or 0 for one per core"))),
    }
}

/// A negative count becomes 0, which the library refuses with its own message.
pub(crate) fn count(number: i64) -> usize {
    number.try_into().unwrap_or(0)
}

impl Compressor {
    fn writer_to<W: Write>(&self, output: W, base: Option<&Base>) -> compress::Writer<W> {
        match base {
            Some(base) => self.0.writer_with_base(output, &base.0),
            None => self.0.writer(output),
        }
    }
}

#[pymethods]
impl Compressor {
    #[new]
    #[pyo3(signature = (*, r#type = None, channels = 1, lines = false, prefer = None, block_size = None, threads = 1))]
    fn new(
        r#type: Option<&str>,
        channels: i64,
        lines: bool,
        prefer: Option<&str>,
        block_size: Option<i64>,
        threads: i64,
    ) -> PyResult<Self> {
        let prefer = match prefer {
            None => Preference::Balance,
            Some("size") => Preference::Size,
            Some("speed") => Preference::Speed,
            Some("fastest") => Preference::Fastest,
            Some(other) => {
                return Err(bad_input(format!(
                    "prefer is \"size\", \"speed\" or \"fastest\", not {other:?}"
                )));
            }
        };
        let mut compressor =
            compress::Compressor::new().without_advice().lines(lines).prefer(prefer);
        if let Some(name) = r#type.filter(|&name| name != "auto") {
            compressor = compressor.data_type(data_type(name, false)?);
        }
        if channels != 1 {
            compressor = compressor.channels(count(channels));
        }
        if let Some(len) = block_size {
            compressor = compressor.block_len(count(len));
        }
        // A wrong setting fails now, before any file is opened.
        compressor.compress(&[]).map_err(from_io)?;
        Ok(Self(compressor.threads(thread_count(threads)?)))
    }

    /// The same settings, for an array of that `shape`. Its `type` and byte order count only if the caller gave no other type.
    fn for_array(&self, r#type: &str, is_big_endian: bool, shape: Vec<usize>) -> PyResult<Self> {
        Ok(Self(self.0.for_array(data_type(r#type, is_big_endian)?, &shape)))
    }

    /// Compresses `first` and then `last`. Ctrl-C cannot stop it, and the result is copied, so it is for short inputs.
    fn compress<'py>(
        &self,
        py: Python<'py>,
        first: &[u8],
        last: Bytes,
        base: Option<&Base>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let packed = py.detach(|| {
            let mut writer = self.writer_to(Vec::new(), base);
            writer.write_all(first).and_then(|()| writer.finish_with(last.as_ref()))
        });
        Ok(PyBytes::new(py, &packed.map_err(from_io)?.0))
    }

    fn writer(&self, file: Py<PyAny>, base: Option<&Base>) -> Writer {
        let output = Interruptible::new(BufWriter::with_capacity(WRITE_BYTES, FileObject(file)));
        Writer(Mutex::new(Some(self.writer_to(output, base))))
    }
}

type Open = compress::Writer<Interruptible<BufWriter<FileObject>>>;

/// Compresses to a file object. Threads may share it. After an error it writes nothing more, so the file has no end mark.
#[pyclass(frozen, module = "tunstall._native")]
pub(crate) struct Writer(Mutex<Option<Open>>);

impl Writer {
    fn lock(&self) -> MutexGuard<'_, Option<Open>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Says whether the writer was still open.
    fn with(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&mut Open) -> io::Result<()> + Send,
    ) -> PyResult<bool> {
        let outcome = py.detach(|| {
            let mut writer = self.lock();
            writer.as_mut().map(call).transpose().inspect_err(|_| *writer = None)
        });
        Ok(outcome.map_err(from_io)?.is_some())
    }
}

#[pymethods]
impl Writer {
    /// Takes all of `data`, and returns its length in bytes.
    fn write(&self, py: Python<'_>, data: Bytes) -> PyResult<usize> {
        match self.with(py, |writer| writer.write_all(data.as_ref()))? {
            true => Ok(data.as_ref().len()),
            false => Err(bad_input("an earlier write failed, so the file cannot be completed")),
        }
    }

    fn flush(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, Write::flush).map(drop)
    }

    /// Writes the rest, then `last`, and then the end mark. Unlike `write`, it does not copy its input.
    fn finish(&self, py: Python<'_>, last: Bytes) -> PyResult<()> {
        let last = last.as_ref();
        let finish =
            || self.lock().take().map(|writer| writer.finish_with(last)).transpose().map(drop);
        py.detach(finish).map_err(from_io)
    }
}
