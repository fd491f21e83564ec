"""Compression in memory."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Unpack, overload

from ._base import open_base
from ._items import Items, as_buffer, items_of, writable_bytes
from ._native import Code, Compressor, Error, Reader, encode_frame
from ._types import BaseSource, Buffer, Options

# A longer input is compressed in steps, between which Ctrl-C can stop it.
SHORT_INPUT = 8 << 20
USUAL_COMPRESSOR = Compressor()


def compress(data: Buffer, *, base: BaseSource = None, codes: Sequence[Code] = (), **options: Unpack[Options]) -> bytes:
    """Compresses any buffer. An array gives its type, byte order and shape, but the result holds only its bytes, in C's order.

    The buffer is read in place if it is contiguous. Do not change it from another thread during the call.

    Args:
        base: Store only the differences from this path, file object or buffer. `decompress` then needs the same base.
        codes: Use the best of these codes for each block, and train none. `decompress` then needs them all.
        type: What the data holds: "bytes", "bit", or little-endian numbers such as "i16", "f32" or "bf16". By default, the
            array or the header of a WAV, .npy or safetensors file decides, or else a sample does.
        channels: How many channels of numbers are interleaved. It needs `type`.
        lines: Encode each line alone, so that `tunstall decode --rows` can fetch one.
        prefer: "size" gives up no size for speed, "speed" up to 6 % and "fastest" up to 12 %. The default is 1.5 %.
        block_size: The bytes in a block, up to 4 MiB. The default is 64 KiB, or 1 MiB for numbers.
        threads: The number of threads, or 0 for one per core. It does not change the result.

    >>> decompress(compress(b"ab" * 1000)) == b"ab" * 1000
    True
    """
    if codes:
        if base is not None or options:
            raise TypeError("`codes` decide how the data is compressed, so they take no base and no other option")
        return encode_frame(as_buffer(data), codes)
    return compress_parts(b"", as_buffer(data), items_of(data), base, options)


def compress_parts(header: bytes, data: Buffer, items: Items | None, base: BaseSource, options: Options) -> bytes:
    compressor = Compressor(**options) if options else USUAL_COMPRESSOR
    if items is not None:
        compressor = compressor.for_array(*items)
    if memoryview(data).nbytes <= SHORT_INPUT:  # type: ignore[arg-type]
        return compressor.compress(header, data, open_base(base))
    output = io.BytesIO()
    writer = compressor.writer(output, open_base(base))
    writer.write(header)
    writer.finish(data)
    # This hands over the buffer, and does not copy it.
    return output.getvalue()


@overload
def decompress(
    data: Buffer, max_size: int | None = None, *, out: None = None, base: BaseSource = None, codes: Sequence[Code] = ()
) -> bytes: ...
@overload
def decompress(
    data: Buffer, max_size: int | None = None, *, out: Buffer, base: BaseSource = None, codes: Sequence[Code] = ()
) -> int: ...
def decompress(
    data: Buffer, max_size: int | None = None, *, out: Buffer | None = None, base: BaseSource = None, codes: Sequence[Code] = ()
) -> bytes | int:
    """Decompresses what `compress` or the command wrote, or several such results joined end to end.

    Raises `Error` if the data is damaged, or if the result would be longer than `max_size` bytes. The size is checked before
    the result is allocated, so give `max_size` for data that you do not trust.

    With `out`, it writes to the start of that buffer, and returns the number of bytes. `codes` are for data that was
    compressed with them, or with `tunstall encode --spec`.
    """
    reader = Reader.of_buffer(data, open_base(base), codes)
    size = reader.remaining()
    check_size(size, max_size)
    if out is None:
        return reader.read_rest(size)
    room = writable_bytes(out)
    if size > len(room):
        raise Error(f"the data decodes to {size} bytes, but `out` has room for {len(room)}")
    read_to_end(reader, room[:size])
    return size


def read_to_end(reader: Reader, out: Buffer) -> None:
    reader.read_exactly(out)
    # Reading past the end checks the end mark.
    reader.read_rest(0)


def check_size(size: int, max_size: int | None) -> None:
    if max_size is not None and size > max_size:
        raise Error(f"the data decodes to {size} bytes, which is more than the limit of {max_size} that max_size sets")


def read(reader: Reader, size: int) -> bytes:
    """Reads `size` bytes, or fewer if the data ends first."""
    buffer = bytearray(size)
    return bytes(memoryview(buffer)[: reader.fill_buffer(buffer)])
