"""A program written against 1a65ebb, and the data that it stored."""

import io
from pathlib import Path

import numcodecs
import numpy
import pytest
import tunstall
import zarr

HERE = Path(__file__).parent
CODECS = HERE.parent / "codecs"
FIELD = numpy.load(HERE / "field.npy")


def test_a_stored_array():
    array = tunstall.decompress_array((HERE / "field.tun").read_bytes(), max_size=1 << 20)
    assert array.dtype == FIELD.dtype and (array == FIELD).all()


@pytest.mark.parametrize("name", ["field2.zarr", "field3.zarr"])
def test_a_stored_zarr_array(name):
    assert (zarr.open_array(HERE / name, mode="r")[:] == FIELD).all()


def test_a_stored_model():
    with tunstall.safe_open(file=HERE / "model.tun", framework="np") as model:
        assert model.keys() == ["field", "steps"] and model.offset_keys() == ["steps", "field"]
        assert model.metadata() == {"kind": "test"}
        assert (model.get_tensor("field") == FIELD).all() and set(model.get_tensors()) == {"field", "steps"}
        part = model.get_slice("field")
        assert isinstance(part, tunstall.TensorSlice) and (part[3:5] == FIELD[3:5]).all()
        assert (part.get_shape(), part.get_dtype()) == ([40, 50], "F32")


def test_buffers_and_arrays():
    options = {"type": "f32", "channels": 2, "lines": False, "prefer": "speed", "block_size": 1000, "threads": 2}
    assert tunstall.decompress(tunstall.compress(FIELD, **options), max_size=8000) == FIELD.tobytes()
    assert (tunstall.decompress_array(tunstall.compress_array(FIELD.T, prefer="size")) == FIELD.T).all()
    assert (tunstall.decompress_array(tunstall.compress_array([1, 2, 3])) == [1, 2, 3]).all()
    with pytest.raises(tunstall.Error):
        tunstall.decompress(tunstall.compress(b"abc"), max_size=2)
    assert issubclass(tunstall.Error, ValueError) and tunstall.__version__


def test_files(tmp_path):
    with tunstall.open(tmp_path / "text.tun", "wt", encoding="utf-8", lines=True) as file:
        file.write("one\ntwo\n")
    with tunstall.open(io.BytesIO((tmp_path / "text.tun").read_bytes())) as file:
        assert file.seek(4) == 4 and file.read() == b"two\n"


def test_codecs(tmp_path):
    codec = numcodecs.get_codec({"id": "tunstall", "type": "f32"})
    assert bytes(codec.decode(codec.encode(FIELD))) == FIELD.tobytes()
    compressor = {"name": "tunstall", "configuration": {"type": "f32", "prefer": "size"}}
    assert (zarr.create_array(tmp_path / "new.zarr", data=FIELD, compressors=compressor)[:] == FIELD).all()


def test_codes():
    code = tunstall.Code.from_file(CODECS / "small.toml")
    data, message = (CODECS / "small.input").read_bytes(), (CODECS / "small.message").read_bytes()
    assert code.encode(data) == message and code.encode(numpy.frombuffer(data, "<i2")) == message
    assert tunstall.Code.from_bytes((CODECS / "small.dictionary").read_bytes()).decode(message) == data

    letters = tunstall.Code.from_toml("size = 4\nsymbols = { A = 0.8, B = 0.2 }")
    assert letters.words == [b"AAA", b"AAB", b"AB", b"B"] and letters.bits == 2
    assert tunstall.Code.from_bytes(letters.to_bytes()).fingerprint == letters.fingerprint
    for trained in tunstall.Code.for_records(["/a/1", "/a/2"] * 100), tunstall.Code.for_data(data, type="i16", channels=1):
        assert trained.decode(trained.encode(data)) == data
