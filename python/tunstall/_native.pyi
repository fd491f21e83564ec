from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, SupportsFloat, final, overload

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
    "encode_frame",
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
    def from_weights(
        weights: Mapping[Any, SupportsFloat | str] | Iterable[SupportsFloat | str],
        *,
        size: int | None = None,
        bits: int | None = None,
        method: Literal["tunstall", "textbook", "plural"] | None = None,
        max_word_len: int | None = None,
    ) -> Code:
        """Builds the code for a dict of symbols and their weights, or for the weights of the bytes 0, 1, 2 and so on."""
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
    def for_data(data: Buffer | str, *, type: str | None = None, channels: int = 1) -> Code:
        """Trains a code for one long input."""
    def to_bytes(self) -> bytes:
        """The code in its stored form."""
    def to_toml(self) -> str:
        """A spec that has the same messages."""
    @property
    def words(self) -> list[Any]:
        """The words, in the order of their codewords. A word is bytes, or a list of names."""
    @property
    def probabilities(self) -> list[float] | None:
        """The probability of each word."""
    @property
    def mean_word_len(self) -> float | None:
        """The symbols that a codeword stands for, on average."""
    @property
    def rate(self) -> float | None:
        """The code's bits per symbol."""
    @property
    def entropy(self) -> float | None:
        """The source's entropy, in bits per symbol."""
    @property
    def huffman_rate(self) -> float | None:
        """The rate of Huffman's code for single symbols."""
    @property
    def bits(self) -> int:
        """The width of a codeword."""
    @property
    def fingerprint(self) -> int:
        """A hash of the code."""
    def parse(self, symbols: Buffer | Sequence[str] | Sequence[int]) -> list[int]:
        """The codewords of `symbols`."""
    @overload
    def encode(self, data: Buffer | Sequence[str] | Sequence[int], *, out: None = None) -> bytes:
        """Encodes `data` as a message."""
    @overload
    def encode(self, data: Buffer | Sequence[str] | Sequence[int], *, out: Buffer) -> int:
        """Encodes `data` into `out`, and returns the message's length."""
    @overload
    def decode(self, message: Buffer, max_size: int | None = None, *, out: None = None) -> bytes | Any:
        """Decodes a message to at most `max_size` bytes, or to a list of names."""
    @overload
    def decode(self, message: Buffer, max_size: int | None = None, *, out: Buffer) -> int:
        """Decodes a message into `out`, and returns the number of bytes."""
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
    def of_buffer(data: Buffer, base: Base | None, codes: Iterable[Code]) -> Reader: ...
    @staticmethod
    def of_file(file: SupportsRead[bytes], base: Base | None, codes: Iterable[Code]) -> Reader: ...
    @staticmethod
    def of_path(path: str, base: Base | None, codes: Iterable[Code]) -> Reader: ...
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

def encode_frame(data: Buffer, codes: Iterable[Code]) -> bytes: ...
def parse_safetensors_header(json: bytes) -> tuple[list[tuple[str, str, list[int], tuple[int, int]]], dict[str, str] | None]: ...
def run_command(arguments: list[str]) -> int: ...
def thread_count(threads: int) -> int: ...
