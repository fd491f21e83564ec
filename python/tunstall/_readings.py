"""Packets of a sensor's readings."""

from __future__ import annotations

import base64
import numbers
import os
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any, NamedTuple, Self

from ._native import Error, Fields
from ._types import Buffer, Path

# Reading stops just past the limit of a spec.
MOST_SPEC_BYTES = 64 << 20


class Field(NamedTuple):
    name: str
    type: str
    decimals: int
    is_optional: bool

    def reading(self, value: int | None) -> Any:
        if value is None or self.decimals == 0 and self.type != "time":
            return value
        return datetime.fromtimestamp(value, UTC) if self.type == "time" else value / 10**self.decimals

    def value(self, reading: Any) -> int | None:
        """Raises `ValueError` with what is wrong with the reading."""
        # NaN is how NumPy and pandas say that a reading is missing.
        if reading is None or isinstance(reading, numbers.Real | datetime) and reading != reading:  # noqa: PLR0124
            if not self.is_optional:
                raise ValueError("has no value, and is not optional")
            return None
        if self.type == "time" and isinstance(reading, datetime):
            if reading.utcoffset() is None:
                raise ValueError("has a time with no zone; give it a `tzinfo`, such as `datetime.UTC`")
            reading = reading.timestamp()
        if not isinstance(reading, numbers.Real | Decimal):
            raise ValueError(f"has {reading!r}, which is not a {'time' if self.type == 'time' else 'number'}")  # noqa: TRY004
        # NumPy's narrow numbers would overflow or round when they are scaled.
        scaled: Any = (reading.item() if hasattr(reading, "item") else reading) * 10**self.decimals
        least = -(1 << 31) if self.type == "i32" else 0
        if not least - 0.5 < scaled < least + (1 << 32) - 0.5:
            raise ValueError(f"has {reading!r}, which does not fit its 32 bits")
        whole: int = round(scaled)
        return whole


class Readings:
    """Decodes and encodes the packets of a spec with fields, as generated Rust, C and JavaScript do.

    A row is a dict. A time is a `datetime` in UTC, a field with decimals is a float, and a missing value is None.

    >>> readings = Readings.from_toml("field = [{ name = 'temp_c', decimals = 2 }]")
    >>> [packet] = readings.encode([{"temp_c": 19.95}])
    >>> readings.decode(packet)
    [{'temp_c': 19.95}]
    """

    def __init__(self, spec: bytes, label: str) -> None:
        """Use `from_toml` or `from_file`."""
        self._arguments, self._packets = (spec, label), Fields(spec, label)
        self._fields = [Field(*meaning) for meaning in self._packets.meanings()]

    def __reduce__(self) -> tuple[type[Self], tuple[bytes, str]]:
        return type(self), self._arguments

    @classmethod
    def from_toml(cls, text: str) -> Self:
        """Reads the text of a spec."""
        return cls(text.encode(), "<spec>")

    @classmethod
    def from_file(cls, path: Path) -> Self:
        """Reads a spec file, such as `tunstall train --csv` writes."""
        with open(path, "rb") as file:
            return cls(file.read(MOST_SPEC_BYTES), os.fsdecode(path))

    @property
    def fields(self) -> list[str]:
        """The names of the fields, in order."""
        return [field.name for field in self._fields]

    @property
    def fingerprint(self) -> int:
        """Specs with the same fingerprint have the same packets."""
        return self._packets.fingerprint()

    def decode(self, packet: Buffer | str) -> list[dict[str, Any]]:
        """The rows of a packet, which padding of 00 or FF may follow. Text is taken as Base64.

        Raises `Error` if the packet is damaged, or is from another spec.
        """
        if isinstance(packet, str):
            try:
                digits = packet.strip().rstrip("=")
                packet = base64.b64decode(digits + "=" * (-len(digits) % 4), validate=True)
            except ValueError as error:
                raise Error(f"the text is not a packet in Base64: {error}") from None
        return [
            {field.name: field.reading(value) for field, value in zip(self._fields, row)} for row in self._packets.rows(packet)
        ]

    def encode(self, rows: Iterable[Mapping[str, Any]], packet: int = 51) -> list[bytes]:
        """Packs the rows into packets of at most `packet` bytes. Each value is rounded to its field's decimals.

        Raises `Error` for a row that lacks a field, has an unknown one, or fits no packet.
        """
        return self._packets.packets([self._values(number, row) for number, row in enumerate(rows)], packet)

    def _values(self, number: int, row: Mapping[str, Any]) -> list[int | None]:
        if not isinstance(row, Mapping):
            raise TypeError(f"row {number} is a {type(row).__name__}, and not a dict")
        if unknown := row.keys() - self.fields:
            raise Error(f"row {number} has the unknown field {min(map(repr, unknown))}; the fields are {', '.join(self.fields)}")
        values = []
        for field in self._fields:
            if field.name not in row:
                raise Error(f"row {number} lacks the field {field.name!r}")
            try:
                values.append(field.value(row[field.name]))
            except (ValueError, ArithmeticError) as error:
                raise Error(f"in row {number}, the field {field.name!r} {error}") from None
        return values
