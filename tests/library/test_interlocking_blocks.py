"""The interlocking and movable-bridge blocks, each at its edges."""

import pytest

from wayside import Controller


class Bench:
    """One instance of a block. Calling it sets inputs and scans once, or for `seconds`."""

    def __init__(self, folder, block, arguments=""):
        path = folder / "bench.st"
        path.write_text(f"PROGRAM main VAR it : {block}; lever : BOOL; END_VAR it({arguments}); END_PROGRAM")
        self.plc = Controller.load(path)

    def __call__(self, seconds=0.01, **inputs):
        for name, value in inputs.items():
            self.plc[f"main.it.{name}"] = value
        self.plc.advance(seconds)
        return self

    def __getattr__(self, name):
        return self.plc["main.lever" if name == "reversed" else f"main.it.{name}"]


@pytest.fixture
def bench(tmp_path):
    return lambda *arguments: Bench(tmp_path, *arguments)


@pytest.fixture
def lever(bench):
    return bench("FRAME_LEVER", "REVERSED := lever")


def test_lever_moves_each_way_only_when_that_move_is_allowed(lever):
    assert lever(to_reverse=True, may_reverse=True).reversed and lever.accepted
    assert lever(to_reverse=False, to_normal=True).reversed and lever.refused
    lever(to_normal=False, may_normal=True)
    assert not lever(to_normal=True).reversed


def test_refused_move_is_not_remembered_even_if_its_command_sticks(lever):
    assert lever(to_reverse=True).refused
    assert not lever(1, may_reverse=True).reversed and not lever.refused


def test_lever_ordered_both_ways_stays_and_one_ordered_where_it_is_is_not_refused(lever):
    assert not lever(to_normal=True).refused
    lever(to_normal=False, may_reverse=True, may_normal=True)
    assert not lever(to_reverse=True, to_normal=True).reversed and lever.refused


@pytest.fixture
def switch(bench):
    switch = bench("SWITCH_CONTROL")(is_normal=True, track_clear=True)
    assert switch.proved_normal
    return switch(call_reverse=True, start=True)


def test_switch_is_driven_until_detected_and_not_again_if_detection_is_lost(switch):
    assert switch.to_reverse and not switch.to_normal and not switch.proved_normal
    assert switch(3, start=False, is_normal=False).to_reverse
    assert switch(is_reverse=True).proved_reverse and not switch.to_reverse
    assert not switch(1, is_reverse=False).proved_reverse and not switch.to_reverse


def test_switch_with_both_contacts_closed_is_not_proved(switch):
    assert not switch(start=False, is_reverse=True).proved_reverse


def test_stroke_waits_under_a_train_without_timing_out(switch):
    assert not switch(60, start=False, track_clear=False).to_reverse and not switch.failed
    assert switch(track_clear=True).to_reverse


def test_stroke_is_given_up_at_its_timeout_until_it_is_started_again(switch):
    assert switch(10, start=False).to_reverse
    assert not switch().to_reverse and switch.failed
    assert not switch(60).to_reverse and switch.failed
    assert switch(start=True).to_reverse and not switch.failed


@pytest.fixture
def checked(bench):
    switch = bench("CHECKED_SWITCH")(is_normal=True, track_clear=True)
    assert switch.proved_normal
    return switch(call_reverse=True, start=True)


def test_checked_switch_runs_its_whole_stroke_whatever_its_contacts_say(checked):
    assert checked(2.9, start=False, is_normal=False, is_reverse=True).to_reverse
    assert not checked.proved_reverse
    assert checked(0.2).proved_reverse and not checked.to_reverse


def test_checked_switch_that_is_called_back_runs_back_although_its_contact_never_opened(checked):
    checked(1, start=False)(call_reverse=False, start=True)
    assert checked(2.9, start=False).to_normal and not checked.proved_normal
    assert checked(0.2).proved_normal


def test_contact_that_stayed_closed_in_the_other_position_counts_only_once_it_has_opened(checked):
    assert checked(11, start=False, is_reverse=True).failed
    assert not checked(call_reverse=False, start=True)(11, start=False, is_reverse=False).proved_normal
    assert checked(is_normal=False)(is_normal=True).proved_normal


@pytest.mark.parametrize("lost", ["route_proved", "route_clear"])
def test_signal_that_has_dropped_needs_a_new_request(bench, lost):
    signal = bench("SIGNAL_STICK")
    assert not signal(request=True).proceed
    assert signal(route_proved=True, route_clear=True).proceed
    assert not signal(**{lost: False}).proceed
    assert not signal(5, **{lost: True}).proceed
    assert signal(request=False)(request=True).proceed


def test_train_that_passes_a_signal_before_it_clears_uses_up_the_request(bench):
    signal = bench("SIGNAL_STICK")(request=True, route_clear=True)(route_clear=False)
    assert not signal(route_clear=True, route_proved=True).proceed


def test_approach_lock_times_from_the_end_of_its_hold(bench):
    lock = bench("APPROACH_LOCK")
    assert not lock().locked
    assert lock(proceed=True, hold=True)(600, proceed=False).locked
    assert lock(120, hold=False).locked
    assert not lock().locked


@pytest.mark.parametrize("release", ["approach_clear", "entered"])
def test_approach_lock_releases_early_only_with_the_signal_at_stop(bench, release):
    lock = bench("APPROACH_LOCK")
    assert lock(proceed=True, **{release: True}).locked
    assert not lock(proceed=False).locked


def test_approach_lock_outlasts_a_train_that_vanishes(bench):
    lock = bench("APPROACH_LOCK")
    assert lock(proceed=True)(proceed=False)(119, approach_clear=True).locked
    assert not lock(2).locked


def test_time_lock_starts_afresh_each_time(bench):
    lock = bench("TIME_LOCK")
    assert not lock().locked
    assert lock(request=True)(20, request=False)(request=True)(30, request=False).locked
    assert not lock().locked


def test_only_a_route_that_was_lined_is_held_by_a_train(bench):
    lock = bench("ROUTE_LOCK")
    assert not lock(route_clear=False).locked
    assert lock(lined=True)(600, lined=False).locked
    assert not lock(route_clear=True).locked


def inbound_trains(detector, moves):
    """Each move is the circuits that are occupied, and for how many seconds."""
    count = 0
    for occupied, seconds in [*moves, ("", 6)]:
        detector.plc["main.it.outer_tr"] = "o" not in occupied
        detector.plc["main.it.inner_tr"] = "i" not in occupied
        count += sum(detector().inbound for _ in range(round(seconds * 100)))
    return count


@pytest.mark.parametrize(
    ("moves", "trains"),
    [
        pytest.param([("o", 1), ("oi", 1), ("i", 1)], 1, id="inbound"),
        pytest.param([("i", 1), ("oi", 1), ("o", 1)], 0, id="outbound"),
        pytest.param([("o", 1), ("", 5), ("i", 1)], 1, id="inbound with a loss of shunt between"),
        pytest.param([("o", 1), ("oi", 1), ("", 5), ("o", 1), ("oi", 1), ("i", 1)], 1, id="counted once"),
        pytest.param([("i", 1), ("", 5), ("o", 1), ("oi", 1), ("o", 1)], 0, id="outbound with a loss"),
        pytest.param([("o", 1)], 0, id="outer alone"),
        pytest.param([("i", 1)], 0, id="inner alone"),
        pytest.param([("oi", 1)], 0, id="outage"),
        pytest.param([("oi", 1), ("", 0.1), ("o", 1), ("oi", 1)], 1, id="inbound just after an outage"),
        pytest.param([("oi", 1), ("i", 1)], 1, id="found on both, and leaves inward"),
        pytest.param([("oi", 1), ("o", 1)], 0, id="found on both, and leaves outward"),
        pytest.param([("i", 1), ("oi", 1), ("i", 1)], 1, id="sets back"),
        pytest.param([("o", 1), ("oi", 1), ("", 6), ("o", 1), ("oi", 1)], 2, id="two trains"),
    ],
)
def test_direction_detector_reports_each_inbound_train_once(bench, moves, trains):
    assert inbound_trains(bench("DIRECTION_DETECTOR"), moves) == trains


@pytest.mark.parametrize(
    ("moves", "occupied"),
    [
        (["a", "", "b"], False),
        (["b", "ab", "a"], False),
        (["a"], True),
        (["a", "", "a"], True),
        (["a", "", "a", "", "b"], True),
        (["a", "ab", "a"], True),
        (["a", "b", "ab", "b"], True),
        (["ab"], True),
        (["ab", "b"], True),
    ],
)
def test_trap_is_released_only_by_a_lone_train_that_goes_through(bench, moves, occupied):
    trap = bench("TRAP_CIRCUIT")(a_tr=True, b_tr=True)
    assert trap.occupied and not trap(reset=True).occupied
    for ends in moves:
        assert trap(10, a_tr="a" not in ends, b_tr="b" not in ends).occupied
    assert trap(5, a_tr=True, b_tr=True).occupied
    assert trap(1).occupied == occupied


def test_trap_is_not_reset_under_a_train_or_by_a_button_that_sticks(bench):
    trap = bench("TRAP_CIRCUIT")(b_tr=True)
    assert trap(reset=True).occupied
    assert trap(10, a_tr=True).occupied


def test_bridge_is_proved_only_by_a_whole_cycle(bench):
    cycle = bench("BRIDGE_CYCLE")(all_seated=True, locked=True, master_normal=True)
    assert not cycle.nsr and not cycle.cycled
    assert not cycle(all_seated=False)(all_seated=True).cycled
    assert cycle(all_seated=False, all_lifted=True, locked=False).rsr
    assert cycle(all_lifted=False)(all_seated=True).nsr and not cycle.cycled
    assert cycle(locked=True).cycled and not cycle.proved
    assert cycle(master_normal=False).proved and not cycle.rsr
    assert not cycle(locked=False).proved
    assert not cycle(locked=True, all_seated=False)(all_seated=True).proved


def test_bridge_remembers_a_flicker_while_the_master_lever_is_normal(bench):
    cycle = bench("BRIDGE_CYCLE")(all_lifted=True, master_normal=True, locked=True)
    assert cycle(all_lifted=False, all_seated=True).cycled
    assert cycle(all_seated=False)(all_seated=True).nsr and cycle.broken and not cycle.cycled
    assert cycle(all_seated=False, all_lifted=True)(all_lifted=False, all_seated=True).cycled


def test_bridge_lifted_with_the_master_lever_reversed_proves_nothing(bench):
    cycle = bench("BRIDGE_CYCLE")(all_lifted=True)
    assert not cycle(all_lifted=False, all_seated=True, locked=True).nsr


@pytest.mark.parametrize("check_lock", [False, True])
def test_lock_that_stays_closed_through_a_lift_spoils_the_cycle_only_if_it_is_checked(bench, check_lock):
    cycle = bench("BRIDGE_CYCLE")(all_lifted=True, master_normal=True, locked=True, check_lock=check_lock)
    assert cycle(all_lifted=False, all_seated=True).cycled != check_lock
    assert cycle(master_normal=False).proved != check_lock


@pytest.fixture
def height(bench):
    return bench("SPAN_HEIGHT")(ok=True, all_seated=True)


def test_span_is_up_only_while_both_contacts_and_the_rail_ends_say_so(height):
    assert not height(40, all_seated=False, all_lifted=True).up
    assert height(up_a=True, up_b=True).up and not height.doubted
    for contact in ("up_a", "up_b", "all_lifted"):
        assert not height(**{contact: False}).up
        assert height(**{contact: True}).up


@pytest.mark.parametrize("contact", ["up_a", "up_b"])
def test_height_contact_that_closes_early_proves_nothing(height, contact):
    assert height(29, all_seated=False, all_lifted=True)(11, **{contact: True}).doubted
    assert not height(60, up_a=True, up_b=True).up


def test_contacts_that_read_open_in_an_outage_have_not_been_tested(height):
    height(40, ok=False, all_seated=False)
    assert not height(60, ok=True, all_lifted=True, up_a=True, up_b=True).up
