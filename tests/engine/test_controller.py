from datetime import timedelta

import pytest

from tests.support import write_files
from wayside import Controller, InputError

FILES = {
    "site.yaml": "format: 1\nname: Pump\nscan: 20ms\nlogic: [main.st]\nio_map: map.yaml\n",
    "map.yaml": """
        format: 1
        devices:
          rack: {protocol: modbus-tcp, host: 127.0.0.1}
        inputs:
          high: {device: rack, discrete_input: 0, safe: true, at: "%IX0.0"}
          level: {device: rack, input_register: 0, type: INT, safe: -1}
        outputs:
          pump: {device: rack, coil: 0}
          lamp: {device: rack, coil: 1, safe: true}
        commands:
          start: {momentary: true}
        """,
    "main.st": """
        PROGRAM main
        VAR full AT %IX0.0 : BOOL; pump : BOOL; delay : TON; share : INT; edge : R_TRIG; END_VAR
        VAR RETAIN starts : INT; END_VAR
        delay(IN := full AND rack_ok, PT := T#1s);
        edge(CLK := start);
        starts := starts + BOOL_TO_INT(edge.Q);
        pump := delay.Q;
        lamp := FALSE;
        share := 100 / level;
        END_PROGRAM
        """,
    "rules.yaml": """
        format: 1
        rules:
          soon: {when: high, within: 500ms, then: pump}
          late: {only: pump, after: high, for: 1s}
          edge: {always: NOT (start AND PREV(start))}
        """,
}


@pytest.fixture
def plc(tmp_path):
    return Controller.load(write_files(tmp_path, FILES))


def test_inputs_start_safe_and_devices_good(plc):
    assert (plc["high"], plc["level"], plc["rack_ok"], plc["lamp"]) == (True, -1, True, True)
    assert (plc.period, plc.time, plc.state) == (0.02, 0.0, "RUN")


def test_advance_runs_the_scans_that_fit(plc):
    plc.advance(0.1 + 0.2 + 0.7)
    assert (plc.time, plc["pump"], plc["main.delay.ET"]) == (1.0, False, timedelta(milliseconds=980))
    plc.advance(0.039)
    assert (plc.time, plc["pump"]) == (1.02, True)


def test_a_programs_own_declaration_of_a_point_is_that_point(plc):
    plc["main.full"] = False
    assert plc["high"] is False
    plc["pump"] = True
    assert plc["main.pump"] is True


def test_a_fault_makes_outputs_safe_and_stops_the_logic(plc):
    plc.advance(2)
    plc["level"] = 0
    with pytest.warns(RuntimeWarning, match=r"main\.st:9: division by zero"):
        plc.advance(1)
    plc["level"] = 1
    plc.scan()
    assert (plc["runtime.state"], plc["pump"], plc["lamp"]) == ("FAULT", False, True)


def test_rules_are_judged_after_each_scan(plc):
    plc.advance(0.5)
    assert plc.broken_rules == ()
    plc.scan()
    assert plc.broken_rules == ("soon",)
    plc["start"] = True
    plc.advance(1)
    assert plc.broken_rules == ("edge",)


def test_only_retained_values_survive_a_restart(plc):
    plc.press("start")
    plc.press("start")
    plc.advance(2)
    again = plc.restarted()
    assert (again["main.starts"], again["pump"], again.time) == (2, False, 0.0)


@pytest.mark.parametrize(
    ("name", "value", "error", "message"),
    [
        ("levle", 1, KeyError, "Did you mean `level`"),
        ("main.delay", 1, KeyError, "main.delay.in"),
        ("level", 40000, ValueError, "outside the range of INT"),
        ("level", 1.5, TypeError, "not a value of type INT"),
        ("high", "false", TypeError, "not a value of type BOOL"),
    ],
)
def test_a_bad_name_or_value_is_refused(plc, name, value, error, message):
    with pytest.raises(error, match=message):
        plc[name] = value


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("lamp := FALSE", "high := FALSE", r"main\.st:8:1: error: `high` is an input"),
        ("lamp := FALSE", "rack_ok := FALSE", "`rack_ok` is a device's quality"),
        ("pump : BOOL", "pump : INT", "declared as INT here, but as BOOL by the I/O map"),
        ("AT %IX0.0", "AT %IX0.1", "no point of the I/O map is at %IX0.1"),
        ("then: pump", "then: pmp", r"rules\.yaml:3:43: error: unknown name `pmp`"),
    ],
)
def test_logic_that_disagrees_with_the_map_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        Controller.load(write_files(tmp_path, {name: text.replace(old, new) for name, text in FILES.items()}))


def test_asking_for_an_absent_name_does_not_search_for_the_nearest(monkeypatch):
    plc = Controller.load("jackson")
    monkeypatch.setattr(
        "wayside.engine.image.nearest", lambda *_: pytest.fail("that takes 60 ms on a big site")
    )
    assert ("us127_xr" in plc, " US127_XR" in plc, "us127_x" in plc, "main" in plc) == (
        True,
        True,
        False,
        False,
    )
