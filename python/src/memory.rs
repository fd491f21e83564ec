//! Python's memory as slices, which stay valid while the interpreter's lock is released. This is all of the crate's `unsafe`.
//!
//! Nothing stops another Python thread from changing a buffer during a call. As with `zlib`, the caller must not do that.

use std::mem::MaybeUninit;

use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::{PyMemoryError, PyTypeError};
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMemoryView};

use crate::error::bad_input;

/// The bytes of any Python buffer, in C's order. They are copied only if they do not lie in that order.
pub(crate) struct Bytes(PyUntypedBuffer);

impl FromPyObject<'_, '_> for Bytes {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let view = PyMemoryView::from(&object)?.into_any();
        // Text between colons is the name of a field.
        if view
            .getattr("format")?
            .extract::<String>()?
            .split(':')
            .step_by(2)
            .any(|types| types.contains('O'))
        {
            return Err(bad_input(
                "the buffer holds Python objects, so its bytes are only addresses",
            ));
        }
        // PyO3 refuses a buffer with no shape, which a scalar is.
        let is_in_order =
            view.getattr("c_contiguous")?.is_truthy()? && view.getattr("ndim")?.is_truthy()?;
        PyUntypedBuffer::get(&if is_in_order { view } else { view.call_method0("tobytes")? })
            .map(Self)
    }
}

impl Bytes {
    pub(crate) fn of_contiguous(buffer: PyUntypedBuffer) -> Self {
        assert!(buffer.is_c_contiguous());
        Self(buffer)
    }
}

impl AsRef<[u8]> for Bytes {
    fn as_ref(&self) -> &[u8] {
        match self.0.len_bytes() {
            0 => &[],
            // SAFETY: the buffer is contiguous, and its owner may not move or free it while it is held.
            len => unsafe { std::slice::from_raw_parts(self.0.buf_ptr().cast(), len) },
        }
    }
}

/// A Python buffer to write into.
pub(crate) struct WritableBytes(PyUntypedBuffer);

impl FromPyObject<'_, '_> for WritableBytes {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let buffer = PyUntypedBuffer::get(&object)?;
        if buffer.format() != c"B" {
            return Err(PyTypeError::new_err("the buffer must be of bytes"));
        }
        Self::of_contiguous(buffer)
    }
}

impl WritableBytes {
    /// The `buffer` must not hold Python objects.
    pub(crate) fn of_contiguous(buffer: PyUntypedBuffer) -> PyResult<Self> {
        if buffer.readonly() || !buffer.is_c_contiguous() {
            return Err(PyTypeError::new_err("the buffer must be writable and contiguous"));
        }
        Ok(Self(buffer))
    }

    /// The memory, unless some of it is also the call's `input`.
    pub(crate) fn apart_from(&mut self, input: &[u8]) -> PyResult<&mut [u8]> {
        let (start, input) = (self.0.buf_ptr().addr(), input.as_ptr_range());
        if start < input.end.addr() && input.start.addr() < start + self.0.len_bytes() {
            return Err(bad_input("`out` shares memory with the input"));
        }
        Ok(self.as_mut())
    }
}

impl AsMut<[u8]> for WritableBytes {
    fn as_mut(&mut self) -> &mut [u8] {
        match self.0.len_bytes() {
            0 => &mut [],
            // SAFETY: as for `Bytes`, and the buffer is writable.
            len => unsafe { std::slice::from_raw_parts_mut(self.0.buf_ptr().cast(), len) },
        }
    }
}

/// The memory of a new `bytes` object. It is zeroed just ahead of the writer, so that the zeros are still in the cache.
pub(crate) struct Unwritten<'a> {
    memory: &'a mut [MaybeUninit<u8>],
    initialised: usize,
}

impl Unwritten<'_> {
    /// The first `len` bytes, or all of them if there are fewer.
    pub(crate) fn first(&mut self, len: usize) -> &mut [u8] {
        let len = len.min(self.memory.len());
        self.memory[self.initialised.min(len)..len].fill(MaybeUninit::new(0));
        self.initialised = self.initialised.max(len);
        // SAFETY: these bytes are initialised.
        unsafe { std::slice::from_raw_parts_mut(self.memory.as_mut_ptr().cast(), len) }
    }
}

/// Makes a `bytes` object of `len` bytes, and has `fill` write it.
pub(crate) fn new_bytes(
    py: Python<'_>,
    len: u64,
    fill: impl FnOnce(&mut Unwritten<'_>) -> PyResult<()>,
) -> PyResult<Bound<'_, PyBytes>> {
    let len = isize::try_from(len)
        .map_err(|_| PyMemoryError::new_err("the data does not fit in memory"))?;
    // SAFETY: with a null pointer, the call gives `len` bytes that its caller may write until the object is shared. It is
    // returned only once all of them are initialised.
    let (object, memory) = unsafe {
        let object = Bound::from_owned_ptr_or_err(
            py,
            ffi::PyBytes_FromStringAndSize(std::ptr::null(), len),
        )?;
        let start = ffi::PyBytes_AsString(object.as_ptr()).cast();
        (object, std::slice::from_raw_parts_mut(start, len as usize))
    };
    let mut unwritten = Unwritten { memory, initialised: 0 };
    fill(&mut unwritten)?;
    unwritten.first(usize::MAX);
    Ok(object.cast_into()?)
}
