"""The items of arrays and other buffers, as the library's types of numbers."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray

# NumPy's kind of each letter in a buffer's format.
FORMAT_KINDS = {**dict.fromkeys("bhilqn", "i"), **dict.fromkeys("BHILQN?", "u"), **dict.fromkeys("efd", "f")}
# Times and durations are counts of some unit, and a complex number is two floats.
NUMPY_KINDS = {"i": "i", "u": "u", "f": "f", "b": "u", "M": "i", "m": "i", "c": "f"}


class Items(NamedTuple):
    """What `Compressor.for_array` takes."""

    type: str
    is_big_endian: bool
    shape: tuple[int, ...]


def is_numpy_array(data: object) -> bool:
    """It does not import NumPy, since without that nobody can have made such an array."""
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(data, numpy.ndarray)


def holds_strings(data: Any) -> bool:
    return is_numpy_array(data) and data.dtype.kind in "UT"


def items_of_dtype(dtype: numpy.dtype[Any], shape: tuple[int, ...]) -> Items | None:
    is_big_endian = dtype.byteorder == ">" or dtype.byteorder == "=" and sys.byteorder == "big"
    if dtype.type.__name__ == "bfloat16":
        return Items("bf16", is_big_endian, shape)
    size, shape = (dtype.itemsize // 2, (*shape, 2)) if dtype.kind == "c" else (dtype.itemsize, shape)
    if dtype.kind not in NUMPY_KINDS or size > 8 or dtype.type.__module__ == "ml_dtypes":
        return None
    return Items(f"{NUMPY_KINDS[dtype.kind]}{8 * size}", is_big_endian, shape)


def items_of(data: Any) -> Items | None:
    """What a buffer says of its items. `None` for plain bytes, which could hold anything."""
    if is_numpy_array(data):
        items = items_of_dtype(data.dtype, data.shape)
    else:
        view = memoryview(data)
        kind = FORMAT_KINDS.get(view.format.lstrip("@=<>!"))
        is_big_endian = view.format[0] in ">!" or view.format[0] != "<" and sys.byteorder == "big"
        items = None if kind is None else Items(f"{kind}{8 * view.itemsize}", is_big_endian, view.shape or ())
    return None if items is None or items.type == "u8" and len(items.shape) < 2 else items


def bytes_of(array: NDArray[Any]) -> NDArray[numpy.uint8]:
    """A view of the memory of a contiguous array. Some dtypes, such as times, are not buffers themselves."""
    import numpy

    return array.ravel("K").view(numpy.uint8) if array.nbytes else numpy.empty(0, numpy.uint8)


def as_buffer(data: Any) -> Any:
    """`data`, or for an array whose dtype is no buffer, its bytes in C's order."""
    is_plain = not is_numpy_array(data) or data.dtype.hasobject or data.dtype.kind not in "MmV" and data.dtype.isbuiltin != 2
    return data if is_plain else bytes_of(data.ravel())


def writable_bytes(out: Any) -> Any:
    """The memory of a buffer that a call is to fill."""
    if is_numpy_array(out):
        if out.dtype.hasobject or not out.flags.c_contiguous or not out.flags.writeable:
            raise TypeError("`out` must be writable, contiguous in C's order, and hold no Python objects")
        return bytes_of(out)
    view = memoryview(out)
    return view.cast("B") if view.nbytes else bytearray()
