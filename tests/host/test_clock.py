import asyncio
import time

from tests.support import until
from wayside.host.clock import DeadlineTimer, Grid, claim_realtime
from wayside.text.durations import HOUR, MILLISECOND


def test_grid_skips_what_was_missed_and_never_drifts():
    grid = Grid(0, 10)
    assert grid.take(1037) == (0, 0)
    assert (grid.take(1049), grid.deadline) == ((1, 2), 1057)
    assert (grid.take(1092), grid.deadline) == ((5, 5), 1097)


async def test_timer_fires_once_and_never_early():
    fired = []
    timer = DeadlineTimer(lambda: fired.append(time.monotonic_ns()))
    timer.set(time.monotonic_ns() + HOUR)
    timer.set(deadline := time.monotonic_ns() + 20 * MILLISECOND)
    await until(lambda: fired)
    await asyncio.sleep(0.05)
    timer.close()
    assert len(fired) == 1
    assert fired[0] >= deadline


async def test_deadline_in_the_past_fires_at_once_and_a_closed_timer_never_does():
    fired = []
    closed, late = DeadlineTimer(lambda: fired.append("closed")), DeadlineTimer(lambda: fired.append("late"))
    closed.set(0)
    closed.close()
    closed.set(0)
    closed.close()
    late.set(0)
    await until(lambda: fired)
    late.close()
    assert fired == ["late"]


async def test_timer_that_is_put_off_after_it_has_expired_does_not_fire():
    fired = []

    def put_off_both():
        fired.append(True)
        for timer in timers:
            timer.set(time.monotonic_ns() + HOUR)

    timers = [DeadlineTimer(put_off_both), DeadlineTimer(put_off_both)]
    for timer in timers:
        timer.set(0)
    await until(lambda: fired)
    for timer in timers:
        timer.close()
    assert fired == [True]


def test_priority_that_the_kernel_refuses_is_reported_and_not_fatal():
    assert claim_realtime(1000) is False
