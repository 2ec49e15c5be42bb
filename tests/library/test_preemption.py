import pytest

from tests.library.bench import Bench


@pytest.fixture
def link(tmp_path):
    """An open road, with a healthy signal."""
    rest = dict.fromkeys(("ok", "no_call", "clear", "signal_healthy", "islands_clear"), True)
    bench = Bench(tmp_path, "PREEMPTION").run(1, **rest)
    assert bench["xr"] and bench["no_preempt"] and not bench["supervise"]
    return bench


def test_a_call_that_drops_out_still_closes_the_road(link):
    assert link.run(1, no_call=False).run(15.5, no_call=True)["xr"] and not link["no_preempt"]
    assert not link.run()["xr"]
    assert not link.run(14)["xr"]
    assert link.run(entrance_down=True)["xr"] and link["no_preempt"]


def test_gates_that_never_fall_do_not_hold_the_warning_for_ever(link):
    assert not link.run(1, no_call=False).run(35, no_call=True)["xr"]
    assert link.run(1)["xr"]


def test_a_warning_stays_on_for_a_second_train_that_is_already_called(link):
    link.run(20, clear=False, entrance_down=True).run(1, no_call=False)
    assert not link.run(clear=True)["xr"]


@pytest.mark.parametrize("change", [{"clear": False}, {"ok": False}])
def test_whatever_starts_the_warning_calls_the_signal(link, change):
    assert not link.run(**change)["no_preempt"] and link["supervise"]


def test_a_failed_signal_starts_the_warning_with_the_call_and_not_before(link):
    assert link.run(60, signal_healthy=False)["xr"]
    assert not link.run(no_call=False)["xr"]


def test_stale_inputs_never_end_the_green(link):
    assert link.run(islands_clear=False)["gates_are_down"]
    assert not link.run(ok=False, entrance_down=True)["gates_are_down"]
