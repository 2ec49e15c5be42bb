"""What the schema allows but no editor here writes, and files that are far out of the ordinary."""

import re

import pytest

from tests.lang.plcopen.drawing import Page, load, mistakes, pou, project, run, st, trace, variables, warnings
from wayside.lang.plcopen.diagram import MAX_SIDE_BY_SIDE
from wayside.lang.xml.graph import in_loops


def function(name, result):
    interface = "<returnType><INT/></returnType>" + variables("x : INT", "inputVars")
    return pou(name, "", st(f"{name} := {result};"), "function", interface)


@pytest.mark.parametrize(("pins", "wire"), [("ENO OUT", ""), ("twice", "OUT"), ("OUT", "twice")])
def test_a_wire_finds_the_result_under_any_of_its_names(tmp_path, pins, wire):
    page = Page("FBD")
    page.write("n", page.block("twice", {"x": "n"}, pins)[wire])
    assert trace(run(tmp_path, "n : INT", page, function("twice", "2 * x")), "n", n=[21]) == [42]


def test_a_wire_that_names_no_pin_comes_from_the_first_output_but_eno(tmp_path):
    page = Page()
    page.coil("q", page.block("TON", {"IN": page.contact("a"), "PT": "T#20ms"}, "ENO Q ET", "timer")[""])
    assert trace(run(tmp_path, "a, q : BOOL; timer : TON", page), "q", a="1110") == "0010"


def test_operands_can_stand_straight_at_the_pins(tmp_path):
    pin = '<variable formalParameter="{}"><{point}><expression>{}</expression></{point}></variable>'
    ins = pin.format("IN", "a", point="connectionPointIn") + pin.format(
        "PT", "T#20ms", point="connectionPointIn"
    )
    outs = pin.format("Q", "q", point="connectionPointOut")
    page = Page("FBD")
    inside = f"<inputVariables>{ins}</inputVariables><outputVariables>{outs}</outputVariables>"
    page.add("block", inside, typeName="TON", instanceName="timer")
    assert trace(run(tmp_path, "a, q : BOOL; timer : TON", page), "q", a="1110") == "0010"


def test_the_added_pins_of_a_function_go_by_name_too(tmp_path):
    page = Page("FBD")
    page.write("n", page.block("MUX", {"IN2": "12", "IN0": "10", "IN1": "11", "K": "n"}))
    assert trace(run(tmp_path, "n : INT", page), "n", n=[0, 1, 2]) == [10, 11, 12]


def test_coils_run_by_their_numbers(tmp_path):
    page = Page()
    page.coil("q", page.contact("b"), executionOrderId=2)
    page.coil("b", page.contact("a"), executionOrderId=1)
    assert trace(run(tmp_path, "a, b, q : BOOL", page), "q", a="010") == "010"


def test_a_variable_in_a_wire_is_written_before_it_is_passed_on(tmp_path):
    page = Page("FBD")
    page.write("m", page.write("n", page.read("a"), tag="inOutVariable"), at=(400, 10))
    assert trace(run(tmp_path, "a, n, m : INT", page), "m", a=[1, 2]) == [1, 2]


def test_a_digit_in_a_functions_name_does_not_run_into_its_id(tmp_path):
    page = Page("FBD")
    first = page.block("scale1", {"x": "1"})
    while len(page.elements) < 10:
        page.read("0")
    page.write("n", page.block("SUB", {"IN1": first, "IN2": (second := page.block("scale", {"x": "1"}))}))
    assert (first.id, second.id) == (2, 12)
    plc = run(tmp_path, "n : INT", page, function("scale1", "10"), function("scale", "3"))
    assert trace(plc, "n", n=[0]) == [7]


def test_a_paragraph_starts_a_line(tmp_path):
    body = "<ST><div>// Count.<p>n := n + 1;</p></div></ST>"
    assert trace(run(tmp_path, "n : INT", body), "n", n=[1]) == [2]


def test_a_box_of_another_type_than_its_instance_is_warned_of(tmp_path):
    page = Page()
    page.coil("q", page.block("TON", {"IN": page.contact("q")}, "Q", "timer"))
    (warning,) = warnings(tmp_path, project(pou("main", "q : BOOL; timer : TOF", page)))
    assert warning.startswith("this is drawn as `TON`, but runs as `TOF`")


def test_a_second_input_of_a_coil_is_refused(tmp_path):
    page = Page()
    page.coil("q", page.rail)
    text = re.sub(
        "<connectionPointIn>.*</connectionPointIn>", r"\g<0>\g<0>", project(pou("main", "q : BOOL", page))
    )
    assert mistakes(tmp_path, text)[0].message.startswith("this has more than one input")


def test_a_second_variable_of_a_coil_is_refused(tmp_path):
    page = Page()
    page.coil("q", page.rail)
    text = project(pou("main", "q, r : BOOL", page)).replace("</coil>", "<variable>r</variable></coil>")
    assert mistakes(tmp_path, text)[0].message.startswith("this is a second <variable>")


def test_set_on_an_output_is_refused(tmp_path):
    page = Page("FBD")
    page.write("q", page.block("NOT", {"IN": "q"}, pins={"OUT": {"storage": "set"}}))
    assert (
        "set or reset on an output" in mistakes(tmp_path, project(pou("main", "q : BOOL", page)))[0].message
    )


def test_too_many_branches_are_refused(tmp_path):
    page = Page()
    page.coil("q", *[page.contact("q")] * (MAX_SIDE_BY_SIDE + 1))
    assert "pins or branches" in mistakes(tmp_path, project(pou("main", "q : BOOL", page)))[0].message


def test_too_many_copies_of_edges_are_refused(tmp_path):
    page = Page()
    power = page.rail
    for _ in range(80):
        power = page.contact("q", power, edge="rising")
    for _ in range(80):
        page.coil("q", power)
    assert "too many paths" in mistakes(tmp_path, project(pou("main", "q : BOOL", page)))[0].message


def test_a_wire_has_the_type_of_its_source_even_if_that_runs_later(tmp_path):
    page = Page("FBD")
    wide = page.block("MOVE", {"IN": "big"}, executionOrderId=2)
    page.write(
        "sum", page.block("ADD", {"IN1": wide, "IN2": "small"}, executionOrderId=1), executionOrderId=3
    )
    plc = run(tmp_path, "small : INT := 1; big, sum : DINT", page)
    assert trace(plc, "sum", big=[100_000] * 2) == [1, 100_001]


def test_very_long_names_of_attributes_take_no_time(tmp_path):
    text = project(pou("main", "n : INT", st("n := 1;")))
    plc = load(tmp_path, text.replace("<variable ", f'<variable {"x" * 200_000}·="" '))
    assert trace(plc, "n", n=[0]) == [1]


def test_only_the_members_of_a_loop_are_in_it():
    assert in_loops({1: [], 2: [1, 3], 3: [2], 4: [3], 5: [4, 6], 6: [5], 7: [7, 99], 8: [6]}) == {
        2,
        3,
        5,
        6,
        7,
    }
