"""The railway's part of the hazard search."""

import random
from collections import defaultdict
from dataclasses import replace

import pytest

from tests.released.history import released_files
from tests.sim.sites import GATED, write_site
from wayside.rail.hazards.exercises import RailExercises
from wayside.sim.hazards.baseline import Baseline
from wayside.sim.hazards.branching import Branching
from wayside.sim.hazards.moments import timings
from wayside.sim.hazards.reach import Dependencies
from wayside.sim.hazards.search import HazardSearch, SearchOptions
from wayside.sim.suite import load_suite
from wayside.site import load_site
from wayside.text.durations import MINUTE

#: For each scenario that the release failed: where to look, and the event, target and failure to be found.
RELEASE = {
    "jackson": [("then a 600 ft train on eb, west", "stuck_false", "eb_east_tr", "short_warning")],
    "demopolis": [
        ("due down", "stuck_true", "beam_clear", "span_on_boat"),
        ("600 ft train on main, south", "wrong_false", "bridge_tr", "span_against_train"),
    ],
    "joliet": [
        ("no train, and a boat", "stalled", "span", "green_to_boats"),
        ("stops at -2,", "none", "signal_16", "occupied_block"),
    ],
    "gary": [
        ("no train", "outage", "rack", "shut_in"),
        ("held by EB", "cleared", "tolleston_eb_home_at_stop", "short_warning"),
        ("60 ft train on wb, west at 70 mph", "pressed", "bwy_broadway_wb_raise", "short_warning"),
        ("60 ft train on wb, west at 70 mph", "pressed", "bwy_retard", "gate_rises"),
    ],
    "wheaton": [
        ("t2, west at 10 mph", "wrong_true", "platform_raise", "short_warning"),
        ("t1, west at 20 mph, that stops", "wrong_true", "college_t1_crew_raise", "short_restart"),
    ],
}


def exercises_of(site):
    suite = load_suite(load_site(site), [])
    return RailExercises(suite, Dependencies(suite.program, suite.image), seed=1)


def assert_trials_agree_with_whole_runs(exercises, exercise, *targets):
    """Gives how many of them did harm."""
    baseline, chance, harmful = Baseline(exercises, exercise), random.Random(1), 0
    for mishap in exercises.mishaps(baseline.sim.plant):
        if targets and mishap.target not in targets:
            continue
        planned = timings(baseline, mishap, exercises.wiring.involved(*mishap.tags) or None, chance)
        branching = Branching(baseline, mishap, planned.matters_at)
        for moment, duration in planned.needed[:3]:
            whole = exercise.with_steps(mishap.steps(moment, duration))
            expected = exercises.play(replace(whole, duration=exercise.duration + MINUTE))
            got = branching.trial(moment, duration)
            assert {it.kind for it in got} == {it.kind for it in expected}, whole.text()
            harmful += bool(expected)
    return harmful


def test_a_trial_that_ends_early_finds_what_a_whole_run_does(tmp_path):
    exercises = exercises_of(write_site(tmp_path, GATED))
    opposing = next(it for it in exercises.all() if len({run.sign for run in it.runs}) == 2)
    assert assert_trials_agree_with_whole_runs(exercises, opposing) > 3


def test_a_hazard_is_shrunk_to_the_trains_that_it_needs(tmp_path):
    options = SearchOptions(only=["west_tr"], during=["60 mph, then"], effort=0.2)
    hazards = HazardSearch(load_site(write_site(tmp_path, GATED)), options).run().hazards
    trains = {hazard.event: hazard.text.count("{track:") for hazard in hazards}
    # Stuck occupied, it holds the stick of one train against the next.
    assert trains == {"stuck_true": 1, "stuck_false": 2}


@pytest.mark.slow
def test_at_a_large_site_a_trial_that_is_left_behind_finds_what_a_whole_run_does(tmp_path):
    exercises = exercises_of(released_files(tmp_path, "config", "io_maps") / "config/wheaton")
    assert (
        assert_trials_agree_with_whole_runs(exercises, exercises.all()[0], "t1_231d_tr", "hale_t1_crew_raise")
        > 1
    )


@pytest.mark.slow
def test_every_circuit_and_button_meets_its_own_track_each_way_at_three_speeds():
    exercises = exercises_of("wheaton")
    lone = [it for it in exercises.all() if len(it.runs) == 1 and not it.runs[0].stops]
    mishaps = exercises.mishaps(exercises.start(lone[0])[0].plant)
    tracks = exercises.suite.site.layout.tracks
    assert {it.target for it in mishaps} >= {*exercises.suite.site.io_map.inputs, "rack", "hale_sidewalk"}
    for mishap in mishaps:
        speeds = defaultdict(set)
        for run in (it.runs[0] for it in lone if exercises.bearing(it, mishap)):
            speeds[run.track, run.sign].add(run.speed)
        own = [track for track in tracks if track in mishap.target.split("_")] or list(tracks)[:3]
        assert all(len(speeds[track, sign]) >= 3 for track in own for sign in (1, -1)), mishap.cause(None)


@pytest.mark.slow
@pytest.mark.parametrize("name", RELEASE)
def test_it_finds_what_defeated_the_released_sites(name, tmp_path):
    site = load_site(released_files(tmp_path, "config", "io_maps") / "config" / name)
    during = [row[0] for row in RELEASE[name]]
    only = [target for _, event, target, _ in RELEASE[name] if event != "none"]
    hazards = HazardSearch(site, SearchOptions(only=only, during=during)).run().hazards
    found = {(hazard.event, hazard.target, kind) for hazard in hazards for kind in hazard.kinds}
    assert found >= {row[1:] for row in RELEASE[name]}
