from datetime import timedelta

import pytest

from tests.library.bench import Bench

SECOND = timedelta(seconds=1)


@pytest.fixture
def debounce(tmp_path):
    return Bench(tmp_path, "DEBOUNCE").run(on_time=SECOND, off_time=3 * SECOND)


def test_debounce_has_one_time_for_each_way(debounce):
    assert not debounce.run(1, IN=True)["q"]
    assert debounce.run()["q"]
    assert debounce.run(3, IN=False)["q"]
    assert not debounce.run()["q"]


def test_debounce_starts_its_times_again_at_each_bounce(debounce):
    for _ in range(3):
        assert not debounce.run(IN=False).run(1, IN=True)["q"]
    for _ in range(3):
        assert debounce.run(IN=True).run(3, IN=False)["q"]


def test_debounce_with_no_times_follows_its_input(tmp_path):
    debounce = Bench(tmp_path, "DEBOUNCE")
    assert debounce.run(IN=True)["q"]
    assert not debounce.run(IN=False)["q"]


def test_slow_relay_makes_one_contact_at_a_time(tmp_path):
    relay = Bench(tmp_path, "SLOW_RELAY").run(pick_time=2 * SECOND, release_time=SECOND)
    for seconds, coil, picked in [
        (2, True, False),
        (0.01, True, True),
        (1, False, True),
        (0.01, False, False),
    ]:
        relay.run(seconds, coil=coil)
        assert (relay["front"], relay["back"]) == (picked, not picked)


def test_stick_latch_needs_hold_to_pick_and_to_stay(tmp_path):
    latch = Bench(tmp_path, "STICK_LATCH")
    assert not latch.run(pick=True)["q"]
    assert latch.run(hold=True)["q"]
    assert latch.run(pick=False)["q"]
    assert not latch.run(hold=False)["q"]
    assert not latch.run(hold=True)["q"]


@pytest.mark.parametrize("rate", [36, 50, 64])
def test_flasher_lights_one_lamp_at_a_time_at_its_rate(tmp_path, rate):
    flasher = Bench(tmp_path, "FLASHER").run(per_minute=rate)
    flasher.plc["main.block.run"] = True
    lit = []
    for _ in range(6000):
        assert flasher.run()["a"] != flasher["b"]
        lit.append(flasher["a"])
    assert lit[0]
    assert abs(sum(now and not before for before, now in zip([False, *lit], lit, strict=False)) - rate) <= 1
    assert not flasher.run(RUN=False)["a"] and not flasher["b"]


def test_flasher_with_a_rate_of_zero_does_not_fault(tmp_path):
    assert Bench(tmp_path, "FLASHER").run(1, RUN=True, per_minute=0)["a"]
