"""The control blocks, and the names that they take from no site."""

import math
from datetime import timedelta

import pytest

from tests.lang.programs import controller, errors, main
from tests.library.bench import Bench
from tests.library.test_standard import trace
from tests.support import write_files
from wayside.engine.check import check_site
from wayside.site import load_site

MS = timedelta(milliseconds=1)


def test_integral_counts_in_seconds_holds_and_resets(tmp_path):
    bench = Bench(tmp_path, "INTEGRAL").run(R1=True, RUN=True, X0=5.0, XIN=2.0, CYCLE=250 * MS)
    assert (bench["XOUT"], bench["Q"]) == (5, False)
    assert (bench.run(0.04, R1=False)["XOUT"], bench["Q"]) == (7, True)
    assert bench.run(1, RUN=False)["XOUT"] == 7
    assert bench.run(1, RUN=True, CYCLE=500 * MS / 1000)["XOUT"] == pytest.approx(7.1, abs=1e-4)


def test_derivative_settles_on_the_slope_in_four_values(tmp_path):
    bench = Bench(tmp_path, "DERIVATIVE").run(XIN=10.0, CYCLE=500 * MS)
    assert [bench.run(RUN=True, XIN=10.0 + 5 * n)["XOUT"] for n in range(5)] == [0, 3, 7, 10, 10]
    assert bench.run(CYCLE=0 * MS)["XOUT"] == 0


def test_pid_adds_its_three_terms_and_leaves_manual_without_a_jump(tmp_path):
    bench = Bench(tmp_path, "PID").run(PV=7.0, SP=4.0, X0=10.0, KP=2.0, TR=4.0, TD=1.0, CYCLE=500 * MS)
    assert bench["XOUT"] == 20
    assert bench.run(AUTO=True)["XOUT"] == 20 + 2 * 3 * 0.5 / 4
    assert bench.run(PV=12.0)["XOUT"] == 2 * (8 + (28 + 1.5 + 4) / 4 + 3)


def test_pid_with_nothing_set_but_its_gain_is_proportional(tmp_path):
    bench = Bench(tmp_path, "PID").run(PV=7.0, SP=4.0, X0=10.0, KP=2.0)
    assert (bench["XOUT"], bench.run(1, AUTO=True)["XOUT"], bench.plc.fault) == (20, 6, None)


@pytest.mark.parametrize("reading", ["big", "far", "far - far"])
def test_no_reading_makes_pid_fault(reading):
    body = f"x := {reading}; p(TRUE, x, -x, x, x, x, x, T#1ms);"
    plc = controller(main("p : PID; x, far : REAL; big : REAL := 3.0e38;", f"far := big * big; {body}"))
    plc.advance(0.05)
    assert plc.fault is None and not math.isfinite(plc["main.p.XOUT"])


def test_ramp_goes_from_the_held_value_to_its_target(tmp_path):
    bench = Bench(tmp_path, "RAMP").run(X0=10.0, X1=50.0, TR=1000 * MS, CYCLE=250 * MS)
    seen = [(bench.run(RUN=True, X0=0.0)["XOUT"], bench["BUSY"]) for _ in range(5)]
    assert seen == [(10, True), (20, True), (30, True), (40, True), (50, False)]
    assert bench.run(RUN=False)["XOUT"] == 0
    assert (bench.run(RUN=True, TR=0 * MS)["XOUT"], bench["BUSY"]) == (50, False)


def test_hysteresis_changes_only_outside_its_band(tmp_path):
    bench = Bench(tmp_path, "HYSTERESIS").run(XIN2=10.0, EPS=1.0)
    seen = [bench.run(XIN1=value)["Q"] for value in (11.0, 11.5, 9.0, 8.5, 10.0)]
    assert seen == [False, True, True, False, False]


def test_sema_is_busy_from_the_claim_to_the_release():
    assert trace("SEMA", {"CLAIM": "010010", "RELEASE": "000111"}, "BUSY") == "011010"


@pytest.mark.parametrize(
    ("high", "enable", "out"),
    [
        (20, "01111111111", "01100011000"),
        (20, "10000111111", "11111110001"),
        (30, "101111", "111000"),
        (0, "111111111", "100010001"),
    ],
)
def test_blink_starts_high_and_holds_while_it_is_not_enabled(high, enable, out):
    assert trace("Util.BLINK", {"ENABLE": enable}, "OUT", TIMEHIGH=high * MS, TIMELOW=30 * MS) == out


def test_a_sites_own_names_win_and_the_library_keeps_its_own():
    own = """
        FUNCTION_BLOCK INTEGRAL VAR_OUTPUT n : INT; END_VAR n := n + 1; END_FUNCTION_BLOCK
        FUNCTION DERIVATIVE : INT DERIVATIVE := 7; END_FUNCTION
        FUNCTION_BLOCK HYSTERESIS VAR_INPUT high : INT; END_VAR ; END_FUNCTION_BLOCK
        TYPE RAMP : (Blink, Steady); END_TYPE
        VAR_GLOBAL sema : INT; END_VAR"""
    body = """i(); sema := DERIVATIVE(); h(high := 3); mode := RAMP.Steady; on := mode <> Blink;
        pid(AUTO := TRUE, PV := 2.0, KP := 1.0, TR := 1.0, CYCLE := T#1s);"""
    plc = controller(main("i : INTEGRAL; h : HYSTERESIS; mode : RAMP; on : BOOL; pid : PID;", body, own))
    plc.scan()
    assert [plc[name] for name in ("main.i.n", "sema", "main.on", "main.pid.XOUT")] == [1, 7, True, 4]


def test_a_rule_may_name_a_plants_variable_and_type_that_are_called_as_a_block_is(tmp_path):
    files = {
        "site.yaml": "{format: 1, logic: [main.st], plant: [plant.st], engine: python}",
        "main.st": "PROGRAM main VAR n : INT; END_VAR n := 1; END_PROGRAM",
        "plant.st": """TYPE RAMP : (Up, Down); END_TYPE VAR_GLOBAL blink : BOOL; way : RAMP; END_VAR
            PROGRAM field blink := TRUE; END_PROGRAM""",
        "rules.yaml": "{format: 1, rules: {lit: {always: blink}, up: {always: way = RAMP.Up}}}",
    }
    assert list(check_site(load_site(write_files(tmp_path, files))).plant_rules) == ["lit", "up"]


@pytest.mark.parametrize(
    ("block", "body", "refused"),
    [
        ("PID", "b(KP := 1.0, TN := 2.0);", "the PID of CODESYS's Util library"),
        ("PID", "b(KP := 1.0); x := b.Y;", "the PID of CODESYS's Util library"),
        ("INTEGRAL", "b(IN := x);", "the INTEGRAL of CODESYS's Util library"),
        ("DERIVATIVE", "b(OUT => x);", "the DERIVATIVE of CODESYS's Util library"),
        ("HYSTERESIS", "b.LOW := 1;", "the HYSTERESIS of CODESYS's Util library"),
        ("DS18B20_2_OUT", "b();", "OpenPLC's hardware block DS18B20_2_OUT"),
        ("pwm_controller", "b();", "OpenPLC's hardware block PWM_CONTROLLER"),
        ("TCP_CONNECT", "b();", "OpenPLC's communication block TCP_CONNECT"),
        ("python_eval", "b();", "Beremiz's block PYTHON_EVAL"),
    ],
)
def test_another_systems_block_is_refused_by_name(block, body, refused):
    (error,) = errors(main(f"b : {block}; x : REAL;", body))
    assert error.message == f"wayside does not support {refused}"
