"""`wayside check` on Wheaton, against the time that Python takes to import asyncua."""

import statistics
import subprocess
import sys
import time

from benchmarks.figures import Figure

ROUNDS = 9


def _seconds(*arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def run() -> list[Figure]:
    # The two take turns, so that a busy moment slows both. The first round only warms the caches.
    rounds = [
        (_seconds("-m", "wayside", "check", "wheaton"), _seconds("-c", "import asyncua"))
        for _ in range(ROUNDS + 1)
    ]
    check, baseline = map(statistics.median, zip(*rounds[1:], strict=True))
    return [
        Figure(
            "`wayside check wheaton`",
            f"{check:.2f} s, {check / baseline:.2f} times",
            f"{baseline:.2f} s to import asyncua",
            "at most 3 times",
            check <= 3 * baseline,
        )
    ]
