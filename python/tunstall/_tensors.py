"""Single tensors of a compressed safetensors file."""

from __future__ import annotations

import math
import threading
from typing import IO, TYPE_CHECKING, Any, NamedTuple, Self, cast

from ._buffers import read
from ._files import open_reader
from ._items import bytes_of
from ._native import Error, Reader, parse_safetensors_header
from ._types import Path

if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray

LENGTH_BYTES = 8
# The limit of the safetensors format.
LONGEST_HEADER = 100_000_000

NUMPY_TYPES = {
    "BOOL": "?",
    "U8": "u1",
    "I8": "i1",
    "U16": "<u2",
    "I16": "<i2",
    "U32": "<u4",
    "I32": "<i4",
    "U64": "<u8",
    "I64": "<i8",
    "F16": "<f2",
    "F32": "<f4",
    "F64": "<f8",
    "C64": "<c8",
}
ML_DTYPES = {
    "BF16": "bfloat16",
    "F8_E4M3": "float8_e4m3fn",
    "F8_E4M3FNUZ": "float8_e4m3fnuz",
    "F8_E5M2": "float8_e5m2",
    "F8_E5M2FNUZ": "float8_e5m2fnuz",
    "F8_E8M0": "float8_e8m0fnu",
}


class Tensor(NamedTuple):
    dtype: str
    shape: list[int]
    # The offset of its values in the decoded file.
    start: int


class safe_open:
    """Opens a compressed safetensors file, with the calls of `safetensors.safe_open`.

    `filename` is a path, or a binary file object that can seek. Tensors are NumPy arrays, and bfloat16 and 8-bit floats need
    `ml_dtypes`. Each call decodes only the blocks that it needs. Threads may share the object, and so may forked
    processes if it was opened by its path.
    """

    def __init__(
        self,
        filename: Path | IO[bytes] | None = None,
        framework: str = "numpy",
        device: str = "cpu",
        *,
        file: Path | IO[bytes] | None = None,
    ) -> None:
        if (filename is None) == (file is None):
            raise TypeError("safe_open takes one file, as `filename` or as `file`")
        if framework not in ("numpy", "np") or device != "cpu":
            raise Error("tensors come only as NumPy arrays, so framework must be 'numpy' and device 'cpu'")
        reader, is_seekable = open_reader(cast("Path | IO[bytes]", file if filename is None else filename))
        if not is_seekable:
            raise Error("safe_open needs a file that can seek")
        self._tensors, self._metadata = read_header(reader)
        self._reader: Reader | None = reader
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Closes the file, unless it was given as a file object."""
        self._reader = None

    def keys(self) -> list[str]:
        """The names of the tensors, sorted."""
        return sorted(self._tensors)

    def offset_keys(self) -> list[str]:
        """The names of the tensors, in the order of the file."""
        return list(self._tensors)

    def metadata(self) -> dict[str, str] | None:
        """The free-form text in the file's header."""
        return None if self._metadata is None else dict(self._metadata)

    def get_tensor(self, name: str) -> NDArray[Any]:
        """Reads one tensor."""
        return self._read(self._find(name))

    def get_tensors(self) -> dict[str, NDArray[Any]]:
        """Reads every tensor."""
        return {name: self._read(tensor) for name, tensor in self._tensors.items()}

    def get_slice(self, name: str) -> TensorSlice:
        """A handle on one tensor, which gives its shape, or some of its rows, without reading the rest."""
        return TensorSlice(self, self._find(name))

    def _find(self, name: str) -> Tensor:
        if name not in self._tensors:
            raise Error(f"the file has no tensor named {name!r}")
        return self._tensors[name]

    def _read(self, tensor: Tensor) -> NDArray[Any]:
        import numpy

        reader, dtype = self._reader, numpy_type(tensor.dtype)
        if reader is None:
            raise Error("the file is closed")
        try:
            array = numpy.empty(tensor.shape, dtype)
        except ValueError as error:
            raise Error(f"NumPy cannot hold this tensor's shape: {error}") from None
        with self._lock:
            reader.seek(tensor.start)
            reader.read_exactly(bytes_of(array))
        return array


class TensorSlice:
    """A tensor that has not been read. Indexing it reads only the rows that the first index spans."""

    def __init__(self, file: safe_open, tensor: Tensor) -> None:
        self._file, self._tensor = file, tensor

    def get_shape(self) -> list[int]:
        """The length of each dimension."""
        return list(self._tensor.shape)

    def get_dtype(self) -> str:
        """The type as safetensors names it, such as "BF16"."""
        return self._tensor.dtype

    def __getitem__(self, index: Any) -> NDArray[Any]:
        dtype, shape, start = self._tensor
        first, *others = index if isinstance(index, tuple) and index else (index,)
        if not shape or isinstance(first, bool) or not isinstance(first, int | slice):
            return self._file._read(self._tensor)[index]  # type: ignore[no-any-return]
        chosen = range(shape[0])[first]
        rows = chosen if isinstance(chosen, range) else range(chosen, chosen + 1)
        low, high = (min(rows[0], rows[-1]), max(rows[0], rows[-1]) + 1) if rows else (0, 0)
        row_bytes = math.prod(shape[1:]) * numpy_type(dtype).itemsize
        spanned = self._file._read(Tensor(dtype, [high - low, *shape[1:]], start + low * row_bytes))
        within = slice(None, None, rows.step) if isinstance(chosen, range) else 0
        return spanned[(within, *others)]


def read_header(reader: Reader) -> tuple[dict[str, Tensor], dict[str, str] | None]:
    file_size = reader.remaining()
    header_size = int.from_bytes(read(reader, LENGTH_BYTES), "little")
    values_start = LENGTH_BYTES + header_size
    if header_size > LONGEST_HEADER or values_start > file_size:
        raise Error("the data is not a compressed safetensors file: it does not begin with the length of a header")
    tensors, metadata = parse_safetensors_header(read(reader, header_size))
    needed = values_start + max((end for *_, (_, end) in tensors), default=0)
    if needed != file_size:
        raise Error(f"the safetensors header describes a file of {needed} bytes, but it has {file_size}")
    return {name: Tensor(dtype, shape, values_start + start) for name, dtype, shape, (start, _) in tensors}, metadata


def numpy_type(name: str) -> numpy.dtype[Any]:
    import numpy

    if name in NUMPY_TYPES:
        return numpy.dtype(NUMPY_TYPES[name])
    if name not in ML_DTYPES:
        raise Error(f"NumPy has no type for {name} tensors; `tunstall.open` gives their bytes")
    try:
        import ml_dtypes
    except ImportError as error:
        raise ImportError(f"{name} tensors need the package ml_dtypes: pip install ml_dtypes") from error
    dtype: numpy.dtype[Any] = numpy.dtype(getattr(ml_dtypes, ML_DTYPES[name]))
    return dtype
