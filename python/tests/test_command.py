import os
import pathlib
import re
import shutil
import signal as signals
import subprocess
import sys
import sysconfig
import time

import pytest

import tunstall

COMMAND = shutil.which("tunstall", path=sysconfig.get_path("scripts"))
CHECKOUT = pathlib.Path(__file__).parents[2]
on_unix = pytest.mark.skipif(os.name != "posix", reason="needs a shell or Unix signals")


def run(*arguments, **options):
    return subprocess.run([COMMAND, *arguments], capture_output=True, check=False, **options)


def test_the_command_and_the_module_agree(signal):
    packed = run("encode", input=signal.tobytes()).stdout
    assert packed == tunstall.compress(signal)
    assert run("-d", input=packed).stdout == signal.tobytes()
    assert run("--version", text=True).stdout == f"tunstall {tunstall.__version__}\n"
    assert (run("-d", input=b"junk").returncode, run("--wrong").returncode) == (1, 2)
    assert b"Usage: tunstall" in subprocess.check_output([sys.executable, "-m", "tunstall", "--help"])


def test_it_generates_c(tmp_path):
    (tmp_path / "coin.toml").write_text("bits = 8\nweights = [9, 1]")
    assert run("generate", "coin.toml", "-o", "coin.c", cwd=tmp_path).returncode == 0
    assert "coin_decode" in (tmp_path / "coin.h").read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_a_name_need_not_be_utf8(tmp_path):
    path = tmp_path / os.fsdecode(b"caf\xe9")
    path.write_bytes(b"data")
    assert run(path).returncode == 0
    with tunstall.open(f"{path}.tun") as file:
        assert file.read() == b"data"


@on_unix
def test_a_warning_does_not_reach_the_output_when_standard_error_is_closed(tmp_path):
    data = b"\x93NUMPY\x09\x00 is a broken header"
    subprocess.run(["sh", "-c", '"$0" encode -o out.tun 2>&-', COMMAND], input=data, cwd=tmp_path, check=True)
    assert tunstall.decompress((tmp_path / "out.tun").read_bytes()) == data


@on_unix
def test_ctrl_c_ends_the_command_and_removes_its_unfinished_file(tmp_path):
    def allow_ctrl_c():
        signals.signal(signals.SIGINT, signals.SIG_DFL)

    arguments = [COMMAND, "encode", "-o", tmp_path / "out.tun"]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=allow_ctrl_c) as command:
        while command.poll() is None and not any(tmp_path.iterdir()):
            time.sleep(0.01)
        command.send_signal(signals.SIGINT)
        assert (command.wait(), command.stderr.read()) == (-signals.SIGINT, b"")
    assert not any(tmp_path.iterdir())


@on_unix
def test_ctrl_c_stops_a_call_and_other_threads_run_meanwhile():
    # The input is a terabyte of zeros that take no memory, so the call ends only if it is stopped.
    script = """
import mmap, os, signal, threading, tunstall
signal.signal(signal.SIGINT, signal.default_int_handler)
zeros = mmap.mmap(-1, 1 << 40, mmap.MAP_PRIVATE, mmap.PROT_READ)
try:
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    tunstall.compress(zeros)
except KeyboardInterrupt:
    print("stopped")
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True, timeout=60) == "stopped\n"


@pytest.mark.parametrize("page", ["README.md", "python/README.md", "docs/python.md", "docs/arrays.md", "docs/recipes/weights.md"])
def test_the_examples_in_the_manual_run(page, tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (CHECKOUT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    subprocess.run([sys.executable, "-c", "".join(blocks)], cwd=tmp_path, check=True)
