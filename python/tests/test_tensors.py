import io
import json
import os
from concurrent.futures import ThreadPoolExecutor

import ml_dtypes
import numpy
import pytest
import safetensors
import safetensors.numpy

import tunstall


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder, normal = tmp_path_factory.mktemp("model"), numpy.random.default_rng(3).normal
    tensors = {name: (50 * abs(normal(size=(6, 5)))).astype(name) for name in "? u1 i1 u2 i2 u4 i4 u8 i8 f2 f4 f8 c8".split()}
    tensors |= {f"layer.{number}": normal(size=(500, 400)).astype(ml_dtypes.bfloat16) for number in range(12)}
    tensors |= {"scalar": numpy.array(3.0), "empty": numpy.zeros((0, 4), "f4")}
    safetensors.numpy.save_file(tensors, folder / "model.safetensors", {"format": "pt"})
    (folder / "model.tun").write_bytes(tunstall.compress((folder / "model.safetensors").read_bytes(), block_size=64 << 10))
    return folder / "model.tun"


def assert_same(found, wanted):
    assert (found.dtype, found.shape, found.tobytes()) == (wanted.dtype, wanted.shape, wanted.tobytes())


def test_it_agrees_with_safetensors(model):
    with (
        tunstall.safe_open(model, framework="np") as ours,
        safetensors.safe_open(model.with_suffix(".safetensors"), "np") as theirs,
    ):
        assert (ours.keys(), ours.offset_keys(), ours.metadata()) == (theirs.keys(), theirs.offset_keys(), theirs.metadata())
        with ThreadPoolExecutor(4) as pool:
            for name, tensor in zip(ours.keys(), pool.map(ours.get_tensor, ours.keys()), strict=True):
                assert_same(tensor, theirs.get_tensor(name))
                assert ours.get_slice(name).get_shape() == theirs.get_slice(name).get_shape()
                assert ours.get_slice(name).get_dtype() == theirs.get_slice(name).get_dtype()
        assert list(ours.get_tensors()) == theirs.offset_keys()
    with pytest.raises(tunstall.Error, match="closed"):
        ours.get_tensor("f4")


@pytest.mark.parametrize(
    "index", numpy.s_[3, -1, 1:4, ::-2, 5:1, 4::3, (2, 3), (slice(1, 3), slice(None, None, 2)), ..., [0, 2], ()]
)
def test_a_slice_is_what_numpy_gives(model, index):
    with tunstall.safe_open(model) as file:
        assert_same(file.get_slice("i4")[index], file.get_tensor("i4")[index])


def test_only_the_blocks_of_a_tensor_are_read(model, counting_file):
    source = counting_file(model.read_bytes())
    with tunstall.safe_open(source) as file:
        tensor = file.get_tensor("layer.7")
        assert source.bytes_read < tensor.nbytes
        source.bytes_read = 0
        assert_same(file.get_slice("layer.7")[100:102], tensor[100:102])
        assert source.bytes_read < tensor.nbytes / 4


def open_forged(tensor, values):
    header = json.dumps({"w": tensor}).encode()
    return tunstall.safe_open(io.BytesIO(tunstall.compress(len(header).to_bytes(8, "little") + header + values)))


def test_bad_files_and_names_are_errors(model):
    with pytest.raises(tunstall.Error, match="no tensor named 'bias'"):
        tunstall.safe_open(model).get_tensor("bias")
    with pytest.raises(tunstall.Error, match="framework must be"):
        tunstall.safe_open(model, "tf")
    with pytest.raises(tunstall.Error, match="not a tunstall frame"):
        tunstall.safe_open(model.with_suffix(".safetensors"))
    with pytest.raises(tunstall.Error, match="not a compressed safetensors file"):
        tunstall.safe_open(io.BytesIO(tunstall.compress(b"some other file")))
    with pytest.raises(tunstall.Error, match="header is broken"):
        open_forged({"dtype": "U8", "shape": [9], "data_offsets": [0, 4]}, b"four")
    with pytest.raises(tunstall.Error, match="describes a file of"):
        open_forged({"dtype": "U8", "shape": [1 << 50], "data_offsets": [0, 1 << 50]}, b"four")
    with pytest.raises(tunstall.Error, match="F4 tensors cannot be loaded"):
        open_forged({"dtype": "F4", "shape": [8], "data_offsets": [0, 4]}, b"four").get_tensor("w")
    assert open_forged({"dtype": "F8_E4M3", "shape": [1], "data_offsets": [0, 1]}, b"\x38").get_tensor("w")[0] == 1.0


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_forked_processes_share_an_open_model(tmp_path):
    random = numpy.random.default_rng(1)
    tensors = {f"layer{number}": random.normal(size=50_000).astype("float32") for number in range(8)}
    (tmp_path / "model.tun").write_bytes(tunstall.compress(safetensors.numpy.save(tensors)))
    model = tunstall.safe_open(filename=tmp_path / "model.tun", framework="np")
    children = []
    for _ in range(4):
        if (child := os.fork()) == 0:
            try:
                os._exit(any((model.get_tensor(name) != tensors[name]).any() for name in list(tensors) * 30))
            finally:
                os._exit(2)
        children.append(child)
    assert [os.waitpid(child, 0)[1] for child in children] == [0] * 4
