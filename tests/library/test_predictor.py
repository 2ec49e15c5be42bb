"""The predictor's blocks on the bench. tests/sites/test_modern.py runs trains past them."""

import math
from datetime import timedelta

import pytest

from tests.library.bench import Bench

PLAN = "plan : APPROACH_PLAN := (far_end := 2050.0, near_end := 50.0, mph := 30.0);"


def at_rest(folder, call="block(WEST := plan, EAST := plan);"):
    return Bench(folder, "PREDICTOR", PLAN, call).run(
        6, ok=True, west_ez=100.0, east_ez=100.0, island_tr=True
    )


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    return at_rest(tmp_path_factory.mktemp("predictor"))


@pytest.fixture
def track(shared):
    shared.run(ok=False).run(70, ok=True, west_ez=100.0, east_ez=100.0, island_tr=True)
    assert shared["clear"] and not shared["alarm"]
    return shared


def come(track, feet, speed, until):
    """Run a train in from the west, from `feet` off the road. Return where it was when `until` came true."""
    while not until():
        feet -= speed / 10
        assert feet > 0
        track.run(0.1, west_ez=max(feet - 50, 0) / 20)
    return feet


def test_with_no_call_time_the_call_comes_with_the_warning(track):
    assert come(track, 2050, 44, lambda: not track["no_call"]) / 44 == pytest.approx(32, abs=0.2)
    assert not track["clear"]


@pytest.mark.parametrize("reading", [110.1, -5.1, math.inf, math.nan])
def test_a_reading_that_no_train_gives_warns_with_an_alarm(track, reading):
    assert not track.run(east_ez=reading)["clear"] and track["alarm"]


def test_dry_ballast_is_no_failure(track):
    assert track.run(60, east_ez=110.0)["clear"] and not track["alarm"]


def test_a_train_that_stands_for_15_minutes_is_an_alarm(track):
    for step in range(1, 100):
        track.run(0.1, west_ez=100 - step / 20)
    assert track.run(890)["clear"] and not track["alarm"]
    assert track.run(20)["alarm"]


def test_a_sudden_fall_that_settles_a_little_still_warns(track):
    assert not track.run(1, west_ez=60.0).run(60, west_ez=61.0)["clear"] and track["alarm"]


def test_an_approach_with_no_plan_warns_with_an_alarm(tmp_path):
    track = at_rest(tmp_path, "block(WEST := plan);")
    assert not track["clear"] and track["alarm"]


def test_a_train_that_no_approach_saw_is_an_alarm_until_that_approach_sees_one(tmp_path):
    track = at_rest(tmp_path).run(5, island_tr=False).run(600, island_tr=True)
    assert track["clear"] and track["alarm"]
    come(track, 2050, 44, lambda: not track["west_side.missed"])
    assert track["east_side.missed"] and track["alarm"]


@pytest.mark.parametrize(("noisy", "limit", "frozen"), [(True, 2, True), (False, 2, False), (True, 0, False)])
def test_only_a_reading_that_has_shown_noise_can_freeze(tmp_path, noisy, limit, frozen):
    monitor = Bench(tmp_path, "EZ_MONITOR").run(ok=True, frozen_time=timedelta(seconds=limit))
    for step in range(10):
        monitor.run(0.1, ez=50 + noisy * (step % 2) / 100)
    assert monitor.run(0.8)["good"]
    assert monitor.run(0.3)["good"] is not frozen


def test_coarse_noise_on_a_moving_train_is_not_taken_for_fine_noise(tmp_path):
    monitor = Bench(tmp_path, "EZ_MONITOR").run(ok=True)
    for step in range(50):
        monitor.run(0.1, ez=50 - step * 0.09 + (step % 2) / 10)
    assert monitor.run(5)["good"]


@pytest.mark.parametrize(("feet", "starts"), [(400.0, True), (4000.0, False)])
def test_a_train_that_vanishes_before_its_call_is_awaited(tmp_path, feet, starts):
    gone = Bench(tmp_path, "VANISHED_TRAIN")
    gone.run(vanishes=True, feet_to_call=feet, closing=40.0, hold_time=timedelta(seconds=60))
    assert not gone.run(9.9, vanishes=False)["q"]
    assert gone.run(0.2)["q"] is starts and gone.run(59.8)["q"] is starts
    assert not gone.run(0.2)["q"] and not gone.run(50)["q"]
