"""How long `wayside prove` takes on each shipped site."""

import os
import subprocess
import sys
import time
from tempfile import TemporaryDirectory

from benchmarks.figures import Figure
from wayside.site.shipped import shipped_sites

LIMIT = 120


def timed(
    *arguments: str, env: dict[str, str] | None = None
) -> tuple[float, subprocess.CompletedProcess[str]]:
    with TemporaryDirectory() as folder:
        start = time.perf_counter()
        result = subprocess.run(
            [sys.executable, "-m", "wayside", *arguments], capture_output=True, text=True, cwd=folder, env=env
        )
        return time.perf_counter() - start, result


def run() -> list[Figure]:
    figures = []
    for name in shipped_sites():
        checking, _ = timed("check", name)
        with TemporaryDirectory() as cache:
            env = os.environ | {"XDG_CACHE_HOME": cache}
            proving, result = timed("prove", name, env=env)
            again, _ = timed("prove", name, env=env)
        summary = (result.stdout.splitlines() or ["failed"])[-1].replace(", 0 violated, 0 undecided", "")
        met = result.returncode == 0 and proving < LIMIT
        measured = f"{proving:.1f} s, {summary}; {again:.1f} s from the cache"
        baseline = f"`check` takes {checking:.1f} s"
        figures.append(Figure(f"`wayside prove {name}`", measured, baseline, f"under {LIMIT} s", met))
    return figures
