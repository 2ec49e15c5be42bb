"""How late the scan wakes for its 10 ms deadlines, beside an `asyncio.sleep` loop and cyclictest.

The baseline aims at absolute deadlines too, so it is not charged for drift. The loops take turns in short
rounds, each in a fresh process, so that a busy spell falls on all alike.
"""

import asyncio
import multiprocessing
import shutil
import statistics
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor

import uvloop

from benchmarks.figures import Figure
from wayside.host.clock import PRIORITY, DeadlineTimer, Grid, claim_realtime
from wayside.text.durations import MICROSECOND, MILLISECOND, SECOND

PERIOD = 10 * MILLISECOND
ROUNDS, WAKES = 3, 300


async def _with_timer() -> list[int]:
    grid, late, done = Grid(time.monotonic_ns(), PERIOD), [], asyncio.Event()

    def wake() -> None:
        now = time.monotonic_ns()
        late.append(now - grid.deadline)
        grid.take(now)
        if len(late) > WAKES:
            done.set()
        else:
            timer.set(grid.deadline)

    timer = DeadlineTimer(wake)
    wake()
    await done.wait()
    timer.close()
    return late[1:]


async def _with_sleep() -> list[int]:
    grid, late = Grid(0, PERIOD), []
    grid.take(time.monotonic_ns())
    for _ in range(WAKES):
        await asyncio.sleep((grid.deadline - time.monotonic_ns()) / SECOND)
        now = time.monotonic_ns()
        late.append(now - grid.deadline)
        grid.take(now)
    return late


def _round(kind: str) -> list[int]:
    if kind == "sleep":
        return asyncio.run(_with_sleep())
    if kind == "realtime" and not claim_realtime():
        return []
    return uvloop.run(_with_timer())


def _cyclictest(realtime: bool) -> list[int]:
    """Nothing if it is not installed, or may not run here."""
    if not shutil.which("cyclictest"):
        return []
    policy = [f"--priority={PRIORITY}"] if realtime else []
    options = ["--default-system", "--verbose", f"--interval={PERIOD // MICROSECOND}", f"--loops={WAKES}"]
    lines = subprocess.run(["cyclictest", *options, *policy], capture_output=True, text=True).stdout
    rows = (line.replace(" ", "").split(":") for line in lines.splitlines())
    return [int(row[2]) * MICROSECOND for row in rows if len(row) == 3 and all(map(str.isdigit, row))]


def _shown(late: list[int]) -> str:
    median, p99 = statistics.median(late), statistics.quantiles(late, n=100)[98]
    return f"median {median / MILLISECOND:.3f} ms, p99 {p99 / MILLISECOND:.2f} ms"


def run() -> list[Figure]:
    late: dict[str, list[int]] = {"realtime": [], "ordinary": [], "sleep": []}
    reference: list[int] = []
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as fresh:
        for _ in range(ROUNDS):
            for kind, samples in late.items():
                samples += fresh.submit(_round, kind).result()
            reference += _cyclictest(realtime=bool(late["realtime"]))
    baseline = late.pop("sleep")
    figures = []
    for kind, samples in late.items():
        if samples:
            ratio = statistics.median(samples) / statistics.median(baseline)
            figures.append(
                Figure(
                    f"Wake-up lateness at 10 ms, {kind} priority",
                    f"{_shown(samples)} ({ratio:.2f} of the baseline)",
                    f"asyncio.sleep: {_shown(baseline)}",
                    "a quarter",
                    ratio <= 0.25,
                )
            )
    best = late["realtime"] or late["ordinary"]
    beside = f"cyclictest: {_shown(reference)}" if reference else "cyclictest is not available"
    return [*figures, Figure("Wake-up lateness beside the kernel's own", _shown(best), beside)]
