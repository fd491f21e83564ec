//! Lets Ctrl-C stop work that runs with the interpreter's lock released.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use pyo3::panic::PanicException;
use pyo3::prelude::*;

use crate::error::carry;

/// Looking for a signal takes the lock, which a busy Python thread gives up only after 5 ms. So it is not done more often than this.
const INTERVAL: Duration = Duration::from_millis(100);

/// A reader or writer that fails once a signal's handler has raised an exception.
pub(crate) struct Interruptible<T> {
    inner: T,
    last_look: Instant,
}

impl<T> Interruptible<T> {
    pub(crate) fn new(inner: T) -> Self {
        Self { inner, last_look: Instant::now() }
    }

    fn unless_signalled(&mut self) -> io::Result<&mut T> {
        if self.last_look.elapsed() > INTERVAL {
            Python::attach(|py| py.check_signals()).map_err(carry)?;
            self.last_look = Instant::now();
        }
        Ok(&mut self.inner)
    }
}

impl<T: Read> Read for Interruptible<T> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.unless_signalled()?.read(out)
    }
}

impl<T: Seek> Seek for Interruptible<T> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        self.inner.stream_position()
    }
}

impl<T: Write> Write for Interruptible<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unless_signalled()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

/// Runs a `job` that cannot pause to look for signals. One that `may_be_long` gets a thread, which a signal leaves to end by itself.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    may_be_long: bool,
    job: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    py.detach(|| {
        if !may_be_long {
            return job();
        }
        let (sender, receiver) = mpsc::channel();
        std::thread::Builder::new().spawn(move || _ = sender.send(job()))?;
        loop {
            match receiver.recv_timeout(INTERVAL) {
                Ok(outcome) => return outcome,
                Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PanicException::new_err("a thread of tunstall panicked"));
                }
            }
        }
    })
}
