"""The `base` that data is compressed against."""

import os
from typing import Any

from ._items import as_buffer
from ._native import Base, Error
from ._types import BaseSource


def open_base(base: BaseSource) -> Base | None:
    source: Any = base
    if source is None:
        return None
    if is_path(source):
        if os.path.exists(source) and not os.path.isfile(source):
            raise Error(f"the base must be an ordinary file, because it is read out of order, and {os.fspath(source)!r} is not")
        return Base.of_path(os.fsdecode(source))
    if hasattr(source, "read"):
        return Base.of_file(source)
    try:
        return Base.of_buffer(as_buffer(source))
    except TypeError:
        raise TypeError(f"base must be a path, a binary file object or a buffer, not {type(source).__name__}") from None


def refuse_to_replace(base: BaseSource, output: Any) -> None:
    """Raises `Error` if the path `output` names the file of the `base`."""
    source: Any = base
    try:
        of_base = os.fstat(source.fileno()) if hasattr(source, "read") else os.stat(source) if is_path(source) else None
        is_same = of_base is not None and os.path.samestat(of_base, os.stat(output))
    except (OSError, AttributeError):
        return
    if is_same:
        raise Error("the output would replace its own base, and could then never be read; give it another name")


def is_path(base: object) -> bool:
    """Unlike a file's name, a base that is given as `bytes` is the data itself."""
    return isinstance(base, str | os.PathLike)
