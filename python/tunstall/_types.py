"""Types that the calls share."""

from os import PathLike
from typing import IO, TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

if TYPE_CHECKING:
    import typing_extensions
    from numpy.typing import NDArray

# NumPy's own types say that an array is a buffer only from Python 3.12 on.
Buffer: TypeAlias = "typing_extensions.Buffer | NDArray[Any]"
Path: TypeAlias = str | bytes | PathLike[str] | PathLike[bytes]
# A path, a binary file object that can seek, or the data itself.
BaseSource: TypeAlias = "str | PathLike[str] | IO[bytes] | Buffer | None"


class Options(TypedDict, total=False):
    """The keyword arguments of the calls that compress. `tunstall.compress` explains them."""

    type: str | None
    channels: int
    lines: bool
    prefer: Literal["size", "speed", "fastest"] | None
    block_size: int | None
    threads: int
