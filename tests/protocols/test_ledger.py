"""The table of qualities in the device reference, in virtual time."""

import pytest

from tests.protocols.rig import io_map
from wayside.protocols.ledger import Ledger

MAP = io_map("""
    devices: {rack: {host: 127.0.0.1}}
    inputs:
      plain: {device: rack, input_register: 0, type: INT, safe: -1}
      kept: {device: rack, input_register: 1, type: INT, safe: -1, hold: true}
""")


@pytest.mark.parametrize(
    ("events", "plain", "kept"),
    [
        ("bad", (-1, "bad"), (-1, "bad")),
        ("bad silent", (-1, "stale"), (-1, "stale")),
        ("5 bad", (-1, "bad"), (5, "held")),
        ("5 silent", (-1, "stale"), (5, "held")),
        ("5 silent bad silent", (-1, "stale"), (5, "held")),
        ("5 silent 5", (5, "good"), (5, "good")),
        ("5 bad 6", (6, "good"), (6, "good")),
    ],
)
def test_an_input_is_safe_without_a_good_reading_unless_it_holds_an_earlier_one(events, plain, kept):
    ledger = Ledger(MAP.inputs.values())
    for event in events.split():
        for point in MAP.inputs.values():
            if event == "bad":
                ledger.bad_reading(point, "NaN")
            elif event == "silent":
                ledger.expire([point])
            else:
                ledger.reading(point, int(event), fits=True)
    changes = ledger.drain()
    assert [(changes.values.get(name, -1), changes.quality[name].value) for name in MAP.inputs] == [
        plain,
        kept,
    ]
