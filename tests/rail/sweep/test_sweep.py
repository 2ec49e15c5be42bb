"""The sweep finds thresholds and weaknesses that are known in advance, and says so when a site is bad."""

from dataclasses import astuple, replace

import pytest

from tests.sim.sites import GATED, PUMP, TIMED, changed, write_site
from wayside.rail.sweep.findings import findings_json, findings_text, write_findings
from wayside.rail.sweep.slicing import field_site
from wayside.rail.sweep.survey import scope_of, survey
from wayside.rail.sweep.trials import Trial
from wayside.rail.sweep.workers import Workers
from wayside.sim.runner import run_case
from wayside.sim.suite import load_suite
from wayside.site import load_site
from wayside.site.yaml.fields import FOOT, MPH
from wayside.text.diagnostics import InputError
from wayside.text.durations import SECOND


def sweep(folder, files, progress=None, **stages):
    site = load_site(write_site(folder, files))
    scope = replace(scope_of(site, step="20mph", lengths=["600ft", "60ft"]), **{"failures": False} | stages)
    workers = Workers(site)
    workers.progress = progress
    return survey(workers, scope)


def failure_kinds(found):
    return {failure.kind for outcome in found.failing for failure in outcome.failures}


def replay(folder, path):
    suite = load_suite(load_site(folder), [path])
    return run_case(suite, suite.cases[0])


@pytest.fixture(scope="module")
def timed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("timed")
    return folder, sweep(folder, TIMED)


def test_a_threshold_is_found_and_every_length_runs_just_either_side(timed):
    _, found = timed
    (threshold,) = found.thresholds
    assert threshold.speed / MPH == pytest.approx(30, abs=0.1)
    assert [start / FOOT for start in threshold.starts] == pytest.approx([-1400, -2700], abs=1)
    near = {(o.trial.speed > threshold.speed, round(o.trial.length / FOOT)) for o in found.steady
            if abs(o.trial.speed - threshold.speed) < 0.1 * MPH}  # fmt: skip
    assert near == {(False, 60), (True, 60), (False, 600), (True, 600)}


def test_the_longest_warning_is_found_just_above_the_threshold(timed):
    _, found = timed
    longest = findings_json(found, {})["crossings"]["elm"]["longest"]
    assert longest["warning_s"] == pytest.approx(2680 / 44, abs=0.2)
    assert failure_kinds(found) == {"long_warning"}


def test_the_acceleration_that_beats_the_timing_is_the_one_worked_out_by_hand(timed):
    # From 44 ft/s, over 1,300 ft unwarned and then 1,380 ft in 20 s, takes 0.723 ft/s2.
    assert timed[1].weaknesses["elm"].rate / FOOT == pytest.approx(0.723, rel=0.03)


def test_a_train_that_accelerates_while_it_is_timed_needs_less_and_is_saved(timed):
    folder, found = timed
    assert 0.7 < found.weakest.rate / found.weaknesses["elm"].rate < 0.95
    result = replay(folder, write_findings(found, "Elm", folder / "out")["acceleration"])
    assert [failure.kind for failure in result.failures] == ["short_warning"]
    assert result.findings.passages[0].warning / SECOND == pytest.approx(20, abs=0.3)


def test_a_sound_crossing_passes_every_stage_and_shows_progress(tmp_path):
    reports = []
    found = sweep(tmp_path, GATED, lambda *report: reports.append(report), failures=True)
    assert not found.failing and not found.thresholds
    assert {o.trial.failed for o in found.with_failure} == {"west_tr", "island_tr", "east_tr"}
    assert {o.trial.way for o in found.steady} == {("main", "east"), ("main", "west")}
    assert reports[-1] == ("failed circuits", 24, 24)


def test_a_wrong_threshold_is_caught_between_the_speeds_of_the_grid(tmp_path):
    site = changed(changed(TIMED, "main.st", "T#15s909ms", "T#13s"), "layout.yaml", "max: 60s", "max: 90s")
    found = sweep(tmp_path, site, acceleration=False)
    assert failure_kinds(found) == {"short_warning"}
    assert found.worst.trial.speed / MPH == pytest.approx(700 / 13 * 15 / 22, abs=0.15)


def test_a_shortened_approach_is_caught_and_its_worst_case_repeats(tmp_path):
    found = sweep(tmp_path, changed(GATED, "layout.yaml", "50ft, 2660ft", "50ft, 1700ft"))
    files = write_findings(found, "Elm", tmp_path / "out")
    assert found.worst.trial.way == ("main", "west")
    assert "19.0 s  >= 20 s  FAIL" in findings_text(found, files)
    assert replay(tmp_path, files["worst"]).failures == found.worst.failures


def test_a_broken_rule_fails_the_sweep(tmp_path):
    rules = "format: 1\nrules: {brief: {when: NOT elm_xr, within: 100s, then: FALSE}}"
    found = sweep(tmp_path, GATED | {"rules.yaml": rules})
    assert failure_kinds(found) == {"brief"}
    assert {round(outcome.trial.speed / MPH) for outcome in found.failing} == {20}


@pytest.mark.parametrize(("name", "way"), [("jackson", ("eb", "east")), ("wheaton", ("t1", "west"))])
def test_leaving_out_the_lamps_changes_nothing_that_a_train_gets(name, way):
    trials = [Trial(way, 45 * MPH, 200.0, whole_logic=whole) for whole in (True, False)]
    whole, quick = Workers(load_site(name)).run("", trials)
    assert whole.passages
    assert [*map(astuple, quick.passages.values())] == [*map(astuple, whole.passages.values())]


def test_a_layout_with_signals_is_swept_without_its_lamps_too():
    outputs = field_site(load_site("gary")).io_map.outputs
    assert {"fifth_xr", "fifth_exit_gate_hold"} < set(outputs) and "fifth_lamp_a" not in outputs
    assert {signal.proceed for signal in load_site("gary").layout.signals.values()} & set(outputs)


def test_a_removed_stick_is_caught(tmp_path):
    found = sweep(tmp_path, changed(GATED, "main.st", "track.CLEAR;", "west_tr AND island_tr AND east_tr;"))
    assert failure_kinds(found) == {"late_release"}


def test_a_failed_timing_circuit_that_passes_for_a_slow_train_is_caught(tmp_path):
    found = sweep(tmp_path, TIMED, failures=True, acceleration=False)
    assert {outcome.trial.failed for outcome in found.with_failure if outcome.failures} == {"timing_tr"}
    assert found.worst.trial.failed == "timing_tr"


@pytest.mark.parametrize(
    ("files", "options", "words"),
    [
        (PUMP, {}, "no crossing to sweep"),
        (TIMED, {"tracks": ["mian"]}, "Did you mean `main`"),
        (TIMED, {"directions": ["west"]}, "no train runs that way"),
        (TIMED, {"lengths": ["600"]}, "has no unit"),
        (TIMED, {"step": "0mph"}, "out of range"),
        (TIMED, {"rate": "5mph"}, "the rate: "),
    ],
)
def test_a_sweep_of_nothing_is_refused(tmp_path, files, options, words):
    with pytest.raises(InputError, match=words):
        scope_of(load_site(write_site(tmp_path, files)), **options)
