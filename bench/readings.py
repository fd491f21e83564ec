#!/usr/bin/env python3
"""Prints the rows per packet of each sensor log, beside simpler coders, and what the C encoder costs a small chip.

Usage: bench/readings.py CORPUS_FOLDER. Install the Python package first. Each coder is fitted to the first half of a log.
"""

import math
import os
import re
import struct
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

import tunstall

Rows = list[list[int]]
# The bits of the row at an index, in a packet that starts at another.
Cost = Callable[[int, int], int]

HERE = Path(__file__).resolve().parent
IMU = [f"Gyroscope {axis} (deg/s):1" for axis in "XYZ"] + [f"Accelerometer {axis} (g):3" for axis in "XYZ"]
# Each log's fields, and the bytes of a row in CayenneLPP, which spends two on each sensor's channel and type.
LOGS = {
    "buoy": (["WDIR:0", "WSPD:1", "PRES:1", "ATMP:1", "WTMP:1"], 20),
    "air_quality": (["CO(GT):1", "PT08.S1(CO):0", "NOx(GT):0", "T:1", "RH:1"], 19),
    "imu": (["Time (s):3", *IMU], 22),
    "gps_track": (["time", "lat:6", "lon:6", "ele:1"], 17),
}


def run(*command: str | Path, given: str = "") -> str:
    return subprocess.run(command, input=given, capture_output=True, text=True, check=True).stdout


def scaled(cell: str) -> int:
    return int(datetime.fromisoformat(cell).timestamp()) if cell.endswith("Z") else int(cell.replace(".", ""))


def residual(column: list[int], at: int, order: int, centre: int) -> int:
    last = column[at - 1]
    difference = column[at] - [centre, last, 2 * last - column[at - 2]][order]
    return 2 * difference if difference >= 0 else -2 * difference - 1


def rice_bits(value: int, shift: int) -> int:
    """A quotient of 16 or more is an escape, after which come 32 bits."""
    return (value >> shift) + 1 + shift if value >> shift < 16 else 48


def best_rice(column: list[int], orders: range) -> tuple[int, int, int]:
    """The best order of differences and parameter, and the centre for order 0."""
    centre = sorted(column)[len(column) // 2]
    residuals = {order: [residual(column, at, order, centre) for at in range(2, len(column))] for order in orders}
    ways = [(order, shift, centre) for order in orders for shift in range(18)]
    return min(ways, key=lambda way: sum(rice_bits(value, way[1]) for value in residuals[way[0]]))


def rows_per_packet(count: int, room: int, cost: Cost) -> float:
    """Each packet has a byte that counts its rows. The last packet is left out."""
    start, packets, bits = 0, 0, 8
    for at in range(count):
        bits += cost(at, start)
        if bits > 8 * room or at - start == 255:
            start, packets, bits = at, packets + 1, 8 + cost(at, at)
    return start / packets


def peers(train: Rows, test: Rows, room: int, orders: range) -> tuple[int, float, float]:
    """The bytes of a packed struct, and the rows per packet of delta with varints and of a Rice coder."""
    columns = [list(column) for column in zip(*test)]
    ways = [best_rice(list(column), orders) for column in zip(*train)]
    packed = sum(2 if -(1 << 15) <= min(column) and max(column) < 1 << 15 else 4 for column in zip(*train, *test))

    def varints(at: int, start: int) -> int:
        lens = (max(residual(column, at, 1, 0).bit_length(), 1) for column in columns)
        return 8 * (packed if at == start else sum(math.ceil(bits / 7) for bits in lens))

    def rice(at: int, start: int) -> int:
        fitted = zip(columns, ways)
        bits = (rice_bits(residual(column, at, min(way[0], at - start), way[2]), way[1]) for column, way in fitted)
        return 8 * packed if at == start else sum(bits)

    return packed, rows_per_packet(len(test), room, varints), rows_per_packet(len(test), room, rice)


def ours(header: str, train: list[str], test: list[str], room: int) -> float:
    run("tunstall", "train", "--csv", "-", f"--packet={room}", "-fo", "tried.toml", given="\n".join([header, *train]))
    packets = run("tunstall", "encode", "-s", "tried.toml", f"--packet={room}", given="\n".join([header, *test])).split()
    return sum(int(packet[2:4], 16) for packet in packets[:-1]) / (len(packets) - 1)


def one_row(header: str, train: list[str], test: list[str]) -> tuple[float, float]:
    """The mean bytes of a packet of one row: in the second half of the log, and twelve years later."""
    run("tunstall", "train", "--csv", "-", "--rows=1", "-fo", "single.toml", given="\n".join([header, *train]))

    def mean_len(lines: list[str]) -> float:
        packets = run("tunstall", "encode", "-s", "single.toml", given="\n".join([header, *lines])).split()
        return sum(map(len, packets)) / 2 / len(packets)

    later = [re.sub(r"\d{4}(?=-\d\d-\d\dT)", lambda year: str(int(year[0]) + 12), line) for line in test]
    return mean_len(test), mean_len(later)


def in_python(header: str, test: list[str]) -> float:
    """The microseconds per value that `Readings.decode` takes for packets of one row."""
    readings = tunstall.Readings.from_file("single.toml")
    lines = run("tunstall", "encode", "-s", "single.toml", given="\n".join([header, *test])).split()
    packets = [bytes.fromhex(line) for line in lines]
    seconds = min(timeit.repeat(lambda: [readings.decode(packet) for packet in packets], number=1, repeat=5))
    return 1e6 * seconds / len(packets) / len(readings.fields)


def on_chips(rows: Rows) -> str:
    """For the spec that was trained last."""
    run("tunstall", "generate", "tried.toml", "-o", "tried.c")
    Path("rows.inc").write_text("".join("{" + ",".join(map(str, row)) + "}," for row in rows[:100]))
    board = f"-I{HERE}/../tests/tests/ports"
    run("avr-gcc", "-mmcu=atmega644", "-Os", "-I.", board, "tried.c", HERE / "devices/push.c", "-o", "avr.elf")
    cycles = re.findall(r"cycles (\d+)", run("sh", "-c", "simavr -m atmega644 -f 16000000 avr.elf 2>&1"))[0]
    Path("state.c").write_text('#include "tried.h"\ntried_packet state;\n')
    flags = "-mcpu=cortex-m0plus -mthumb -Os -nostartfiles -ffunction-sections -fdata-sections -Wl,--gc-sections"
    run("arm-none-eabi-gcc", *flags.split(), "-Wl,-etried_push,-utried_begin,-utried_finish,-ustate", "tried.c", "state.c")
    flash, _, state = run("arm-none-eabi-size", "a.out").split()[6:9]
    return f"{cycles} cycles per value on an AVR; {flash} bytes of flash and {state} of state on a Cortex-M0+"


def halves(corpus: Path, name: str) -> tuple[str, list[str], list[str]]:
    """A log's header and its two halves, with just the chosen fields."""
    if name == "heart":
        files = ((corpus / f"numbers/heart.u16.{half}").read_bytes() for half in ("train", "test"))
        train, test = ([str(value) for (value,) in struct.iter_unpack("<H", file)] for file in files)
        return name, train, test
    log = corpus / f"readings/{name}.csv"
    run("tunstall", "train", "--csv", log, *(f"--field={field}" for field in LOGS[name][0]), "-fo", "whole.toml")
    packets = run("tunstall", "encode", "-s", "whole.toml", log)
    header, *lines = run("tunstall", "decode", "-s", "whole.toml", given=packets).splitlines()
    return header, lines[: len(lines) // 2], lines[len(lines) // 2 :]


def main(corpus: Path) -> None:
    print("| log | packet | tunstall | Rice | times Rice | delta with varints | packed struct | CayenneLPP |")
    print("|---" + "|--:" * 7 + "|")
    ratios: dict[int, list[float]] = {51: [], 222: []}
    notes, beside_struct = [], []
    for name, room in [(name, room) for name in LOGS for room in ratios] + [("heart", 51)]:
        header, train, test = halves(corpus, name)
        train_rows, test_rows = ([[scaled(cell) for cell in line.split(",")] for line in half] for half in (train, test))
        count = ours(header, train, test, room)
        packed, varints, rice = peers(train_rows, test_rows, room, range(2 if name == "heart" else 0, 3))
        figures = f"{count:.1f} | {rice:.1f} | {count / rice:.2f} | {varints:.1f} | {room // packed}"
        print(f"| {name} | {room} | {figures} | {room // (LOGS[name][1] if name in LOGS else 4)} |")
        ratios[room] += [count / rice] * (name in LOGS)
        if name in LOGS and room == 51:
            now, later = one_row(header, train, test)
            notes.append(f"{name}: one row takes {now:.2f} bytes, and later {later:.2f}. A packed struct takes {packed}")
            notes.append(f"{name}: Python decodes a value in {in_python(header, test):.2f} µs")
            beside_struct.append(now / packed)
        notes += [f"{name}: {on_chips(test_rows)}"] if (name, room) == ("buoy", 51) else []
    for room, all_ratios in ratios.items():
        notes.append(f"{room} bytes: {math.prod(all_ratios) ** (1 / len(all_ratios)):.3f} times Rice, as a geometric mean")
    notes.append(f"One row: {math.prod(beside_struct) ** (1 / len(beside_struct)):.3f} times the packed struct")
    print("", *notes, sep="\n")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    folder = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as work:
        os.chdir(work)
        main(folder)
