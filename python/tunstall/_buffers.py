"""Compression in memory."""

import io
from typing import Unpack

from ._native import Compressor, Error, Reader
from ._types import Buffer, Options


def compress(data: Buffer, **options: Unpack[Options]) -> bytes:
    """Compresses any buffer. The result is what `tunstall encode` writes for the same bytes.

    The buffer is read in place if it is contiguous. Do not change it from another thread during the call.

    Args:
        type: What the data holds: "bytes", "bit", or little-endian numbers such as "i16", "f32" or "bf16". By default, the
            header of a WAV, .npy or safetensors file decides, or else a trial does.
        channels: How many channels of numbers are interleaved. It needs `type`.
        lines: Encode each line alone, so that `tunstall decode --rows` can fetch one.
        prefer: "size" gives up no size for speed, "speed" up to 6 % and "fastest" up to 12 %. The default is 1.5 %.
        block_size: The bytes in a block, up to 4 MiB. The default is 64 KiB.
        threads: The number of threads, or 0 for one per core. It does not change the result.

    >>> decompress(compress(b"ab" * 1000)) == b"ab" * 1000
    True
    """
    output = io.BytesIO()
    Compressor(**options).writer(output).finish(data)
    # This hands over the buffer, and does not copy it.
    return output.getvalue()


def decompress(data: Buffer, max_size: int | None = None) -> bytes:
    """Decompresses what `compress` or the command wrote, or several such results joined end to end.

    Raises `Error` if the data is damaged, or if the result would be longer than `max_size` bytes. The size is checked before
    the result is allocated, so give `max_size` for data that you do not trust.
    """
    reader = Reader.of_buffer(data)
    size = reader.remaining()
    check_size(size, max_size)
    return reader.read_rest(size)


def check_size(size: int, max_size: int | None) -> None:
    if max_size is not None and size > max_size:
        raise Error(f"the data decodes to {size} bytes, which is more than the limit of {max_size} that max_size sets")


def read(reader: Reader, size: int) -> bytes:
    """Reads `size` bytes, or fewer if the data ends first."""
    buffer = bytearray(size)
    return bytes(memoryview(buffer)[: reader.fill_buffer(buffer)])
