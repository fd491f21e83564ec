import io
import os
import subprocess
import sys
import tarfile

import numpy
import pytest

import tunstall


def test_paths_and_file_objects_give_the_bytes_of_compress(tmp_path, signal):
    path, memory = tmp_path / "signal.tun", io.BytesIO()
    for target in [path, memory]:
        with tunstall.open(target, "wb") as file:
            assert file.write(signal[:7]) == 14 and file.write(signal[7:]) == file.tell() - 14
    assert path.read_bytes() == memory.getvalue() == tunstall.compress(signal)
    memory.seek(0)
    for source in [path, str(path), bytes(path), memory]:
        with tunstall.open(source) as file:
            assert file.read(3) + file.read(100_000) + file.read() == signal.tobytes()
        with pytest.raises(ValueError, match="closed"):
            file.read()
    assert not memory.closed


def test_seeking_reads_only_what_it_needs(signal, counting_file):
    data = numpy.tile(signal, 10).tobytes()
    source = counting_file(b"other data" + tunstall.compress(data, block_size=64 << 10))
    source.seek(10)
    with tunstall.open(source) as file:
        assert file.seek(-100, os.SEEK_END) == len(data) - 100 and file.read() == data[-100:]
        file.seek(1_000_000)
        file.seek(5, os.SEEK_CUR)
        assert file.read(50) == data[1_000_005:1_000_055] and file.tell() == 1_000_055
        file.seek(len(data) + 5)
        assert file.read() == b""
        with pytest.raises(ValueError, match="before the start"):
            file.seek(-1)
    assert source.bytes_read < len(source.getvalue()) / 10


def test_text_appending_and_creating(tmp_path):
    path = tmp_path / "log.tun"
    for mode, line in [("xt", "één\n"), ("at", "twee\n")]:
        with tunstall.open(path, mode, encoding="utf-8") as file:
            file.write(line)
    with pytest.raises(FileExistsError):
        tunstall.open(path, "xb")
    for wrong, error in [({"type": "i17"}, tunstall.Error), ({"encoding": "none"}, LookupError)]:
        with pytest.raises(error):
            tunstall.open(path, "wt", **wrong)
    with tunstall.open(path, "rt", encoding="utf-8") as file:
        assert list(file) == ["één\n", "twee\n"]


def test_other_libraries_take_it_for_a_file(tmp_path, signal):
    with tunstall.open(tmp_path / "array.tun", "wb") as file:
        numpy.save(file, signal)
    with tunstall.open(tmp_path / "array.tun") as file:
        assert numpy.array_equal(numpy.load(file), signal)
    with tunstall.open(tmp_path / "tar.tun", "wb") as file, tarfile.open(fileobj=file, mode="w") as tar:
        tar.add(__file__, "test.py")
    with tunstall.open(tmp_path / "tar.tun") as file, tarfile.open(fileobj=file) as tar:
        assert tar.extractfile("test.py").read().startswith(b"import io")


def test_a_flushed_line_comes_through_a_pipe_at_once():
    read_end, write_end = os.pipe()
    with open(read_end, "rb", buffering=0) as source, open(write_end, "wb") as sink, tunstall.open(source) as reader:
        assert not reader.seekable()
        with tunstall.open(sink, "wb") as writer:
            writer.write(b"first\n")
            writer.flush()
            assert reader.readline() == b"first\n"
            writer.write(b"second")
        sink.close()
        assert reader.read() == b"second"


def test_wrong_arguments_raise_the_usual_exceptions(tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        tunstall.open(tmp_path / "missing")
    assert caught.value.filename == str(tmp_path / "missing")
    with pytest.raises(OSError):
        tunstall.open(tmp_path)
    with pytest.raises(ValueError, match="mode"):
        tunstall.open(tmp_path / "new", "r+")
    with pytest.raises(TypeError, match="path or a binary file"):
        tunstall.open(7, "wb")
    with pytest.raises(TypeError, match="binary mode"):
        tunstall.open(io.StringIO("text")).read(1)
    with pytest.raises(tunstall.Error, match="truncated"):
        tunstall.open(io.BytesIO(tunstall.compress(b"data")[:-1])).read()


def test_a_file_objects_exception_comes_through_and_leaves_no_end_mark(signal):
    class FailsOnce(io.BytesIO):
        has_failed = False

        def write(self, data):
            if not self.has_failed:
                self.has_failed = True
                raise ConnectionResetError("gone")
            return super().write(data)

    sink = FailsOnce()
    with tunstall.open(sink, "wb") as file:
        file.write(signal)
        with pytest.raises(ConnectionResetError, match="gone"):
            file.flush()
        with pytest.raises(tunstall.Error, match="earlier write failed"):
            file.write(b"more")
    with pytest.raises(tunstall.Error):
        tunstall.decompress(sink.getvalue())


def test_a_file_that_is_left_open_is_completed_at_exit(tmp_path):
    script = "import tunstall; file = tunstall.open('left.tun', 'wb'); file.write(b'data')"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert tunstall.decompress((tmp_path / "left.tun").read_bytes()) == b"data"


def test_a_writer_has_the_habits_of_gzip(tmp_path):
    import gzip

    import numpy

    for module in gzip, tunstall:
        with module.open(tmp_path / "text", "wt", encoding="utf-16") as file:
            file.write("größer")
            assert os.path.samestat(os.fstat(file.fileno()), (tmp_path / "text").stat())
        with module.open(tmp_path / "text", "rt", encoding="utf-16") as file:
            assert file.read() == "größer"
        with module.open(tmp_path / "bytes", "wb") as file:
            with pytest.raises((BufferError, ValueError)):
                file.write(numpy.eye(3, order="F"))
            assert file.write(b"a") == 1 and file.seek(3) == 3
            with pytest.raises(OSError):
                file.seek(1)
        with module.open(tmp_path / "bytes") as file:
            assert file.read() == b"a\0\0"
