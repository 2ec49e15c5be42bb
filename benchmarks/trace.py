"""What `wayside trace` costs the scan process, on the plant of `load` with no other client.

In each turn the service runs untraced, then while the real command follows one device, then untraced again.
The release, which has no trace, takes turns with it. Set WAYSIDE_LOAD to a duration to change how long each
of the three is measured, over all its turns.
"""

import asyncio
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

import psutil

from benchmarks.figures import Figure
from benchmarks.load import ROUNDS, in_process, play_devices, write_plant
from benchmarks.release import Comparison, Environment, in_turns
from tests.service.running import Running
from tests.support import ROOT, WAYSIDE, until
from wayside.protocols.wire_log import LEASE
from wayside.text.durations import SECOND, parse_duration

MOST_RATIO = 1.1


async def _cpu(service: Running, seconds: float) -> float:
    """Milliseconds for each scan."""

    async def counters() -> tuple[int, float]:
        scans = (await service.ask("status"))["scans"]
        return scans, sum(psutil.Process(service.process.pid).cpu_times()[:2])

    before = await counters()
    await asyncio.sleep(seconds)
    after = await counters()
    return 1000 * (after[1] - before[1]) / (after[0] - before[0])


async def _traced(service: Running, env: Environment, seconds: float) -> float:
    output = service.state.with_suffix(".trace")
    command = [*WAYSIDE, "trace", str(service.folder), "d0", "--state", str(service.state)]
    with output.open("w") as file, subprocess.Popen(command, stdout=file, env=os.environ | env) as client:
        try:
            await until(lambda: output.stat().st_size)
            cpu = await _cpu(service, seconds)
        finally:
            client.kill()
    assert "dropped" not in output.read_text()
    await asyncio.sleep(LEASE / SECOND)
    return cpu


async def _measure(work: Path, seconds: float) -> tuple[list[float], list[float], list[float]]:
    traced: list[float] = []

    async def turn(state: Path, env: Environment) -> float:
        async with Running(work / "site", state, env) as service:
            await service.shows("d0_ok", True)
            first = await _cpu(service, seconds / 2)
            if Path(env["PYTHONPATH"]) == ROOT / "runtime":
                traced.append(await _traced(service, env, seconds))
            return (first + await _cpu(service, seconds / 2)) / 2

    with in_process(play_devices, write_plant(work / "site", 10)) as polls:
        await until(lambda: polls.value, 120)
        return traced, *await in_turns(work, ROUNDS, turn)


def run() -> list[Figure]:
    seconds = parse_duration(os.environ.get("WAYSIDE_LOAD", "30s")) / SECOND
    with tempfile.TemporaryDirectory() as work:
        on, off, release = asyncio.run(_measure(Path(work), seconds / ROUNDS))
    ratios = [traced / untraced for traced, untraced in zip(on, off, strict=True)]
    ratio = statistics.median(ratios)
    spread = f"turns {min(ratios):.2f} to {max(ratios):.2f}"
    return [
        Comparison(off, release, 0.02).figure("CPU of the scan process with no trace", "ms a scan"),
        Figure(
            "CPU of the scan process while one device is traced",
            f"{statistics.median(on):.2f} ms a scan, ratio {ratio:.2f} ({spread})",
            f"with no trace: {statistics.median(off):.2f} ms a scan",
            f"a ratio of at most {MOST_RATIO}",
            ratio <= MOST_RATIO,
        ),
    ]
