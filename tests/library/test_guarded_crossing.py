"""GUARDED_CROSSING, on the line of test_line.py: twelve 440 ft circuits, with the road in circuit 8."""

from datetime import timedelta

import pytest

from tests.library.test_line import CALL, DECLARED, Line


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    return Line(tmp_path_factory.mktemp("line"), "GUARDED_CROSSING", DECLARED, CALL)


@pytest.fixture
def line(compiled):
    compiled.plc = compiled.plc.restarted()
    return compiled.shunt(())


def standing(line, circuit=6):
    """A train that came at 30 mph, and is overdue by more than a late shunt."""
    return line.shunt(*range(1, circuit)).shunt(circuit, seconds=17)


@pytest.mark.parametrize("button", ["raise", "crew_raise"])
def test_a_press_is_refused_until_the_train_is_overdue_and_is_not_remembered(line, button):
    line.shunt(1, 2, 3, 4, 5, 6).press(button)
    assert not line["clear"] and line["refused"] and line["refusal"] == "REFUSED_RUNNING"
    assert not line.run(10)["refused"] and not line["clear"]
    assert line.press(button)["clear"] and not line["refused"]


def test_a_held_button_does_not_wait_for_the_train_to_stop(line):
    assert not line.shunt(1, 2, 3, 4, 5, 6).run(60, crew_raise=True)["clear"]


def test_an_untimed_train_is_overdue_at_10_mph(line):
    assert not line.shunt(6, seconds=30).press("raise")["clear"]
    assert line.run(0.5).press("raise")["clear"]


def test_a_fast_train_needs_time_to_brake(line):
    assert not line.shunt(1, 2, 3, 4, 5, seconds=6).shunt(6, seconds=12).press("raise")["accepted"]
    assert line.run(1).press("raise")["accepted"]


def test_a_press_for_a_train_that_may_be_shunting_late_is_kept_for_five_seconds(line):
    line.shunt(1, 2, 3, 4, 5).shunt(6, seconds=11.1).press("raise")
    assert not line["refused"] and not line.run(4.7)["clear"]
    assert line.run(0.3)["clear"]


def test_a_kept_press_is_dropped_when_the_train_shows_that_it_is_running(line):
    line.shunt(1, 2, 3, 4, 5).shunt(6, seconds=14).press("raise")
    assert not line.shunt(7, seconds=60)["clear"]


def test_a_press_is_accepted_if_the_next_joint_still_gives_the_warning(line):
    assert not line.run(start=True).shunt(1, 2, 3).run(start=False)["clear"]
    assert line.press("raise")["clear"]
    assert not line.shunt(4, seconds=0.01)["clear"]


@pytest.mark.parametrize(
    ("circuits", "inputs", "reason"),
    [
        ((), {}, "REFUSED_NO_TRAIN"),
        ((8,), {}, "REFUSED_ON_ISLAND"),
        ((4, 6), {}, "REFUSED_SECOND_TRAIN"),
        ((6,), {"restore": True}, "REFUSED_LOWERED"),
        ((6,), {"crew_lower": True}, "REFUSED_LOWERED"),
    ],
)
def test_a_refusal_says_why(line, circuits, inputs, reason):
    line.shunt(circuits, seconds=40).run(**inputs).press("raise")
    assert (line["masked"], line["refusal"]) == (False, reason)


def test_cancelling_the_lower_button_is_no_refusal(line):
    assert line.press("crew_lower").press("crew_raise")["clear"] and not line["refused"]


def test_a_cut_out_ends_at_the_next_joint_however_slow_the_train(line):
    line.run(trust_timing=True).shunt(1, 2, 3, 4, seconds=60).press("raise")
    assert line["masked"]
    assert not line.shunt(5, seconds=0.01)["clear"]


def test_a_train_that_backs_away_stays_cut_out_until_it_comes_forward(line):
    assert standing(line).press("raise").shunt(5, 4)["clear"]
    assert not line.shunt(5, seconds=0.01)["clear"]


@pytest.mark.parametrize("second", [2, 4, 10])
def test_a_second_train_ends_a_cut_out(line, second):
    assert standing(line).press("raise")["clear"]
    assert not line.shunt((6, second))["clear"]


def test_a_cut_out_is_alarmed_after_a_quarter_of_an_hour(line):
    assert not standing(line).press("raise").run(899.9)["alarm"]
    assert line.run(0.1)["alarm"] and line["clear"]
    assert not line.press("crew_lower")["alarm"]


def test_an_automatic_cut_out_waits_for_the_stop_and_acts_once(line):
    assert not line.shunt(1, 2, 3, 4, 5, seconds=10).run(cut_out=True)["clear"]
    assert not line.run(5)["clear"] and line.run(2)["clear"] and not line["refused"]
    assert not line.shunt(6, seconds=60)["clear"]


def test_an_outage_forgets_a_cut_out_and_the_stop(line):
    assert not standing(line).press("raise").outage().press("raise")["clear"]
    assert line.run(30).press("raise")["clear"]


@pytest.mark.parametrize(("seconds", "minutes"), [(5, 3.5), (10, 7), (30, 15)])
def test_a_stick_lasts_longer_behind_a_slower_train(line, seconds, minutes):
    assert line.shunt(*range(1, 9), seconds=seconds).shunt(9, seconds=60 * minutes - 1)["clear"]
    assert not line.run(2)["clear"]


def test_a_train_that_the_island_misses_cannot_use_the_stick_ahead(line):
    assert line.shunt(*range(1, 13))["clear"]
    assert not line.shunt((7, 12), (7, 9, 12), (9, 12))["clear"]


def test_an_island_that_clears_under_a_long_train_drops_the_stick(line):
    assert not line.shunt(*range(1, 8), (7, 8), (7, 8, 9), (7, 9), 9)["clear"]


def test_the_tail_of_a_slow_train_is_timed_over_an_island_that_stops_detecting(line):
    assert not line.shunt(*range(1, 8), (7, 8), (7, 8, 9), seconds=20).shunt(9, seconds=7.4)["clear"]
    assert line.run(0.2)["clear"]


def test_clearing_a_signal_drops_the_stick_on_its_side(line):
    assert line.run(signal=10).shunt(*range(1, 11))["clear"]
    assert not line.run(signal=0)["clear"]


@pytest.mark.parametrize("trusted", [False, True])
def test_a_train_that_has_stood_is_taken_as_fast(line, trusted):
    line.run(trust_timing=trusted).shunt(1, 2, seconds=20).shunt(3, seconds=100)
    assert line["clear"]
    assert line.shunt(4, seconds=0.01)["clear"] == trusted


def test_a_train_that_has_stood_is_timed_again_once_it_is_steady(line):
    line.shunt(1, seconds=100).shunt(2, 3, 4, seconds=20)
    assert line.circuit(4, "gathering")
    assert not line.shunt(5).circuit(5, "gathering")


def test_a_train_that_is_overdue_may_be_running_on_undetected(line):
    # At 15 mph the road is 60 s from circuit 5, and circuit 7 would show the train only 20 s from the road.
    assert line.shunt(1, 2, 3, 4, seconds=20).shunt(5, seconds=36.9)["clear"]
    assert not line.run(0.2)["clear"]
    assert line.run(5)["clear"]


def test_no_floor_makes_no_such_allowance(line):
    assert line.run(floor=timedelta(0)).shunt(1, 2, 3, 4, seconds=20).shunt(5, seconds=38)["clear"]
