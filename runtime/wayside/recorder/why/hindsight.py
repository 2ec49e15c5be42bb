"""The past of one question: the stretch that ends with it, and earlier ones as far as they are wanted."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from wayside.lang.ir import Role
from wayside.model.records import Reason
from wayside.recorder.why.stretch import Stretch
from wayside.recorder.why.timeline import GIVEN_ROLES, Timeline, Turning
from wayside.recorder.why.tracing import Basis, Ground, ScanTrace

#: Orders moments. Within the last stretch it counts ticks, since a clock may be set back.
Rank = tuple[int, int]
#: For what has been so since the start.
NEVER: Rank = (-1, 0)


@dataclass(frozen=True, eq=False)
class Instant:
    """One scan, traced. The present one is the one that was asked about."""

    timeline: Timeline
    scan: int
    trace: ScanTrace
    is_present: bool = False

    @property
    def tick(self) -> int:
        return 2 * self.scan

    @property
    def when(self) -> int:
        return self.timeline.scans[self.scan].when

    def is_given(self, ground: Ground) -> bool:
        """Whether it is an input, a command or a force."""
        return ground.basis is Basis.FOUND and (
            self.timeline.image.variables[ground.slot].role in GIVEN_ROLES or ground.slot in self.trace.forces
        )

    def in_library(self, ground: Ground) -> bool:
        return ground.place >= 0 and bool(self.timeline.schematic.places[ground.place][3])

    def again(self, ground: Ground) -> Ground | None:
        """The ground that the present scan went on to give a memory, if that left its value as it was."""
        if not self.is_present or ground.basis is not Basis.FOUND or self.is_given(ground):
            return None
        again = self.trace.latest[ground.slot]
        return again if again is not ground and again.value == ground.value else None


class Hindsight:
    """A change before a timeline's stretch is unknown until it has been wanted, and `look_back` finds it."""

    def __init__(self, latest: Timeline) -> None:
        self.latest = latest
        #: By timeline and name: the change before it, or else the earliest timeline that has been searched.
        self._older: dict[tuple[Timeline, str], Turning | Timeline | None] = {}
        self._wanted: dict[tuple[Timeline, str], None] = {}
        self._tags: dict[Timeline, Mapping[str, int]] = {}
        #: The variables whose last change is further back than could be searched, and how far that was.
        self.lost: dict[str, int] = {}

    def rank(self, turn: Turning) -> Rank:
        return (1, turn.tick) if turn.timeline is self.latest else (0, turn.when)

    def last_change(self, at: Instant, slot: int, want: bool = False) -> tuple[Turning | None, Rank]:
        """A variable's last change before that scan ran. If it is unknown, the latest that it can be."""
        timeline = at.timeline
        if turn := timeline.turn(slot, at.tick):
            return turn, self.rank(turn)
        key = timeline, timeline.image.variables[slot].name
        found = self._older.get(key, timeline)
        if isinstance(found, Turning):
            return found, self.rank(found)
        if found is None or not _may_be_older(found, key[1]):
            return None, NEVER
        if want:
            self._wanted[key] = None
        return None, (0, found.began)

    def since(self, at: Instant, slot: int) -> tuple[int | None, Rank]:
        """When an input or command took its value, or went stale.

        An input's first reading is no event, and nor is the end of a press. Both rank as NEVER.
        """
        timeline, variable = at.timeline, at.timeline.image.variables[slot]
        turn = timeline.turn(slot, at.tick)
        good, judged = timeline.quality(variable.name, at.tick)
        if not good and judged:
            return judged.when, self.rank(judged)
        if turn is None and timeline.stretch.reason is Reason.START:
            return timeline.began if timeline.stretch.in_utc else None, NEVER
        if turn is None:
            when = self._changed(timeline).get(variable.name)
            return when, NEVER if when is None else (0, when)
        if timeline.is_unpressed(slot, at.tick):
            return turn.when, NEVER
        if variable.role is Role.QUALITY:
            is_first = timeline.turn(slot, turn.tick - 1) is None
        else:
            is_first = turn.tick == timeline.verdicts.get(variable.name, [(0, True)])[0][0]
            is_first &= good and variable.role is Role.INPUT
        return turn.when, NEVER if is_first and timeline.stretch.reason is Reason.START else self.rank(turn)

    def lasts(self, at: Instant, slot: int, now: Instant) -> bool:
        """Whether an input is still as it was in that scan."""
        own = now.timeline.slot(at.timeline.image.variables[slot].name)
        if own is None or (own in now.trace.forces) != (slot in at.trace.forces):
            return False
        is_same = now.timeline.value(own, now.tick) == at.timeline.value(slot, at.tick)
        return at.when == now.when or (is_same and self.since(now, own)[0] in (None, self.since(at, slot)[0]))

    def look_back(self) -> bool:
        """Plays one more stretch, for the changes that have been wanted. False if there is none to play."""
        groups: dict[Timeline, list[tuple[Timeline, str]]] = defaultdict(list)
        for key in self._wanted:
            if isinstance(searched := self._older.get(key, key[0]), Timeline):
                groups[searched].append(key)
        self._wanted.clear()
        if not groups:
            return False
        searched, keys = max(groups.items(), key=lambda group: group[0].began)
        names = [name for _, name in keys]
        slots = [slot for name in names if (slot := searched.slot(name)) is not None]
        stretch = searched.stretch.earlier(names, searched.inputs(slots))
        earlier = Timeline(stretch, names) if stretch else None
        for (timeline, name), slot in zip(keys, slots, strict=True):
            found = _carried(earlier, name, searched.first[slot]) if earlier else None
            self._older[timeline, name] = found
            if found is None and timeline is self.latest:
                self.lost[name] = searched.began
        return True

    def _changed(self, timeline: Timeline) -> Mapping[str, int]:
        if timeline not in self._tags:
            self._tags[timeline] = _changed_before(timeline.stretch, timeline.cone)
        return self._tags[timeline]


def _changed_before(stretch: Stretch, slots: frozenset[int]) -> Mapping[str, int]:
    variables = (stretch.image.variables[slot] for slot in slots)
    names = [it.name for it in variables if it.role in GIVEN_ROLES]
    return stretch.changed(names)


def _may_be_older(timeline: Timeline, name: str) -> bool:
    slot = timeline.slot(name)
    if slot is None or (variable := timeline.image.variables[slot]).constant:
        return False
    if timeline.stretch.reason is Reason.START:
        return variable.retain and timeline.first[slot] != variable.initial
    return True


def _carried(earlier: Timeline, name: str, value: object) -> Turning | Timeline | None:
    """The variable's last change in that timeline, or the timeline if it has none. None if the value is not
    the one that was handed on, as after a gap.
    """
    slot, end = earlier.slot(name), 2 * len(earlier.scans)
    if slot is None or earlier.value(slot, end) != value:
        return None
    return earlier.turn(slot, end) or earlier
