"""Wheaton: West street's start points, what speed selection saves in a day, and how fast it simulates."""

import json
import os
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from benchmarks.figures import Figure
from benchmarks.release import environment
from tests.released.history import RELEASE, released_files
from tests.support import ROOT, WAYSIDE
from wayside.engine.build import compile_site
from wayside.engine.image import Image
from wayside.rail.layout.trains import TrainPlan
from wayside.sim.simulation import START_UP, Simulation
from wayside.site import Site, load_site
from wayside.site.yaml.fields import FOOT
from wayside.site.yaml.reader import read_yaml
from wayside.text.diagnostics import Source
from wayside.text.durations import SECOND

ROUNDS = 3
DAY = 24 * 3600 * SECOND
STARTS = {60: 2876, 45: 2299, 35: 1760, 22: 1232, 15: 792}  # mph: feet

# The account gives the number of each kind of train. Their times, tracks, speeds and stops are assumed.
WESTWARD_STOP = "[{stop: 900ft, wait: 45s, speed: 60mph}]"
EASTWARD_STOP = "[{stop: 1210ft, wait: 45s, speed: 60mph}]"
SWITCHING = "[{stop: 7600ft, wait: 10min, speed: 15mph}]"


def weekday() -> list[tuple[int, str]]:
    """Each train's minute of the day and its plan: 45 suburban trains, 16 through freights and 2 locals."""
    trains = []
    for n in range(45):
        # Every third one runs through at 60 mph. The others brake from 60 mph to call at the platform.
        track, way, stop = ("t1", "west", WESTWARD_STOP) if n % 2 else ("t3", "east", EASTWARD_STOP)
        trains.append((330 + 24 * n, train_plan(track, way, 60, 510, stop if n % 3 else "[]")))
    for n in range(16):
        trains.append(
            (20 + 88 * n, train_plan("t2", ("east", "west")[n % 2], (50, 40, 30, 45)[n // 2 % 4], 4000))
        )
    trains += [
        (580, train_plan("t2", "east", 15, 600, SWITCHING)),
        (860, train_plan("t2", "west", 15, 600, SWITCHING)),
    ]
    return sorted(trains)


def train_plan(track: str, way: str, mph: int, feet: int, moves: str = "[]") -> str:
    return f"{{track: {track}, direction: {way}, speed: {mph}mph, length: {feet}ft, moves: {moves}}}"


def simulate(site: Site, image: Image, trains: list[tuple[int, str]], length: int) -> Simulation:
    simulation = Simulation(site, image, settle=START_UP)
    for number, (minute, plan) in enumerate(trains):
        simulation.run_for(minute * 60 * SECOND - simulation.now)
        simulation.plant.railway.send(f"train {number}", read_yaml(Source("weekday", plan), TrainPlan))
    simulation.run_for(length - simulation.now)
    return simulation


def _scenario(trains: list[tuple[int, str]]) -> str:
    lines = [f"  train{n}: {{at: {minute}min, {plan[1:]}" for n, (minute, plan) in enumerate(trains)]
    return "\n".join(["format: 1", "duration: 24h", "trains:", *lines, ""])


def _against_release(work: Path, trains: list[tuple[int, str]]) -> Figure:
    """The whole command, with loading and compiling. Each side runs its own Wheaton, and they take turns."""
    day = work / "day.yaml"
    day.write_text(_scenario(trains))
    released = released_files(work / "release", "runtime", "config", "io_maps")

    def seconds(root: Path) -> float:
        env = os.environ | environment(root / "runtime") | {"XDG_CACHE_HOME": str(work / "cache")}
        env.pop("PYTHONDONTWRITEBYTECODE", None)
        command = [*WAYSIDE, "sim", str(root / "config/wheaton/site.yaml"), str(day), "--json"]
        start = time.perf_counter()
        report = subprocess.check_output(command, env=env)
        taken = time.perf_counter() - start
        (found,) = json.loads(report)["scenarios"]
        assert found["duration_s"] >= DAY / SECOND
        assert len({passage["train"] for passage in found["passages"]}) == len(trains)
        return taken

    # The first round fills the caches.
    (first, _), *rounds = [(seconds(ROOT), seconds(released)) for _ in range(ROUNDS + 1)]
    today, release = map(statistics.median, zip(*rounds, strict=True))
    return Figure(
        "Wheaton: that day in `wayside sim`",
        f"{today:.1f} s, {release / today:.1f} times as fast ({first:.1f} s with an empty cache)",
        f"the release, {RELEASE}: {release:.1f} s",
        "2 times as fast",
        release >= 2 * today,
    )


def _start_of_west(site: Site, image: Image, mph: int) -> float:
    simulation = simulate(site, image, [(0, train_plan("t1", "west", mph, 600))], 900 * SECOND)
    (start,) = (passage.starts_at for passage in simulation.plant.passages if passage.crossing == "west")
    assert start is not None
    return start / FOOT


def _without_selection(folder: Path) -> Site:
    """A copy of the site in which every train starts each street where one at 65 mph does."""
    shutil.copytree(ROOT / "io_maps", folder / "io_maps")
    copy = shutil.copytree(ROOT / "config/wheaton", folder / "config/wheaton")
    plan, switch = (copy / "plan.st").read_text(), "SPEED_SELECTION : BOOL := "
    assert f"{switch}TRUE" in plan
    (copy / "plan.st").write_text(plan.replace(f"{switch}TRUE", f"{switch}FALSE"))
    return load_site(copy)


def _closed(simulation: Simulation) -> str:
    minutes = [road.time_closed / (60 * SECOND) for road in simulation.plant.roads.values()]
    return f"{sum(minutes):.0f} min in all, {min(minutes):.0f} to {max(minutes):.0f} a street"


def run() -> list[Figure]:
    site = load_site(ROOT / "config/wheaton")
    image = compile_site(site).image
    starts = [_start_of_west(site, image, mph) for mph in STARTS]

    trains = weekday()
    began = time.perf_counter()
    day = simulate(site, image, trains, DAY)
    speed = DAY / SECOND / (time.perf_counter() - began)
    # Without selection the slow trains get more than 50 s, as they should. With it, nothing may fail.
    assert not day.field.failures, day.field.failures
    assert len(day.plant.passages) == len(trains) * len(day.plant.roads)

    with tempfile.TemporaryDirectory() as folder:
        plain = _without_selection(Path(folder))
        plain_day = simulate(plain, compile_site(plain).image, trains, DAY)
        against_release = _against_release(Path(folder), trains)

    return [
        Figure(
            f"Wheaton: West street's start, westward on t1 at {', '.join(map(str, STARTS))} mph",
            f"{', '.join(f'{feet:.0f}' for feet in starts)} ft",
            target=f"{', '.join(map(str, STARTS.values()))} ft, within one scan's travel",
            met=all(abs(found - wanted) <= 1 for found, wanted in zip(starts, STARTS.values(), strict=True)),
        ),
        Figure(
            f"Wheaton: nine streets closed by a weekday's {len(trains)} trains, with speed selection",
            _closed(day),
            baseline=f"without it: {_closed(plain_day)}",
        ),
        Figure(
            "Wheaton: that 24 h day simulated", f"{speed:.0f} times real time", "", "700 times", speed >= 700
        ),
        against_release,
    ]
