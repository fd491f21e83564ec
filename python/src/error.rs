//! Which exception each failure raises.

use std::fmt::Display;
use std::io::{self, ErrorKind};

use pyo3::exceptions::{PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;
use tunstall::frame::FrameError;

pyo3::create_exception!(
    tunstall,
    Error,
    PyValueError,
    "Bad input, such as damaged data or a wrong spec. The message names the cause."
);

pub(crate) fn bad_input(cause: impl Display) -> PyErr {
    Error::new_err(cause.to_string())
}

/// Carries an exception through the library. Its kind is never one that makes the library try again.
pub(crate) fn carry(exception: PyErr) -> io::Error {
    io::Error::other(exception)
}

/// The exception for an error that came through `std::io`.
pub(crate) fn from_io(error: io::Error) -> PyErr {
    if let Some(number) = error.raw_os_error() {
        return os_error(number, &error, None);
    }
    match error.downcast::<PyErr>() {
        Ok(exception) => exception,
        Err(error) if error.kind() == ErrorKind::OutOfMemory => {
            PyMemoryError::new_err(error.to_string())
        }
        Err(error) => match error.get_ref().and_then(|cause| cause.downcast_ref()) {
            Some(FrameError::NeedsBase { .. }) => bad_input(format!("{error}; give it as `base`")),
            Some(FrameError::UnknownCodec { .. }) => bad_input(format!(
                "{error}; `decompress` and `open` take that spec's `Code` in `codes`"
            )),
            _ => bad_input(error),
        },
    }
}

/// Python picks the subclass, such as `FileNotFoundError`, by the number. Windows takes it from the last argument.
pub(crate) fn os_error(number: i32, error: &io::Error, file: Option<Py<PyAny>>) -> PyErr {
    let message = error.to_string().replace(&format!(" (os error {number})"), "");
    PyOSError::new_err((number, message, file, number))
}
