import pathlib
from xml.etree import ElementTree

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
        (lambda: Code.from_toml("type = 'enum'\nsymbols = { A = 1, B = 2 }"), "only in Rust"),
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
