"""The explanation of a name, now or at a moment in the recording. It is blocking work for the processor."""

from __future__ import annotations

import time
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain
from pathlib import Path

from wayside.model.alarms import Alarm, AlarmKind
from wayside.model.recent import LiveCopy
from wayside.model.records import Missed, Progress, Reason
from wayside.recorder.logics import Logics, RanLogic
from wayside.recorder.recording import READING_ERRORS, open_recording
from wayside.recorder.selection import format_utc, leading_to, nothing_recorded, scan_among
from wayside.recorder.why.past.alarms import AlarmFinder, Document, explained
from wayside.recorder.why.past.excerpts import Excerpt
from wayside.recorder.why.past.stretches import Archive, Effort, RecordedStretch
from wayside.recorder.why.past.unwritten import from_sample, joined
from wayside.text.diagnostics import InputError
from wayside.text.durations import SECOND

_QUICK = Effort(0.25, 2, "`wayside why --at now` searches for longer.")
_THOROUGH = Effort(20.0, 8)
#: Seconds that the recorder gets to write a checkpoint that has just been made.
_PATIENCE = 1.0
_NO_PAST = "The recording cannot be used ({}), so what happened before this moment is unknown."


def answer_now(state: Path, logics: Logics, live: LiveCopy, name: str, thorough: bool = False) -> Document:
    """About a running site's latest scan, even with no recording. Raises InputError for an unknown name."""
    with ExitStack() as stack:
        found = _running(stack, state, logics, live, _THOROUGH if thorough else _QUICK)
        if isinstance(found, str):
            stretch = RecordedStretch(RanLogic(live.site, live.image), from_sample(live))
            return _noted(explained(stretch, name, live.alarms.get), _NO_PAST.format(found))
        archive, place, excerpt = found
        stretch = _ending(archive, place, excerpt, live.last, (Reason.PERIODIC,))
        recorded = _recorded_alarms(stretch, live.last.utc)

        def find_alarm(key: str) -> Alarm | None:
            return live.alarms.get(key) or ((last := recorded(key)) and replace(last, active=False))

        return _noted(explained(stretch, name, find_alarm), *archive.notes)


def answer_at(state: Path, logics: Logics, name: str, utc: int, live: LiveCopy | None = None) -> Document:
    """About the last scan at or before `utc`. `live` is of the site, if it runs. Raises InputError."""
    if live and live.last.utc <= utc <= live.last.utc + live.site.period + SECOND:
        return answer_now(state, logics, live, name, thorough=True)
    with ExitStack() as stack:
        found: tuple[Archive, int, Excerpt] | str = ""
        if live and live.opened[1] <= utc < live.last.utc:
            found = _running(stack, state, logics, live, _THOROUGH, timed=True)
        if isinstance(found, str):
            recording = stack.enter_context(open_recording(state))
            segment, segments = leading_to(recording, utc)[-1], recording.segments()
            place = [it.number for it in segments].index(segment.number)
            archive = Archive(recording, segments, logics, _THOROUGH, live)
            found = archive, place, Excerpt.read(recording, segment, timed=True)
        archive, place, excerpt = found
        if (end := scan_among(excerpt.records(), excerpt.checkpoint.period, utc)) is None:
            raise nothing_recorded(archive.recording, f"at {format_utc(utc)}")
        stretch = _ending(archive, place, excerpt, Progress(*end), (Reason.PERIODIC, Reason.RELOAD))
        recorded, active = _recorded_alarms(stretch, utc), live.alarms if live else {}

        def find_alarm(key: str) -> Alarm | None:
            return active[key] if key in active and active[key].utc <= utc else recorded(key)

        document = explained(stretch, name, find_alarm)
        return _noted(document, *_late(excerpt, utc), *archive.notes)


def _running(
    stack: ExitStack, state: Path, logics: Logics, live: LiveCopy, effort: Effort, timed: bool = False
) -> tuple[Archive, int, Excerpt] | str:
    """The running segment, in a recording that `stack` keeps open. Or else why that cannot be had."""
    trouble = live.alarms.get(AlarmKind.RECORDER.value)
    deadline = time.monotonic() + (0 if trouble else _PATIENCE)
    while True:
        problem = trouble.message if trouble else "it is behind"
        try:
            with ExitStack() as trying:
                recording = trying.enter_context(open_recording(state))
                archive = Archive(recording, recording.segments(), logics, effort, live)
                if found := joined(archive, live, timed):
                    stack.enter_context(trying.pop_all())
                    return archive, *found
        except InputError as error:
            problem = error.diagnostics[0].message
        if time.monotonic() >= deadline:
            return problem
        time.sleep(0.05)


def _ending(
    archive: Archive, place: int, whole: Excerpt, end: Progress, following_on: tuple[Reason, ...]
) -> RecordedStretch:
    """If no scan has run since the checkpoint, the last one is in the segment before, or else is to come."""
    excerpt = whole.until(end)
    if excerpt.is_empty and place and whole.checkpoint.reason in following_on:
        place -= 1
        excerpt = Excerpt.read(archive.recording, archive.segments[place])
    elif excerpt.is_empty:
        first = whole.checkpoint.scan
        following = next(chain(whole.recorded, whole.unwritten), None)
        first += following.count if isinstance(following, Missed) and following.scan == first else 0
        excerpt = whole.until(Progress(first, max(end.utc, whole.checkpoint.utc)))
    stretch = archive.stretch(place, excerpt)
    return replace(stretch, senders=archive.senders(stretch))


def _recorded_alarms(stretch: RecordedStretch, utc: int) -> AlarmFinder:
    def find(key: str) -> Alarm | None:
        assert stretch.archive
        segment = stretch.archive.segments[stretch.place]
        try:
            return stretch.archive.recording.last_raised(key, segment, stretch.excerpt.end.scan, utc)
        except READING_ERRORS:
            return None

    return find


def _late(whole: Excerpt, utc: int) -> list[str]:
    """A note for a moment that is after the end of what was recorded."""
    if whole.stopped is not None and utc > whole.stopped:
        return [f"The site stopped at {format_utc(whole.stopped)}, so this is about its last scan."]
    if utc > whole.end.utc + whole.checkpoint.period + SECOND:
        return [f"The recording ends at {format_utc(whole.end.utc)}, so this is about that moment."]
    return []


def _noted(document: Document, *notes: str) -> Document:
    document["notes"] += notes
    return document
