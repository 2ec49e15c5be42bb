"""A scenario, run again, gives the explainer its past up to any moment."""

import pytest

from tests.sim.sites import GATED, PUMP, suite_for
from tests.sim.test_plant import TANK
from wayside import InputError
from wayside.sim.why.reruns import USER, stretch_at
from wayside.text.durations import MILLISECOND, SECOND


class Notes:
    """An onlooker that keeps what it is told, with times in milliseconds."""

    def __init__(self, stretch):
        self.told, self.scans = [], []
        stretch.play(self)

    def __getitem__(self, name):
        return self.machine.get(self.machine.image.slot(name))

    def begin(self, machine, when, stale):
        self.machine, self.began, self.stale = machine, when // MILLISECOND, set(stale)
        self.at_first = {name: machine.get(slot) for name, slot in machine.image.slots.items()}

    def sent(self, name, user):
        self.told.append([name, user])

    def judged(self, name, good):
        self.told.append([name, good])

    def before_scan(self, time, when):
        self.scans.append((time // MILLISECOND, when // MILLISECOND))
        for told in self.told:
            told[2:] = told[2:] or [when // MILLISECOND]

    def after_scan(self):
        pass


def stretches(folder, files, scenario):
    suite = suite_for(folder, files, scenario)
    return lambda seconds: stretch_at(suite, suite.cases[0].scenario, round(seconds * SECOND))


@pytest.fixture(scope="module")
def pump_at(tmp_path_factory):
    steps = """
        steps:
          - {at: 1s, set: {high: true}}
          - {at: 4s, press: bump, set: {share: 3}}
          - {at: 5s, skip: 1s}
          - {at: 7s, fault: {outage: rack}}
          - {at: 8s, restart: warm, for: 1s}
          - {at: 10s, mend: all}
          - {at: 20s, restart: cold}
          - {restart: warm}
    """
    return stretches(tmp_path_factory.mktemp("pump"), PUMP, steps)


@pytest.mark.parametrize(
    "seconds, last",
    [(0, (0, 0)), (2.505, (2500, 2500)), (5.5, (4990, 4990)), (8.5, (7990, 7990)), (9, (0, 9000))],
)
def test_a_stretch_ends_with_the_last_scan_by_then(pump_at, seconds, last):
    assert Notes(pump_at(seconds)).scans[-1] == last


def test_idle_scans_are_left_out_and_a_timer_is_up_to_date(pump_at):
    notes = Notes(pump_at(2.5))
    assert len(notes.scans) < 10
    assert notes["main.delay.et"] == 1500 * MILLISECOND


def test_it_tells_of_commands_and_of_stale_inputs(pump_at):
    assert Notes(pump_at(7.5)).told == [
        ["share", USER, 4000],
        ["bump", USER, 4000],
        ["button", False, 7300],
        ["high", False, 7300],
    ]


def test_a_warm_start_follows_from_the_stretch_before(pump_at):
    stretch = pump_at(11)
    notes = Notes(stretch)
    assert (notes.began, notes.stale) == (9000, {"high", "button"})
    assert (notes.at_first["starts"], notes.at_first["bumps"]) == (1, 0)
    assert notes.told == [["button", True, 10_000], ["high", True, 10_000]]
    assert stretch.changed(["high", "button"]) == {"high": 7300 * MILLISECOND}
    first = stretch.earlier(["starts"], ["high"])
    assert Notes(first).scans[-1] == (7990, 7990)
    assert first.earlier(["starts"], ["high"]) is None


def test_nothing_comes_through_a_cold_start_and_the_scenario_may_be_over(pump_at):
    stretch = pump_at(100)
    assert Notes(stretch).scans[-1] == (80_000, 100_000)
    assert stretch.earlier(["starts"], ["high"]) is None


def test_the_settling_time_is_part_of_it(tmp_path):
    at = stretches(tmp_path, GATED, "duration: 1s")
    notes = Notes(at(-30))
    assert (notes.began, notes.scans) == (-30_000, [(0, -30_000)])
    with pytest.raises(InputError, match=r"no scan had run by -30\.01 s"):
        at(-30.01)


def test_a_plant_drives_the_inputs(tmp_path):
    notes = Notes(stretches(tmp_path, TANK, "steps: [{at: 1.5s, set: {level: 10}}]")(1.6))
    assert (notes["pump"], notes["depth"], notes.told) == (True, 10, [])
