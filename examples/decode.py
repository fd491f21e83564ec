#!/usr/bin/env python3
"""Decodes a message with the JSON from `tunstall generate --format json`.

Usage: decode.py CODEC.json MESSAGE > DECODED
"""

import json
import math
import sys
import zlib
from typing import Any

Codec = dict[str, Any]


class Bits:
    """Reads fields from the least significant bit up."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.position = 0

    def read(self, width: int) -> int:
        start, self.position = self.position, self.position + width
        if self.position > 8 * len(self.data):
            raise ValueError("the message ends too soon")
        window = int.from_bytes(self.data[start // 8 : (self.position + 7) // 8], "little")
        return (window >> start % 8) % (1 << width)

    def skip_padding(self) -> None:
        if self.read(-self.position % 8):
            raise ValueError("the padding is not zero")


def read_count(bits: Bits) -> int:
    count = 0
    for shift in range(0, 64, 7):
        byte = bits.read(8)
        count |= (byte & 0x7F) << shift
        if (byte == 0 and shift) or count >> 64:
            break
        if byte < 0x80:
            return count
    raise ValueError("the count is malformed")


def refuse_container(data: bytes) -> None:
    """A long message can start as a frame or a column does, so only a checksum that holds settles it."""
    if data[:5] in (b"\x89TUN\x01", b"\x89TUN\x02", b"\x89TUN\x03") and len(data) > 5:
        name, checked = "frame", data[: 9 + min(data[4], 2) + 8 * data[5]]
    elif data[:5] == b"\x89TUC\x01":
        name, checked = "column", data
    else:
        return
    if zlib.crc32(checked[:-4]) == int.from_bytes(checked[-4:], "little"):
        raise ValueError(f"this is a {name}, and not a bare message; `tunstall encode --raw` writes one")


def read_symbols(codec: Codec, bits: Bits, count: int) -> list[int]:
    """This is the whole of a Tunstall decoder."""
    symbols: list[int] = []
    while len(symbols) < count:
        codeword = bits.read(codec["bits"])
        if codeword >= len(codec["words"]):
            raise ValueError(f"codeword {codeword} is unassigned")
        symbols += codec["words"][codeword]
    return symbols[:count]


def read_planes(bits: Bits, shift: int) -> list[int]:
    raw, done = [0] * 64, 0
    while done < shift:
        width = next(width for width in (8, 4, 2, 1) if done + width <= shift)
        for byte in range(8 * width):
            for place in range(byte, 64, 8 * width):
                raw[place] |= bits.read(width) << done
        done += width
    return raw


def read_lone(bits: Bits, width: int, shift: int = 0) -> int:
    top = bits.read(width.bit_length() - 1)
    if top + shift >= width:
        raise ValueError("a value is too large")
    return bits.read(top) | 1 << top if top else bits.read(1)


def read_gamma(bits: Bits, width: int, shift: int) -> int:
    top = 0
    while not bits.read(1):
        top += 1
        if top + shift >= width:
            raise ValueError("a value is too large")
    return (bits.read(top) | 1 << top) - 1


def read_head(codec: Codec, bits: Bits, width: int) -> tuple[int, int]:
    """A block's shift, and the zero bits that it left out."""
    shift = bits.read(width.bit_length() - 1) if codec["scale"] else 0
    zeros = codec["zero_bits"] * bits.read(1) if "zero_bits" in codec else 0
    return shift if codec["scale"] else width - (5 if codec["type"] == "f16" else 8) - zeros, zeros


def add_zeros(codec: Codec, residual: int, zeros: int) -> int:
    has_sign = not codec["scale"] or codec["differences"] or codec["type"].startswith("i")
    sign = residual & 1 if has_sign else 0
    return ((residual + sign) << zeros) - sign if codec["scale"] else (residual ^ sign) << zeros | sign


def read_exponents(codec: Codec, bits: Bits, symbols: list[int]) -> list[int]:
    """A block's exponents, if the codec has a window of them. Other symbols stay as they are."""
    if "top_exponent" not in codec:
        return symbols
    are_listed, width = 15 in symbols and bits.read(1), 5 if codec["type"] == "f16" else 8

    def escaped() -> int:
        return bits.read(width) if are_listed and bits.read(1) else 0

    return [codec["top_exponent"] - symbol if symbol < 15 else escaped() for symbol in symbols]


def read_residuals(codec: Codec, bits: Bits, count: int, width: int) -> dict[int, int]:
    channels, read_escape = codec["channels"], read_lone if codec.get("outliers") else read_gamma
    firsts = min(count, codec["differences"] * channels)
    residuals = {at: read_lone(bits, width) for at in range(firsts)}
    # 128 stripes are a whole number of chunks.
    for stripe in range(firsts, count, 64 * channels * 128):
        end = min(count, stripe + 64 * channels * 128)
        starts = [at + channel for at in range(stripe, end, 64 * channels) for channel in range(channels)]
        blocks = [range(start, end, channels)[:64] for start in starts if start < end]
        for first in range(0, len(blocks), 128):
            chunk = blocks[first : first + 128]
            heads = [read_head(codec, bits, width) for _ in chunk]
            bits.skip_padding()
            planes = [read_planes(bits, shift) if len(block) == 64 else [] for block, (shift, _) in zip(chunk, heads)]
            symbols = iter(read_symbols(codec, bits, sum(map(len, chunk))))
            for block, (shift, zeros), raw in zip(chunk, heads, planes):
                raw = raw or [bits.read(shift) for _ in block]
                for at, low, quotient in zip(block, raw, read_exponents(codec, bits, [next(symbols) for _ in block])):
                    if quotient == 15 and codec["scale"]:
                        quotient += read_escape(bits, width, shift)
                    residuals[at] = add_zeros(codec, quotient << shift | low, zeros) % (1 << width)
            bits.skip_padding()
    bits.skip_padding()
    return residuals


def read_numbers(codec: Codec, bits: Bits, count: int) -> bytes:
    if "step" in codec or "decimals" in codec or codec["type"].endswith(("24", "64")):
        raise ValueError("this example does not read scaled numbers: 24 or 64 bits, `step` or `decimals`")
    width, channels = int(codec["type"].lstrip("uibf")), codec["channels"]
    residuals = read_residuals(codec, bits, count, width)
    values: list[int] = []
    for at in range(count):
        value, order = residuals[at], min(codec["differences"], at // channels)
        if not codec["scale"]:
            value = value >> 1 | value << (width - 1)
        elif order or codec["type"].startswith("i"):
            value = (value >> 1) ^ -(value & 1)
        for back in range(1, order + 1):
            value -= (-1) ** back * math.comb(order, back) * values[at - back * channels]
        values.append(value % (1 << width))
    return b"".join(value.to_bytes(width // 8, codec.get("byte_order", "little")) for value in values)


def decode(codec: Codec, message: bytes) -> bytes:
    """Gives bytes, UTF-8, packed bits or the numbers' bytes. It ignores what follows the message, as in a packet."""
    refuse_container(message)
    bits = Bits(message)
    count = read_count(bits)
    if "differences" in codec:
        return read_numbers(codec, bits, count)
    symbols = read_symbols(codec, bits, count)
    bits.skip_padding()
    if codec["type"] == "char":
        return "".join(map(chr, symbols)).encode()
    if codec["type"] == "bit":
        if count % 8:
            raise ValueError(f"{count} bits are no whole number of bytes")
        places = range(8) if codec["bit_order"] == "lsb" else range(7, -1, -1)
        return bytes(sum(bit << place for bit, place in zip(symbols[at:at + 8], places)) for at in range(0, count, 8))
    return bytes(symbols)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        with open(sys.argv[1], encoding="utf-8") as description, open(sys.argv[2], "rb") as stored:
            sys.stdout.buffer.write(decode(json.load(description), stored.read()))
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")
