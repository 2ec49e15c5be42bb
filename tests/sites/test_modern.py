"""Elm street against a second model of trains and noise, with seeded random cases."""

from random import Random

import pytest

from tests.sites.elm_street import FAR, ISLAND, MPH, ROAD, Street

NOISES = ("extreme", "none", "even", "wave")
#: More seeds find more: try range(40).
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 4))]

pytestmark = pytest.mark.parametrize("seed", SEEDS)


@pytest.fixture
def street(seed):
    return Street.at_rest(NOISES[seed % 4], seed)


@pytest.fixture
def random(seed, request):
    return Random(f"{request.node.originalname} {seed}")


def anywhere(random):
    return {"track": random.choice(("t1", "t2")), "way": random.choice((1, -1))}


def test_a_steady_train_gets_a_constant_warning_and_call(street, random):
    train = street.add(random.choice((random.uniform(10, 20), random.uniform(20, 79))), **anywhere(random))
    warning, call = street.arrival(train)
    assert 30 <= warning <= 35 and 45 <= call <= 50
    street.until(lambda: train.head - train.length > ISLAND)
    assert street.until(lambda: street.plc["elm_xr"]) <= 8
    street.wait(40)
    assert street.warnings == 1 and street.open and not street.alarm


def test_a_train_that_gathers_speed_gets_21_s(street, random):
    train = street.add(random.uniform(15, 40), **anywhere(random))
    begins = -ROAD - train.mph * MPH * random.uniform(25, 50)
    street.until(lambda: train.head >= begins)
    train.rate, train.target = 0.5, 79
    assert street.arrival(train)[0] >= 21


def test_a_stopped_train_frees_the_road_and_is_warned_again(street, random):
    train = street.add(random.uniform(25, 70), **anywhere(random))
    street.stop(train, random.choice((600, random.uniform(600, 1500))))
    assert street.until(lambda: street.open) <= 40
    warnings = street.warnings
    street.wait(40)
    assert street.warnings == warnings and not street.alarm
    train.rate, train.target = random.choice((1, random.uniform(0.2, 1))), 79
    assert street.arrival(train)[0] >= 21


def test_a_loss_of_shunt_anywhere_leaves_the_warning_whole(street, random):
    train = street.add(random.uniform(35, 79), **anywhere(random))
    lost = -ROAD - train.mph * MPH * random.uniform(6, 48)
    street.until(lambda: train.head >= lost)
    street.lose_shunt(train, random.choice((5, random.uniform(0.1, 5))))
    assert street.arrival(train)[0] >= 30
    assert street.warnings == 1


def test_a_vanished_train_keeps_the_warning_for_60_s(street, random):
    train = street.add(random.uniform(40, 79), **anywhere(random))
    street.until(lambda: not street.plc["elm_xr"])
    street.wait(random.uniform(0, 28))
    train.shunts = False
    assert 60 <= street.until(lambda: street.plc["elm_xr"]) <= 62


def test_a_false_shunt_at_any_moment_hides_no_train(street, random):
    first, second = street.add(70), street.add(random.uniform(40, 79), way=-1, head=-FAR - 14_000)
    street.wait(random.uniform(0, 110))
    street.shunts["t1_east_ez"] = random.uniform(100, 5500)
    street.wait(4)
    while second.head < -FAR:
        street.step()
    assert first.head - first.length > FAR
    assert street.alarm
    assert street.arrival(second)[0] >= 30


def test_a_slow_train_that_leaves_a_shunt_behind_hides_no_train(street, random):
    first = street.add(40, length=100)
    street.until(lambda: first.head > -3000)
    first.rate, first.target = 1.5, random.uniform(8, 14)
    street.until(lambda: first.head > 0)
    street.shunts["t1_east_ez"] = random.uniform(1500, 3500)
    street.until(lambda: first.head - first.length > FAR)
    assert street.alarm
    assert street.arrival(street.add(79, way=-1))[0] >= 30


def test_a_train_that_stops_beyond_the_road_and_sets_back_gets_20_s(street, random):
    train = street.add(random.uniform(25, 50))
    street.stop(train, -ROAD - ISLAND - train.length - random.uniform(150, 600))
    train.way, train.head = -1, train.length - train.head
    train.rate, train.target = 1, 79
    assert street.arrival(train)[0] >= 20


def test_a_train_that_stops_600_ft_beyond_the_road_starts_nothing(street, random):
    train = street.add(random.uniform(25, 50))
    street.stop(train, -2 * ROAD - train.length - 600, rate=1)
    street.wait(60)
    assert street.warnings == 1 and street.open and not street.alarm


def test_a_frozen_reading_hides_no_fast_train(street, random):
    train = street.add(random.uniform(40, 79))
    street.wait(random.uniform(3, 15))
    street.fixed["t1_west_ez"] = street.plc["t1_west_ez"]
    assert street.arrival(train)[0] >= 30 and street.alarm


def test_a_second_train_gets_its_full_warning(street, random):
    first, place = street.add(random.uniform(50, 79), length=random.uniform(100, 3000)), anywhere(random)
    if place == {"track": "t1", "way": -1}:
        street.until(lambda: first.head - first.length > FAR)
    else:
        street.until(lambda: first.head - first.length > -FAR + 300)
        street.wait(random.uniform(0, 70))
    second = street.add(first.mph if place["track"] == "t1" else random.uniform(40, 79), **place)
    assert street.arrival(second)[0] >= 30


def test_an_outage_at_any_moment_leaves_the_warning_whole(street, random):
    train = street.add(random.uniform(40, 79), **anywhere(random))
    street.wait(random.uniform(0, 35))
    street.plc["rack_ok"] = False
    street.wait(random.uniform(0.1, 10))
    assert street.alarm
    street.plc["rack_ok"] = True
    assert street.arrival(train)[0] >= 30
    street.until(lambda: train.head - train.length > ISLAND)
    assert street.until(lambda: street.plc["elm_xr"]) <= 8
