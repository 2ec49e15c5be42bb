"""Nothing in rules.yaml can stop or change the logic."""

from dataclasses import replace

import pytest

from tests.support import write_files
from wayside import Controller
from wayside.engine.build import compile_site
from wayside.sim.runner import run_case
from wayside.sim.suite import load_suite
from wayside.site import load_site

LOGIC = """
    TYPE PERCENT : INT(0..100); END_TYPE
    VAR_GLOBAL calls : INT; marks : ARRAY[0..3] OF INT; edge : R_TRIG; END_VAR
    FUNCTION share : PERCENT VAR_INPUT x : INT; END_VAR share := x; END_FUNCTION
    FUNCTION spin : BOOL VAR_INPUT x : INT; END_VAR
      WHILE x = 0 DO spin := NOT spin; END_WHILE; spin := TRUE;
    END_FUNCTION
    FUNCTION bump : INT VAR_IN_OUT x : INT; END_VAR x := x + 1; bump := x; END_FUNCTION
    FUNCTION meddle : BOOL VAR_INPUT x : INT; END_VAR
      calls := calls + 1; marks[x] := 7; edge(CLK := TRUE);
      meddle := calls = 1 AND marks[x] = 7 AND edge.Q;
    END_FUNCTION
    PROGRAM main VAR_INPUT n : INT := 1; END_VAR VAR scans : INT; END_VAR scans := scans + 1; END_PROGRAM
    """
FAILING = {
    "10 / main.n > 0": "division by zero",
    "10 MOD main.n = 0": "division by zero",
    "1.0 / main.n > 0.0": "division by zero",
    "marks[main.n - 1] = 0": "an index is out of range 0..3",
    "share(main.n - 1) = 0": "a value is outside the range 0..100 at",
    "MUX(main.n - 1, TRUE, TRUE)": "a value is outside the range 0..1",
    "TRUNC(LN(main.n)) = 0": "NaN or infinity cannot become an integer",
    "spin(main.n)": "a loop outlasted the watchdog at",
    "HELD(10 / main.n > 0, T#0s)": "division by zero",
}


def site_with(folder, rule):
    site = "format: 1\nlogic: [main.st]\nwatchdog: 10ms\n"
    rules = f"format: 1\nrules:\n  r: {{{rule}}}\n"
    return write_files(folder, {"main.st": LOGIC, "site.yaml": site, "rules.yaml": rules})


def after(plc, *numbers):
    for number in numbers:
        plc["main.n"] = number
        plc.scan()
    return plc.broken_rules


@pytest.mark.parametrize("expression", FAILING)
@pytest.mark.parametrize("form", ["always: '{}'", "when: '{}', then: 'TRUE'"])
def test_a_rule_that_cannot_be_evaluated_is_broken_and_says_why(tmp_path, expression, form):
    plc = Controller.load(site_with(tmp_path, form.format(expression)))
    assert (after(plc, 1), plc.rule_errors) == ((), {})
    assert (after(plc, 0, 0), plc.state, plc["main.scans"]) == (("r",), "RUN", 3)
    assert plc.rule_errors["r"].startswith(FAILING[expression])
    plc.skip(10)
    assert after(plc, 1) == ()


@pytest.mark.parametrize(
    "rule",
    [
        "when: main.n > 0, then: 10 / main.n > 0",
        "always: main.n = 0 OR 10 / main.n > 0",
        "always: 'SEL(main.n = 0, 10 / main.n, 1) > 0'",
        "always: 'TRUE', assume: 10 / main.n > 0",
        "always: 'TRUE', assume: spin(main.n)",
    ],
)
def test_what_a_rule_does_not_need_cannot_break_it(tmp_path, rule):
    plc = Controller.load(site_with(tmp_path, rule))
    assert (after(plc, 1, 0), plc.state, plc.rule_errors) == ((), "RUN", {})


def test_a_previous_value_that_could_not_be_worked_out_is_not_made_up(tmp_path):
    plc = Controller.load(site_with(tmp_path, "when: main.n > 0, then: PREV(10 / main.n) >= 0"))
    assert [after(plc, n) for n in (1, 0, 1, 1)] == [(), (), ("r",), ()]


@pytest.mark.parametrize("key", ["always", "always: 'TRUE', assume"])
def test_what_a_rule_assigns_is_only_a_copy(tmp_path, key):
    site = site_with(tmp_path, f"{key}: 'meddle(main.n) AND bump(calls) = 2'")
    plc = Controller.load(site)
    assert after(plc, 1, 2, 2) == ()
    assert (plc["calls"], plc["marks[2]"], plc["edge.Q"]) == (0, 0, False)
    (warning,) = compile_site(load_site(site)).warnings
    assert warning.message.startswith("this expression assigns `calls`")


def test_a_recording_of_the_first_release_is_replayed_with_the_fault_that_it_had(tmp_path):
    site = replace(load_site(site_with(tmp_path, "always: 10 / main.n > 0")), edition=1)
    plc = Controller(compile_site(site).image, site.period)
    with pytest.warns(RuntimeWarning, match="division by zero"):
        after(plc, 0)


def test_a_rule_over_the_plant_that_cannot_be_evaluated_is_broken_and_the_others_go_on(tmp_path):
    files = {
        "main.st": "PROGRAM main END_PROGRAM",
        "plant.st": "PROGRAM tank VAR n : DINT; END_VAR n := TIME_TO_DINT(TIME()) / 1000; END_PROGRAM",
        "site.yaml": "format: 1\nlogic: [main.st]\nplant: plant.st\n",
        "rules.yaml": "format: 1\nrules: {first: {always: 1 / (tank.n - 1) < 9}, then: {always: tank.n < 2}}",
        "run.yaml": "format: 1\nduration: 3s\nsteps: []",
    }
    suite = load_suite(load_site(write_files(tmp_path, files)), [tmp_path / "run.yaml"])
    first, then = run_case(suite, suite.cases[0]).failures
    assert (first.kind, then.kind) == ("first", "then")
    assert "it cannot be evaluated: division by zero" in first.message
