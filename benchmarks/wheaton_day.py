"""Wheaton: West street's start points, what speed selection saves in a day, its worst scan, and its speed."""

import shutil
import statistics
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

from benchmarks.figures import Figure
from wayside.engine.build import compile_site
from wayside.engine.image import Image
from wayside.engine.machine import Machine
from wayside.rail.layout.trains import TrainPlan
from wayside.sim.simulation import START_UP, Simulation
from wayside.site import Site, load_site
from wayside.site.yaml.fields import FOOT
from wayside.site.yaml.reader import read_yaml
from wayside.text.diagnostics import Source
from wayside.text.durations import SECOND

ROOT = Path(__file__).resolve().parents[1]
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
        trains.append((330 + 24 * n, _plan(track, way, 60, 510, stop if n % 3 else "[]")))
    for n in range(16):
        trains.append((20 + 88 * n, _plan("t2", ("east", "west")[n % 2], (50, 40, 30, 45)[n // 2 % 4], 4000)))
    trains += [(580, _plan("t2", "east", 15, 600, SWITCHING)), (860, _plan("t2", "west", 15, 600, SWITCHING))]
    return sorted(trains)


def _plan(track: str, way: str, mph: int, feet: int, moves: str = "[]") -> str:
    return f"{{track: {track}, direction: {way}, speed: {mph}mph, length: {feet}ft, moves: {moves}}}"


def _simulate(site: Site, image: Image, trains: list[tuple[int, str]], length: int) -> Simulation:
    simulation = Simulation(site, image, settle=START_UP)
    for number, (minute, plan) in enumerate(trains):
        simulation.run_for(minute * 60 * SECOND - simulation.now)
        simulation.plant.railway.send(f"train {number}", read_yaml(Source("weekday", plan), TrainPlan))
    simulation.run_for(length - simulation.now)
    return simulation


def _scan_times(site: Site, image: Image, trains: list[tuple[int, str]]) -> list[float]:
    """The seconds for each scan of the day that the simulator does not pass over."""
    times, scan = [], Machine.scan

    def timed(machine: Machine, now: int) -> None:
        start = time.perf_counter()
        scan(machine, now)
        times.append(time.perf_counter() - start)

    with patch.object(Machine, "scan", timed):
        _simulate(site, image, trains, DAY)
    return times


def _start_of_west(site: Site, image: Image, mph: int) -> float:
    simulation = _simulate(site, image, [(0, _plan("t1", "west", mph, 600))], 900 * SECOND)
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
    day = _simulate(site, image, trains, DAY)
    speed = DAY / SECOND / (time.perf_counter() - began)
    # Without selection the slow trains get more than 50 s, as they should. With it, nothing may fail.
    assert not day.field.failures, day.field.failures
    assert len(day.plant.passages) == len(trains) * len(day.plant.roads)

    # Each scan's best time of three leaves out interruptions by other programs.
    first, *scans = map(min, zip(*(_scan_times(site, image, trains) for _ in range(3)), strict=True))

    with tempfile.TemporaryDirectory() as folder:
        plain = _without_selection(Path(folder))
        plain_day = _simulate(plain, compile_site(plain).image, trains, DAY)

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
            "Wheaton: that day's worst scan",
            f"{max(scans) * 1e3:.2f} ms, and {first * 1e3:.2f} ms for the first",
            f"{statistics.median(scans) * 1e3:.3f} ms for the median of the {len(scans):,} that ran",
        ),
        Figure(
            "Wheaton: that 24 h day simulated", f"{speed:.0f} times real time", "", "700 times", speed >= 700
        ),
    ]
