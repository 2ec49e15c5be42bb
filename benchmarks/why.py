"""The whole command `wayside why` on a live Gary with its demo's trains, and what questions do to the scan.

The questions come as the first ten-minute segment fills, when there is most to replay. They come again just
after its checkpoint, when events lie in the segment before. That takes 11 minutes.
"""

import json
import signal
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks.figures import Figure
from tests.service.running import on_free_ports
from tests.support import WAYSIDE, wayside
from wayside.service.control.client import Client
from wayside.site import load_site

LIMIT = 1.0
_QUESTIONS = 20
_LATE_IN_A_SEGMENT, _AFTER_A_CHECKPOINT = 560, 610


def _timed(command: str, site: Path, name: str) -> float:
    began = time.perf_counter()
    result = wayside(command, site, name, "--state", site.with_name("state"), "--json")
    seconds = time.perf_counter() - began
    assert result.returncode == 0, result.stderr
    assert "cannot be used" not in "".join(json.loads(result.stdout).get("notes", ()))
    return seconds


def _lateness(before: dict[str, Any], after: dict[str, Any]) -> str:
    total = after["lateness"]["mean"] * after["scans"] - before["lateness"]["mean"] * before["scans"]
    scans, missed = after["scans"] - before["scans"], after["missed"] - before["missed"]
    return f"{1000 * total / scans:.2f} ms on average, {missed} of {scans + missed:,} scans missed"


def _measure(site: Path, client: Client) -> list[Figure]:
    outputs = list(load_site(site).io_map.outputs)
    relays = [name for name in outputs if name.endswith("_xr")]
    names = [*relays[:: 2 * len(relays) // _QUESTIONS + 1], *outputs[:: 2 * len(outputs) // _QUESTIONS]]
    time.sleep(max(0, _LATE_IN_A_SEGMENT - client.ask("status")["uptime"]))
    # Both commands start a process, which takes a share of the cores too.
    statuses = [client.ask("status")]
    gets = [_timed("get", site, name) for name in names]
    statuses.append(client.ask("status"))
    first, *later = [_timed("why", site, name) for name in names]
    statuses.append(client.ask("status"))
    time.sleep(max(0, _AFTER_A_CHECKPOINT - statuses[-1]["uptime"]))
    afresh = [_timed("why", site, name) for name in names]
    get = statistics.median(gets)

    def figure(name: str, seconds: float) -> Figure:
        measured, baseline = f"{seconds:.2f} s, ratio {seconds / get:.1f}", f"`wayside get`: {get:.2f} s"
        return Figure(
            f"`wayside why` on Gary, {name}", measured, baseline, f"{LIMIT:.0f} s", seconds <= LIMIT
        )

    return [
        figure("the first question", first),
        figure(f"the median of {len(later)} more", statistics.median(later)),
        figure("the slowest of those", max(later)),
        figure("the median after a checkpoint", statistics.median(afresh)),
        figure("the slowest after a checkpoint", max(afresh)),
        Figure(
            "Lateness of the scan during questions",
            _lateness(*statuses[1:]),
            f"during `wayside get`: {_lateness(*statuses[:2])}",
        ),
    ]


def run() -> list[Figure]:
    with tempfile.TemporaryDirectory() as work:
        site, state = on_free_ports("gary", Path(work, "site")), Path(work, "state")
        client = Client(site / "site.yaml", state)
        command = [*WAYSIDE, "demo", str(site), "--state", str(state)]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as demo:
            try:
                while not client.is_answering():
                    assert demo.poll() is None, "the demo did not start"
                    time.sleep(0.5)
                return _measure(site, client)
            finally:
                demo.send_signal(signal.SIGINT)
