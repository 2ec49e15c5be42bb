"""Seeded random trains and faults at Wheaton and Gary. Set WAYSIDE_SEEDS to run more of them."""

import math
import os
import random
from dataclasses import replace

import pytest

from tests.sites.trains import MPH, drive, passages, plan_of, steady
from tests.support import seeds

SEEDS = int(os.environ.get("WAYSIDE_SEEDS", 3))
LEAST = {"wheaton": 27, "gary": 22}  # Gary: 5 s of flashers, 12 s to fall, and down 5 s before the train
FLOOR = 20

pytestmark = [pytest.mark.parametrize("site", LEAST), pytest.mark.parametrize("seed", seeds(SEEDS))]


@pytest.fixture
def plan(site):
    return plan_of(site)


@pytest.fixture
def rng(request):
    return random.Random(request.node.name)


def any_train(plan, rng, way=None, at=0.0):
    track, heading = way or rng.choices(list(plan.limits), [mph**2 for mph in plan.limits.values()])[0]
    limit = plan.limits[track, heading]
    mph = rng.choice([limit, rng.uniform(limit / 2, limit), rng.uniform(10, limit)])
    return steady(plan, track, heading, mph, rng.choice([50, 300, rng.uniform(50, 6000)]), at)


def mph_of(train):
    (t0, x0), (t1, x1) = train.path[:2]
    return abs(x1 - x0) / (t1 - t0) / MPH


def assert_warned(plan, log, trains, least):
    for train in trains:
        got = list(passages(plan, log, train))
        assert len(got) == len(plan.crossed[train.track])
        assert min(passage.warning for passage in got) >= least, (train, got)


def assert_reopened(log):
    assert all(warnings[-1][1] < math.inf for warnings in log.warnings.values() if warnings)


def test_a_lone_train_gets_one_warning_that_is_neither_short_nor_long(site, plan, rng, seed):
    train = any_train(plan, rng)
    log = drive(plan, [train])
    assert_warned(plan, log, [train], LEAST[site])
    for passage in passages(plan, log, train):
        assert passage.release <= 8
        assert len(log.warnings[passage.crossing]) == 1
        if site == "wheaton" and mph_of(train) >= 20:
            assert passage.warning <= 50


def test_following_and_opposing_trains_get_their_full_warning(site, plan, rng, seed):
    first = any_train(plan, rng)
    way = first.track, first.heading
    follower = any_train(plan, rng, way)
    closest = max(first.over(span)[0][1] - follower.over(span)[0][0] for span in points(plan, first.track))
    follower = delayed(follower, closest + rng.choice([1, rng.uniform(1, 40)]))
    back = any_train(plan, rng, (first.track, -first.heading), follower.path[-1][0] + rng.uniform(0.5, 20))
    other_track = rng.choice([way for way in plan.limits if way[0] != first.track])
    trains = [first, follower, back, any_train(plan, rng, other_track, rng.uniform(0, 100))]
    log = drive(plan, trains, linger=70)
    assert_warned(plan, log, trains, LEAST[site])
    assert_reopened(log)


def points(plan, track):
    return [(joint, joint) for span in plan.circuits[track].values() for joint in span]


def delayed(train, by):
    return replace(train, path=tuple((time + by, place) for time, place in train.path))


def test_a_loss_of_shunt_delays_a_warning_by_no_more_than_it_lasts(site, plan, rng, seed):
    train = any_train(plan, rng)
    circuits = plan.circuits[train.track]
    lost, free = [], 0.0
    for tag in list(circuits)[:: train.heading]:
        enters, leaves = train.over(circuits[tag])[0]
        start = rng.choice([enters, rng.uniform(enters, leaves), max(enters, leaves - rng.uniform(0, 5))])
        if start >= free and rng.random() < 0.5:
            length = rng.choice([5, rng.uniform(0.1, 5)])
            lost += [(hit, start, start + length) for hit in rng.choice([[tag], circuits])]
            free = start + 30
    log = drive(plan, [train], lost=lost, linger=70)
    assert_warned(plan, log, [train], LEAST[site])
    assert_reopened(log)
    for clean, faulty in zip(
        *(passages(plan, run, train) for run in (drive(plan, [train]), log)), strict=True
    ):
        # West street's own sections can miss one start point, for a train that the next serves with 27.5 s.
        assert faulty.warning >= min(clean.warning - 5.1, 27.4 if clean.crossing == "west" else math.inf), (
            lost
        )


def test_a_loss_of_shunt_under_a_train_does_not_prolong_the_warning(site, plan, rng, seed):
    train = any_train(plan, rng)
    lost = []
    for tag, span in list(plan.circuits[train.track].items())[rng.randrange(5) :: 5]:
        enters, leaves = train.over(span)[0]
        start = rng.uniform(enters + 0.05, leaves)
        lost.append((tag, start, start + 5))
    log = drive(plan, [train], lost=lost)
    assert_warned(plan, log, [train], LEAST[site])
    assert all(passage.release <= 8 for passage in passages(plan, log, train)), lost


def test_a_train_that_vanishes_keeps_its_warnings_going_for_a_minute(site, plan, rng, seed):
    train = any_train(plan, rng)
    crossing = rng.choice(plan.crossed[train.track])
    arrives = train.over(plan.island(train.track, crossing))[0][0]
    gone = arrives - rng.uniform(0.1, 15)
    start = train.path[0]
    train = replace(train, path=(start, (gone, start[1] + train.heading * mph_of(train) * MPH * gone)))
    log = drive(plan, [train], linger=70)
    assert 60 <= log.warning_at(crossing, gone)[1] - gone <= 66
    assert_reopened(log)


def test_trains_get_twenty_seconds_with_any_one_circuit_failed(site, plan, rng, seed):
    first = any_train(plan, rng)
    second = any_train(plan, rng, (first.track, rng.choice([-1, 1])), first.path[-1][0] + rng.uniform(6, 60))
    tag, span = rng.choice(list(plan.circuits[first.track].items()))
    enters, leaves = first.over(span)[0]
    fails = rng.choice([0, max(0, enters - rng.uniform(0, 10)), rng.uniform(enters, leaves), leaves + 10])
    log = drive(plan, [first, second], failed=[(tag, fails, math.inf)])
    assert_warned(plan, log, [first, second], FLOOR)


def test_no_raise_button_shortens_the_warning_of_a_steady_train(site, plan, rng, seed):
    train = any_train(plan, rng)
    buttons = [tag for tag in (*plan.safe, *plan.commands) if tag.endswith(("_raise", "_transfer"))]
    sets = []
    for enters, _ in (train.over(span)[0] for span in plan.circuits[train.track].values()):
        # Just before a joint, a steady train is as nearly overdue as it ever is.
        time = max(0, enters - rng.choice([0.03, rng.uniform(0.03, 3)]))
        sets += [(time + 0.02 * (not down), tag, down) for tag in buttons for down in (True, False)]
    assert_warned(plan, drive(plan, [train], sets=sets), [train], LEAST[site])


def test_a_train_gets_twenty_seconds_with_a_false_occupancy_near_it(site, plan, rng, seed):
    train = any_train(plan, rng)
    tag, span = rng.choice(list(plan.circuits[train.track].items()))
    start = max(0, train.over(span)[0][0] + rng.uniform(-30, 10))
    log = drive(plan, [train], failed=[(tag, start, start + rng.choice([0.1, 5, math.inf]))])
    assert_warned(plan, log, [train], FLOOR)


def test_a_restart_or_an_outage_shortens_no_warning_and_forgets_the_sticks(site, plan, rng, seed):
    train = any_train(plan, rng)
    passed = rng.choice(plan.crossed[train.track])
    cleared = train.over(plan.island(train.track, passed))[0][1]
    times = [rng.uniform(0, train.path[-1][0]), cleared + 6]
    outages = [(time, time + rng.choice([0.02, 1])) for time in times]
    log = drive(plan, [train], linger=70, **rng.choice([{"restarts": times}, {"outages": outages}]))
    assert_warned(plan, log, [train], LEAST[site])
    assert_reopened(log)
    low, high = plan.roads[passed]
    leaves_approach = train.over((low - 880, high + 880))[0][1]
    assert log.warning_at(passed, cleared + 6.01)[1] >= leaves_approach


def test_a_train_that_stops_and_goes_back_is_never_on_an_open_road(site, plan, rng, seed):
    train = any_train(plan, rng)
    start = train.path[0][1]
    stop = rng.choice(plan.roads[rng.choice(plan.crossed[train.track])]) + rng.uniform(-1200, 1200)
    stops = abs(stop - start) / (mph_of(train) * MPH)
    goes = stops + rng.uniform(1, 150)
    path = ((0, start), (stops, stop), (goes, stop), (goes + abs(stop - start) / (15 * MPH), start))
    train = replace(train, path=path)
    log = drive(plan, [train], linger=70)
    for crossing in plan.crossed[train.track]:
        for enters, leaves in train.over(plan.island(train.track, crossing)):
            assert log.warning_at(crossing, enters + 0.01)[1] >= leaves
    assert_reopened(log)


def test_random_inputs_break_no_rule_and_cause_no_fault(site, plan, rng, seed):
    plc = plan.start()
    tags = [*plan.safe, *plan.commands]
    for _ in range(150):
        chance = rng.choice([0.02, 0.5, 0.98])
        for tag in rng.sample(tags, rng.choice([1, 3, 30, len(tags)])):
            plc[tag] = rng.random() < chance
        for device in plan.devices:
            plc[f"{device}_ok"] = rng.random() < 0.95
        for seconds in (0.01, rng.choice([0.01, 0.3, 6])):
            plc.advance(seconds)
            assert plc.state == "RUN" and not plc.broken_rules
