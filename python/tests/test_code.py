import copy
import json
import pathlib
import pickle
import subprocess
import sys
from fractions import Fraction
from xml.etree import ElementTree

import ml_dtypes
import numpy
import pytest

import tunstall
from tunstall import Code

GOLDEN = pathlib.Path(__file__).parents[2] / "tests" / "golden"
LETTERS = "size = 4\nsymbols = { A = 0.8, B = 0.2 }"


def test_the_textbook_code():
    code = Code.from_toml(LETTERS)
    assert (code.words, code.bits, code.fingerprint) == ([b"AAA", b"AAB", b"AB", b"B"], 2, 0xB6F5E25782CF2BCE)
    assert code.encode(b"AAABBAA") == code.encode("AAABBAA") == b"\x07\x3c"
    assert code.decode(b"\x07\x3c") == code.decode(b"\x07\x3c", max_size=7) == b"AAABBAA"
    assert repr(code) == "<tunstall.Code: 4 words of 2 bits>"


@pytest.mark.parametrize("name", ["textbook", "plural", "characters", "walk", "floats", "bitmap"])
def test_golden_messages_decode_and_encode_again(name):
    code, message = Code.from_file(GOLDEN / f"{name}.toml"), (GOLDEN / f"{name}.message").read_bytes()
    assert Code.from_bytes(code.to_bytes()).encode(code.decode(message)) == message


def test_characters_are_utf8():
    code = Code.from_toml("type = 'char'\nsize = 3\nsymbols = { a = 4, 'β' = 1 }")
    assert [word.decode() for word in code.words] == ["aa", "aβ", "β"]
    assert code.decode(code.encode("aββ")).decode() == "aββ"
    with pytest.raises(tunstall.Error, match="limit of 4"):
        code.decode(code.encode("aββ"), max_size=4)


def test_trained_codes(signal):
    records = [f"https://example.org/item/{number * number % 977}" for number in range(500)]
    code = Code.for_records(iter(records))
    assert len(code.encode(records[7])) < len(records[7]) / 3
    assert code.decode(code.encode(b"\xff any bytes")) == b"\xff any bytes"
    numbers = Code.for_data(signal, type="i16")
    message = numbers.encode(signal)
    assert len(message) < signal.nbytes / 2 and numbers.decode(message) == signal.tobytes()


def command(*arguments, folder):
    return subprocess.check_output([sys.executable, "-m", "tunstall", *arguments], cwd=folder)


def test_the_figures_of_the_textbook_code():
    code = Code.from_weights({"A": 0.8, "B": 0.2}, size=4)
    assert code.fingerprint == Code.from_toml(LETTERS).fingerprint
    assert code.probabilities == pytest.approx([0.512, 0.128, 0.16, 0.2])
    assert (code.mean_word_len, code.rate, code.entropy, code.huffman_rate) == pytest.approx((2.44, 2 / 2.44, 0.721928, 1))
    assert (
        code.parse("AAAB") == code.parse(b"AAAB") == code.parse(list("AAAB")) == code.parse(numpy.array(list("AAAB"))) == [0, 3]
    )
    bare = Code.from_bytes(code.to_bytes())
    assert (bare.probabilities, bare.mean_word_len, bare.rate, bare.entropy, bare.huffman_rate) == (None,) * 5


def test_the_figures_and_the_parse_are_those_of_inspect(tmp_path):
    code = Code.from_weights([7, 2, 1], bits=4, method="plural", max_word_len=3)
    (tmp_path / "spec.toml").write_text(code.to_toml())
    shown = json.loads(command("inspect", "spec.toml", "--json", "--steps", "--parse", "0010200", folder=tmp_path))
    for name in "mean_word_len", "rate", "entropy", "huffman_rate":
        assert getattr(code, name) == shown[name]
    assert code.probabilities == [word["probability"] for word in shown["dictionary"]]
    assert code.parse("0010200") == code.parse([0, 0, 1, 0, 2, 0, 0]) == [word["codeword"] for word in shown["parse"]["words"]]


@pytest.mark.parametrize(
    "weights",
    [
        [0.6, 0.36, 0.04],
        [15, 9, 1],
        [15 << 70, 9 << 70, 1 << 70],
        (Fraction(3, 5), Fraction(9, 25), Fraction(1, 25)),
        numpy.array([0.6, 0.36, 0.04]),
        numpy.array([0.6, 0.36, 0.04], "float32"),
        numpy.array([15, 9, 1]),
        {2: 1, b"\1": 9, numpy.int64(0): 15},
    ],
)
def test_ties_fall_as_in_a_spec(weights):
    # The word 0 0 is exactly as likely as the word 1.
    for size in range(3, 40):
        assert Code.from_weights(weights, size=size).words == Code.from_toml(f"size = {size}\nweights = [15, 9, 1]").words


def test_symbols_may_be_names_or_any_characters():
    code = Code.from_weights({"a1": 3, "a2": 1}, bits=2)
    assert code.words == [["a1", "a1", "a1"], ["a1", "a1", "a2"], ["a1", "a2"], ["a2"]]
    names = ["a1", "a2", "a2", "a1"]
    assert code.decode(code.encode(names)) == code.decode(code.encode(numpy.array(names))) == names
    assert code.parse(names[:3]) == code.parse("a1 a2 a2") == [2, 3]
    odd = Code.from_weights({'"': 3, "\n": 2, "\\": 1, "β": 1}, bits=3)
    assert odd.decode(odd.encode('β"\n\\')).decode() == 'β"\n\\'


def test_a_code_survives_as_a_spec_a_pickle_and_a_copy(tmp_path, signal):
    (tmp_path / "sample.txt").write_text('aab"aβa', encoding="utf-8")
    codes = [Code.from_weights({"a1": 3, "a2": 1}, bits=3), Code.for_data(signal), Code.for_data(signal.astype(">i8"))]
    codes += [Code.for_records(["/a/1", "/a/2"] * 50), Code.from_file(GOLDEN / "bitmap.toml")]
    for kind in "u8", "char", "bit":
        (tmp_path / "spec.toml").write_text(f"type = '{kind}'\nsample = 'sample.txt' # counted\nbits = 5")
        codes.append(Code.from_file(tmp_path / "spec.toml"))
    for code in codes + [Code.from_bytes(code.to_bytes()) for code in codes]:
        for again in Code.from_toml(code.to_toml()), pickle.loads(pickle.dumps(code)), copy.copy(code), copy.deepcopy(code):
            assert (again.to_bytes(), again.rate) == (code.to_bytes(), code.rate)


def test_a_trained_code_reaches_the_command(tmp_path, signal):
    code = Code.for_data(signal)
    (tmp_path / "spec.toml").write_text(code.to_toml())
    (tmp_path / "signal.bin").write_bytes(signal)
    assert command("encode", "signal.bin", "--spec", "spec.toml", "--raw", folder=tmp_path) == code.encode(signal)
    assert f"{code.fingerprint:016x}" in command("generate", "spec.toml", folder=tmp_path).decode().lower().replace("_", "")

    command("encode", "signal.bin", "--spec", "spec.toml", "-o", "signal.tun", folder=tmp_path)
    frame = (tmp_path / "signal.tun").read_bytes()
    assert tunstall.compress(signal, codes=[code]) == frame
    assert tunstall.decompress(frame, codes=[Code.from_toml(LETTERS), code]) == signal.tobytes()
    with tunstall.open(tmp_path / "signal.tun", codes=[copy.copy(code)]) as file:
        assert (file.seek(300_000), file.read(4)) == (300_000, signal[150_000:150_002].tobytes())
    with pytest.raises(tunstall.Error, match="in `codes`"):
        tunstall.decompress(frame)


@pytest.mark.parametrize("dtype", ["u1", "i1", "<i2", ">i2", "f4", "i8", "M8[s]", ml_dtypes.bfloat16])
def test_an_array_gives_its_type_and_may_be_decoded_into(signal, dtype):
    values = signal[:50_000].astype(dtype)
    code, room, out = Code.for_data(values), bytearray(2 * values.nbytes), numpy.empty_like(values)
    for _ in range(2):
        size = code.encode(values, out=room)
        assert room[:size] == code.encode(values) == code.encode(values.tobytes()) == code.encode(values.repeat(2)[::2])
        assert code.decode(room[:size], out=out) == values.nbytes and out.tobytes() == values.tobytes()
    with pytest.raises(tunstall.Error, match="holds u32"):
        code.encode(numpy.zeros(8, "u4"))


def test_a_code_of_bytes_takes_the_array_that_it_was_trained_on(signal):
    code = Code.for_data(signal, type="bytes")
    assert code.decode(code.encode(signal)) == signal.tobytes()


def test_the_notebook_runs(tmp_path, monkeypatch):
    cells = json.loads((GOLDEN.parents[1] / "examples" / "method.ipynb").read_text(encoding="utf-8"))["cells"]
    script = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    monkeypatch.setenv("MPLBACKEND", "Agg")
    check = "\nassert len(axes.lines) == 4 and code.entropy < rates['plural'][-1] < rates['tunstall'][-1] < code.huffman_rate"
    assert b"AAA" in subprocess.check_output([sys.executable, "-c", script + check], cwd=tmp_path)


def test_the_tree_is_svg_in_which_symbols_stay_text():
    code = Code.from_toml("size = 4\nsymbols = { '<' = 4, '&' = 1 }")
    for drawn, has_probabilities in [(code, True), (Code.from_bytes(code.to_bytes()), False)]:
        texts = list(ElementTree.fromstring(drawn._repr_svg_()).itertext())
        assert '"<<&"' in texts and "4 words in 2-bit codewords" in texts
        assert ("0.5120" in texts) == has_probabilities


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Code.from_toml("bits = 99\nweights = [1, 2]"), ":1:8"),
        (lambda: Code.from_weights([3, -1]), "is negative"),
        (lambda: Code.from_weights([3, float("nan")]), "not a number"),
        (lambda: Code.from_weights([1, 1, 1], bits=1), "3 symbols do not fit"),
        (lambda: Code.from_weights([1, 1], bits=2, size=4), "size"),
        (lambda: Code.from_weights([]), "no symbol"),
        (lambda: Code.from_weights({256: 1}), "from 0 to 255"),
        (lambda: Code.from_weights({0: 1, "name": 1}), "mix bytes with names"),
        (lambda: Code.from_weights({"a = 1\nb": 1}), "identifier"),
        (lambda: Code.from_weights({"a1": 3, "a2": 1}).encode(["a3"]), "not one of the symbols a1 a2"),
        (lambda: Code.from_weights({"a1": 3, "a2": 1}).encode(b"\0"), "are names"),
        (lambda: Code.from_weights([3, 1]).encode([0, 300]), "300 at position 1"),
        (lambda: Code.from_weights([3, 1]).encode(numpy.zeros(4, "int64")), "for bytes, but the array holds i64"),
        (lambda: Code.from_weights([3, 1]).decode(b"\0", out=numpy.zeros(4, "int64")), "holds i64"),
        (lambda: Code.from_toml("type = 'i16'").encode(numpy.zeros(4, ">i2")), "holds big-endian i16"),
        (lambda: Code.from_toml("type = 'i16'").parse(b"12"), "for numbers"),
        (lambda: Code.from_toml("type = 'bit'\nweights = [9, 1]").encode(numpy.zeros(16, bool)[::2]), "packbits"),
        (lambda: Code.from_toml(LETTERS).decode(b"\x07\x3c", out=bytearray(6)), "room for only 6"),
        (lambda: Code.from_toml(LETTERS).encode(room := bytearray(b"AAAA"), out=room), "shares memory"),
        (lambda: tunstall.decompress(b"", codes=[Code.from_weights({"a1": 3, "a2": 1})]), "code of names"),
        (lambda: Code.from_toml("field = [{ name = 'time', type = 'time' }]"), "fields"),
        (lambda: Code.from_file("missing.toml"), "missing.toml"),
        (lambda: Code.from_bytes(b"junk"), "dictionary"),
        (lambda: Code.from_toml(LETTERS).encode(b"ABC"), "position 2"),
        (lambda: Code.from_toml(LETTERS).decode(b"\xff\xff\xff\xff\x7f\x00"), "message"),
        (lambda: Code.from_toml(LETTERS).decode(b"\x07\x3c", max_size=6), "room for only 6"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(tunstall.Error, match=cause):
        call()
