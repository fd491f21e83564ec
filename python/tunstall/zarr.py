"""A codec for Zarr's format 3, as in `zarr.create_array(..., compressors=TunstallCodec())`."""

import asyncio
from dataclasses import dataclass
from typing import Any, Self, Unpack

from zarr.abc.buffer import Buffer
from zarr.abc.codec import BytesBytesCodec
from zarr.core.array_spec import ArraySpec

from ._buffers import compress, decompress
from ._native import Compressor
from ._types import Options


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

    def _encode_sync(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return chunk_spec.prototype.buffer.from_bytes(compress(chunk_bytes.as_numpy_array(), **dict(self.options)))

    def _decode_sync(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return chunk_spec.prototype.buffer.from_bytes(decompress(chunk_bytes.as_numpy_array()))

    async def _encode_single(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._encode_sync, chunk_bytes, chunk_spec)

    async def _decode_single(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._decode_sync, chunk_bytes, chunk_spec)

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the size of a compressed chunk depends on its data")
