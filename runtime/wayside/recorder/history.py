"""Questions that the web panel asks of the recording. Each opens it afresh, so any thread may ask."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from wayside.lang.types import Raw
from wayside.model.alarms import Alarm
from wayside.model.records import Reason
from wayside.recorder.entries import INITIAL, read_entries
from wayside.recorder.recording import Segment, open_recording
from wayside.recorder.trends.bursts import ColumnGrid
from wayside.recorder.trends.reading import SILENCE, read_trends
from wayside.recorder.trends.tracing import SpellKind
from wayside.text.durations import MINUTE

# In a longer stretch, noise would crowd out every other change.
_NOISE_SHOWN = MINUTE


@dataclass(frozen=True, slots=True)
class History:
    """Times are UTC. `gaps` are the stretches with no record. `truncated`: older changes were left out.

    In its `stale` stretches, an input's values are not readings.
    """

    series: dict[str, list[tuple[int, Raw]]]
    gaps: list[tuple[int, int]]
    truncated: bool
    stale: dict[str, list[tuple[int, int]]]


def history(state: Path, tags: Collection[str], since: int, until: int, limit: int = 5000) -> History:
    """Each tag's first value in that time, and then at most the latest `limit` changes. Raises InputError."""
    first: dict[str, tuple[int, Raw]] = {}
    changes: deque[tuple[str, int, Raw]] = deque()
    dropped_at = None
    with open_recording(state) as recording:
        noise = until - since <= _NOISE_SHOWN
        for entry in read_entries(recording, since, until, frozenset(tags).__contains__, noise):
            if entry.value is None or not entry.is_value:
                continue
            if entry.kind == INITIAL:
                first.setdefault(entry.tag, (entry.utc, entry.value))
                continue
            changes.append((entry.tag, entry.utc, entry.value))
            if len(changes) > limit:
                tag, dropped_at, raw = changes.popleft()
                first[tag] = dropped_at, raw
        gaps = _gaps(recording.segments(since - SILENCE, until), since, until)
        trends = read_trends(recording, tags, ColumnGrid(since, until, (until - since) // limit + 1)).tags
    stale = {tag: [it[:2] for it in trends[tag].spells if it[2] is SpellKind.STALE] for tag in tags}
    series: dict[str, list[tuple[int, Raw]]] = {tag: [] for tag in tags}
    for tag, (utc, raw) in first.items():
        series[tag].append((max(utc, dropped_at or 0), raw))
    for tag, utc, raw in changes:
        series[tag].append((utc, raw))
    return History(series, gaps, dropped_at is not None, stale)


def recent_alarms(state: Path, limit: int = 100) -> list[Alarm]:
    """Each raising and clearing, the newest first. Raises InputError."""
    with open_recording(state) as recording:
        return recording.alarms(limit)


def _gaps(segments: Sequence[Segment], since: int, until: int) -> list[tuple[int, int]]:
    if not segments:
        return [(since, until)]
    gaps = [(since, segments[0].earliest)]
    gaps += [(a.latest, b.earliest) for a, b in pairwise(segments) if b.reason in (Reason.START, Reason.GAP)]
    if until - segments[-1].latest > SILENCE:
        gaps.append((segments[-1].latest, until))
    return [(max(start, since), end) for start, end in gaps if max(start, since) < end]
