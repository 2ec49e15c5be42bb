import pytest

from tests.library.bench import Bench


@pytest.fixture
def exits(tmp_path):
    """Exit gates that are falling behind both entrance gates."""
    bench = Bench(tmp_path, "LOOP_EXIT_GATE")
    assert bench.run(2, ok=True, vehicle_clear=True)["gate_hold"]
    assert not bench.run(entrance_down=True)["gate_hold"]
    return bench


@pytest.mark.parametrize(
    "change", [{"ok": False}, {"vehicle_clear": False}, {"entrance_down": False}, {"entrance_hold": True}]
)
def test_exit_gates_rise_at_once(exits, change):
    assert exits.run(**change)["gate_hold"]


def test_a_short_gap_between_vehicles_lets_nothing_fall(exits):
    assert exits.run(vehicle_clear=False).run(1, vehicle_clear=True)["gate_hold"]
    assert not exits.run()["gate_hold"]


def test_loops_that_stay_blocked_are_an_alarm(exits):
    assert not exits.run(300, vehicle_clear=False)["loop_alarm"]
    assert exits.run()["loop_alarm"]


@pytest.mark.parametrize("closed", [False, True])
def test_a_gate_whose_contacts_agree_is_nowhere(tmp_path, closed):
    gate = Bench(tmp_path, "GATE_POSITION").run(15, gate_hold=True, up_contact=closed, down_contact=closed)
    assert not (gate["up"] or gate["down"] or gate["alarm"])
    assert gate.run()["alarm"]


def test_a_gate_that_failed_to_fall_is_an_alarm_until_it_has_fallen(tmp_path):
    gate = Bench(tmp_path, "GATE_POSITION").run(16, up_contact=True)
    assert gate.run(600, gate_hold=True)["alarm"]
    assert not gate.run(10, gate_hold=False, up_contact=False).run(down_contact=True)["alarm"]
