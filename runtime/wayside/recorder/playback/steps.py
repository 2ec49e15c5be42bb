"""The next or the previous change in a recording.

Someone who steps through an incident wants the relays, the commands and the alarms. A lamp that flashes and a
measurement that wanders change far more often, so a step passes over those unless it is told not to.
"""

from __future__ import annotations

import time
from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from wayside.lang.types import Kind
from wayside.recorder.entries import INITIAL, Entry, entries_of
from wayside.recorder.recording import Recording, Segment
from wayside.text.durations import MILLISECOND, SECOND

#: A search through quiet days ends after this long, at the moment that it has reached.
SEARCH_SECONDS = 2.0

#: A number that changes more often than this in one segment is a measurement, and not a mode or a count.
_MOST_NUMBER_CHANGES = 20
_LONGEST_FLASH = 2 * SECOND
#: The changes in a steady rhythm that make a flashing. An input needs more: its chatter may be the fault.
_LEAST_FLASHES = {"output": 6, "input": 20}


@dataclass(frozen=True, slots=True)
class Landing:
    """Where a step ends, and what changed in that millisecond. With no `changes`, it found none that far."""

    utc: int
    changes: Sequence[Entry] = ()


def step(recording: Recording, utc: int, forward: bool, every: bool = False) -> Landing:
    """From the millisecond that holds `utc`. With `every`, nothing is passed over. Raises InputError."""
    now, deadline = utc // MILLISECOND, time.monotonic() + SEARCH_SECONDS
    start, reached = now * MILLISECOND, utc
    ahead = recording.segments(since=start + MILLISECOND) if forward else recording.segments(until=start - 1)
    for segment in ahead if forward else reversed(ahead):
        if time.monotonic() > deadline:
            return Landing(reached)
        changes = _changes(recording, segment, every)
        moments = {entry.utc // MILLISECOND for entry in changes}
        if beyond := [moment for moment in moments if (moment > now if forward else moment < now)]:
            moment = min(beyond) if forward else max(beyond)
            return Landing(moment * MILLISECOND, [e for e in changes if e.utc // MILLISECOND == moment])
        reached = segment.latest - MILLISECOND if forward else segment.earliest + MILLISECOND
    return Landing(utc)


def _changes(recording: Recording, segment: Segment, every: bool) -> list[Entry]:
    records = recording.records([segment], noise=every, actions=True)
    entries = [entry for entry in entries_of(records) if entry.kind != INITIAL]
    if every:
        return entries
    by_tag: dict[str, list[Entry]] = {}
    for entry in entries:
        if entry.kind in _LEAST_FLASHES:
            by_tag.setdefault(entry.tag, []).append(entry)
    noisy = recording.noisy_inputs(segment.stored_as)
    measured: list[Entry] = []
    flashings: list[list[Entry]] = []
    for tag, changes in by_tag.items():
        if (type := changes[0].type) and type.kind is Kind.BOOL:
            least = _LEAST_FLASHES[changes[0].kind]
            flashings += (run for run in _rhythms(changes, segment.period) if len(run) >= least)
        elif tag in noisy or len(changes) > _MOST_NUMBER_CHANGES:
            measured += changes
    passed = {id(entry) for entry in chain(measured, *flashings)}
    passed.update(id(entry) for entry in entries if entry.kind == "missed")
    # That a flashing begins or ends is news, unless something else does too, or the segment itself.
    stops = sorted([segment.earliest, segment.latest, *(e.utc for e in entries if id(e) not in passed)])
    for edge in (entry for run in flashings for entry in (run[0], run[-1])):
        if bisect(stops, edge.utc - _LONGEST_FLASH) == bisect(stops, edge.utc + _LONGEST_FLASH):
            passed.discard(id(edge))
    return [entry for entry in entries if id(entry) not in passed]


def _rhythms(changes: Sequence[Entry], period: int) -> Iterator[list[Entry]]:
    """The changes in runs, in each of which every flash is short, and about as long as the one before."""
    run: list[Entry] = []
    for change in changes:
        length = (change.scan - run[-1].scan) * period if run else 0
        usual = (run[-2].scan - run[-3].scan) * period if len(run) > 2 else length
        if length > _LONGEST_FLASH or abs(length - usual) > usual // 4 + 2 * period:
            yield run
            run = []
        run.append(change)
    yield run
