"""Steps do what they say, to the scan, and every check can fail."""

import pytest

from tests.sim.sites import GATED, PUMP, kinds, messages, play, suite_for
from wayside.sim.runner import run_case
from wayside.text.durations import MILLISECOND, SECOND

PASSING = {
    "a timer to the scan": "[{at: 1s, set: {high: on}, expect: pump, not_before: 2s, within: 2s}]",
    "for ends before its last scan": "[{set: {high: true}, expect: NOT pump, for: 2s}, {expect: pump}]",
    "when and after": "[{set: {high: true}}, {when: pump, after: 5s, expect: 'TIME() = T#7s'}]",
    "a press is one scan": "[{press: bump}, {after: 1s, press: bump}, {after: 1s, expect: bumps = 2}]",
    "a button's half second": "[{press: button, expect: NOT button, not_before: 0.5s, within: 0.5s}]",
    "a button is held for its step": "[{press: button, expect: button, for: 9s}, {expect: NOT button}]",
    "skipped scans": "[{set: {high: true}, expect: NOT pump}, {skip: 5s, expect: pump AND NOT PREV(pump)}]",
    "a warm restart": """[{set: {high: true}, press: bump}, {when: pump, restart: warm},
        {expect: [starts = 1, bumps = 0, high, NOT pump, 'TIME() = T#0s']}]""",
    "a cold restart": "[{set: {high: true}}, {when: pump, restart: cold, for: 1min}, {expect: starts = 0}]",
    "an outage freezes and then goes safe": """[{set: {high: true}}, {when: pump, fault: {outage: rack}},
        {set: {button: true}, expect: high AND rack_ok AND NOT button, for: 300ms},
        {expect: NOT high AND NOT rack_ok, for: 5s}, {mend: all, expect: high AND button AND rack_ok}]""",
    "a stuck input": "[{fault: {stuck_true: high}, expect: high, for: 1s}, {expect: NOT high}]",
    "any variable can be set": "[{set: {rack_ok: false, starts: 7}, expect: NOT rack_ok AND starts = 7}]",
}
FAILING = [
    ("{expect: pump}", 0, "`pump` does not hold (pump = FALSE)"),
    ("{expect: [NOT pump, starts = 1]}", 0, "`starts = 1` does not hold (starts = 0)"),
    ("{set: {high: true}, expect: pump, within: 1990ms}", 1990, "did not hold within 1s990ms"),
    ("{set: {high: true}, expect: pump, not_before: 2010ms, within: 3s}", 2000, "held after 2.00 s"),
    ("{set: {high: true}, expect: NOT pump, for: 2010ms}", 2000, "held for 2.00 s, not for 2s10ms"),
    ("{when: pump}", 3_600_000, "did not hold within 1h"),
    ("{after: 5s}, {at: 4s}", 5000, "ran past 4.00 s"),
]


def test_an_input_with_its_own_poll_outlasts_an_outage_by_that_long(tmp_path):
    files = PUMP | {"io.yaml": PUMP["io.yaml"].replace("high: {", "high: {poll: 5s, ")}
    steps = """[{set: {high: true}}, {when: pump, fault: {outage: rack}, expect: NOT rack_ok, within: 300ms},
        {expect: NOT high, not_before: 5s, within: 5s}]"""
    suite = suite_for(tmp_path, files, f"steps: {steps}")
    assert messages(run_case(suite, suite.cases[0])) == []


@pytest.mark.parametrize("steps", PASSING.values(), ids=PASSING)
def test_steps_keep_time(tmp_path, steps):
    suite = suite_for(tmp_path, PUMP, f"steps: {steps}")
    assert messages(run_case(suite, suite.cases[0])) == []


@pytest.mark.parametrize(("steps", "milliseconds", "words"), FAILING)
def test_an_unmet_expectation_says_when_where_and_why(tmp_path, steps, milliseconds, words):
    (failure,) = play(tmp_path, PUMP, f"steps: [{steps}, {{expect: FALSE}}]").failures
    assert words in failure.message
    assert failure.time // MILLISECOND == milliseconds
    assert (failure.kind, failure.span.line) == ("expectation", 2)


def test_a_rule_that_is_broken_for_one_scan_fails_the_run(tmp_path):
    steps = "steps: [{set: {high: true}}, {at: 10s, press: button, for: %s}]"
    assert kinds(play(tmp_path, PUMP, steps % "1s")) == []
    (failure,) = play(tmp_path, PUMP, steps % "1010ms").failures
    assert (failure.kind, failure.time) == ("hands_off", 11 * SECOND)
    assert "button = TRUE, pump = TRUE" in failure.message


def test_the_last_step_is_scanned_before_the_run_ends(tmp_path):
    (failure,) = play(tmp_path, PUMP, "steps: [{at: 3s, set: {divisor: 0}}]").failures
    assert (failure.kind, failure.time) == ("logic_fault", 3 * SECOND)
    assert "division by zero" in failure.message and "main.st:9" in failure.message


def test_a_provoked_failure_must_occur(tmp_path):
    scenario = "provokes: logic_fault\nsteps: [{set: {divisor: %d}}]"
    assert kinds(play(tmp_path, PUMP, scenario % 0)) == []
    assert "meant to provoke `logic_fault`" in messages(play(tmp_path, PUMP, scenario % 1))[0]


def test_with_the_field_off_inputs_start_safe_and_only_steps_change_them(tmp_path):
    scenario = """
        field: off
        steps:
          - {expect: NOT west_tr AND NOT elm_gate_up AND rack_ok AND TIME() = T#0s}
          - {expect: NOT elm_gate_down, for: 1min}
    """
    assert messages(play(tmp_path, GATED, scenario)) == []


def test_each_runs_every_combination_of_a_row(tmp_path):
    scenario = """
        each:
          - {n: [1, 2], share: [10, 5]}
          - {n: 5, share: 2}
        steps: [{set: {divisor: <n>}, expect: share = <SHARE>}]
    """
    suite = suite_for(tmp_path, PUMP, scenario)
    passed = {case.name: not run_case(suite, case).failures for case in suite.cases}
    assert passed == {
        "case[1, 10]": True,
        "case[1, 5]": False,
        "case[2, 10]": False,
        "case[2, 5]": True,
        "case[5, 2]": True,
    }
