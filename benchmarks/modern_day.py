"""Elm street: how long a day's trains close the road, with the predictor and with fixed approaches."""

import tempfile
from pathlib import Path

from benchmarks.figures import Figure
from benchmarks.wheaton_day import DAY, simulate, train_plan
from tests.support import write_files
from wayside.engine.build import compile_site
from wayside.site import Site, load_site
from wayside.text.durations import SECOND

#: The shortest approach that gives a train at 79 mph the predictor's 32 s, from the middle of the road.
REACH = 3740
TRACKS = ("t1", "t2")
CIRCUITS = {"west": (-REACH, -80), "island": (-80, 80), "east": (80, REACH)}


def weekday() -> list[tuple[int, str]]:
    """Each train's minute of the day and its plan. All of it is assumed."""
    trains = []
    for n in range(40):
        # Every other pair of passenger trains calls for a minute at a station 1,500 ft west of the road.
        track, way, stop = ("t1", "east", -1500) if n % 2 else ("t2", "west", -2100)
        moves = f"[{{stop: {stop}ft, wait: 60s, speed: 79mph}}]" if n // 2 % 2 else "[]"
        trains.append((330 + 26 * n, train_plan(track, way, 79, 600, moves)))
    for n in range(16):
        track, way = (("t1", "east"), ("t2", "west"))[n % 2]
        trains.append((5 + 78 * n, train_plan(track, way, (50, 40, 30, 25)[n // 2 % 4], 5000)))
    # Two local freights each stand for 5 min at a siding.
    switching = "[{stop: -2000ft, wait: 5min, speed: 15mph}]"
    trains += [(minute, train_plan("t1", "east", 15, 600, switching)) for minute in (110, 1380)]
    return sorted(trains)


def _with_fixed_approaches(folder: Path) -> Site:
    """The same road, islands and entrance gates. The traffic signal is left out, which can only help it."""
    inputs = [f"{track}_{part}_tr" for track in TRACKS for part in CIRCUITS] + [
        "elm_gate_up",
        "elm_gate_down",
    ]
    outputs = ["elm_xr", "elm_lamp_a", "elm_lamp_b", "elm_gate_hold"]
    io_map = ["devices: {rack: {protocol: modbus-tcp, host: 127.0.0.1}}", "inputs:"]
    io_map += [f"  {tag}: {{device: rack, discrete_input: {n}}}" for n, tag in enumerate(inputs)]
    io_map += ["outputs:", *(f"  {tag}: {{device: rack, coil: {n}}}" for n, tag in enumerate(outputs))]
    layout = [
        "directions: [west, east]",
        "crossings: {elm: {road: [-30ft, 30ft], warning: {min: 30s}}}",
        "tracks:",
    ]
    logic = ["PROGRAM main VAR t1, t2 : TRACK_CROSSING; gates : GATE_CONTROL; END_VAR"]
    for track in TRACKS:
        spans = ", ".join(f"{track}_{part}_tr: [{low}ft, {high}ft]" for part, (low, high) in CIRCUITS.items())
        layout.append(f"  {track}: {{speed: {{west: 79mph, east: 79mph}}, extent: [-5900ft, 5900ft],")
        layout.append(f"    circuits: {{{spans}}}}}")
        logic.append(
            f"{track}(OK := rack_ok, {', '.join(f'{it}_TR := {track}_{it}_tr' for it in CIRCUITS)});"
        )
    logic += [
        "elm_xr := t1.CLEAR AND t2.CLEAR;",
        "gates(XR := elm_xr, GATE_UP := elm_gate_up, GATE_DOWN := elm_gate_down, GATE_DELAY := T#4s,",
        "      GATE_HOLD => elm_gate_hold, LAMP_A => elm_lamp_a, LAMP_B => elm_lamp_b);",
        "END_PROGRAM",
    ]
    files = {
        "site.yaml": ["name: Fixed", "scan: 10ms", "logic: [main.st]", "io_map: io_map.yaml"],
        "io_map.yaml": io_map,
        "layout.yaml": layout,
        "main.st": logic,
    }
    return load_site(write_files(folder, {name: "\n".join(lines) for name, lines in files.items()}))


def _day(site: Site, trains: list[tuple[int, str]]) -> str:
    day = simulate(site, compile_site(site).image, trains, DAY)
    assert not day.field.failures, day.field.failures
    assert len(day.plant.passages) == len(trains)
    warnings = [passage.warning / SECOND for passage in day.plant.passages]
    closed = day.plant.roads["elm"].time_closed / (60 * SECOND)
    return f"{closed:.0f} min, with warnings of {min(warnings):.0f} to {max(warnings):.0f} s"


def run() -> list[Figure]:
    trains = weekday()
    with tempfile.TemporaryDirectory() as folder:
        fixed = _day(_with_fixed_approaches(Path(folder)), trains)
    name = f"Elm street closed by a weekday's {len(trains)} trains"
    return [Figure(name, _day(load_site("modern"), trains), f"with fixed approaches: {fixed}")]
