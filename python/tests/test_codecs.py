import json
import subprocess
import sys

import numcodecs
import numpy
import pytest
import zarr
from tunstall.zarr import TunstallCodec

import tunstall


def test_numcodecs_finds_the_codec(signal):
    config = {"id": "tunstall", "type": "i16", "prefer": "speed"}
    codec = numcodecs.get_codec(config)
    assert codec.get_config() == config and numcodecs.get_codec({"id": "tunstall"}).get_config() == {"id": "tunstall"}
    columns = numpy.asfortranarray(signal.reshape(400, -1))
    chunk = codec.encode(columns)
    assert len(chunk) < signal.nbytes * 0.9 and codec.decode(chunk) == columns.tobytes("F")
    out = numpy.empty_like(columns)
    assert codec.decode(chunk, out=out) is out and numpy.array_equal(out, columns)
    with pytest.raises(tunstall.Error, match="`out` has 10"):
        codec.decode(chunk, out=bytearray(10))
    with pytest.raises(TypeError, match="object"):
        codec.encode(numpy.array([{}]))
    with pytest.raises(tunstall.Error, match="no type"):
        numcodecs.get_codec({"id": "tunstall", "type": "i17"})


@pytest.mark.parametrize(
    "settings",
    [
        {"zarr_format": 2, "compressors": {"id": "tunstall"}},
        {"compressors": {"name": "tunstall"}},
        {"compressors": TunstallCodec(type="i16"), "shards": (200, 500)},
    ],
    ids=["format 2", "format 3", "sharded"],
)
def test_zarr_stores_an_array_that_another_process_reads(tmp_path, signal, settings):
    values = signal.reshape(400, 500)
    stored = zarr.create_array(tmp_path, shape=values.shape, dtype=values.dtype, chunks=(100, 500), **settings)
    stored[:] = values
    assert numpy.array_equal(stored[150:250], values[150:250]) and stored.nbytes_stored() < values.nbytes / 2
    script = "import sys, zarr; sys.stdout.buffer.write(zarr.open_array(sys.argv[1])[:].tobytes())"
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path]) == values.tobytes()


def test_the_zarr_codec_keeps_its_options():
    codec = TunstallCodec(type="i16", channels=3)
    assert codec.to_dict() == {"name": "tunstall", "configuration": {"channels": 3, "type": "i16"}}
    assert TunstallCodec.from_dict(json.loads(json.dumps(codec.to_dict()))) == codec != TunstallCodec()


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"filters": [zarr.codecs.TransposeCodec(order=(2, 0, 1))]},
        {"shards": (6, 50, 140)},
        {"zarr_format": 2},
        {"zarr_format": 2, "order": "F"},
    ],
)
def test_a_chunk_gives_its_type_and_shape(settings):
    planes, rows, columns = numpy.ogrid[:6, :50, :140]
    array = ((columns * 37 % 101) * 50 + (rows * 53 % 97) * 9 + planes).astype("i4")
    compressor = numcodecs.get_codec({"id": "tunstall"}) if "zarr_format" in settings else {"name": "tunstall"}
    stored = zarr.create_array({}, data=array, chunks=(6, 50, 70), compressors=compressor, **settings)
    assert (stored[:] == array).all() and stored.nbytes_stored() < array.nbytes / 20


def test_a_whole_shard_may_be_compressed():
    array = numpy.arange(6000, dtype="f4").reshape(60, 100)
    shards = zarr.codecs.ShardingCodec(chunk_shape=(30, 50))
    with pytest.warns(UserWarning):
        stored = zarr.create_array({}, data=array, chunks=(60, 100), serializer=shards, compressors={"name": "tunstall"})
    assert (stored[:] == array).all()
