"""One segment's changes, in a few groups for each column."""

from __future__ import annotations

import math
import sqlite3
from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import compress, pairwise
from typing import Any, NamedTuple

from wayside.lang.ir import Role, Variable
from wayside.lang.types import Kind, Scalar
from wayside.recorder.noise import COLUMNS, NoiseColumns, with_noise
from wayside.recorder.schema import EventKind, from_cell

_CHANGES = f"id >= :first AND id < :end AND kind <= {EventKind.GIVEN.value}"
_GROUPS = f"""
SELECT grouped.subject, a.id, b.id, a.scan, b.scan, a.utc, count, a.value, least, greatest, b.value FROM (
    SELECT subject, min(id) AS a, max(id) AS b, count(*) AS count, min(value) AS least, max(value) AS greatest
    FROM events WHERE subject IN ({{}}) AND {_CHANGES}
    GROUP BY subject,
        CASE WHEN utc < :since THEN -1 WHEN utc >= :until THEN -2 ELSE (utc - :since) / :width END
) AS grouped JOIN events AS a ON a.id = a JOIN events AS b ON b.id = b
"""
_OF_A_TAG = (EventKind.FORCE, EventKind.UNFORCE, EventKind.QUALITY)
_OF_THE_SITE = (EventKind.RESET_FAULT, EventKind.FAULT, EventKind.STOPPED)
_MARKS = f"""
SELECT subject, scan, utc, kind, value, 1 + coalesce((
    SELECT id FROM events WHERE id >= :first AND id < mark.id AND scan != mark.scan ORDER BY id DESC LIMIT 1
), :first - 1) AS first_of_its_scan FROM events AS mark
WHERE id >= :first AND id < :end AND kind >= {EventKind.FORCE.value} AND (
    kind IN {tuple(map(int, _OF_THE_SITE))} OR kind IN {tuple(map(int, _OF_A_TAG))} AND subject IN ({{}})
) ORDER BY id
"""


@dataclass(frozen=True, slots=True)
class ColumnGrid:
    """From `since` to just before `until`, in columns of `width`. All are nanoseconds."""

    since: int
    until: int
    width: int

    def column(self, utc: int) -> int:
        """All that is earlier than the span is in column -1, and all that is later in -2."""
        return -1 if utc < self.since else -2 if utc >= self.until else (utc - self.since) // self.width

    def edges(self, low: int, high: int) -> Iterator[int]:
        """At least those between the two times."""
        yield from (self.since, self.until)
        first = self.since + max(0, (low - self.since) // self.width) * self.width
        yield from range(first, min(high + 1, self.until), self.width)


class Burst(NamedTuple):
    """Changes of one tag in one column, with no mark among them. One that is not finite is alone."""

    scan: int
    last_scan: int
    utc: int
    changes: int
    first: Any
    least: Any
    greatest: Any
    last: Any


class QualityMark(NamedTuple):
    """An event that alters how far a value can be trusted. It counts for the changes of its own scan."""

    scan: int
    utc: int
    kind: int
    value: object


class SegmentEvents:
    """Make it and use it within one transaction. The tags are given by their numbers in the segment."""

    def __init__(
        self,
        database: sqlite3.Connection,
        segment: int,
        ids: range,
        tags: Mapping[int, Variable],
        noisy: Collection[str],
        grid: ColumnGrid,
    ) -> None:
        self._db, self._segment, self._ids, self._tags, self._grid = database, segment, ids, tags, grid
        self._noisy = {number for number, tag in tags.items() if tag.name in noisy}
        self._noise = NoiseColumns(database, segment) if self._noisy else None
        numbers = ",".join(map(str, tags))
        given = {"first": ids.start, "end": ids.stop}
        self.stopped = False
        self.marks: dict[int, list[QualityMark]] = {number: [] for number in tags}
        outputs = [number for number, tag in tags.items() if tag.role is Role.OUTPUT]
        cuts = {ids.start, ids.stop}
        for subject, *row, cut in database.execute(_MARKS.format(numbers), given):
            mark = QualityMark(*row)
            if mark.kind == EventKind.STOPPED:
                self.stopped = True
                continue
            cuts.add(cut)
            for number in [subject] if mark.kind in _OF_A_TAG else outputs:
                self.marks[number].append(mark)
        self._groups: dict[int, list[Any]] = {number: [] for number in tags}
        query, given = _GROUPS.format(numbers), asdict(grid)
        for first, end in pairwise(sorted(cuts)):
            for number, *group in database.execute(query, given | {"first": first, "end": end}):
                self._groups[number].append(group)

    def bursts(self, number: int) -> list[Burst]:
        """In the order of their first scans. Two overlap only if they are in one column."""
        type, marks = self._tags[number].type, self.marks[number]
        bursts = []
        for first, last, scan, last_scan, utc, count, *cells in self._groups[number]:
            if not all(map(_is_plain, cells)):
                bursts += _singles(type, self._rows(number, range(first, last + 1)))
            else:
                bursts.append(Burst(scan, last_scan, utc, count, *(from_cell(type, it) for it in cells)))
        noise = self._noise if number in self._noisy else None
        if noise and noise.in_order:
            cuts = [mark.utc for mark in marks] + [it.utc for it in bursts if not is_finite(it.first)]
            bursts += _noise_bursts(noise, number, type, self._grid, cuts)
        bursts.sort(key=lambda burst: burst.scan)
        if (not noise or noise.in_order) and self._is_orderly(bursts, [mark.scan for mark in marks]):
            return bursts
        # The clock stepped back, so a column may hold changes that are far apart.
        rows = with_noise(self._db, self._segment, self._noisy & {number}, self._rows(number, self._ids))
        return _singles(type, [row for row in rows if row[2] <= EventKind.GIVEN])

    def _rows(self, number: int, ids: range) -> list[Any]:
        query = f"SELECT {COLUMNS} FROM events WHERE subject = :tag AND {_CHANGES} ORDER BY id"
        return self._db.execute(query, {"tag": number, "first": ids.start, "end": ids.stop}).fetchall()

    def _is_orderly(self, bursts: Sequence[Burst], marked: Sequence[int]) -> bool:
        reach, within = -1, 0
        for burst in bursts:
            column = self._grid.column(burst.utc)
            if (burst.scan <= reach and column != within) or _is_cut(marked, burst.scan, burst.last_scan):
                return False
            reach, within = max(reach, burst.last_scan), column
        return True


def is_finite(raw: object) -> bool:
    return not isinstance(raw, float) or math.isfinite(raw)


def _is_plain(cell: object) -> bool:
    """What SQLite cannot hold is a blob, which it ranks above all else. So a group's greatest shows it."""
    return not isinstance(cell, bytes) and is_finite(cell)


def _is_cut(marked: Sequence[int], scan: int, last_scan: int) -> bool:
    return bisect_left(marked, scan + 1) != bisect_left(marked, last_scan + 1)


def _singles(type: Scalar, rows: Sequence[Any]) -> list[Burst]:
    return [Burst(row[0], row[0], row[1], 1, *[from_cell(type, row[4])] * 4) for row in rows]


def _noise_bursts(
    noise: NoiseColumns, number: int, type: Scalar, grid: ColumnGrid, cuts: Sequence[int]
) -> Iterator[Burst]:
    utcs, mine = noise.utcs, noise.changes_of(number)
    if 1 not in mine:
        return
    edges = {bisect_left(utcs, utc) for utc in (*cuts, *grid.edges(utcs[0], utcs[-1]))}
    spans = [
        (first, mine.rfind(1, start, end))
        for start, end in pairwise(sorted({0, *edges, len(utcs)}))
        if (first := mine.find(1, start, end)) >= 0
    ]
    scans = noise.scans({place for span in spans for place in span})
    raw = float if type.kind is Kind.REAL else int
    for first, last in spans:
        values = list(compress(noise.values[first : last + 1], mine[first : last + 1]))
        summary = map(raw, (values[0], min(values), max(values), values[-1]))
        yield Burst(scans[first], scans[last], utcs[first], len(values), *summary)
