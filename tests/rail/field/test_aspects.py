"""What signals show to trains, and spans to boats, is judged by where things really are."""

import pytest

from tests.rail.field.bare import BareField, bare_site

LAYOUT = """
    format: 1
    tracks:
      main:
        speed: {east: 20mph}
        circuits:
          approach_tr: [-9000ft, 0ft]
          os_tr: [0ft, 1000ft]
          beyond_tr: [1000ft, 2000ft]
          next_tr: [2000ft, 3000ft]
      branch: {speed: {east: 20mph}, extent: [200ft, 3000ft], circuits: {branch_tr: [1000ft, 2000ft]}}
    switches:
      points: {track: main, branch: branch, at: 200ft, opens: east}
    signals:
      home: {track: main, at: 0ft, facing: east, proceed: go, lamps: [{red: top_red}, {yellow: go}]}
      back: {track: main, at: 1000ft, facing: west, proceed: back_go, dwarf: true}
      next: {track: main, at: 2000ft, facing: east, proceed: next_go, block: false}
    spans:
      span:
        {extent: [400ft, 600ft], tracks: main, travel: 40s, raise: lift, lower: drop,
         lights: {top green: green, evergreen: other}}
"""
INPUTS = "approach_tr os_tr beyond_tr next_tr branch_tr points_is_normal points_is_reverse"
OUTPUTS = "go back_go next_go top_red lift drop green other points_to_normal points_to_reverse"
OCCUPIED, AGAINST = ("occupied_block", "home"), ("span_against_train", "span")
MOVING, STALLED = ("green_to_boats", "span"), ("green_to_boats", "span (stalled)")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return bare_site(tmp_path_factory.mktemp("yard"), LAYOUT, INPUTS, OUTPUTS)


@pytest.fixture
def yard(site):
    return BareField(site)


@pytest.mark.parametrize(
    ("lie", "seconds", "unsafe"), [("normal", 1, False), ("normal", 9, True), ("reverse", 9, False)]
)
def test_a_proceed_onto_a_lifted_span_is_unsafe_after_a_second(yard, lie, seconds, unsafe):
    yard.field.starts["points"][lie]()
    yard.run(5, go=True)
    yard.run(seconds, lift=True)
    yard.run(5, go=False)
    assert yard.found == [("unsafe_proceed", "home")] * unsafe


@pytest.mark.parametrize(
    ("track", "feet", "lie", "restricting", "found"),
    [
        ("main", 1500, "normal", False, [OCCUPIED]),
        ("main", 2500, "normal", False, []),
        ("main", 1500, "reverse", False, []),
        ("branch", 1500, "reverse", False, [OCCUPIED]),
        ("branch", 2500, "reverse", False, []),
        ("main", 1500, "normal", True, []),
        ("main", 900, "normal", True, [OCCUPIED]),
    ],
)
def test_a_block_follows_the_switches_to_the_next_signal(yard, track, feet, lie, restricting, found):
    yard.field.starts["points"][lie]()
    yard.send("ahead", feet, 0, track=track)
    yard.run(60, go=True, top_red=restricting)
    yard.send("behind", -5000, 20)
    yard.run(6)
    assert yard.found == []
    yard.run(30)
    assert yard.found == found


def test_a_train_that_passes_the_signal_is_no_longer_shown_it(yard):
    yard.send("ahead", 1900, 0)
    yard.send("behind", -100, 20)
    yard.run(20, go=True)
    assert yard.found == []


def test_a_signal_may_protect_no_block(yard):
    yard.send("ahead", 2900, 0)
    yard.send("behind", 1500, 0)
    yard.run(20, next_go=True)
    assert yard.found == []


@pytest.mark.parametrize(("mph", "wait", "found"), [(20, 59, [AGAINST]), (20, 61, []), (0, 10, [])])
def test_a_span_stays_down_for_a_train_that_was_shown_proceed(yard, mph, wait, found):
    yard.send("a", -5000, mph)
    yard.run(100 if mph == 0 else 5, go=True)
    yard.run(wait, go=False)
    yard.run(1, lift=True)
    assert yard.found == found


@pytest.mark.parametrize(("wait", "found"), [(24, [AGAINST]), (26, [])])
def test_a_dwarf_commits_a_train_for_less_time(yard, wait, found):
    yard.send("a", 1900, 5, direction="west")
    yard.run(5, back_go=True)
    yard.run(wait, back_go=False)
    yard.run(1, lift=True)
    assert yard.found == found


def test_a_span_may_lift_behind_a_train(yard):
    yard.send("a", -100, 20)
    yard.run(4, go=True)
    yard.run(30, go=False)
    yard.run(1, lift=True)
    assert yard.found == []


def test_a_green_is_for_a_span_that_is_fully_up(yard):
    yard.run(41, lift=True, other=True)
    yard.run(60, green=True)
    yard.run(1, lift=False, drop=True)
    yard.run(60, green=False)
    assert yard.found == []


def test_a_flashing_green_counts_and_a_stall_is_reported_apart(yard):
    for half in range(20):
        yard.run(0.5, lift=half < 10, green=half % 2 == 0)
    assert yard.found == [MOVING, STALLED]
