"""How long `wayside prove` takes on each shipped site."""

import subprocess
import sys
import time
from tempfile import TemporaryDirectory

from benchmarks.figures import Figure
from wayside.site.shipped import shipped_sites

LIMIT = 60


def timed(*arguments: str) -> tuple[float, subprocess.CompletedProcess[str]]:
    with TemporaryDirectory() as folder:
        start = time.perf_counter()
        result = subprocess.run(
            [sys.executable, "-m", "wayside", *arguments], capture_output=True, text=True, cwd=folder
        )
        return time.perf_counter() - start, result


def run() -> list[Figure]:
    figures = []
    for name in shipped_sites():
        checking, _ = timed("check", name)
        proving, result = timed("prove", name)
        summary = (result.stdout.splitlines() or ["failed"])[-1].replace(", 0 violated, 0 undecided", "")
        met = result.returncode == 0 and proving < LIMIT
        measured, baseline = f"{proving:.1f} s, {summary}", f"`check` takes {checking:.1f} s"
        figures.append(Figure(f"`wayside prove {name}`", measured, baseline, f"under {LIMIT} s", met))
    return figures
