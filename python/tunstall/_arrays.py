"""NumPy arrays, as compressed .npy files. NumPy is imported only when a call needs it."""

from __future__ import annotations

import functools
import io
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Unpack

from ._base import open_base
from ._buffers import check_size, compress_parts, read, read_to_end
from ._items import bytes_of, is_numpy_array, writable_bytes
from ._native import Code, Compressor, Error, Reader
from ._types import BaseSource, Buffer, Options

if TYPE_CHECKING:
    import numpy
    from numpy.typing import ArrayLike, NDArray

MAGIC = b"\x93NUMPY"
# A header is a Python literal, and parsing a longer one could take a lot of memory.
LONGEST_HEADER = 256 << 10
# An array that is not contiguous is copied in pieces of this size.
PIECE_BYTES = 1 << 20
# Writing or parsing a header takes as long as coding 100 KB, and the chunks of an array share theirs. So this many are kept.
KEPT_HEADERS = 32


def compress_array(array: ArrayLike, *, base: BaseSource = None, **options: Unpack[Options]) -> bytes:
    """Compresses an array with its dtype and shape. The result is a compressed .npy file.

    The array may have any order, strides or byte order, and a dtype from `ml_dtypes` such as bfloat16. An array of Python
    objects raises `Error`, because nothing is ever pickled. So does a list or a table whose values NumPy would change.

    The options are those of `compress`. `base` may also be an array.
    """
    import numpy

    values = exact_array(array)
    header = write_header(values.dtype, values.shape, values.flags.fnc)
    if values.flags.forc:
        return compress_parts(header, bytes_of(values), None, as_npy(base), options)
    output = io.BytesIO()
    writer = Compressor(**options).writer(output, open_base(as_npy(base)))
    writer.write(header)
    piece_len = max(PIECE_BYTES // max(values.itemsize, 1), 1)
    pieces: Any = numpy.nditer(values, ["external_loop", "buffered"], order="C", buffersize=piece_len)
    for piece in pieces:
        writer.write(bytes_of(numpy.ascontiguousarray(piece)))
    writer.finish(b"")
    return output.getvalue()


def as_npy(base: Any) -> Any:
    """An array as a .npy file, so that its values line up with those of the data. Any other base stays as it is."""
    if not is_numpy_array(base):
        return base
    refuse_objects(base.dtype)
    values = base if base.flags.forc else base.copy()
    return b"".join([write_header(base.dtype, base.shape, base.flags.fnc), bytes_of(values).data])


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


def decompress_array(
    data: Buffer,
    max_size: int | None = None,
    *,
    out: NDArray[Any] | None = None,
    base: BaseSource = None,
    codes: Sequence[Code] = (),
) -> NDArray[Any]:
    """Decompresses what `compress_array` wrote, or a .npy file that the command compressed. The array is writable.

    Raises `Error` if the data is damaged, holds Python objects, or has more than `max_size` bytes of values. The size is
    checked before the array is allocated.

    With `out`, it fills that array and returns it. `out` must have the same shape and dtype. `base` and `codes` are as for
    `decompress`.
    """
    import numpy

    reader = Reader.of_buffer(data, open_base(as_npy(base)), codes)
    shape, is_fortran, dtype = read_header(reader)
    size, remaining = math.prod(shape) * dtype.itemsize, reader.remaining()
    if size != remaining:
        raise Error(f"the .npy header describes {size} bytes of values, but {remaining} follow it")
    check_size(size, max_size)
    if out is not None:
        if (out.shape, out.dtype) != (shape, dtype):
            raise Error(f"the array has the shape {shape} and the dtype {dtype}, but `out` has {out.shape} and {out.dtype}")
        in_order = out.T if is_fortran else out
        if in_order.flags.c_contiguous:
            read_to_end(reader, writable_bytes(in_order))
            return out
    try:
        # Unlike `numpy.empty`, this keeps a dtype of strings of length 0.
        array: NDArray[Any] = numpy.ndarray(shape, dtype, order="F" if is_fortran else "C")
    except (ValueError, TypeError) as error:
        raise Error(f"the .npy header is broken: {error}") from None
    read_to_end(reader, bytes_of(array))
    if out is not None:
        out[...] = array
    return array if out is None else out


def refuse_objects(dtype: numpy.dtype[Any]) -> None:
    if dtype.hasobject:
        raise Error(f"an array of dtype {dtype} holds Python objects, and tunstall never pickles or unpickles them")


class AsciiLiteral:
    """Shows a value in ASCII, so that names in any script fit the header's older versions."""

    def __init__(self, value: object) -> None:
        self.value = value

    def __repr__(self) -> str:
        return ascii(self.value)


def write_header(dtype: numpy.dtype[Any], shape: tuple[int, ...], is_fortran: bool) -> bytes:
    # Two dtypes with fields may be equal, and yet be described differently.
    is_plain = dtype.names is None and dtype.metadata is None
    return (kept_header if is_plain else new_header)(dtype, shape, is_fortran)


def new_header(dtype: numpy.dtype[Any], shape: tuple[int, ...], is_fortran: bool) -> bytes:
    from numpy.lib import format as npy

    # NumPy would store these types as nameless bytes.
    description: Any = dtype.name if dtype.type.__module__ == "ml_dtypes" else npy.dtype_to_descr(dtype)
    if npy.descr_to_dtype(description) != dtype:
        raise Error(f"a .npy file cannot describe the dtype {dtype}")
    fields: Any = {"descr": AsciiLiteral(description), "fortran_order": is_fortran, "shape": shape}
    header = io.BytesIO()
    try:
        npy.write_array_header_1_0(header, fields)
    except ValueError:
        npy.write_array_header_2_0(header, fields)
    if header.tell() > LONGEST_HEADER:
        raise Error(f"the dtype has too many fields: its description takes more than {LONGEST_HEADER} bytes")
    return header.getvalue()


kept_header = functools.lru_cache(KEPT_HEADERS)(new_header)


def read_header(reader: Reader) -> tuple[tuple[int, ...], bool, numpy.dtype[Any]]:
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
    # The names of a dtype's fields can be changed, so such a dtype must not be shared.
    return (parse_header if b"[" in text else kept_parse)(text, version)


def parse_header(text: bytes, version: int) -> tuple[tuple[int, ...], bool, numpy.dtype[Any]]:
    import re

    from numpy.lib import format as npy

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


kept_parse = functools.lru_cache(KEPT_HEADERS)(parse_header)
