"""Single cases from the fault campaign, on its model of a bus and before its observer."""

from itertools import pairwise

import pytest

from tests.protocols.campaign.observer import judge
from tests.protocols.campaign.plan import FOREVER, Fault, Logic, Plan, Point, Probe, Station, Unit, Wire
from tests.protocols.campaign.play import play

PORT, CONVERTER = Wire(9600, "even", 1, False, 16), Wire(9600, "even", 1, True, 10)


def lamp(number, every=3):
    return Point(f"q{number}", number, True, "coil", 0, "BOOL", False, logic=Logic("flasher", every, 2))


def played(wire, habits, *faults, units=None, stale_after=2000, **more):
    bus = Station("d", "modbus", units or (Unit("a", 1, (lamp(1),)),), habits, 15, 200, stale_after, wire)
    trace = play(Plan(0, 20, (bus,), faults, 2000, "stop_in_storm", **more))
    assert [str(breach) for breach in judge(trace)] == []
    return trace


@pytest.mark.parametrize("wire", [PORT, CONVERTER])
def test_a_request_that_was_cut_off_keeps_the_bus_until_its_time_is_up(wire):
    trace = played(wire, (), Fault("cut_after", 500, "a"))
    cut, following = next(it for it in pairwise(trace.exchanges) if "cut" in it[0].mishap)
    assert following.sent > cut.sent + 200


def test_a_damaged_echo_is_not_taken_for_a_damaged_reply():
    trace = played(PORT, ("echoes",), *(Fault("bad_request", at, "a") for at in range(300, 1800, 300)))
    assert trace.counts["bad_request"] == 5


def test_a_converter_that_comes_back_may_have_begun_to_echo():
    trace = played(CONVERTER, ("another_adapter_returns",), Fault("outage", 500, "a", 60))
    assert trace.counts["echoes"]
    assert trace.stop.unconfirmed == {}


def test_a_stop_on_a_babbling_bus_waits_for_silence_only_once():
    trace = played(PORT, (), Fault("babble", 1000, "a", FOREVER))
    assert sum(it.sent > trace.stop.began for it in trace.exchanges) >= 8


def test_a_probe_waits_for_the_safe_values_of_a_unit_that_has_just_missed_a_request():
    probes = tuple(Probe(900, "a", 1, bytes([4, 9, n, 0, 1])) for n in range(9))
    for at in range(900, 1300, 100):
        played(
            PORT,
            (),
            Fault("lost_reply", at, "a", writes_only=True),
            probes=probes,
            logic_fault=(at + 150, FOREVER),
        )


def test_outputs_that_never_rest_leave_the_readings_fresh_when_a_unit_dies():
    meters = (
        Unit(f"m{n}", n, (Point(f"i{n}", n, False, "input_register", 0, "INT", 0),)) for n in range(3, 8)
    )
    units = (Unit("a", 1, (lamp(1, every=1),)), Unit("b", 2, (lamp(2, every=1),)), *meters)
    trace = played(PORT, (), Fault("silence", 900, "m3", FOREVER), units=units, stale_after=720)
    assert trace.warnings == []
    assert [key for _, key, on in trace.alarms if on and key.endswith("lost")] == ["device.m3.lost"]
