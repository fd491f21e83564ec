//! A file that others are compressed against.

use std::io::{Cursor, Read, Seek};

use pyo3::prelude::*;

use crate::error::from_io;
use crate::memory::Bytes;
use crate::streams::{FileObject, OwnPosition};

#[pyclass(frozen, module = "tunstall._native")]
pub(crate) struct Base(pub(crate) tunstall::io::Base);

impl Base {
    fn new(py: Python<'_>, source: impl Read + Seek + Send + 'static) -> PyResult<Self> {
        py.detach(|| tunstall::io::Base::new(source)).map(Self).map_err(from_io)
    }
}

#[pymethods]
impl Base {
    #[staticmethod]
    fn of_buffer(py: Python<'_>, data: Bytes) -> PyResult<Self> {
        Self::new(py, Cursor::new(data))
    }

    #[staticmethod]
    fn of_file(py: Python<'_>, file: Py<PyAny>) -> PyResult<Self> {
        Self::new(py, FileObject(file))
    }

    #[staticmethod]
    fn of_path(path: Bound<'_, PyAny>) -> PyResult<Self> {
        Self::new(path.py(), OwnPosition::open(path)?)
    }
}
