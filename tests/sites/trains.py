"""Trains for property tests, driven through `Controller` from layout.yaml and the tag conventions alone.

It shares no code with the simulator, so that the two check each other. Feet and seconds throughout.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import yaml

from tests.support import ROOT
from wayside import Controller
from wayside.engine.build import compile_site
from wayside.site import load_site

MPH = 5280 / 3600
LOOK_EVERY = 1.0


@dataclass(frozen=True)
class Plan:
    plc: Controller
    circuits: dict  # track -> tag -> (from, to)
    limits: dict  # (track, heading) -> mph
    roads: dict  # crossing -> (from, to)
    crossed: dict  # track -> crossings
    safe: dict
    rest: dict
    commands: tuple
    devices: tuple
    flash_rates: tuple

    def start(self):
        """Fresh logic, with slow lamps: most scans would be for their flashing, which the scenarios test."""
        plc = self.plc.restarted()
        for rate in self.flash_rates:
            plc[rate] = 1
        return plc

    def ends(self, track):
        joints = [joint for circuit in self.circuits[track].values() for joint in circuit]
        return min(joints), max(joints)

    def island(self, track, crossing):
        low, high = self.roads[crossing]
        return next(span for span in self.circuits[track].values() if span[0] <= low and high <= span[1])


@cache
def plan_of(name):
    folder = ROOT / "config" / name
    layout = yaml.safe_load((folder / "layout.yaml").read_text())
    site = load_site(folder)
    io_map, image = site.io_map, compile_site(site).image
    tracks, crossings = layout["tracks"], layout["crossings"]

    def feet(pair):
        return tuple(float(end.removesuffix("ft")) for end in pair)

    circuits = {
        t: {tag: feet(span) for tag, span in track["circuits"].items()} for t, track in tracks.items()
    }
    clear = {tag: True for tag in io_map.inputs if tag.endswith(("_tr", "_gate_up"))}
    return Plan(
        Controller(image, site.period),
        circuits,
        {
            (t, heading): float(track["speed"][way].removesuffix("mph"))
            for t, track in tracks.items()
            for way, heading in (("west", -1), ("east", 1))
        },
        {x: feet(crossing["road"]) for x, crossing in crossings.items()},
        {t: [x for x, crossing in crossings.items() if t in crossing.get("tracks", [t])] for t in tracks},
        {tag: point.safe for tag, point in io_map.inputs.items()},
        clear | layout.get("rest", {}),
        tuple(io_map.commands),
        tuple(io_map.devices),
        tuple(variable.name for variable in image.variables if variable.name.endswith(".per_minute")),
    )


@dataclass(frozen=True)
class Train:
    """`path` gives (time, position of the front) at each change of speed. The train exists only along it."""

    track: str
    heading: int
    length: float
    path: tuple

    def over(self, span):
        """The times, as (from, to), at which any part of it is inside `span`."""
        low, high = span
        low, high = (low, high + self.length) if self.heading > 0 else (low - self.length, high)
        found = []
        for (t0, x0), (t1, x1) in pairwise(self.path):
            if x0 == x1:
                start, end = (t0, t1) if low < x0 < high else (t1, t0)
            else:
                a, b = sorted(t0 + (t1 - t0) * (x - x0) / (x1 - x0) for x in (low, high))
                start, end = max(a, t0), min(b, t1)
            if start < end:
                if found and math.isclose(found[-1][1], start):
                    start = found.pop()[0]
                found.append((start, end))
        return found

    def reaches(self, position):
        """When its front first gets there."""
        return self.over((position, position))[0][0]


def steady(plan, track, heading, mph, length, at=0.0):
    """A train that runs the whole track."""
    start, end = plan.ends(track)[::heading]
    end += heading * length
    return Train(track, heading, length, ((at, start), (at + abs(end - start) / (mph * MPH), end)))


@dataclass(frozen=True)
class Log:
    """For each crossing, its warnings as [from, to]. An end is noted up to LOOK_EVERY late."""

    warnings: dict

    def warning_at(self, crossing, time):
        return next((w for w in self.warnings[crossing] if w[0] <= time < w[1]), None)


def drive(plan, trains, *, lost=(), failed=(), outages=(), restarts=(), sets=(), linger=10.0):
    """Run trains through fresh logic, and check its rules on the way. Time 0 is 30 s after start-up.

    `lost` and `failed` hold (circuit, from, to), `outages` (from, to) and `sets` (time, tag, value).
    """
    changes = defaultdict(list)

    def during(start, end, key):
        for time, step in ((start, 1), (end, -1)):
            if time < math.inf:
                changes[math.ceil(time * 100)].append((key, step))

    for train in trains:
        for tag, span in plan.circuits[train.track].items():
            for start, end in train.over(span):
                during(start, end, ("shunted", tag))
    for kind, faults in (("lost", lost), ("failed", failed)):
        for tag, start, end in faults:
            during(start, end, (kind, tag))
    for start, end in outages:
        during(start, end, ("outage", None))
    for time in restarts:
        during(time, math.inf, ("restart", None))
    for time, tag, value in sets:
        during(time, math.inf, ("set", (tag, value)))

    field = plan.safe | plan.rest
    counts = defaultdict(int)
    plc = plan.start()
    holds = [tag.removesuffix("_up") for tag in field if tag.endswith("_gate_up")]

    def show():
        down = counts["outage", None] > 0
        for tag, value in field.items():
            plc[tag] = plan.safe.get(tag, value) if down else value
        for device in plan.devices:
            plc[f"{device}_ok"] = not down

    def put(tag, value):
        field[tag] = value
        if not counts["outage", None]:
            plc[tag] = value

    plc.advance(1)
    show()
    plc.advance(29)
    assert all(plc[f"{crossing}_xr"] for crossing in plan.roads)

    warnings = {crossing: [] for crossing in plan.roads}
    warning = dict.fromkeys(plan.roads, False)
    last = max(changes) + round(linger * 100)
    now = 0
    for tick in sorted({*changes, *range(0, last, round(LOOK_EVERY * 100))}):
        plc.advance((tick - now) / 100)
        for (kind, what), step in changes.get(tick, ()):
            counts[kind, what] += step
            if kind == "restart":
                plc = plan.start()
            if kind in ("restart", "outage"):
                show()
            elif kind == "set":
                put(*what)
            else:
                shunted = counts["shunted", what] and not counts["lost", what]
                put(what, not (shunted or counts["failed", what]))
        plc.scan()
        now = tick + 1
        assert not plc.broken_rules and plc.state == "RUN", (tick / 100, plc.broken_rules, plc.fault)
        for crossing, was in warning.items():
            if plc[f"{crossing}_xr"] == was:
                warning[crossing] = not was
                if was:
                    warnings[crossing][-1][1] = tick / 100
                else:
                    warnings[crossing].append([tick / 100, math.inf])
                for gate in holds:
                    if gate.startswith(f"{crossing}_"):
                        put(f"{gate}_up", was)
    return Log(warnings)


@dataclass(frozen=True)
class Passage:
    crossing: str
    warning: float
    release: float


def passages(plan, log, train):
    """What a train got at each crossing. Fails unless one warning covered its whole time on the island."""
    for crossing in plan.crossed[train.track]:
        on_island = train.over(plan.island(train.track, crossing))
        for arrives, _ in train.over(plan.roads[crossing]):
            leaves = next(end for start, end in on_island if start <= arrives < end)
            warning = log.warning_at(crossing, arrives + 0.01)
            assert warning and warning[1] >= leaves, f"{crossing} was open under the train: {warning}"
            yield Passage(crossing, arrives - warning[0], warning[1] - leaves)
