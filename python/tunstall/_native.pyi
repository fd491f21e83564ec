from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Literal, final

from _typeshed import SupportsRead, SupportsWrite

from ._types import Buffer

__all__ = [
    "VERSION",
    "Base",
    "Code",
    "Compressor",
    "Error",
    "Fields",
    "Reader",
    "Writer",
    "parse_safetensors_header",
    "run_command",
    "thread_count",
]

VERSION: str

class Error(ValueError):
    """Bad input, such as damaged data or a wrong spec. The message names the cause."""

@final
class Code:
    """A Tunstall code: a dictionary of words, with an encoder and a decoder."""

    @staticmethod
    def from_toml(text: str) -> Code:
        """Builds the code that the text of a spec describes."""
    @staticmethod
    def from_file(path: str | PathLike[str]) -> Code:
        """Builds the code that a spec file describes."""
    @staticmethod
    def from_bytes(data: Buffer) -> Code:
        """Loads a code from what `to_bytes` gave."""
    @staticmethod
    def for_records(records: Iterable[Buffer | str]) -> Code:
        """Trains a code for short records that are each encoded alone."""
    @staticmethod
    def for_data(data: Buffer | str, *, type: str = "bytes", channels: int = 1) -> Code:
        """Trains a code for one long input."""
    def to_bytes(self) -> bytes:
        """The code in its stored form."""
    @property
    def words(self) -> list[bytes]:
        """The words, in the order of their codewords."""
    @property
    def bits(self) -> int:
        """The width of a codeword."""
    @property
    def fingerprint(self) -> int:
        """A hash of the code."""
    def encode(self, data: Buffer | str) -> bytes:
        """Encodes `data` as a message."""
    def decode(self, message: Buffer, max_size: int | None = None) -> bytes:
        """Decodes a message of at most `max_size` bytes."""
    def _repr_svg_(self) -> str: ...

@final
class Base:
    @staticmethod
    def of_buffer(data: Buffer) -> Base: ...
    @staticmethod
    def of_file(file: SupportsRead[bytes]) -> Base: ...
    @staticmethod
    def of_path(path: str) -> Base: ...

@final
class Compressor:
    def __new__(
        cls,
        *,
        type: str | None = None,
        channels: int = 1,
        lines: bool = False,
        prefer: Literal["size", "speed", "fastest"] | None = None,
        block_size: int | None = None,
        threads: int = 1,
    ) -> Compressor: ...
    def for_array(self, type: str, is_big_endian: bool, shape: Sequence[int]) -> Compressor: ...
    def compress(self, first: bytes, last: Buffer, base: Base | None) -> bytes: ...
    def writer(self, file: SupportsWrite[bytes], base: Base | None) -> Writer: ...

@final
class Writer:
    def write(self, data: Buffer) -> int: ...
    def flush(self) -> None: ...
    def finish(self, last: Buffer) -> None: ...

@final
class Reader:
    @staticmethod
    def of_buffer(data: Buffer, base: Base | None = None) -> Reader: ...
    @staticmethod
    def of_file(file: SupportsRead[bytes], base: Base | None) -> Reader: ...
    @staticmethod
    def of_path(path: str, base: Base | None) -> Reader: ...
    def for_another_thread(self, base: Base | None) -> Reader: ...
    def remaining(self) -> int: ...
    def read_rest(self, len: int) -> bytes: ...
    def fill_buffer(self, buffer: Buffer) -> int: ...
    def read_exactly(self, buffer: Buffer) -> None: ...
    def read_once(self, buffer: Buffer) -> int: ...
    def seek(self, offset: int, whence: int = 0) -> int: ...
    def tell(self) -> int: ...

@final
class Fields:
    def __new__(cls, text: bytes, path: str) -> Fields: ...
    def meanings(self) -> list[tuple[str, str, int, bool]]: ...
    def fingerprint(self) -> int: ...
    def rows(self, packet: Buffer) -> list[list[int | None]]: ...
    def packets(self, rows: list[list[int | None]], room: int) -> list[bytes]: ...

def parse_safetensors_header(json: bytes) -> tuple[list[tuple[str, str, list[int], tuple[int, int]]], dict[str, str] | None]: ...
def run_command(arguments: list[str]) -> int: ...
def thread_count(threads: int) -> int: ...
