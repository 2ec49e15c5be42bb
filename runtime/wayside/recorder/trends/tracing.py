"""Following one tag through a segment: which values were readings, and what the rest of the time was."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from heapq import merge
from itertools import groupby
from typing import Any

from wayside.lang.types import Raw, Scalar
from wayside.recorder.schema import EventKind
from wayside.recorder.trends.bursts import Burst, ColumnGrid, QualityMark, is_finite


class SpellKind(StrEnum):
    """A tag has readings during the first two, and none during the others."""

    FORCED = "forced"
    REPEATED = "repeated"  # The clock stepped back, so these times came twice.
    STALE = "stale"
    HALTED = "halted"
    NAN = "nan"
    INFINITE = "infinite"
    ABSENT = "absent"  # The logic of the time had no such tag.
    STOPPED = "stopped"
    UNRECORDED = "unrecorded"


#: From when, until when, and what it was.
Spell = tuple[int, int, SpellKind]


@dataclass(slots=True)
class TrendPoint:
    """The `count` readings that began in one column. The first began at `utc`, and the last held `until`."""

    utc: int
    until: int
    type: Scalar
    count: int
    first: Any
    least: Any
    greatest: Any
    last: Any

    def widen(self, count: int, least: Any, greatest: Any) -> None:
        self.count += count
        self.least, self.greatest = min(self.least, least), max(self.greatest, greatest)


@dataclass(slots=True)
class TagTrend:
    points: list[TrendPoint] = field(default_factory=list)
    spells: list[Spell] = field(default_factory=list)

    def add_spell(self, grid: ColumnGrid, start: int, end: int, kind: SpellKind) -> None:
        start, end = max(start, grid.since), min(end, grid.until)
        if start < end:
            self.spells.append((start, end, kind))

    def extend(self, grid: ColumnGrid, other: TagTrend) -> None:
        self.points += other.points
        self.spells += _joined(grid, other.spells)

    def tidy(self, grid: ColumnGrid) -> None:
        """Put it in order of time, with one point for a column and no more spells than can be told apart."""
        points: list[TrendPoint] = []
        for point in sorted(self.points, key=lambda point: (point.utc, point.until)):
            before = points[-1] if points and points[-1].type == point.type else None
            if before and point.count == 1 and (before.until, before.last) == (point.utc, point.first):
                before.until = point.until  # It is only a checkpoint that gives the value again.
            elif before and grid.column(before.utc) == grid.column(point.utc):
                again = (before.until, before.last) == (point.utc, point.first)
                before.widen(point.count - again, point.least, point.greatest)
                if point.until >= before.until:
                    before.until, before.last = point.until, point.last
            else:
                points.append(point)
        self.points, self.spells = points, _joined(grid, self.spells)


def _joined(grid: ColumnGrid, spells: Iterable[Spell]) -> list[Spell]:
    joined: list[Spell] = []
    for start, end, kind in sorted(spells, key=lambda spell: (spell[2], spell[0])):
        was = joined[-1] if joined and joined[-1][2] is kind else None
        if was and (start <= was[1] or grid.column(start) == grid.column(was[1] - 1)):
            joined[-1] = was[0], max(end, was[1]), kind
        else:
            joined.append((start, end, kind))
    return sorted(joined)


@dataclass(slots=True)
class TagTracer:
    """It begins with what a checkpoint says of the tag.

    If the clock stepped back in the segment, it went from `stepped_from` or later to `stepped_to` or earlier.
    """

    grid: ColumnGrid
    type: Scalar
    value: Raw
    stale: bool
    forced: bool
    halted: bool
    utc: int
    stepped_from: int
    stepped_to: int
    _trend: TagTrend = field(default_factory=TagTrend)
    _point: TrendPoint | None = None
    _scan: int = -1

    def trace(self, marks: Sequence[QualityMark], bursts: Sequence[Burst], end: int) -> TagTrend:
        self._resume()
        steps: Iterable[QualityMark | Burst] = merge(marks, bursts, key=lambda step: step.scan)
        for _, group in groupby(steps, lambda step: step.scan):
            together = list(group)
            self._pass_to(together[0].utc)
            for step in together:
                if isinstance(step, Burst):
                    self._change(step)
                else:
                    self._mark(step)
            # Only now, or the safe value would count in the scan that brings the first good one.
            self._resume()
        self._pass_to(end)
        self._trend.points = [point for point in self._trend.points if self._clip(point)]
        return self._trend

    def _state(self) -> SpellKind | None:
        if self.halted:
            return SpellKind.HALTED
        if self.stale and not self.forced:
            return SpellKind.STALE
        if not is_finite(self.value):
            return SpellKind.NAN if math.isnan(float(self.value)) else SpellKind.INFINITE
        return SpellKind.FORCED if self.forced else None

    def _is_reading(self) -> bool:
        return self._state() in (None, SpellKind.FORCED)

    def _mark(self, mark: QualityMark) -> None:
        if mark.kind == EventKind.QUALITY:
            self.stale = not mark.value
        elif mark.kind in (EventKind.FORCE, EventKind.UNFORCE):
            self.forced = mark.kind == EventKind.FORCE
        else:
            self.halted = mark.kind == EventKind.FAULT

    def _change(self, burst: Burst) -> None:
        # Noise and the moves among it come as two bursts, and either may end later.
        if burst.last_scan >= self._scan:
            self.value, self._scan = burst.last, burst.last_scan
        if self._is_reading():
            self._add(burst.changes, burst.first, burst.least, burst.greatest)

    def _resume(self) -> None:
        if not self._is_reading():
            self._point = None
        elif not self._point:
            self._add(1, self.value, self.value, self.value)

    def _add(self, count: int, first: Raw, least: Raw, greatest: Raw) -> None:
        point = self._point
        if point and self.grid.column(point.utc) == self.grid.column(self.utc):
            point.widen(count, least, greatest)
            point.last = self.value
        else:
            self._point = TrendPoint(self.utc, self.utc, self.type, count, first, least, greatest, self.value)
            self._trend.points.append(self._point)

    def _pass_to(self, utc: int) -> None:
        if utc < self.utc:
            # The clock stepped back. The value held until the step and from it, as far as that is known.
            self._hold(max(self.utc, self.stepped_from))
            start = min(utc, self.stepped_to)
            self._trend.add_spell(self.grid, start, self.utc, SpellKind.REPEATED)
            self.utc, self._point = start, None
            if start < utc:
                self._resume()
        self._hold(utc)

    def _hold(self, utc: int) -> None:
        if state := self._state():
            self._trend.add_spell(self.grid, self.utc, utc, state)
        if self._point:
            self._point.until = utc
        self.utc = utc

    def _clip(self, point: TrendPoint) -> bool:
        """Whether any of it is in the span."""
        since, until = self.grid.since, self.grid.until
        if point.utc >= until or (point.utc < since and point.until <= since):
            return False
        if point.utc < since:
            point.utc, point.count = since, 1
            point.first = point.least = point.greatest = point.last
        point.until = min(point.until, until)
        return True
