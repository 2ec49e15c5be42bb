from datetime import timedelta

import pytest

from tests.library.bench import Bench


def test_track_circuit_starts_occupied_and_rides_out_a_loss_of_shunt(tmp_path):
    circuit = Bench(tmp_path, "TRACK_CIRCUIT")
    assert circuit.run(5.5, tr=True)["occupied"]
    assert circuit.run()["clear"]
    assert circuit.run(tr=False)["occupied"] and circuit["entered"]
    assert not circuit.run()["entered"]
    assert circuit.run(5.01, tr=True)["occupied"]
    assert not circuit.run(tr=False)["entered"]


@pytest.fixture
def stick(tmp_path):
    return Bench(tmp_path, "DIRECTIONAL_STICK").run(ok=True)


def occupy(stick, *steps):
    """Each step names what is occupied: `a` the entry side, `i` the island, `x` the exit side."""
    for step in steps:
        stick.run(entry="a" in step, island="i" in step, exit_side="x" in step)
    return stick["q"]


@pytest.mark.parametrize(
    ("steps", "picked"),
    [
        ("a ai aix ix x", True),
        ("a ai i ix x", True),
        ("a ai aix ix x ax aix ix x", True),
        ("i ix x", False),
        ("a ax x", False),
        ("ai aix ix x", False),
        ("a aix ix x", False),
        ("x ax aix ix x", False),
        ("x ix aix ai a", False),
        ("a ai a ax x", False),
        ("a ai aix ix x - x", False),
        ("a ai aix ix x ix x", False),
    ],
)
def test_stick_picks_only_for_a_train_in_sequence(stick, steps, picked):
    assert occupy(stick, *steps.split()) == picked


def test_stick_ignores_a_train_that_was_on_the_island_at_start_up(tmp_path):
    stick = Bench(tmp_path, "DIRECTIONAL_STICK").run(ok=True, entry=True, island=True)
    assert not occupy(stick, "aix", "ix", "x")


def test_stick_expires_from_when_the_island_clears(stick):
    occupy(stick, "a", "ai", "aix")
    assert stick.run(2000)["q"]
    assert stick.run(900, entry=False, island=False)["q"]
    assert not stick.run()["q"]
    assert not stick.run(10)["q"]


def test_stick_does_not_come_back_after_an_outage(stick):
    occupy(stick, "a", "ai", "aix")
    assert not stick.run(ok=False).run(ok=True)["q"]


@pytest.fixture
def timing(tmp_path):
    """440 ft takes 10 s at 30 mph."""
    block = Bench(tmp_path, "SPEED_TIMING")
    return block.run(6, ok=True, section_tr=True, beyond_tr=True, length=440.0, threshold=30.0)


def verdict(timing):
    return timing["result"].lower(), timing["fast"], round(timing["speed"], 2)


UNKNOWN = ("speed_unknown", True, 0)


@pytest.mark.parametrize(
    ("seconds", "expected"),
    [
        (0.01, ("speed_fast", True, 30000)),
        (9.99, ("speed_fast", True, 30.03)),
        (10, ("speed_slow", False, 30)),
        (600, ("speed_slow", False, 0.5)),
    ],
)
def test_timing_calls_a_train_fast_only_over_the_threshold(timing, seconds, expected):
    assert verdict(timing.run(seconds, section_tr=False)) == UNKNOWN
    assert verdict(timing.run(beyond_tr=False)) == expected
    assert verdict(timing.run(20, section_tr=True)) == expected
    assert verdict(timing.run(6, beyond_tr=True)) == UNKNOWN


@pytest.mark.parametrize("trouble", [{"section_tr": True}, {"ok": False}])
def test_a_loss_of_shunt_or_an_outage_spoils_the_timing(timing, trouble):
    timing.run(10, section_tr=False).run(**trouble).run(20, section_tr=False, ok=True)
    assert verdict(timing.run(beyond_tr=False)) == UNKNOWN


def test_an_outage_forgets_a_slow_timing(timing):
    timing.run(20, section_tr=False).run(beyond_tr=False)
    assert verdict(timing.run(ok=False).run(ok=True)) == UNKNOWN


def test_a_section_that_has_failed_times_no_second_train(timing):
    timing.run(20, section_tr=False).run(beyond_tr=False).run(60, beyond_tr=True)
    assert verdict(timing.run(beyond_tr=False)) == UNKNOWN


def test_timing_can_allow_for_a_late_shunt(timing):
    timing.run(14.9, section_tr=False, late_shunt=timedelta(seconds=5))
    assert timing.run(beyond_tr=False)["fast"]
