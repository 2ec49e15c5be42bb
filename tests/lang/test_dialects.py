"""The habits of OpenPLC, CODESYS and TwinCAT."""

from datetime import timedelta

import pytest

from tests.lang.programs import compiled, controller, errors, main, scanned
from tests.lang.test_language import BUMP
from tests.support import write_files
from wayside import Controller

LIST = """
    {attribute 'qualified_only'}
    VAR_GLOBAL speed : INT := 4; delay : TON; END_VAR
    VAR_GLOBAL CONSTANT LAST : INT := 3; END_VAR
    """
PAIR = "FUNCTION pair : INT VAR_INPUT tens, ones : INT; END_VAR pair := tens * 10 + ones; END_FUNCTION"


def test_a_global_may_be_named_by_its_list_even_where_a_local_hides_it():
    variables = "speed, total : INT; row : ARRAY[1..GVL.LAST] OF INT;"
    body = "GVL.delay(IN := TRUE); GVL_Drive.speed := GVL.speed + 1; total := GVL.speed + speed;"
    plc = scanned(variables, body, LIST)
    assert (plc["speed"], plc["main.total"], plc["delay.Q"], "main.row[3]" in plc) == (5, 5, True, True)


def test_a_file_is_a_list_of_globals(tmp_path):
    files = {"Drive.st": LIST, "main.st": main("n : INT;", "n := Drive.speed;")}
    plc = Controller.load(
        write_files(tmp_path, files | {"site.yaml": "format: 1\nlogic: [Drive.st, main.st]"})
    )
    plc.scan()
    assert plc["main.n"] == 4


def test_a_misspelt_global_of_a_list_gets_the_nearest():
    (error,) = errors(main("n : INT;", "n := GVL.sped;", LIST))
    assert (error.message, error.hint) == ("there is no global `sped`", "Did you mean `speed`?")


def test_a_variable_may_be_named_like_its_type_or_a_function():
    plc = scanned(
        "state : STATE; ton : Standard.TON; max, old : INT := 1; same : BOOL;",
        "state := STATE.Run; ton(IN := state = STATE.Run); max := MAX(max, 2); same := old = state;",
        "TYPE STATE : (Idle, Run); END_TYPE",
    )
    assert [plc[f"main.{name}"] for name in ("state", "ton.Q", "max", "same")] == ["Run", True, 2, True]


@pytest.mark.parametrize(
    ("body", "name", "value"),
    [
        ("u := i;", "u", 65535),
        ("w := i;", "w", 65535),
        ("i := u;", "i", -25536),
        ("u := u + i + 1;", "u", 40000),
        ("big := INT_TO_UDINT(u) / 65536;", "big", 65535),
        ("big := i;", "big", 2**32 - 1),
        ("c(CU := TRUE, PV := w);", "c.PV", 7),
        ("c(CU := TRUE); w := c.CV;", "w", 1),
    ],
)
def test_a_change_of_sign_wraps_with_a_warning(body, name, value):
    text = main("i : INT := -1; u : UINT := 40000; w : WORD := 7; big : UDINT; c : CTU;", body)
    (warning,) = compiled(text).warnings
    plc = controller(text)
    plc.scan()
    assert plc[f"main.{name}"] == value
    assert "wraps" in warning.message


@pytest.mark.parametrize(
    "body",
    ["u := d;", "i := i + u + d;", "i := INT_TO_DINT(i);", "b := i + u;", "i := i + 40000;", "w := on;"],
)
def test_narrowing_is_still_an_error(body):
    (error,) = errors(main("i : INT; u : UINT; d : DINT; b : BYTE; w : WORD; on : BOOL;", body))
    assert error.message.startswith("expected")


@pytest.mark.parametrize(("type", "top"), [("UINT", 2**16 - 1), ("DINT", 2**31 - 1), ("ULINT", 2**64 - 1)])
def test_a_typed_counter_counts_to_its_own_limit(type, top):
    body = f"up := NOT up; c(CU := up, LOAD := NOT loaded, PV := {top - 1}); loaded := TRUE;"
    plc = controller(main(f"c : ctud_{type}; up, loaded : BOOL; d : CTD_{type}; e : CTU_{type};", body))
    plc.advance(0.1)
    assert (plc["main.c.CV"], plc["main.c.QU"]) == (top, True)


def test_a_constant_may_name_a_bit():
    plc = scanned("w : WORD; on : BOOL;", "w.LAST := TRUE; on := w.LAST AND NOT w.0;", LIST)
    assert (plc["main.w"], plc["main.on"]) == (8, True)


def test_an_arrays_values_need_no_brackets():
    plc = scanned("row : ARRAY[1..4] OF INT := -1, 2(5), 7;")
    assert [plc[f"main.row[{n}]"] for n in range(1, 5)] == [-1, 5, 5, 7]


def test_a_long_timer_is_a_timer():
    plc = controller(main("t : LTON;", "t(IN := TRUE, PT := LTIME#1s);"))
    plc.advance(2)
    assert (plc["main.t.Q"], plc["main.t.ET"]) == (True, timedelta(seconds=1))


@pytest.mark.parametrize("enabled", [False, True])
def test_ladder_as_openplc_exports_it(enabled):
    body = """
        TON0(EN := go, IN := TRUE, PT := T#0s);
        _TMP_NOT4_OUT := NOT(EN := TON0.ENO, IN := FALSE, ENO => _TMP_NOT4_ENO);
        lamp := _TMP_NOT4_ENO AND _TMP_NOT4_OUT AND TON0.Q;"""
    plc = scanned(f"go : BOOL := {enabled}; TON0 : TON; lamp, _TMP_NOT4_OUT, _TMP_NOT4_ENO : BOOL;", body)
    assert (plc["main.ton0.eno"], plc["main.lamp"]) == (enabled, enabled)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("n + bump(n)", 3),
        ("n * 10 + bump(n) + n + bump(n)", 17),
        ("pair(n, bump(n))", 12),
        ("pair(ones := bump(n), tens := n)", 22),
        ("MIN(n, bump(n))", 1),
        ("BOOL_TO_INT(n < bump(n))", 1),
        ("SEL(n = 1, 1 / (n - 1), pair(0, 7))", 7),
    ],
)
def test_operands_and_arguments_are_evaluated_from_left_to_right(expression, value):
    assert scanned("n : INT := 1; m : INT;", f"m := {expression};", BUMP + "\n" + PAIR)["main.m"] == value
