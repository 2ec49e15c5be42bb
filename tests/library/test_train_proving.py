"""The blocks that tell a train from a false occupancy."""

import pytest

from tests.library.test_interlocking_blocks import Bench


@pytest.fixture
def passage(tmp_path):
    passage = Bench(tmp_path, "TRAIN_PASSAGE")
    return passage(6, ok=True, expected=True, first_tr=True, last_tr=True)


def test_train_is_inside_until_it_has_lasted_on_the_last_circuit_and_left_the_first(passage):
    assert passage(7, first_tr=False)(7, last_tr=False)(5.5, first_tr=True).inside
    assert passage().passed and not passage.inside
    assert not passage().passed


def test_last_circuit_that_clears_before_the_middle_one_has_lost_its_train(passage):
    passage(7, first_tr=False)(7, middle_tr=False)(7, last_tr=False)(7, first_tr=True)
    assert passage(7, last_tr=True)(60, middle_tr=True).inside


@pytest.mark.parametrize(("seconds", "doubt"), [(5, {}), (7, {"expected": False}), (7, {"ok": False})])
def test_brief_or_unexpected_occupancy_or_an_outage_is_no_train(passage, seconds, doubt):
    assert not passage(seconds, first_tr=False, **doubt).inside


def test_train_that_is_not_seen_to_leave_is_given_up_after_the_lost_time(passage):
    assert passage(7, first_tr=False)(6, first_tr=True)(5, last_tr=False).inside
    assert passage(119, last_tr=True, route_clear=True).inside
    assert not passage(2).inside


def test_train_that_backs_out_needs_no_reset(passage):
    passage(7, first_tr=False)(7, middle_tr=False, behind_clear=True)(7, middle_tr=True, behind_clear=False)
    assert not passage(121, first_tr=True, route_clear=True).inside


def test_train_that_vanishes_is_kept_until_a_reset_that_comes_afterwards(passage):
    passage(7, first_tr=False, behind_clear=True)(reset=True)
    assert passage(200, first_tr=True, route_clear=True).vanished
    assert passage(reset=False)(119, reset=True).inside and not passage.vanished
    assert not passage(2).inside


@pytest.fixture
def trap(tmp_path):
    trap = Bench(tmp_path, "CHECKED_TRAP")(ok=False)(6, ok=True, a_tr=True, b_tr=True)
    assert trap.occupied and not trap.clear
    assert trap(reset=True)(reset=False).clear
    return trap


def occupy(trap, *moves):
    """Each move is the ends that are occupied: in capitals for as long as a train, or else for 5 s."""
    for ends in (*moves, ""):
        trap(5 if ends.islower() else 7, a_tr="a" not in ends.lower(), b_tr="b" not in ends.lower())
    return trap


@pytest.mark.parametrize(
    ("moves", "clear"),
    [
        (["A", "", "B"], True),
        (["B", "AB", "A"], True),
        (["A", "", "b", "", "B"], True),
        (["A", "", "b"], False),
        (["b", "", "A"], False),
        (["A", "", "A", "", "B"], False),
        (["AB", "B"], False),
    ],
)
def test_trap_is_released_only_by_a_train_that_lasts_at_both_ends(trap, moves, clear):
    assert occupy(trap, *moves).clear == clear


@pytest.mark.parametrize(("first", "second"), ["AB", "BA"])
def test_train_that_comes_from_outside_is_not_taken_for_one_that_leaves(trap, first, second):
    occupy(trap, first)(**{f"outside_{second}_tr": False})
    assert occupy(trap, second).occupied


def test_trap_does_not_follow_a_train_through_an_outage(trap):
    assert occupy(trap(7, a_tr=False)(ok=False)(7, ok=True), "A", "B").occupied


def test_reset_after_a_train_went_in_needs_a_sweep_by_a_train_that_reaches_both_ends(trap):
    assert not occupy(trap, "A")(reset=True).occupied and trap.unswept
    assert not occupy(trap, "A", "", "B").clear
    assert occupy(trap, "A", "AB", "B").clear
