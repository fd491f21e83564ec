#!/usr/bin/env python3
"""Decodes a message with the JSON from `tunstall generate --format json`.

Usage: decode.py CODEC.json MESSAGE > DECODED
"""

import json
import math
import sys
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
        count |= bits.read(7) << shift
        if not bits.read(1):
            return count
    raise ValueError("the count is malformed")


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


def read_residuals(codec: Codec, bits: Bits, count: int, width: int) -> dict[int, int]:
    channels, shift_bits = codec["channels"], width.bit_length() - 1
    firsts = min(count, codec["differences"] * channels)
    residuals = {}
    for at in range(firsts):
        top = bits.read(shift_bits)
        residuals[at] = bits.read(top) | 1 << top if top else bits.read(1)
    # 128 stripes are a whole number of chunks.
    for stripe in range(firsts, count, 64 * channels * 128):
        end = min(count, stripe + 64 * channels * 128)
        starts = [at + channel for at in range(stripe, end, 64 * channels) for channel in range(channels)]
        blocks = [range(start, end, channels)[:64] for start in starts if start < end]
        for first in range(0, len(blocks), 128):
            chunk = blocks[first : first + 128]
            fixed = width - (5 if codec["type"] == "f16" else 8)
            shifts = [bits.read(shift_bits) if codec["scale"] else fixed for _ in chunk]
            bits.skip_padding()
            planes = [read_planes(bits, shift) if len(block) == 64 else [] for block, shift in zip(chunk, shifts)]
            symbols = iter(read_symbols(codec, bits, sum(map(len, chunk))))
            for block, shift, raw in zip(chunk, shifts, planes):
                for at, low in zip(block, raw or [bits.read(shift) for _ in block]):
                    quotient = next(symbols)
                    if quotient == 15 and codec["scale"]:
                        top = 0
                        while not bits.read(1):
                            top += 1
                        quotient = 14 + (bits.read(top) | 1 << top)
                    residuals[at] = quotient << shift | low
            bits.skip_padding()
    return residuals


def read_numbers(codec: Codec, bits: Bits, count: int) -> bytes:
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
    return b"".join(value.to_bytes(width // 8, "little") for value in values)


def decode(codec: Codec, message: bytes) -> bytes:
    """Gives bytes, UTF-8, packed bits or little-endian numbers. It ignores what follows the message, as in a packet."""
    bits = Bits(message)
    count = read_count(bits)
    if "differences" in codec:
        return read_numbers(codec, bits, count)
    symbols = read_symbols(codec, bits, count)
    bits.skip_padding()
    if codec["type"] == "char":
        return "".join(map(chr, symbols)).encode()
    if codec["type"] == "bit":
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
