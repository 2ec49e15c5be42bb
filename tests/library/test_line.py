"""TRAIN_TRACKER and LINE_CROSSING on a line of twelve 440 ft circuits. The road is in circuit 8."""

import pytest

from tests.library.bench import Bench

DECLARED = """
  line : TRACK_LINE;
  tracker : TRAIN_TRACKER := (OK := TRUE, COUNT := 12,
    JOINT := [0, 440, 880, 1320, 1760, 2200, 2640, 3080, 3520, 3960, 4400, 4840, 5280]);
  place : CROSSING_PLACE := (island := 8, west_edge := 3080, east_edge := 3520);
  design : APPROACH_DESIGN := (mph := 50.0, warning := T#30s, selective := TRUE);
"""
CALL = """
  tracker(LINE := line);
  block(LINE := line, PLACE := place, ISLAND_TR := tracker.TR[8], EASTWARD := design, WESTWARD := design);
"""


class Line(Bench):
    def shunt(self, *steps, seconds=10):
        """Each step is the circuit or circuits that are shunted. 10 s a circuit is 30 mph."""
        for step in steps:
            for number in range(1, 13):
                self.plc[f"main.tracker.tr[{number}]"] = number not in (
                    step if type(step) is tuple else [step]
                )
            self.run(seconds)
        return self

    def circuit(self, number, field):
        return self.plc[f"main.line[{number}].{field}"]

    def outage(self):
        for ok in (False, True):
            self.plc["main.tracker.ok"] = ok
            self.run(10)
        return self

    def press(self, button):
        return self.run(**{button: True}).run(**{button: False})


@pytest.fixture
def line(tmp_path):
    return Line(tmp_path, "LINE_CROSSING", DECLARED, CALL).shunt(())


def test_the_tracker_gives_heading_and_speed(line):
    line.shunt(12, 11, 10)
    assert (line.circuit(10, "heading"), line.circuit(10, "mph")) == (-1, pytest.approx(30))


@pytest.mark.parametrize(("seconds", "starts_in"), [(6.1, 3), (7.6, 4), (10.1, 5), (15.1, 6), (200, 6)])
def test_a_train_starts_the_warning_at_the_last_joint_that_gives_it_enough(line, seconds, starts_in):
    assert line.shunt(*range(1, starts_in), seconds=seconds)["clear"]
    assert not line.shunt(starts_in, seconds=0.01)["clear"]


def test_a_late_shunt_does_not_make_a_train_slow(line):
    line.shunt(1, 2, seconds=7.6).shunt(3, seconds=12.6)
    assert not line.shunt(4, seconds=0.01)["clear"]


def test_a_train_that_slows_keeps_the_warning_that_it_started(line):
    assert not line.shunt(1, 2, seconds=6).shunt(3, 4, 5, seconds=100)["clear"]


def test_a_train_that_appears_is_fast(line):
    assert not line.shunt(3)["clear"]


def test_a_train_that_runs_up_to_an_occupied_circuit_is_fast(line):
    assert line.shunt(1, 2, 3, 4, (1, 4), (2, 4), seconds=30)["clear"]
    assert not line.shunt((3, 4))["clear"]


def test_a_slow_train_that_vanishes_starts_the_warning_and_keeps_it_a_minute(line):
    assert line.shunt(1, 2, 3, 4, seconds=30)["clear"]
    assert not line.shunt((), seconds=60)["clear"] and line.circuit(4, "lost")
    assert line.run()["clear"]


def test_a_second_train_that_vanishes_is_not_forgotten_when_the_first_passes(line):
    line.shunt(1, 2, 3, 4, (1, 5), (2, 6), (3, 7), 8, 9, 10)
    assert not line["clear"]


def test_a_train_that_backs_out_is_not_lost(line):
    assert line.shunt(1, 2, 3, 4, 5, 6, 5, 4, 3, 2, 1)["clear"]


def test_a_leaving_train_that_turns_back_warns_in_the_next_circuit(line):
    assert line.shunt(*range(1, 12))["clear"]
    assert not line.shunt(10, seconds=0.01)["clear"]


def test_a_leaving_train_that_skips_a_circuit_is_still_leaving(line):
    assert line.shunt(*range(1, 10)).shunt((), seconds=5).shunt(11)["clear"]


def test_a_circuit_that_failed_behind_one_train_does_not_mask_the_next(line):
    assert line.shunt(*range(1, 10), (9, 10), (9, 11), (9, 12), 9)["clear"]
    assert not line.shunt((9, 12), seconds=0.01)["clear"]


def test_the_stick_expires_a_quarter_of_an_hour_after_the_tail_leaves_the_island(line):
    assert line.shunt(*range(1, 9)).shunt(9, seconds=900)["clear"]
    assert not line.run()["clear"]


def test_a_cut_out_follows_its_train_as_far_as_the_island(line):
    assert line.shunt(5).press("cut_out").shunt(4, 5, 6, 7)["clear"]
    assert not line.shunt(8, 7)["clear"]


@pytest.mark.parametrize("second", [(6, 2), (6, 4), (6, 10)])
def test_a_second_train_ends_a_cut_out(line, second):
    assert not line.shunt(6).press("cut_out").shunt(second)["clear"]


def test_a_cut_out_is_refused_with_two_trains_and_not_kept_with_none(line):
    assert not line.press("cut_out").shunt(6)["clear"]
    assert not line.shunt((6, 4)).press("cut_out")["clear"]


def test_an_outage_forgets_a_slow_timing_and_a_cut_out(line):
    assert not line.shunt(1, 2, 3, seconds=30).outage()["clear"]
    assert line.press("cut_out")["clear"]
    assert not line.outage()["clear"]


def test_a_raise_button_that_sticks_masks_no_later_train(line):
    assert not line.run(crew_raise=True).shunt(6)["clear"]


def test_lower_on_an_empty_track_lasts_a_minute(line):
    assert not line.press("crew_lower").run(59.9)["clear"]
    assert line.run(0.2)["clear"]


def test_lower_on_an_occupied_island_does_nothing(line):
    assert line.shunt(*range(1, 9)).press("crew_lower").shunt(9)["clear"]


def test_a_signal_hides_only_what_is_outside_it(line):
    assert line.run(signal=6).shunt(5, 6)["clear"]
    assert not line.shunt(7, seconds=0.01)["clear"]
