"""Missed scans at Jackson with a 1 ms scan, beyond those of a timer loop that does nothing.

It is the real service, with its recorder and servers, and trains pass. The simulated rack answers over a real
socket. It stands for separate hardware, so it runs ahead of ordinary programs but not ahead of the scan. The
idle loop runs at the same period and priority and at the same time: what it misses, the machine lost. Set
WAYSIDE_LOAD to a duration to change how long it is measured.
"""

import asyncio
import os
import re
import tempfile
from pathlib import Path

from benchmarks.figures import Figure
from benchmarks.load import count_requests, idle_loop, in_process
from tests.service.running import Running, on_free_ports
from tests.support import until
from wayside.demo.live import LiveField
from wayside.host.clock import PRIORITY, claim_realtime
from wayside.protocols.simulated import SimulatedDevices
from wayside.site import load_site
from wayside.text.durations import MILLISECOND, SECOND, parse_duration

READ_DISCRETE_INPUTS = 2


async def _play_field(folder, polls):
    """`polls` starts at 1 once the rack listens."""
    count_requests(READ_DISCRETE_INPUTS, polls)
    site = load_site(folder)
    async with SimulatedDevices(site.io_map) as devices:
        field = LiveField(site, devices)
        field.start_traffic()
        claim_realtime(PRIORITY - 1)
        polls.value = 1
        await field.run()


async def _measure(work: Path, seconds: float) -> Figure:
    folder = on_free_ports("jackson", work / "jackson")
    settings = folder / "site.yaml"
    settings.write_text(re.sub(r"(?m)^scan: .*", "scan: 1ms", settings.read_text()))
    with in_process(_play_field, folder) as polls, in_process(idle_loop, MILLISECOND) as idle:
        await until(lambda: polls.value, 120)
        async with Running(folder, work / "state") as service:
            assert service.site.period == MILLISECOND
            await service.shows("rack_ok", True)
            before, idle_before, polls_before = await service.ask("status"), idle.value, polls.value
            await asyncio.sleep(seconds)
            after = await service.ask("status")
            lost, polled = idle.value - idle_before, polls.value - polls_before
            losses = len(service.logged(" is lost"))
    scans, missed = (after[key] - before[key] for key in ("scans", "missed"))
    due = scans + missed
    beyond = max(0, missed - lost) / due
    return Figure(
        f"Jackson at 1 ms, {'realtime' if after['realtime'] else 'ordinary'} priority: missed scans",
        f"{missed} of {due}, which is {beyond:.3%} beyond the idle loop; {polled / scans:.2f} polls a scan"
        + "; the rack was lost" * bool(losses),
        f"an idle loop beside it: {lost} missed",
        "at most 0.1 % beyond it",
        # Missing no scan counts only if the logic ran and the rack was read.
        beyond <= 0.001 and after["state"] == "RUN" and not losses and polled >= 0.9 * scans,
    )


def run() -> list[Figure]:
    seconds = parse_duration(os.environ.get("WAYSIDE_LOAD", "60s")) / SECOND
    with tempfile.TemporaryDirectory() as work:
        return [asyncio.run(_measure(Path(work), seconds))]
