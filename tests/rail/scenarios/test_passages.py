"""What a train gets at a crossing is measured rightly, and held to the layout's limits."""

import pytest

from tests.sim.sites import (
    GATED,
    TIMED,
    assert_skipping_changes_nothing,
    changed,
    kinds,
    messages,
    play,
    suite_for,
)
from wayside.sim.runner import run_case
from wayside.sim.scenario_files import find_scenarios
from wayside.sim.suite import load_suite
from wayside.site import load_site
from wayside.site.yaml.fields import FOOT
from wayside.text.durations import SECOND

TRAIN = "trains: {a: {track: main, direction: east, length: 810ft}}\n"
NO_STICK = changed(GATED, "main.st", "track.CLEAR;", "west_tr AND island_tr AND east_tr;")


def test_a_passage_is_measured_as_worked_out_by_hand(tmp_path):
    result = play(tmp_path, GATED, TRAIN)
    (passage,) = result.findings.passages
    times = [getattr(passage, key) / SECOND for key in ("warning", "gates_down", "release", "closed")]
    # The tail leaves the island after 3,520 ft, which is 40 s. The gates then take 8 s to rise.
    assert times == pytest.approx([30, 30 - 5 - 10, 5.5, 40 + 5.5 + 8], abs=0.02)
    assert passage.starts_at / FOOT == pytest.approx(-2660, abs=1)
    assert result.findings.closed == {"elm": passage.closed}
    assert (passage.kind, kinds(result)) == ("through", [])


def test_a_metric_layout_gives_the_same_result_in_its_own_units(tmp_path):
    metric = changed(
        changed(GATED, "layout.yaml", "60mph", "96.56064km/h"), "layout.yaml", "2660ft", "810.768m"
    )
    assert play(tmp_path, metric, TRAIN).findings.passages[0].warning / SECOND == pytest.approx(30, abs=0.02)
    assert load_site(tmp_path).layout.show_position(100) == "100 m"


@pytest.mark.parametrize(
    ("site", "steps", "expected"),
    [
        (changed(GATED, "layout.yaml", "-2660ft", "-1700ft"), "", ["short_warning", "late_gates"]),
        (changed(GATED, "layout.yaml", "20ft]}", "20ft], gates: {fall: 21s}}"), "", ["late_gates"]),
        (changed(GATED, "layout.yaml", "20ft]}", "20ft], warning: {max: 29s}}"), "", ["long_warning"]),
        (GATED, "steps: [{fault: {jam: elm}}]", ["late_gates"]),
        (NO_STICK, "", ["late_release"]),
        (NO_STICK, "steps: [{reaches: {a: 0}, set: {west_tr: on, island_tr: on}}]", ["open_under_train"]),
        (changed(GATED, "main.st", "track.CLEAR;", "FALSE;"), "", ["closed_at_rest"]),
    ],
    ids=["short approach", "slow gates", "too long", "jammed", "no stick", "no shunt", "never open"],
)  # fmt: skip
def test_a_bad_crossing_fails_with_no_expectation_written(tmp_path, site, steps, expected):
    assert kinds(play(tmp_path, site, TRAIN + steps)) == expected


def test_a_train_that_restarts_near_the_road_is_reported_and_not_held_to_the_limit(tmp_path):
    scenario = "trains: {a: {track: main, direction: east, from: -100ft, speed: 0, moves: [{speed: 30mph}]}}"
    result = play(tmp_path, GATED, scenario)
    assert result.findings.passages[0].kind == "restart" and result.findings.passages[0].warning < 20 * SECOND
    assert kinds(result) == []


@pytest.mark.parametrize(("rate", "expected"), [("0.45", []), ("0.55", ["short_warning"])])
def test_a_train_that_gathers_speed_is_held_to_the_floor(tmp_path, rate, expected):
    move = f"{{at: -2700ft, speed: 60mph, rate: {rate}mph/s}}"
    result = play(
        tmp_path, TIMED, f"trains: {{a: {{track: main, direction: east, speed: 29.9mph, moves: [{move}]}}}}"
    )
    assert result.findings.passages[0].warning < 27 * SECOND
    assert kinds(result) == expected


def test_passage_limits_fail_one_by_one(tmp_path):
    scenario = """
        trains:
          a: {track: main, direction: east}
          b: {track: main, direction: east, at: 3min, moves: [{stop: -900ft}]}
        passages:
          - {train: a, warning: [29s, 31s], gates_down: {min: 14s}, starts_at: [-2661ft, -2659ft]}
          - {warning: {min: 31s}, release: {max: 5s}, starts_at: [0, 1ft], kind: restart}
          - {train: [a, b]}
    """
    assert messages(play(tmp_path, GATED, scenario)) == [
        "a at elm: kind is through, not restart",
        "a at elm: warning is 29.99 s, and should be at least 31.00 s",
        "a at elm: release is 5.51 s, and should be at most 5.00 s",
        "a at elm: starts_at is -2,659 ft, and should be from 0 ft to 1 ft",
        "b never reached a crossing",
    ]


@pytest.mark.parametrize(
    "scenario",
    ["barrier_cycle", "loss_of_shunt", "outage_with_the_shaft_anywhere", "restart_forgets_the_stick"],
)
def test_skipping_scans_gives_the_same_results_as_running_them_all(scenario):
    site = load_site("jackson")
    suite = load_suite(site, find_scenarios(site, [scenario]))
    assert_skipping_changes_nothing(suite, suite.cases[-1])


def test_skipping_scans_misses_no_failure(tmp_path):
    scenario = TRAIN + "steps: [{at: 1s, skip: 5s}, {at: 9s, restart: warm}, {expect: NOT elm_xr, for: 1min}]"
    rules = "format: 1\nrules: {brief: {when: NOT elm_xr, within: 6s, then: elm_gate_up}}"
    suite = suite_for(tmp_path, GATED | {"rules.yaml": rules}, scenario)
    assert {"brief", "expectation"} <= set(kinds(run_case(suite, suite.cases[0])))
    assert_skipping_changes_nothing(suite, suite.cases[0])
