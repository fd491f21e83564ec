"""NumPy arrays, as compressed .npy files. NumPy is imported only when a call needs it."""

from __future__ import annotations

import io
import math
from typing import TYPE_CHECKING, Any, Unpack

from ._buffers import check_size, read
from ._native import Compressor, Error, Reader
from ._types import Buffer, Options

if TYPE_CHECKING:
    import numpy
    from numpy.typing import ArrayLike, NDArray

MAGIC = b"\x93NUMPY"
# A header is a Python literal, and parsing a longer one could take a lot of memory.
LONGEST_HEADER = 256 << 10
# An array that is not contiguous is copied in pieces of this size.
PIECE_BYTES = 1 << 20


def compress_array(array: ArrayLike, **options: Unpack[Options]) -> bytes:
    """Compresses an array with its dtype and shape. The result is a compressed .npy file.

    The array may have any order, strides or byte order, and a dtype from `ml_dtypes` such as bfloat16. An array of Python
    objects raises `Error`, because nothing is ever pickled. So does a list or a table whose values NumPy would change. The options are those of `compress`.
    """
    import numpy

    values = exact_array(array)
    output = io.BytesIO()
    writer = Compressor(**options).writer(output)
    writer.write(write_header(values))
    if values.flags.forc:
        writer.finish(bytes_of(values))
    else:
        piece_len = max(PIECE_BYTES // max(values.itemsize, 1), 1)
        pieces: Any = numpy.nditer(values, ["external_loop", "buffered"], order="C", buffersize=piece_len)
        for piece in pieces:
            writer.write(bytes_of(numpy.ascontiguousarray(piece)))
        writer.finish(b"")
    return output.getvalue()


def exact_array(array: ArrayLike) -> NDArray[Any]:
    """`array` as a NumPy array. Raises `Error` where NumPy would change a value on the way."""
    import numpy

    if hasattr(array, "filled") and hasattr(array, "mask"):
        raise Error("a masked array would lose its mask; compress its `data` and its `mask` separately")
    values = numpy.asarray(array)
    refuse_objects(values.dtype)
    # A buffer, or an array of one NumPy type, is taken as it is.
    own_type = getattr(array, "dtype", None)
    if isinstance(own_type, numpy.dtype) and own_type == values.dtype or isinstance(array, memoryview | bytearray):
        return values
    if values.dtype.kind in "fcSU" and not holds_the_same(values, array):
        raise Error(f"NumPy would change some of these values by making them {values.dtype}; convert them to an array yourself")
    return values


def holds_the_same(values: NDArray[Any], source: Any) -> bool:
    """Whether each of `values` is equal to the Python object that it was made from. A missing value is not equal to NaN."""
    import numpy

    if hasattr(source, "to_pylist"):
        source = source.to_pylist()
    elif hasattr(source, "astype") and hasattr(source, "isna"):
        source = source.astype(object)
    elif hasattr(source, "to_list"):
        source = source.to_list()
    elif hasattr(source, "__array__") or hasattr(source, "__array_interface__"):
        return True

    def is_same(value: Any, original: Any) -> bool:
        # Python compares an integer and a float exactly, and NumPy does not.
        original = original.item() if isinstance(original, numpy.generic) else original
        is_number = isinstance(original, float | complex)
        return (value == original) is True or is_number and value != value and original != original  # noqa: PLR0124

    return all(map(is_same, values.ravel().tolist(), numpy.asarray(source, dtype=object).ravel()))


def decompress_array(data: Buffer, max_size: int | None = None) -> NDArray[Any]:
    """Decompresses what `compress_array` wrote, or a .npy file that the command compressed. The array is writable.

    Raises `Error` if the data is damaged, holds Python objects, or has more than `max_size` bytes of values. The size is
    checked before the array is allocated.
    """
    import numpy

    reader = Reader.of_buffer(data)
    shape, is_fortran, dtype = read_header(reader)
    size, remaining = math.prod(shape) * dtype.itemsize, reader.remaining()
    if size != remaining:
        raise Error(f"the .npy header describes {size} bytes of values, but {remaining} follow it")
    check_size(size, max_size)
    try:
        # Unlike `numpy.empty`, this keeps a dtype of strings of length 0.
        array: NDArray[Any] = numpy.ndarray(shape, dtype, order="F" if is_fortran else "C")
    except (ValueError, TypeError) as error:
        raise Error(f"the .npy header is broken: {error}") from None
    reader.read_exactly(bytes_of(array))
    # Reading past the end checks the end mark.
    reader.read_rest(0)
    return array


def bytes_of(array: NDArray[Any]) -> NDArray[numpy.uint8]:
    """A view of the memory of a contiguous array. Some dtypes, such as times, are not buffers themselves."""
    import numpy

    return array.ravel("K").view(numpy.uint8) if array.nbytes else numpy.empty(0, numpy.uint8)


def refuse_objects(dtype: numpy.dtype[Any]) -> None:
    if dtype.hasobject:
        raise Error(f"an array of dtype {dtype} holds Python objects, and tunstall never pickles or unpickles them")


class AsciiLiteral:
    """Shows a value in ASCII, so that names in any script fit the header's older versions."""

    def __init__(self, value: object) -> None:
        self.value = value

    def __repr__(self) -> str:
        return ascii(self.value)


def write_header(array: NDArray[Any]) -> bytes:
    from numpy.lib import format as npy

    refuse_objects(array.dtype)
    fields: Any = npy.header_data_from_array_1_0(array)
    # NumPy would store these types as nameless bytes.
    is_named = array.dtype.type.__module__ == "ml_dtypes"
    description: Any = array.dtype.name if is_named else fields["descr"]
    if npy.descr_to_dtype(description) != array.dtype:
        raise Error(f"a .npy file cannot describe the dtype {array.dtype}")
    fields["descr"] = AsciiLiteral(description)
    header = io.BytesIO()
    try:
        npy.write_array_header_1_0(header, fields)
    except ValueError:
        npy.write_array_header_2_0(header, fields)
    if header.tell() > LONGEST_HEADER:
        raise Error(f"the dtype has too many fields: its description takes more than {LONGEST_HEADER} bytes")
    return header.getvalue()


def read_header(reader: Reader) -> tuple[tuple[int, ...], bool, numpy.dtype[Any]]:
    import re

    from numpy.lib import format as npy

    start = read(reader, len(MAGIC) + 2)
    if len(start) < len(MAGIC) + 2 or not start.startswith(MAGIC):
        raise Error("the data is not a compressed .npy file; `decompress` gives its bytes")
    version = start[len(MAGIC)]
    if version not in (1, 2, 3):
        raise Error(f"the .npy header has the unknown version {version}")
    size = int.from_bytes(read(reader, 2 if version == 1 else 4), "little")
    if size > LONGEST_HEADER:
        raise Error(f"the .npy header is longer than the limit of {LONGEST_HEADER} bytes")
    text = read(reader, size)
    if len(text) < size:
        raise Error("the data ends within its .npy header")
    if re.search(rb"'descr': '(bfloat|float[468]_|u?int[124]'|b?complex32)", text):
        import ml_dtypes  # noqa: F401 - it tells NumPy these names.
    try:
        # Version 3 is version 2 in UTF-8, and NumPy has no public reader for it.
        text = text.decode().encode("ascii", "backslashreplace") if version == 3 else text
        header = io.BytesIO(len(text).to_bytes(4, "little") + text)
        shape, is_fortran, dtype = npy.read_array_header_2_0(header, max_header_size=len(text))
    except Exception as error:  # noqa: BLE001 - NumPy passes on whatever Python's parser raises.
        raise Error(f"the .npy header is broken: {str(error)[:200]}") from None
    refuse_objects(dtype)
    return shape, is_fortran, dtype
