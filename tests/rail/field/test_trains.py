"""Trains and gates alone, with no logic, against times worked out by hand."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wayside.rail.field.circuits import install_circuits
from wayside.rail.field.gates import Gate, RisingBarrier
from wayside.rail.field.railway import Railway
from wayside.rail.field.train import Zone
from wayside.rail.layout.model import Barrier, Gates, RailLayout, Track
from wayside.rail.layout.trains import Move, TrainPlan
from wayside.sim.field import Field
from wayside.text.durations import SECOND

CIRCUITS = {"a": (0.0, 1000.0), "b": (1000.0, 1100.0), "c": (1100.0, 5000.0)}
BRANCH = {"d": (1050.0, 3000.0)}


class Line:
    def __init__(self):
        tracks = {
            name: Track(speed={"east": 20.0, "west": 20.0}, circuits=circuits)
            for name, circuits in (("main", CIRCUITS), ("branch", BRANCH))
        }
        self.field = Field(dict.fromkeys(CIRCUITS | BRANCH, True), {})
        self.railway = Railway(self.field, RailLayout(tracks=tracks))
        install_circuits(self.railway)
        self.changes = []

    def send(self, name="t", direction="east", **plan):
        plan = {"length": 100.0, "accel": 1.0, "brake": 1.0} | plan
        return self.railway.send(name, TrainPlan(track="main", direction=direction, **plan))

    def run_to(self, seconds):
        while (time := self.field.next_event()) <= seconds * SECOND:
            self.field.advance(time)
            self.changes += [
                (round(time / SECOND, 1), *change) for change in self.field.take_changes().items()
            ]
        self.field.advance(round(seconds * SECOND))

    def occupied(self):
        return "".join(tag for tag, clear in self.field.inputs.items() if not clear)


@pytest.fixture
def line():
    return Line()


def test_a_circuit_is_occupied_from_the_head_to_the_tail(line):
    train = line.send()
    line.run_to(300)
    assert line.changes == [
        (0, "a", False),
        (50, "b", False),
        (55, "a", True),
        (55, "c", False),
        (60, "b", True),
        (255, "c", True),
    ]
    assert train.gone and train.steady


def test_a_train_accelerates_from_rest_to_its_new_speed(line):
    train = line.send(speed=0.0, start=0.0, moves=(Move(speed=20.0),))
    line.run_to(10)
    assert (train.head, train.speed) == pytest.approx((50, 10))
    line.run_to(30)
    assert (train.head, train.speed) == pytest.approx((400, 20))
    assert train.sped_up


def test_a_speed_is_reached_by_the_place_given(line):
    train = line.send(start=0.0, moves=(Move(at=400.0, speed=10.0, by=1000.0),))
    line.run_to(60)
    assert (train.head, train.speed) == pytest.approx((1000, 10), abs=0.01)


def test_a_train_that_stops_at_a_joint_does_not_shunt_the_circuit_beyond(line):
    train = line.send(start=0.0, moves=(Move(stop=1000.0),))
    line.run_to(500)
    assert train.head == pytest.approx(1000)
    assert train.standing_since == pytest.approx(60 * SECOND, rel=1e-3)
    assert train.parked and line.occupied() == "a"


def test_a_train_reverses_from_its_tail_and_resumes_its_speed(line):
    train = line.send(start=0.0, moves=(Move(stop=1050.0, wait=10 * SECOND, reverse=True),))
    line.run_to(72)
    assert line.occupied() == "ab" and train.sign == 1
    line.run_to(92.5)
    assert (train.head, train.tail, train.speed) == pytest.approx((750, 850, 20), abs=0.1)
    line.run_to(200)
    assert train.gone and line.occupied() == ""


def test_a_train_waits_at_a_signal_and_goes_on_when_it_clears(line):
    stop = [900.0]
    line.railway.stops.append(lambda train: stop[0])
    train = line.send()
    line.run_to(100)
    assert (train.head, train.speed) == pytest.approx((900, 0)) and not train.parked
    stop[0] = None
    line.railway.replan()
    line.run_to(120)
    assert (train.head, train.speed) == pytest.approx((1100, 20))


def test_a_train_runs_past_a_signal_that_it_cannot_stop_at(line):
    line.railway.stops.append(lambda train: 30.0 if train.head < 30 else None)
    train = line.send(start=0.0)
    line.run_to(60)
    assert train.head > 500


def test_a_train_follows_a_switch_and_backs_out_of_it(line):
    line.railway.add_zone(Zone(("main", "branch"), 1050, 1050, lambda train: train.turn("branch", 1050.0)))
    train = line.send(moves=(Move(stop=1120.0),))
    line.run_to(100)
    assert [track for track, _, _ in train.pieces()] == ["main", "branch"] and line.occupied() == "bd"
    train.drive([Move(reverse=True), Move(stop=800.0)])
    line.run_to(200)
    assert [track for track, _, _ in train.pieces()] == ["main"] and line.occupied() == "a"


@settings(max_examples=15)
@given(st.floats(5, 15), st.floats(10, 30), st.floats(0.3, 1.5), st.floats(2000, 4000))
def test_a_faster_train_keeps_behind_the_one_ahead(slow, fast, brake, stop):
    line = Line()
    leader = line.send("leader", start=1700.0, speed=slow, moves=(Move(stop=stop),))
    follower = line.send("follower", speed=fast, brake=brake)
    line.run_to(600)
    assert line.field.failures == []
    assert follower.speed == 0 and 5 < leader.tail - follower.head < 20


@pytest.mark.parametrize("other", [{"direction": "west", "start": 3000.0}, {"speed": 5.0, "start": 1000.0}])
def test_trains_that_meet_collide_once_and_stop(line, other):
    trains = line.send(obeys=False), line.send("other", **other)
    line.run_to(200)
    assert [failure.kind for failure in line.field.failures] == ["collision"]
    assert all(train.halted and train.speed == 0 for train in trains)


def test_a_gate_turns_back_from_where_it_has_got_to():
    field = Field({"g_gate_up": False, "g_gate_down": False}, {"g_gate_hold": False})
    Gate(field, "g", Gates(fall=10 * SECOND, rise=8 * SECOND), lambda: None)
    field.advance(5 * SECOND)
    assert not any(field.inputs.values())
    field.write({"g_gate_hold": True})
    field.advance(9 * SECOND - 1)
    assert not field.inputs["g_gate_up"]
    field.advance(9 * SECOND)
    assert field.inputs["g_gate_up"]


def test_a_barrier_shows_both_halves_heights_and_its_contacts_through_a_turn():
    contacts = ("cam_down", "cam_warn", "cam_up", "lid_down")
    field = Field({f"b_{contact}": False for contact in contacts}, {"b_motor": True})
    times = {"to_warn": 2 * SECOND, "to_up": 3 * SECOND, "to_down": 5 * SECOND, "cam": SECOND * 3 // 10}
    heights = {"warn_height": 4.0, "entry_height": 10.0, "exit_height": 6.0, "lid_height": 1.0}
    RisingBarrier(field, "b", Barrier(**times, **heights), lambda: None)
    for time, made, entry, exit in (
        (0.25, "cam_down lid_down", 0.5, 0.5),
        (0.4, "lid_down", 0.8, 0.8),
        (2.0, "cam_warn", 4, 4),
        (3.5, "", 7, 5),
        (5.0, "cam_up", 10, 6),
        (9.4, "", 1.2, 0.72),
        (9.6, "lid_down", 0.8, 0.48),
        (12.0, "cam_warn", 4, 4),
    ):
        field.advance(round(time * SECOND))
        view = field.views["barriers"]["b"]()
        assert " ".join(contact for contact in contacts if field.inputs[f"b_{contact}"]) == made
        assert (view["entry"], view["exit"]) == pytest.approx((entry, exit))


PLACES = st.sampled_from([900.0, 1000.0, 1100.0, 1200.0, 1099.9995, 1100.0005, 1100.001, 1199.999])


@settings(max_examples=60)
@given(PLACES, st.floats(1, 30), st.floats(0.3, 1.5), st.booleans(), st.booleans())
def test_a_train_sets_off_again_though_its_head_or_tail_stopped_on_a_joint(place, speed, brake, back, by):
    line = Line()
    stop = Move(speed=0.0, by=place) if by else Move(stop=place)
    train = line.send(speed=speed, brake=brake, moves=(stop, Move(wait=SECOND, reverse=back, speed=20.0)))
    line.run_to(3000)
    assert train.gone and line.occupied() == ""
    assert train.stood_at == pytest.approx(place - 100 * back, abs=0.01)
