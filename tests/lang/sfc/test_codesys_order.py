"""Charts run in the order that the CODESYS manual gives."""

import pytest

from tests.lang.programs import PERIOD, compiled, controller
from tests.lang.sfc.charts import action, active, chart, shuttle, step, watch, way
from wayside import Controller

LONG, SHORT = "111110000", "110000000"
#: The variable's value in each scan, and then how often the action has run.
OUTPUTS = {
    "N": ("011111000 6", "011000000 3"),
    "S": ("011111111 8", "011111111 8"),
    "P": ("010000000 2", "010000000 2"),
    "P1": ("010000000 1", "010000000 1"),
    "P0": ("000000100 1", "000100000 1"),
    "L, T#30ms": ("011100000 4", "011000000 3"),
    "D, delay": ("000011000 3", "000000000 0"),
    "SD, T#30ms": ("000011111 5", "000011111 5"),
    "DS, T#30ms": ("000011111 5", "000000000 0"),
    "SL, T#30ms": ("011100000 4", "011100000 4"),
}


def codesys(text):
    return controller(text, "codesys", engine="python")


@pytest.mark.parametrize("qualifier", OUTPUTS)
def test_each_qualifier_and_the_final_scan(qualifier):
    text = shuttle(f"q({qualifier}); count({qualifier});", "", action("count", "n := n + 1;"))
    image = compiled(text, "codesys", engine="python").image
    for visit, expected in zip((LONG, SHORT), OUTPUTS[qualifier], strict=True):
        plc = Controller(image, PERIOD)
        assert f"{watch(plc, 'q', a=visit)} {plc['main.n']}" == expected


def test_a_step_is_entered_one_scan_after_its_transition():
    assert watch(codesys(shuttle("")), "busy._x", a="0110") == "0110"
    assert watch(codesys(shuttle("")), "busy.x", a="0110") == "0011"


def test_only_the_first_alternative_is_taken():
    plc = codesys(
        chart(*map(step, ("idle", "left", "right")), way("idle", "left", "a"), way("idle", "right", "a"))
    )
    watch(plc, "q", a="11")
    assert active(plc, "idle", "left", "right") == ["left"]


def test_steps_share_an_action_without_a_gap_and_reset_wins():
    assert watch(codesys(shuttle("q(N);", "q(N);")), "q", a="01100") == "11111"
    assert watch(codesys(shuttle("q(R);", "q(S);")), "q", a="01100") == "11001"


def test_ended_actions_run_first_and_return_ends_only_its_action():
    bodies = (action(name, f"n := n * 10 + {digit}; RETURN; n := 0;") for name, digit in ("z3", "y2", "x1"))
    plc = codesys(shuttle("y(N); x(N);", "z(N);", *bodies))
    watch(plc, "q", a="11")
    assert plc["main.n"] == 3312
