//! Frames that do not hold their dictionaries, and so need `codes`.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tunstall::Coder;

use crate::code::Code;
use crate::error::bad_input;
use crate::memory::Bytes;

/// A list of codes that can code the blocks of a frame.
#[derive(Default)]
pub(crate) struct Codes(Vec<Arc<tunstall::Code>>);

impl FromPyObject<'_, '_> for Codes {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let shared = |code: PyResult<Bound<'_, PyAny>>| {
            let code = code?.cast::<Code>()?.get().code.clone();
            match code.alphabet().is_numbered() {
                true => Err(bad_input(
                    "a frame holds bytes, so it cannot use a code of names or of non-ASCII characters",
                )),
                false => Ok(code),
            }
        };
        object.try_iter()?.map(shared).collect::<PyResult<_>>().map(Self)
    }
}

impl Codes {
    pub(crate) fn coders(&self) -> Vec<Coder<'_>> {
        self.0.iter().map(|code| code.coder()).collect()
    }
}

#[pyfunction]
pub(crate) fn encode_frame(
    py: Python<'_>,
    data: Bytes,
    codes: Codes,
) -> PyResult<Bound<'_, PyBytes>> {
    let frame = py.detach(|| tunstall::frame::encode(&codes.coders(), data.as_ref()));
    Ok(PyBytes::new(py, &frame.map_err(bad_input)?))
}

pub(crate) trait Decoder: Read + Seek + Send + Sync {}

impl<T: Read + Seek + Send + Sync> Decoder for T {}

type Borrower<'c> = Box<dyn Decoder + 'c>;

self_cell::self_cell!(
    /// A reader of frames, with the codes that it borrows.
    pub(crate) struct Frames {
        owner: Codes,
        #[covariant]
        dependent: Borrower,
    }
);

impl Read for Frames {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.with_dependent_mut(|_, reader| reader.read(out))
    }
}

impl Seek for Frames {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.with_dependent_mut(|_, reader| reader.seek(to))
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        self.with_dependent_mut(|_, reader| reader.stream_position())
    }
}
