"""Loads the tensors of a compressed safetensors file."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterator
from typing import IO, Any, NamedTuple, Self, cast

from ._base import open_base
from ._buffers import read
from ._files import open_reader
from ._frameworks import framework_named, item_bytes
from ._native import Error, Reader, parse_safetensors_header, thread_count
from ._types import BaseSource, Buffer, Path

LENGTH_BYTES = 8
# The limit of the safetensors format.
LONGEST_HEADER = 100_000_000
# Threads take pieces of a tensor that are this long, so that one large tensor keeps them all busy.
PIECE_BYTES = 32 << 20


class Tensor(NamedTuple):
    dtype: str
    shape: list[int]
    # The offset of its values in the decoded file.
    start: int


def load_file(
    filename: Path | IO[bytes], framework: str = "np", base: BaseSource = None, threads: int = 1, *, device: Any = "cpu"
) -> dict[str, Any]:
    """Loads every tensor of a compressed safetensors file. It decodes straight into each tensor's memory.

    `framework`, `base` and `device` are as for `safe_open`. `threads` is their number, or 0 for one per core. A file object is
    read by one thread.
    """
    count = thread_count(threads)
    with safe_open(filename, framework, device, base=base) as file:
        if count == 1 or hasattr(filename, "read") or hasattr(base, "read"):
            return file.get_tensors()
        return file._read_on_threads(base, count)


class safe_open:
    """Opens a compressed safetensors file, with the calls of `safetensors.safe_open`.

    Each call decodes only the blocks that it needs. Threads may share the object, and so may forked processes if it was opened by
    its path.

    Args:
        filename: A path, or a binary file object that can seek.
        framework: "np" for NumPy arrays, or "pt" for PyTorch tensors. NumPy needs `ml_dtypes` for bfloat16 and 8-bit floats.
        device: Where PyTorch tensors go.
        base: The base that the file was saved with.
    """

    def __init__(
        self,
        filename: Path | IO[bytes] | None = None,
        framework: str = "numpy",
        device: Any = "cpu",
        *,
        base: BaseSource = None,
        file: Path | IO[bytes] | None = None,
    ) -> None:
        if (filename is None) == (file is None):
            raise TypeError("safe_open takes one file, as `filename` or as `file`")
        self._framework = framework_named(framework, device)
        reader, is_seekable = open_reader(cast("Path | IO[bytes]", file if filename is None else filename), open_base(base))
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

    def get_tensor(self, name: str) -> Any:
        """Reads one tensor."""
        return self._read(self._find(name))

    def get_tensors(self) -> dict[str, Any]:
        """Reads every tensor."""
        return {name: self._read(tensor) for name, tensor in self._tensors.items()}

    def get_slice(self, name: str) -> TensorSlice:
        """A handle on one tensor, which gives its shape, or some of its rows, without reading the rest."""
        return TensorSlice(self, self._find(name))

    def _find(self, name: str) -> Tensor:
        if name not in self._tensors:
            raise Error(f"the file has no tensor named {name!r}")
        return self._tensors[name]

    def _read(self, tensor: Tensor) -> Any:
        if (reader := self._reader) is None:
            raise Error("the file is closed")
        values, memory = self._framework.empty(tensor.dtype, tensor.shape)
        with self._lock:
            reader.seek(tensor.start)
            reader.read_exactly(memory)
        return self._framework.place(values)

    def _read_on_threads(self, base: BaseSource, count: int) -> dict[str, Any]:
        from concurrent.futures import ThreadPoolExecutor

        tensors = {name: self._framework.empty(tensor.dtype, tensor.shape) for name, tensor in self._tensors.items()}
        own = threading.local()

        def pieces() -> Iterator[tuple[int, Buffer]]:
            for name, (_, memory) in tensors.items():
                view = memoryview(cast("Any", memory))
                for start in range(0, len(view), PIECE_BYTES):
                    yield self._tensors[name].start + start, view[start : start + PIECE_BYTES]

        def fill(piece: tuple[int, Buffer]) -> None:
            if not hasattr(own, "reader"):
                own.reader = first.for_another_thread(open_base(base))
            own.reader.seek(piece[0])
            own.reader.read_exactly(piece[1])

        first = cast("Reader", self._reader)
        with ThreadPoolExecutor(count) as pool:
            list(pool.map(fill, pieces()))
        return {name: self._framework.place(values) for name, (values, _) in tensors.items()}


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

    def __getitem__(self, index: Any) -> Any:
        dtype, shape, start = self._tensor
        first, *others = index if isinstance(index, tuple) and index else (index,)
        if not shape or isinstance(first, bool) or not isinstance(first, int | slice):
            return self._file._read(self._tensor)[index]
        chosen = range(shape[0])[first]
        rows = chosen if isinstance(chosen, range) else range(chosen, chosen + 1)
        low, high = (min(rows[0], rows[-1]), max(rows[0], rows[-1]) + 1) if rows else (0, 0)
        row_bytes = math.prod(shape[1:]) * item_bytes(dtype)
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
