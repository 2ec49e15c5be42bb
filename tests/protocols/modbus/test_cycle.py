import json
import re

import pytest

from tests.protocols.rig import io_map
from tests.support import wayside, write_files
from wayside import InputError
from wayside.protocols.modbus.rtu import Speed, rtu_frame
from wayside.site.map.protocol import bus_cycles
from wayside.text.durations import MICROSECOND, MILLISECOND


def meters(count, keys, registers=2):
    devices = "".join(f"  m{n}: {{unit: {n + 1}, {keys}}}\n" for n in range(count))
    inputs = "".join(
        f"  v{n}_{at}: {{device: m{n}, type: INT, input_register: {at}}}\n"
        for n in range(count)
        for at in range(registers)
    )
    return f"devices:\n{devices}inputs:\n{inputs}"


def test_a_frame_ends_with_the_crc_of_the_specifications_example():
    assert rtu_frame(2, b"\x07") == bytes.fromhex("02 07 41 12")


@pytest.mark.parametrize(
    ("baud", "microseconds"), [(1200, 32083), (19200, 2005), (38400, 1750), (115200, 1750)]
)
def test_the_silence_is_three_and_a_half_characters_or_the_fixed_time_of_a_fast_bus(baud, microseconds):
    assert Speed(baud).silence // MICROSECOND == microseconds


@pytest.mark.parametrize(
    ("keys", "setting", "milliseconds"),
    [
        # Each meter takes 8 bytes out, 9 back and two silences: 24 characters of 11 bits.
        ("serial: /dev/ttyX, baud: 9600", "9600 8E1", 55),
        ("serial: /dev/ttyX", "19200 8E1", 28),
        ("serial: /dev/ttyX, baud: 9600, parity: N", "9600 8N2", 55),
        ("serial: /dev/ttyX, baud: 9600, parity: none, stop_bits: 1", "9600 8N1", 52),
        ("serial: /dev/ttyX, baud: 9600, request_pause: 50ms", "9600 8E1", 147),
        ("protocol: modbus-rtu-over-tcp, host: a, baud: 9600", "9600 baud", 55),
    ],
)
def test_the_cycle_time_follows_from_the_speed_and_the_map(keys, setting, milliseconds):
    (cycle,) = bus_cycles(io_map(meters(2, keys)))
    assert (cycle.setting, cycle.requests, cycle.objections) == (setting, 2, ())
    assert cycle.time // MILLISECOND in (milliseconds, milliseconds + 1)


def test_writes_count_and_so_does_the_read_before_a_merge():
    (cycle,) = bus_cycles(
        io_map(
            """
            devices:
              rack: {serial: /dev/ttyX, baud: 1100, bit_writes: merge, stale_after: 10s}
            outputs:
              a: {device: rack, coil: 0}
              b: {device: rack, coil: 1}
              c: {device: rack, holding_register: 0, bit: 3}
            """
        )
    )
    characters = (10 + 8) + (8 + 7) + (8 + 8) + 3 * 7
    assert (cycle.requests, cycle.time // MILLISECOND) == (3, 10 * characters + 1)


def test_a_converter_whose_speed_is_not_given_has_no_cycle_time():
    assert bus_cycles(io_map(meters(2, "protocol: modbus-rtu-over-tcp, host: a"))) == []


def test_units_behind_a_converter_whose_speed_is_not_given_are_told_to_give_it():
    (warning,) = io_map(meters(2, "protocol: modbus-rtu-over-tcp, host: a")).warnings
    assert "another unit on the same bus is dead" in warning.message
    assert "`baud`" in warning.hint


def test_a_bus_with_no_room_for_a_dead_unit_is_warned_of():
    (warning,) = io_map(meters(2, "serial: /dev/ttyX, stale_after: 520ms")).warnings
    assert "`m0`, `m1` may go stale while another unit is dead" in warning.message


def test_check_prints_the_cycle_and_fails_for_a_bus_that_cannot_meet_stale_after(tmp_path):
    files = {"site.yaml": "logic: main.st\nio_map: map.yaml", "main.st": "PROGRAM main\nEND_PROGRAM\n"}
    slow = "serial: /dev/ttyX, baud: 1200"
    site = write_files(tmp_path, files | {"map.yaml": meters(4, slow, registers=10)})
    result = wayside("check", site)
    assert result.returncode == 2
    assert "map.yaml:2:3" in result.stderr
    assert re.search(r"takes at least 1s467ms, so `m0`, .* cannot meet `stale_after`", result.stderr)

    enough = re.search(r"Raise `stale_after` to (\w+)", result.stderr)[1]
    write_files(site, {"map.yaml": meters(4, f"{slow}, stale_after: {enough}", registers=10)})
    report = json.loads(wayside("check", site, "--json").stdout)
    assert report["buses"] == [
        {"address": "/dev/ttyX", "devices": ["m0", "m1", "m2", "m3"], "requests": 4, "cycle": 1.467}
    ]
    assert not [it for it in report["warnings"] if "stale" in it["message"]]
    assert (report["devices"][0]["serial"], report["devices"][0]["host"]) == ("/dev/ttyX", None)


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ("serial: PORT, baud: 9600", "serial: PORT, unit: 2", "`baud: 19200` and `baud: 9600`"),
        ("serial: PORT", "serial: LINK, unit: 2, parity: odd", "`parity: odd` and `parity: even`"),
        ("serial: PORT", "serial: LINK", "the same device, unit 1"),
        ("host: a", "protocol: modbus-rtu-over-tcp, host: a, unit: 2", "`protocol: modbus-tcp`"),
    ],
)
def test_devices_on_one_bus_must_agree_whatever_they_call_the_port(tmp_path, first, second, words):
    (tmp_path / "link").symlink_to(tmp_path / "port")
    text = f"devices:\n  a: {{{first}}}\n  b: {{{second}}}\n"
    with pytest.raises(InputError) as caught:
        io_map(text.replace("PORT", str(tmp_path / "port")).replace("LINK", str(tmp_path / "link")))
    (error,) = caught.value.diagnostics
    assert words in error.message
    assert error.span.line == 4
