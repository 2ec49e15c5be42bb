import pytest

from tests.library.bench import Bench


@pytest.fixture
def gate(tmp_path):
    """An exit gate, at a crossing that is open."""
    return Bench(tmp_path, "EXIT_GATE").run(1, ok=True, xr=True, entrance_hold=True, entrance_up=True)


def start_down(gate):
    """Five seconds of lamps, and then the entrance gates leave the top."""
    return gate.run(5, xr=False).run(entrance_hold=False).run(entrance_up=False)


def test_an_exit_gate_falls_and_rises_with_the_entrance_gates(gate):
    assert gate.run(5, xr=False)["gate_hold"]
    assert not gate.run(entrance_hold=False)["gate_hold"]
    assert not gate.run(12, entrance_up=False).run(60, entrance_down=True)["gate_hold"]
    assert gate.run(xr=True, entrance_hold=True)["gate_hold"]


def test_hold_back_is_limited_and_lifts_nothing(gate):
    start_down(gate.run(30, hold_back=True))
    assert gate.run(4.9)["gate_hold"] and not gate.run(0.2)["gate_hold"]
    assert not gate.run(hold_back=False).run(hold_back=True)["gate_hold"]


@pytest.mark.parametrize("train", [False, True])
def test_a_lever_lifts_the_gate_only_with_no_train(gate, train):
    assert start_down(gate.run(lower=False, train=train))["gate_hold"]
    assert not gate.run(lower=True)["gate_hold"]
    assert gate.run(lower=False)["gate_hold"] is not train


@pytest.mark.parametrize(("still_up", "limit"), [(True, 3), (False, 18)])
def test_an_exit_gate_is_up_while_the_entrance_gates_are_stalled(gate, still_up, limit):
    assert not gate.run(limit, xr=False, entrance_hold=False, entrance_up=still_up)["gate_hold"]
    assert gate.run()["gate_hold"] and gate["stalled"]
    gate.run(60, xr=True, entrance_hold=True, entrance_up=True)
    assert start_down(gate).run(11)["gate_hold"]
    assert not gate.run(entrance_down=True)["gate_hold"]


def test_five_seconds_of_a_wrong_contact_do_not_lift_an_exit_gate(gate):
    start_down(gate)
    assert not gate.run(5, entrance_up=True).run(12, entrance_up=False)["gate_hold"]
    assert not gate.run(1, entrance_down=True).run(5, entrance_down=False)["gate_hold"]


def test_after_an_outage_an_exit_gate_waits_for_the_entrance_gates(gate):
    assert start_down(gate).run(ok=False)["gate_hold"]
    assert gate.run(11, ok=True).run(10, entrance_down=True)["gate_hold"]
    assert not gate.run()["gate_hold"]


def test_an_exit_gate_starts_up(tmp_path):
    assert Bench(tmp_path, "EXIT_GATE").run(10, ok=True, entrance_down=True)["gate_hold"]


@pytest.fixture
def signal(tmp_path):
    """A signal that is clear, with no train."""
    return Bench(tmp_path, "SIGNAL_IN_APPROACH").run(ok=True, signal_ok=True)


def state(signal):
    return {name for name in ("holding", "permit") if signal[name]}


def test_with_no_train_a_signal_is_not_delayed(signal):
    assert state(signal) == {"permit"}
    assert state(signal.run(at_stop=True)) == {"holding"}
    assert state(signal.run(at_stop=False)) == {"permit"}
    assert state(signal.run(train=True)) == {"permit"}


@pytest.mark.parametrize("cleared", ["at_stop", "signal_ok"])
def test_a_signal_that_is_cleared_or_unreadable_waits_for_the_warning(signal, cleared):
    assert state(signal.run(at_stop=True).run(60, train=True)) == {"holding"}
    assert state(signal.run(20, **{cleared: False})) == set()
    assert state(signal.run()) == {"permit"}


def test_a_signal_put_back_stops_the_train_long_before_it_is_ignored(signal):
    assert state(signal.run(train=True).run(at_stop=True)) == set()
    assert state(signal.run(at_stop=False)) == {"permit"}
    assert state(signal.run(120, at_stop=True)) == set()
    assert state(signal.run()) == {"holding"}


def test_an_outage_holds_the_signal_until_the_warning_has_run_again(signal):
    assert state(signal.run(train=True).run(60, ok=False)) == set()
    assert state(signal.run(20, ok=True)) == set()
    assert state(signal.run()) == {"permit"}
