"""What wayside corrects or warns of in every dialect, and the habits that it takes from all of them."""

import math
from datetime import date, time, timedelta

import pytest

from tests.lang.programs import compiled, controller, errors, main, scanned
from wayside.lang.st.pragmas import holds_c

COUNTS = """now, last, kept : UDINT; ms, mark : DWORD; far, near : ULINT; a, b : UINT; i, k : DINT;
    wide : LINT; r : REAL; due : BOOL; t, since : TIME; row : ARRAY[0..3] OF INT;"""
SAME = "FUNCTION same : UDINT VAR_INPUT n : UDINT; END_VAR same := n; END_FUNCTION"


def warned(body, dialect=""):
    return compiled(main(COUNTS, body, SAME), dialect=dialect, engine="python").warnings


@pytest.mark.parametrize(
    "body",
    [
        "due := now - last >= 1000;",
        "IF 5 < ms - mark THEN due := TRUE; END_IF;",
        "WHILE far - near > 9 DO EXIT; END_WHILE;",
        "kept := (now - last) / 2;",
        "kept := (now - last + 1) MOD 7;",
        "kept := MIN(now - last, 60);",
        "wide := now - last;",
        "far := now - last;",
        "r := now - last;",
        "r := LINT_TO_REAL(now - a);",
        "t := T#1ms * (ms - mark);",
        "due := GE(SUB(now, last), 10);",
        "due := SUB(EN := due, IN1 := now, IN2 := last) > 5;",
        "due := now - last > same(kept);",
        "CASE now - last OF 1: due := TRUE; END_CASE;",
        "FOR kept := 0 TO now - 1 DO i := i + 1; END_FOR;",
        "row[now - last] := 1;",
    ],
)
def test_an_unsigned_difference_that_is_not_stored_gets_one_warning(body):
    (warning,) = warned(body)
    assert "difference is not stored" in warning.message
    assert warning.span.line_text == body


@pytest.mark.parametrize(
    "body",
    [
        "kept := now - last; due := kept >= 1000;",
        "kept := (now - last) * 2 + 1; ms := SEL(due, ms - mark, 0); far := far - near;",
        "due := TO_UDINT(now - last) >= 1000 OR same(now - last) > 5;",
        "r := UDINT_TO_REAL(now - last); t := DWORD_TO_TIME(ms - mark); kept := SHR(now - last, 1);",
        "kept := now - last + same(kept); kept := SUB(EN := due, IN1 := now, IN2 := last);",
        "due := ((ms - mark) AND 16#FFFF) > 9;",
        "due := a - b > 1 OR i - k > 1 OR TO_LINT(now) - last > 1 OR 4294967295 - now > 1;",
        "row[now - 1] := 1;",
        "t := UDINT_TO_TIME(now) - since; due := TIME() - since > t;",
    ],
)
def test_a_difference_that_comes_out_the_same_everywhere_gets_none(body):
    assert warned(body) == ()


def test_the_warning_shows_a_way_of_writing_it_that_survives_the_rollover():
    (warning,) = warned("due := now - last >= 10;")
    assert "write TO_UDINT(now - last)," in warning.hint
    variables = "now : UDINT := 5; last : UDINT := 4294967280; exact, due : BOOL;"
    plc = scanned(variables, "exact := now - last >= 10; due := TO_UDINT(now - last) >= 10;")
    assert (plc["main.exact"], plc["main.due"]) == (False, True)


BLINKER = """ms := TIME_TO_DWORD(TIME());
IF ms - mark >= 1000 THEN mark := ms; i := i + 1; END_IF;
t := DWORD_TO_TIME(ms);
IF t - since >= T#1s THEN since := t; k := k + 1; END_IF;"""


def test_each_timer_that_would_stop_after_49_days_is_warned_of_at_its_line():
    assert [it.span.line_text for it in warned(BLINKER)] == BLINKER.splitlines()[1::2]
    assert warned(BLINKER, "openplc") == warned(BLINKER, "codesys") == ()


def test_a_count_times_a_millisecond_is_warned_of_too():
    (warning,) = warned("t := ms * T#1ms; IF t - since >= T#1s THEN since := t; END_IF;")
    assert "after 49.7 days" in warning.message


@pytest.mark.parametrize("engine", ["native", "python"])
def test_under_codesys_both_timers_go_on(engine):
    plc = controller(main(COUNTS, BLINKER), dialect="codesys", engine=engine)
    plc.skip(4_294_957)
    plc.advance(30.5)
    assert (plc["main.i"], plc["main.k"]) == (31, 31)


NEAREST = [
    ("UINT", "REAL_TO_UINT(r)", -0.8, 0),
    ("UINT", "REAL_TO_UINT(r)", 65535.6, 65535),
    ("INT", "TO_INT(r)", -40000.0, -32768),
    ("INT", "TO_INT(r)", -2.5, -2),
    ("BYTE", "REAL_TO_BYTE(r)", 256.0, 255),
    ("LINT", "REAL_TO_LINT(r)", 1e30, 2**63 - 1),
    ("ULINT", "REAL_TO_ULINT(r)", 1e30, 2**64 - 1),
    ("ULINT", "REAL_TO_ULINT(r)", 2.0**63, 2**63),
    ("USINT", "TRUNC_USINT(r)", -1.5, 0),
    ("SINT", "REAL_TRUNC_SINT(r)", 200.0, 127),
    ("UINT", "TRUNC(r)", -1.5, 0),
    ("UINT", "TRUNC(EN := TRUE, IN := r)", -1.5, 0),
    ("INT", "MAX(TRUNC(r), 0)", 1e6, 32767),
    ("UINT", "SEL(TRUE, spare, TRUNC(r))", -1.5, 0),
    ("UINT", "MIN(TRUNC(r), spare)", -1.5, 0),
    ("WORD", "MUX(spare, TRUNC(r), flags)", -1.5, 0),
    ("UINT", "TO_UINT(TRUNC(r))", -1.5, 0),
    ("LINT", "LTIME_TO_LINT(REAL_TO_LTIME(r))", -1e30, -(2**63)),
    ("DATE", "REAL_TO_DATE(r)", -1e30, date(1677, 9, 22)),
    ("TOD", "REAL_TO_TOD(r)", -1000.0, time(23, 59, 59)),
]


@pytest.mark.parametrize("dialect", ["", "openplc"])
@pytest.mark.parametrize("engine", ["native", "python"])
def test_a_real_that_is_out_of_range_converts_to_the_nearest_end(engine, dialect):
    cases = NEAREST[:-1] if dialect else NEAREST
    variables = " ".join(f"r{n} : REAL := {it[2]:.12e}; v{n} : {it[0]};" for n, it in enumerate(cases))
    body = " ".join(f"v{n} := {it[1].replace('r)', f'r{n})')};" for n, it in enumerate(cases))
    plc = controller(main(f"{variables} spare : UINT; flags : WORD;", body), dialect=dialect, engine=engine)
    plc.scan()
    assert [plc[f"main.v{n}"] for n in range(len(cases))] == [it[3] for it in cases]


def test_beside_a_cut_real_an_integer_still_wraps_and_a_wide_result_stays_whole():
    body = "n := SEL(TRUE, TRUNC(r), n - 1); wide := MAX(TRUNC(r), n);"
    plc = scanned("r : REAL := 1e6; n : UINT; wide : DINT;", body)
    assert (plc["main.n"], plc["main.wide"]) == (65535, 1_000_000)


@pytest.mark.parametrize(("edition", "expected"), [(1, 65535), (2, 65535), (3, 0)])
def test_what_an_earlier_edition_recorded_still_wraps(edition, expected):
    body = "a := REAL_TO_UINT(r); b := TRUNC(r); c := REAL_TO_UINT(-1.0);"
    plc = controller(main("r : REAL := -1.0; a, b, c : UINT;", body), edition=edition)
    plc.scan()
    assert [plc[f"main.{name}"] for name in "abc"] == [expected] * 3


@pytest.mark.filterwarnings("ignore:logic fault")
@pytest.mark.parametrize("engine", ["native", "python"])
@pytest.mark.parametrize("real", ["EXP(r)", "SQRT(-r)"])
def test_infinity_and_nan_still_fault(engine, real):
    plc = controller(main("r : LREAL := 1000.0; n : INT;", f"n := TO_INT({real});"), engine=engine)
    plc.scan()
    assert plc.fault.message == f"{math.inf if 'EXP' in real else math.nan} cannot become an integer"


@pytest.mark.parametrize(
    "text",
    [
        "RAW = 40 + CHANNEL;",
        "#include <stdio.h>",
        "n++;",
        "SetFbVar(OUT, 1);",
        "extern int x;",
        "error = 1;",
        "SetFbVar(OUT,rand())",
        "RAW = 40 + CHANNEL",
        "flag++;",
        "error <<= 1;",
        "data__->OUT.value = A == B",
        "if (ON) *port = 1",
        "unsigned int n = 3",
        "++RAW",
        "time_t t;\n srand((unsigned) time(&t))",
    ],
)
def test_c_is_told(text):
    assert holds_c(text)


@pytest.mark.parametrize(
    "text",
    [
        "attribute 'monitoring' := 'call'",
        "attribute 'doc' := 'a = b; f(x);'",
        'region "Set up"',
        "warning 'check x = 1; later'",
        "S7_Optimized_Access := 'TRUE'; ExternalVisible := 'False'",
        "S7.extern = ReadWrite",
        "set by the panel; see the drawing",
        "0 = off, 1 = on",
        "n = speed in rpm",
        "pump 2 (spare)",
        "",
    ],
)
def test_a_pragma_or_a_remark_is_not_taken_for_it(text):
    assert not holds_c(text)


@pytest.mark.parametrize("dialect", ["", "openplc"])
@pytest.mark.parametrize("braces", ["{I = 42;}", "{{ if (DUE) {\n I = 42; } }}"])
def test_braces_that_hold_c_get_a_warning(dialect, braces):
    (warning,) = warned(f"{{attribute 'hide'}} i := 1; {braces}", dialect)
    assert (warning.span.column, warning.message) == (28, "these braces hold C, which OpenPLC would run")


def test_a_literal_may_have_a_space_after_its_prefix():
    plc = scanned("t : TIME; n : INT; d : DATE;", "t := T# 3s; n := INT# -5; d := D# 2030-01-02;")
    assert (plc["main.t"], plc["main.n"], plc["main.d"]) == (timedelta(seconds=3), -5, date(2030, 1, 2))


def test_bcd_needs_only_one_type_and_other_functions_may_have_one():
    body = "w := INT_TO_BCD(n); n := BCD_TO_INT(w + 1); k := SEL_INT(GT_INT(n, 42), 0, ADD_INT(n, 1, 2));"
    plc = scanned("w : WORD; n : INT := 42; k : INT;", body)
    assert (plc["main.w"], plc["main.n"], plc["main.k"]) == (0x42, 43, 46)


TALLY = """FUNCTION_BLOCK Tally VAR_IN_OUT total : INT; row : ARRAY[0..1] OF INT; END_VAR
    total := total + 1; row[1] := total; RETURN; END_FUNCTION_BLOCK"""
TALLIES = "t : ARRAY[1..2] OF Tally; sum, seen, other : INT; row : ARRAY[0..1] OF INT;"


def test_an_instances_in_out_reads_as_its_last_call_left_it():
    body = "t[2](total := sum, row := row); sum := 9; seen := t[2].total + t[2].row[1]; other := t[1].total;"
    plc = scanned(TALLIES, body, TALLY)
    assert (plc["main.seen"], plc["main.other"]) == (2, 0)
    assert "main.t[2].total" not in scanned(TALLIES, "t[2](total := sum, row := row);", TALLY)
    (error,) = errors(main(TALLIES, "t[1].total := 1;", TALLY))
    assert error.message == "`t[1].total` is not an input of Tally, and cannot be assigned"


@pytest.mark.parametrize("dialect", ["", "openplc"])
def test_a_block_or_a_function_can_assign_its_eno(dialect):
    before = """FUNCTION half : INT VAR_INPUT n : INT; END_VAR half := n / 2; ENO := n > 0; END_FUNCTION
        FUNCTION_BLOCK pump VAR_INPUT dry : BOOL; END_VAR
        IF dry THEN ENO := FALSE; END_IF; END_FUNCTION_BLOCK"""
    body = """k := half(n := 4, ENO => e[0]); k := half(n := 0, ENO => e[1]);
        k := half(EN := FALSE, n := 4, ENO => e[2]); p(dry := TRUE, ENO => e[3]);
        p(dry := FALSE); e[4] := p.ENO; p(EN := FALSE); e[5] := p.ENO;"""
    plc = controller(main("k : INT; p : pump; e : ARRAY[0..5] OF BOOL;", body, before), dialect=dialect)
    plc.scan()
    assert [plc[f"main.e[{n}]"] for n in range(6)] == [True, False, False, False, True, False]


@pytest.mark.parametrize(
    ("dialect", "operator", "calls"),
    [("", "AND", 0), ("openplc", "AND", 0), ("codesys", "AND", 1), ("codesys", "AND_THEN", 0)],
)
def test_only_codesys_calls_a_function_whose_result_is_not_needed(dialect, operator, calls):
    counted = "FUNCTION counted : BOOL VAR_IN_OUT n : INT; END_VAR n := n + 1; END_FUNCTION"
    plc = controller(main("q : BOOL; n : INT;", f"q := q {operator} counted(n);", counted), dialect)
    plc.scan()
    assert plc["main.n"] == calls


@pytest.mark.parametrize(
    ("dialect", "bit", "warnings"),
    [
        ("codesys", "%MX1.0", 1),
        ("codesys", "%MX3.7", 1),
        ("codesys", "%MX4.0", 0),
        ("codesys", "%QX2.0", 0),
        ("openplc", "%MX2.0", 0),
        ("", "%MX2.0", 0),
    ],
)
def test_addresses_that_overlap_in_codesys_are_warned_of(dialect, bit, warnings):
    found = compiled(main("w AT %MW1 : WORD;", f"{bit} := w > 0;"), dialect, engine="python").warnings
    assert sum("may share memory" in warning.message for warning in found) == warnings
