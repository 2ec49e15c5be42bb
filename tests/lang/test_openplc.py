"""Where `dialect: openplc` gives another result than the released rules. The values are OpenPLC's own."""

import math
from datetime import timedelta
from functools import cache

import pytest

from tests.lang.programs import compiled, controller, errors, main
from wayside.engine.machine import Machine
from wayside.lang.values import float32

GIVEN = """ticks : UDINT := 5; mark : UDINT := 4294967280; big : DINT := 2000000000; small : INT := 30000;
    far : ULINT := 1; zero : INT; none : REAL; tenth : REAL := 0.1; huge : REAL := 16777216.0;
    one : REAL := 1.0; t : TIME := T#1500ms; digits : WORD := 16#4A; text : STRING := '{}';""".format(
    "x" * 100
)
FAULT = "fault"
#: The type of an expression, what OpenPLC makes of it, and what the released rules do.
CASES = {
    "ticks - mark >= 10": ("BOOL", True, False),
    "(ticks - mark) / 2": ("UDINT", 10, 2147483659),
    "(far - 2) / 2": ("ULINT", 2**63 - 1, 0),
    "(big + big) / 2": ("DINT", -147483648, 2000000000),
    "(small + small) / 2": ("INT", 30000, 30000),
    "small * small * small < 0": ("BOOL", False, False),
    "small * small * 3 < 0": ("BOOL", True, False),
    "ADD(small, small) / 2": ("INT", -2768, 30000),
    "small MOD zero": ("INT", 0, FAULT),
    "MOD(small, zero)": ("INT", 0, FAULT),
    "small / zero": ("INT", FAULT, FAULT),
    "DIV(small, zero)": ("INT", 0, FAULT),
    "DIV(one, none)": ("REAL", 0.0, FAULT),
    "MUX(small, 1, 2)": ("INT", 0, FAULT),
    "MUX(-small, 1, 2)": ("INT", 0, FAULT),
    "WORD_BCD_TO_UINT(digits)": ("UINT", 0, 50),
    "one / none": ("REAL", math.inf, FAULT),
    "-one / none": ("REAL", -math.inf, FAULT),
    "none / none <> none / none": ("BOOL", True, FAULT),
    "LIMIT(one, none / none, huge)": ("REAL", 1.0, FAULT),
    "LIMIT(small, zero, 5)": ("INT", 30000, 5),
    "tenth > 0.1": ("BOOL", True, False),
    "GT(tenth, 0.1)": ("BOOL", False, False),
    "huge + one - huge": ("REAL", 0.0, 1.0),
    "huge + 1.0 - huge": ("REAL", 1.0, 1.0),
    "TIME_TO_INT(t)": ("INT", 1, 1500),
    "TIME_TO_REAL(t)": ("REAL", 1.5, 1500.0),
    "INT_TO_TIME(small)": ("TIME", timedelta(seconds=30000), timedelta(seconds=30)),
    "REAL_TO_TIME(one / 4.0)": ("TIME", timedelta(milliseconds=250), timedelta(microseconds=250)),
    "TOD_TO_DINT(TOD#01:00:01.5)": ("DINT", 3601, 3601500),
    "LEN(CONCAT(text, text))": ("INT", 126, 200),
    # OpenPLC runs on too, but with a value that depends on its processor.
    "REAL_TO_INT(one / none)": ("INT", 32767, FAULT),
    "REAL_TO_UINT(-one / none)": ("UINT", 0, FAULT),
    "TRUNC(none / none)": ("INT", 0, FAULT),
}


@cache
def results(dialect, engine):
    variables = " ".join(f"v{n} : {type};" for n, (type, _, _) in enumerate(CASES.values()))
    arms = " ".join(f"{n}: v{n} := {text};" for n, text in enumerate(CASES))
    text = main(f"{GIVEN} {variables} pick : INT;", f"CASE pick OF {arms} END_CASE;")
    found, plc = {}, controller(text, dialect=dialect, engine=engine)
    for n, expression in enumerate(CASES):
        plc = plc.restarted()
        plc["main.pick"] = n
        plc.scan()
        found[expression] = FAULT if plc.fault else plc[f"main.v{n}"]
    return found


@pytest.mark.filterwarnings("ignore:logic fault")
@pytest.mark.parametrize("engine", ["native", "python"])
@pytest.mark.parametrize(("dialect", "column"), [("openplc", 1), ("", 2)])
def test_each_dialect_gives_its_own_results(dialect, column, engine):
    assert results(dialect, engine) == {text: row[column] for text, row in CASES.items()}


@pytest.mark.filterwarnings("ignore:logic fault")
def test_codesys_differs_from_the_released_rules_only_in_wrapping():
    differing = {text for text, value in results("codesys", "python").items() if value != CASES[text][2]}
    differing.remove("LEN(CONCAT(text, text))")  # Its strings are shorter.
    assert differing == {*list(CASES)[:4], "small * small * 3 < 0"}
    assert all(results("codesys", "python")[text] == CASES[text][1] for text in differing)


def after_a_scan(variables, body, before=""):
    plc = controller(main(variables, body, before), dialect="openplc")
    plc.scan()
    return plc


def test_a_long_sum_is_not_nested_any_deeper_for_wrapping():
    assert (
        after_a_scan("n : DINT := 2147484;", f"n := ({' + '.join('n' * 1000)}) / 2;")["main.n"] == -1073741648
    )


def test_the_next_good_reading_heals_an_infinite_real():
    plc = after_a_scan("raw, ohms : REAL;", "ohms := 4700.0 / raw;")
    plc["main.raw"] = 3.0
    plc.scan()
    assert plc["main.ohms"] == float32(4700 / 3)


def test_comments_do_not_nest():
    text = main("level : INT;", "(* level := 2; (* the old setting *)\nlevel := 3;")
    assert after_a_scan("level : INT;", "(* level := 2; (* the old setting *) level := 3;")["main.level"] == 3
    assert "dialect: openplc" in errors(text)[0].hint


def test_a_function_that_fails_says_so_with_eno():
    body = """n := DIV(IN1 := 7, IN2 := zero, ENO => e[0]); n := MUX(K := 2, IN0 := 1, IN1 := 1, ENO => e[1]);
        n := DIV(EN := TRUE, IN1 := 7, IN2 := zero + 2, ENO => e[2]);"""
    plc = after_a_scan("n, zero : INT; e : ARRAY[0..2] OF BOOL := [TRUE, TRUE, FALSE];", body)
    assert [plc["main.n"], *(plc[f"main.e[{n}]"] for n in range(3))] == [3, False, False, True]


def test_a_block_that_is_not_enabled_takes_its_inputs_and_gives_its_outputs():
    before = """FUNCTION_BLOCK sum VAR_INPUT u : INT; END_VAR VAR_OUTPUT y : INT; END_VAR
        VAR bias : INT; END_VAR
        y := y + u + bias; END_FUNCTION_BLOCK"""
    body = "f.bias := 1; f(u := 2); f(EN := FALSE, u := 5, y => held); f(EN := TRUE);"
    plc = after_a_scan("f : sum; held : INT;", body, before)
    assert (plc["main.held"], plc["main.f.y"]) == (3, 9)


def test_the_end_of_a_for_loop_is_read_again_for_each_trip():
    body = "FOR k := 1 TO last DO last := 3; trips := trips + 1; END_FOR;"
    assert after_a_scan("k, trips : INT; last : INT := 5;", body)["main.trips"] == 3


def test_an_input_that_a_call_leaves_out_is_zero_and_text_that_differs_is_warned_of():
    body = "a := MUL(IN1 := n); b := LIMIT(IN := -n, MX := 2); s := REAL_TO_STRING(2.0);"
    body += "IF s = '2' OR EQ(s, '') THEN a := 0; END_IF; s := REPLACE(s, 'ab', 1, 1); n := MOVE(EN := TRUE);"
    variables = "n : INT := 3; a, b : INT := 9; s : STRING;"
    plc = after_a_scan(variables, body)
    assert (plc["main.a"], plc["main.b"]) == (3, 0)
    assert [it.message for it in compiled(main(variables, body), dialect="openplc").warnings] == [
        "this call leaves out MN, so 0 is used",
        "wayside writes a REAL like '2.0', where OpenPLC writes '2'",
        *["wayside compares whole strings, where OpenPLC stops at the end of the shorter one"] * 2,
        "wayside puts in all of IN2, where OpenPLC puts in at most L characters",
        "this call leaves out IN, so 0 is used",
    ]


COIL = main(
    "button AT %IX0.0 : BOOL; row AT %IW0 : ARRAY[0..1] OF INT; before, after, wipe : BOOL; k, seen : INT;",
    "before := button; IF wipe THEN button := FALSE; END_IF; after := button; row[k] := row[k] + 1;"
    "seen := row[0];",
)


@pytest.mark.parametrize("engine", ["native", "python"])
def test_an_assignment_to_an_input_lasts_for_the_rest_of_its_scan(engine):
    plc = controller(COIL, dialect="openplc", engine=engine)
    plc["%IX0.0"], plc["main.wipe"], plc["main.row[0]"] = True, True, 7
    plc.advance(5)
    names = ("before", "after", "button", "seen", "row[0]")
    assert [plc[f"main.{name}"] for name in names] == [True, False, True, 8, 7]
    plc["main.wipe"] = False
    plc.scan()
    assert plc["main.after"]


@pytest.mark.parametrize("engine", ["native", "python"])
def test_a_force_on_such_an_input_stands_for_its_device(engine):
    machine = Machine(compiled(COIL, dialect="openplc", engine=engine).image)
    slot = machine.image.slot
    machine.force(slot("main.button"), True)
    machine.set(slot("main.wipe"), True)
    machine.scan(0)
    assert [machine.get(slot(f"main.{name}")) for name in ("button", "before", "after")] == [
        True,
        True,
        False,
    ]


def test_the_released_rules_refuse_it_and_name_the_dialect():
    assert all("dialect: openplc" in error.hint for error in errors(COIL))
