"""What is written next, with no device and no clock."""

import pytest

from tests.protocols.rig import io_map
from wayside.protocols.core.agenda import REFRESH, Agenda, Poll
from wayside.protocols.core.outputs import OutputSteps
from wayside.text.durations import MILLISECOND as MS
from wayside.text.durations import SECOND

POINTS = io_map("""
    devices: {d: {host: 127.0.0.1}}
    outputs:
      up: {device: d, coil: 0}
      down: {device: d, coil: 1}
      lamp: {device: d, coil: 2, safe: true}
      speed: {device: d, holding_register: 0, type: INT}
      flow: {device: d, holding_register: 2, type: REAL}
      dose: {device: d, holding_register: 9, refresh: false}
      alive: {device: d, coil: 9, heartbeat: 10ms}
""").outputs
SAFE = {name: point.safe for name, point in POINTS.items()}


class Requests:
    def __init__(self, size, atomic):
        self.size, self.atomic = size, atomic

    def part_of(self, name):
        return (name,)

    def pack(self, needed, barred, most):
        names = list(needed[: min(most, self.size)])
        return names, len(names)


class Wire:
    """A device that has been given `first`, and a note of the pulses that it lost."""

    def __init__(self, size=1, atomic=True, **first):
        self.now, self.lost = SECOND, []
        self.steps = OutputSteps(
            list(POINTS.values()),
            SAFE,
            Requests(size, atomic),
            500 * MS,
            SECOND,
            lambda *it: self.lost.append(it),
        )
        self.scan(**SAFE | first)
        self.drain()

    def scan(self, **values):
        self.now += 10 * MS
        self.steps.add(values, self.now)

    def send(self):
        if batch := self.steps.change(self.now):
            self.steps.sent(batch)
        return batch

    def drain(self, refuse=lambda _: False):
        sent = []
        while batch := self.send():
            sent.append(batch.values)
            self.steps.refused(batch, self.now) if refuse(batch.values) else self.steps.confirmed(batch)
        return sent


def test_safe_values_go_first_then_numbers_and_last_what_leaves_safe():
    wire = Wire(up=True, lamp=False, speed=100)
    wire.scan(down=True, speed=200, up=False, lamp=True)
    assert wire.drain() == [{"up": False}, {"lamp": True}, {"speed": 200}, {"down": True}]


@pytest.mark.parametrize(
    ("atomic", "requests"), [(True, [{"down": True, "up": False}]), (False, [{"up": False}, {"down": True}])]
)
def test_one_request_holds_both_ways_only_if_it_is_applied_whole(atomic, requests):
    wire = Wire(size=9, atomic=atomic, up=True)
    wire.scan(down=True, up=False)
    assert wire.drain() == requests


def test_scans_that_wait_for_a_slow_reply_arrive_one_by_one():
    wire = Wire(size=9)
    for values in ({"up": True}, {"up": False}, {"down": True}):
        wire.scan(**values)
    wire.now += 400 * MS
    assert (wire.drain(), wire.lost) == ([{"up": True}, {"up": False}, {"down": True}], [])


def test_a_measurement_is_replaced_but_a_command_word_pulses():
    wire = Wire(size=9)
    for values in ({"up": True}, {"flow": 1.0}, {"flow": 0.0}, {"flow": 2.0}, {"speed": 7}, {"speed": 0}):
        wire.scan(**values)
    assert wire.drain() == [{"up": True}, {"flow": 2.0, "speed": 7}, {"speed": 0}]


def test_a_device_that_falls_behind_skips_to_the_newest_scan_and_the_lost_pulse_is_named():
    wire = Wire()
    for n in range(1000):
        wire.scan(up=n % 2 == 0)
    wire.scan(down=True)
    wire.now += 300 * MS
    assert wire.drain() == [{"down": True}]
    assert wire.lost == [("up", True), ("up", False)]


def test_a_heartbeat_that_is_faster_than_the_device_still_changes_and_raises_nothing():
    wire, seen = Wire(), []
    wire.scan(alive=True)
    for _ in range(4):
        batch = wire.send()
        wire.scan(alive=False)
        wire.scan(alive=True)
        wire.steps.confirmed(batch)
        seen.append(batch.values["alive"])
    assert (seen, wire.lost) == ([True, False, True, False], [])


@pytest.mark.parametrize("arrives", [True, False])
def test_a_fault_cuts_short_a_pulse_in_flight_which_is_lost_only_if_it_fails(arrives):
    wire = Wire()
    wire.scan(up=True)
    batch = wire.send()
    wire.scan(down=True)
    wire.steps.make_safe(wire.now)
    wire.steps.confirmed(batch) if arrives else wire.steps.failed(batch, wire.now, unanswered=False)
    sent = wire.drain()
    assert {"up": False} in sent
    assert all(values.items() <= SAFE.items() for values in sent)
    assert {name for name, lost in wire.lost if lost} == ({"down"} if arrives else {"up", "down"})


def test_a_refused_safe_value_holds_back_what_would_leave_safe_but_no_other_safe_value():
    wire = Wire(size=9, up=True, lamp=False)
    wire.scan(up=False, down=True)
    sent = wire.drain(refuse=lambda values: "up" in values)
    wire.scan(lamp=True)
    sent += wire.drain(refuse=lambda values: "up" in values)
    assert [values for values in sent if "up" not in values] == [{"lamp": True}]
    assert not wire.steps.obeying
    wire.now += SECOND
    assert wire.drain() == [{"up": False}, {"down": True}]
    assert wire.steps.obeying


def test_a_write_that_may_yet_be_applied_holds_back_its_opposite_and_is_undone():
    wire = Wire()
    wire.scan(up=True)
    wire.steps.failed(wire.send(), wire.now, unanswered=True)
    wire.scan(up=False, down=True)
    assert wire.drain() == [{"up": True}, {"up": False}]
    wire.now = wire.steps.wake_at(wire.now)
    assert wire.drain() == [{"up": False}, {"down": True}]


def test_a_stop_is_not_finished_while_an_unanswered_write_could_undo_it():
    wire = Wire(size=9)
    wire.scan(up=True)
    wire.steps.failed(wire.send(), wire.now, unanswered=True)
    wire.steps.stop(wire.now, wire.now + 3 * SECOND)
    assert wire.drain() == [SAFE]
    assert (wire.steps.settled, wire.steps.finished) == (True, False)
    wire.now = wire.steps.wake_at(wire.now)
    assert (wire.drain(), wire.steps.finished) == ([{"up": False}], True)


def test_the_rest_of_a_batch_is_given_up_if_the_device_may_have_restarted():
    wire = Wire()
    wire.scan(up=True)
    batch = wire.send()
    assert not wire.steps.is_overtaken(batch)
    wire.steps.distrust()
    assert wire.steps.is_overtaken(batch)
    wire.steps.withdrawn(batch)
    assert not wire.steps.is_overtaken(wire.send())


def test_refresh_false_is_written_again_only_on_return_and_at_a_stop():
    wire = Wire(size=9, dose=True)
    wire.steps.begin_refresh()
    assert wire.steps.refresh(wire.now).values.keys() == SAFE.keys() - {"dose"}
    wire.steps.distrust()
    assert not any("dose" in values for values in wire.drain())
    wire.steps.distrust(away=True)
    assert [values["dose"] for values in wire.drain() if "dose" in values] == [True]


def turns(agenda, wire, count, each_turn=lambda: None):
    """A device that takes 40 ms for each request, and whose reads are always due."""
    taken = ""
    for _ in range(count):
        each_turn()
        agenda.tick(wire.now)
        for poll in agenda.polls:
            poll.due = True
        job = agenda.next(wire.now)
        agenda.sent(job, wire.now)
        wire.now += 40 * MS
        agenda.succeeded(job, wire.now)
        taken += "r" if isinstance(job, Poll) else "f" if job.is_refresh else "W"
    return taken


def agenda_of(wire):
    agenda = Agenda(wire.steps, SECOND, SECOND, REFRESH)
    agenda.polls = [Poll(), Poll()]
    return agenda


def test_a_change_goes_before_the_rest_of_a_refresh_and_reads_go_between():
    wire = Wire()
    agenda = agenda_of(wire)
    assert turns(agenda, wire, 6).strip("r") == "frrf"
    turns(agenda, wire, 2)
    wire.scan(up=True)
    assert turns(agenda, wire, 1) == "W"


def test_changes_that_never_let_up_starve_neither_the_reads_nor_the_refresh():
    wire = Wire()
    taken = turns(agenda_of(wire), wire, 100, lambda: wire.scan(flow=float(wire.now)))
    assert "WW" not in taken and "rrr" not in taken.replace("f", "W")
    assert 3 <= taken.count("f") <= 5


def test_safe_values_go_before_reads_that_are_owed_a_turn():
    wire = Wire()
    agenda = agenda_of(wire)
    wire.scan(up=True)
    assert turns(agenda, wire, 1) == "W"
    agenda.make_safe(wire.now)
    assert agenda.next(wire.now).values == {"up": False}
