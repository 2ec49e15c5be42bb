"""A crossing's traffic signal and its vehicle loops, with the outputs worked by hand."""

import pytest

from tests.rail.field.bare import BareField, bare_site
from wayside.sim.checkpoint import Checkpoints
from wayside.text.durations import SECOND

LAYOUT = """
    format: 1
    tracks:
      main:
        speed: {east: 60mph}
        circuits: {island_tr: [-108ft, 108ft]}
        extent: [-5300ft, 200ft]
    crossings:
      elm:
        road: [-20ft, 20ft]
        warning: {min: 10s, release: 1h, gates_down: 0s}
        extra_gates: {north: {}, north_exit: {}}
        loops: elm_vehicle_clear
        traffic_signal: {call: [45s, 50s], flashers_within: 17s, transfer: 14s, cars: 4}
"""
INPUTS = "island_tr elm_vehicle_clear elm_signal_healthy"
REST = {
    "elm_xr": True,
    "north_gate_hold": True,
    "north_exit_gate_hold": True,
    "elm_no_preempt": True,
    "elm_supervise": False,
    "elm_gates_are_down": False,
}
CALL = {"elm_no_preempt": False, "elm_supervise": True}
WARN = {"elm_xr": False, "north_gate_hold": False}
QUEUE, TRAPPED = ("queue_on_tracks", "elm"), ("trapped", "north_exit")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return bare_site(
        tmp_path_factory.mktemp("street"), LAYOUT, INPUTS, " ".join(REST), ["north_exit_gate_hold"]
    )


class Street(BareField):
    """It starts at rest."""

    def __init__(self, site):
        super().__init__(site)
        self.run(30, **REST)
        self.road = self.plant.roads["elm"]

    def train_in(self, seconds, **keys):
        """One that a scenario's faults or presses excuse from the limits on its call."""
        self.field.touched = True
        self.send("a", -20 - 88 * seconds, 60, **keys)

    def close(self):
        """The entrance gate is down 10 s later, with the signal still in its transfer."""
        self.run(10, **CALL, **WARN)

    @property
    def signal(self):
        view = self.field.views["traffic_signals"]["elm"]()
        return view["phase"], view["cars"]

    @property
    def loops(self):
        return self.field.inputs["elm_vehicle_clear"], self.field.views["loops"]["elm"]()["trapped"]


@pytest.fixture
def elm(site):
    return Street(site)


def test_the_signal_transfers_clears_its_queue_and_holds(elm):
    assert (elm.signal, elm.field.inputs["elm_signal_healthy"]) == (("normal", 4), True)
    elm.close()
    seen = []
    for wait in (3.9, 0.2, 2.8, 5.2, 0.2, 60):
        elm.run(wait)
        seen.append(elm.signal)
    assert seen == [("transfer", 4), ("clear", 4), ("clear", 3), ("clear", 1), ("clear", 0), ("clear", 0)]
    elm.run(1, elm_gates_are_down=True)
    assert elm.signal == ("hold", 0)
    elm.run(7.9, **REST)
    assert elm.signal == ("normal", 0)
    elm.run(0.2)
    assert (elm.signal, elm.found) == (("normal", 4), [])


@pytest.mark.parametrize(("lead", "found"), [(25, []), (22.3, []), (22.1, [QUEUE]), (12, [QUEUE])])
def test_the_queue_must_be_gone_before_the_train(elm, lead, found):
    elm.train_in(lead)
    elm.close()
    elm.run(20, elm_gates_are_down=True)
    (passage,) = elm.plant.passages
    times = [None if it is None else round(it / SECOND, 2) for it in (passage.call, passage.green)]
    assert (elm.found, times) == (found, [lead, round(lead - 14, 2) if lead > 14 else None])
    assert passage.queue_clear == (None if found else pytest.approx((lead - 22.2) * SECOND, abs=1e6))


def test_a_call_that_drops_out_starts_the_transfer_again(elm):
    elm.train_in(30)
    elm.close()
    elm.run(0.1, elm_no_preempt=True, elm_supervise=False)
    elm.run(25, **CALL)
    assert elm.found == [QUEUE]


def test_the_green_must_last_until_the_gates_are_down(elm):
    elm.run(15, **CALL, elm_gates_are_down=True)
    elm.run(8, **WARN)
    assert elm.found == [("short_green", "elm")]


def test_a_train_on_the_island_may_end_the_green(elm):
    elm.run(30, **CALL, elm_xr=False)
    elm.send("a", -100, 0)
    elm.run(1)
    elm.run(1, elm_gates_are_down=True)
    assert (elm.signal, elm.found) == (("hold", 0), [])


def test_gates_that_rise_under_a_standing_call_bring_another_green(elm):
    elm.close()
    elm.run(20, elm_gates_are_down=True)
    elm.run(9, elm_xr=True, north_gate_hold=True, elm_gates_are_down=False)
    assert elm.signal == ("transfer", 4)
    elm.run(14, **WARN)
    assert (elm.signal, elm.found) == (("clear", 0), [])


@pytest.mark.parametrize("fault", ["failed_signal", "cut_wire"])
def test_a_fault_makes_it_flash_until_it_is_mended(elm, fault):
    elm.field.set_fault((fault, "elm"))
    elm.run(60)
    assert (elm.signal, elm.field.inputs["elm_signal_healthy"]) == (("flash", 4), False)
    elm.field.set_fault((fault, "elm"), False)
    assert (elm.signal, elm.field.inputs["elm_signal_healthy"]) == (("normal", 4), True)


@pytest.mark.parametrize("value", [True, False])
def test_wires_that_agree_for_half_a_second_are_cut(elm, value):
    elm.run(0.4, elm_no_preempt=value, elm_supervise=value)
    assert elm.field.inputs["elm_signal_healthy"]
    elm.run(0.2)
    assert not elm.field.inputs["elm_signal_healthy"]


@pytest.mark.parametrize(("warning", "found"), [(22, []), (21, [QUEUE])])
def test_at_a_flash_the_cars_leave_slowly_once_the_road_is_closed(elm, warning, found):
    elm.field.set_fault(("failed_signal", "elm"))
    elm.train_in(35)
    elm.run(35 - warning, **CALL)
    elm.run(25, **WARN)
    assert elm.found == found


@pytest.mark.parametrize(("lead", "kinds"), [(44, ["short_call"]), (46, []), (51, ["long_call"])])
def test_the_call_for_a_steady_train_has_limits(elm, lead, kinds):
    elm.send("a", -5300, 60)
    elm.run(60 - lead)
    elm.run(16, **CALL)
    elm.run(40, **WARN)
    assert [kind for kind, _ in elm.found] == kinds


def test_a_train_that_is_put_down_close_is_not_owed_the_whole_call(elm):
    elm.send("a", -3000, 60)
    elm.run(40, **CALL, **WARN)
    assert elm.found == []


def test_the_call_must_not_come_after_the_flashers(elm):
    elm.run(0.05, **WARN)
    elm.run(5, **CALL)
    elm.run(1, elm_no_preempt=True, elm_supervise=False)
    elm.run(20, **REST)
    assert elm.found == []
    elm.run(0.2, **WARN)
    assert elm.found == [("late_call", "elm")]


def test_the_flashers_must_follow_the_call(elm):
    elm.run(17, **CALL)
    assert elm.found == []
    elm.run(0.2)
    assert elm.found == [("late_flashers", "elm")]


def test_a_vehicle_stands_for_its_time(elm):
    elm.road.vehicles.enter(20 * SECOND)
    elm.road.vehicles.enter(SECOND)
    elm.close()
    elm.run(9.9)
    assert elm.loops == (False, False)
    elm.run(0.2)
    assert (elm.loops, elm.found) == ((True, False), [])


def test_an_exit_gate_must_not_come_down_on_a_vehicle(elm):
    elm.close()
    elm.road.vehicles.enter(20 * SECOND)
    elm.run(1.9, north_exit_gate_hold=False)
    elm.run(5, north_exit_gate_hold=True)
    assert elm.found == []
    elm.run(2.1, north_exit_gate_hold=False)
    assert elm.found == [TRAPPED]


def test_a_vehicle_stays_until_the_exit_gate_is_half_up(elm):
    elm.close()
    elm.run(10, north_exit_gate_hold=False)
    elm.road.vehicles.enter(SECOND)
    elm.run(30)
    assert (elm.loops, elm.found) == ((False, True), [TRAPPED])
    elm.run(3.9, north_exit_gate_hold=True)
    assert elm.loops == (False, False)
    elm.run(0.2)
    assert elm.loops == (True, False)


def test_a_vehicle_that_the_loops_miss_is_trapped_once_the_gate_is_half_down(elm):
    elm.field.set_fault(("stuck_true", "elm_vehicle_clear"))
    elm.close()
    elm.road.vehicles.enter(20 * SECOND)
    elm.run(6.9, north_exit_gate_hold=False)
    assert elm.found == []
    elm.run(0.4)
    assert elm.found == [TRAPPED] and elm.field.failures[0].message.endswith("the loops did not show")


def test_an_exit_gate_may_rise_for_a_vehicle_just_before_a_train(elm):
    elm.train_in(25)
    elm.close()
    elm.run(10, north_exit_gate_hold=False)
    elm.road.vehicles.enter(SECOND)
    elm.run(10, north_exit_gate_hold=True)
    assert elm.found == [] and elm.plant.passages


def test_an_exit_gate_waits_for_the_entrance_gates(elm):
    elm.run(9.9, **CALL, **WARN)
    elm.run(20, north_exit_gate_hold=False)
    assert elm.found == [("early_exit", "north_exit")]


def test_all_of_it_goes_back_to_a_checkpoint(elm):
    def rest_of_run():
        seen = []
        for _ in range(12):
            elm.run(1, north_exit_gate_hold=False)
            seen.append((elm.signal, elm.loops, elm.found))
        return seen

    elm.close()
    elm.road.vehicles.enter(11 * SECOND)
    elm.run(5)
    go_back = Checkpoints(elm.plant).take()
    first = rest_of_run()
    elm.field.set_fault(("failed_signal", "elm"))
    elm.run(60, **REST)
    go_back()
    assert rest_of_run() == first and first[-1] == (("clear", 0), (False, True), [TRAPPED])
