"""What `wayside log --trains` prints: each train's warning at each crossing, as text, JSON or CSV."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import IO

from wayside.rail.layout.model import RailLayout, rail_layout
from wayside.rail.recording.approach import Running
from wayside.rail.recording.arrivals import Arrival, TrainWatch, passages
from wayside.recorder.recording import open_recording
from wayside.recorder.reports import Fields, write_csv, write_json
from wayside.recorder.selection import format_utc, name_filter
from wayside.site import Site
from wayside.text.diagnostics import InputError, printable
from wayside.text.durations import HOUR, SECOND
from wayside.text.tables import counted

TRAIN_COLUMNS = (
    *("time", "scan", "crossing", "track", "direction", "warning_s", "least_warning_s", "short"),
    *("gates_down_s", "gates_late", "at_least", "running", "owed_s"),
    *("to_road_s", "speed", "speed_unit", "exit_gates_down_s", "call_s", "call_late"),
)

_EXCUSES = {Running.GATHERING: "it gathered speed", Running.RESTART: "it had stopped near the crossing"}

# A warning may have begun well before the first arrival that is asked for.
LOOK_BACK = HOUR


def print_trains(
    file: IO[str], state: Path, site: Site, window: tuple[int, int], crossings: Sequence[str], format: str
) -> None:
    layout, (since, until) = rail_layout(site.layout), window
    if not layout.crossings:
        hint = "Describe them under `crossings` in a layout.yaml beside site.yaml."
        raise InputError.at(None, f"{site.name} has no crossings to report on", hint)
    if format == "vcd":
        raise InputError.at(None, "a table of trains is not a waveform", "Choose text, json or csv.")
    wanted, watch = name_filter(crossings, layout.crossings), TrainWatch(layout)
    with open_recording(state) as recording:
        segments = recording.segments(since - LOOK_BACK, until)
        records = recording.records(segments, watch.tags.__contains__, noise=False)
        trains = (t for t in passages(watch, records) if since <= t.utc <= until and wanted(t.crossing))
        if format == "json":
            write_json(file, (train_fields(train, layout) for train in trains))
        elif format == "csv":
            write_csv(file, TRAIN_COLUMNS, (train_fields(train, layout) for train in trains))
        else:
            write_trains(file, trains, layout)


def train_fields(train: Arrival, layout: RailLayout) -> Fields:
    times = (train.gates_down, train.exits_down, train.call)
    down, exits_down, call = (None if time is None else time / SECOND for time in times)
    unit, size = layout.speed_unit
    speed = None if train.speed is None else round(train.speed / size, 1)
    fields = (
        *(format_utc(train.utc, "microseconds"), train.scan, train.crossing, train.track, train.direction),
        *(train.warning / SECOND, train.least_warning / SECOND, train.short),
        *(down, train.gates_late, train.at_least, train.running.value, train.owed / SECOND),
        *(round(train.to_road / SECOND, 3), speed, unit, exits_down, call, train.call_late),
    )
    return dict(zip(TRAIN_COLUMNS, fields, strict=True))


def write_trains(file: IO[str], trains: Iterable[Arrival], layout: RailLayout) -> None:
    width = max(map(len, ("direction", *layout.crossings, *layout.tracks, *layout.directions)))
    columns = train_figures(layout)
    names = "  ".join(f"{name:{width}}" for name in ("crossing", "track", "direction"))
    file.write(f"{'arrival (UTC)':24}  {names}  {'  '.join(f'{heading:>10}' for heading in columns)}\n")
    count = short = 0
    for train in trains:
        flags = train_flags(train)
        names = "  ".join(f"{name or '-':{width}}" for name in (train.crossing, train.track, train.direction))
        figures = "  ".join(f"{figure(train):>10}" for figure in columns.values())
        line = f"{format_utc(train.utc)}  {names}  {figures}  {'; '.join(flags)}"
        file.write(printable(line).rstrip() + "\n")
        count, short = count + 1, short + bool(flags)
    file.write(f"{counted(count, 'arrival')}, {short or 'none'} flagged\n")


def train_flags(train: Arrival) -> list[str]:
    owed = f", and so was owed {train.owed / SECOND:g} s" if train.owed else ""
    why = f" ({_EXCUSES[train.running]}{owed})" if train.owed < train.least_warning else ""
    flags = [f"SHORT WARNING: under {train.least_warning / SECOND:g} s{why}"] * train.short
    flags += [f"GATES LATE: under {train.least_gates_down / SECOND:g} s"] * train.gates_late
    return flags + [f"CALL LATE: under {train.least_call / SECOND:g} s"] * train.call_late


def train_figures(layout: RailLayout) -> dict[str, Callable[[Arrival], str]]:
    """The table's columns that this layout has a use for, by their headings."""
    unit, size = layout.speed_unit
    columns: dict[str, Callable[[Arrival], str]] = {
        "warning": lambda train: ">" * train.at_least + _seconds(train.warning),
        "gates down": lambda train: _seconds(train.gates_down, "not down" if train.gated else "-"),
    }
    if any(spec.loops and spec.exit_gates for spec in layout.crossings.values()):
        columns["exits down"] = lambda it: _seconds(it.exits_down, "not down" if it.exit_gated else "-")
    if any(spec.traffic_signal for spec in layout.crossings.values()):
        columns["call"] = lambda train: _seconds(train.call)
    if layout.has_approaches:
        columns["speed"] = lambda train: "-" if train.speed is None else f"{train.speed / size:.0f} {unit}"
        columns["to road"] = lambda train: f"+{_seconds(train.to_road)}"
    return columns


def _seconds(time: int | None, otherwise: str = "-") -> str:
    return otherwise if time is None else f"{time / SECOND:.2f} s"
