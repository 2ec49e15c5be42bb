"""The hazard search where analogue approaches keep the logic's state from ever repeating."""

import random

import pytest

from tests.rail.hazards.test_search import assert_trials_agree_with_whole_runs, exercises_of
from tests.rail.predicted import PREDICTED
from tests.sim.sites import changed, kinds, write_site
from wayside.sim.hazards.baseline import Baseline
from wayside.sim.hazards.moments import timings
from wayside.sim.hazards.search import HazardSearch, SearchOptions
from wayside.sim.runner import run_case
from wayside.sim.suite import load_suite
from wayside.site import load_site
from wayside.text.durations import SECOND


def hazards_of(folder, files, during):
    """With so little effort, each case has only the trials that it is owed."""
    options = SearchOptions(only=["west_ez"], during=[during], effort=0.001, seed=7)
    survey = HazardSearch(load_site(write_site(folder, files)), options).run()
    assert survey.is_complete and not survey.unrepeated
    return {hazard.event: hazard for hazard in survey.hazards}


def replay(folder, hazard):
    (path := folder / "hazard.yaml").write_text(hazard.text)
    suite = load_suite(load_site(folder), [path])
    return run_case(suite, suite.cases[0])


@pytest.fixture(scope="module")
def exercises(tmp_path_factory):
    return exercises_of(write_site(tmp_path_factory.mktemp("predicted"), PREDICTED))


def of_kind(exercises, kind):
    return next(it for it in exercises.all() if it.kind == kind)


def test_noise_marks_no_phase_and_a_fault_comes_just_before_each_decision(exercises):
    baseline = Baseline(exercises, of_kind(exercises, "fastest"))
    assert len(baseline.changes) < 15
    (frozen,) = (it for it in exercises.mishaps(baseline.sim.plant) if it.name == "stuck")
    planned = timings(baseline, frozen, None, random.Random(1))
    # The train appears at 10 s, and is at the road 43.6 s later.
    leads = sorted(53.6 - moment / SECOND for moment, _ in planned.needed[: planned.owed])
    assert leads == pytest.approx([30.5, 35.5], abs=0.3)


@pytest.mark.slow
def test_a_trial_that_ends_early_finds_what_a_whole_run_does(exercises):
    fastest = of_kind(exercises, "fastest")
    assert assert_trials_agree_with_whole_runs(exercises, fastest, "west_ez", "rack") > 3


def test_the_faults_of_an_approach_are_found_and_repeat_under_sim(tmp_path):
    found = hazards_of(tmp_path, PREDICTED, "gathers speed")
    assert {"stuck", "no_shunt", "loss_of_shunt"} <= set(found) and "broken_rail" not in found
    for hazard in found.values():
        assert "seed: 7\n" in hazard.text
        assert hazard.effect in [it.message for it in replay(tmp_path, hazard).failures]


@pytest.mark.slow
def test_logic_that_takes_a_broken_rail_for_no_train_is_caught(tmp_path):
    careless = changed(PREDICTED, "main.st", " AND west_ez <= 110.0", "")
    hazard = hazards_of(tmp_path, careless, "gathers speed")["broken_rail"]
    assert "short_warning" in kinds(replay(tmp_path, hazard))


@pytest.mark.slow
def test_a_false_shunt_that_hides_a_train_as_it_starts_is_caught(tmp_path):
    """This logic frees the road for a standing train, and is in time when it starts unless it is hidden."""
    frees = changed(PREDICTED, "main.st", "(warns OR feet < MAX(300.0, 30.0 * speed))", "(speed > 1.0)")
    found = hazards_of(tmp_path, frees, "that stops")
    assert "none" not in found and "short_restart" in found["false_shunt"].kinds


@pytest.mark.slow
def test_a_failed_signal_and_a_vehicle_are_tried(tmp_path):
    queued = changed(
        PREDICTED, "layout.yaml", "cars: 0}", "cars: 4, transfer: 15s}\n            loops: loops_clear"
    )
    queued = changed(queued, "io.yaml", "\noutputs:", "\n  loops_clear: {device: rack, coil: 9}\noutputs:")
    options = SearchOptions(only=["elm"], during=["gathers speed"], effort=0.001)
    survey = HazardSearch(load_site(write_site(tmp_path, queued)), options).run()
    assert {event for event, _ in survey.counts} == {"none", "vehicle", "failed_signal", "cut_wire"}
    assert ("failed_signal", ("queue_on_tracks",)) in {(it.event, it.kinds) for it in survey.hazards}


@pytest.mark.slow
def test_logic_that_counts_its_scans_is_searched_at_its_own_period(tmp_path):
    """Scanned less often, it would measure five times the speed, and warn too soon for any fault to harm."""
    counting = changed(PREDICTED, "main.st", "IF second.Q THEN", "n := (n + 1) MOD 100; IF n = 0 THEN")
    counting = changed(counting, "main.st", "VAR second", "VAR n : INT; second")
    found = hazards_of(tmp_path, counting, "gathers speed")
    assert "none" not in found and "stuck" in found


def test_each_event_on_an_approach_meets_each_kind_of_train_that_comes_by_it(tmp_path):
    both = changed(PREDICTED, "layout.yaml", "{east: 40mph}", "{east: 40mph, west: 40mph}")
    both = changed(both, "layout.yaml", "0.01}", "0.01}\n              east_ez: {far: 2580ft, near: 80ft}")
    reading = "\n  east_ez: {device: rack, input_register: 2, type: REAL, encoding: float32}\noutputs:"
    exercises = exercises_of(write_site(tmp_path, changed(both, "io.yaml", "\noutputs:", reading)))
    trains = [it for it in exercises.all() if it.runs]
    for mishap in exercises.mishaps(exercises.start(trains[0])[0].plant):
        if mishap.target == "east_ez" and mishap.name in ("stuck", "no_shunt", "false_shunt", "broken_rail"):
            met = [it for it in trains if exercises.bearing(it, mishap)]
            assert {it.kind for it in met if it.runs[-1].sign < 0} == {it.kind for it in trains}
            assert len(met) < len(trains)
