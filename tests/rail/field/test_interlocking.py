"""The models of switches, signals and spans, driven directly, with no logic to protect them."""

import pytest

from tests.support import ROOT
from wayside.rail.field.plant import RailPlant
from wayside.rail.layout.trains import TrainPlan
from wayside.site import load_site
from wayside.site.yaml.fields import FOOT
from wayside.text.durations import SECOND


class Yard:
    def __init__(self, site):
        self.plant = RailPlant(site.io_map, site.layout)
        self.field, self.inputs = self.plant.field, self.plant.field.inputs

    def run(self, seconds, **outputs):
        self.field.write(outputs)
        self.field.advance(self.field.now + round(seconds * SECOND))

    def reverse(self, *numbers):
        for number in numbers:
            self.field.starts[f"switch_{number}"]["reverse"]()

    def send(self, track, direction, feet=None, **keys):
        place = None if feet is None else feet * FOOT
        return self.plant.railway.send(
            "train", TrainPlan(track=track, direction=direction, start=place, **keys)
        )

    @property
    def failures(self):
        return [failure.kind for failure in self.field.failures]


@pytest.fixture(scope="module")
def sites():
    return {name: load_site(ROOT / "config" / name) for name in ("demopolis", "joliet")}


@pytest.fixture
def joliet(sites):
    return Yard(sites["joliet"])


@pytest.fixture
def demopolis(sites):
    return Yard(sites["demopolis"])


def test_machine_opens_both_contacts_for_its_stroke_and_stays_where_it_is_left(joliet):
    joliet.run(2, switch_6_to_reverse=True)
    joliet.run(60, switch_6_to_reverse=False)
    joliet.run(0.9, switch_6_to_reverse=True)
    assert not joliet.inputs["switch_6_is_normal"] and not joliet.inputs["switch_6_is_reverse"]
    joliet.run(0.2)
    assert joliet.inputs["switch_6_is_reverse"]


@pytest.mark.parametrize(("reversed_", "track"), [((7, 10), "southward"), ((7, 10, 12), "northward_south")])
def test_train_follows_the_switches_as_they_lie(joliet, reversed_, track):
    joliet.reverse(*reversed_)
    train = joliet.send("southward", "south")
    joliet.run(160, signal_1_proceed=True)
    assert (train.track, joliet.failures) == (track, [])


@pytest.mark.parametrize(("reversed_", "feet"), [((), -1020), ((6, 7), -750), ((7,), 572)])
def test_train_is_derailed_by_a_derail_or_a_switch_set_against_it(joliet, reversed_, feet):
    joliet.reverse(*reversed_)
    train = joliet.send("southward", "south", obeys=False)
    joliet.run(300)
    assert joliet.failures == ["derailment"]
    assert train.head == pytest.approx(feet * FOOT, abs=0.01)


def test_train_is_derailed_by_facing_points_that_stand_open(joliet):
    joliet.run(1, switch_12_to_reverse=True)
    joliet.send("southward", "north", obeys=False)
    joliet.run(600, switch_12_to_reverse=False)
    assert "switch_12, which stood open" in joliet.field.failures[0].message


def test_switch_moved_under_a_train_is_reported(joliet):
    joliet.send("southward", "north", 800)
    joliet.run(10)
    joliet.run(1, switch_12_to_reverse=True)
    assert joliet.failures == ["switch_under_train"]


def test_train_waits_at_a_signal_that_is_dark_or_stuck_at_stop(demopolis):
    demopolis.field.starts["span"]["seated"]()
    demopolis.field.set_fault(("jam", "home_north"), True)
    train = demopolis.send("main", "south")
    demopolis.run(600, home_north_green=True)
    assert train.speed == 0 and -350 * FOOT < train.head < -300 * FOOT
    demopolis.field.set_fault(("dark", "home_north"), True)
    demopolis.field.set_fault(("jam", "home_north"), False)
    demopolis.run(60)
    assert train.speed == 0
    demopolis.field.set_fault(("dark", "home_north"), False)
    demopolis.run(600)
    assert train.gone and not demopolis.failures


def test_train_on_an_open_span_is_reported(demopolis):
    demopolis.send("main", "south")
    demopolis.run(600, home_north_green=True)
    assert demopolis.failures == ["open_span"]


def test_span_raised_under_a_train_is_reported(demopolis):
    demopolis.field.starts["span"]["seated"]()
    demopolis.send("main", "south", 0)
    demopolis.run(1)
    demopolis.run(10, span_raise=True)
    assert demopolis.failures == ["open_span"]


def test_span_lowered_on_a_boat_is_reported(demopolis):
    demopolis.run(1, beam_on=True)
    assert demopolis.inputs["beam_clear"]
    demopolis.plant.railway.boats["span"](120 * SECOND)
    assert not demopolis.inputs["beam_clear"]
    demopolis.run(80, span_lower=True)
    assert demopolis.failures == ["span_on_boat"]


def test_boat_with_no_headroom_waits_until_the_span_is_up(demopolis):
    demopolis.run(60, span_lower=True, beam_on=True)
    demopolis.plant.railway.boats["span"](30 * SECOND)
    demopolis.run(20)
    demopolis.run(74, span_lower=False, span_raise=True)
    assert demopolis.inputs["beam_clear"]
    demopolis.run(2)
    assert not demopolis.inputs["beam_clear"] and not demopolis.failures


def test_tender_moves_the_span_only_while_it_is_released(joliet):
    joliet.plant.railway.boats["span"](SECOND)
    joliet.run(60)
    assert joliet.inputs["bridge_locked"] and joliet.inputs["rail_end_4_seated"]
    joliet.run(0.1, uv=True)
    assert not any(joliet.inputs[tag] for tag in ("bridge_locked", "rail_end_4_seated", "rail_end_4_lifted"))
    joliet.run(1)
    joliet.run(600, uv=False)
    assert joliet.inputs["rail_end_4_lifted"]
