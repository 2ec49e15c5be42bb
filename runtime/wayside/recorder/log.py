"""Choosing what `wayside log` prints. `format` is text, json, csv or vcd, and a window is two UTC times."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import IO

from wayside.recorder import reports
from wayside.recorder.entries import KINDS, read_entries
from wayside.recorder.recording import open_recording
from wayside.recorder.selection import name_filter
from wayside.text.diagnostics import InputError, nearest, printable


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
        noise = "input" in shown and (format != "text" or bool(tags))
        entries = (e for e in read_entries(recording, *window, wanted, noise) if e.kind in shown)
        if format == "json":
            reports.write_json(file, map(reports.entry_fields, entries))
        elif format == "csv":
            reports.write_csv(file, reports.ENTRY_COLUMNS, map(reports.entry_fields, entries))
        else:
            reports.write_entries(file, entries)
            if "input" in shown and not noise:
                logics = {segment.stored_as for segment in recording.segments(*window)}
                if noisy := sorted({name for logic in logics for name in recording.noisy_inputs(logic)}):
                    left_out = f"Small changes of {', '.join(noisy)} are left out."
                    file.write(f"{printable(left_out)} To see them all, name the input with --tag.\n")
