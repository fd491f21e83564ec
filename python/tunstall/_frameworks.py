"""Tensors of NumPy and of PyTorch, as a safetensors file holds them. Neither package is imported before it is needed."""

from __future__ import annotations

import ctypes
import math
import sys
from collections.abc import Iterator
from typing import Any

from ._items import bytes_of, is_numpy_array
from ._native import Error
from ._types import Buffer

# Each type's name in safetensors, its name in both NumPy and PyTorch, and its bytes. A file has its tensors in this order.
TYPES = {
    "U64": ("uint64", 8),
    "I64": ("int64", 8),
    "F64": ("float64", 8),
    "C64": ("complex64", 8),
    "F32": ("float32", 4),
    "U32": ("uint32", 4),
    "I32": ("int32", 4),
    "BF16": ("bfloat16", 2),
    "F16": ("float16", 2),
    "U16": ("uint16", 2),
    "I16": ("int16", 2),
    "F8_E5M2FNUZ": ("float8_e5m2fnuz", 1),
    "F8_E4M3FNUZ": ("float8_e4m3fnuz", 1),
    "F8_E8M0": ("float8_e8m0fnu", 1),
    "F8_E4M3": ("float8_e4m3fn", 1),
    "F8_E5M2": ("float8_e5m2", 1),
    "I8": ("int8", 1),
    "U8": ("uint8", 1),
    "BOOL": ("bool", 1),
}
TYPES_BY_NAME = {name: dtype for dtype, (name, _) in TYPES.items()}
# A tensor that cannot be read in place is copied in pieces of this size.
PIECE_BYTES = 4 << 20


class NumPy:
    """Makes NumPy arrays."""

    def empty(self, dtype: str, shape: list[int]) -> tuple[Any, Buffer]:
        """A new tensor, and its memory."""
        import numpy

        name = type_name(dtype)
        if dtype.startswith(("BF", "F8")):
            try:
                import ml_dtypes  # noqa: F401 - it tells NumPy these names.
            except ImportError as error:
                raise ImportError(f"{dtype} tensors need the package ml_dtypes: pip install ml_dtypes") from error
        try:
            array = numpy.empty(shape, name if sys.byteorder == "little" else numpy.dtype(name).newbyteorder("<"))
        except ValueError as error:
            raise Error(f"NumPy cannot hold this tensor's shape: {error}") from None
        return array, bytes_of(array)

    def place(self, tensor: Any) -> Any:
        """A tensor that has been filled, on the device that was asked for."""
        return tensor


class PyTorch:
    """Makes PyTorch tensors. Its calls are those of `NumPy`."""

    def __init__(self, device: Any) -> None:
        try:
            import torch
        except ImportError as error:
            raise ImportError("framework='pt' needs the package torch: pip install torch") from error
        if sys.byteorder == "big":
            raise Error("PyTorch tensors need a little-endian machine; use framework='np'")
        self._torch, self._device = torch, torch.device(device)

    def empty(self, dtype: str, shape: list[int]) -> tuple[Any, Buffer]:
        name = type_name(dtype)
        if not hasattr(self._torch, name):
            raise Error(f"this version of PyTorch has no type for {dtype} tensors")
        if math.prod(max(length, 1) for length in shape) > sys.maxsize // 8:
            raise Error(f"PyTorch cannot hold a tensor of the shape {shape}")
        tensor = self._torch.empty(shape, dtype=getattr(self._torch, name), device="cpu")
        return tensor, memory_of(tensor)

    def place(self, tensor: Any) -> Any:
        return tensor.to(self._device)


def framework_named(name: str, device: Any) -> NumPy | PyTorch:
    if name in ("pt", "torch", "pytorch"):
        return PyTorch(device)
    if name not in ("np", "numpy"):
        raise Error(f"framework must be 'np' or 'pt', not {name!r}")
    if str(device) != "cpu":
        raise Error(f"NumPy arrays have only the device 'cpu', not {device!r}")
    return NumPy()


def known_type(dtype: str) -> tuple[str, int]:
    if dtype not in TYPES:
        raise Error(f"{dtype} tensors cannot be loaded; `tunstall.open` gives their bytes")
    return TYPES[dtype]


def type_name(dtype: str) -> str:
    return known_type(dtype)[0]


def item_bytes(dtype: str) -> int:
    return known_type(dtype)[1]


def memory_of(tensor: Any) -> Buffer:
    """The bytes of a PyTorch tensor that is contiguous and on the CPU. They keep the tensor alive, and need no NumPy."""
    if tensor.numel() == 0:
        return bytearray()
    memory: Any = (ctypes.c_ubyte * (tensor.numel() * tensor.element_size())).from_address(tensor.data_ptr())
    memory.owner = tensor
    return memoryview(memory).cast("B")


def dtype_of(name: str, tensor: Any) -> str:
    """The type of the tensor with that `name`. Raises an error for a tensor that a safetensors file cannot hold."""
    torch = sys.modules.get("torch")
    if is_numpy_array(tensor):
        if hasattr(tensor, "mask"):
            raise Error(f"{name!r} is a masked array, which would lose its mask")
        own_type = tensor.dtype.name
    elif torch is not None and isinstance(tensor, torch.Tensor):
        if tensor.layout != torch.strided or tensor.is_nested:
            raise Error(f"{name!r} is not a dense tensor; convert it with `to_dense()`")
        if tensor.is_meta:
            raise Error(f"{name!r} is on the device 'meta', so it has no values")
        if type(tensor).__torch_dispatch__ is not torch.Tensor.__torch_dispatch__:
            raise Error(f"{name!r} is a {type(tensor).__name__}, which keeps its values in its own way; make it a plain tensor")
        if sys.byteorder == "big":
            raise Error("PyTorch tensors need a little-endian machine; save NumPy arrays")
        own_type = str(tensor.dtype).removeprefix("torch.")
    else:
        raise TypeError(f"{name!r} is a {type(tensor).__name__}, and not a NumPy array or a PyTorch tensor")
    if own_type not in TYPES_BY_NAME:
        raise Error(f"{name!r} has the dtype {tensor.dtype}, which a safetensors file cannot hold")
    return TYPES_BY_NAME[own_type]


def pieces_of(tensor: Any) -> Iterator[Buffer]:
    """The little-endian bytes of a tensor in C's order. At most a short piece is copied at a time."""
    if is_numpy_array(tensor):
        import numpy

        # A subclass such as `matrix` has rules of its own for indexes.
        tensor = numpy.asarray(tensor)
        little = tensor.dtype.newbyteorder("<") if tensor.dtype.str[0] == ">" else tensor.dtype
        parts = [tensor] if tensor.flags.c_contiguous and tensor.dtype == little else split(tensor, tensor.itemsize)
        return (bytes_of(numpy.ascontiguousarray(part, little)) for part in parts)
    tensor = tensor.detach()
    is_in_place = tensor.is_cpu and tensor.is_contiguous() and not tensor.is_conj() and not tensor.is_neg()
    parts = [tensor] if is_in_place else split(tensor, tensor.element_size())
    return (memory_of(part.resolve_conj().resolve_neg().contiguous().cpu()) for part in parts)


def split(tensor: Any, item_bytes: int) -> list[Any]:
    """Views of `tensor` that are no larger than a piece, in C's order."""
    if math.prod(tensor.shape) * item_bytes <= PIECE_BYTES:
        return [tensor]
    rows = PIECE_BYTES // (math.prod(tensor.shape[1:]) * item_bytes)
    if rows == 0:
        return [part for row in tensor for part in split(row, item_bytes)]
    return [tensor[start : start + rows] for start in range(0, len(tensor), rows)]
