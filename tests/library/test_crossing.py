import pytest

from tests.library.bench import Bench


@pytest.fixture
def crossing(tmp_path):
    return occupy(Bench(tmp_path, "TRACK_CROSSING").run(1, ok=True), "-", seconds=5.51)


def occupy(crossing, *steps, seconds=10):
    """Each step names the circuits that are shunted: `w`est, `i`sland and `e`ast."""
    for step in steps:
        crossing.run(seconds, west_tr="w" not in step, island_tr="i" not in step, east_tr="e" not in step)
    return crossing


@pytest.mark.parametrize("circuit", "wie")
def test_any_circuit_warns_in_the_scan_that_sees_it(crossing, circuit):
    assert crossing["clear"]
    assert not occupy(crossing, circuit, seconds=0.01)["clear"]


@pytest.mark.parametrize(("steps", "stick"), [("w wi wie ie", "east_stick"), ("e ie wie wi", "west_stick")])
def test_the_warning_ends_behind_the_train(crossing, steps, stick):
    occupy(crossing, *steps.split())
    assert not occupy(crossing, stick[0], seconds=5.5)["clear"]
    assert crossing.run()["clear"] and crossing[stick]
    assert occupy(crossing, "-")["clear"] and not crossing[stick]
    assert not occupy(crossing, stick[0], seconds=0.01)["clear"]


def test_a_following_train_warns_and_is_released_in_its_turn(crossing):
    assert not occupy(crossing, "w", "wi", "ie", "e", "we")["clear"]
    assert occupy(crossing, "wie", "ie", "e")["clear"]


@pytest.mark.parametrize("steps", ["w wi ie e", "e ie wi w"])
def test_a_stick_outlasts_a_gap_only_while_its_train_cannot_have_gone(crossing, steps):
    leaving = steps[-1]
    occupy(crossing, *steps.split())
    assert occupy(crossing, "-", leaving, seconds=4)["clear"]
    assert occupy(crossing, leaving, "-", seconds=4)["clear"]
    assert not occupy(crossing, leaving, seconds=0.01)["clear"]


def test_a_vanished_train_keeps_the_warning_for_a_minute(crossing):
    occupy(crossing, "w")
    assert not occupy(crossing, "-", seconds=60)["clear"] and crossing["vanished"]
    assert crossing.run()["clear"]


def test_a_train_that_backs_off_the_island_leaves_no_stick_for_another(crossing):
    occupy(crossing, "w", "wi", "wie", "we")
    assert not occupy(crossing, "e", seconds=120)["clear"]


def test_the_stick_expires_a_quarter_of_an_hour_after_the_tail_leaves_the_island(crossing):
    occupy(crossing, "w", "wi", "ie")
    assert occupy(crossing, "e", seconds=900)["clear"]
    assert not crossing.run()["clear"]


@pytest.mark.parametrize(
    ("on_approach", "on_island", "lasts"),
    [
        (20, 1, 80),
        (200, 10, 530),
        (600, 1, 80),  # it stood on the approach, or the approach dropped early
        (20, 60, 80),  # it stood on the island, or the far approach shunted late
        (600, 30, 900),
    ],
)
def test_with_lengths_the_stick_lasts_by_the_higher_of_two_speeds(crossing, on_approach, on_island, lasts):
    crossing.run(west_length=2000, island_length=100, east_length=4000)
    occupy(occupy(crossing, "w", seconds=on_approach), "wi", seconds=on_island)
    occupy(crossing, "ie")
    assert occupy(crossing, "e", seconds=lasts)["clear"]
    assert not crossing.run()["clear"]


def test_a_fast_train_does_not_inherit_the_time_of_the_slow_one_ahead(crossing):
    crossing.run(west_length=2000, island_length=100, east_length=2000)
    occupy(crossing, "w", "wi", "ie", "e", seconds=100)
    occupy(crossing, "we", "wie", "ie", seconds=20)
    assert occupy(crossing, "e", seconds=55)["clear"]
    assert not crossing.run()["clear"]


@pytest.mark.parametrize(
    ("steps", "missed"),
    [
        ("i ie e", True),
        ("w wi i -", True),
        ("w wi ie e", False),
        ("w wi w", False),
        ("i -", False),
        ("i ie e - i -", True),
        ("i ie e - e ie wi w", False),
    ],
)
def test_an_approach_that_misses_a_train_is_reported_until_it_sees_one(crossing, steps, missed):
    assert occupy(crossing, *steps.split())["missed"] == missed


def test_an_outage_forgets_the_stick(crossing):
    occupy(crossing, "w", "wi", "ie", "e")
    assert not crossing.run(ok=False).run(120, ok=True)["clear"]


def test_an_outage_with_no_train_leaves_no_train_behind(crossing):
    occupy(crossing.run(ok=False), "wie")
    assert occupy(crossing.run(ok=True), "-", seconds=5.51)["clear"]


def test_an_outage_does_not_forget_a_vanished_train(crossing):
    occupy(crossing, "w", "-")
    assert not crossing.run(ok=False).run(40, ok=True)["clear"]


@pytest.fixture
def gates(tmp_path):
    return Bench(tmp_path, "GATE_CONTROL")


def test_gates_fall_after_the_lights_which_go_on_until_they_are_up(gates):
    assert gates.run(xr=True, gate_up=True)["gate_hold"] and not gates["lights"]
    assert gates.run(xr=False)["lamp_a"] and gates["bell"]
    assert gates.run(4.99)["gate_hold"]
    assert not gates.run()["gate_hold"]
    gates.run(10, gate_up=False).run(30, gate_down=True).run(8, xr=True, gate_down=False)
    assert gates["gate_hold"] and gates["lamp_a"] != gates["lamp_b"] and not gates["bell"]
    gates.run(gate_up=True)
    assert not (gates["lamp_a"] or gates["lamp_b"] or gates["alarm"])


def test_a_restart_during_a_warning_does_not_lift_the_gates(gates):
    assert not gates.run(gate_down=True)["gate_hold"]


@pytest.mark.parametrize(
    ("xr", "up", "down"),
    [(False, False, False), (True, False, False), (False, True, True), (True, True, True)],
)
def test_gates_out_of_position_raise_the_alarm(gates, xr, up, down):
    assert not gates.run(20, xr=xr, gate_up=up, gate_down=down)["alarm"]
    assert gates.run()["alarm"]
