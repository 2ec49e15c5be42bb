"""Frames in words. The messages are the examples of the Modbus application protocol specification."""

import random

import pytest

from tests.protocols.rig import frame, io_map
from wayside.model.wire import DISCARDED, FAILURE, REPLY, REQUEST, WireEvent
from wayside.protocols.driver import Wiring
from wayside.protocols.modbus.decoder import ModbusDecoder

MAP = io_map("""
    devices: {rack: {host: 127.0.0.1, unit: 17}}
    inputs:
      first: {device: rack, coil: 19}
      second: {device: rack, coil: 20, invert: true}
      last: {device: rack, coil: 37}
      beyond: {device: rack, coil: 38}
      level: {device: rack, holding_register: 107, type: REAL, encoding: int16, scale: 0.5}
      spare: {device: rack, holding_register: 108, type: INT, no_value: [0]}
      total: {device: rack, holding_register: 109, type: DINT}
    outputs:
      horn: {device: rack, coil: 172}
      wide: {device: rack, holding_register: 1, type: DINT, order: CDAB}
      bit0: {device: rack, holding_register: 4, bit: 0}
      bit1: {device: rack, holding_register: 4, bit: 1}
      bit3: {device: rack, holding_register: 4, bit: 3}
""")
DECODER = ModbusDecoder(Wiring("rack", MAP.devices["rack"], [*MAP.inputs.values()], [*MAP.outputs.values()]))


def decode(request, reply=None, unit=17, step=REPLY):
    asked = frame(1, unit, bytes.fromhex(request))
    data, step = (asked, REQUEST) if reply is None else (frame(1, unit, bytes.fromhex(reply)), step)
    return DECODER.decode(WireEvent(2, step, data, "", "", 1, asked, ()))


def carried(decoded):
    return {it.point.name: it.problem or it.value for it in decoded.tags}


@pytest.mark.parametrize(
    ("asked", "reply", "summary", "tags"),
    [
        (
            "01 0013 0013",
            "01 03 CD6B05",
            "1, read coils 19-37",
            {"first": True, "second": True, "last": True},
        ),
        (
            "03 006B 0003",
            "03 06 022B 0000 0064",
            "3, read holding registers 107-109",
            {"level": 277.5, "spare": "0, which means no value", "total": "only a part of it"},
        ),
        ("03 006B 0001", None, "3, read holding registers 107", {"level": None}),
        (
            "03 006B 0001",
            "83 02",
            "3, read holding registers 107: exception 2 (illegal data address)",
            {"level": None},
        ),
        ("05 00AC FF00", None, "5, write single coil 172", {"horn": True}),
        ("0F 00AC 0001 01 00", None, "15, write multiple coils 172", {"horn": False}),
        ("06 0001 0003", None, "6, write single register 1", {"wide": "only a part of it"}),
        ("10 0001 0002 04 000A 0102", None, "16, write multiple registers 1-2", {"wide": 0x0102000A}),
        ("16 0004 00F2 0025", None, "22, mask write register 4", {"bit0": True, "bit3": False}),
        ("08 0000 0000", None, "8, echo test", {}),
        ("11", None, "17, report server ID", {}),
    ],
)
def test_a_message_is_named_with_its_tags_and_their_values(asked, reply, summary, tags):
    decoded = decode(asked, reply)
    assert (decoded.summary, carried(decoded)) == (f"unit 17, function {summary}", tags)


def test_what_is_not_a_reading_of_this_unit_gives_no_tag_a_value():
    assert carried(decode("03 006B 0001", "03 02 0001", step=DISCARDED)) == {"level": None}
    assert carried(decode("03 006B 0001", "03 04 0001 0002")) == {"level": None}
    assert carried(decode("03 006B 0001", "03 02 0001", unit=18)) == {}


def test_any_bytes_can_be_decoded():
    dice = random.Random(1)
    for _ in range(5000):
        head = bytes([dice.choice([1, 2, 3, 4, 5, 6, 15, 16, 22, 0, 200]), 0, dice.randrange(120), 0])
        asked, data = (frame(1, 17, (head + dice.randbytes(9))[: dice.randrange(14)]) for _ in range(2))
        step = dice.choice([REQUEST, REPLY, DISCARDED, FAILURE])
        decoded = DECODER.decode(WireEvent(2, step, data[: dice.randrange(25)], "", "", 1, asked, ()))
        assert step in (REQUEST, REPLY) or not any(carried(decoded).values())
