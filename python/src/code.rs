//! One code, and its bare messages.

use std::borrow::Cow;
use std::ffi::CString;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyUserWarning};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyList, PyString, PyTuple};
use tunstall::train::DataType;
use tunstall::{Spec, SpecError, SymbolType};
use tunstall_core::train::{Aim, Draft};
use tunstall_core::{Figures, TreeNode, Values};

use crate::error::bad_input;
use crate::items::{self, Items};
use crate::memory::{Bytes, Unwritten, WritableBytes, new_bytes};
use crate::writer::{count, data_type};
use crate::{signals, weights};

/// An input of fewer bytes is trained on or encoded before anyone could press Ctrl-C.
const LONG_INPUT: usize = 64 << 20;
/// Fewer bytes are coded in microseconds, so the interpreter's lock is kept.
const SHORT_INPUT: usize = 64 << 10;

/// Bytes from a caller.
enum Input {
    /// A `bytes` object, which is quicker to take than its buffer.
    Plain(PyBackedBytes),
    Buffer(Bytes),
    Converted(Vec<u8>),
}

impl FromPyObject<'_, '_> for Input {
    type Error = PyErr;

    /// Text is taken as UTF-8.
    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if let Ok(bytes) = object.cast::<PyBytes>() {
            return Ok(Self::Plain(bytes.to_owned().into()));
        }
        match object.cast::<PyString>() {
            Ok(text) => Ok(Self::Plain(text.encode_utf8()?.into())),
            Err(_) => object.extract().map(Self::Buffer),
        }
    }
}

impl AsRef<[u8]> for Input {
    fn as_ref(&self) -> &[u8] {
        match self {
            Self::Plain(bytes) => bytes,
            Self::Buffer(bytes) => bytes.as_ref(),
            Self::Converted(bytes) => bytes,
        }
    }
}

fn is_text_or_bytes(data: &Bound<'_, PyAny>) -> bool {
    data.is_instance_of::<PyBytes>() || data.is_instance_of::<PyString>()
}

/// Runs a `job` on `len` bytes.
fn detach_unless_short<T: Send>(py: Python<'_>, len: usize, job: impl FnOnce() -> T + Send) -> T {
    if len < SHORT_INPUT { job() } else { py.detach(job) }
}

/// A Tunstall code: a dictionary of words, with an encoder and a decoder.
///
/// Its messages are those of the Rust, C and JavaScript that are generated from the same spec. A message has no checksum,
/// and does not name its code. A notebook shows a code as a drawing of its tree.
///
/// >>> code = Code.from_weights({"A": 0.8, "B": 0.2}, size=4)
/// >>> code.words
/// [b'AAA', b'AAB', b'AB', b'B']
/// >>> code.decode(code.encode(b"AAABBAA"))
/// b'AAABBAA'
#[pyclass(frozen, module = "tunstall")]
pub(crate) struct Code {
    pub(crate) code: Arc<tunstall::Code>,
    /// It has the weights, if there are any.
    spec: Option<Spec>,
    figures: OnceLock<Option<Figures>>,
    items: Items,
}

impl Code {
    fn new(code: tunstall::Code, spec: Option<Spec>) -> Self {
        Self { items: Items::of(code.values()), code: code.into(), spec, figures: OnceLock::new() }
    }

    fn build(
        py: Python<'_>,
        read: impl FnOnce() -> Result<Spec, SpecError> + Send + 'static,
    ) -> PyResult<Self> {
        let built = signals::run(py, true, || {
            let spec = read().map_err(bad_input)?;
            Ok(Self::new(tunstall::Code::build(&spec).map_err(bad_input)?, Some(spec)))
        })?;
        for warning in built.spec.iter().flat_map(Spec::warnings) {
            let text = CString::new(warning.to_string().replace('\0', ""))?;
            PyErr::warn(py, &py.get_type::<PyUserWarning>(), &text, 1)?;
        }
        Ok(built)
    }

    fn figures(&self) -> Option<Figures> {
        *self.figures.get_or_init(|| Figures::of(self.spec.as_ref()?, self.code.dictionary()))
    }

    fn has_names(&self) -> bool {
        self.code.alphabet().symbol_type() == SymbolType::Enum
    }

    /// What the library's encoder takes for `data`.
    fn input(&self, data: &Bound<'_, PyAny>) -> PyResult<Input> {
        let alphabet = self.code.alphabet();
        if self.has_names() && !is_text_or_bytes(data)
            || data.is_instance_of::<PyList>()
            || data.is_instance_of::<PyTuple>()
        {
            return self.listed_symbols(data).map(Input::Converted);
        }
        if let (true, Ok(text)) = (self.has_names(), data.cast::<PyString>()) {
            return alphabet.read(text.to_str()?).map(Input::Converted).map_err(bad_input);
        }
        let input = if is_text_or_bytes(data) {
            data.extract()?
        } else if let Some(bytes) = self.items.read(data)? {
            Input::Buffer(bytes)
        } else {
            return self.listed_symbols(data).map(Input::Converted);
        };
        match alphabet.is_numbered() {
            true => alphabet
                .symbols_of(input.as_ref())
                .map(|symbols| Input::Converted(Cow::into_owned(symbols)))
                .map_err(bad_input),
            false => Ok(input),
        }
    }

    /// Each symbol is a name, a character or the number of a byte.
    fn listed_symbols(&self, list: &Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
        if self.code.values() != Values::Symbols {
            return Err(PyTypeError::new_err(
                "a code of numbers or of bits takes an array or bytes, and not a list",
            ));
        }
        let alphabet = self.code.alphabet();
        let symbol = |(position, item): (usize, PyResult<Bound<'_, PyAny>>)| {
            let item = item?;
            let found = match item.cast::<PyString>() {
                Ok(name) if self.has_names() => {
                    return alphabet.symbol_named(name.to_str()?).map_err(bad_input);
                }
                Ok(text) => alphabet
                    .symbols_of(text.to_str()?.as_bytes())
                    .ok()
                    .and_then(|symbols| (symbols.len() == 1).then(|| symbols[0])),
                Err(_) => item.extract().ok().filter(|_| !alphabet.is_numbered()),
            };
            found.ok_or_else(|| {
                bad_input(format!(
                    "{item:?} at position {position} is not one of the code's symbols"
                ))
            })
        };
        list.try_iter()?.enumerate().map(symbol).collect()
    }

    /// A list of names, or else bytes.
    fn output<'py>(&self, py: Python<'py>, symbols: Vec<u8>) -> PyResult<Bound<'py, PyAny>> {
        let alphabet = self.code.alphabet();
        if !self.has_names() {
            return alphabet.bytes_of(symbols).into_bound_py_any(py);
        }
        let names = Vec::from_iter(
            alphabet.symbols().iter().map(|&symbol| PyString::new(py, &alphabet.show(&[symbol]))),
        );
        PyList::new(py, symbols.iter().map(|&symbol| &names[usize::from(symbol)]))
            .map(Bound::into_any)
    }

    /// As `decode`, for a code whose symbols are not the bytes that the caller gets.
    fn decode_numbered<'py>(
        &self,
        py: Python<'py>,
        message: &[u8],
        limit: usize,
        mut out: Option<WritableBytes>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let symbols =
            py.detach(|| self.code.coder().decode_with_limit(message, limit)).map_err(bad_input)?;
        if self.has_names() && out.is_none() {
            return self.output(py, symbols);
        }
        self.code.alphabet().check_has_bytes().map_err(bad_input)?;
        let (bytes, room) = (
            self.code.alphabet().bytes_of(symbols),
            out.as_mut().map(|out| out.apart_from(message)).transpose()?,
        );
        let limit = room.as_ref().map_or(limit, |room| limit.min(room.len()));
        if bytes.len() > limit {
            return Err(bad_input(format!(
                "the message decodes to more than the limit of {limit} bytes"
            )));
        }
        let Some(room) = room else { return bytes.into_bound_py_any(py) };
        room[..bytes.len()].copy_from_slice(&bytes);
        bytes.len().into_bound_py_any(py)
    }
}

#[pymethods]
impl Code {
    /// Builds the code for a source with these weights, as a spec with the same numbers would.
    ///
    /// `weights` is a dict of symbols and their weights, or a sequence of weights for the bytes 0, 1, 2 and so on. A weight is an
    /// integer, a float or a `Fraction`. A symbol is a character, a byte or a name. The other arguments are the spec's keys:
    /// `size` allows that many words, `bits` allows 2**bits, and `method` is "tunstall" or "plural".
    #[staticmethod]
    #[pyo3(signature = (weights, *, size = None, bits = None, method = None, max_word_len = None))]
    fn from_weights(
        weights: Bound<'_, PyAny>,
        size: Option<i64>,
        bits: Option<i64>,
        method: Option<&str>,
        max_word_len: Option<i64>,
    ) -> PyResult<Self> {
        let settings = [("size", size), ("bits", bits), ("max_word_len", max_word_len)];
        Self::from_toml(weights.py(), weights::spec(&weights, method, settings)?)
    }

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
        Ok(Self::new(
            py.detach(|| tunstall::Code::from_bytes(data.as_ref())).map_err(bad_input)?,
            None,
        ))
    }

    /// Trains a code for short records that are each encoded alone. The code accepts every byte.
    #[staticmethod]
    fn for_records(py: Python<'_>, records: Bound<'_, PyAny>) -> PyResult<Self> {
        if records.is_instance_of::<PyString>() {
            return Err(PyTypeError::new_err("records must be a list of strings, not one string"));
        }
        let (mut text, mut ends) = (Vec::new(), vec![0]);
        for record in records.try_iter()? {
            py.check_signals()?;
            text.extend_from_slice(record?.extract::<Input>()?.as_ref());
            ends.push(text.len());
        }
        signals::run(py, text.len() > LONG_INPUT, move || {
            let records = Vec::from_iter(ends.windows(2).map(|pair| &text[pair[0]..pair[1]]));
            Ok(Self::new(tunstall::Code::for_records(&records).map_err(bad_input)?, None))
        })
    }

    /// Trains a code for one long input. `type` and `channels` are as for `compress`. By default an array gives its own type,
    /// and any other data is bytes.
    #[staticmethod]
    #[pyo3(signature = (data, *, r#type = None, channels = 1))]
    fn for_data(data: Bound<'_, PyAny>, r#type: Option<&str>, channels: i64) -> PyResult<Self> {
        let (input, own_type) = match is_text_or_bytes(&data) {
            true => (data.extract()?, None),
            false => (Input::Buffer(items::bytes_of(&data)?), items::type_of(&data)?),
        };
        let mut chosen = r#type
            .map_or(Ok(own_type.unwrap_or(DataType::BYTES)), |name| data_type(name, false))?;
        chosen.big_endian = own_type.is_some_and(|own| own.big_endian && own.data == chosen.data);
        chosen.channels = count(channels);
        let len = input.as_ref().len();
        signals::run(data.py(), len > LONG_INPUT, move || {
            let mut trained = Self::new(
                Draft::new(input.as_ref(), Aim::of(len), chosen).map_err(bad_input)?.code(),
                None,
            );
            trained.items.trained_on = own_type;
            Ok(trained)
        })
    }

    /// A spec that has the same messages. `tunstall generate` and the Rust macro take it.
    fn to_toml(&self) -> String {
        self.spec.as_ref().map_or_else(|| self.code.to_toml(), Spec::to_toml)
    }

    /// The code in its stored form, at about one byte per word. Keep it with the messages: nothing else can decode them.
    fn to_bytes(&self) -> Vec<u8> {
        self.code.to_bytes()
    }

    /// The words, in the order of their codewords. A word is bytes, or a list of names.
    #[getter]
    fn words<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        self.code.dictionary().words().map(|word| self.output(py, word.to_vec())).collect()
    }

    /// The probability of each word, in the same order. This and the next figures are `None` if the code has no weights.
    #[getter]
    fn probabilities(&self) -> Option<Vec<f64>> {
        TreeNode::word_probabilities(&TreeNode::all(self.spec.as_ref()?, self.code.dictionary()))
    }

    /// The symbols that a codeword stands for, on average.
    #[getter]
    fn mean_word_len(&self) -> Option<f64> {
        Some(self.figures()?.mean_word_len)
    }

    /// The code's bits per symbol.
    #[getter]
    fn rate(&self) -> Option<f64> {
        Some(self.figures()?.rate)
    }

    /// The source's entropy, in bits per symbol. No code has a lower rate.
    #[getter]
    fn entropy(&self) -> Option<f64> {
        Some(self.figures()?.entropy)
    }

    /// The rate of Huffman's code for single symbols.
    #[getter]
    fn huffman_rate(&self) -> Option<f64> {
        Some(self.figures()?.huffman_rate)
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

    /// The codewords of `symbols`, which are as for `encode`. If the symbols are numbers, a string may spell them, as in "0010".
    ///
    /// If the input ends within a word, the last codeword is of a word that starts with what is left.
    fn parse(&self, symbols: Bound<'_, PyAny>) -> PyResult<Vec<u16>> {
        if let Values::Numbers(_) = self.code.values() {
            return Err(bad_input("`parse` takes symbols, and this code is for numbers"));
        }
        let input = match (symbols.cast::<PyString>(), self.code.values()) {
            (Ok(text), _) => {
                Input::Converted(self.code.alphabet().read(text.to_str()?).map_err(bad_input)?)
            }
            (_, Values::Bits(_)) => {
                return Err(bad_input(
                    "for a code of bits, `parse` takes a string such as \"0010\"",
                ));
            }
            _ => self.input(&symbols)?,
        };
        let mut codewords = Vec::new();
        self.code
            .coder()
            .for_each_codeword(input.as_ref(), |codeword| codewords.push(codeword))
            .map_err(bad_input)?;
        Ok(codewords)
    }

    /// Encodes `data` as a message. It takes bytes, text as UTF-8, a list of symbols, or an array of the code's type.
    ///
    /// With `out`, it writes to the start of that buffer, and returns the message's length. Bytes after the message may change.
    #[pyo3(signature = (data, *, out = None))]
    fn encode<'py>(
        &self,
        data: Bound<'py, PyAny>,
        out: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, input) = (data.py(), self.input(&data)?);
        let (symbols, len) = (input.as_ref(), input.as_ref().len());
        if let Some(out) = out {
            let mut out = Items::of(Values::Symbols).write(&out)?;
            let room = out.apart_from(symbols)?;
            return detach_unless_short(py, len, || self.code.coder().encode_into(symbols, room))
                .map_err(bad_input)?
                .into_bound_py_any(py);
        }
        let message = if len > LONG_INPUT {
            let code = self.code.clone();
            signals::run(py, true, move || Ok(code.encode(input.as_ref())))?
        } else {
            detach_unless_short(py, len, || self.code.encode(symbols))
        };
        message.map_err(bad_input)?.into_bound_py_any(py)
    }

    /// Decodes a message to bytes, or to a list of names. It raises `Error` rather than return more than `max_size` of them.
    ///
    /// With `out`, it writes to the start of that buffer or array of the code's type, and returns the number of bytes.
    #[pyo3(signature = (message, max_size = None, *, out = None))]
    fn decode<'py>(
        &self,
        message: Bound<'py, PyAny>,
        max_size: Option<i64>,
        out: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let limit = max_size
            .map_or(Ok(usize::MAX), usize::try_from)
            .map_err(|_| bad_input("max_size is out of range"))?;
        if message.is_instance_of::<PyString>() {
            return Err(PyTypeError::new_err("a message is bytes, and not a string"));
        }
        let (py, input) = (message.py(), message.extract::<Input>()?);
        let (message, out) = (input.as_ref(), out.map(|out| self.items.write(&out)).transpose()?);
        if self.code.alphabet().is_numbered() {
            return self.decode_numbered(py, message, limit, out);
        }
        let coder = self.code.coder();
        let len = coder.decoded_len(message).map_err(bad_input)?;
        let decode = |room: &mut [u8]| coder.decode_into(message, room).map_err(bad_input);
        let Some(mut out) = out else {
            // With no room for it all, the library names the limit.
            let fill = |memory: &mut Unwritten<'_>| {
                detach_unless_short(py, len, || decode(memory.first(len)).map(drop))
            };
            return new_bytes(py, len.min(limit) as u64, fill).map(Bound::into_any);
        };
        let room = out.apart_from(message)?;
        let room_len = room.len().min(limit);
        detach_unless_short(py, len, || decode(&mut room[..room_len]))?.into_bound_py_any(py)
    }

    /// A pickle holds the spec if there is one, so that the figures survive.
    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyAny>, (Bound<'py, PyAny>,))> {
        let (call, argument) = match &self.spec {
            Some(spec) => ("from_toml", spec.to_toml().into_bound_py_any(py)?),
            None => ("from_bytes", self.to_bytes().into_bound_py_any(py)?),
        };
        Ok((py.get_type::<Self>().getattr(call)?, (argument,)))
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
