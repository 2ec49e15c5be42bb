"""Logic on which the prover once said "proved" although a real run broke the rule."""

from dataclasses import replace
from datetime import timedelta

import pytest

from tests.proof.sites import verdict_of
from tests.support import write_files
from wayside import Controller
from wayside.engine.build import compile_site
from wayside.site import load_site

DISABLED = """
    TYPE ORDER : STRUCT run : BOOL; speeds : ARRAY[0..1] OF INT := [3, 4]; END_STRUCT END_TYPE
    FUNCTION plan : ORDER VAR_INPUT wanted : BOOL; END_VAR
      plan.run := wanted; plan.speeds[1] := 9; END_FUNCTION
    PROGRAM main VAR_INPUT shut, start : BOOL; END_VAR VAR next : ORDER; END_VAR
      next := plan(EN := shut, wanted := start);
    END_PROGRAM
    """
OVERFLOW = """
    PROGRAM main VAR_INPUT since : LTIME; END_VAR VAR age : LINT; kept : LTIME; END_VAR
      age := LTIME_TO_LINT(LTIME() - since); kept := LTIME() - since;
    END_PROGRAM
    """
LONG_TEXT = """
    PROGRAM main VAR_INPUT text : STRING[20000]; END_VAR VAR n : INT; END_VAR
      n := LEN(CONCAT(text, text));
    END_PROGRAM
    """
HUGE = """
    PROGRAM main VAR_INPUT r : LREAL; END_VAR VAR out AT %QX0.0 : BOOL; big : LREAL; END_VAR
      out := TRUE; IF ABS(r) < 1.5E308 THEN big := TRUNC(r) * 10; END_IF;
    END_PROGRAM
    """
LONG_AGO = timedelta(days=-106_751)
#: The logic, a rule, and the inputs of each scan. Two days go by between scans.
CASES = {
    "a disabled function": (
        DISABLED,
        "when: NOT main.shut, then: 'NOT main.next.run AND main.next.speeds[1] = 4'",
        [{"shut": True, "start": True}, {"shut": False}],
    ),
    "a time that overflows": (
        OVERFLOW,
        "always: PREV(main.age) <= 9223372036854775807",
        [{"since": LONG_AGO}] * 3,
    ),
    "a stored time that overflows": (
        OVERFLOW,
        "always: LTIME_TO_LINT(main.kept) <= 9223372036854775807",
        [{"since": LONG_AGO}] * 2,
    ),
    "a length that overflows": (LONG_TEXT, "always: PREV(main.n) <= 32767", [{"text": "x" * 20_000}] * 2),
    "an integer too large for a real": (HUGE, "always: main.out", [{"r": 1e308}]),
}


def site_of(folder, logic, rule, settings=""):
    files = {"main.st": logic, "rules.yaml": f"format: 1\nrules:\n  r: {{{rule}}}\n"}
    return write_files(folder, files | {"site.yaml": f"format: 1\nlogic: [main.st]\n{settings}"})


def played(plc, scans):
    for inputs in scans:
        for name, value in inputs.items():
            plc[f"main.{name}"] = value
        plc.scan()
        plc.skip(timedelta(days=2))
    return plc.state, plc.broken_rules


@pytest.mark.parametrize("case", CASES)
def test_the_rule_is_proved_and_the_run_keeps_it(tmp_path, case):
    logic, rule, scans = CASES[case]
    site = site_of(tmp_path, logic, rule)
    assert played(Controller.load(site), scans) == ("RUN", ())
    assert verdict_of(site).result == "proved"


@pytest.mark.parametrize("case", list(CASES)[:4])
def test_a_recording_of_the_first_release_is_replayed_with_the_results_that_it_had(tmp_path, case):
    logic, rule, scans = CASES[case]
    site = replace(load_site(site_of(tmp_path, logic, rule)), edition=1)
    assert played(Controller(compile_site(site).image, site.period), scans) == ("RUN", ("r",))


OPENPLC = """
    PROGRAM main VAR_INPUT now, last : UDINT; r : REAL; n : INT; END_VAR
    VAR button AT %IX0.0 : BOOL; out AT %QX0.0 : BOOL;
      due, seen : BOOL; ratio : REAL; drive : UINT; k : INT; END_VAR
      out := TRUE; due := now - last >= 10; ratio := r / r; k := 7 MOD n; drive := REAL_TO_UINT(r);
      button := FALSE; seen := button;
    END_PROGRAM
    """
#: A rule, and the inputs that break it under OpenPLC's dialect, if any do.
UNDER_OPENPLC = {
    "always: main.out": None,
    "always: NOT main.seen": None,
    "when: main.n = 0, then: main.k = 0": None,
    "when: main.r < 0.0, then: main.drive = 0": None,
    "always: NOT main.button": {"button": True},
    "when: main.due, then: main.now >= main.last": {"now": 5, "last": 2**32 - 16},
    "always: main.ratio <= 1.0": {"r": 0.0},
}


@pytest.mark.parametrize("rule", UNDER_OPENPLC)
def test_the_prover_follows_the_dialect(tmp_path, rule):
    site, inputs = site_of(tmp_path, OPENPLC, rule, "dialect: openplc"), UNDER_OPENPLC[rule]
    assert played(Controller.load(site), [inputs or {"r": -0.8}]) == ("RUN", ("r",) if inputs else ())
    assert verdict_of(site).result == ("violated" if inputs else "proved")
