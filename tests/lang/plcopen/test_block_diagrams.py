"""Function block diagrams: pins, feedback, the order of execution, and the types of wires."""

from datetime import timedelta

import pytest

from tests.lang.plcopen.drawing import (
    CODESYS,
    Page,
    as_saved,
    load,
    mistakes,
    pou,
    project,
    run,
    st,
    trace,
    variables,
    warnings,
)

BOTH = pytest.mark.parametrize("header", ['productName="Unnamed"', CODESYS], ids=["openplc", "codesys"])
TALLY = pou("tally", "", st("total := total + 1;"), "functionBlock", variables("total : INT", "inOutVars"))


@pytest.mark.parametrize(
    ("pins", "expected"),
    [
        ({}, "0110"),
        ({"IN1": {"negated": True}}, "1001"),
        ({"OUT": {"negated": True}}, "1001"),
        ({"IN1": {"edge": "rising"}}, "0100"),
        ({"OUT": {"edge": "rising"}}, "0100"),
        ({"IN1": {"edge": "falling"}}, "001"),
    ],
)
def test_negated_and_edge_pins(tmp_path, pins, expected):
    page = Page("FBD")
    page.write("q", page.block("AND", {"IN1": "a", "IN2": "TRUE"}, pins=pins))
    assert trace(run(tmp_path, "a, q : BOOL", page), "q", a="0110").endswith(expected)


def test_variables_can_be_negated_and_latched(tmp_path):
    page = Page("FBD")
    page.write("p", page.read("a", negated=True))
    page.write("q", page.read("p"), negated=True, storage="set")
    assert trace(run(tmp_path, "a, p, q : BOOL", page), "q", a="010") == "011"


@BOTH
def test_a_wire_that_loops_back_carries_the_last_scans_value(tmp_path, header):
    page = Page("FBD")
    step = page.read("step")
    page.write("n", page.block("ADD", {"IN1": page.later()["OUT"], "IN2": step}))
    assert trace(run(tmp_path, "step, n : INT", page, header=header), "n", step=[1, 2, 3]) == [1, 3, 6]


@BOTH
def test_a_loop_through_a_variable_starts_from_its_value(tmp_path, header):
    page = Page("FBD")
    one = page.read("1")
    total = page.block("ADD", {"IN1": page.later(2), "IN2": one})
    page.write("n", total, tag="inOutVariable", at=(400, 400))
    page.write("seen", total, at=(400, 100))
    plc = run(tmp_path, "a : BOOL; seen : INT; n : INT := 10", page, header=header)
    assert trace(plc, "seen", a="000") == [11, 12, 13]


def test_two_timers_in_a_ring_blink(tmp_path):
    page = Page("FBD")
    time = page.read("T#20ms")
    off = page.block("TON", {"IN": page.later(2)["Q"], "PT": time}, "Q", "off", {"IN": {"negated": True}})
    page.write("q", page.block("TOF", {"IN": off, "PT": time}, "Q", "on"))
    plc = run(tmp_path, "a, q : BOOL; off : TON; on : TOF", page)
    assert trace(plc, "q", a="0" * 12) == "001110001110"


@BOTH
@pytest.mark.parametrize(("orders", "expected"), [((1, 2, 3, 4), 4), ((3, 4, 1, 2), 3)])
def test_execution_order_comes_before_position(tmp_path, header, orders, expected):
    page = Page("FBD")
    for n, (function, operand) in enumerate([("ADD", "1"), ("MUL", "2")]):
        block = page.block(function, {"IN1": "n", "IN2": operand}, executionOrderId=orders[2 * n])
        page.write("n", block, executionOrderId=orders[2 * n + 1])
    assert trace(run(tmp_path, "n : INT", page, header=header), "n", n=[1]) == [expected]


@BOTH
def test_a_block_that_is_numbered_before_its_source_reads_the_last_scans_value(tmp_path, header):
    page = Page("FBD")
    source = page.block("MOVE", {"IN": "n"}, executionOrderId=2)
    page.write("late", page.block("MOVE", {"IN": source}, executionOrderId=1), executionOrderId=3)
    assert trace(run(tmp_path, "n, late : INT", page, header=header), "late", n=[5, 6, 7]) == [0, 5, 6]


@pytest.mark.parametrize(("header", "expected"), [('productName="Unnamed"', -2768), (CODESYS, 30000)])
def test_only_openplc_stores_a_sum_between_two_boxes(tmp_path, header, expected):
    page = Page("FBD")
    page.write("mean", page.block("DIV", {"IN1": page.block("ADD", {"IN1": "n", "IN2": "n"}), "IN2": "2"}))
    assert trace(run(tmp_path, "n, mean : INT", page, header=header), "mean", n=[30000]) == [expected]


@pytest.mark.parametrize(
    ("type", "value", "expected"),
    [
        ("INT", "7", 7),
        ("BOOL", "1", True),
        ("REAL", "2.5", 2.5),
        ("REAL", "2", 2.0),
        ("STRING", "'a<b'", "a<b"),
    ],
)
def test_a_literal_takes_the_type_of_where_it_goes(tmp_path, type, value, expected):
    page = Page("FBD")
    first = page.block("MOVE", {"EN": "TRUE", "IN": value}, "ENO OUT")
    page.wired("connector", page.block("MOVE", {"IN": first}), name="on")
    page.write("x", page.add("continuation", name="on"))
    plc = run(tmp_path, f"x : {type}", page)
    plc.scan()
    assert plc["main.x"] == expected


def test_a_choice_of_literals_fits_each_kind_of_input(tmp_path):
    page = Page("FBD")

    def choice():
        return page.block("SEL", {"G": "a", "IN0": "2", "IN1": "3"})

    page.block("CTU", {"PV": choice()}, "Q", "counter")
    page.write("x", page.block("INT_TO_REAL", {"IN": choice()}))
    page.write("n", page.block("MUL", {"IN1": choice(), "IN2": "n"}))
    page.write("t", page.block("MUL", {"IN1": "T#1s", "IN2": choice()}))
    plc = run(tmp_path, "a : BOOL; x : REAL; n : SINT := 5; t : TIME; counter : CTU", page)
    trace(plc, "x", a="1")
    assert [plc[f"main.{it}"] for it in ("counter.pv", "x", "n", "t")] == [3, 3.0, 15, timedelta(seconds=3)]


def test_a_loop_of_times_or_bits_finds_its_type(tmp_path):
    page = Page("FBD")
    tick = page.read("T#1s")
    page.write("t", page.block("ADD", {"IN1": page.later()["OUT"], "IN2": tick}))
    page.write("q", page.block("NOT", {"IN": page.later()["OUT"]}))
    plc = run(tmp_path, "a, q : BOOL; t : TIME", page)
    assert trace(plc, "q", a="000") == "101"
    assert plc["main.t"] == timedelta(seconds=3)


def test_a_function_that_is_drawn_gives_its_result_and_its_outputs(tmp_path):
    inside = Page("FBD")
    inside.write("split", inside.block("DIV", {"IN1": "n", "IN2": "10"}))
    inside.write("rest", inside.block("MOD", {"IN1": "n", "IN2": "10"}))
    interface = "<returnType><INT/></returnType>" + variables("n : INT", "inputVars")
    split = pou("split", "", inside, "function", interface + variables("rest : INT", "outputVars"))
    page = Page("FBD")
    call = page.block("split", {"n": page.block("ADD", {"IN1": "40", "IN2": "2"})}, "rest OUT")
    page.write("tens", call)
    page.write("units", call["rest"])
    plc = run(tmp_path, "tens, units : INT", page, split)
    plc.scan()
    assert (plc["main.tens"], plc["main.units"]) == (4, 2)


@pytest.mark.parametrize(("header", "kept"), [('productName="Unnamed"', 1), (CODESYS, 2)])
def test_an_in_out_passes_from_block_to_block(tmp_path, header, kept):
    page = Page("FBD")
    first = page.block("tally", {"total": "n"}, "total", "first")
    page.write("seen", page.block("tally", {"total": first}, "total", "second"))
    text = project(pou("main", "n, seen : INT; first, second : tally", page), TALLY, header=header)
    for form, expected in ((as_saved(text), kept), (text, 2)):
        plc = load(tmp_path, form)
        plc.scan()
        assert (plc["main.n"], plc["main.seen"]) == (expected, 2)


def test_in_the_editor_an_in_out_leaves_a_block_as_the_call_left_it(tmp_path):
    page = Page("FBD")
    call = page.block("tally", {"total": "n"}, "total", "first")
    page.write("n", page.block("MUL", {"IN1": call, "IN2": "10"}))
    page.write("seen", call, at=(400, 400))
    plc = load(tmp_path, as_saved(project(pou("main", "n, seen : INT; first : tally", page), TALLY)))
    assert trace(plc, "seen", n=[4]) == [5]


def test_in_the_editor_an_output_calls_its_block_whatever_their_numbers(tmp_path):
    page = Page("FBD")
    page.write("m", page.block("MOVE", {"IN": "n"}, executionOrderId=2), executionOrderId=1)
    text = project(pou("main", "n, m : INT", page))
    assert trace(load(tmp_path, as_saved(text)), "m", n=[5, 6]) == [5, 6]
    assert trace(load(tmp_path, text), "m", n=[5, 6]) == [0, 5]


def test_only_in_the_editor_does_an_output_miss_the_fall_of_eno(tmp_path):
    page = Page("FBD")
    page.write("q", page.block("MOVE", {"EN": "a", "IN": "a"}, "OUT ENO"))
    text = project(pou("main", "a, q : BOOL", page))
    assert trace(load(tmp_path, as_saved(text)), "q", a="010") == "011"
    assert trace(load(tmp_path, text), "q", a="010") == "010"


def test_the_pins_of_a_standard_function_go_by_name_where_they_have_the_standards(tmp_path):
    page = Page("FBD")
    page.write("p", page.block("SUB", {"IN2": "1", "IN1": "n"}))
    page.write("q", page.block("LIMIT", {"In1": "0", "In2": "n", "In3": "4"}, "Out1"))
    page.write("r", page.block("MUL", {"IN1": "n", "IN2": [], "IN3": "2"}))
    plc = run(tmp_path, "n, p, q, r : INT", page)
    trace(plc, "p", n=[9])
    assert [plc[f"main.{it}"] for it in "pqr"] == [8, 4, 18]


def test_an_open_input_of_a_function_is_a_warning_in_openplc_and_an_error_elsewhere(tmp_path):
    page = Page("FBD")
    page.write("n", page.block("SEL", {"G": "TRUE", "IN0": [], "IN1": "n"}))
    main = pou("main", "n : INT", page)
    assert "input `IN0`, so it is 0" in warnings(tmp_path, project(main))[0]
    assert "input `IN0`" in mistakes(tmp_path, project(main, header=CODESYS))[0].message


@pytest.mark.parametrize(
    ("function", "target", "given", "expected"),
    [("AND", "q", "TRUE", True), ("MUL", "n", "k", -7), ("MAX", "n", "k", -7), ("GT", "q", "k", True)],
)
def test_openplc_lets_a_function_of_many_inputs_work_on_one(tmp_path, function, target, given, expected):
    page, local = Page("FBD"), "q : BOOL; n : INT; k : INT := -7"
    page.write(target, page.block(function, {"IN1": [], "IN2": given}))
    assert warnings(tmp_path, project(pou("main", local, page)))[0].startswith("only `IN2` is wired")
    for body in (page, st(f"{target} := {function}({given});")):
        plc = run(tmp_path, local, body)
        plc.scan()
        assert plc[f"main.{target}"] == expected
        assert mistakes(tmp_path, project(pou("main", local, body), header=CODESYS))


def test_a_mistake_in_a_function_is_reported_once_at_its_box(tmp_path):
    page = Page("FBD")
    page.write("n", page.block("ABS", {"IN": page.block("ADD", {"IN1": "n", "IN2": "TRUE"})}))
    (mistake,) = mistakes(tmp_path, project(pou("main", "n : INT", page)))
    assert mistake.message.endswith("INT and BOOL (in main, network 1, block 3 `ADD`)")


DOUBLE = pou(
    "double",
    "",
    st("y := 2 * x;"),
    "functionBlock",
    variables("x : INT := 4", "inputVars") + variables("y : INT", "outputVars"),
)


@pytest.mark.parametrize(
    ("pins", "expected", "warning"),
    [
        (lambda page: {"x": "3", "gain": "5"}, 6, "`double` has no input `gain`, so this wire does nothing"),
        (lambda page: {"x": "3", "gain": page.later(9)}, 6, "`double` has no input `gain`"),
        (lambda page: {"x": page.later(9)}, 8, "the wire to `x` comes from element 9, which does not exist"),
    ],
)
def test_openplc_leaves_out_the_stale_wires_of_a_box(tmp_path, pins, expected, warning):
    page = Page("FBD")
    page.write("n", page.block("double", pins(page), "y", "twice"))
    main = pou("main", "n : INT; twice : double", page)
    (found,) = warnings(tmp_path, as_saved(project(main, DOUBLE)))
    assert found.startswith(warning)
    plc = load(tmp_path, as_saved(project(main, DOUBLE)))
    plc.scan()
    assert plc["main.n"] == expected
    assert "(in main" in mistakes(tmp_path, project(main, DOUBLE))[0].message
