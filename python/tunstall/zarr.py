"""A codec for Zarr's format 3, as in `zarr.create_array(..., compressors=TunstallCodec())`."""

import asyncio
import math
from dataclasses import dataclass
from typing import Any, Self, Unpack

from zarr.abc.buffer import Buffer
from zarr.abc.codec import BytesBytesCodec
from zarr.core.array_spec import ArraySpec

from ._buffers import compress_parts, decompress
from ._items import Items, items_of_dtype
from ._native import Compressor
from ._types import Options


def items_of_chunk(chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Items | None:
    """What a chunk holds, unless a codec before this one made a shard of it or changed its size."""
    given: Any = chunk_spec.dtype
    # Before Zarr 3.1 it is NumPy's own.
    dtype = given.to_native_dtype() if hasattr(given, "to_native_dtype") else given
    if len(chunk_bytes) != math.prod(chunk_spec.shape) * dtype.itemsize:
        return None
    # Zarr writes little-endian values, whatever the array has.
    return items_of_dtype(dtype.newbyteorder("<"), chunk_spec.shape)


@dataclass(frozen=True)
class TunstallCodec(BytesBytesCodec):
    """Compresses each chunk with `tunstall.compress`, and takes its options. In an array's metadata its name is "tunstall"."""

    is_fixed_size = False

    # Pairs, because Zarr hashes its codecs.
    options: tuple[tuple[str, Any], ...]

    def __init__(self, **options: Unpack[Options]) -> None:
        # A wrong option fails now, and not at the first chunk.
        Compressor(**options)
        object.__setattr__(self, "options", tuple(sorted(options.items())))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        return cls(**data.get("configuration", {}))

    def to_dict(self) -> dict[str, Any]:
        return {"name": "tunstall", "configuration": dict(self.options)}

    @property
    def _options(self) -> Any:
        return dict(self.options)

    def _encode_sync(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        packed = compress_parts(b"", chunk_bytes.as_numpy_array(), items_of_chunk(chunk_bytes, chunk_spec), None, self._options)
        return chunk_spec.prototype.buffer.from_bytes(packed)

    def _decode_sync(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return chunk_spec.prototype.buffer.from_bytes(decompress(chunk_bytes.as_numpy_array()))

    async def _encode_single(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._encode_sync, chunk_bytes, chunk_spec)

    async def _decode_single(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._decode_sync, chunk_bytes, chunk_spec)

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the size of a compressed chunk depends on its data")
