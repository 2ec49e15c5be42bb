import asyncio
import time

from tests.support import until
from wayside.host.clock import DeadlineTimer, Grid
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
