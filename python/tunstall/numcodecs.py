"""The codec that `numcodecs.get_codec({"id": "tunstall"})` gives, which also serves Zarr's format 2."""

from typing import Any, Unpack

from numcodecs.abc import Codec
from numcodecs.compat import ensure_contiguous_ndarray, ensure_ndarray

from ._buffers import compress, decompress, read_to_end
from ._items import is_numpy_array
from ._native import Compressor, Error, Reader
from ._types import Options


class Tunstall(Codec):  # type: ignore[misc]
    """Compresses each chunk with `tunstall.compress`, and takes its options."""

    codec_id = "tunstall"

    def __init__(self, **options: Unpack[Options]) -> None:
        # A wrong option fails now, and not at the first chunk.
        Compressor(**options)
        # The base class takes the attributes for the configuration.
        for name, value in options.items():
            setattr(self, name, value)

    def encode(self, buf: Any) -> bytes:
        """Compresses the memory of a contiguous buffer."""
        array = buf if is_numpy_array(buf) else ensure_ndarray(buf)
        if not array.flags.forc or array.dtype.hasobject:
            # This raises the usual error.
            ensure_contiguous_ndarray(buf)
        return compress(array.T if array.flags.fnc else array, **vars(self))

    def decode(self, buf: Any, out: Any = None) -> Any:
        """Decompresses a chunk. If `out` is given, it must have the chunk's size."""
        if out is None:
            return decompress(ensure_contiguous_ndarray(buf))
        reader, room = Reader.of_buffer(ensure_contiguous_ndarray(buf), None, ()), ensure_contiguous_ndarray(out).view("u1")
        if (size := reader.remaining()) != room.nbytes:
            raise Error(f"the chunk decodes to {size} bytes, but `out` has {room.nbytes}")
        read_to_end(reader, room)
        return out
