import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymodbus.client import ModbusTcpClient

from tests.protocols.rig import io_map
from wayside.protocols.modbus.codec import RegisterCodec


def codec(keys):
    text = f"devices: {{d: {{host: 127.0.0.1}}}}\ninputs: {{x: {{device: d, holding_register: 0, {keys}}}}}"
    return RegisterCodec(io_map(text).inputs["x"])


@pytest.mark.parametrize(
    ("keys", "value", "wire"),
    [
        ("type: INT", -2, "fffe"),
        ("type: UINT, order: BADC", 0x1234, "3412"),
        ("type: UINT, order: CDAB", 0x1234, "1234"),
        ("type: UINT, order: DCBA", 0x1234, "3412"),
        ("type: UDINT, order: ABCD", 0xAABBCCDD, "aabbccdd"),
        ("type: UDINT, order: BADC", 0xAABBCCDD, "bbaaddcc"),
        ("type: UDINT, order: CDAB", 0xAABBCCDD, "ccddaabb"),
        ("type: UDINT, order: DCBA", 0xAABBCCDD, "ddccbbaa"),
        ("type: LINT, order: ABCD", 0x0102030405060708, "0102030405060708"),
        ("type: LINT, order: BADC", 0x0102030405060708, "0201040306050807"),
        ("type: LINT, order: CDAB", 0x0102030405060708, "0708050603040102"),
        ("type: LINT, order: DCBA", 0x0102030405060708, "0807060504030201"),
        ("type: ULINT", 2**64 - 1, "ff" * 8),
        ("type: REAL, order: CDAB", 123456.0, "200047f1"),
        ("type: LREAL", -2.5, "c004000000000000"),
        ("type: REAL, encoding: uint16, scale: 0.01", 12.5, "04e2"),
        ("type: INT, encoding: uint16, scale: 0.5, offset: -40", -15, "0032"),
        ("type: INT, scale: -1", 3, "fffd"),
        ("type: TIME", 1_500_000_000, "000005dc"),
        ("bit: 0", True, "0001"),
        ("bit: 15", True, "8000"),
        ("bit: 3, invert: true", False, "0008"),
        ("invert: true", True, "0000"),
    ],
)
def test_a_value_has_these_bytes_on_the_wire(keys, value, wire):
    assert codec(keys).encode(value) == (bytes.fromhex(wire), True)
    assert codec(keys).decode(bytes.fromhex("ffff" + wire), 2) == (value, True)


@pytest.mark.parametrize(("order", "words"), [("ABCD", "big"), ("CDAB", "little")])
def test_word_order_agrees_with_pymodbus(order, words):
    ours = codec(f"type: LREAL, order: {order}")

    @given(st.floats(allow_nan=False, allow_infinity=False))
    def agree(value):
        registers = ModbusTcpClient.convert_to_registers(value, ModbusTcpClient.DATATYPE.FLOAT64, words)
        assert ours.encode(value)[0] == b"".join(register.to_bytes(2) for register in registers)

    agree()


@pytest.mark.parametrize(
    ("keys", "value", "wire"),
    [
        ("type: DINT, encoding: int16", 70000, "7fff"),
        ("type: DINT, encoding: int16", -70000, "8000"),
        ("type: INT, encoding: uint16", -1, "0000"),
        ("type: REAL, encoding: uint16, scale: 0.01", 655.36, "ffff"),
        ("type: LREAL, encoding: int64", 2.0**63, "7fffffffffffffff"),
        ("type: REAL, encoding: int16", math.inf, "7fff"),
        ("type: LREAL, encoding: float32", -1e300, "ff7fffff"),
        ("type: LREAL, encoding: int16, scale: 0.001", 1e308, "7fff"),
        ("type: REAL, encoding: int16, safe: 7", math.nan, "0007"),
    ],
)
def test_a_value_that_does_not_fit_is_clamped_and_says_so(keys, value, wire):
    assert codec(keys).encode(value) == (bytes.fromhex(wire), False)


@pytest.mark.parametrize(
    ("keys", "wire", "outcome"),
    [
        ("type: INT, encoding: uint16", "ffff", (32767, False)),
        ("type: USINT, encoding: int16", "ffff", (0, False)),
        ("type: INT, encoding: float32", "402ccccd", (3, True)),
        ("type: REAL", "7fc00000", (None, True)),
        ("type: INT, encoding: float32", "ff800000", (None, True)),
        ("type: BOOL", "0100", (True, True)),
    ],
)
def test_a_reading_never_wraps_and_nan_is_no_reading(keys, wire, outcome):
    assert codec(keys).decode(bytes.fromhex(wire)) == outcome


def test_storing_a_bit_keeps_the_other_fifteen():
    data = bytearray.fromhex("aaaaffff")
    codec("bit: 9").store(False, data, 2)
    assert data.hex() == "aaaafdff"


def test_the_pattern_of_minus_zero_as_no_value_leaves_a_true_zero_good():
    real = codec("type: REAL, no_value: [0x80000000]")
    assert [real.decode(bytes.fromhex(wire))[0] for wire in ("80000000", "00000000")] == [None, 0.0]
