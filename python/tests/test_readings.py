import base64
import doctest
import pickle
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

import numpy
import pytest

import tunstall

PINNED = Path(__file__).parents[2] / "tests/released/1a65ebb/packets"
STATION = tunstall.Readings.from_file(PINNED / "station.toml")
PACKETS = [bytes.fromhex(line) for line in (PINNED / "station.packets").read_text().split()]
ROW = {"time": datetime(2023, 10, 28, 11, 2, 35, tzinfo=UTC), "temp_c": 19.0, "status": 1}


def test_packets_are_those_of_the_command():
    rows = [row for packet in PACKETS for row in STATION.decode(packet)]
    assert len(rows) == 120 and rows[0] == ROW and rows[1]["temp_c"] == 19.11 and rows[5]["temp_c"] is None
    assert STATION.encode(rows, packet=51) == PACKETS and STATION.encode([]) == []
    assert pickle.loads(pickle.dumps(STATION)).decode(PACKETS[0]) == STATION.decode(PACKETS[0])
    assert doctest.testmod(tunstall._readings) == (0, 3)


def test_a_packet_may_be_padded_or_in_base64_but_not_damaged():
    packet = PACKETS[0]
    for form in packet + bytes(9), packet + b"\xff" * 5000, base64.b64encode(packet).decode():
        assert STATION.decode(form) == STATION.decode(packet)
    for form in packet + b"\1", packet[:-1], b"", bytes([packet[0] ^ 1]) + packet[1:], "no Base64!":
        with pytest.raises(tunstall.Error):
            STATION.decode(form)


def test_any_kind_of_number_is_a_reading():
    for reading, wanted in (Decimal("1.15"), 1.15), (numpy.int8(100), 100), (numpy.float16(500), 500), (numpy.nan, None):
        assert STATION.decode(STATION.encode([ROW | {"temp_c": reading}])[0])[0]["temp_c"] == wanted


@pytest.mark.parametrize(
    ("row", "phrase"),
    [
        ({"time": 0, "status": 0}, "lacks the field 'temp_c'"),
        (ROW | {"wind": 3}, "unknown field 'wind'"),
        (ROW | {"status": None}, "'status' has no value"),
        (ROW | {"status": -1}, "'status' has -1, which does not fit"),
        (ROW | {"temp_c": numpy.inf}, "'temp_c' has inf"),
        (ROW | {"temp_c": "19"}, "not a number"),
        (ROW | {"time": ROW["time"].replace(tzinfo=None)}, "no zone"),
        (ROW | {"time": 0, "status": 1 << 31}, "row 1 does not fit any packet of 11 bytes"),
    ],
)
def test_a_bad_row_is_named(row, phrase):
    with pytest.raises(tunstall.Error, match=phrase):
        STATION.encode([ROW, row], packet=11)
