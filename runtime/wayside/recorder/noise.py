"""Keeping noisy inputs small on disk, with nothing lost.

A noisy input changes with every reading, ten times a second for ever. Replay needs each of those changes,
and a person hardly any. So the layout gives such an input a *step*, and a change that leaves it within one
step of where it last *moved* is noise. Its first change in a segment always counts as a move.

Noise is first written as events like any other. When its segment ends, it is taken out of `events` and packed
into one row of `noise`, at a fraction of the size. A reader that wants every change merges the two by the
events' numbers. Any other reader never unpacks it.
"""

from __future__ import annotations

import sqlite3
import struct
import zlib
from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any, Generic, TypeGuard, TypeVar

from wayside.model.records import MachineCall, Scan
from wayside.recorder.schema import EventKind
from wayside.text.diagnostics import InputError

#: An event's scan, utc, kind, subject, value, note and number.
Row = Sequence[Any]
COLUMNS = "scan, utc, kind, subject, value, note, id"

K = TypeVar("K")

_VERSION = 1
# Only a recording with noise has the table. The trigger drops its rows with their segments, in any release.
_TABLE = (
    "CREATE TABLE IF NOT EXISTS noise"
    " (segment INTEGER PRIMARY KEY, version INTEGER NOT NULL, events BLOB NOT NULL)",
    "CREATE TRIGGER IF NOT EXISTS drop_noise AFTER DELETE ON segments"
    " BEGIN DELETE FROM noise WHERE segment = old.id; END",
)
# Packed are the differences in scan, utc and number, then kind, subject, whether whole, and the value.
_PACKED = struct.Struct("<qqqBI?d")
_UTC, _KIND, _TAG, _VALUE = 8, 24, 25, 30  # Where those fields begin.
_EXACT = 2**53


class Moves(Generic[K]):
    """Tells noisy inputs' moves from their noise, in one segment."""

    def __init__(self, steps: Mapping[K, float]) -> None:
        self.steps = steps
        self._last: dict[K, float] = {}

    def is_noise(self, tag: K, value: object) -> bool:
        """Give it every change, in order."""
        if tag not in self.steps:
            return False
        if not _packs(value):
            self._last.pop(tag, None)
        elif tag in self._last and abs(value - self._last[tag]) < self.steps[tag]:
            return True
        else:
            self._last[tag] = value
        return False


def is_only_noise(scan: Scan, moves: Moves[int]) -> bool:
    """Whether nothing else happened in it. `moves` is by slots, and must be given every scan."""
    noisy = {slot for slot, raw in scan.changes if moves.is_noise(slot, raw)}
    read = all(call.call is MachineCall.SET and call.slot in moves.steps for call in scan.applied)
    return read and len(noisy) == len(scan.changes) and not scan.quality and not scan.fault


def _packs(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and abs(value) < _EXACT


def sift(rows: Iterable[Row], steps: Mapping[int, float]) -> tuple[list[Row], list[Row]]:
    """A segment's events without the noise, and the noise. `steps` is by the tags' numbers."""
    moves, kept, noise = Moves(steps), list[Row](), list[Row]()
    for row in rows:
        _, _, kind, subject, value, note, _ = row
        if kind == EventKind.SET:  # The input is forced, so nothing sees this reading.
            unseen = subject in steps and _packs(value)
        else:
            unseen = kind in (EventKind.CHANGE, EventKind.GIVEN) and moves.is_noise(subject, value)
        (noise if unseen and note is None else kept).append(row)
    return kept, noise


def pack_noise(database: sqlite3.Connection, segment: int, steps: Mapping[int, float]) -> None:
    """Call it within a transaction, as the newest segment ends."""
    # The last event stays, because SQLite numbers the next one from it.
    within = "id >= (SELECT first_event FROM segments WHERE id = ?) AND id < (SELECT max(id) FROM events)"
    rows = database.execute(f"SELECT {COLUMNS} FROM events WHERE {within} ORDER BY id", (segment,))
    kept, noise = sift(rows, steps)
    if not noise:
        return
    try:
        packed = _pack(noise)
    except (TypeError, struct.error):
        return  # The rows are damaged, and whoever reads them is told so.
    for statement in _TABLE:
        database.execute(statement)
    database.execute("INSERT OR REPLACE INTO noise VALUES (?, ?, ?)", (segment, _VERSION, packed))
    # To delete only the noise would leave the pages half empty.
    database.execute(f"DELETE FROM events WHERE {within}", (segment,))
    database.executemany(f"INSERT INTO events ({COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?)", kept)


def with_noise(
    database: sqlite3.Connection, segment: int, tags: Container[int], rows: list[Row]
) -> list[Row]:
    """The segment's `rows` and these tags' packed noise. Raises ValueError or zlib.error for damage."""
    planes = _planes(database, segment)
    noise = [row for row in _unpack(planes) if row[3] in tags] if planes else []
    return sorted([*rows, *noise], key=lambda row: row[-1])


class NoiseColumns:
    """A segment's packed noise by columns, for a reader that cannot afford an object for each event."""

    def __init__(self, database: sqlite3.Connection, segment: int) -> None:
        self._planes = _planes(database, segment)
        self._count = len(self._planes) // _PACKED.size
        self.utcs: list[int] = list(accumulate(self._column(_UTC, "q")))
        self.values: Sequence[float] = self._column(_VALUE, "d")
        #: Whether the clock never stepped back. The last byte of a negative number is not 0.
        self.in_order = not self._plane(_UTC + 7)[1:].strip(b"\0")
        self._scans = [(8 * byte, plane) for byte in range(8) if (plane := self._plane(byte).rstrip(b"\0"))]

    def changes_of(self, tag: int) -> bytes:
        """A byte for each event: 1 where it is a change of this tag, and otherwise 0."""
        kinds = bytes(kind in (EventKind.CHANGE, EventKind.GIVEN) for kind in range(256))
        mask = int.from_bytes(self._plane(_KIND).translate(kinds))
        for place, byte in enumerate(tag.to_bytes(4, "little"), _TAG):
            mask &= int.from_bytes(self._plane(place).translate(bytes(byte) + b"\1" + bytes(255 - byte)))
        return mask.to_bytes(self._count)

    def scans(self, places: Iterable[int]) -> dict[int, int]:
        """The scans of the events at these places."""
        found, scan = {}, 0
        for before, place in pairwise([-1, *sorted(places)]):
            for shift, plane in self._scans:
                scan += sum(plane[before + 1 : place + 1]) << shift
            found[place] = scan
        return found

    def _plane(self, place: int) -> bytes:
        return self._planes[place * self._count : (place + 1) * self._count]

    def _column(self, start: int, code: str) -> tuple[Any, ...]:
        data = bytearray(8 * self._count)
        for byte in range(8):
            data[byte::8] = self._plane(start + byte)
        return struct.unpack(f"<{self._count}{code}", data)


def _planes(database: sqlite3.Connection, segment: int) -> bytes:
    if not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'noise'").fetchone():
        return b""
    found = database.execute("SELECT version, events FROM noise WHERE segment = ?", (segment,)).fetchone()
    if found and found[0] > _VERSION:
        message = (
            f"this recording's noise is of version {found[0]}, and this wayside knows version {_VERSION}"
        )
        raise InputError.at(None, message, "Upgrade wayside.")
    return zlib.decompress(found[1]) if found else b""


def _pack(rows: Sequence[Row]) -> bytes:
    data = b"".join(
        _PACKED.pack(scan - was[0], utc - was[1], number - was[-1], kind, tag, isinstance(value, int), value)
        for was, (scan, utc, kind, tag, value, _, number) in pairwise([(0, 0, 0), *rows])
    )
    # Like bytes go together: the first of every event, then the second, and so on. Most then hardly vary.
    packer = zlib.compressobj()
    planes = (data[place :: _PACKED.size] for place in range(_PACKED.size))
    return b"".join(packer.compress(plane) + packer.flush(zlib.Z_BLOCK) for plane in planes) + packer.flush()


def _unpack(planes: bytes) -> Iterable[Row]:
    count, data = len(planes) // _PACKED.size, bytearray(len(planes))
    for place in range(_PACKED.size):
        data[place :: _PACKED.size] = planes[place * count : (place + 1) * count]
    scans, utcs, numbers, *others = zip(*_PACKED.iter_unpack(data), strict=True)
    columns = zip(accumulate(scans), accumulate(utcs), accumulate(numbers), *others, strict=True)
    return [
        (scan, utc, kind, tag, int(value) if whole else value, None, number)
        for scan, utc, number, kind, tag, whole, value in columns
    ]
