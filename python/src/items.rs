//! Arrays whose items must have a code's type.

use std::ffi::CString;
use std::sync::OnceLock;

use pyo3::buffer::PyUntypedBuffer;
use pyo3::prelude::*;
use tunstall::train::{Data, DataType};
use tunstall_core::{NumberType, Values};

use crate::error::bad_input;
use crate::memory::{Bytes, WritableBytes};
use crate::writer::data_type;

fn call_helper<'py>(name: &str, data: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    data.py().import("tunstall._items")?.call_method1(name, (data,))
}

/// The bytes of a buffer or of any NumPy array.
pub(crate) fn bytes_of(data: &Bound<'_, PyAny>) -> PyResult<Bytes> {
    call_helper("as_buffer", data)?.extract()
}

/// The type of a buffer's items. `None` for plain bytes.
pub(crate) fn type_of(data: &Bound<'_, PyAny>) -> PyResult<Option<DataType>> {
    let items: Option<(String, bool, Vec<usize>)> = call_helper("items_of", data)?.extract()?;
    items.map(|(name, is_big_endian, _)| data_type(&name, is_big_endian)).transpose()
}

/// The arrays that one code takes.
pub(crate) struct Items {
    values: Values,
    /// Of the array that the code was trained on, which it takes whatever `type` was asked for.
    pub(crate) trained_on: Option<DataType>,
    /// A format that has passed the check, which takes longer than coding a short array.
    known_format: OnceLock<CString>,
}

impl Items {
    pub(crate) fn of(values: Values) -> Self {
        Self { values, trained_on: None, known_format: OnceLock::new() }
    }

    /// `None` for an array of strings, whose items are symbols and not bytes.
    pub(crate) fn read(&self, data: &Bound<'_, PyAny>) -> PyResult<Option<Bytes>> {
        match self.checked(data)? {
            Some(buffer) => Ok(Some(Bytes::of_contiguous(buffer))),
            None if call_helper("holds_strings", data)?.is_truthy()? => Ok(None),
            None => bytes_of(data).map(Some),
        }
    }

    pub(crate) fn write(&self, out: &Bound<'_, PyAny>) -> PyResult<WritableBytes> {
        self.checked(out)?.map_or_else(
            || call_helper("writable_bytes", out)?.extract(),
            WritableBytes::of_contiguous,
        )
    }

    /// Checks the type of the items. It returns the buffer if that is known to be plain numbers in C's order.
    fn checked(&self, data: &Bound<'_, PyAny>) -> PyResult<Option<PyUntypedBuffer>> {
        let buffer = PyUntypedBuffer::get(data).ok();
        let format = buffer.as_ref().map(PyUntypedBuffer::format);
        if format.is_some_and(|format| {
            format == c"B" || self.known_format.get().is_some_and(|known| **known == *format)
        }) {
            return Ok(buffer.filter(PyUntypedBuffer::is_c_contiguous));
        }
        if format == Some(c"?") && matches!(self.values, Values::Bits(_)) {
            return Err(bad_input(
                "the code takes eight bits in each byte; pack the array with `numpy.packbits`",
            ));
        }
        if let Some(given) = type_of(data)? {
            self.check(given)?;
            format.map(|format| self.known_format.set(format.to_owned()));
        }
        Ok(None)
    }

    fn check(&self, given: DataType) -> PyResult<()> {
        let mut own = DataType::BYTES;
        if let Values::Numbers(numbers) = self.values {
            (own.data, own.big_endian) = (Data::Numbers(numbers.number_type), numbers.big_endian);
        }
        let is_same_type = match (own.data, given.data) {
            (_, Data::Numbers(NumberType::U8)) | (Data::Bytes, Data::Numbers(NumberType::I8)) => {
                return Ok(());
            }
            // Where there is no such type, its bit patterns stand for it.
            (Data::Numbers(NumberType::Bf16 | NumberType::F16), Data::Numbers(NumberType::U16)) => {
                true
            }
            (own, given) => own == given,
        };
        if is_same_type && (own.big_endian == given.big_endian || own.value_len() == 1)
            || self.trained_on == Some(given)
        {
            return Ok(());
        }
        let name = |data_type: DataType| {
            format!(
                "{}{}",
                if data_type.big_endian { "big-endian " } else { "" },
                data_type.data.name()
            )
        };
        Err(bad_input(format!(
            "the code is for {}, but the array holds {}; convert its values with `astype`, or give its bytes with `view(\"uint8\")`",
            name(own),
            name(given)
        )))
    }
}
