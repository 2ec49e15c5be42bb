from datetime import timedelta

import pytest

from tests.lang.programs import compiled, controller, main, scanned

BUMP = "FUNCTION bump : INT VAR_IN_OUT n : INT; END_VAR n := n + 1; bump := n; END_FUNCTION"


@pytest.mark.parametrize("limit", ["5", "five"], ids=["unrolled", "looped"])
@pytest.mark.parametrize(
    ("body", "total", "last"),
    [
        ("total := total + i;", 15, 6),
        ("IF i = 3 THEN EXIT; END_IF total := total + i;", 3, 3),
        ("IF i = 3 THEN CONTINUE; END_IF total := total + i;", 12, 6),
        ("FOR j := 1 TO i DO IF j = 3 THEN EXIT; END_IF total := total + 1; END_FOR", 9, 6),
        ("i := i + 1; total := total + i;", 12, 7),
    ],
)
def test_a_for_loop_is_the_same_unrolled_or_not(limit, body, total, last):
    plc = scanned("i, j, total : INT; five : INT := 5;", f"FOR i := 1 TO {limit} DO {body} END_FOR")
    assert (plc["main.total"], plc["main.i"]) == (total, last)


@pytest.mark.parametrize("limit", ["255", "top"])
def test_a_for_loop_to_its_types_limit_ends(limit):
    body = f"FOR i := 0 TO {limit} DO n := n + 1; END_FOR;"
    assert scanned("i : USINT; top : USINT := 255; n : INT;", body)["main.n"] == 256


def test_a_loop_variable_that_is_also_an_element_counts_where_an_index_can_see_it():
    walk = """FUNCTION walk : INT VAR_IN_OUT i : INT; END_VAR
        FOR i := 1 TO 3 DO walk := walk + row[k]; END_FOR; END_FUNCTION"""
    before = f"VAR_GLOBAL row : ARRAY[0..1] OF INT; k : INT := 1; END_VAR {walk}"
    assert scanned("total : INT;", "total := walk(row[1]);", before)["main.total"] == 6


def test_short_loops_deep_inside_each_other_compile_quickly():
    names = [f"i{n}" for n in range(22)]
    body = "".join(f"FOR {name} := 1 TO 1 DO " for name in names) + "n := n + 1;" + "END_FOR;" * len(names)
    assert scanned(f"n, {', '.join(names)} : INT;", body)["main.n"] == 1


def test_an_empty_for_range_runs_no_statement():
    assert scanned("i, n : INT;", "FOR i := 5 TO 1 DO n := 1; END_FOR;")["main.n"] == 0


def test_a_long_honest_loop_is_no_fault():
    plc = scanned("i, n : DINT;", "FOR i := 1 TO 200000 DO n := n + 1; END_FOR;")
    assert (plc.state, plc["main.n"]) == ("RUN", 200000)


def test_return_leaves_every_loop_and_only_its_own_pou():
    find = """FUNCTION find7 : INT VAR i : INT; END_VAR
        WHILE TRUE DO REPEAT i := i + 1; IF i = 7 THEN find7 := i; RETURN; END_IF; UNTIL FALSE END_REPEAT;
        END_WHILE; find7 := -1; END_FUNCTION"""
    assert scanned("n : INT;", "n := find7() + find7();", find)["main.n"] == 14


def test_continue_in_repeat_still_tests_the_condition():
    assert scanned("n : INT;", "REPEAT n := n + 1; CONTINUE; n := 99; UNTIL n = 3 END_REPEAT")["main.n"] == 3


@pytest.mark.parametrize(
    ("body", "calls"),
    [
        ("IF bump(n) = 1 THEN ; ELSIF bump(n) = 2 THEN ; END_IF;", 1),
        ("IF bump(n) = 9 THEN ; ELSIF bump(n) = 2 THEN ; ELSIF bump(n) = 3 THEN ; ELSE n := 50; END_IF;", 2),
        ("WHILE bump(n) < 4 DO ; END_WHILE;", 4),
        ("b := b AND bump(n) > 0;", 0),
        ("b := b OR bump(n) > 5 OR bump(n) > 0 OR bump(n) > 0;", 2),
        ("CASE bump(n) OF 5: ; 6: ; END_CASE;", 1),
    ],
)
def test_a_function_in_a_condition_is_called_just_when_it_is_reached(body, calls):
    assert scanned("n : INT; b : BOOL;", body, BUMP)["main.n"] == calls


def test_a_function_can_be_its_own_argument_and_has_no_memory():
    function = """FUNCTION f : INT VAR_INPUT a : INT; b : INT := 100; END_VAR VAR_OUTPUT twice : INT; END_VAR
        VAR calls : INT; END_VAR calls := calls + 1; twice := 2 * a; f := a - b + calls - 1; END_FUNCTION"""
    plc = scanned("x, y, z : INT;", "x := f(f(9, 2), f(5, 1)); y := f(a := 1, twice => z);", function)
    assert (plc["main.x"], plc["main.y"], plc["main.z"]) == (3, -99, 2)


def test_structures_and_arrays_are_copied_by_value():
    types = """TYPE POINT : STRUCT x : INT := 1; row : ARRAY[0..1, 1..2] OF INT := [1, 2, 2(7)];
        END_STRUCT END_TYPE
        FUNCTION moved : POINT VAR_INPUT p : POINT; END_VAR p.x := p.x + 10; moved := p; END_FUNCTION"""
    variables = (
        "a : POINT := (x := 5); all : ARRAY[1..3] OF POINT := [(x := 8), 2((row := [9]))]; i : INT := 3;"
    )
    plc = scanned(variables, "all[i] := moved(moved(a)); a.row[1, i - 1] := all[2].row[0, 1];", types)
    assert [plc[f"main.all[{n}].x"] for n in (1, 2, 3)] == [8, 1, 25]
    assert (plc["main.a.x"], plc["main.a.row[1, 2]"], plc["main.all[3].row[1,1]"]) == (5, 9, 7)


def test_var_temp_starts_afresh_in_each_scan():
    plc = controller("""PROGRAM main VAR_TEMP t : ARRAY[1..3000] OF INT := [5]; END_VAR VAR n : INT; END_VAR
        t[1] := t[1] + 1; t[3000] := t[3000] + 1; n := t[1] + t[3000]; END_PROGRAM""")
    plc.advance(0.03)
    assert plc["main.n"] == 7


def test_each_block_of_an_array_keeps_its_own_state():
    plc = controller(main("t : ARRAY[1..3] OF TON; i : INT := 2;", "t[i](IN := TRUE, PT := T#20ms);"))
    plc.advance(0.03)
    assert [plc[f"main.t[{n}].Q"] for n in (1, 2, 3)] == [False, True, False]


def test_in_out_is_the_callers_own_variable_even_when_given_twice():
    block = "FUNCTION_BLOCK b VAR_IN_OUT x, y : INT; END_VAR x := x + 1; y := y * 10; END_FUNCTION_BLOCK"
    assert scanned("i : b; n : INT := 1;", "i(x := n, y := n);", block)["main.n"] == 20


def test_enumerations_read_and_set_by_name():
    types = "TYPE ASPECT : (Stop, Caution := 5, Clear) := Caution; MOTOR : (Stop, Run); END_TYPE"
    body = """CASE a OF ASPECT#Stop: m := Stop; Caution, ASPECT.Clear: m := Run; END_CASE
        IF m = Run THEN own := Busy; END_IF n := TO_INT(Clear);"""
    plc = scanned("a : ASPECT; m : MOTOR; own : (Idle, Busy); n : INT;", body, types)
    assert [plc[f"main.{name}"] for name in ("a", "m", "own", "n")] == ["Caution", "Run", "Busy", 6]
    plc["main.a"] = "stop"
    plc.scan()
    assert plc["main.m"] == "Stop"


def test_constants_aliases_and_subranges_work_in_any_order():
    plc = controller("""
        PROGRAM main VAR row : ROW; p : PERCENT; END_VAR VAR CONSTANT last : INT := count - 1; END_VAR
        row[last] := p; END_PROGRAM
        TYPE ROW : ARRAY[0..count * 2] OF LEVEL; LEVEL : INT := 3; PERCENT : INT(10..100); END_TYPE
        VAR_GLOBAL CONSTANT count : INT := 2; END_VAR""")
    plc.scan()
    assert [plc[f"main.row[{n}]"] for n in range(5)] == [3, 10, 3, 3, 3]


def test_programs_run_in_file_order_and_share_globals():
    plc = controller("""VAR_GLOBAL n : INT; END_VAR
        PROGRAM second VAR_EXTERNAL n : INT; END_VAR n := n + 1; END_PROGRAM
        PROGRAM first N := n * 10; END_PROGRAM""")
    plc.scan()
    assert plc["N"] == 10


def test_a_bit_can_be_assigned():
    plc = scanned("w : WORD := 16#00F0; i : INT;", "w.0 := TRUE; w.4 := FALSE; i.15 := w.0;")
    assert (plc["main.w"], plc["main.i"]) == (0xE1, -32768)


def test_a_sites_block_replaces_the_librarys():
    own = "FUNCTION_BLOCK TON VAR_OUTPUT Q : INT; END_VAR Q := 42; END_FUNCTION_BLOCK"
    own += " FUNCTION ABS : INT VAR_INPUT x : INT; END_VAR ABS := 1; END_FUNCTION"
    assert scanned("t : TON; n : INT;", "t(); n := t.Q + ABS(-9);", own)["main.n"] == 43


def test_codesys_habits_are_accepted():
    plc = controller("""
        {attribute 'qualified_only'}
        TYPE E_Mode : (Off := 0, On := 1) UINT; END_TYPE
        PROGRAM MAIN // a remark (* that opens nothing
        VAR PERSISTENT RETAIN nRuns : UDINT; END_VAR
        VAR fbLatch : RS; fbOn : TON := (PT := T#0S); eMode : E_Mode;
        step, action : INT; rScaled : LREAL; END_VAR
        /* C style */ (* outer (* inner *) still a comment *)
        fbLatch(SET := TRUE, RESET1 := FALSE, Q1 => );
        fbOn(fbLatch.Q1);
        if fbOn.q and_then eMode = E_Mode.Off then
            nRuns := nRuns + 1;
            step := 3;
        end_if
        rScaled := step;
        END_PROGRAM""")
    plc.scan()
    assert (plc["main.nruns"], plc["main.rscaled"]) == (1, 3.0)


OPENPLC = """
PROGRAM blink
  VAR
    button AT %IX0.0 : BOOL;
    lamp AT %QX0.1 : BOOL;
    level AT %IW2 : INT;
  END_VAR
  VAR
    runs : INT;
    TON0 : TON;
    _TMP_ADD3_ENO : BOOL;
    _TMP_ADD3_OUT : INT;
  END_VAR
  runs := runs + 1;
  TON0(EN := TRUE, IN := button, PT := T#40ms);
  lamp := TON0.Q;
  _TMP_ADD3_OUT := ADD(EN := lamp, IN1 := level, IN2 := 1, ENO => _TMP_ADD3_ENO);
  %QW0 := INT_TO_WORD(_TMP_ADD3_OUT);
END_PROGRAM

CONFIGURATION Config0
  RESOURCE Res0 ON PLC
    TASK task0(INTERVAL := T#20ms,PRIORITY := 1);
    TASK slow(INTERVAL := T#50ms,PRIORITY := 0);
    PROGRAM instance0 WITH task0 : blink;
    PROGRAM instance1 WITH slow : blink;
  END_RESOURCE
END_CONFIGURATION
"""


def test_an_openplc_program_runs_unchanged_at_its_tasks_intervals():
    plc = controller(OPENPLC)
    plc["instance0.button"], plc["%IW2"] = True, 41
    plc.advance(0.04)
    assert (plc["%QX0.1"], plc["%QW0"]) == (False, 0)
    plc.advance(0.96)
    assert (plc["instance0.runs"], plc["instance1.runs"]) == (50, 20)
    assert (plc["instance0.lamp"], plc["%QW0"], plc["instance0._tmp_add3_eno"]) == (True, 42, True)
    assert plc["instance1.ton0.et"] == timedelta(milliseconds=40)


def test_a_program_left_out_of_the_configuration_gives_a_warning():
    (warning,) = compiled(OPENPLC + "PROGRAM spare END_PROGRAM").warnings
    assert warning.message == "`spare` never runs"
