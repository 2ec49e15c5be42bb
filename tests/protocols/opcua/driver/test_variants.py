import math
from datetime import UTC, datetime

import pytest
from asyncua import ua

from tests.protocols.rig import io_map
from wayside.protocols.opcua.driver.variants import natural_type, to_reading, to_variant

T = ua.VariantType
NEW_YEAR, NEW_YEAR_NS = datetime(2026, 1, 1, tzinfo=UTC), 1767225600 * 10**9


def point(keys):
    text = f"""
        devices: {{d: {{endpoint: "opc.tcp://127.0.0.1:1"}}}}
        outputs: {{x: {{device: d, node: "ns=2;i=1", {keys}}}}}
    """
    return io_map(text).outputs["x"]


@pytest.mark.parametrize(
    ("keys", "value", "kind", "held"),
    [
        ("invert: true", True, T.Boolean, False),
        ("type: USINT", 255, T.Byte, 255),
        ("type: WORD", 0xBEEF, T.UInt16, 0xBEEF),
        ("type: LINT", -(2**63), T.Int64, -(2**63)),
        ("type: REAL, scale: 2", 5.0, T.Float, 2.5),
        ("type: TIME", 1_500_000_000, T.Double, 1500.0),
        ("type: STRING", "north", T.String, "north"),
        ("type: DT", NEW_YEAR_NS, T.DateTime, NEW_YEAR),
        ("type: DATE", NEW_YEAR_NS, T.DateTime, NEW_YEAR),
    ],
)
def test_a_value_goes_to_a_node_of_its_own_type_and_back(keys, value, kind, held):
    x = point(keys)
    assert natural_type(x.type) is kind
    assert to_variant(x, value, kind) == (ua.Variant(held, kind), True)
    assert to_reading(x, ua.DataValue(ua.Variant(held, kind))) == (value, True)


@pytest.mark.parametrize(
    ("keys", "value", "kind", "held"),
    [
        ("type: INT", -1, T.UInt16, 0),
        ("type: INT", 256, T.Byte, 255),
        ("type: REAL, safe: 7", math.nan, T.Float, 7.0),
    ],
)
def test_an_output_that_does_not_fit_its_node_never_wraps(keys, value, kind, held):
    assert to_variant(point(keys), value, kind) == (ua.Variant(held, kind), False)


@pytest.mark.parametrize(
    ("type", "value", "kind"), [("INT", 2, T.Boolean), ("STRING", "1", T.Int16), ("DT", 0, T.Int64)]
)
def test_an_output_is_not_written_to_a_node_of_another_kind(type, value, kind):
    with pytest.raises(ValueError, match=f"{kind.name}, which cannot be written from"):
        to_variant(point(f"type: {type}"), value, kind)


@pytest.mark.parametrize(
    ("type", "held", "reason"),
    [
        ("BOOL", None, "has no value"),
        ("BOOL", math.nan, "is nan"),
        ("DT", datetime(9999, 12, 31, tzinfo=UTC), "is outside the range of"),
        ("DT", 5, "Int64, which cannot be read"),
        ("INT", "5", "holds a String"),
    ],
)
def test_what_is_no_value_of_the_inputs_type_is_a_bad_reading(type, held, reason):
    assert reason in to_reading(point(f"type: {type}"), ua.DataValue(ua.Variant(held)))
