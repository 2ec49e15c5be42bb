"""The worst scan of the two largest sites, in machine code and in Python, and the time to compile."""

import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.figures import Figure
from wayside.engine.build import compile_site
from wayside.engine.image import Image
from wayside.engine.machine import Machine
from wayside.engine.state import stateful
from wayside.lang.ir import Role
from wayside.site import Site, load_site

ROOT = Path(__file__).resolve().parents[1]
SCANS, ROUNDS, FIRST_SCANS = 3000, 5, 100
#: The chance that a track circuit changes in one scan. It moves from one to the next every 500 scans.
CHANCES = (0.001, 0.01, 0.3)
_LOAD = "from wayside import Controller; Controller.load({!r}, engine={!r})"


def changes(site: Site, image: Image) -> list[list[int]]:
    """For each scan, the circuits that change."""
    chance = random.Random(1)
    circuits = [image.slots[name] for name in site.io_map.inputs if name.endswith("_tr")]
    assert circuits
    return [[it for it in circuits if chance.random() < CHANCES[n // 500 % 3]] for n in range(SCANS)]


def scan_times(site: Site, image: Image, inputs: list[list[int]]) -> tuple[list[float], Machine]:
    machine, times = Machine(image), []
    for slot, variable in enumerate(image.variables):
        if variable.role is Role.QUALITY or (variable.role is Role.INPUT and variable.name.endswith("_tr")):
            machine.set(slot, True)
    for number, changed in enumerate(inputs):
        for slot in changed:
            machine.set(slot, not machine.get(slot))
        # Ten scans' worth of time passes for each, so that timers run out and trains are made of the noise.
        now, start = 10 * number * site.period, time.perf_counter()
        machine.scan(now)
        times.append(time.perf_counter() - start)
    assert not machine.fault
    return times, machine


def worst_scan(name: str) -> Figure:
    """Each scan counts with its best time, which leaves out interruptions by other programs."""
    site = load_site(ROOT / "config" / name)
    images = compile_site(site).image, compile_site(site.in_python()).image
    assert images[0].engine == "native", images[0].why_python
    inputs = changes(site, images[0])
    runs = [scan_times(site, image, inputs) for _ in range(ROUNDS) for image in images]
    native, python = (list(map(min, zip(*(it for it, _ in runs[n::2]), strict=True))) for n in (0, 1))
    assert all(runs[0][1].get(n) == runs[1][1].get(n) for n, _ in stateful(images[0])), "the two differ"
    # The first scans are the slowest, above all in Python. So they are shown, but left out of the ratio.
    ratio = max(python[FIRST_SCANS:]) / max(native[FIRST_SCANS:])
    return Figure(
        f"{name}: the worst scan, with circuits changing at random",
        f"{_shown(native)}; {ratio:.0f} times as fast",
        f"Python: {_shown(python)}",
        "15 times",
        ratio >= 15,
    )


def _shown(times: list[float]) -> str:
    figures = max(times[FIRST_SCANS:]), max(times[:FIRST_SCANS]), statistics.median(times)
    return "{:.0f} us (at the start {:.0f}, median {:.0f})".format(*(it * 1e6 for it in figures))


def compile_time() -> Figure:
    """Each is a new process with an empty cache, and they take turns."""
    site = str(ROOT / "config/wheaton")
    commands = [
        ["-m", "wayside", "check", site],
        *(["-c", _LOAD.format(site, it)] for it in ("python", "native")),
    ]
    times: list[float] = []
    for command in commands * ROUNDS:
        with tempfile.TemporaryDirectory() as cache:
            start, env = time.perf_counter(), os.environ | {"XDG_CACHE_HOME": cache}
            subprocess.run([sys.executable, *command], env=env, check=True, capture_output=True)
            times.append(time.perf_counter() - start)
    check, python, native = (statistics.median(times[n::3]) for n in range(3))
    return Figure(
        "wheaton: extra time to compile to machine code, cold",
        f"{native - python:.2f} s, {(native - python) / check:.2f} times; in all {native:.2f} s",
        f"`wayside check`: {check:.2f} s; a load for Python: {python:.2f} s",
        "at most 3 times",
        native - python <= 3 * check,
    )


def run() -> list[Figure]:
    return [worst_scan("wheaton"), worst_scan("gary"), compile_time()]
