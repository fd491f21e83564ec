"""Measures `save_file` and `load_file`, with and without a base. `bench/python models BASE TUNED OTHER` runs it.

The three are safetensors files: a model in f32, a fine-tune of it, and any model in bf16.
"""

import multiprocessing
import pathlib
import resource
import sys
import tempfile
import timeit
from collections.abc import Callable
from typing import Any

import ml_dtypes
import numpy
import safetensors.numpy
import zipnn

import tunstall

ROUNDS = 5


def seconds(*calls: Callable[[], object]) -> list[float]:
    """The calls take turns, so that a noisy machine slows all alike."""
    rounds = [[timeit.timeit(call, number=1) for call in calls] for _ in range(ROUNDS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def fine_tune(title: str, base: dict[str, Any], tuned: dict[str, Any], folder: pathlib.Path) -> None:
    base_path, alone, against = folder / "base.safetensors", folder / "alone.tun", folder / "against.tun"
    safetensors.numpy.save_file(base, base_path)

    def save(path: pathlib.Path, base: pathlib.Path | None) -> None:
        path.unlink(missing_ok=True)
        tunstall.save_file(tuned, path, base=base)

    saving = seconds(lambda: save(alone, None), lambda: save(against, base_path))
    loading = seconds(lambda: tunstall.load_file(alone), lambda: tunstall.load_file(against, base=base_path))
    loaded = tunstall.load_file(against, base=base_path)
    if any(loaded[name].tobytes() != tensor.tobytes() for name, tensor in tuned.items()):
        sys.exit("the model did not come back")
    total = sum(tensor.nbytes for tensor in tuned.values())
    for name, path, save_time, load_time in zip(["alone", "with its base"], [alone, against], saving, loading, strict=True):
        print(f"| {title}, {name} | {100 * path.stat().st_size / total:.1f} | {total / save_time / 1e6:.0f} | {total / load_time / 1e6:.0f} |")

    # ZipNN takes two buffers of one length. So it gets the tensors that match, in memory, and no file is counted.
    shared = [name for name in tuned if name in base]
    own, other = (b"".join(model[name].tobytes() for name in shared) for model in (tuned, base))
    peer = zipnn.ZipNN(input_format="byte", bytearray_dtype=tuned[shared[0]].dtype.name, delta_compressed_type="byte", threads=1)
    packed = bytes(peer.compress(own, delta_second_data=other))
    if peer.decompress(packed, delta_second_data=other) != own:
        sys.exit("ZipNN did not give the data back")
    times = seconds(lambda: peer.compress(own, delta_second_data=other), lambda: peer.decompress(packed, delta_second_data=other))
    print(f"| {title}, ZipNN's delta mode | {100 * len(packed) / len(own):.1f} |", *(f"{len(own) / time / 1e6:.0f} |" for time in times))


def peak_while_saving(megabytes: int, path: pathlib.Path) -> None:
    """It needs a process of its own. Every other tensor is transposed, and all share 16 MB, so that any size fits in memory."""
    values = numpy.random.default_rng(1).standard_normal((2000, 2000), "float32")
    tensors = {f"layer{number}": values.T if number % 2 else values for number in range(megabytes // 16)}
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    tunstall.save_file(tensors, path)
    print(f"Saving {megabytes} MB raises the peak memory by {(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1000:.0f} MB")
    path.unlink()


def main(base_path: str, tuned_path: str, other_path: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        for megabytes in (320, 3200):
            process = multiprocessing.get_context("fork").Process(target=peak_while_saving, args=(megabytes, folder / "large.tun"))
            process.start()
            process.join()

        tunstall.save_file(safetensors.numpy.load_file(other_path), other := folder / "other.tun")
        theirs, ours, on_two = seconds(
            lambda: safetensors.numpy.load_file(other_path), lambda: tunstall.load_file(other), lambda: tunstall.load_file(other, threads=2)
        )
        print(f"load_file takes {ours / theirs:.2f} of safetensors' {theirs:.3f} s, and {on_two / theirs:.2f} on two threads")

        print("\n| model | percent | saving, MB/s | loading, MB/s |")
        models = [safetensors.numpy.load_file(path) for path in (base_path, tuned_path)]
        fine_tune("f32", models[0], models[1], folder)
        models = [{name: tensor.astype(ml_dtypes.bfloat16) for name, tensor in model.items()} for model in models]
        fine_tune("bf16", models[0], models[1], folder)


if __name__ == "__main__":
    main(*sys.argv[1:])
