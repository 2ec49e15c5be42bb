"""Which variable each operand is tied to, with no server."""

import pytest

from tests.support import write_files
from wayside.engine.build import compile_site
from wayside.site import load_site
from wayside.web.listing import source_files
from wayside.web.logic.text import listing

LOGIC = """
TYPE SIDES : (west := 1, east); STATE : (off, run); CELL : STRUCT on : BOOL; level : INT; END_STRUCT; END_TYPE
VAR_GLOBAL flag : BOOL; rows : ARRAY[1..2] OF CELL; lone : OUTER; END_VAR
VAR_GLOBAL CONSTANT READY : INT := 3; END_VAR
FUNCTION_BLOCK INNER
VAR_IN_OUT cell : CELL; END_VAR
VAR_OUTPUT q : BOOL; END_VAR
q := cell.on;
flag := q;
END_FUNCTION_BLOCK
FUNCTION_BLOCK OUTER
VAR_IN_OUT given : CELL; END_VAR
VAR deep : INNER; END_VAR
deep(given);
END_FUNCTION_BLOCK
PROGRAM main
VAR
  each : ARRAY[1..2] OF INNER; twice : INNER; long : LTON; nested : ARRAY[1..2] OF ARRAY[0..1] OF BOOL;
  i : INT; w : WORD; state : STATE; x : BOOL;
END_VAR
FOR i := 1 TO 2 DO each[i](cell := rows[i]); END_FOR;
lone(given := rows[1]);
twice(cell := rows[1]); twice(cell := rows[2]);
x := rows[east].on OR nested[READY - 1][0] OR %MX0.1 OR w.READY OR state = STATE.run OR long.Q;
IF flag THEN x := FALSE; END_IF;
END_PROGRAM
PROGRAM sequence
VAR go : BOOL; END_VAR
INITIAL_STEP Wait: END_STEP
TRANSITION FROM Wait TO Wait := go AND Wait.T >= T#3s; END_TRANSITION
END_PROGRAM
"""


@pytest.fixture(scope="module")
def notes(tmp_path_factory):
    """By their labels, those beside the line that begins with `code`. A signal is given as its row."""
    site = load_site(write_files(tmp_path_factory.mktemp("margin"), {"main.st": LOGIC}) / "main.st")
    image = compile_site(site).image

    def beside(code, *chosen):
        shown = listing(source_files(site.logic, image.instances), 0, image, chosen)
        line = next(n for n, text in enumerate(site.logic[0].lines) if text.startswith(code))
        return {
            it["label"]: it | {"row": shown["signals"][it.get("signal", 0)]} for it in shown["notes"][line]
        }

    return beside


@pytest.mark.parametrize(
    ("instance", "variable"), [("main.each[2]", "rows[2].on"), ("lone.deep", "rows[1].on")]
)
def test_an_in_out_is_the_callers_variable(notes, instance, variable):
    assert notes("q := cell.on", instance)["cell.on"]["row"] == ("variable", variable)


def test_an_in_out_that_calls_give_differently_has_no_value(notes):
    assert notes("q := cell.on", "main.twice")["cell.on"]["unkept"]


def test_constants_pick_elements_and_bits(notes):
    found = notes("x := rows")
    assert list(found) == [
        *(
            "x",
            "rows[east].on",
            "nested[READY - 1][0]",
            "READY",
            "%MX0.1",
            "w.READY",
            "state",
            "long.Q",
            "long",
        )
    ]
    assert found["rows[east].on"]["row"] == ("variable", "rows[2].on")
    assert found["nested[READY - 1][0]"]["row"][1].replace("][", ",") == "main.nested[2,0]"
    assert found["%MX0.1"]["row"] == ("variable", "%mx0.1")
    assert found["w.READY"]["row"][::2] == ("bit", 3)
    assert found["long"]["timer"]["type"] == "TON"


def test_a_global_that_several_instances_assign_is_not_taken_at_its_last_value(notes):
    flag = notes("IF flag")["flag"]
    assert flag["here"] != flag["signal"] and flag["again"] is None


def test_a_chart_in_text_shows_its_steps_and_their_times(notes):
    assert notes("INITIAL_STEP")["Wait.X"]["row"] == ("variable", "sequence.wait.x")
    assert notes("TRANSITION")["Wait"]["timer"]["type"] == "step"
