"""A recording's segments as the explainer's stretches, and the search back through them.

To play a segment takes a while, and a week has a thousand. So the search passes over a segment if the
variables are the same at both its ends, and nothing that they depend on has an event in it. A running site
knows more: its hub has a time for each variable, since when it has not changed. The segments after that time
are not even read.
"""

from __future__ import annotations

import time
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from wayside.engine.image import Image
from wayside.lang.ir import Role
from wayside.model.recent import LiveCopy
from wayside.model.records import Checkpoint, Reason
from wayside.recorder.logics import Logics, RanLogic
from wayside.recorder.recording import FOR_EVER, READING_ERRORS, LastEvent, Recording, Segment, tag_values
from wayside.recorder.schema import EventKind, to_cell
from wayside.recorder.selection import format_utc
from wayside.recorder.why.past.excerpts import Excerpt
from wayside.recorder.why.stretch import Onlooker
from wayside.site import Site
from wayside.text.diagnostics import InputError

_CHANGES = (EventKind.CHANGE, EventKind.GIVEN)


@dataclass(frozen=True, slots=True)
class Effort:
    """How long a search may go on, in seconds of the processor, and how many old logics it may compile.

    `advice` is for a user whose search was cut short.
    """

    seconds: float
    compiles: int
    advice: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class RecordedStretch:
    """`place` is its segment's among those of the `archive`. Without one, nothing earlier is known.

    `senders` are those who set a command or a force before it began.
    """

    logic: RanLogic
    excerpt: Excerpt
    archive: Archive | None = None
    place: int = 0
    senders: Mapping[str, str] = field(default_factory=dict)
    in_utc: bool = True

    @property
    def site(self) -> Site:
        return self.logic.site

    @property
    def image(self) -> Image:
        return self.logic.image

    @property
    def reason(self) -> Reason:
        return self.excerpt.checkpoint.reason

    def play(self, onlooker: Onlooker) -> None:
        self.excerpt.show(self.image, onlooker, self.senders)

    def earlier(self, names: Collection[str], inputs: Collection[str]) -> RecordedStretch | None:
        return self.archive.earlier(self.place, set(names), set(inputs)) if self.archive else None

    def changed(self, tags: Collection[str]) -> Mapping[str, int]:
        return self.archive.changed(self, set(tags)) if self.archive else {}


@dataclass(eq=False)
class Archive:
    """One question's way into a recording. `notes` say where a search had to stop, and why.

    `running` is the number under which the `live` site's logic is stored, where that is known.
    """

    recording: Recording
    segments: Sequence[Segment]
    logics: Logics
    effort: Effort
    live: LiveCopy | None = None
    running: int | None = None
    notes: dict[str, None] = field(default_factory=dict)
    _deadline: float | None = None
    _compiled: int = 0

    def stretch(self, place: int, excerpt: Excerpt | None = None) -> RecordedStretch:
        """Raises what reading the recording does, and InputError if its logic no longer loads."""
        segment = self.segments[place]
        excerpt = excerpt or Excerpt.read(self.recording, segment)
        if self.live and segment.stored_as == self.running:
            return RecordedStretch(RanLogic(self.live.site, self.live.image), excerpt, self, place)
        return RecordedStretch(self.logics.ran(self.recording, segment), excerpt, self, place)

    def earlier(self, place: int, names: set[str], inputs: set[str]) -> RecordedStretch | None:
        self._deadline = self._deadline or time.thread_time() + self.effort.seconds
        with self._while_readable():
            if (found := self._last_stirred(place, names, inputs, self._deadline)) is None:
                return None
            self._compiled += not self.logics.is_ready(self.recording, self.segments[found])
            if self._compiled <= self.effort.compiles:
                return self.stretch(found)
            self._stop_at(found + 1)
        return None

    def changed(self, stretch: RecordedStretch, names: set[str]) -> dict[str, int]:
        """An input that is stale all through the stretch last changed when it went stale."""
        stale = names & stretch.excerpt.always_stale(stretch.image)
        verdicts = self._last_events(stretch.place, stale, [EventKind.QUALITY])
        found = {name: event.utc for name, event in verdicts.items() if not event.cell}
        checkpoint = stretch.excerpt.checkpoint
        open_ = {name: cell for name, cell in _tags(checkpoint).items() if name in names - stale}
        # The last break in the scans that was passed: where a value that differs before it must have changed.
        passed = checkpoint.utc
        with self._while_readable():
            for segment in self._back_to_the_start(stretch.place, open_):
                events = self.recording.last_events(segment, self._stirring(open_, segment), _CHANGES)
                for name, event in events.items():
                    found[name] = event.utc if event.cell == open_.pop(name) else passed
                if open_ and segment.reason in (Reason.RELOAD, Reason.GAP):
                    values = _tags(then := self.recording.checkpoint(segment))
                    for name in [name for name, cell in open_.items() if values.get(name) != cell]:
                        found[name], _ = passed, open_.pop(name)
                    passed = then.utc
        return found

    def senders(self, stretch: RecordedStretch) -> dict[str, str]:
        """Who placed the forces that it begins with, and who set the commands that are not at rest."""
        checkpoint = stretch.excerpt.checkpoint
        values, forced = tag_values(checkpoint), set(checkpoint.forces)
        commands = ((slot, it) for slot, it in enumerate(checkpoint.variables) if it.role is Role.COMMAND)
        moved = {it.name for slot, it in commands if values.get(slot) != it.initial}
        events = self._last_events(stretch.place, moved - forced, _CHANGES)
        events |= self._last_events(stretch.place, forced, [EventKind.FORCE])
        return {name: event.user for name, event in events.items()}

    def _last_events(self, place: int, names: set[str], kinds: Sequence[EventKind]) -> dict[str, LastEvent]:
        found, open_ = dict[str, LastEvent](), set(names)
        with self._while_readable():
            for segment in self._back_to_the_start(place, open_):
                found |= self.recording.last_events(segment, self._stirring(open_, segment), kinds)
                open_ -= found.keys()
        return found

    def _back_to_the_start(self, place: int, wanted: Collection[str]) -> Iterator[Segment]:
        """The segments of its run before that one, latest first, while time lasts and anything is wanted."""
        deadline = time.thread_time() + self.effort.seconds / 4
        while place and wanted and self.segments[place].reason is not Reason.START:
            if time.thread_time() > deadline:
                return
            place -= 1
            yield self.segments[place]

    def _stirring(self, names: Iterable[str], segment: Segment) -> set[str]:
        return {name for name in names if segment.earliest <= self._still_since([name])}

    def _last_stirred(self, place: int, names: set[str], inputs: set[str], deadline: float) -> int | None:
        recording, still_since = self.recording, self._still_since(names)
        values = recording.saved_values(self.segments[place], names)
        for before in range(place - 1, -1, -1):
            segment = self.segments[before]
            if segment.earliest > still_since and segment.reason is Reason.PERIODIC:
                continue
            if time.thread_time() > deadline:
                self._stop_at(before + 1)
                return None
            # Each change of a tag is an event, whatever caused it.
            telling = names if names <= recording.tag_names(segment) else names | inputs
            if (
                segment.reason in (Reason.START, Reason.GAP)
                or recording.has_events(segment, telling)
                or recording.saved_values(segment, names) != values
            ):
                return before
        return None

    def _still_since(self, names: Collection[str]) -> int:
        """A time since when none of these has changed."""
        if not (live := self.live):
            return FOR_EVER
        slots = live.image.slots
        return max((live.changed_at[slots[it]] if it in slots else FOR_EVER for it in names), default=0)

    def _stop_at(self, place: int) -> None:
        reached = format_utc(self.segments[place].earliest, "seconds")
        self.notes[f"The search of the past stopped at {reached}. {self.effort.advice}".strip()] = None

    @contextmanager
    def _while_readable(self) -> Iterator[None]:
        """Trouble with an older part of the recording ends a search, but not the answer."""
        try:
            yield
        except (InputError, *READING_ERRORS) as error:
            problem = error.diagnostics[0].message if isinstance(error, InputError) else error
            self.notes[f"Part of the past is unknown: {problem}."] = None


def _tags(checkpoint: Checkpoint) -> dict[str, object]:
    return {checkpoint.variables[slot].name: to_cell(raw) for slot, raw in tag_values(checkpoint).items()}
