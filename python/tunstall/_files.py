"""Compressed files, as file objects."""

from __future__ import annotations

import builtins
import io
import os
from collections.abc import Sequence
from typing import IO, TYPE_CHECKING, Any, Literal, Unpack, overload

from ._base import open_base, refuse_to_replace
from ._native import Base, Code, Compressor, Reader
from ._types import BaseSource, Options, Path

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, WriteableBuffer

# A read of up to this many bytes waits for only one block, so that the lines of a live pipe arrive at once.
BUFFER_BYTES = 32 << 10


@overload
def open(
    file: Path | IO[bytes], mode: Literal["r", "rb"] = "rb", *, base: BaseSource = None, codes: Sequence[Code] = ()
) -> io.BufferedReader: ...
@overload
def open(
    file: Path | IO[bytes], mode: Literal["w", "wb", "x", "xb", "a", "ab"], *, base: BaseSource = None, **options: Unpack[Options]
) -> io.BufferedIOBase: ...
@overload
def open(
    file: Path | IO[bytes],
    mode: Literal["rt", "wt", "xt", "at"],
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    base: BaseSource = None,
    codes: Sequence[Code] = (),
    **options: Unpack[Options],
) -> io.TextIOWrapper: ...
def open(
    file: Path | IO[bytes],
    mode: str = "rb",
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    base: BaseSource = None,
    codes: Sequence[Code] = (),
    **options: Unpack[Options],
) -> io.IOBase:
    """Opens a compressed file, as `gzip.open` does.

    `file` is a path or a binary file object. A file object is left open at the end.

    `mode` is "r" to read, "w" to write, "x" to create or "a" to append. Add "t" for text, with `encoding`, `errors` and
    `newline` as for the built-in `open`. A reader can seek if `file` can, and then decodes only the blocks that it reads.
    A writer takes the options of `compress`, and must be closed to complete the file. `base` is as for `compress`.
    A reader takes the `codes` of `decompress`.
    """
    action, form = mode[:1], mode[1:]
    if action not in ("r", "w", "x", "a") or form not in ("", "b", "t"):
        raise ValueError(f"invalid mode {mode!r}; use r, w, x or a, with b or t after it")
    if form != "t" and (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline are for a text mode, such as 'rt'")
    if action == "r" and options:
        raise TypeError(f"{next(iter(options))} is not an option for reading")
    if action != "r" and codes:
        raise TypeError("codes is not an option for writing a file; `compress` takes it")
    if form == "t":
        # A wrong encoding must fail before the file is emptied.
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    binary: Any
    if action == "r":
        binary = io.BufferedReader(RawReader(file, open_base(base), codes), BUFFER_BYTES)
    else:
        binary = Writer(file, action, Compressor(**options), base)
    return io.TextIOWrapper(binary, encoding, errors, newline) if form == "t" else binary


def open_reader(file: Path | IO[bytes], base: Base | None, codes: Sequence[Code] = ()) -> tuple[Reader, bool]:
    """A reader of the decoded bytes, and whether it can seek."""
    if isinstance(file, str | bytes | os.PathLike):
        if os.path.isfile(file):
            return Reader.of_path(os.fsdecode(file), base, codes), True
        # Python raises the usual exception for a missing file, and lets Ctrl-C stop a wait on a pipe.
        opened = builtins.open(file, "rb", buffering=0)
        return Reader.of_file(ClosedWithReader(opened), base, codes), opened.seekable()
    if not hasattr(file, "read"):
        raise TypeError(f"file must be a path or a binary file object, not {type(file).__name__}")
    return Reader.of_file(file, base, codes), file.seekable() if hasattr(file, "seekable") else hasattr(file, "seek")


class ClosedWithReader:
    """A file that is closed as soon as its reader lets go of it."""

    def __init__(self, file: IO[bytes]) -> None:
        self.read, self.seek, self.tell, self.close = file.read, file.seek, file.tell, file.close

    def __del__(self) -> None:
        self.close()


class RawReader(io.RawIOBase):
    """What `io.BufferedReader` needs. That class adds lines, peeking and a lock."""

    mode = "rb"

    def __init__(self, file: Path | IO[bytes], base: Base | None, codes: Sequence[Code]) -> None:
        self._open_reader: Reader | None
        self._open_reader, self._is_seekable = open_reader(file, base, codes)
        self.name = os.fspath(file) if isinstance(file, str | bytes | os.PathLike) else getattr(file, "name", "")

    @property
    def _reader(self) -> Reader:
        if self._open_reader is None:
            raise ValueError("I/O operation on closed file")
        return self._open_reader

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._is_seekable

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        view = memoryview(buffer).cast("B")
        return self._reader.read_once(view) if len(view) <= BUFFER_BYTES else self._reader.fill_buffer(view)

    def readall(self) -> bytes:
        return self._reader.read_rest(self._reader.remaining()) if self._is_seekable else super().readall()

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        return self._reader.seek(offset, whence)

    def tell(self) -> int:
        return self._reader.tell()

    def close(self) -> None:
        self._open_reader = None
        super().close()


class Writer(io.BufferedIOBase):
    """Compresses what is written to it. After a failed write the file stays incomplete, so that no reader takes it for whole."""

    mode = "wb"
    _is_open = False
    _own_file: IO[bytes] | None = None

    def __init__(self, file: Path | IO[bytes], action: str, compressor: Compressor, base: BaseSource) -> None:
        opened_base = open_base(base)
        # A wrong setting must fail before the file is emptied.
        compressor.compress(b"", b"", opened_base)
        if isinstance(file, str | bytes | os.PathLike):
            refuse_to_replace(base, file)
            file = self._own_file = builtins.open(file, action + "b")
        elif not hasattr(file, "write"):
            raise TypeError(f"file must be a path or a binary file object, not {type(file).__name__}")
        self.name = getattr(file, "name", "")
        self._file, self._writer, self._position, self._is_open = file, compressor.writer(file, opened_base), 0, True

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._file.fileno()

    def seekable(self) -> bool:
        # Text gets a byte order mark only from a file that says so, and is at its start.
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        """Moves forward by writing zeros, as gzip does."""
        gap = offset - self._position if whence == os.SEEK_SET else offset
        if gap < 0 or whence not in (os.SEEK_SET, os.SEEK_CUR):
            raise OSError("a compressed file that is being written can seek only forward")
        for start in range(0, gap, BUFFER_BYTES):
            self.write(bytes(min(gap - start, BUFFER_BYTES)))
        return self._position

    def write(self, data: ReadableBuffer, /) -> int:
        if self.closed:
            raise ValueError("I/O operation on closed file")
        if not memoryview(data).c_contiguous:
            raise BufferError("the buffer is not contiguous in C's order; write its `tobytes()`, with the order that you want")
        written = self._writer.write(data)
        self._position += written
        return written

    def tell(self) -> int:
        return self._position

    def flush(self) -> None:
        """Writes out all that has been given so far. Each flush ends a block, which costs about 25 bytes or more."""
        super().flush()
        if self._is_open:
            self._writer.flush()

    def close(self) -> None:
        was_open, self._is_open = self._is_open, False
        try:
            if was_open:
                self._writer.finish(b"")
        finally:
            super().close()
            if self._own_file is not None:
                self._own_file.close()
