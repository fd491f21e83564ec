import io

import ml_dtypes
import numpy
import pytest

import tunstall

CUBE = numpy.arange(6000).reshape(10, 20, 30)
DTYPES = ["?", "u1", "<i2", ">i2", "<u4", ">i8", "f2", "f4", ">f8", "c8", "g", "M8[ns]", "m8[s]", "S5", "U3", "V8"]
RECORDS = [
    [("time", "<i8"), ("xyz", ">f4", (3,))],
    [("温度", "u1"), ("é", "f4")],
    numpy.dtype([("a", "u1"), ("b", "f8")], align=True),
]
VIEWS = {
    "c": lambda cube: cube,
    "fortran": numpy.asfortranarray,
    "strided": lambda cube: cube[::-2, 3:, ::7],
    "transposed": lambda cube: cube.transpose(1, 0, 2),
    "broadcast": lambda cube: numpy.broadcast_to(cube[0, 0], (4, 30)),
    "empty": lambda cube: cube[:, :0],
    "scalar": lambda cube: cube[1, 2, 3, ...],
}


def saved(array, **options):
    file = io.BytesIO()
    numpy.lib.format.write_array(file, array, **options)
    return file.getvalue()


def assert_same(found, wanted):
    assert (found.dtype, found.shape) == (wanted.dtype, wanted.shape)
    assert numpy.array_equal(found, wanted)


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("dtype", [*DTYPES, *RECORDS, ml_dtypes.bfloat16, ml_dtypes.float8_e5m2], ids=str)
def test_arrays_keep_their_dtype_shape_and_values(dtype, view):
    array = VIEWS[view]((CUBE % 100).astype(dtype))
    packed = tunstall.compress_array(array)
    found = tunstall.decompress_array(packed)
    assert_same(found, array)
    assert found.flags.writeable and found.flags.f_contiguous >= array.flags.f_contiguous
    assert_same(numpy.load(io.BytesIO(tunstall.decompress(packed))), array)


def test_the_result_is_the_compressed_npy_file(signal):
    long = numpy.tile(signal, 45)
    for array in [signal, long, long[::2]]:
        assert tunstall.compress_array(array) == tunstall.compress(saved(array))
    assert len(tunstall.compress_array(signal.astype(">i2"))) < signal.nbytes / 2
    assert_same(tunstall.decompress_array(tunstall.compress_array([[1, 2], [3, 4]])), numpy.array([[1, 2], [3, 4]]))


def test_bfloat16_is_compressed_as_floats():
    weights = numpy.random.default_rng(2).normal(size=100_000).astype(ml_dtypes.bfloat16)
    assert len(tunstall.compress_array(weights)) < 0.69 * weights.nbytes


@pytest.mark.parametrize("version", [(1, 0), (2, 0), (3, 0)])
def test_each_version_of_npy_is_read(version):
    array = numpy.ones(5, RECORDS[1] if version == (3, 0) else [("é", "f4")])
    assert_same(tunstall.decompress_array(tunstall.compress(saved(array, version=version))), array)


def test_what_cannot_be_kept_is_refused():
    for array, cause in [
        (numpy.array([{}, 1]), "Python objects"),
        (numpy.ma.array([1, 2], mask=[0, 1]), "mask"),
        (numpy.zeros(2, [("weight", ml_dtypes.bfloat16)]), "cannot describe"),
    ]:
        with pytest.raises(tunstall.Error, match=cause):
            tunstall.compress_array(array)


def npy(header, values=b""):
    return b"\x93NUMPY\x02\x00" + len(header).to_bytes(4, "little") + header.encode() + values


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (saved(numpy.array([{}, 1])), "Python objects"),
        (b"not an array", "not a compressed .npy"),
        (saved(CUBE)[:50], "ends within"),
        (saved(CUBE)[:-1], "but 47999 follow"),
        (saved(CUBE) + b"x", "but 48001 follow"),
        (npy("{'descr': '<i8', 'fortran_order': False, 'shape': (1000000000000,)}"), "but 0 follow"),
        (npy("{'descr': 'u1', 'fortran_order': False, 'shape': (-1, -1)}", b"x"), "broken"),
        (npy("{'descr': 'u1', 'fortran_order': False, 'shape': (0, 99999999999999999999999)}"), "broken"),
        (npy("__import__('os')"), "broken"),
        (npy("(" * 100_000), "broken"),
        (npy(" " * 300_000), "longer than"),
    ],
    ids=range(11),
)
def test_a_bad_npy_file_names_its_cause(file, cause):
    with pytest.raises(tunstall.Error, match=cause):
        tunstall.decompress_array(tunstall.compress(file))


def test_max_size_counts_the_values():
    packed = tunstall.compress_array(CUBE)
    assert_same(tunstall.decompress_array(packed, max_size=CUBE.nbytes), CUBE)
    with pytest.raises(tunstall.Error, match="max_size"):
        tunstall.decompress_array(packed, max_size=CUBE.nbytes - 1)


def test_a_conversion_that_would_change_values_is_refused():
    import pandas

    big = 2**53 + 1
    lossy = [
        pandas.Series([big, None], dtype="Int64"),
        pandas.array([1, None], dtype="Int8"),
        pandas.DataFrame({"count": [big], "level": [0.5]}),
        [big, 0.5],
        [numpy.int64(big), 0.5],
        [2**63 + 1, -1],
        [1, "a"],
        ["a\0"],
    ]
    for values in lossy:
        with pytest.raises(tunstall.Error):
            tunstall.compress_array(values)
    for values in [pandas.Series([0.5, numpy.nan]), pandas.DataFrame({"a": [1], "b": [0.5]}), [[1, numpy.nan]], ["a", "bc"]]:
        numpy.testing.assert_array_equal(tunstall.decompress_array(tunstall.compress_array(values)), numpy.asarray(values))
