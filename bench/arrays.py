"""Races `compress_array` and `decompress_array`, with no options, against pcodec and Blosc2. `bench/python` runs it.

It takes .npy files, and makes up some more arrays. Each figure is ours divided by the other's, from the best of many calls.
"""

import sys
import timeit
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

import blosc2
import numpy
from numpy.typing import NDArray
from pcodec import ChunkConfig, standalone

import tunstall

Array = NDArray[Any]
PIECE_BYTES = 16 << 10
ROUNDS = 5


class Coder(NamedTuple):
    encode: Callable[[Array], bytes]
    decode: Callable[[bytes], object]


def blosc(codec: Any, level: int, *filters: Any) -> Coder:
    def encode(array: Array) -> bytes:
        size = array.itemsize
        settings = {"filters": list(filters), "filters_meta": [0, size][: len(filters)], "typesize": size, "nthreads": 1}
        return blosc2.compress2(array, codec=codec, clevel=level, **settings)  # type: ignore[no-any-return]

    return Coder(encode, lambda packed: blosc2.decompress2(packed, nthreads=1))


OURS = Coder(tunstall.compress_array, tunstall.decompress_array)
PEERS = {
    "pcodec": Coder(lambda array: standalone.simple_compress(array.ravel(), ChunkConfig(enable_8_bit=True)), standalone.simple_decompress),
    "zstd": blosc(blosc2.Codec.ZSTD, 1, blosc2.Filter.SHUFFLE, blosc2.Filter.BYTEDELTA),
    "zstd, no deltas": blosc(blosc2.Codec.ZSTD, 1, blosc2.Filter.SHUFFLE),
    "LZ4": blosc(blosc2.Codec.LZ4, 5, blosc2.Filter.SHUFFLE),
}


def measure(array: Array, coders: list[Coder]) -> list[tuple[float, float, float]]:
    """For each coder: its size, and the bytes that it encodes and decodes in a second. They take turns, so that noise hits all."""
    packed = [coder.encode(array) for coder in coders]
    assert tunstall.decompress_array(packed[0]).tobytes() == array.tobytes()

    def seconds(call: Callable[[Any], object], argument: object) -> float:
        return min(timeit.repeat(lambda: call(argument), number=1, repeat=3))

    rounds = [[(seconds(c.encode, array), seconds(c.decode, own)) for c, own in zip(coders, packed)] for _ in range(ROUNDS)]
    speeds = array.nbytes / numpy.min(rounds, axis=0)
    return [(len(own), encoding, decoding) for own, (encoding, decoding) in zip(packed, speeds)]


def race(title: str, arrays: list[tuple[str, Array]], peers: list[str], lists_each: bool = True) -> None:
    print(f"\n{title}: percent, and MB/s of encoding and decoding, for ours and then for {', '.join(peers)}")
    results = [measure(array, [OURS, *(PEERS[peer] for peer in peers)]) for _, array in arrays]
    for (name, array), row in zip(arrays, results if lists_each else []):
        print(f"{name:12}", " | ".join(f"{100 * size / array.nbytes:5.1f} {enc / 1e6:5.0f} {dec / 1e6:5.0f}" for size, enc, dec in row))
    for place, peer in enumerate(peers, 1):
        size, encoding, decoding = (geometric_mean(row[0][n] / row[place][n] for row in results) for n in range(3))
        worst = max(row[0][0] / row[place][0] for row in results)
        print(f"beside {peer}: size {size:.3f} (at worst {worst:.2f}), encoding {encoding:.2f}, decoding {decoding:.2f}")


def pieces(array: Array) -> list[Array]:
    """Two pieces of whole rows."""
    rows = array.reshape(-1, *array.shape[-2:]) if array.ndim > 2 and array.shape[-1] <= 16 else array.reshape(-1, *array.shape[1:][-1:])
    count = max(PIECE_BYTES // rows[0].nbytes, 1)
    return [rows[start : start + count].copy() for start in (len(rows) // 3, 2 * len(rows) // 3)]


def main(*paths: str) -> None:
    real = [(Path(path).stem, numpy.load(path)) for path in paths]
    race("Real arrays", real, ["pcodec", "zstd", "LZ4"])
    race("Pieces of 16 KiB", [(name, piece) for name, array in real for piece in pieces(array)], ["pcodec"], lists_each=False)

    random, count = numpy.random.default_rng(1), 200_000
    rows, columns = numpy.meshgrid(numpy.linspace(-3, 3, 400), numpy.linspace(0, 7, 500), indexing="ij")
    wide = {
        "field": 280 + numpy.sin(rows) * numpy.cos(columns) + random.normal(0, 1e-4, rows.shape),
        "walk": numpy.cumsum(random.normal(0, 1, count)),
        "prices": (100 + numpy.cumsum(random.integers(-3, 4, count)) / 100).round(2),
        "amounts": random.lognormal(6, 1, count).round(2),
        "nanoseconds": 1_700_000_000_000_000_000 + numpy.cumsum(random.exponential(1e6, count).astype("i8")),
        "milliseconds": 1_700_000_000_000_000_000 + 1_000_000 * numpy.cumsum(random.integers(990, 1010, count)),
        "noise": random.normal(0, 1, count),
    }
    race("64 bits", list(wide.items()), ["pcodec"])
    race("Weights", [("f32", random.normal(0, 0.02, (512, 1024)).astype("f4"))], ["zstd, no deltas"])

    print("\nSizes")
    for name, array in real:
        if array.dtype == "i2":
            ratio = len(tunstall.compress_array(array * 0.00123456789 + 7.3)) / len(tunstall.compress_array(array))
            print(f"{name} as f64, with a scale and an offset: {ratio:.2f} of its size as i16")
    centres = random.uniform((-3, 0), (3, 7), (60, 2))
    simple = {
        "a constant": numpy.full((400, 500), 1.5),
        "a grid of rows": rows,
        "a grid of columns": columns.astype("f4"),
        "one row repeated": numpy.tile(random.normal(0, 1, 500).astype("f4"), (400, 1)),
        "a map of labels": numpy.hypot(rows[..., None] - centres[:, 0], columns[..., None] - centres[:, 1]).argmin(2).astype("u2"),
        "200 categories": random.integers(0, 200, count),
        "200 sparse categories": random.integers(0, 1 << 60, 200)[random.integers(0, 200, count)],
    }
    for name, array in simple.items():
        size = len(tunstall.compress_array(array))
        print(f"{name}: {100 * size / array.nbytes:.2f} %, or {8 * size / array.size:.2f} bits per value")


if __name__ == "__main__":
    main(*sys.argv[1:])
