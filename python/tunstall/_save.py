"""Saves tensors as a compressed safetensors file."""

from __future__ import annotations

import contextlib
import json
import math
import os
import shutil
from collections.abc import Iterator, Mapping
from typing import IO, Any

from ._base import open_base, refuse_to_replace
from ._frameworks import TYPES, dtype_of, item_bytes, pieces_of
from ._native import Compressor, Error
from ._tensors import LENGTH_BYTES, LONGEST_HEADER
from ._types import BaseSource, Path

METADATA = "__metadata__"


def save_file(
    tensors: Mapping[str, Any],
    filename: Path,
    metadata: Mapping[str, str] | None = None,
    base: BaseSource = None,
    threads: int = 1,
) -> None:
    """Saves NumPy arrays or PyTorch tensors as a compressed safetensors file. It makes no copy of the model.

    A tensor may have any strides, and be on any device. Tensors that share memory are each saved whole. The file gets its name
    only when it is complete, so a failed save leaves an earlier file as it was.

    Args:
        metadata: Free-form text for the file's header.
        base: A safetensors file, which may be compressed. Tensors that have the same name, type and shape in it are stored as
            differences. Loading then needs the same base, so losing the base loses the model.
        threads: The number of threads, or 0 for one per core. It does not change the file.
    """
    names, header = write_header(tensors, metadata)
    compressor, opened_base = Compressor(threads=threads), open_base(base)
    refuse_to_replace(base, filename)
    with replacing(os.fsdecode(filename)) as file:
        writer = compressor.writer(file, opened_base)
        writer.write(header)
        for name in names:
            for piece in pieces_of(tensors[name]):
                writer.write(piece)
        writer.finish(b"")


def write_header(tensors: Mapping[str, Any], metadata: Mapping[str, str] | None) -> tuple[list[str], bytes]:
    """The tensors' names in the order of the file, and the bytes before their values."""
    if not isinstance(tensors, Mapping) or not all(isinstance(name, str) for name in tensors):
        raise TypeError("tensors must be a dict whose keys are names, such as a model's `state_dict()`")
    if METADATA in tensors:
        raise Error(f"safetensors keeps the name {METADATA!r} for the metadata; rename that tensor")
    entries: dict[str, Any] = {}
    if metadata is not None:
        if not isinstance(metadata, Mapping) or not all(isinstance(text, str) for pair in metadata.items() for text in pair):
            raise TypeError("metadata must be a dict whose keys and values are all `str`")
        entries[METADATA] = dict(metadata)
    dtypes, order, end = {name: dtype_of(name, tensor) for name, tensor in tensors.items()}, list(TYPES), 0
    names = sorted(dtypes, key=lambda name: (order.index(dtypes[name]), name))
    for name in names:
        shape, start = list(tensors[name].shape), end
        end += math.prod(shape) * item_bytes(dtypes[name])
        entries[name] = {"dtype": dtypes[name], "shape": shape, "data_offsets": [start, end]}
    text = json.dumps(entries, ensure_ascii=False, separators=(",", ":")).encode()
    # Spaces align the values.
    text += b" " * (-len(text) % 8)
    if len(text) > LONGEST_HEADER:
        raise Error(f"the names and the metadata take {len(text)} bytes, and safetensors allows {LONGEST_HEADER}")
    return names, len(text).to_bytes(LENGTH_BYTES, "little") + text


@contextlib.contextmanager
def replacing(path: str) -> Iterator[IO[bytes]]:
    """A new file, which takes the place of the one at `path` if the block succeeds."""
    exists = os.path.exists(path)
    if exists and not os.path.isfile(path):
        with open(path, "wb") as device:
            yield device
        return
    target = os.path.realpath(path)
    unfinished = os.path.join(os.path.dirname(target), f".tunstall-{os.urandom(6).hex()}.tmp")
    try:
        file = open(unfinished, "xb")  # noqa: SIM115 - it is closed below.
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None
    try:
        with file:
            if exists:
                shutil.copymode(target, unfinished)
            yield file
            if exists:
                # Otherwise a power cut could leave neither the old data nor the new.
                file.flush()
                os.fsync(file.fileno())
        os.replace(unfinished, target)
    except BaseException:
        with contextlib.suppress(OSError):
            os.remove(unfinished)
        raise
