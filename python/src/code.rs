//! One code, and its bare messages.

use std::ffi::CString;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};
use tunstall::{Spec, SpecError, SymbolType};

use crate::error::bad_input;
use crate::memory::{Bytes, to_python};
use crate::signals;
use crate::writer::{count, data_named};

/// An input of fewer bytes is done before anyone could press Ctrl-C.
const LONG_INPUT: usize = 16 << 20;

/// Bytes, or text as UTF-8.
struct Input(Bytes);

impl FromPyObject<'_, '_> for Input {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match object.cast::<PyString>() {
            Ok(text) => text.encode_utf8()?.extract().map(Self),
            Err(_) => object.extract().map(Self),
        }
    }
}

impl AsRef<[u8]> for Input {
    fn as_ref(&self) -> &[u8] {
        self.0.as_ref()
    }
}

/// A Tunstall code: a dictionary of words, with an encoder and a decoder.
///
/// Its messages are those of the Rust, C and JavaScript that are generated from the same spec. A message has no checksum,
/// and does not name its code. A notebook shows a code as a drawing of its tree.
///
/// >>> code = Code.from_toml("size = 4\nsymbols = { A = 0.8, B = 0.2 }")
/// >>> code.words
/// [b'AAA', b'AAB', b'AB', b'B']
/// >>> code.decode(code.encode(b"AAABBAA"))
/// b'AAABBAA'
#[pyclass(frozen, module = "tunstall")]
pub(crate) struct Code {
    code: Arc<tunstall::Code>,
    /// It gives the drawing its probabilities.
    spec: Option<Spec>,
}

impl Code {
    fn new(code: tunstall::Code, spec: Option<Spec>) -> PyResult<Self> {
        if code.alphabet().symbol_type() == SymbolType::Enum {
            return Err(bad_input(
                "the symbols of an `enum` spec exist only in Rust; use `type = \"u8\"` or `\"char\"`",
            ));
        }
        Ok(Self { code: code.into(), spec })
    }

    fn build(
        py: Python<'_>,
        read: impl FnOnce() -> Result<Spec, SpecError> + Send + 'static,
    ) -> PyResult<Self> {
        let built = signals::run(py, true, || {
            let spec = read().map_err(bad_input)?;
            Self::new(tunstall::Code::build(&spec).map_err(bad_input)?, Some(spec))
        })?;
        for warning in built.spec.iter().flat_map(Spec::warnings) {
            let text = CString::new(warning.to_string().replace('\0', ""))?;
            PyErr::warn(py, &py.get_type::<PyUserWarning>(), &text, 1)?;
        }
        Ok(built)
    }
}

/// The symbols of `text`, for a code that numbers its characters.
fn symbols_of_text(code: &tunstall::Code, text: &[u8]) -> PyResult<Vec<u8>> {
    let text = str::from_utf8(text)
        .map_err(|error| bad_input(format!("a `char` spec needs UTF-8 text: {error}")))?;
    let symbol = |(position, character): (usize, char)| {
        let unknown = || {
            bad_input(format!(
                "the character {character:?} at position {position} is not in the spec's alphabet"
            ))
        };
        code.alphabet().symbol_of(character).ok_or_else(unknown)
    };
    text.chars().enumerate().map(symbol).collect()
}

fn bytes_of_symbols(code: &tunstall::Code, symbols: Vec<u8>) -> Vec<u8> {
    match code.alphabet() {
        alphabet if alphabet.is_numbered() => {
            String::from_iter(symbols.into_iter().filter_map(|symbol| alphabet.char_of(symbol)))
                .into()
        }
        _ => symbols,
    }
}

#[pymethods]
impl Code {
    /// Builds the code that the text of a spec describes.
    #[staticmethod]
    fn from_toml(py: Python<'_>, text: String) -> PyResult<Self> {
        Self::build(py, move || Spec::from_toml(&text))
    }

    /// Builds the code that a spec file describes.
    #[staticmethod]
    fn from_file(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Self::build(py, move || Spec::from_file(path))
    }

    /// Loads a code from what `to_bytes` gave, and checks every byte of it.
    #[staticmethod]
    fn from_bytes(py: Python<'_>, data: Bytes) -> PyResult<Self> {
        Self::new(py.detach(|| tunstall::Code::from_bytes(data.as_ref())).map_err(bad_input)?, None)
    }

    /// Trains a code for short records that are each encoded alone. The code accepts every byte.
    #[staticmethod]
    fn for_records(py: Python<'_>, records: Bound<'_, PyAny>) -> PyResult<Self> {
        if records.is_instance_of::<PyString>() {
            return Err(pyo3::exceptions::PyTypeError::new_err(
                "records must be a list of strings, not one string",
            ));
        }
        let (mut text, mut ends) = (Vec::new(), vec![0]);
        for record in records.try_iter()? {
            py.check_signals()?;
            text.extend_from_slice(record?.extract::<Input>()?.as_ref());
            ends.push(text.len());
        }
        signals::run(py, text.len() > LONG_INPUT, move || {
            let records = Vec::from_iter(ends.windows(2).map(|pair| &text[pair[0]..pair[1]]));
            Self::new(tunstall::Code::for_records(&records).map_err(bad_input)?, None)
        })
    }

    /// Trains a code for one long input. `type` and `channels` are as for `compress`, but the data is bytes by default.
    #[staticmethod]
    #[pyo3(signature = (data, *, r#type = "bytes", channels = 1))]
    fn for_data(py: Python<'_>, data: Input, r#type: &str, channels: i64) -> PyResult<Self> {
        let data_type = data_named(r#type)?;
        signals::run(py, data.as_ref().len() > LONG_INPUT, move || {
            Self::new(
                tunstall::Code::for_data(data.as_ref(), data_type, count(channels))
                    .map_err(bad_input)?,
                None,
            )
        })
    }

    /// The code in its stored form, at about one byte per word. Keep it with the messages: nothing else can decode them.
    fn to_bytes(&self) -> Vec<u8> {
        self.code.to_bytes()
    }

    /// The words, in the order of their codewords.
    #[getter]
    fn words(&self) -> Vec<Vec<u8>> {
        self.code
            .dictionary()
            .words()
            .map(|word| bytes_of_symbols(&self.code, word.to_vec()))
            .collect()
    }

    /// The width of a codeword.
    #[getter]
    fn bits(&self) -> u32 {
        self.code.dictionary().bits()
    }

    /// A hash of the code. Two codes with the same fingerprint write the same messages.
    #[getter]
    fn fingerprint(&self) -> u64 {
        self.code.coder().fingerprint()
    }

    /// Encodes `data` as a message. Text is taken as UTF-8, and numbers as their bytes in a file.
    fn encode<'py>(&self, py: Python<'py>, data: Input) -> PyResult<Bound<'py, PyBytes>> {
        let code = self.code.clone();
        let message = signals::run(py, data.as_ref().len() > LONG_INPUT, move || {
            match code.alphabet().is_numbered() {
                true => code.encode(&symbols_of_text(&code, data.as_ref())?).map_err(bad_input),
                false => code.encode(data.as_ref()).map_err(bad_input),
            }
        })?;
        to_python(py, message)
    }

    /// Decodes a message. It raises `Error` rather than return more than `max_size` bytes.
    #[pyo3(signature = (message, max_size = None))]
    fn decode<'py>(
        &self,
        py: Python<'py>,
        message: Bytes,
        max_size: Option<i64>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let limit = max_size
            .map_or(Ok(usize::MAX), usize::try_from)
            .map_err(|_| bad_input("max_size is out of range"))?;
        let code = self.code.clone();
        let may_be_long =
            message.as_ref().len().saturating_mul(code.dictionary().max_word_len()) > LONG_INPUT;
        let bytes = signals::run(py, may_be_long, move || {
            let symbols =
                code.coder().decode_with_limit(message.as_ref(), limit).map_err(bad_input)?;
            Some(bytes_of_symbols(&code, symbols)).filter(|bytes| bytes.len() <= limit).ok_or_else(
                || {
                    bad_input(format!(
                        "the message decodes to more than the limit of {limit} bytes"
                    ))
                },
            )
        })?;
        to_python(py, bytes)
    }

    fn __repr__(&self) -> String {
        format!(
            "<tunstall.Code: {} words of {} bits>",
            self.code.dictionary().words().len(),
            self.bits()
        )
    }

    /// The code's tree as SVG, for a notebook.
    fn _repr_svg_(&self, py: Python<'_>) -> String {
        py.detach(|| tunstall_cli::draw_tree(&self.code, self.spec.as_ref()))
    }
}
