"""Measures the Python package. `bench/python` runs it."""

import contextlib
import functools
import io
import math
import pathlib
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import blosc2
import numpy
import pcodec
import zstandard
from numpy.typing import NDArray

import tunstall

ROUNDS = 21
SAMPLE_BYTES = 10_000_000


Timer = Callable[[], float]


def timer(call: Callable[..., object], *arguments: object) -> Timer:
    def seconds() -> float:
        start = time.perf_counter()
        call(*arguments)
        return time.perf_counter() - start

    return seconds


def best_of_three(seconds: Timer) -> float:
    return min(seconds() for _ in range(3))


def speed_ratio(ours: Timer, theirs: Timer, rounds: int = ROUNDS) -> float:
    """The two take turns, so that a noisy machine slows both alike. A turn is the best of three, as the first call finds a cold cache."""
    return statistics.median(best_of_three(theirs) / best_of_three(ours) for _ in range(rounds))


@contextlib.contextmanager
def rust_timer(program: str, *files: pathlib.Path) -> Iterator[Callable[[bytes], float]]:
    with subprocess.Popen([program, *files], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as rust:

        def seconds(call: bytes) -> float:
            assert rust.stdin and rust.stdout
            rust.stdin.write(call)
            return float(rust.stdout.readline())

        yield seconds


def one_code(program: str, sample: bytes, text: bytes, folder: pathlib.Path) -> None:
    """Races a code that is trained on `sample` against Rust, and against zstd with a dictionary of the same sample."""
    code = tunstall.Code.for_data(sample)
    dictionary = zstandard.train_dictionary(16 << 10, [sample[at : at + 1024] for at in range(0, len(sample), 1024)])
    for size in (1 << 10, 16 << 10, 64 << 10, len(text)):
        data, repeats = text[:size], 1 + (2 << 20) // size
        message, room = code.encode(data), numpy.empty(2 * size, "uint8")
        files = {folder / "data": data, folder / "message": message, folder / "code": code.to_bytes()}
        for path, content in files.items():
            path.write_bytes(content)
        names = {"code": code, "data": data, "message": message, "room": room}

        def repeated(statement: str, names: Mapping[str, Any] = names, repeats: int = repeats) -> Timer:
            return functools.partial(timeit.Timer(statement, globals=dict(names)).timeit, repeats)

        with rust_timer(program, *files) as rust_seconds:
            for call, given in [("encode", "data"), ("decode", "message")]:
                rust = functools.partial(rust_seconds, f"{call} {repeats}\n".encode())
                ratios = [speed_ratio(repeated(f"code.{call}({given}{out})"), rust) for out in (", out=room", "")]
                print(f"  {len(data)} bytes: {call} has {ratios[0]:.2f} of Rust's speed with `out`, and {ratios[1]:.2f} without")
        for name, shared in [("zstandard", None), ("zstandard with a dictionary", dictionary)]:
            packed = zstandard.ZstdCompressor(dict_data=shared).compress(data)
            theirs = repeated("zstd.decompress(packed)", {"zstd": zstandard.ZstdDecompressor(dict_data=shared), "packed": packed})
            ratio = speed_ratio(repeated("code.decode(message)"), theirs)
            print(f"    beside {name}: size {len(message) / len(packed):.2f}, decoding speed {ratio:.2f}")


def beside_rust(program: str, array: NDArray[Any], folder: pathlib.Path) -> None:
    packed = tunstall.compress_array(array)
    data = tunstall.decompress(packed)
    (folder / "array.npy").write_bytes(data)
    (folder / "array.tun").write_bytes(packed)

    def read_file() -> bytes:
        with tunstall.open(folder / "array.tun") as file:
            return file.read()

    with rust_timer(program, folder / "array.npy", folder / "array.tun") as rust_seconds:
        for name, ours, call in [
            ("compress", timer(tunstall.compress, data), b"compress\n"),
            ("compress_array", timer(tunstall.compress_array, array), b"compress\n"),
            ("decompress", timer(tunstall.decompress, packed), b"decompress\n"),
            ("decompress_array", timer(tunstall.decompress_array, packed), b"decompress\n"),
            ("open().read()", timer(read_file), b"read\n"),
        ]:
            ratio = speed_ratio(ours, functools.partial(rust_seconds, call))
            print(f"  {name}: {ratio:.2f} of Rust's speed, {len(data) / best_of_three(ours) / 1e9:.1f} GB/s")


def on_two_threads(data: bytes) -> None:
    with ThreadPoolExecutor(2) as pool:

        def run(call: Callable[[bytes], bytes], *inputs: bytes) -> None:
            list(pool.map(lambda given: len(call(given)), inputs))

        for call, given in [(tunstall.compress, data), (tunstall.decompress, tunstall.compress(data))]:
            ratio = speed_ratio(timer(run, call, given), timer(run, call, given, given))
            print(f"  two threads run two calls of {call.__name__} in {ratio:.2f} of the time of one")


class CountingFile(io.FileIO):
    bytes_read = 0

    def read(self, size: int | None = -1, /) -> bytes:
        data = super().read(size)
        self.bytes_read += len(data)
        return data


def one_tensor(path: pathlib.Path) -> None:
    with tunstall.safe_open(path) as model:
        names = sorted(model.keys(), key=lambda name: math.prod(model.get_slice(name).get_shape()))
    name = names[len(names) // 2]

    def read(file: pathlib.Path | CountingFile) -> int:
        with tunstall.safe_open(file) as model:
            return int(model.get_tensor(name).nbytes)

    with CountingFile(path) as file:
        size = read(file)
        print(f"  the median tensor has {size} bytes; opening and reading it reads {file.bytes_read} of {path.stat().st_size}")
    print(f"  that takes {1000 * statistics.median(timer(read, path)() for _ in range(ROUNDS)):.2f} ms")


class Peer(NamedTuple):
    name: str
    compress: Callable[[], bytes]
    decompress: Callable[[bytes], Any]


def peers(array: NDArray[Any]) -> list[Peer]:
    """Each runs on one thread."""
    is_bf16 = array.dtype.name == "bfloat16"
    plain, found = array.view("<u2") if is_bf16 else array, []
    if is_bf16:
        import zipnn

        coder = zipnn.ZipNN(input_format="byte", bytearray_dtype="bfloat16", threads=1)
        # ZipNN reorders the bits of its input in place, so a caller who keeps the data must copy it.
        found.append(Peer("ZipNN", lambda: bytes(coder.compress(bytearray(plain.data))), coder.decompress))
    # pcodec has no bf16. Its f16 orders the bit patterns alike.
    numbers = plain.view("<f2") if is_bf16 else plain
    compress_pco = functools.partial(pcodec.standalone.simple_compress, numbers, pcodec.ChunkConfig())
    found.append(Peer("pcodec", compress_pco, pcodec.standalone.simple_decompress))
    for codec, level in [(blosc2.Codec.LZ4, 5), (blosc2.Codec.ZSTD, 1), (blosc2.Codec.ZSTD, 5)]:
        shuffle, bits, delta = blosc2.Filter.SHUFFLE, blosc2.Filter.BITSHUFFLE, blosc2.Filter.BYTEDELTA
        settings = {"codec": codec, "clevel": level, "typesize": plain.itemsize, "nthreads": 1}
        calls = [
            functools.partial(blosc2.compress2, plain, filters=filters, filters_meta=[0] * len(filters), **settings)
            for filters in ([shuffle], [bits], [shuffle, delta])
        ]
        smallest = min(calls, key=lambda call: len(call()))
        found.append(Peer(f"Blosc2, {codec.name} {level}", smallest, functools.partial(blosc2.decompress2, nthreads=1)))
    zstd = functools.partial(zstandard.ZstdCompressor(level=1).compress, plain.data)
    return [*found, Peer("zstd -1", zstd, zstandard.ZstdDecompressor().decompress)]


def beside_peers(title: str, arrays: list[NDArray[Any]]) -> None:
    ratios: dict[str, list[tuple[float, float, float]]] = {}
    for array in arrays:
        ours, rounds = tunstall.compress_array(array), ROUNDS if array.nbytes <= SAMPLE_BYTES else 3
        for peer in peers(array):
            theirs = peer.compress()
            if memoryview(peer.decompress(theirs)).tobytes() != array.tobytes():
                sys.exit(f"{peer.name} did not give the data back")
            decoding = speed_ratio(timer(tunstall.decompress_array, ours), timer(peer.decompress, theirs), rounds)
            encoding = speed_ratio(timer(tunstall.compress_array, array), timer(peer.compress), rounds)
            ratios.setdefault(peer.name, []).append((len(ours) / len(theirs), decoding, encoding))
    print(f"\n{title}. Each figure is ours divided by the peer's.\n\n| peer | size | decoding speed | encoding speed |")
    for name, rows in ratios.items():
        print(f"| {name} |", *(f"{statistics.geometric_mean(column):.2f} |" for column in zip(*rows, strict=True)))


def main(program: str, model_path: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        (folder / "model.tun").write_bytes(tunstall.compress(pathlib.Path(model_path).read_bytes()))
        with tunstall.safe_open(folder / "model.tun") as model:
            weights = numpy.concatenate([tensor.ravel() for tensor in model.get_tensors().values()])
        sample = weights[: SAMPLE_BYTES // weights.itemsize]
        print("10 MB of the model")
        beside_rust(program, sample, folder)
        on_two_threads(sample.tobytes())
        print("The whole model")
        one_tensor(folder / "model.tun")
    beside_peers("10 MB of the model", [sample])
    beside_peers("The whole model", [weights])


if __name__ == "__main__":
    if sys.argv[2] == "code":
        with tempfile.TemporaryDirectory() as scratch:
            one_code(sys.argv[1], pathlib.Path(sys.argv[3]).read_bytes(), pathlib.Path(sys.argv[4]).read_bytes(), pathlib.Path(scratch))
    else:
        main(*sys.argv[1:])
