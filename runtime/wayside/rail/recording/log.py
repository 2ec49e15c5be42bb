"""What `wayside log --trains` prints: each train's warning at each crossing, as text, JSON or CSV."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import IO

from wayside.rail.layout.model import rail_layout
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
)

_EXCUSES = {
    Running.GATHERING: " (it gathered speed, and so was owed {:g} s)",
    Running.RESTART: " (it had stopped near the crossing)",
}

# A warning may have begun well before the first arrival that is asked for.
_LOOK_BACK = HOUR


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
        records = recording.records(recording.segments(since - _LOOK_BACK, until), watch.tags.__contains__)
        trains = (t for t in passages(watch, records) if since <= t.utc <= until and wanted(t.crossing))
        if format == "json":
            write_json(file, map(train_fields, trains))
        elif format == "csv":
            write_csv(file, TRAIN_COLUMNS, map(train_fields, trains))
        else:
            width = max(map(len, (*layout.crossings, *layout.tracks, *layout.directions)))
            write_trains(file, trains, width)


def train_fields(train: Arrival) -> Fields:
    down = None if train.gates_down is None else train.gates_down / SECOND
    fields = (
        *(format_utc(train.utc, "microseconds"), train.scan, train.crossing, train.track, train.direction),
        *(train.warning / SECOND, train.least_warning / SECOND, train.short),
        *(down, train.gates_late, train.at_least, train.running.value, train.owed / SECOND),
    )
    return dict(zip(TRAIN_COLUMNS, fields, strict=True))


def write_trains(file: IO[str], trains: Iterable[Arrival], width: int) -> None:
    """`width` is that of the longest name of a crossing, a track or a direction."""
    width = max(width, len("direction"))
    names = "  ".join(f"{name:{width}}" for name in ("crossing", "track", "direction"))
    file.write(f"{'arrival (UTC)':24}  {names}  {'warning':>10}  {'gates down':>10}\n")
    count = short = 0
    for train in trains:
        over = ">" if train.at_least else ""
        gates = "not down" if train.gated else "-"
        if train.gates_down is not None:
            gates = f"{train.gates_down / SECOND:.2f} s"
        why = _EXCUSES[train.running].format(train.owed / SECOND) if train.owed < train.least_warning else ""
        flags = [f"SHORT WARNING: under {train.least_warning / SECOND:g} s{why}"] * train.short
        flags += [f"GATES LATE: under {train.least_gates_down / SECOND:g} s"] * train.gates_late
        names = "  ".join(f"{name or '-':{width}}" for name in (train.crossing, train.track, train.direction))
        warning = f"{over}{train.warning / SECOND:.2f} s"
        line = f"{format_utc(train.utc)}  {names}  {warning:>10}  {gates:>10}  {'; '.join(flags)}"
        file.write(printable(line).rstrip() + "\n")
        count, short = count + 1, short + bool(flags)
    file.write(f"{counted(count, 'arrival')}, {short or 'none'} flagged\n")
