"""Choosing what `wayside log` prints. `format` is text, json, csv or vcd, and a window is two UTC times."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import IO

from wayside.recorder import reports
from wayside.recorder.entries import KINDS, read_entries
from wayside.recorder.recording import open_recording
from wayside.recorder.selection import name_filter
from wayside.recorder.trains import TrainWatch, passages
from wayside.site import Site
from wayside.text.diagnostics import InputError, nearest
from wayside.text.durations import HOUR

# A warning may have begun well before the first arrival that is asked for.
_LOOK_BACK = HOUR


def print_log(
    file: IO[str],
    state: Path,
    window: tuple[int, int],
    tags: Sequence[str],
    kinds: Sequence[str],
    format: str,
) -> None:
    shown = {word.strip().lower() for kind in kinds for word in kind.split(",")}
    for kind in shown.difference(KINDS):
        hint = nearest(kind, KINDS, f"The kinds are {', '.join(KINDS)}.")
        raise InputError.at(None, f"there is no kind of entry `{kind}`", hint)
    if shown and format == "vcd":
        raise InputError.at(None, "a VCD file shows tags, not kinds of entry", "Choose its tags with --tag.")
    # Whatever is asked for, a gap may hide some of it.
    shown = (shown or set(KINDS) - ({"stop"} if tags else set())) | {"gap"}
    with open_recording(state) as recording:
        wanted = name_filter(tags, recording.names()) if tags else None
        if format == "vcd":
            reports.write_waveforms(file, lambda: read_entries(recording, *window, wanted))
            return
        entries = (e for e in read_entries(recording, *window, wanted) if e.kind in shown)
        if format == "json":
            reports.write_json(file, map(reports.entry_fields, entries))
        elif format == "csv":
            reports.write_csv(file, reports.ENTRY_COLUMNS, map(reports.entry_fields, entries))
        else:
            reports.write_entries(file, entries)


def print_trains(
    file: IO[str], state: Path, site: Site, window: tuple[int, int], crossings: Sequence[str], format: str
) -> None:
    layout, (since, until) = site.layout, window
    if layout is None or not layout.crossings:
        hint = "Describe them under `crossings` in a layout.yaml beside site.yaml."
        raise InputError.at(None, f"{site.name} has no crossings to report on", hint)
    if format == "vcd":
        raise InputError.at(None, "a table of trains is not a waveform", "Choose text, json or csv.")
    wanted, watch = name_filter(crossings, layout.crossings), TrainWatch(layout)
    with open_recording(state) as recording:
        records = recording.records(recording.segments(since - _LOOK_BACK, until), watch.tags.__contains__)
        trains = (t for t in passages(watch, records) if since <= t.utc <= until and wanted(t.crossing))
        if format == "json":
            reports.write_json(file, map(reports.train_fields, trains))
        elif format == "csv":
            reports.write_csv(file, reports.TRAIN_COLUMNS, map(reports.train_fields, trains))
        else:
            width = max(map(len, (*layout.crossings, *layout.tracks, *layout.directions)))
            reports.write_trains(file, trains, width)
