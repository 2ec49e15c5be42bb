"""A span of the recording as trends, read a segment at a time."""

from __future__ import annotations

import operator
import sqlite3
import time
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from wayside.lang.ir import Role, Variable
from wayside.model.records import Reason
from wayside.recorder import schema
from wayside.recorder.recording import FOR_EVER, Recording
from wayside.recorder.trends.bursts import ColumnGrid, SegmentEvents
from wayside.recorder.trends.tracing import Spell, SpellKind, TagTracer, TagTrend
from wayside.text.durations import SECOND

#: An idle recorder notes only every few seconds that the scan still runs.
SILENCE = 10 * SECOND

# A segment counts if it, or the time from its end to the next one's start, is in the span.
_IN_SPAN = f"""
FROM segments AS s LEFT JOIN segments AS next ON next.id = s.id + 1
WHERE s.id < :before AND min(s.earliest, coalesce(next.utc, s.earliest)) < :until
AND max(s.latest, coalesce(next.utc, {FOR_EVER})) >= :since
"""
_NEWEST = f"""
SELECT s.id, s.logic, s.utc, s.last_utc, s.earliest, s.latest, s.first_event,
    coalesce(next.first_event, {FOR_EVER}), next.utc, next.reason {_IN_SPAN} ORDER BY s.id DESC LIMIT 1
"""
_UNREAD = f"SELECT max(max(s.latest, coalesce(next.utc, 0))) {_IN_SPAN}"
_LATEST_AFTER = "SELECT max(latest) FROM segments WHERE id > ?"
_BETWEEN = "SELECT earliest, latest FROM segments WHERE latest > ? AND earliest < ? AND id != ? ORDER BY 1"


class _SegmentHead(NamedTuple):
    number: int
    logic: int
    utc: int
    last_utc: int
    earliest: int
    latest: int
    first_event: int
    end_event: int
    next_utc: int | None
    next_reason: str | None


@dataclass(slots=True)
class Trends:
    """`site` has the spells that concern every tag.

    If `before` is set, the segments before that one are still to be read. They end by `unread_until`.
    """

    tags: dict[str, TagTrend]
    site: TagTrend = field(default_factory=TagTrend)
    before: int | None = None
    unread_until: int | None = None


def extent(recording: Recording) -> tuple[int, int]:
    """The earliest time in the recording, and the latest."""
    with recording.snapshot() as database:
        first, last = database.execute("SELECT min(earliest), max(latest) FROM segments").fetchone()
        return operator.index(first), operator.index(last)


def recorded_tags(recording: Recording) -> dict[str, tuple[Variable, int]]:
    """Every tag as the latest logic that had it declared it, with the number of that logic."""
    with recording.snapshot() as database:
        logics = database.execute("SELECT max(id) FROM logic GROUP BY tags ORDER BY 1").fetchall()
        return {tag.name: (tag, logic) for (logic,) in logics for tag in recording.tags(logic)}


def read_trends(
    recording: Recording,
    names: Collection[str],
    grid: ColumnGrid,
    before: int = FOR_EVER,
    seconds: float = float("inf"),
) -> Trends:
    """Reads from the newest segment back, and stops early after about `seconds`. To go on, pass `before`."""
    deadline = time.monotonic() + seconds
    trends = Trends({name: TagTrend() for name in names})
    if before == FOR_EVER:
        trends.site.add_spell(grid, grid.since, extent(recording)[0], SpellKind.UNRECORDED)
    numbered: dict[int, dict[int, Variable]] = {}
    span = {"since": grid.since, "until": grid.until, "before": before}
    while True:
        with recording.snapshot() as database:
            if not (row := database.execute(_NEWEST, span).fetchone()):
                break
            head = _SegmentHead(*row)
            if span["before"] != before and time.monotonic() > deadline:
                trends.before = span["before"]
                trends.unread_until = min(grid.until, database.execute(_UNREAD, span).fetchone()[0])
                break
            if head.logic not in numbered:
                tags = enumerate(recording.tags(head.logic))
                numbered[head.logic] = {number: tag for number, tag in tags if tag.name in names}
            noisy = recording.noisy_inputs(head.logic)
            _read_segment(database, head, numbered[head.logic], noisy, grid, trends)
        span["before"] = head.number
    for trend in (trends.site, *trends.tags.values()):
        trend.tidy(grid)
    return trends


def _read_segment(
    database: sqlite3.Connection,
    head: _SegmentHead,
    tags: Mapping[int, Variable],
    noisy: Collection[str],
    grid: ColumnGrid,
    trends: Trends,
) -> None:
    events = SegmentEvents(database, head.number, range(head.first_event, head.end_event), tags, noisy, grid)
    query = "SELECT state FROM states WHERE segment = ?"
    state = schema.unpack(database.execute(query, (head.number,)).fetchone()[0])
    forces = {description[0]: raw for description, raw in state["forces"]}
    # An alarm's time may lie a little outside its segment's scans.
    stepped_from = head.latest if head.latest > head.last_utc + SECOND else 0
    stepped_to = head.earliest if head.earliest < head.utc - SECOND else FOR_EVER
    for number, tag in tags.items():
        saved = schema.from_state(tag.type, forces.get(tag.name, state["tags"][number][1]))
        tracer = TagTracer(
            grid,
            tag.type,
            value=schema.from_cell(tag.type, saved),
            stale=tag.name in state["stale"],
            forced=tag.name in forces,
            halted=bool(state["fault"]) and tag.role is Role.OUTPUT,
            utc=head.utc,
            stepped_from=stepped_from,
            stepped_to=stepped_to,
        )
        trend = tracer.trace(events.marks[number], events.bursts(number), head.last_utc)
        trends.tags[tag.name].extend(grid, trend)
    for name in trends.tags.keys() - {tag.name for tag in tags.values()}:
        trends.tags[name].add_spell(grid, head.earliest, head.latest, SpellKind.ABSENT)
    for spell in _until_the_next(database, head, events.stopped, grid):
        trends.site.add_spell(grid, *spell)


def _until_the_next(
    database: sqlite3.Connection, head: _SegmentHead, stopped: bool, grid: ColumnGrid
) -> Iterator[Spell]:
    """What lies between a segment and the next, or after the last."""
    start, end = head.last_utc, grid.until if head.next_utc is None else head.next_utc
    if head.next_utc is None:
        if not stopped and end - start <= SILENCE:
            return
    elif end < start:
        (since_then,) = database.execute(_LATEST_AFTER, (head.number,)).fetchone()
        yield end, min(start, since_then), SpellKind.REPEATED
        return
    elif head.next_reason not in (Reason.START.value, Reason.GAP.value):
        return
    # If the clock ever stepped back, other segments may have some of these times.
    for earliest, latest in [*database.execute(_BETWEEN, (start, end, head.number)), (end, end)]:
        yield start, earliest, SpellKind.STOPPED if stopped else SpellKind.UNRECORDED
        start = max(start, latest)
