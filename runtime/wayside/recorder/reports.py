"""What `wayside log` prints: entries, as text, JSON, CSV or VCD. Each is written as it is read."""

from __future__ import annotations

import csv
import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import IO

from wayside.lang.types import Kind, Raw, Scalar
from wayside.lang.values import format_value
from wayside.recorder.entries import Entry
from wayside.recorder.selection import format_utc
from wayside.recorder.vcd import write_vcd
from wayside.site.map.spreadsheet import guarded
from wayside.text.diagnostics import printable

ENTRY_COLUMNS = ("time", "scan", "checksum", "kind", "tag", "value", "user", "note")
Fields = Mapping[str, Raw | None]


def plain_value(type: Scalar, raw: Raw) -> Raw:
    """Booleans and finite numbers as themselves, and everything else as an engineer writes it."""
    if type.kind in (Kind.BOOL, Kind.INT, Kind.BITS):
        return raw
    shown = format_value(type, raw)
    return float(shown) if isinstance(raw, float) and math.isfinite(raw) else shown


def entry_fields(entry: Entry) -> Fields:
    value = None if entry.kind == "gap" else entry.value
    if entry.type and value is not None:
        value = plain_value(entry.type, value)
    when = format_utc(entry.utc, "microseconds")
    fields = (when, entry.scan, entry.checksum, entry.kind, entry.tag, value, entry.user, entry.note)
    return dict(zip(ENTRY_COLUMNS, fields, strict=True))


def write_json(file: IO[str], rows: Iterable[Fields]) -> None:
    """One array, with one object to a line."""
    opening = "["
    for row in rows:
        file.write(f"{opening}\n{json.dumps(row)}")
        opening = ","
    file.write("[]\n" if opening == "[" else "\n]\n")


def write_csv(file: IO[str], columns: Sequence[str], rows: Iterable[Fields]) -> None:
    writer = csv.writer(file)
    writer.writerow(columns)
    writer.writerows([_cell(row[column]) for column in columns] for row in rows)


def write_entries(file: IO[str], entries: Iterable[Entry]) -> None:
    file.write(f"{'time (UTC)':24}  {'scan':>9}  {'logic':8}  {'kind':7}  what\n")
    for entry in entries:
        value = entry_fields(entry)["value"]
        shown = "" if value is None else _word(value)
        what = [entry.tag, shown, entry.user and f"by {entry.user}", entry.note and f"({entry.note})"]
        line = f"{format_utc(entry.utc)}  {entry.scan:9}  {entry.checksum[:8]}  {entry.kind:7}  "
        file.write(printable(line + " ".join(filter(None, what))).rstrip() + "\n")


def write_waveforms(file: IO[str], read: Callable[[], Iterable[Entry]]) -> None:
    """Time 0 is the first entry. A tag is unknown during a gap, and while the service is stopped.

    `read` is called twice, because a VCD file names all its signals before it gives any value.
    """
    signals: dict[str, Scalar] = {}
    origin = None
    for entry in (entry for entry in read() if entry.is_value):
        assert entry.type
        signals[entry.tag] = entry.type
        origin = entry.utc if origin is None else origin
    start = origin or 0

    def changes() -> Iterator[tuple[int, str, Raw | None]]:
        for entry in read():
            if entry.kind in ("gap", "stop"):
                began = entry.value if isinstance(entry.value, int) else entry.utc
                yield from ((began - start, tag, None) for tag in signals)
            elif entry.is_value and entry.tag in signals:
                yield entry.utc - start, entry.tag, entry.value if entry.type == signals[entry.tag] else None

    write_vcd(file, signals, changes(), date=format_utc(start))


def _word(value: Raw) -> str:
    return str(value).upper() if isinstance(value, bool) else str(value)


def _cell(value: Raw | None) -> str:
    if isinstance(value, str):
        return guarded(printable(value))
    return "" if value is None else _word(value)
