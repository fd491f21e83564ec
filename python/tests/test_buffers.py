import array
import doctest
import mmap
import pathlib
import subprocess
import sys
import tracemalloc

import numpy
import pytest

import tunstall

GOLDEN = pathlib.Path(__file__).parents[2] / "tests" / "golden"


def test_any_buffer_round_trips(signal):
    data = signal.tobytes()
    mapped = mmap.mmap(-1, len(data))
    mapped.write(data)
    packed = tunstall.compress(data)
    assert type(packed) is bytes and len(packed) < len(data) / 2
    for buffer in [bytearray(data), memoryview(data), array.array("h", data), signal, signal.reshape(400, -1), mapped]:
        assert tunstall.decompress(tunstall.compress(buffer)) == data
    for buffer in [packed, bytearray(packed), numpy.frombuffer(packed, "u1")]:
        assert tunstall.decompress(buffer) == data


@pytest.mark.parametrize(
    "buffer", [b"", b"x", memoryview(b"abcdef")[::-2], numpy.eye(9, 5).T, numpy.float32(3), numpy.zeros((0, 3))]
)
def test_an_odd_buffer_gives_its_bytes_in_order(buffer):
    assert tunstall.decompress(tunstall.compress(buffer)) == memoryview(buffer).tobytes()


def test_text_and_objects_are_refused():
    for wrong in ["text", None]:
        with pytest.raises(TypeError):
            tunstall.compress(wrong)
    for dtype in [object, [("a", "i4"), ("b", object)]]:
        with pytest.raises(tunstall.Error, match="Python objects"):
            tunstall.compress(numpy.zeros(3, dtype))
    assert tunstall.decompress(tunstall.compress(numpy.zeros(3, [("O", "u1")]))) == bytes(3)


def test_options_reach_the_compressor(signal):
    sizes = {name: len(tunstall.compress(signal, type=name)) for name in ["i16", "bytes", "auto"]}
    assert sizes["auto"] == sizes["i16"] < 0.7 * sizes["bytes"]
    assert tunstall.compress(signal, threads=2) == tunstall.compress(signal)
    assert len(tunstall.compress(signal, block_size=100)) > len(tunstall.compress(signal))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"type": "i17"}, "no type"),
        ({"channels": 2}, "channels are for numbers"),
        ({"type": "i16", "channels": -1}, "channels"),
        ({"type": "i16", "lines": True}, "lines are plain bytes"),
        ({"prefer": "small"}, "prefer"),
        ({"block_size": 0}, "block"),
        ({"threads": 1000}, "threads"),
    ],
)
def test_a_wrong_option_names_its_cause(options, cause):
    with pytest.raises(tunstall.Error, match=cause):
        tunstall.compress(b"data", **options)


def test_every_cut_and_every_changed_byte_is_an_error(signal):
    assert issubclass(tunstall.Error, ValueError)
    packed = tunstall.compress(signal[:1500], block_size=1000)
    for at in range(len(packed)):
        with pytest.raises(tunstall.Error, match="truncated|not a tunstall frame"):
            tunstall.decompress(packed[:at])
        with pytest.raises(tunstall.Error):
            tunstall.decompress(packed[:at] + bytes([packed[at] ^ 16]) + packed[at + 1 :])
    with pytest.raises(tunstall.Error, match="trailing data"):
        tunstall.decompress(packed + b"more")
    assert tunstall.decompress(packed + packed) == 2 * signal[:1500].tobytes()


def test_max_size_is_checked_before_anything_is_allocated():
    packed = tunstall.compress(bytes(20_000_000))
    assert len(tunstall.decompress(packed, max_size=20_000_000)) == 20_000_000
    tracemalloc.start()
    with pytest.raises(tunstall.Error, match="max_size"):
        tunstall.decompress(packed, 19_999_999)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100_000


def test_a_frame_that_needs_a_spec_says_so():
    with pytest.raises(tunstall.Error, match="fingerprint"):
        tunstall.decompress((GOLDEN / "blocks.v1.tun").read_bytes())


def test_numpy_is_not_imported_until_it_is_needed():
    script = "import sys, tunstall; tunstall.decompress(tunstall.compress(b'data')); print(sorted(sys.modules))"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert "'tunstall'" in modules and "numpy" not in modules and "zarr" not in modules


def test_the_examples_in_docstrings_are_right():
    for item in [tunstall.compress, tunstall.Code]:
        example = doctest.DocTestParser().get_doctest(item.__doc__, dict(vars(tunstall)), item.__name__, None, None)
        results = doctest.DocTestRunner().run(example)
        assert results.attempted and not results.failed


def volume():
    planes, rows, columns = numpy.ogrid[:6, :50, :70]
    return ((columns * 37 % 101) * 50 + (rows * 53 % 97) * 9 + planes).astype("i4")


@pytest.mark.parametrize("dtype", ["<i2", ">i2", "<u4", ">f4", "f8", "M8[s]", "c8", "bfloat16"])
def test_an_array_gives_its_type_and_shape(dtype):
    import ml_dtypes  # noqa: F401

    array = volume().astype(dtype)
    packed = tunstall.compress(array)
    assert tunstall.decompress(packed) == array.tobytes()
    assert len(packed) < 0.9 * len(tunstall.compress(array.ravel()))
    assert tunstall.decompress(tunstall.compress(array.T)) == array.T.tobytes()


def test_out_is_filled_in_place():
    array = volume()
    room = bytearray(array.nbytes + 5)
    assert tunstall.decompress(tunstall.compress(array), out=room) == array.nbytes and room[:-5] == array.tobytes()
    with pytest.raises(tunstall.Error, match="room for 9"):
        tunstall.decompress(tunstall.compress(array), out=bytearray(9))
    with pytest.raises(TypeError):
        tunstall.decompress(tunstall.compress(b"abc"), out=b"abc")

    for stored in array, numpy.asfortranarray(array):
        packed = tunstall.compress_array(stored)
        assert len(packed) < array.nbytes / 20
        for out in numpy.zeros_like(array), numpy.zeros_like(array, order="F"), numpy.zeros((6, 50, 140), "i4")[..., ::2]:
            assert tunstall.decompress_array(packed, out=out) is out and (out == array).all()
    for out in numpy.zeros(array.size, "i4"), numpy.zeros(array.shape, "f4"):
        with pytest.raises(tunstall.Error, match="but `out` has"):
            tunstall.decompress_array(packed, out=out)
