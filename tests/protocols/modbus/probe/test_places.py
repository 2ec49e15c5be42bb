import pytest

from wayside.protocols.modbus.probe.places import PlaceReader
from wayside.text.diagnostics import InputError


def read(text, count=None):
    places = PlaceReader(lambda _: None, [], count, spare=3)
    return [(it.table.value, it.start, it.asked) for it in places.read(text.split())], places.notes


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("holding_register 100", [("holding_register", 100, 1)]),
        ("Holding Registers 100 - 110", [("holding_register", 100, 11)]),
        ("holding_register: 0x64..0x65, 7", [("holding_register", 100, 2), ("holding_register", 7, 1)]),
        ("hr100 ir:64h", [("holding_register", 100, 1), ("input_register", 100, 1)]),
        ("40101 400101 4x0101", [("holding_register", 100, 1)] * 3),
        ("30001-30004 10001 00017", [("input_register", 0, 4), ("discrete_input", 0, 1), ("coil", 16, 1)]),
        ("discrete inputs 3 coils", [("discrete_input", 3, 1), ("coil", 0, 16)]),
        ("465536", [("holding_register", 65535, 1)]),
    ],
)
def test_a_place_is_read_as_engineers_write_it(text, meant):
    assert read(text) == (meant, [])


@pytest.mark.parametrize(("text", "address"), [("0x64", 100), ("100", 100), ("holding 40101", 40101)])
def test_a_place_that_is_open_to_doubt_gets_a_note(text, address):
    places, (note,) = read(text)
    assert places == [("holding_register", address, 1)]
    assert "wire" in note


@pytest.mark.parametrize(
    ("text", "count", "message"),
    [
        ("40000", None, "not a data sheet's number"),
        ("20001", None, "not a data sheet's number"),
        ("30001-40001", None, "ends in another"),
        ("holding 9-3", None, "backwards"),
        ("holding 65535", 2, "past the last"),
        ("holding 0-9", 3, "does not agree"),
        ("holding 0-65535", None, "at most 10,000"),
        ("holdng 3", None, "Did you mean `holding`"),
        (",", None, "empty"),
    ],
)
def test_a_wrong_place_is_explained(text, count, message):
    with pytest.raises(InputError, match=message):
        read(text, count)
