import io
import os

import ml_dtypes
import numpy
import pytest
import safetensors.numpy

import tunstall


def weights(seed, nudge=0.0):
    normal = numpy.random.default_rng(seed).normal
    return {f"layer.{number}": (normal(size=(300, 200)) + nudge * normal(size=(300, 200))).astype("f4") for number in range(4)}


def assert_same(found, wanted):
    assert sorted(found) == sorted(wanted)
    for name, tensor in wanted.items():
        assert (found[name].dtype, found[name].shape, found[name].tobytes()) == (tensor.dtype, tensor.shape, tensor.tobytes())


def test_the_file_holds_what_safetensors_writes(tmp_path):
    kinds = [*"? u1 i1 u2 i2 u4 i4 u8 i8 f2 f4 f8 c8".split(), ml_dtypes.bfloat16]
    tensors = {f"é{number}": numpy.arange(12).reshape(3, 4).astype(kind) for number, kind in enumerate(kinds)}
    tensors |= weights(1) | {"scalar": numpy.array(3.0), "empty": numpy.zeros((0, 4), "f4")}
    tunstall.save_file(tensors, tmp_path / "model.tun", {"format": "pt"})
    assert tunstall.decompress((tmp_path / "model.tun").read_bytes()) == safetensors.numpy.save(tensors, {"format": "pt"})
    for threads in (1, 2, 0):
        assert_same(tunstall.load_file(tmp_path / "model.tun", threads=threads), tensors)


def test_any_strides_and_byte_order_are_saved(tmp_path):
    large = numpy.arange(3_000_000, dtype="i4").reshape(2, 1000, 1500)
    tensors = {"transposed": large.T, "stepped": large[:, ::-1, ::2], "spread": numpy.broadcast_to(1.5, (3, 4))}
    tensors["eight"] = numpy.ones(5, ml_dtypes.float8_e4m3fn)[::2]
    tunstall.save_file(tensors | {"big": large[0, 0].astype(">i4")}, tmp_path / "model.tun")
    assert_same(tunstall.load_file(tmp_path / "model.tun"), tensors | {"big": large[0, 0]})


def test_a_failed_save_leaves_the_earlier_file(tmp_path):
    class Failing(dict):
        def __getitem__(self, name):
            if len(os.listdir(tmp_path)) > 1 and name == "layer.3":
                raise KeyboardInterrupt
            return super().__getitem__(name)

    path = tmp_path / "model.tun"
    tunstall.save_file(weights(1), path)
    with pytest.raises(KeyboardInterrupt):
        tunstall.save_file(Failing(weights(2)), path)
    with pytest.raises(tunstall.Error, match="'text' has the dtype"):
        tunstall.save_file({"text": numpy.array(["a"])}, path)
    with pytest.raises(TypeError, match="'list' is a list"):
        tunstall.save_file({"list": [1]}, path)
    with pytest.raises(TypeError, match="metadata"):
        tunstall.save_file({}, path, {"step": 3})
    with pytest.raises(tunstall.Error, match="replace its own base"):
        tunstall.save_file(weights(2), path, base=path)
    assert os.listdir(tmp_path) == ["model.tun"]
    assert_same(tunstall.load_file(path), weights(1))


def test_a_fine_tune_needs_its_base_in_any_form(tmp_path):
    plain, packed, tuned = (tmp_path / name for name in ("base.safetensors", "base.tun", "tuned.tun"))
    safetensors.numpy.save_file(weights(1), plain)
    tunstall.save_file(weights(1), packed)
    tensors = weights(1, 1e-5) | {"head": numpy.ones(9)}
    tunstall.save_file(tensors, tuned, base=plain)
    assert tuned.stat().st_size < packed.stat().st_size / 2
    for base in (plain, str(packed), plain.read_bytes(), io.BytesIO(packed.read_bytes())):
        assert_same(tunstall.load_file(tuned, base=base, threads=2), tensors)
    assert (tunstall.safe_open(tuned, base=plain).get_slice("layer.2")[5:7] == tensors["layer.2"][5:7]).all()

    with pytest.raises(tunstall.Error, match="cannot be decoded without it"):
        tunstall.load_file(tuned)
    with pytest.raises(tunstall.Error, match="wrong base"):
        tunstall.load_file(tuned, base=safetensors.numpy.save(weights(2)))
    with pytest.raises(FileNotFoundError):
        tunstall.load_file(tuned, base=tmp_path / "lost")


def test_buffers_arrays_and_files_take_a_base(tmp_path):
    old, new = weights(1)["layer.0"], weights(1, 1e-5)["layer.0"]
    packed = tunstall.compress(new, base=old)
    assert len(packed) < new.nbytes / 2 and tunstall.decompress(packed, base=old) == new.tobytes()

    packed = tunstall.compress_array(new, base=old)
    assert len(packed) < new.nbytes / 2 and (tunstall.decompress_array(packed, base=tunstall.compress_array(old)) == new).all()

    with tunstall.open(tmp_path / "new.tun", "wb", base=old) as file:
        file.write(new)
    with tunstall.open(tmp_path / "new.tun", base=old) as file:
        assert file.read() == new.tobytes()
